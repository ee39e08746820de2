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
import type { FlatMapIterator } from './flat-iterator.js';
import { Flat, flatKind, insertElement, valueAfter } from './flat.js';

const FLAT_MAP = /* @__PURE__ */ flatKind('FlatMap', true, false);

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
    super();
    attach(this, construct(FLAT_MAP, first, second));
  }

  /** The value for `key`, or `undefined` if there is none. */
  get(key: K): V | undefined {
    const array = this[HANDLE].structure;
    const index = array.search(key, false);
    return index < 0 || !array.alive ? undefined : array.mappedAt(index);
  }

  /** Sets the value for `key`, and returns this map. */
  set(key: K, value: Input<V>): this {
    this[HANDLE].structure.insert(key, value, true);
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
    return valueAfter(structureOf(this), key, value, false);
  }

  /** The value for `key`, which is first set to `compute(key)` if the key is not there. */
  getOrInsertComputed(key: K, compute: (key: K) => Input<V>): V {
    checkFunction(compute, 'The second argument of getOrInsertComputed');
    const array = structureOf(this);
    const index = array.search(array.entrySlots.rounded(key), false);
    if (index < 0) return valueAfter(array, key, compute((key === 0 ? 0 : key) as K), true);
    array.checkLive();
    return array.mappedAt(index);
  }

  /** Adds an element unless its key is there. Returns an iterator to the element with that key, and whether it is new. */
  insert(element: Entry<K, Input<V>>): [position: FlatMapIterator<K, V>, inserted: boolean] {
    return insertElement(structureOf(this), element);
  }

  /** Removes the element with `key`, and returns whether there was one. */
  delete(key: K): boolean {
    return this[HANDLE].structure.delete(key) > 0;
  }

  /** A copy, with the same allocator and comparator unless `options` gives others. */
  clone<B extends Allocator<Entry<K, V>> = A>(options?: OrderedOptions<K, Entry<K, V>, B>): FlatMap<K, V, B> {
    return new FlatMap(copyOf(structureOf(this), options) as never);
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
  return containerType<FlatMap<K, V>>('flatMap', FlatMap, FLAT_MAP, [key, value], options, ascending);
}
