import type { Allocator } from '../../allocators/allocator.js';
import { checkFunction } from '../../checks.js';
import type { Input, Nested } from '../../types/input.js';
import { ascending } from '../../types/order.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOrderOptions } from '../legacy/container-type.js';
import type { Entry } from '../legacy/keyed.js';
import type { OrderedOptions } from '../legacy/ordered.js';
import { flatBlueprint } from './flat-runs.js';
import type { FlatMapIterator } from './flat-iterator.js';
import { Flat } from './flat.js';

const FLAT_MAP = /* @__PURE__ */ flatBlueprint('FlatMap', true, false);

/**
 * A map in two sorted arrays, one of keys and one of values. It can stand in for a built-in `Map`.
 *
 * @example
 * ```ts
 * import { FlatMap } from 'stowage';
 *
 * const taxRates = new FlatMap([[50_000, 0.4], [0, 0], [12_000, 0.2]]);
 * console.log(taxRates.floor(30_000).mapped); // 0.2
 * ```
 * @category Containers
 */
export class FlatMap<K = unknown, V = unknown, A extends Allocator<Entry<K, V>> = Allocator<Entry<K, V>>>
  extends Flat<K, V, Entry<K, V>, A, FlatMapIterator<K, V>> {
  /** An empty map. */
  constructor(options?: OrderedOptions<K, Entry<K, V>, A>);
  /** A map of `items`, whose key and value types are those of the allocator. */
  constructor(items: Iterable<NoInfer<Entry<Input<K>, Input<V>>>>, options: OrderedOptions<K, Entry<K, V>, A> & { allocator: object });
  /** A map of `items`. Of several with one key, the last value is kept. */
  constructor(items?: Iterable<Entry<K, V>> | null, options?: OrderedOptions<K, Entry<K, V>, A>);
  constructor(first?: unknown, second?: unknown) {
    super(FLAT_MAP, first, second);
  }

  /** The value for `key`, or `undefined` if there is none. */
  get(key: K): V | undefined {
    const index = this.indexOf(key);
    return index < 0 ? undefined : this.mappedAt(index);
  }

  /** Sets the value for `key`, and returns this map. */
  set(key: K, value: Input<V>): this {
    this.put(key, value, true);
    return this;
  }

  /** The value for `key`, which is first set to `value` if the key is not there. */
  getOrInsert(key: K, value: Input<V>): V {
    return this.valueAfter(key, value, false);
  }

  /** The value for `key`, which is first set to `compute(key)` if the key is not there. */
  getOrInsertComputed(key: K, compute: (key: K) => Input<V>): V {
    checkFunction(compute, 'The second argument of getOrInsertComputed');
    const index = this.indexOf(this.core.entries.rounded(key));
    return index < 0 ? this.valueAfter(key, compute(key), true) : this.mappedAt(index);
  }

  /** Adds an element unless its key is there. Returns an iterator to the element with that key, and whether it is new. */
  insert(element: Entry<K, Input<V>>): [position: FlatMapIterator<K, V>, inserted: boolean] {
    return this.insertElement(element);
  }

  /** Removes the element with `key`, and returns whether there was one. */
  delete(key: K): boolean {
    return this.deleteAll(key) > 0;
  }

  /** A copy, with the same allocator and comparator unless `options` gives others. */
  clone<B extends Allocator<Entry<K, V>> = A>(options?: OrderedOptions<K, Entry<K, V>, B>): FlatMap<K, V, B> {
    return this.copy(options);
  }

  override swap(other: FlatMap<K, V>): void {
    super.swap(other);
  }
}

/**
 * A nested or named {@link FlatMap}.
 * @category Element types
 */
export function flatMap<K, V>(key: Type<K>, value: Type<V>, options?: StoredOrderOptions<K>): Type<FlatMap<K, V> & Nested> {
  return containerType<FlatMap<K, V>>('flatMap', FlatMap, [key, value], options, ascending);
}
