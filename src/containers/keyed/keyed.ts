import type { Allocator } from '../../allocators/allocator.js';
import { checkFunction, show } from '../../checks.js';
import type { ForwardIterator } from '../../iterators/categories.js';
import { Yield, type Walk } from '../../iterators/walk.js';
import type { Stored } from '../../memory/layout.js';
import { Collection } from '../collection.js';
import type { Container } from '../container.js';
import type { EntrySlots } from './entry-slots.js';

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
  /** An iterator to the element with `key` (the first, if there are several), or `end()`. */
  abstract find(key: K): It;
  /** Whether an element has `key`. */
  abstract has(key: K): boolean;
  /** How many elements have `key`. */
  abstract count(key: K): number;

  /** @internal */
  abstract readonly entrySlots: EntrySlots<K, V>;
  /** @internal In a set, a walk over entries gives `[key, key]`. */
  protected abstract walk(what: Yield): Walk<unknown>;
  /** @internal */
  protected abstract storedAt(position: It): [key: Stored, value: Stored];
  /** @internal Takes over a packed element, unless keys are unique and `key` is there. If it throws, it has not. */
  protected abstract adoptStored(key: K, storedKey: Stored, storedValue: Stored): boolean;
  /** @internal Removes the `index`th element without freeing what it owns, and gives the next. It calls no user code. */
  protected abstract abandon(position: It, index: number): It;

  /** Walks the keys. */
  keys(): Walk<K> {
    return this.walk(Yield.Keys) as Walk<K>;
  }

  /** Walks the values; in a set, the keys. */
  values(): Walk<V> {
    return this.walk(Yield.Values) as Walk<V>;
  }

  /** Walks `[key, value]` pairs; in a set, `[key, key]`. Each pair is new, and writing to it changes nothing here. */
  entries(): Walk<[K, V]> {
    return this.walk(Yield.Entries) as Walk<[K, V]>;
  }

  [Symbol.iterator](): Walk<T extends Entry<K, V> ? T & [K, V] : T> {
    return this.walk(this.entrySlots.values ? Yield.Entries : Yield.Keys) as Walk<never>;
  }

  /** Calls `callback` with each value, its key and this container, as `Map` and `Set` do. */
  forEach(callback: (value: V, key: K, container: this) => void, thisArg?: unknown): void {
    checkFunction(callback, 'The callback');
    for (const [key, value] of this.entries()) callback.call(thisArg, value, key, this);
  }

  /**
   * Moves the elements of another set or map into this one. Where keys are unique, those whose key is here already
   * stay behind. Strings and nested containers are relinked if the allocators are equal, and copied if not. If it
   * throws, every element is in one of the two.
   */
  merge(other: Container<T> & { has(key: K): boolean }): void {
    const source = this.checkMergeSource(other);
    if (this.isSame(source)) return;
    const relink = this.slots.sharesWith(source.slots);
    const theirs = source.entrySlots;
    for (let position = source.begin(), index = 0; !position.equals(source.end()); ) {
      const [storedKey, storedValue] = source.storedAt(position);
      const key = theirs.keys.copy(storedKey);
      if (relink ? this.adoptStored(key, storedKey, storedValue) : this.addCopy(key, theirs.values?.copy(storedValue))) {
        position = source.abandon(position, index);
        if (!relink) theirs.release(storedKey, storedValue);
      } else {
        position.next();
        index++;
      }
    }
  }

  /** @internal */
  protected checkMergeSource(other: unknown): Keyed<K, V, T, Allocator<T>, ForwardIterator<T>> {
    const isMap = !!this.entrySlots.values;
    if (!(other instanceof Keyed) || !!other.entrySlots.values !== isMap) {
      throw new TypeError(`merge takes another Stowage ${isMap ? 'map' : 'set'}, not ${show(other)}.`);
    }
    this.live();
    return other;
  }

  /** @internal */
  protected override preview(elements: T[]): object {
    const asMap = this.entrySlots.values && new Map(elements as Entry<K, V>[]);
    return asMap?.size === elements.length ? asMap : elements;
  }

  /** @internal */
  private addCopy(key: K, value: unknown): boolean {
    const { entrySlots } = this;
    const storedKey = entrySlots.keys.pack(key);
    const storedValue = entrySlots.packValue(storedKey, value);
    let added = false;
    try {
      return (added = this.adoptStored(entrySlots.rounded(key), storedKey, storedValue));
    } finally {
      if (!added) entrySlots.release(storedKey, storedValue);
    }
  }
}
