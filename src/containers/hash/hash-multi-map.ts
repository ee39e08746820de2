import { MultiTable as HeapMultiTable } from '#heap/containers/hash/multi-table.js';
import type { Allocator } from '../../allocators/allocator.js';
import { Feature } from '../../memory/features.js';
import type { Input, Nested } from '../../types/input.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOptions } from '../container-type.js';
import { copyOf } from '../copying.js';
import { attach, HANDLE, structureOf, type Handle } from '../handle.js';
import { mapSlots } from '../keyed/entry-slots.js';
import type { Entry } from '../keyed/keyed.js';
import { construct, ContainerKind } from '../kind.js';
import type { HashMapIterator } from './hash-iterator.js';
import { Hashed, type HashOptions } from './hashed.js';
import { hasherFor } from './hashers.js';
import { NativeMulti } from './native-multi.js';

const HASH_MULTI_MAP = /* @__PURE__ */ new ContainerKind<HeapMultiTable>({
  name: 'HashMultiMap', isMap: true, multi: true, unordered: true, options: ['hash', 'equals'], elementSlots: mapSlots,
  Plain: NativeMulti, Heap: HeapMultiTable, segment: 'MultiTable', features: Feature.HashMulti,
});

/**
 * A map in a hash table in which a key may occur many times. A walk gives the keys in the order in which they first came,
 * and the elements with one key together, in the order of their insertion.
 *
 * @example
 * ```ts
 * import { HashMultiMap } from 'stowage';
 *
 * const shelves = new HashMultiMap([['fruit', 'fig'], ['herb', 'dill'], ['fruit', 'plum']]);
 * console.log(shelves.getAll('fruit')); // [ 'fig', 'plum' ]
 * ```
 * @category Containers
 */
export class HashMultiMap<K = unknown, V = unknown, A extends Allocator<Entry<K, V>> = Allocator<Entry<K, V>>>
  extends Hashed<K, V, Entry<K, V>, A, HashMapIterator<K, V>> {
  /** @internal */
  declare readonly [HANDLE]: Handle<HeapMultiTable<K, V, Entry<K, V>, HashMapIterator<K, V>>>;

  /** An empty multimap. */
  constructor(options?: HashOptions<K, Entry<K, V>, A>);
  /** A multimap of `items`, whose key and value types are those of the allocator. */
  constructor(items: Iterable<NoInfer<Entry<Input<K>, Input<V>>>>, options: HashOptions<K, Entry<K, V>, A> & { allocator: object });
  /** A multimap of `items`. */
  constructor(items?: Iterable<Entry<K, V>> | null, options?: HashOptions<K, Entry<K, V>, A>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attach(this, construct(HASH_MULTI_MAP, first, second));
  }

  /** Adds an element after those with an equal key, and returns an iterator to it. O(1), however many those are. */
  insert(element: Entry<K, Input<V>>): HashMapIterator<K, V> {
    return this[HANDLE].structure.insertElement(element);
  }

  /** The values for `key` in the order of their insertion, in a new array. */
  getAll(key: K): V[] {
    return this[HANDLE].structure.getAll(key);
  }

  /** The iterators that enclose the elements with `key`. Both are `end()` if there is none. */
  equalRange(key: K): [first: HashMapIterator<K, V>, last: HashMapIterator<K, V>] {
    return structureOf(this).equalRange(key);
  }

  /** Removes every element with `key`, and returns how many there were. */
  delete(key: K): number {
    return this[HANDLE].structure.deleteAll(key);
  }

  /** A copy, with the same allocator, `hash` and `equals` unless `options` gives others. */
  clone<B extends Allocator<Entry<K, V>> = A>(options?: HashOptions<K, Entry<K, V>, B>): HashMultiMap<K, V, B> {
    return new HashMultiMap(copyOf(structureOf(this), options) as never);
  }

  override swap(other: HashMultiMap<K, V>): void {
    super.swap(other);
  }
}

/**
 * A nested or named {@link HashMultiMap}.
 * @category Element types
 */
export function hashMultiMap<K, V>(key: Type<K>, value: Type<V>, options?: StoredOptions): Type<HashMultiMap<K, V> & Nested> {
  const type = containerType<HashMultiMap<K, V>>('hashMultiMap', HashMultiMap, HASH_MULTI_MAP, [key, value], options);
  // A key that cannot be hashed is refused now, rather than at the first use.
  hasherFor(key);
  return type;
}
