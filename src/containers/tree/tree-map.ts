import type { Allocator } from '../../allocators/allocator.js';
import { checkFunction } from '../../checks.js';
import type { Input, Nested } from '../../types/input.js';
import { ascending } from '../../types/order.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOrderOptions } from '../legacy/container-type.js';
import type { Entry } from '../legacy/keyed.js';
import type { OrderedOptions } from '../legacy/ordered.js';
import { ABSENT } from './b-tree.js';
import { treeBlueprint } from './tree-family.js';
import type { TreeMapIterator } from './tree-iterator.js';
import { Tree } from './tree.js';

const TREE_MAP = /* @__PURE__ */ treeBlueprint('TreeMap', true, false);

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
    super(TREE_MAP, first, second);
  }

  /** The value for `key`, or `undefined` if there is none. */
  get(key: K): V | undefined {
    const header = this.live();
    const tree = this.core.treeToSearch(header);
    const stored = tree.lookUp(header, key);
    return stored === ABSENT ? undefined : tree.values!.unpack(stored);
  }

  /** Sets the value for `key`, and returns this map. */
  set(key: K, value: Input<V>): this {
    this.put(key, value, true).finish();
    return this;
  }

  /** The value for `key`, which is first set to `value` if the key is not there. */
  getOrInsert(key: K, value: Input<V>): V {
    return this.valueAfter(key, value, false);
  }

  /** The value for `key`, which is first set to `compute(key)` if the key is not there. */
  getOrInsertComputed(key: K, compute: (key: K) => Input<V>): V {
    checkFunction(compute, 'The second argument of getOrInsertComputed');
    const header = this.live();
    const tree = this.core.treeToSearch(header);
    const stored = tree.lookUp(header, this.core.entries.rounded(key));
    return stored === ABSENT ? this.valueAfter(key, compute(key), true) : tree.values!.unpack(stored);
  }

  /** Adds an element unless its key is there. Returns an iterator to the element with that key, and whether it is new. */
  insert(element: Entry<K, Input<V>>): [position: TreeMapIterator<K, V>, inserted: boolean] {
    return this.insertElement(element);
  }

  /** Removes the element with `key`, and returns whether there was one. */
  delete(key: K): boolean {
    return this.deleteOne(key);
  }

  /** A copy, with the same allocator and comparator unless `options` gives others. */
  clone<B extends Allocator<Entry<K, V>> = A>(options?: OrderedOptions<K, Entry<K, V>, B>): TreeMap<K, V, B> {
    return this.copy(options);
  }

  override swap(other: TreeMap<K, V>): void {
    super.swap(other);
  }

  /** @internal */
  private valueAfter(key: K, value: unknown, overwrite: boolean): V {
    const path = this.put(key, value, overwrite);
    const tree = this.core.treeOf(this.header);
    const result = tree.values!.load(tree.valueRun(path.nodes[0], tree.leafShape(this.header)), path.indexes[0]);
    path.finish();
    return result;
  }
}

/**
 * A nested or named {@link TreeMap}.
 * @category Element types
 */
export function treeMap<K, V>(key: Type<K>, value: Type<V>, options?: StoredOrderOptions<K>): Type<TreeMap<K, V> & Nested> {
  return containerType<TreeMap<K, V>>('treeMap', TreeMap, [key, value], options, ascending);
}
