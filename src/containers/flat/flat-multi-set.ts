import type { Allocator } from '../../allocators/allocator.js';
import type { Input, Nested } from '../../types/input.js';
import { ascending } from '../../types/order.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOrderOptions } from '../container-type.js';
import { copyOf } from '../copying.js';
import { attach, HANDLE, structureOf } from '../handle.js';
import { construct } from '../kind.js';
import type { OrderedOptions } from '../keyed/ordered.js';
import type { FlatIterator } from './flat-iterator.js';
import { Flat, flatKind, insertElement } from './flat.js';

const FLAT_MULTI_SET = /* @__PURE__ */ flatKind('FlatMultiSet', false, true);

/**
 * A sorted array in which a key may occur many times. Equal keys stay in the order of their insertion.
 *
 * @example
 * ```ts
 * import { FlatMultiSet } from 'stowage';
 *
 * const marks = new FlatMultiSet([7, 9, 7, 4]);
 * console.log(marks.count(7), marks.rank(9)); // 2 3
 * ```
 * @category Containers
 */
export class FlatMultiSet<T = unknown, A extends Allocator<T> = Allocator<T>> extends Flat<T, T, T, A, FlatIterator<T>> {
  /** An empty multiset. */
  constructor(options?: OrderedOptions<T, T, A>);
  /** A multiset of `items`, whose element type is that of the allocator. */
  constructor(items: Iterable<NoInfer<Input<T>>>, options: OrderedOptions<T, T, A> & { allocator: object });
  /** A multiset of `items`. */
  constructor(items?: Iterable<T> | null, options?: OrderedOptions<T, T, A>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attach(this, construct(FLAT_MULTI_SET, first, second));
  }

  /** Adds `key` after its equals, and returns an iterator to it. */
  insert(key: T): FlatIterator<T> {
    return insertElement<FlatIterator<T>>(structureOf(this), key)[0];
  }

  /** Removes every element equal to `key`, and returns how many there were. */
  delete(key: T): number {
    return this[HANDLE].structure.delete(key);
  }

  /** A copy, with the same allocator and comparator unless `options` gives others. */
  clone<B extends Allocator<T> = A>(options?: OrderedOptions<T, T, B>): FlatMultiSet<T, B> {
    return new FlatMultiSet(copyOf(structureOf(this), options) as never);
  }

  override swap(other: FlatMultiSet<T>): void {
    super.swap(other);
  }
}

/**
 * A nested or named {@link FlatMultiSet}.
 * @category Element types
 */
export function flatMultiSet<T>(element: Type<T>, options?: StoredOrderOptions<T>): Type<FlatMultiSet<T> & Nested> {
  return containerType<FlatMultiSet<T>>('flatMultiSet', FlatMultiSet, FLAT_MULTI_SET, [element], options, ascending);
}
