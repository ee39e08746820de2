import type { Allocator } from '../../allocators/allocator.js';
import type { Input, Nested } from '../../types/input.js';
import { ascending } from '../../types/order.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOrderOptions } from '../container-type.js';
import { copyOf } from '../copying.js';
import { attach, HANDLE, structureOf } from '../handle.js';
import { construct } from '../kind.js';
import type { Entry } from '../keyed/keyed.js';
import type { OrderedOptions } from '../keyed/ordered.js';
import { Bound } from './bound.js';
import type { TreeMapIterator } from './tree-iterator.js';
import { Tree, treeKind } from './tree.js';

const TREE_MULTI_MAP = /* @__PURE__ */ treeKind({ name: 'TreeMultiMap', isMap: true, multi: true });

/**
 * An ordered map in which a key may occur many times. Equal keys stay in the order of their insertion.
 *
 * @example
 * ```ts
 * import { subrange, TreeMultiMap } from 'stowage';
 *
 * const agenda = new TreeMultiMap([[9, 'plan'], [12, 'lunch'], [9, 'coffee']]);
 * console.log([...subrange(...agenda.equalRange(9))]); // [ [ 9, 'plan' ], [ 9, 'coffee' ] ]
 * ```
 * @category Containers
 */
export class TreeMultiMap<K = unknown, V = unknown, A extends Allocator<Entry<K, V>> = Allocator<Entry<K, V>>>
  extends Tree<K, V, Entry<K, V>, A, TreeMapIterator<K, V>> {
  /** An empty multimap. */
  constructor(options?: OrderedOptions<K, Entry<K, V>, A>);
  /** A multimap of `items`, whose key and value types are those of the allocator. */
  constructor(items: Iterable<NoInfer<Entry<Input<K>, Input<V>>>>, options: OrderedOptions<K, Entry<K, V>, A> & { allocator: object });
  /** A multimap of `items`. */
  constructor(items?: Iterable<Entry<K, V>> | null, options?: OrderedOptions<K, Entry<K, V>, A>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attach(this, construct(TREE_MULTI_MAP, first, second));
  }

  /** The values of the elements with `key`, in the order of their insertion, in a new array. O(log n + m). */
  getAll(key: K): V[] {
    const tree = this[HANDLE].structure;
    const from = tree.rank(key, Bound.Lower);
    const values: V[] = [];
    const count = tree.rank(key, Bound.Upper) - from;
    for (const cursor = tree.cursorAt(from); values.length < count && !cursor.done; cursor.step(false)) values.push(cursor.value() as V);
    return values;
  }

  /** Adds an element after those with an equal key, and returns an iterator to it. */
  insert(element: Entry<K, Input<V>>): TreeMapIterator<K, V> {
    return this[HANDLE].structure.insert(element)[0] as TreeMapIterator<K, V>;
  }

  /** Removes every element with `key`, and returns how many there were. */
  delete(key: K): number {
    return this[HANDLE].structure.deleteAll(key);
  }

  /** A copy, with the same allocator and comparator unless `options` gives others. */
  clone<B extends Allocator<Entry<K, V>> = A>(options?: OrderedOptions<K, Entry<K, V>, B>): TreeMultiMap<K, V, B> {
    return new TreeMultiMap(copyOf(structureOf(this), options) as never);
  }

  override swap(other: TreeMultiMap<K, V>): void {
    super.swap(other);
  }
}

/**
 * A nested or named {@link TreeMultiMap}.
 * @category Element types
 */
export function treeMultiMap<K, V>(key: Type<K>, value: Type<V>, options?: StoredOrderOptions<K>): Type<TreeMultiMap<K, V> & Nested> {
  return containerType<TreeMultiMap<K, V>>('treeMultiMap', TreeMultiMap, TREE_MULTI_MAP, [key, value], options, ascending);
}
