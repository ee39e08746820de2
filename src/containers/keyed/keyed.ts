import type { Allocator } from '../../allocators/allocator.js';
import { checkItems, show } from '../../checks.js';
import type { ForwardIterator } from '../../iterators/categories.js';
import { Yield, type Walk } from '../../iterators/walk.js';
import type { Input } from '../../types/input.js';
import { Collection } from '../collection.js';
import { checkOwnCopy, type Container } from '../container.js';
import { HANDLE, structureOf, type Handle } from '../handle.js';
import { insertBatch, merge, type KeyedStructure } from './keyed-structure.js';

/**
 * The element of a map.
 * @category Containers
 */
export type Entry<K, V> = readonly [key: K, value: V];

/**
 * A set or a map. In a set, the key, the value and the element are one and the same.
 * @typeParam K - The key type.
 * @typeParam V - The value type.
 * @category Containers
 */
export abstract class Keyed<K, V, T, A extends Allocator<T>, It extends ForwardIterator<T>> extends Collection<T, A, It> {
  /** @internal */
  declare readonly [HANDLE]: Handle<KeyedStructure<K, V, T, It>>;

  /** An iterator to the element with `key` (the first, if there are several), or `end()`. */
  abstract find(key: K): It;
  /** Whether an element has `key`. */
  abstract has(key: K): boolean;
  /** How many elements have `key`. */
  abstract count(key: K): number;
  /** Calls `callback` with each value, its key and this container, as `Map` and `Set` do. */
  abstract forEach(callback: (value: V, key: K, container: this) => void, thisArg?: unknown): void;
  abstract override [Symbol.iterator](): Walk<T extends Entry<K, V> ? T & [K, V] : T>;

  /** Walks the keys. */
  keys(): Walk<K> {
    return this[HANDLE].structure.walk(Yield.Keys) as Walk<K>;
  }

  /** Walks the values; in a set, the keys. */
  values(): Walk<V> {
    return this[HANDLE].structure.walk(Yield.Values) as Walk<V>;
  }

  /** Walks `[key, value]` pairs; in a set, `[key, key]`. Each pair is new, and writing to it changes nothing here. */
  entries(): Walk<[K, V]> {
    return this[HANDLE].structure.walk(Yield.Entries) as Walk<[K, V]>;
  }

  /**
   * Inserts each of `items`, which may be or come from this container. It never overwrites: where keys are unique, an
   * item whose key is here already, or came earlier, is left out. If an item does not fit the type, nothing changes.
   */
  insertRange(items: Iterable<Input<T>>): void {
    checkItems(items);
    insertBatch(structureOf(this), items);
  }

  /**
   * Moves the elements of another set or map into this one. Where keys are unique, those whose key is here already
   * stay behind. Strings and nested containers are relinked if the allocators are equal, and copied if not. If it
   * throws, every element is in one of the two.
   */
  merge(other: Container<T> & { has(key: K): boolean }): void {
    const target = structureOf(this);
    const isMap = !!target.entrySlots.values;
    if (!(other instanceof Keyed) || !!structureOf(other).entrySlots.values !== isMap) {
      checkOwnCopy(other);
      throw new TypeError(`merge takes another Stowage ${isMap ? 'map' : 'set'}, not ${show(other)}.`);
    }
    merge(target, structureOf(other));
  }
}
