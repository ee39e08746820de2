import type { Allocator } from '../../allocators/allocator.js';
import type { Slots } from '../../allocators/slots.js';
import { checkCount, checkFunction } from '../../checks.js';
import type { Span } from '../../iterators/indexed.js';
import type { Audit } from '../../memory/audit.js';
import { HeaderBytes, type Header } from '../../memory/header.js';
import { Kind, type NumericArray, type Stored } from '../../memory/layout.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import type { Input, Nested } from '../../types/input.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOptions } from './container-type.js';
import { Blueprint, type ContainerOptions } from './plan.js';
import { allocateRun, freeRun, grownCapacity, replaceRun } from './runs.js';
import { checkIndex, IndexedSequence, isIndex } from './indexed-sequence.js';

// Header:  | serial | size | data | capacity |      data:  | element | element | … | spare slots |
// 1. 0 ≤ size ≤ capacity.
// 2. `data` is null exactly if the capacity is 0.

const VECTOR = /* @__PURE__ */ new Blueprint('Vector', HeaderBytes.ToCapacity, [], (slots) => slots);

/**
 * The typed array that `Vector.data()` gives for elements of type `T`.
 * @category Containers
 */
export type DataOf<T> = T extends bigint
  ? BigInt64Array | BigUint64Array
  : T extends number ? Exclude<NumericArray, BigInt64Array | BigUint64Array> : never;

/**
 * A growable array. Access by index and a push or pop at the back are O(1); an insert or erase elsewhere is O(n).
 *
 * Iterators are positions: unlike those of C++ they survive reallocation, and after an insert or erase they see
 * whichever element is then at their index.
 *
 * @example
 * ```ts
 * import { Vector } from 'stowage';
 *
 * const primes = new Vector([2, 3, 7]);
 * primes.insert(primes.end().prev(), 5);
 * console.log(primes); // Vector(4) [ 2, 3, 5, 7 ]
 * ```
 * @category Containers
 */
export class Vector<T = unknown, A extends Allocator<T> = Allocator<T>> extends IndexedSequence<T, A> {
  /** @internal */
  declare core: Slots<T>;

  /** An empty vector. */
  constructor(options?: ContainerOptions<T, A>);
  /** A vector of `items`, whose element type is that of the allocator. */
  constructor(items: Iterable<NoInfer<Input<T>>>, options: Required<ContainerOptions<T, A>>);
  /** A vector of `items`. */
  constructor(items?: Iterable<T> | null, options?: ContainerOptions<T, A>);
  constructor(first?: unknown, second?: unknown) {
    super(VECTOR, first, second);
  }

  override get size(): number {
    return this.live().size;
  }

  /** How many elements fit before it must reallocate. */
  get capacity(): number {
    return this.live().capacity;
  }

  // `get`, `pushBack` and `forEach` deal with `t.any` themselves. Those loads then see only heap headers and plain arrays,
  // whatever else the process holds in vectors.

  get(index: number): T {
    const { header } = this;
    const found = this.core.bare && header.serial === this.serial && isIndex(index, header.size);
    return found ? (header.data as unknown as T[])[index] : this.getPacked(index);
  }

  override set(index: number, value: Input<T>): void {
    const slots = this.core;
    if (!slots.plain) return super.set(index, value);
    const header = this.live();
    checkIndex(index, header.size);
    slots.put(header.data, index, slots.pack(value));
  }

  pushBack(value: Input<T>): void {
    const { header } = this;
    if (!(this.core.bare && header.serial === this.serial && header.size < header.capacity)) return this.pushPacked(value);
    (header.data as unknown as Stored[])[header.size++] = value;
  }

  popBack(): T | undefined {
    const header = this.live();
    const last = header.size - 1;
    if (last < 0) return undefined;
    const slots = this.core;
    const value = slots.copy(slots.peek(header.data, last));
    header.size = last;
    slots.destroy(header.data, last, 1);
    return value;
  }

  override forEach(callback: (element: T, index: number, container: this) => void, thisArg?: unknown): void {
    checkFunction(callback, 'The callback');
    const { header, serial, core } = this;
    if (core.bare) {
      for (let i = 0; header.serial === serial && i < header.size; i++) callback.call(thisArg, (header.data as unknown as T[])[i], i, this);
      this.live();
    } else {
      for (let i = 0; i < this.size; i++) callback.call(thisArg, this.loadAt(i), i, this);
    }
  }

  /** Removes all elements, and keeps the capacity; in a transaction, only if the elements own no memory. */
  override clear(): void {
    const header = this.live();
    const { data, size } = header;
    // A full segment may have to put off freeing the elements until the commit, so their slots cannot be reused.
    if (this.core.owning && this.core.space.inTransaction) return this.freeStorage(header);
    header.size = 0;
    this.core.destroy(data, 0, size);
  }

  /** Makes room for `capacity` elements in all. */
  reserve(capacity: number): void {
    checkCount(capacity, 'capacity');
    if (capacity <= this.capacity) return;
    this.checkRoom(capacity - this.size);
    this.reallocate(capacity, capacity);
  }

  shrinkToFit(): void {
    const { size, capacity } = this.live();
    if (size < capacity) this.reallocate(size, size);
  }

  /**
   * A typed array over the elements themselves, which is valid until the vector reallocates. Inside a transaction, take
   * it anew: that journals its range. On a read-only mapping it is a copy.
   *
   * @throws TypeError unless the element type is numeric, such as `t.f64`.
   */
  data(): DataOf<T> {
    const view = this.view();
    const { type } = this.core;
    if (!view) {
      throw new TypeError(`data() needs a numeric element type, not ${type.description}: pass { allocator: new StdAllocator(t.f64) }.`);
    }
    return (view.length > 0 ? this.core.space.expose(view) : view) as DataOf<T>;
  }

  /** A copy, with the same allocator unless `options` gives another. */
  clone<B extends Allocator<T> = A>(options?: ContainerOptions<T, B>): Vector<T, B> {
    return this.copy(options);
  }

  override swap(other: Vector<T>): void {
    super.swap(other);
  }

  /** @internal */
  get origin(): number {
    return 0;
  }

  /** @internal Numbers that are held in the same kind of typed array need no check, and are copied in one go. */
  override addAll(items: Iterable<unknown>): void {
    const { type, plain } = this.core;
    const source = items instanceof Vector && items.core.type === type ? items.view() : items;
    if (!plain || !type.array || !(source instanceof type.array) || source.length === 0) return super.addAll(items);
    const { size } = this;
    this.openGap(size, source.length);
    const { array, start } = this.span(size, source.length, true)!;
    (array as unknown as Float64Array).set(source as Float64Array, start);
  }

  /** @internal */
  override loadAt(index: number): T {
    return this.core.load(this.header.data, index);
  }

  /** @internal */
  peekAt(index: number): Stored {
    return this.core.peek(this.header.data, index);
  }

  /** @internal */
  putAt(index: number, stored: Stored): void {
    this.core.put(this.header.data, index, stored);
  }

  /** @internal */
  span(index: number, count: number, writing: boolean): Span | undefined {
    const { data } = this.live();
    const { cells } = this.core;
    if (!data || cells.kind > Kind.Reference) return undefined;
    if (writing) cells.touch(data, index, count);
    return { kind: cells.kind, array: cells.array(data), start: cells.start(data) + index };
  }

  /** @internal */
  protected override expect(count: number): void {
    const { size, capacity } = this.live();
    if (size + count <= capacity) return;
    this.checkRoom(count);
    this.reallocate(size + count, grownCapacity(capacity, size + count, this.maxSize()));
  }

  /** @internal */
  openGap(index: number, count: number): void {
    this.expect(count);
    const { data, size } = this.header;
    this.core.move(data, index, data, index + count, size - index);
    this.header.size = size + count;
  }

  /** @internal */
  protected closeGap(index: number, count: number): void {
    const { data, size } = this.header;
    this.core.move(data, index + count, data, index, size - index - count);
    this.core.forget(data, size - count, count);
    this.header.size = size - count;
  }

  /** @internal */
  protected freeStorage(header: Header): void {
    const { data, size, capacity } = header;
    header.size = header.capacity = 0;
    header.data = NULL;
    freeRun(this.core, data, capacity, size);
  }

  /** @internal */
  protected checkHeader({ data, size, capacity }: Header): void {
    const { space, type } = this.core;
    space.expect(size >= 0 && size <= capacity, 'Vector', 1, 'the size exceeds the capacity');
    space.expect(!data === (capacity === 0), 'Vector', 2, 'the storage does not match the capacity');
    if (data) space.checkBlock(data, capacity * type.size);
  }

  /** @internal */
  protected auditStorage({ data, size, capacity }: Header, audit: Audit): void {
    if (data) audit.claim(data, capacity * this.core.type.size);
    this.core.audit(data, 0, size, audit);
  }

  /** @internal The elements, if they are numbers in a typed array. It is for reading: it does not pass the write seam. */
  private view(): NumericArray | undefined {
    const { size } = this.live();
    const { type } = this.core;
    if (!type.plain || !type.array) return undefined;
    if (size === 0) return new type.array(0);
    const { array, start } = this.span(0, size, false)!;
    return (array as unknown as NumericArray).subarray(start, start + size);
  }

  /** @internal */
  private getPacked(index: number): T {
    const header = this.live();
    checkIndex(index, header.size);
    return this.core.load(header.data, index);
  }

  /** @internal */
  private pushPacked(value: unknown): void {
    const header = this.live();
    const stored = this.core.pack(value);
    const { size } = header;
    if (size === header.capacity) this.growFor(stored);
    this.core.put(header.data, size, stored);
    header.size = size + 1;
  }

  /** @internal */
  private growFor(stored: Stored): void {
    try {
      this.expect(1);
    } catch (error) {
      this.core.release(stored);
      throw error;
    }
  }

  /** @internal */
  private reallocate(least: number, preferred: number): void {
    const { header, core: slots } = this;
    const { data, size, capacity } = header;
    const resized = data && least > 0 ? slots.allocator.resizeInPlace?.(data as Pointer<T>, capacity, least, preferred) : undefined;
    if (resized === undefined) {
      const run = allocateRun(slots, preferred);
      replaceRun(slots, data, capacity, size, run);
      header.data = run;
    }
    header.capacity = resized ?? preferred;
  }
}

/**
 * A nested or named {@link Vector}.
 * @category Element types
 */
export function vector<T>(element: Type<T>, options?: StoredOptions): Type<Vector<T> & Nested> {
  return containerType<Vector<T>>('vector', Vector, [element], options);
}
