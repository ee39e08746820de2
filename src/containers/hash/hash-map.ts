import type { Allocator } from '../../allocators/allocator.js';
import { checkFunction } from '../../checks.js';
import type { Input, Nested } from '../../types/input.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOptions } from '../legacy/container-type.js';
import type { Entry } from '../legacy/keyed.js';
import { hashBlueprint } from './hash-family.js';
import type { HashMapIterator } from './hash-iterator.js';
import { Hashed, type HashOptions } from './hashed.js';
import { hasherFor } from './hashers.js';

const HASH_MAP = /* @__PURE__ */ hashBlueprint('HashMap', true);

/**
 * A map in a hash table, in the order of insertion. It can stand in for a built-in `Map`, and holds more entries.
 *
 * @example
 * ```ts
 * import { HashMap, StdAllocator } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const board = new HashMap({ allocator: new StdAllocator(t.tuple(t.tuple(t.i32, t.i32), t.string)) });
 * board.set([4, 0], 'king');
 * console.log(board.get([4, 0])); // king
 * ```
 * @category Containers
 */
export class HashMap<K = unknown, V = unknown, A extends Allocator<Entry<K, V>> = Allocator<Entry<K, V>>>
  extends Hashed<K, V, Entry<K, V>, A, HashMapIterator<K, V>> {
  /** An empty map. */
  constructor(options?: HashOptions<K, Entry<K, V>, A>);
  /** A map of `items`, whose key and value types are those of the allocator. */
  constructor(items: Iterable<NoInfer<Entry<Input<K>, Input<V>>>>, options: HashOptions<K, Entry<K, V>, A> & { allocator: object });
  /** A map of `items`. Of several with one key, the last value is kept. */
  constructor(items?: Iterable<Entry<K, V>> | null, options?: HashOptions<K, Entry<K, V>, A>);
  constructor(first?: unknown, second?: unknown) {
    super(HASH_MAP, first, second);
  }

  /** The value for `key`, or `undefined` if there is none. */
  get(key: K): V | undefined {
    return this.table().get(key);
  }

  /** Sets the value for `key`, and returns this map. */
  set(key: K, value: Input<V>): this {
    this.put(key, value, true);
    return this;
  }

  /** The value for `key`, which is first set to `value` if the key is not there. */
  getOrInsert(key: K, value: Input<V>): V {
    const entry = this.put(key, value, false);
    return this.table().valueAt(entry);
  }

  /** The value for `key`, which is first set to `compute(key)` if the key is not there. */
  getOrInsertComputed(key: K, compute: (key: K) => Input<V>): V {
    checkFunction(compute, 'The second argument of getOrInsertComputed');
    const found = this.entryOf(this.core.entries.rounded(key));
    const entry = found < 0 ? this.put(key, compute(key), true) : found;
    return this.table().valueAt(entry);
  }

  /** Adds an element unless its key is there. Returns an iterator to the element with that key, and whether it is new. */
  insert(element: Entry<K, Input<V>>): [position: HashMapIterator<K, V>, inserted: boolean] {
    return this.insertElement(element);
  }

  /** Removes the element with `key`, and returns whether there was one. */
  delete(key: K): boolean {
    return this.deleteOne(key);
  }

  /** A copy, with the same allocator, `hash` and `equals` unless `options` gives others. */
  clone<B extends Allocator<Entry<K, V>> = A>(options?: HashOptions<K, Entry<K, V>, B>): HashMap<K, V, B> {
    return this.copy(options);
  }

  override swap(other: HashMap<K, V>): void {
    super.swap(other);
  }
}

/**
 * A nested or named {@link HashMap}.
 * @category Element types
 */
export function hashMap<K, V>(key: Type<K>, value: Type<V>, options?: StoredOptions): Type<HashMap<K, V> & Nested> {
  const type = containerType<HashMap<K, V>>('hashMap', HashMap, [key, value], options);
  // A key that cannot be hashed is refused now, rather than at the first use.
  hasherFor(key);
  return type;
}
