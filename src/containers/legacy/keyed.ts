import type { Allocator } from '../../allocators/allocator.js';
import { checkFunction, checkItems, show } from '../../checks.js';
import type { ForwardIterator } from '../../iterators/categories.js';
import { Yield, type Walk } from '../../iterators/walk.js';
import { checkArrayLength } from '../../memory/heap-cells.js';
import type { Stored } from '../../memory/layout.js';
import type { Pointer } from '../../memory/pointer.js';
import type { Input } from '../../types/input.js';
import { Collection } from './collection.js';
import type { Container } from './container.js';
import { Batch } from '../keyed/batch.js';
import type { EntrySlots } from '../keyed/entry-slots.js';
import { changedError } from '../keyed/versions.js';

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
  /** @internal Takes over those elements of `batch` that belong here, and marks them, also if it then throws. */
  protected abstract adoptBatch(batch: Batch<K>): void;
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
   * Inserts each of `items`, which may be or come from this container. It never overwrites: where keys are unique, an
   * item whose key is here already, or came earlier, is left out. If an item does not fit the type, nothing changes.
   */
  insertRange(items: Iterable<Input<T>>): void {
    checkItems(items);
    this.live();
    const batch = this.pack(items);
    try {
      this.adoptBatch(batch);
    } finally {
      batch.clear();
    }
  }

  /**
   * Moves the elements of another set or map into this one. Where keys are unique, those whose key is here already
   * stay behind. Strings and nested containers are relinked if the allocators are equal, and copied if not. If it
   * throws, every element is in one of the two.
   */
  merge(other: Container<T> & { has(key: K): boolean }): void {
    const source = this.checkMergeSource(other);
    if (this.isSame(source)) return;
    const originals = source.lend();
    const batch = this.slots.sharesWith(source.slots) ? originals : Batch.pack(this.entrySlots, originals.copies());
    try {
      this.adoptBatch(batch);
    } finally {
      source.abandonMarked(batch.taken);
      if (batch !== originals) {
        batch.release(batch.taken, false);
        originals.release(batch.taken, true);
      }
    }
  }

  /** @internal Packs `items` for an insert. Equal keys keep their order, and others need not. */
  protected pack(items: Iterable<unknown>): Batch<K> {
    return Batch.pack(this.entrySlots, items);
  }

  /** @internal Removes the elements that are marked, in the order of a walk, without freeing what they own. */
  protected abandonMarked(marks: readonly boolean[]): void {
    let position = this.begin();
    let index = 0;
    for (const marked of marks) {
      if (marked) {
        position = this.abandon(position, index);
      } else {
        position.next();
        index++;
      }
    }
  }

  /** @internal A place that a search found is worthless once the container has changed. */
  checkVersion(version: number): void {
    if (this.live().version !== version) throw changedError();
  }

  /** @internal Overwrites a value whose place was found at `version`. */
  protected replaceValue(run: Pointer, index: number, value: unknown, version: number): void {
    const values = this.entrySlots.values!;
    const stored = values.pack(value);
    if (this.header.version !== version) {
      values.release(stored);
      this.checkVersion(version);
    }
    values.replace(run, index, stored);
  }

  /** @internal */
  private checkMergeSource(other: unknown): Keyed<K, V, T, Allocator<T>, ForwardIterator<T>> {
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

  /** @internal All elements as they are stored. It still owns them. */
  private lend(): Batch<K> {
    checkArrayLength(this.size);
    const batch = new Batch(this.entrySlots);
    for (const position = this.begin(), end = this.end(); !position.equals(end); position.next()) {
      const [storedKey, storedValue] = this.storedAt(position);
      batch.push(this.entrySlots.keys.unpack(storedKey), storedKey, storedValue);
    }
    return batch;
  }
}
