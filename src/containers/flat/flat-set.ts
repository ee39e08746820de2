import type { Allocator } from '../../allocators/allocator.js';
import type { Input, Nested } from '../../types/input.js';
import { ascending } from '../../types/order.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOrderOptions } from '../container-type.js';
import { copyOf } from '../copying.js';
import { attach, HANDLE, structureOf } from '../handle.js';
import { construct } from '../kind.js';
import type { OrderedOptions } from '../keyed/ordered.js';
import {
  areDisjoint, difference, intersection, isSubset, isSuperset, symmetricDifference, union, type SetLike,
} from '../keyed/set-algebra.js';
import type { FlatIterator } from './flat-iterator.js';
import { Flat, flatKind, insertElement } from './flat.js';

const FLAT_SET = /* @__PURE__ */ flatKind('FlatSet', false, false);

/**
 * A set in one sorted array. It can stand in for a built-in `Set`.
 *
 * @example
 * ```ts
 * import { FlatSet } from 'stowage';
 *
 * const ports = new FlatSet([443, 22, 80]);
 * ports.insertRange([8080, 22]);
 * console.log(ports.toArray(), ports.nth(1).value); // [ 22, 80, 443, 8080 ] 80
 * ```
 * @category Containers
 */
export class FlatSet<T = unknown, A extends Allocator<T> = Allocator<T>> extends Flat<T, T, T, A, FlatIterator<T>> {
  /** An empty set. */
  constructor(options?: OrderedOptions<T, T, A>);
  /** A set of `items`, whose element type is that of the allocator. */
  constructor(items: Iterable<NoInfer<Input<T>>>, options: OrderedOptions<T, T, A> & { allocator: object });
  /** A set of `items`. Of several equal ones, the first is kept. */
  constructor(items?: Iterable<T> | null, options?: OrderedOptions<T, T, A>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attach(this, construct(FLAT_SET, first, second));
  }

  /** Adds `key` unless it is there, and returns this set. */
  add(key: T): this {
    this[HANDLE].structure.insert(key, undefined, false);
    return this;
  }

  /** Adds `key` unless it is there. Returns an iterator to the element with that key, and whether it is new. */
  insert(key: T): [position: FlatIterator<T>, inserted: boolean] {
    return insertElement(structureOf(this), key);
  }

  /** Removes `key`, and returns whether it was there. */
  delete(key: T): boolean {
    return this[HANDLE].structure.delete(key) > 0;
  }

  /** A copy, with the same allocator and comparator unless `options` gives others. */
  clone<B extends Allocator<T> = A>(options?: OrderedOptions<T, T, B>): FlatSet<T, B> {
    return new FlatSet(copyOf(structureOf(this), options) as never);
  }

  override swap(other: FlatSet<T>): void {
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
 * A nested or named {@link FlatSet}.
 * @category Element types
 */
export function flatSet<T>(element: Type<T>, options?: StoredOrderOptions<T>): Type<FlatSet<T> & Nested> {
  return containerType<FlatSet<T>>('flatSet', FlatSet, FLAT_SET, [element], options, ascending);
}
