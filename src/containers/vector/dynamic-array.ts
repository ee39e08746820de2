import {
  checkBlock, checkIdle, checkLive, copy, inlineIfPlain, liveLength, load, overwrite, pack, peek, PLAIN, put, release, SEGMENT, vacate,
} from '#storage';
import { SequenceIterator } from '../../iterators/index-iterator.js';
import type { Span } from '../../iterators/indexed.js';
import { WalkBase, type Walk } from '../../iterators/walk.js';
import type { Audit } from '../../memory/audit.js';
import { Kind, type NumericArray, type Stored } from '../../memory/layout.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { outOfLine } from '../../out-of-line.js';
import type { Config, HeaderLayout } from '../../storage/config.js';
import { Structure } from '../../storage/structure.js';
import { HANDLE, type Handle } from '../handle.js';
import { indexError, isIndex } from '../indexes.js';
import { FIRST_CAPACITY, firstRun, freeRun, grownCapacity, lengthenRun, moveSlots, newRun, replaceRun } from '../runs.js';
import { IndexedStructure } from '../sequences/indexed-structure.js';

// A vector's header:  | serial | length | run | capacity |      run:  | element | element | … | spare slots |
// 1. 0 ≤ length ≤ capacity.
// 2. `run` is null exactly if the capacity is 0.
// A plain run of over 2^25 slots is shorter than the capacity, and the engine lengthens it at each push.

/** The structure of a `Vector`: one run, which doubles. */
export class DynamicArray<T = unknown> extends IndexedStructure<T> {
  declare run: Pointer;
  declare capacity: number;

  constructor(config: Config, header: Pointer) {
    super(config, header);
    if (!header) this.reset();
  }

  static layout(): HeaderLayout {
    return { bytes: 16, links: { run: 8 }, words: { capacity: 12 } };
  }

  get origin(): number {
    return 0;
  }

  override get size(): number {
    checkLive(this);
    return this.length;
  }

  reset(): void {
    this.length = 0;
    this.run = NULL;
    this.capacity = 0;
  }

  get(index: number): T {
    // A call would take a read in a segment five times as long, and that copy is just short enough to be inlined too.
    if (!PLAIN && !SEGMENT) outOfLine(this);
    if (!isIndex(index, liveLength(this))) throw indexError(index, this.size);
    return load(this.slots, this.run, index);
  }

  set(index: number, value: unknown): void {
    inlineIfPlain(this);
    checkIdle(this);
    if (!isIndex(index, this.length)) throw indexError(index, this.length);
    overwrite(this, this.slots, this.run, index, value);
  }

  pushBack(value: unknown): void {
    inlineIfPlain(this);
    checkIdle(this);
    const stored = pack(this, this.slots, value);
    const { length } = this;
    if (length === this.capacity) this.growFor(stored);
    put(this.slots, this.run, length, stored);
    this.length = length + 1;
  }

  popBack(): T | undefined {
    inlineIfPlain(this);
    checkIdle(this);
    const last = this.length - 1;
    if (last < 0) return undefined;
    const stored = peek(this.slots, this.run, last);
    const value = copy(this.slots, stored);
    this.length = last;
    release(this.slots, stored);
    vacate(this.slots, this.run, last);
    return value;
  }

  forEach(callback: (element: T, index: number, container: never) => void, thisArg: unknown, container: unknown): void {
    for (let i = 0; i < this.size; i++) callback.call(thisArg, load(this.slots, this.run, i), i, container as never);
  }

  [Symbol.iterator](): Walk<T> {
    return new ArrayWalk(this);
  }

  iteratorAt(index: number): SequenceIterator<T> {
    return new ArrayIterator(this, index);
  }

  clear(): void {
    checkIdle(this);
    const { slots, run, length } = this;
    // A full segment may have to put off freeing the elements until the commit, so their slots cannot be reused.
    if (slots.owning && slots.space.inTransaction) return this.freeBlocks();
    this.length = 0;
    slots.destroy(run, 0, length);
  }

  reserve(capacity: number): void {
    checkIdle(this);
    if (capacity <= this.capacity) return;
    this.checkRoom(capacity - this.length);
    this.reallocate(capacity, capacity);
  }

  /** Makes room for `count` more elements. */
  expect(count: number): void {
    outOfLine(this);
    const needed = this.length + count;
    if (needed <= this.capacity) return;
    const limit = this.maxSize();
    if (needed > limit) this.checkRoom(count);
    this.reallocate(needed, grownCapacity(this.capacity, needed, limit));
  }

  shrinkToFit(): void {
    checkIdle(this);
    if (this.length < this.capacity) this.reallocate(this.length, this.length);
  }

  /** Numbers that are held in the same kind of typed array need no check, and are copied in one go. */
  override addAll(items: Iterable<unknown>): void {
    const { type, plain } = this.slots;
    const numbers = plain && type.array ? numbersOf(items, this) : undefined;
    if (numbers instanceof (type.array ?? Object) && numbers.length > 0) {
      const index = this.length;
      this.openGap(index, numbers.length);
      const { array, start } = this.span(index, numbers.length, true)!;
      return (array as unknown as Float64Array).set(numbers as Float64Array, start);
    }
    if (Array.isArray(items) || ArrayBuffer.isView(items)) this.expect((items as unknown[]).length);
    for (const item of items) this.pushBack(item);
  }

  /** The elements, if they are numbers in a typed array. It is for reading: it does not pass the write seam. */
  view(): NumericArray | undefined {
    const { size } = this;
    const { type } = this.slots;
    if (!type.plain || !type.array) return undefined;
    if (size === 0) return new type.array(0);
    const { array, start } = this.span(0, size, false)!;
    return (array as unknown as NumericArray).subarray(start, start + size);
  }

  loadAt(index: number): T {
    return load(this.slots, this.run, index);
  }

  peekAt(index: number): Stored {
    return peek(this.slots, this.run, index);
  }

  storeAt(index: number, stored: Stored): void {
    put(this.slots, this.run, index, stored);
  }

  span(index: number, count: number, writing: boolean): Span | undefined {
    if (writing) checkIdle(this);
    else checkLive(this);
    const { run, slots: { cells } } = this;
    if (!run || cells.kind > Kind.Reference) return undefined;
    if (writing) cells.touch(run, index, count);
    return { kind: cells.kind, array: cells.array(run), start: cells.start(run) + index };
  }

  openGap(index: number, count: number): void {
    this.expect(count);
    const { run, length } = this;
    // A store beyond the end of an array would leave holes in it.
    if (PLAIN) for (let i = 0; i < count; i++) put(this.slots, run, length + i, 0);
    moveSlots(this.slots, run, index, run, index + count, length - index);
    this.length = length + count;
  }

  closeGap(index: number, count: number): void {
    const { slots, run, length } = this;
    moveSlots(slots, run, index + count, run, index, length - index - count);
    slots.forget(run, length - count, count);
    this.length = length - count;
  }

  checkHeader(): void {
    const { space, run, length, capacity } = this;
    space.expect(length >= 0 && length <= capacity, 'Vector', 1, 'the size exceeds the capacity');
    space.expect(!run === (capacity === 0), 'Vector', 2, 'the storage does not match the capacity');
    if (run) checkBlock(space, run, capacity * this.slots.type.size);
  }

  protected auditBlocks(audit: Audit): void {
    const { slots, run } = this;
    if (run) audit.claim(run, this.capacity * slots.type.size);
    slots.audit(run, 0, this.length, audit);
  }

  protected freeBlocks(): void {
    const { run, length, capacity } = this;
    this.reset();
    freeRun(this.slots, run, capacity, length);
  }

  private growFor(stored: Stored): void {
    outOfLine(this);
    if (PLAIN && this.capacity === 0) {
      this.run = firstRun(this.slots, stored);
      this.capacity = FIRST_CAPACITY;
      return;
    }
    try {
      this.expect(1);
    } catch (error) {
      this.slots.release(stored);
      throw error;
    }
  }

  private reallocate(least: number, preferred: number): void {
    const { slots, run, length, capacity } = this;
    if (PLAIN) {
      if (preferred <= length) this.run = length > 0 ? ((run as Pointer & Stored[]).slice(0, length) as Pointer & Stored[]) : NULL;
      else if (run) lengthenRun(run, preferred, length === capacity);
      else this.run = newRun(slots, preferred);
      this.capacity = preferred;
      return;
    }
    const resized = run && least > 0 ? slots.allocator.resizeInPlace?.(run as Pointer<T>, capacity, least, preferred) : undefined;
    if (resized === undefined) {
      const replacement = newRun(slots, preferred);
      replaceRun(slots, run, capacity, length, replacement);
      this.run = replacement;
    }
    this.capacity = resized ?? preferred;
  }
}

/** `items`, or a view of them if they are a vector of the same numeric type as `target`, in whatever storage. */
function numbersOf(items: Iterable<unknown>, target: DynamicArray): NumericArray | undefined {
  const source = (items instanceof Structure ? items : (items as { [HANDLE]?: Handle })[HANDLE]?.structure) as DynamicArray | undefined;
  return source?.view && source.slots.type === target.slots.type ? source.view() : (items as NumericArray);
}

// The loops below repeat the few members that a loop calls, so that these see one structure in one storage.

class ArrayIterator<T> extends SequenceIterator<T> {
  declare readonly source: DynamicArray<T>;

  override get value(): T {
    const { source, position } = this;
    if (position >= liveLength(source)) this.refuse('read or write');
    return load(source.slots, source.run, position);
  }

  override set value(value: T) {
    this.set(0, value);
  }

  override next(): this {
    const { source, position } = this;
    if (position >= liveLength(source)) this.refuse('step');
    this.position = (position + 1) | 0;
    return this;
  }

  override equals(other: SequenceIterator<T>): boolean {
    return other?.source === this.source ? other.position === this.position : super.equals(other);
  }
}

class ArrayWalk<T> extends WalkBase {
  private index = 0;

  constructor(private readonly source: DynamicArray<T>) {
    super();
  }

  next(): IteratorResult<T, undefined> {
    const { source, index } = this;
    let value: T | undefined;
    let done = false;
    if (index >>> 0 < liveLength(source)) {
      this.index = (index + 1) | 0;
      value = load(source.slots, source.run, index);
    } else {
      if (index >= 0) checkLive(source);
      this.index = -1;
      done = true;
    }
    // One object literal for both outcomes lets the engine do without it in a for…of loop.
    return { value, done } as IteratorResult<T, undefined>;
  }
}
