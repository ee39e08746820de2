import { Ring as HeapRing } from '#heap/containers/deque/ring.js';
import { Ring as PlainRing } from '#plain/containers/deque/ring.js';
import type { Allocator } from '../../allocators/allocator.js';
import { checkFunction } from '../../checks.js';
import type { SequenceIterator } from '../../iterators/index-iterator.js';
import type { Walk } from '../../iterators/walk.js';
import type { Input, Nested } from '../../types/input.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOptions } from '../container-type.js';
import { copyOf } from '../copying.js';
import { attach, HANDLE, structureOf, type Handle } from '../handle.js';
import { construct, ContainerKind } from '../kind.js';
import type { ContainerOptions } from '../options.js';
import { IndexedSequence } from '../sequences/indexed-sequence.js';
import { insertItems } from '../sequences/sequence.js';

/** @internal */
export const DEQUE = /* @__PURE__ */ new ContainerKind({ name: 'Deque', Plain: PlainRing, Heap: HeapRing, segment: 'Ring' });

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
  declare readonly [HANDLE]: Handle<PlainRing<T>>;

  /** An empty deque. */
  constructor(options?: ContainerOptions<T, A>);
  /** A deque of `items`, whose element type is that of the allocator. */
  constructor(items: Iterable<NoInfer<Input<T>>>, options: Required<ContainerOptions<T, A>>);
  /** A deque of `items`. */
  constructor(items?: Iterable<T> | null, options?: ContainerOptions<T, A>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attach(this, construct(DEQUE, first, second));
  }

  get size(): number {
    return this[HANDLE].structure.size;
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

  pushBack(value: Input<T>): void {
    this[HANDLE].structure.pushBack(value);
  }

  popBack(): T | undefined {
    return this[HANDLE].structure.popBack();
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

  /** Adds an element at the front. O(1), amortised. */
  pushFront(value: Input<T>): void {
    this[HANDLE].structure.pushFront(value);
  }

  /** Removes the first element and returns it, or `undefined` if there is none. O(1). */
  popFront(): T | undefined {
    return this[HANDLE].structure.popFront();
  }

  /** Adds `items`, which may be this deque, at the front, in their order. If it throws, nothing has changed. */
  prependRange(items: Iterable<Input<T>>): void {
    const ring = structureOf(this);
    insertItems(ring, items, (packed) => ring.prepend(packed));
  }

  /** Removes all elements, and gives back their storage. */
  override clear(): void {
    this[HANDLE].structure.clear();
  }

  /** A copy, with the same allocator unless `options` gives another. */
  clone<B extends Allocator<T> = A>(options?: ContainerOptions<T, B>): Deque<T, B> {
    return new Deque(copyOf(structureOf(this), options));
  }

  override swap(other: Deque<T>): void {
    super.swap(other);
  }
}

/**
 * A nested or named {@link Deque}.
 * @category Element types
 */
export function deque<T>(element: Type<T>, options?: StoredOptions): Type<Deque<T> & Nested> {
  return containerType<Deque<T>>('deque', Deque, DEQUE, [element], options);
}
