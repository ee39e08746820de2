import type { Allocator } from '../../allocators/allocator.js';
import type { Input, Nested } from '../../types/input.js';
import { ascending } from '../../types/order.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOrderOptions } from '../container-type.js';
import { copyOf } from '../copying.js';
import { attach, HANDLE, structureOf } from '../handle.js';
import { construct } from '../kind.js';
import type { OrderedOptions } from '../keyed/ordered.js';
import { areDisjoint, difference, intersection, isSubset, isSuperset, symmetricDifference, union, type SetLike } from '../keyed/set-algebra.js';
import { Bound } from './bound.js';
import type { TreeIterator } from './tree-iterator.js';
import { Tree, treeKind } from './tree.js';

const TREE_SET = /* @__PURE__ */ treeKind({ name: 'TreeSet' });

/**
 * A set that keeps its keys in order. It can stand in for a built-in `Set`.
 *
 * @example
 * ```ts
 * import { TreeSet } from 'stowage';
 *
 * const sizes = new TreeSet([40, 36, 44]);
 * console.log(sizes.lowerBound(38).value, sizes.floor(38).value); // 40 36
 * ```
 * @category Containers
 */
export class TreeSet<T = unknown, A extends Allocator<T> = Allocator<T>> extends Tree<T, T, T, A, TreeIterator<T>> {
  /** An empty set. */
  constructor(options?: OrderedOptions<T, T, A>);
  /** A set of `items`, whose element type is that of the allocator. */
  constructor(items: Iterable<NoInfer<Input<T>>>, options: OrderedOptions<T, T, A> & { allocator: object });
  /** A set of `items`. Of several equal ones, the first is kept. */
  constructor(items?: Iterable<T> | null, options?: OrderedOptions<T, T, A>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attach(this, construct(TREE_SET, first, second));
  }

  /** Adds `key` unless it is there, and returns this set. */
  add(key: T): this {
    this[HANDLE].structure.put(key, undefined, false);
    return this;
  }

  /** Adds `key` unless it is there. Returns an iterator to the element with that key, and whether it is new. */
  insert(key: T): [position: TreeIterator<T>, inserted: boolean] {
    return this[HANDLE].structure.insert(key) as [TreeIterator<T>, boolean];
  }

  /** Removes `key`, and returns whether it was there. */
  delete(key: T): boolean {
    return this[HANDLE].structure.delete(key, Bound.Lower);
  }

  /** A copy, with the same allocator and comparator unless `options` gives others. */
  clone<B extends Allocator<T> = A>(options?: OrderedOptions<T, T, B>): TreeSet<T, B> {
    return new TreeSet(copyOf(structureOf(this), options) as never);
  }

  override swap(other: TreeSet<T>): void {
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
 * A nested or named {@link TreeSet}.
 * @category Element types
 */
export function treeSet<T>(element: Type<T>, options?: StoredOrderOptions<T>): Type<TreeSet<T> & Nested> {
  return containerType<TreeSet<T>>('treeSet', TreeSet, TREE_SET, [element], options, ascending);
}
