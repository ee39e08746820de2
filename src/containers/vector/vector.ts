import { DynamicArray as HeapDynamicArray } from '#heap/containers/vector/dynamic-array.js';
import { DynamicArray as PlainDynamicArray } from '#plain/containers/vector/dynamic-array.js';
import type { Allocator } from '../../allocators/allocator.js';
import { checkCount, checkFunction, checkOptions } from '../../checks.js';
import type { SequenceIterator } from '../../iterators/index-iterator.js';
import type { Walk } from '../../iterators/walk.js';
import type { NumericArray } from '../../memory/layout.js';
import type { Input, Nested } from '../../types/input.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOptions } from '../container-type.js';
import { copyOf } from '../copying.js';
import { attach, HANDLE, structureOf, type Handle } from '../handle.js';
import { construct, ContainerKind } from '../kind.js';
import type { ContainerOptions } from '../options.js';
import { IndexedSequence } from '../sequences/indexed-sequence.js';

/** @internal */
export const VECTOR = /* @__PURE__ */ new ContainerKind({ name: 'Vector', Plain: PlainDynamicArray, Heap: HeapDynamicArray, segment: 'DynamicArray' });

/**
 * The typed array that `Vector.data()` gives for elements of type `T`.
 * @category Containers
 */
export type DataOf<T> = T extends bigint
  ? BigInt64Array | BigUint64Array
  : T extends number ? Exclude<NumericArray, BigInt64Array | BigUint64Array> : never;

/**
 * The options of `Vector.data()`.
 * @category Containers
 */
export interface DataOptions {
  /** `true` always gives a copy. `false` gives a view even on a read-only handle, where you must not write to it. */
  readonly copy?: boolean;
}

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
  declare readonly [HANDLE]: Handle<PlainDynamicArray<T>>;

  /** An empty vector. */
  constructor(options?: ContainerOptions<T, A>);
  /** A vector of `items`, whose element type is that of the allocator. */
  constructor(items: Iterable<NoInfer<Input<T>>>, options: Required<ContainerOptions<T, A>>);
  /** A vector of `items`. */
  constructor(items?: Iterable<T> | null, options?: ContainerOptions<T, A>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attach(this, construct(VECTOR, first, second));
  }

  get size(): number {
    return this[HANDLE].structure.size;
  }

  /** How many elements fit before it must reallocate. */
  get capacity(): number {
    const structure = structureOf(this);
    structure.checkLive();
    return structure.capacity;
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

  /** Removes all elements, and keeps the capacity; in a transaction, only if the elements own no memory. */
  override clear(): void {
    this[HANDLE].structure.clear();
  }

  /** Makes room for `capacity` elements in all. */
  reserve(capacity: number): void {
    checkCount(capacity, 'capacity');
    structureOf(this).reserve(capacity);
  }

  /**
   * A typed array over the elements themselves, which is valid until the vector reallocates. Inside a transaction, take
   * it anew: that journals its range. On a read-only handle it is a copy, unless `copy` is `false`.
   *
   * @throws TypeError unless the element type is numeric, such as `t.f64`.
   */
  data(options?: DataOptions): DataOf<T> {
    const structure = structureOf(this);
    const view = structure.view();
    checkOptions(options, ['copy'], 'data(OPTIONS)');
    if (!view) {
      const { description } = structure.slots.type;
      throw new TypeError(`data() needs a numeric element type, not ${description}: pass { allocator: new StdAllocator(t.f64) }.`);
    }
    if (options?.copy) return view.slice() as DataOf<T>;
    return (view.length > 0 ? structure.space.expose(view, options?.copy !== false) : view) as DataOf<T>;
  }

  /** A copy, with the same allocator unless `options` gives another. */
  clone<B extends Allocator<T> = A>(options?: ContainerOptions<T, B>): Vector<T, B> {
    return new Vector(copyOf(structureOf(this), options));
  }

  override swap(other: Vector<T>): void {
    super.swap(other);
  }
}

/**
 * A nested or named {@link Vector}.
 * @category Element types
 */
export function vector<T>(element: Type<T>, options?: StoredOptions): Type<Vector<T> & Nested> {
  return containerType<Vector<T>>('vector', Vector, VECTOR, [element], options);
}
