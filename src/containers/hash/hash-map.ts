import { HashStructure as HeapHashStructure } from '#heap/containers/hash/hash-structure.js';
import type { Allocator } from '../../allocators/allocator.js';
import { checkFunction } from '../../checks.js';
import type { Input, Nested } from '../../types/input.js';
import { changesOf, patchOf, type Patch } from '../../types/patch.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOptions } from '../container-type.js';
import { copyOf } from '../copying.js';
import { attach, HANDLE, structureOf } from '../handle.js';
import { mapSlots } from '../keyed/entry-slots.js';
import type { Entry } from '../keyed/keyed.js';
import { construct, ContainerKind } from '../kind.js';
import type { HashMapIterator } from './hash-iterator.js';
import { Hashed, type HashOptions } from './hashed.js';
import { hasherFor } from './hashers.js';
import { NativeStructure } from './native-structure.js';

const HASH_MAP = /* @__PURE__ */ new ContainerKind<HeapHashStructure>({
  name: 'HashMap', isMap: true, unordered: true, options: ['hash', 'equals'], elementSlots: mapSlots,
  Plain: NativeStructure, Heap: HeapHashStructure, segment: 'HashStructure',
});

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
    super();
    attach(this, construct(HASH_MAP, first, second));
  }

  /** The value for `key`, or `undefined` if there is none. */
  get(key: K): V | undefined {
    return this[HANDLE].structure.get(key);
  }

  /** Sets the value for `key`, and returns this map. */
  set(key: K, value: Input<V>): this {
    this[HANDLE].structure.set(key, value);
    return this;
  }

  /**
   * Writes the named fields of the record for `key`, and leaves the others. If it throws, nothing has changed.
   * @returns Whether the key is there.
   */
  patch(key: K, fields: Patch<V>): boolean {
    const structure = structureOf(this);
    const changes = changesOf(fields);
    // It looks twice and makes no iterator, which would slow a map on the default allocator for good.
    if (!structure.has(key)) return false;
    structure.set(key, patchOf(structure.entrySlots.values!.codec, changes, () => structure.get(key)) as V);
    return true;
  }

  /** The value for `key`, which is first set to `value` if the key is not there. */
  getOrInsert(key: K, value: Input<V>): V {
    return this[HANDLE].structure.getOrInsert(key, value);
  }

  /** The value for `key`, which is first set to `compute(key)` if the key is not there. `compute` may change this map. */
  getOrInsertComputed(key: K, compute: (key: K) => Input<V>): V {
    checkFunction(compute, 'The second argument of getOrInsertComputed');
    // As in a Map, `compute` gets 0 for -0.
    return this[HANDLE].structure.getOrInsertComputed(key === 0 ? (0 as K) : key, compute);
  }

  /** Adds an element unless its key is there. Returns an iterator to the element with that key, and whether it is new. */
  insert(element: Entry<K, Input<V>>): [position: HashMapIterator<K, V>, inserted: boolean] {
    return structureOf(this).insertUnique(element);
  }

  /** Removes the element with `key`, and returns whether there was one. */
  delete(key: K): boolean {
    return this[HANDLE].structure.delete(key);
  }

  /**
   * Makes the element with `key` the last, and returns whether there is one. It counts as an erase and an append, so
   * iterators to the element become invalid, but nothing is copied. If it throws, nothing has changed.
   */
  moveToBack(key: K): boolean {
    return this[HANDLE].structure.moveToBack(key);
  }

  /** A copy, with the same allocator, `hash` and `equals` unless `options` gives others. */
  clone<B extends Allocator<Entry<K, V>> = A>(options?: HashOptions<K, Entry<K, V>, B>): HashMap<K, V, B> {
    return new HashMap(copyOf(structureOf(this), options) as never);
  }

  /** @internal Jest and Vitest compare two iterables in order, unless they carry this mark of Immutable.js. */
  get '@@__IMMUTABLE_KEYED__@@'(): boolean {
    return true;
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
  const type = containerType<HashMap<K, V>>('hashMap', HashMap, HASH_MAP, [key, value], options);
  // A key that cannot be hashed is refused now, rather than at the first use.
  hasherFor(key);
  return type;
}
