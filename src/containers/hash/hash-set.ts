import { HashStructure as HeapHashStructure } from '#heap/containers/hash/hash-structure.js';
import type { Allocator } from '../../allocators/allocator.js';
import type { Input, Nested } from '../../types/input.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOptions } from '../container-type.js';
import { copyOf } from '../copying.js';
import { attach, HANDLE, structureOf } from '../handle.js';
import { areDisjoint, difference, intersection, isSubset, isSuperset, symmetricDifference, union, type SetLike } from '../keyed/set-algebra.js';
import { construct, ContainerKind } from '../kind.js';
import type { HashIterator } from './hash-iterator.js';
import { Hashed, type HashOptions } from './hashed.js';
import { hasherFor } from './hashers.js';
import { NativeStructure } from './native-structure.js';

const HASH_SET = /* @__PURE__ */ new ContainerKind<HeapHashStructure>({
  name: 'HashSet', unordered: true, options: ['hash', 'equals'],
  Plain: NativeStructure, Heap: HeapHashStructure, segment: 'HashStructure',
});

/**
 * A set in a hash table, in the order of insertion. It can stand in for a built-in `Set`, and holds more keys.
 *
 * @example
 * ```ts
 * import { HashSet } from 'stowage';
 *
 * const tags = new HashSet(['Tea', 'TEA', 'milk'], {
 *   hash: (tag) => tag.toLowerCase(),
 *   equals: (a, b) => a.toLowerCase() === b.toLowerCase(),
 * });
 * console.log(tags.toArray()); // [ 'Tea', 'milk' ]
 * ```
 * @category Containers
 */
export class HashSet<T = unknown, A extends Allocator<T> = Allocator<T>> extends Hashed<T, T, T, A, HashIterator<T>> {
  /** An empty set. */
  constructor(options?: HashOptions<T, T, A>);
  /** A set of `items`, whose element type is that of the allocator. */
  constructor(items: Iterable<NoInfer<Input<T>>>, options: HashOptions<T, T, A> & { allocator: object });
  /** A set of `items`. Of several equal ones, the first is kept. */
  constructor(items?: Iterable<T> | null, options?: HashOptions<T, T, A>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attach(this, construct(HASH_SET, first, second));
  }

  /** Adds `key` unless it is there, and returns this set. */
  add(key: T): this {
    this[HANDLE].structure.set(key, undefined);
    return this;
  }

  /** Adds `key` unless it is there. Returns an iterator to the element with that key, and whether it is new. */
  insert(key: T): [position: HashIterator<T>, inserted: boolean] {
    return structureOf(this).insertUnique(key);
  }

  /** Removes `key`, and returns whether it was there. */
  delete(key: T): boolean {
    return this[HANDLE].structure.delete(key);
  }

  /**
   * Makes the element with `key` the last, and returns whether there is one. It counts as an erase and an append, so
   * iterators to the element become invalid, but nothing is copied. If it throws, nothing has changed.
   */
  moveToBack(key: T): boolean {
    return this[HANDLE].structure.moveToBack(key);
  }

  /** A copy, with the same allocator, `hash` and `equals` unless `options` gives others. */
  clone<B extends Allocator<T> = A>(options?: HashOptions<T, T, B>): HashSet<T, B> {
    return new HashSet(copyOf(structureOf(this), options) as never);
  }

  /** @internal Jest and Vitest compare two iterables in order, unless they carry this mark of Immutable.js. */
  get '@@__IMMUTABLE_SET__@@'(): boolean {
    return true;
  }

  override swap(other: HashSet<T>): void {
    super.swap(other);
  }

  /** The keys that are in either, as a built-in `Set`. */
  union<U>(other: SetLike<U>): Set<T | U> {
    return union(this, other);
  }

  /** The keys that are in both, as a built-in `Set`. */
  intersection<U>(other: SetLike<U>): Set<T & U> {
    return intersection(this, other);
  }

  /** The keys that are not in `other`, as a built-in `Set`. */
  difference<U>(other: SetLike<U>): Set<T> {
    return difference(this, other);
  }

  /** The keys that are in just one of the two, as a built-in `Set`. */
  symmetricDifference<U>(other: SetLike<U>): Set<T | U> {
    return symmetricDifference(this, other);
  }

  /** Whether `other` has every key of this set. */
  isSubsetOf(other: SetLike<unknown>): boolean {
    return isSubset(this, other);
  }

  /** Whether this set has every key of `other`. */
  isSupersetOf(other: SetLike<unknown>): boolean {
    return isSuperset(this, other);
  }

  /** Whether no key is in both. */
  isDisjointFrom(other: SetLike<unknown>): boolean {
    return areDisjoint(this, other);
  }
}

/**
 * A nested or named {@link HashSet}.
 * @category Element types
 */
export function hashSet<T>(element: Type<T>, options?: StoredOptions): Type<HashSet<T> & Nested> {
  const type = containerType<HashSet<T>>('hashSet', HashSet, HASH_SET, [element], options);
  // A key that cannot be hashed is refused now, rather than at the first use.
  hasherFor(element);
  return type;
}
