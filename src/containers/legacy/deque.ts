import type { Allocator } from '../../allocators/allocator.js';
import type { Span } from '../../iterators/indexed.js';
import type { Audit } from '../../memory/audit.js';
import { HeaderBytes, type Header } from '../../memory/header.js';
import { Kind, type Stored } from '../../memory/layout.js';
import type { Input, Nested } from '../../types/input.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOptions } from './container-type.js';
import { Blueprint, type ContainerOptions } from './plan.js';
import { DequeStorage } from './deque-storage.js';
import { checkIndex, IndexedSequence } from './indexed-sequence.js';

/** The key of an option for tests: a chunk size, a power of two, so small that a few elements reach every case. */
export const CHUNK_SLOTS: unique symbol = /* @__PURE__ */ Symbol('chunkSlots');

const DEQUE = /* @__PURE__ */ new Blueprint('Deque', HeaderBytes.ToTag, [], (slots, options) => {
  return new DequeStorage(slots, options[CHUNK_SLOTS] as number | undefined);
});

/**
 * A double-ended queue. Access by index and a push or pop at either end are O(1); an insert or erase elsewhere moves the
 * elements on the nearer side. It is held in chunks of 4 KiB, or of 4,096 references, which it gives back as it drains.
 *
 * Iterators are positions, as those of a {@link Vector} are, except that a push or pop at either end leaves them on
 * their element.
 *
 * @example
 * ```ts
 * import { Deque } from 'stowage';
 *
 * const days = new Deque(['Tue', 'Wed']);
 * const tuesday = days.begin();
 * days.pushFront('Mon');
 * console.log(tuesday.value, days.get(0), days.popBack()); // Tue Mon Wed
 * ```
 * @category Containers
 */
export class Deque<T = unknown, A extends Allocator<T> = Allocator<T>> extends IndexedSequence<T, A> {
  /** @internal */
  declare core: DequeStorage<T>;

  /** An empty deque. */
  constructor(options?: ContainerOptions<T, A>);
  /** A deque of `items`, whose element type is that of the allocator. */
  constructor(items: Iterable<NoInfer<Input<T>>>, options: Required<ContainerOptions<T, A>>);
  /** A deque of `items`. */
  constructor(items?: Iterable<T> | null, options?: ContainerOptions<T, A>);
  constructor(first?: unknown, second?: unknown) {
    super(DEQUE, first, second);
  }

  override get size(): number {
    return this.live().size;
  }

  get(index: number): T {
    checkIndex(index, this.live().size);
    return this.core.slots.unpack(this.peekAt(index));
  }

  pushBack(value: Input<T>): void {
    this.pushAt(value, false);
  }

  /** Adds an element at the front. O(1), amortised. */
  pushFront(value: Input<T>): void {
    this.pushAt(value, true);
  }

  popBack(): T | undefined {
    return this.take(false);
  }

  /** Removes the first element and returns it, or `undefined` if there is none. O(1). */
  popFront(): T | undefined {
    return this.take(true);
  }

  /** Removes all elements, and gives back their storage. */
  override clear(): void {
    this.core.free(this.live());
  }

  shrinkToFit(): void {
    this.core.shrink(this.live());
  }

  /** A copy, with the same allocator unless `options` gives another. */
  clone<B extends Allocator<T> = A>(options?: ContainerOptions<T, B>): Deque<T, B> {
    return this.copy(options);
  }

  override swap(other: Deque<T>): void {
    super.swap(other);
  }

  /** @internal */
  get origin(): number {
    return (this.header.cursor + this.header.version) | 0;
  }

  /** @internal */
  peekAt(index: number): Stored {
    const { header, core } = this;
    const position = (header.cursor + index) | 0;
    return core.slots.peek(core.run(header, position), position & (header.capacity - 1));
  }

  /** @internal */
  putAt(index: number, stored: Stored): void {
    const { header, core } = this;
    const position = (header.cursor + index) | 0;
    core.slots.put(core.run(header, position), position & (header.capacity - 1), stored);
  }

  /** @internal */
  span(index: number, count: number, writing: boolean): Span | undefined {
    const header = this.live();
    const { cells } = this.core.slots;
    const position = header.cursor + index;
    const slot = position & (header.capacity - 1);
    if (!header.capacity || slot + count > header.capacity || cells.kind > Kind.Reference) return undefined;
    const run = this.core.run(header, position);
    if (writing) cells.touch(run, slot, count);
    return { kind: cells.kind, array: cells.array(run), start: cells.start(run) + slot };
  }

  /** @internal */
  openGap(index: number, count: number): void {
    const { header, core, origin } = this;
    const { cursor, size } = header;
    this.checkRoom(count);
    if (index < size - index) {
      core.reserve(header, count, 0);
      core.move(header, cursor, header, cursor - count, index);
      header.cursor = (cursor - count) | 0;
      this.keepOrigin(origin);
    } else {
      core.reserve(header, 0, count);
      core.move(header, cursor + index, header, cursor + index + count, size - index);
    }
    header.size = size + count;
  }

  /** @internal */
  protected closeGap(index: number, count: number): void {
    const { header, core, origin } = this;
    const { cursor } = header;
    const after = header.size - index - count;
    if (index < after) {
      core.move(header, cursor, header, cursor + count, index);
      core.vacate(header, count, 0);
      this.keepOrigin(origin);
    } else {
      core.move(header, cursor + index + count, header, cursor + index, after);
      core.vacate(header, 0, count);
    }
  }

  /** @internal */
  protected override exchange(other: Deque<T>): void {
    const mine = this.origin;
    const theirs = other.origin;
    super.exchange(other);
    this.keepOrigin(mine);
    other.keepOrigin(theirs);
  }

  /** @internal */
  protected freeStorage(header: Header): void {
    this.core.free(header);
  }

  /** @internal */
  protected checkHeader(header: Header): void {
    this.core.check(header);
  }

  /** @internal */
  protected auditStorage(header: Header, audit: Audit): void {
    this.core.audit(header, audit);
  }

  /** @internal Leaves iterators at their index, though the first element has moved. */
  private keepOrigin(origin: number): void {
    this.header.version = (origin - this.header.cursor) | 0;
  }

  // `pushAt` and `take` deal with the common case for `t.any` themselves. Their loads then see only heap headers and plain
  // arrays, whatever else the process holds in deques, which makes a queue about twice as fast.

  /** @internal */
  private pushAt(value: unknown, first: boolean): void {
    const { header, core } = this;
    if (core.bareLimit > 0) {
      const { size, cursor, capacity } = header;
      const position = (first ? cursor - 1 : cursor + size) | 0;
      const slot = position & (capacity - 1);
      if (header.serial === this.serial && size < core.bareLimit && (header.tag ? slot + 1 : size) < capacity) {
        core.array(header, position)[slot] = value;
        if (first) header.cursor = position;
        header.size = size + 1;
        return;
      }
    }
    this.addPacked(value, first);
  }

  /** @internal */
  private take(first: boolean): T | undefined {
    const { header, core } = this;
    if (core.bareLimit > 0) {
      const { size, cursor, capacity } = header;
      const position = (first ? cursor : cursor + size - 1) | 0;
      const slot = position & (capacity - 1);
      if (header.serial === this.serial && size > 0 && slot + 1 < capacity) {
        const array = core.array(header, position);
        const value = array[slot] as T;
        array[slot] = 0;
        if (first) header.cursor = (position + 1) | 0;
        header.size = size - 1;
        return value;
      }
    }
    return this.takePacked(first);
  }

  /** @internal */
  private addPacked(value: unknown, first: boolean): void {
    const header = this.live();
    const { core } = this;
    const stored = core.slots.pack(value);
    const { size, cursor, capacity } = header;
    const position = (first ? cursor - 1 : cursor + size) | 0;
    const full = header.tag ? (~position & (capacity - 1)) === 0 : size === capacity;
    if (full || size >= core.limit) this.growFor(stored, first);
    core.slots.put(core.run(header, position), position & (header.capacity - 1), stored);
    if (first) header.cursor = position;
    header.size = size + 1;
  }

  /** @internal */
  private takePacked(first: boolean): T | undefined {
    const header = this.live();
    const { size, cursor, capacity } = header;
    if (size === 0) return undefined;
    const { core } = this;
    const { slots } = core;
    const position = (first ? cursor : cursor + size - 1) | 0;
    const run = core.run(header, position);
    const slot = position & (capacity - 1);
    const value = slots.copy(slots.peek(run, slot));
    header.size = size - 1;
    if (first) header.cursor = (position + 1) | 0;
    slots.destroy(run, slot, 1);
    if (slot + 1 === capacity && header.tag) core.dropChunk(header, first ? position : position + 1);
    return value;
  }

  /** @internal */
  private growFor(stored: Stored, first: boolean): void {
    try {
      this.checkRoom(1);
      this.core.reserve(this.header, +first, +!first);
    } catch (error) {
      this.core.slots.release(stored);
      throw error;
    }
  }
}

/**
 * A nested or named {@link Deque}.
 * @category Element types
 */
export function deque<T>(element: Type<T>, options?: StoredOptions): Type<Deque<T> & Nested> {
  return containerType<Deque<T>>('deque', Deque, [element], options);
}
