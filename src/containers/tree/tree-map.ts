import type { Allocator } from '../../allocators/allocator.js';
import { checkFunction } from '../../checks.js';
import type { Input, Nested } from '../../types/input.js';
import { ascending } from '../../types/order.js';
import type { Patch } from '../../types/patch.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOrderOptions } from '../container-type.js';
import { copyOf } from '../copying.js';
import { attach, HANDLE, structureOf } from '../handle.js';
import { construct } from '../kind.js';
import type { Entry } from '../keyed/keyed.js';
import { patchValue } from '../keyed/patch-value.js';
import type { OrderedOptions } from '../keyed/ordered.js';
import { Bound } from './bound.js';
import type { TreeMapIterator } from './tree-iterator.js';
import { Tree, treeKind } from './tree.js';

const TREE_MAP = /* @__PURE__ */ treeKind({ name: 'TreeMap', isMap: true });

/**
 * A map that keeps its keys in order. It can stand in for a built-in `Map`.
 *
 * @example
 * ```ts
 * import { TreeMap } from 'stowage';
 *
 * const scores = new TreeMap([['grace', 5], ['ada', 3]]);
 * scores.set('alan', 4);
 * console.log([...scores.range('a', 'b')]); // [ [ 'ada', 3 ], [ 'alan', 4 ] ]
 * console.log(scores.rank('grace')); // 2
 * ```
 * @category Containers
 */
export class TreeMap<K = unknown, V = unknown, A extends Allocator<Entry<K, V>> = Allocator<Entry<K, V>>>
  extends Tree<K, V, Entry<K, V>, A, TreeMapIterator<K, V>> {
  /** An empty map. */
  constructor(options?: OrderedOptions<K, Entry<K, V>, A>);
  /** A map of `items`, whose key and value types are those of the allocator. */
  constructor(items: Iterable<NoInfer<Entry<Input<K>, Input<V>>>>, options: OrderedOptions<K, Entry<K, V>, A> & { allocator: object });
  /** A map of `items`. Of several with one key, the last value is kept. */
  constructor(items?: Iterable<Entry<K, V>> | null, options?: OrderedOptions<K, Entry<K, V>, A>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attach(this, construct(TREE_MAP, first, second));
  }

  /** The value for `key`, or `undefined` if there is none. */
  get(key: K): V | undefined {
    return this[HANDLE].structure.get(key) as V | undefined;
  }

  /** Sets the value for `key`, and returns this map. */
  set(key: K, value: Input<V>): this {
    this[HANDLE].structure.put(key, value, true);
    return this;
  }

  /**
   * Writes the named fields of the record for `key`, and leaves the others. If it throws, nothing has changed.
   * @returns Whether the key is there.
   */
  patch(key: K, fields: Patch<V>): boolean {
    return patchValue(this, structureOf(this).entrySlots, key, fields);
  }

  /** The value for `key`, which is first set to `value` if the key is not there. */
  getOrInsert(key: K, value: Input<V>): V {
    return this[HANDLE].structure.putAndGet(key, value, false) as V;
  }

  /** The value for `key`, which is first set to `compute(key)` if the key is not there. */
  getOrInsertComputed(key: K, compute: (key: K) => Input<V>): V {
    checkFunction(compute, 'The second argument of getOrInsertComputed');
    const tree = this[HANDLE].structure;
    const value = tree.get(tree.entrySlots.rounded(key));
    // As on a Map, the function gets 0 for -0. It runs unlocked, so it may change this map.
    return (tree.slot >= 0 ? value : tree.putAndGet(key, compute(key === 0 ? (0 as K) : key), true)) as V;
  }

  /** Adds an element unless its key is there. Returns an iterator to the element with that key, and whether it is new. */
  insert(element: Entry<K, Input<V>>): [position: TreeMapIterator<K, V>, inserted: boolean] {
    return this[HANDLE].structure.insert(element) as [TreeMapIterator<K, V>, boolean];
  }

  /** Removes the element with `key`, and returns whether there was one. */
  delete(key: K): boolean {
    return this[HANDLE].structure.delete(key, Bound.Lower);
  }

  /** A copy, with the same allocator and comparator unless `options` gives others. */
  clone<B extends Allocator<Entry<K, V>> = A>(options?: OrderedOptions<K, Entry<K, V>, B>): TreeMap<K, V, B> {
    return new TreeMap(copyOf(structureOf(this), options) as never);
  }

  override swap(other: TreeMap<K, V>): void {
    super.swap(other);
  }
}

/**
 * A nested or named {@link TreeMap}.
 * @category Element types
 */
export function treeMap<K, V>(key: Type<K>, value: Type<V>, options?: StoredOrderOptions<K>): Type<TreeMap<K, V> & Nested> {
  return containerType<TreeMap<K, V>>('treeMap', TreeMap, TREE_MAP, [key, value], options, ascending);
}
