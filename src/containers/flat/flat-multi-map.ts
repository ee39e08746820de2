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
import type { FlatMapIterator } from './flat-iterator.js';
import { Flat, flatKind, insertElement } from './flat.js';

const FLAT_MULTI_MAP = /* @__PURE__ */ flatKind('FlatMultiMap', true, true);

/**
 * A map in sorted arrays in which a key may occur many times. Equal keys stay in the order of their insertion.
 *
 * @example
 * ```ts
 * import { FlatMultiMap } from 'stowage';
 *
 * const pages = new FlatMultiMap([['heap', 12], ['arena', 40], ['heap', 3]]);
 * console.log(pages.count('heap'), pages.find('heap').mapped); // 2 12
 * ```
 * @category Containers
 */
export class FlatMultiMap<K = unknown, V = unknown, A extends Allocator<Entry<K, V>> = Allocator<Entry<K, V>>>
  extends Flat<K, V, Entry<K, V>, A, FlatMapIterator<K, V>> {
  /** An empty multimap. */
  constructor(options?: OrderedOptions<K, Entry<K, V>, A>);
  /** A multimap of `items`, whose key and value types are those of the allocator. */
  constructor(items: Iterable<NoInfer<Entry<Input<K>, Input<V>>>>, options: OrderedOptions<K, Entry<K, V>, A> & { allocator: object });
  /** A multimap of `items`. */
  constructor(items?: Iterable<Entry<K, V>> | null, options?: OrderedOptions<K, Entry<K, V>, A>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attach(this, construct(FLAT_MULTI_MAP, first, second));
  }

  /** Adds an element after those with an equal key, and returns an iterator to it. */
  insert(element: Entry<K, Input<V>>): FlatMapIterator<K, V> {
    return insertElement<FlatMapIterator<K, V>>(structureOf(this), element)[0];
  }

  /** Removes every element with `key`, and returns how many there were. */
  delete(key: K): number {
    return this[HANDLE].structure.delete(key);
  }

  /** The values of all elements with `key`, in the order of their insertion. */
  getAll(key: K): V[] {
    const array = structureOf(this);
    const [first, count] = array.equalRun(key);
    array.checkLive();
    return Array.from({ length: count }, (_, i) => array.mappedAt(first + i));
  }

  /** A copy, with the same allocator and comparator unless `options` gives others. */
  clone<B extends Allocator<Entry<K, V>> = A>(options?: OrderedOptions<K, Entry<K, V>, B>): FlatMultiMap<K, V, B> {
    return new FlatMultiMap(copyOf(structureOf(this), options) as never);
  }

  override swap(other: FlatMultiMap<K, V>): void {
    super.swap(other);
  }
}

/**
 * A nested or named {@link FlatMultiMap}.
 * @category Element types
 */
export function flatMultiMap<K, V>(key: Type<K>, value: Type<V>, options?: StoredOrderOptions<K>): Type<FlatMultiMap<K, V> & Nested> {
  return containerType<FlatMultiMap<K, V>>('flatMultiMap', FlatMultiMap, FLAT_MULTI_MAP, [key, value], options, ascending);
}
