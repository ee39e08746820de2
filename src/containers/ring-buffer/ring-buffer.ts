import { BoundedRing as HeapBoundedRing } from '#heap/containers/ring-buffer/bounded-ring.js';
import { BoundedRing as PlainBoundedRing } from '#plain/containers/ring-buffer/bounded-ring.js';
import type { Allocator } from '../../allocators/allocator.js';
import { checkFunction, isIterable } from '../../checks.js';
import type { SequenceIterator } from '../../iterators/index-iterator.js';
import type { Walk } from '../../iterators/walk.js';
import { Feature } from '../../memory/features.js';
import { Structure } from '../../storage/structure.js';
import type { Input, Nested } from '../../types/input.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOptions } from '../container-type.js';
import { copyOf } from '../copying.js';
import { attach, HANDLE, structureOf, type Handle } from '../handle.js';
import { construct, ContainerKind } from '../kind.js';
import type { ContainerOptions } from '../options.js';
import { IndexedSequence } from '../sequences/indexed-sequence.js';
import { insertItems } from '../sequences/sequence.js';
import { checkCapacity, MAX_CAPACITY } from './capacity.js';

const RING_BUFFER = /* @__PURE__ */ new ContainerKind({
  name: 'RingBuffer', options: ['capacity'], blockSlots: MAX_CAPACITY, features: Feature.RingBuffer,
  Plain: PlainBoundedRing, Heap: HeapBoundedRing, segment: 'BoundedRing',
});

/**
 * The options of a {@link RingBuffer}.
 * @category Containers
 */
export interface RingBufferOptions<T, A> extends ContainerOptions<T, A> {
  /** The most elements that it holds: from 1 to 2^30. */
  readonly capacity: number;
}

/**
 * The options of `t.ringBuffer`.
 * @category Element types
 */
export interface StoredRingBufferOptions extends StoredOptions {
  /** The most elements that it holds: from 1 to 2^30. */
  readonly capacity: number;
}

/** The structure for the arguments of the constructor, which pushes its items. */
function structureFor(first: unknown, second: unknown): PlainBoundedRing {
  if (!isIterable(first) || first instanceof Structure) return construct(RING_BUFFER, first, second);
  const ring = construct(RING_BUFFER, [], second);
  try {
    for (const item of first) ring.pushBack(item);
  } catch (error) {
    ring.destroy();
    throw error;
  }
  return ring;
}

/**
 * A deque of at most `capacity` elements. When it is full, a push drops the element at the far end, and returns it.
 * Only the constructor, `pushBack`, `pushFront`, `appendRange` and `prependRange` drop elements: any other change that would
 * exceed the capacity throws a `RangeError`.
 *
 * Its iterators are those of a {@link Deque}. Its storage doubles as it fills, up to a power of two that holds `capacity`.
 *
 * @example
 * ```ts
 * import { RingBuffer } from 'stowage';
 *
 * const recent = new RingBuffer(['a', 'b'], { capacity: 3 });
 * console.log(recent.pushBack('c'), recent.pushBack('d')); // undefined a
 * console.log(recent); // RingBuffer(3) [ 'b', 'c', 'd' ]
 * ```
 * @category Containers
 */
export class RingBuffer<T = unknown, A extends Allocator<T> = Allocator<T>> extends IndexedSequence<T, A> {
  /** @internal */
  declare readonly [HANDLE]: Handle<PlainBoundedRing<T>>;

  /** An empty ring buffer. */
  constructor(options: RingBufferOptions<T, A>);
  /** A ring buffer of the last `capacity` of `items`, whose element type is that of the allocator. */
  constructor(items: Iterable<NoInfer<Input<T>>>, options: Required<RingBufferOptions<T, A>>);
  /** A ring buffer of the last `capacity` of `items`. */
  constructor(items: Iterable<T> | null | undefined, options: RingBufferOptions<T, A>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attach(this, structureFor(first, second));
  }

  get size(): number {
    return this[HANDLE].structure.size;
  }

  /** The most elements that it holds. */
  get capacity(): number {
    const ring = structureOf(this);
    ring.checkLive();
    return ring.limit;
  }

  /** Whether the next push will drop an element. */
  full(): boolean {
    const ring = this[HANDLE].structure;
    return ring.size >= ring.limit;
  }

  get(index: number): T {
    return this[HANDLE].structure.get(index);
  }

  set(index: number, value: Input<T>): void {
    this[HANDLE].structure.set(index, value);
  }

  at(index: number): T | undefined {
    return this[HANDLE].structure.at(index);
  }

  front(): T | undefined {
    return this[HANDLE].structure.front();
  }

  back(): T | undefined {
    return this[HANDLE].structure.back();
  }

  /** Adds an element at the end. If it was full, it drops the first element and returns that. O(1), amortised. */
  pushBack(value: Input<T>): T | undefined {
    return this[HANDLE].structure.pushBack(value);
  }

  /** Adds an element at the front. If it was full, it drops the last element and returns that. O(1), amortised. */
  pushFront(value: Input<T>): T | undefined {
    return this[HANDLE].structure.pushFront(value);
  }

  popBack(): T | undefined {
    return this[HANDLE].structure.popBack();
  }

  /** Removes the first element and returns it, or `undefined` if there is none. O(1). */
  popFront(): T | undefined {
    return this[HANDLE].structure.popFront();
  }

  begin(): SequenceIterator<T> {
    return this[HANDLE].structure.begin();
  }

  end(): SequenceIterator<T> {
    return this[HANDLE].structure.end();
  }

  [Symbol.iterator](): Walk<T> {
    return this[HANDLE].structure[Symbol.iterator]();
  }

  forEach(callback: (element: T, index: number, container: this) => void, thisArg?: unknown): void {
    checkFunction(callback, 'The callback');
    this[HANDLE].structure.forEach(callback, thisArg, this);
  }

  /** Adds `items` at the end, and keeps the last `capacity` elements. If it throws, nothing has changed. */
  override appendRange(items: Iterable<Input<T>>): void {
    const ring = structureOf(this);
    insertItems(ring, items, (packed) => ring.pushPacked(packed, false));
  }

  /** Adds `items` at the front, in their order, and keeps the first `capacity` elements. If it throws, nothing has changed. */
  prependRange(items: Iterable<Input<T>>): void {
    const ring = structureOf(this);
    insertItems(ring, items, (packed) => ring.pushPacked(packed, true));
  }

  /**
   * A copy, with the same options unless `options` gives others.
   * @throws RangeError if the elements do not fit a new capacity.
   */
  clone<B extends Allocator<T> = A>(options?: Partial<RingBufferOptions<T, B>>): RingBuffer<T, B> {
    return new RingBuffer(copyOf(structureOf(this), options) as never);
  }

  /** Exchanges elements, and capacities with them. That of a named or nested buffer is fixed, so both must then have the same. */
  override swap(other: RingBuffer<T>): void {
    const differ = other instanceof RingBuffer && other.capacity !== this.capacity;
    if (differ && (structureOf(this).disposeByOwner || structureOf(other).disposeByOwner)) {
      throw new TypeError('The capacity of a named or nested RingBuffer is fixed, so swap needs the same in both.');
    }
    super.swap(other);
  }
}

/**
 * A nested or named {@link RingBuffer}. Storing more elements than `capacity` in its place throws a `RangeError`.
 * @category Element types
 */
export function ringBuffer<T>(element: Type<T>, options: StoredRingBufferOptions): Type<RingBuffer<T> & Nested> {
  const fixed = { capacity: checkCapacity(options?.capacity) };
  return containerType<RingBuffer<T>>('ringBuffer', RingBuffer, RING_BUFFER, [element], options, undefined, { fixed });
}
