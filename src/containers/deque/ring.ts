import { checkIdle, checkLive, copy, inlineIfPlain, liveLength, load, overwrite, pack, peek, PLAIN, put, release, vacate } from '#storage';
import type { Slots } from '../../allocators/slots.js';
import { SequenceIterator } from '../../iterators/index-iterator.js';
import type { Span } from '../../iterators/indexed.js';
import { WalkBase, type Walk } from '../../iterators/walk.js';
import type { Audit } from '../../memory/audit.js';
import { Kind, type Stored } from '../../memory/layout.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { outOfLine } from '../../out-of-line.js';
import type { Config, HeaderLayout, Variant } from '../../storage/config.js';
import { indexError, isIndex } from '../indexes.js';
import { FIRST_CAPACITY, firstRun } from '../runs.js';
import { IndexedStructure } from '../sequences/indexed-structure.js';
import { Chunks } from './chunks.js';

// A deque's header:  | serial | length | run | capacity | map | head | drift | mapLength |
// Element i is at position `head + i`, which wraps at 32 bits, in slot `position mod capacity` of its run.
// A small deque has one run, a ring:    run → | c | d |   | a | b |
// A large one has a map of chunks:      map → | link | link | … |   and `run` is a spare chunk, or null.
// The map is a ring too: the chunk of a position is at link `(position div capacity) mod mapLength`.
// 1. Without a map, the capacity is 0 or a power of two up to the chunk size, 0 ≤ length ≤ capacity, `mapLength` is 0,
//    and `run` is null exactly if the capacity is 0.
// 2. With a map, the capacity is the chunk size, and `mapLength` is a power of two with room for the chunks of invariant 3.
// 3. Each position from `head` to `head + length`, the latter included, has a chunk. Other links mean nothing.

/** The structure of a `Deque`. chunks.ts grows and shrinks it. */
export class Ring<T = unknown> extends IndexedStructure<T, Chunks> {
  declare run: Pointer;
  declare capacity: number;
  declare map: Pointer;
  declare mapLength: number;
  declare head: number;
  /** How far the positions of iterators are ahead of those of the elements. */
  declare drift: number;

  constructor(config: Config<Chunks>, header: Pointer) {
    super(config, header);
    if (!header) this.reset();
  }

  static layout(): HeaderLayout {
    return { bytes: 32, links: { run: 8, map: 16 }, words: { capacity: 12, head: 20, drift: 24, mapLength: 28 } };
  }

  static prepare(slots: Slots, { blockSlots }: Variant): Chunks {
    return new Chunks(slots, blockSlots);
  }

  get origin(): number {
    return (this.head + this.drift) | 0;
  }

  override get size(): number {
    checkLive(this);
    return this.length;
  }

  reset(): void {
    this.length = this.capacity = this.mapLength = this.head = this.drift = 0;
    this.run = this.map = NULL;
  }

  get(index: number): T {
    inlineIfPlain(this);
    if (!isIndex(index, liveLength(this))) throw indexError(index, this.size);
    return this.loadAt(index);
  }

  set(index: number, value: unknown): void {
    inlineIfPlain(this);
    checkIdle(this);
    if (!isIndex(index, this.length)) throw indexError(index, this.length);
    const position = (this.head + index) | 0;
    const run = this.runAt(position);
    overwrite(this, this.slots, run, position & (this.capacity - 1), value);
  }

  pushBack(value: unknown): void {
    inlineIfPlain(this);
    checkIdle(this);
    const stored = pack(this, this.slots, value);
    const { length } = this;
    const position = (this.head + length) | 0;
    if (this.isFull(position, length)) this.growFor(stored, 0, 1);
    const run = this.runAt(position);
    put(this.slots, run, position & (this.capacity - 1), stored);
    this.length = length + 1;
  }

  pushFront(value: unknown): void {
    inlineIfPlain(this);
    checkIdle(this);
    const stored = pack(this, this.slots, value);
    const { length } = this;
    const position = (this.head - 1) | 0;
    if (this.isFull(position, length)) this.growFor(stored, 1, 0);
    const run = this.runAt(position);
    put(this.slots, run, position & (this.capacity - 1), stored);
    this.head = position;
    this.length = length + 1;
  }

  /** Puts packed elements before the first. As after a push, iterators stay on their elements. */
  prepend(packed: readonly Stored[]): void {
    const count = packed.length;
    this.checkRoom(count);
    this.config.shared.reserve(this, count, 0);
    this.head = (this.head - count) | 0;
    this.length += count;
    packed.forEach((stored, index) => this.storeAt(index, stored));
  }

  popBack(): T | undefined {
    inlineIfPlain(this);
    checkIdle(this);
    const last = this.length - 1;
    if (last < 0) return undefined;
    const position = (this.head + last) | 0;
    return this.take(position, last, position + 1);
  }

  popFront(): T | undefined {
    inlineIfPlain(this);
    checkIdle(this);
    const { length, head } = this;
    if (length === 0) return undefined;
    const value = this.take(head, length - 1, head);
    this.head = (head + 1) | 0;
    return value;
  }

  forEach(callback: (element: T, index: number, container: never) => void, thisArg: unknown, container: unknown): void {
    for (let i = 0; i < this.size; i++) callback.call(thisArg, this.loadAt(i), i, container as never);
  }

  [Symbol.iterator](): Walk<T> {
    return new RingWalk(this);
  }

  iteratorAt(index: number): SequenceIterator<T> {
    return new RingIterator(this, index);
  }

  clear(): void {
    checkIdle(this);
    this.freeBlocks();
  }

  shrinkToFit(): void {
    checkIdle(this);
    this.config.shared.shrink(this);
  }

  loadAt(index: number): T {
    const position = (this.head + index) | 0;
    const run = this.runAt(position);
    return load(this.slots, run, position & (this.capacity - 1));
  }

  peekAt(index: number): Stored {
    const position = (this.head + index) | 0;
    const run = this.runAt(position);
    return peek(this.slots, run, position & (this.capacity - 1));
  }

  storeAt(index: number, stored: Stored): void {
    const position = (this.head + index) | 0;
    const run = this.runAt(position);
    put(this.slots, run, position & (this.capacity - 1), stored);
  }

  span(index: number, count: number, writing: boolean): Span | undefined {
    if (writing) checkIdle(this);
    else checkLive(this);
    const { capacity, slots: { cells } } = this;
    const position = this.head + index;
    const slot = position & (capacity - 1);
    if (!capacity || slot + count > capacity || cells.kind > Kind.Reference) return undefined;
    const run = this.runAt(position);
    if (writing) cells.touch(run, slot, count);
    return { kind: cells.kind, array: cells.array(run), start: cells.start(run) + slot };
  }

  openGap(index: number, count: number): void {
    const { head, length, origin, config: { shared: chunks } } = this;
    this.checkRoom(count);
    if (index < length - index) {
      chunks.reserve(this, count, 0);
      chunks.move(this, head, this, head - count, index);
      this.head = (head - count) | 0;
      this.keepOrigin(origin);
    } else {
      chunks.reserve(this, 0, count);
      chunks.move(this, head + index, this, head + index + count, length - index);
    }
    this.length = length + count;
  }

  closeGap(index: number, count: number): void {
    const { head, origin, config: { shared: chunks } } = this;
    const after = this.length - index - count;
    if (index < after) {
      chunks.move(this, head, this, head + count, index);
      chunks.trim(this, count, 0);
      this.keepOrigin(origin);
    } else {
      chunks.move(this, head + index + count, this, head + index, after);
      chunks.trim(this, 0, count);
    }
  }

  override exchange(other: this): void {
    const mine = this.origin;
    const theirs = other.origin;
    super.exchange(other);
    this.keepOrigin(mine);
    other.keepOrigin(theirs);
  }

  checkHeader(): void {
    this.config.shared.check(this);
  }

  protected auditBlocks(audit: Audit): void {
    this.config.shared.audit(this, audit);
  }

  protected freeBlocks(): void {
    this.config.shared.free(this);
  }

  /** The ring or the chunk that holds `position`. */
  private runAt(position: number): Pointer {
    return this.mapLength === 0 ? this.run : this.config.shared.chunkAt(this, position);
  }

  /** Whether a push to `position` must first grow the ring, or add a chunk. */
  private isFull(position: number, length: number): boolean {
    if (this.mapLength === 0) return length === this.capacity;
    return (~position & (this.capacity - 1)) === 0 || length >= this.config.shared.limit;
  }

  /** Removes the element at either end. If it was in the last slot of a chunk, the chunk of `spent` is needed no more. */
  private take(position: number, length: number, spent: number): T {
    const run = this.runAt(position);
    const slot = position & (this.capacity - 1);
    const stored = peek(this.slots, run, slot);
    const value = copy(this.slots, stored);
    this.length = length;
    release(this.slots, stored);
    vacate(this.slots, run, slot);
    if (this.mapLength !== 0 && slot + 1 === this.capacity) this.config.shared.dropChunk(this, spent);
    return value;
  }

  private growFor(stored: Stored, front: number, back: number): void {
    outOfLine(this);
    if (PLAIN && this.capacity === 0) {
      this.run = firstRun(this.slots, stored);
      this.capacity = FIRST_CAPACITY;
      return;
    }
    try {
      if (this.length >= this.config.shared.limit) this.checkRoom(1);
      this.config.shared.reserve(this, front, back);
    } catch (error) {
      this.slots.release(stored);
      throw error;
    }
  }

  /** Leaves iterators at their index, though the first element has moved. */
  private keepOrigin(origin: number): void {
    this.drift = (origin - this.head) | 0;
  }
}

// The members that a loop calls are here, so that they see one structure in one storage.

class RingIterator<T> extends SequenceIterator<T> {
  declare readonly source: Ring<T>;

  override get value(): T {
    const { source } = this;
    const length = liveLength(source);
    const index = (this.position - source.origin) | 0;
    if (index >>> 0 >= length) this.refuse('read or write');
    return source.loadAt(index);
  }

  override set value(value: T) {
    this.set(0, value);
  }

  override next(): this {
    const { source, position } = this;
    const length = liveLength(source);
    if (length === 0) checkLive(source);
    if (((position - source.origin) | 0) >= length) this.refuse('step');
    this.position = (position + 1) | 0;
    return this;
  }

  override equals(other: SequenceIterator<T>): boolean {
    return other?.source === this.source ? other.position === this.position : super.equals(other);
  }
}

class RingWalk<T> extends WalkBase {
  private index = 0;

  constructor(private readonly source: Ring<T>) {
    super();
  }

  next(): IteratorResult<T, undefined> {
    const { source, index } = this;
    let value: T | undefined;
    let done = false;
    if (index >>> 0 < liveLength(source)) {
      this.index = (index + 1) | 0;
      value = source.loadAt(index);
    } else {
      if (index >= 0) checkLive(source);
      this.index = -1;
      done = true;
    }
    return { value, done } as IteratorResult<T, undefined>;
  }
}
