import type { Allocator } from '../../allocators/allocator.js';
import type { Input, Nested } from '../../types/input.js';
import { ascending } from '../../types/order.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOrderOptions } from '../container-type.js';
import { copyOf } from '../copying.js';
import { attach, HANDLE, structureOf } from '../handle.js';
import { construct } from '../kind.js';
import type { OrderedOptions } from '../keyed/ordered.js';
import type { TreeIterator } from './tree-iterator.js';
import { Tree, treeKind } from './tree.js';

const TREE_MULTI_SET = /* @__PURE__ */ treeKind({ name: 'TreeMultiSet', multi: true });

/**
 * An ordered set in which a key may occur many times. Equal keys stay in the order of their insertion.
 *
 * @example
 * ```ts
 * import { TreeMultiSet } from 'stowage';
 *
 * const latencies = new TreeMultiSet([12, 7, 30, 7, 9]);
 * console.log(latencies.nth(latencies.size >> 1).value, latencies.count(7)); // 9 2
 * ```
 * @category Containers
 */
export class TreeMultiSet<T = unknown, A extends Allocator<T> = Allocator<T>> extends Tree<T, T, T, A, TreeIterator<T>> {
  /** An empty multiset. */
  constructor(options?: OrderedOptions<T, T, A>);
  /** A multiset of `items`, whose element type is that of the allocator. */
  constructor(items: Iterable<NoInfer<Input<T>>>, options: OrderedOptions<T, T, A> & { allocator: object });
  /** A multiset of `items`. */
  constructor(items?: Iterable<T> | null, options?: OrderedOptions<T, T, A>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attach(this, construct(TREE_MULTI_SET, first, second));
  }

  /** Adds `key` after its equals, and returns an iterator to it. */
  insert(key: T): TreeIterator<T> {
    return this[HANDLE].structure.insert(key)[0] as TreeIterator<T>;
  }

  /** Removes every element equal to `key`, and returns how many there were. */
  delete(key: T): number {
    return this[HANDLE].structure.deleteAll(key);
  }

  /** A copy, with the same allocator and comparator unless `options` gives others. */
  clone<B extends Allocator<T> = A>(options?: OrderedOptions<T, T, B>): TreeMultiSet<T, B> {
    return new TreeMultiSet(copyOf(structureOf(this), options) as never);
  }

  override swap(other: TreeMultiSet<T>): void {
    super.swap(other);
  }
}

/**
 * A nested or named {@link TreeMultiSet}.
 * @category Element types
 */
export function treeMultiSet<T>(element: Type<T>, options?: StoredOrderOptions<T>): Type<TreeMultiSet<T> & Nested> {
  return containerType<TreeMultiSet<T>>('treeMultiSet', TreeMultiSet, TREE_MULTI_SET, [element], options, ascending);
}
