import type { Allocator } from '../../allocators/allocator.js';
import { checkCount, checkFunction } from '../../checks.js';
import { OutOfMemoryError } from '../../errors.js';
import { backwardError } from '../../iterators/iterator-errors.js';
import { Yield, type Walk } from '../../iterators/walk.js';
import type { Audit } from '../../memory/audit.js';
import type { Header } from '../../memory/header.js';
import { powerOfTwo, type Stored } from '../../memory/layout.js';
import { checkContainer, type Container } from '../legacy/container.js';
import type { Batch } from '../keyed/batch.js';
import type { EntrySlots } from '../keyed/entry-slots.js';
import { Keyed } from '../legacy/keyed.js';
import type { ContainerOptions } from '../legacy/plan.js';
import { auditTable, checkHashHeader } from './hash-audit.js';
import type { HashFamily } from './hash-family.js';
import { Capacity, NOT_FOUND } from './hash-index.js';
import { HashIterator, HashMapIterator, HashWalk } from './hash-iterator.js';
import type { HashTable, Storage } from './hash-table.js';
import { allocateStorage, compact, freeTable, growInPlace, planFirstIndex, relocate } from './rehash.js';
import { openTable } from './wide-table.js';

/**
 * The options of a hash container. Give both `hash` and `equals`, or neither.
 * @category Containers
 */
export interface HashOptions<K, T, A> extends ContainerOptions<T, A> {
  /** Anything that equal keys share and others seldom do, such as an id. It need not be well spread. */
  readonly hash?: (key: K) => number | string | bigint;
  /** Whether two keys are the same. */
  readonly equals?: (a: K, b: K) => boolean;
}

/** The least capacity that holds `count` elements. */
function capacityFor(count: number): number {
  return Math.max(powerOfTwo(count), Capacity.Least);
}

/**
 * A set or a map in a hash table. A search, an insert and an erase are O(1) on average, whatever the keys: each table
 * has a random seed. Elements are walked in the order of their insertion, and as on a `Map`, `for…of` and `forEach`
 * tolerate any change during the loop.
 *
 * Keys of `t.any` are told apart as in a `Map`, unless the options give `hash` and `equals`. Keys of any other type,
 * tuples, structs, dates, bytes and JSON included, go by value. A look-up with a key of the wrong type finds nothing.
 * @category Containers
 */
export abstract class Hashed<K, V, T, A extends Allocator<T>, It extends HashIterator<T>> extends Keyed<K, V, T, A, It> {
  /** @internal */
  declare core: HashFamily<K, V>;
  /** @internal */
  private cached: HashTable<K, V> | undefined = undefined;

  /** @internal */
  get entrySlots(): EntrySlots<K, V> {
    return this.core.entries;
  }

  /** @internal */
  override get unordered(): boolean {
    return true;
  }

  begin(): It {
    return this.iteratorAt(this.table().skipHoles(0));
  }

  end(): It {
    return this.iteratorAt(NOT_FOUND);
  }

  find(key: K): It {
    return this.iteratorAt(this.entryOf(key));
  }

  has(key: K): boolean {
    return this.table().has(key);
  }

  count(key: K): number {
    return +this.has(key);
  }

  /** Whether both hold equal elements, in whatever order. */
  override equals(other: Container<T>): boolean {
    checkContainer(other);
    if (other.size !== this.size) return false;
    if (other.unordered && !(other instanceof Hashed)) return other.equals(this);
    const { core, header } = this;
    const { values } = core.entries;
    const matched = new Uint8Array(header.cursor);
    for (const element of other) {
      if (values && !(Array.isArray(element) && element.length === 2)) return false;
      const entry = this.entryOf(core.entries.keyOf(element));
      if (entry < 0 || matched[entry]++ > 0) return false;
      if (values && !values.type.equals(this.table().valueAt(entry), core.entries.mappedOf(element) as V)) return false;
    }
    return true;
  }

  override forEach(callback: (value: V, key: K, container: this) => void, thisArg?: unknown): void {
    checkFunction(callback, 'The callback');
    const walk = new HashWalk(this, Yield.Keys);
    for (let table = this.table(), entry; (entry = walk.step(table)) >= 0; table = this.table()) {
      callback.call(thisArg, table.valueAt(entry), table.keyAt(entry), this);
    }
  }

  eraseIf(predicate: (element: T) => unknown): number {
    checkFunction(predicate, 'The predicate');
    const walk = new HashWalk(this, Yield.Keys);
    let erased = 0;
    for (let entry; (entry = walk.step(this.table())) >= 0; ) {
      // The predicate may change the container.
      if (!predicate(this.table().elementAt(entry) as T) || (entry = walk.current(this.table())) < 0) continue;
      this.table().remove(entry, true);
      erased++;
    }
    return erased;
  }

  /** Removes all elements, and gives back their memory. */
  override clear(): void {
    this.freeStorage(this.live());
  }

  override maxSize(): number {
    const { scannedTables, indexedTables } = this.core;
    const limit = Math.min(super.maxSize(), Math.max(indexedTables.maxSize(), Math.min(scannedTables.maxSize(), Capacity.Least)));
    return limit < Capacity.Least ? 0 : Math.min(powerOfTwo(limit + 1) / 2, Capacity.Max);
  }

  /** Makes room for `count` elements in all, so that inserting up to that many does not make the table grow. */
  reserve(count: number): void {
    checkCount(count, 'count');
    const header = this.live();
    const more = count - header.size;
    if (count > header.capacity) {
      this.checkRoom(more);
      this.reallocate(count);
    } else if (header.cursor + more > header.capacity) {
      compact(this.table());
    }
  }

  /** Gives back the memory that the elements do not need. Erasing alone never makes the table smaller. */
  shrinkToFit(): void {
    const { size, capacity } = this.live();
    if (size === 0) this.clear();
    else if (capacityFor(size) < capacity) this.reallocate(size);
  }

  /** @internal The table as it is now. Every operation starts here. */
  table(): HashTable<K, V> {
    const { cached, header } = this;
    return cached !== undefined && header.version === cached.version && header.serial === this.serial ? cached : this.findTable();
  }

  /** @internal */
  setMappedAt(entry: number, value: unknown, version = this.header.version): void {
    const table = this.table();
    this.replaceValue(table.valueRun, entry, value, version);
    table.valueChanged(entry);
  }

  /** @internal */
  addAll(items: Iterable<unknown>): void {
    const { entries } = this.core;
    for (const item of items) this.put(entries.keyOf(item), entries.mappedOf(item), !!entries.values);
  }

  /** @internal The entry of `key`, or `NOT_FOUND`. */
  protected entryOf(key: K): number {
    return this.table().find(key);
  }

  /** @internal Inserts an element unless its key is there, and gives the entry with that key. */
  protected put(given: K, value: unknown, overwrite: boolean): number {
    const table = this.table();
    const entry = table.tryAdd(given, value);
    return entry >= 0 ? entry : this.findOrAdd(given, value, overwrite);
  }

  /** @internal */
  private findOrAdd(given: K, value: unknown, overwrite: boolean): number {
    const { entries } = this.core;
    const key = entries.rounded(given);
    const table = this.table();
    const { version } = table;
    const entry = table.find(key);
    const { hash } = table;
    if (entry >= 0) {
      if (overwrite) this.setMappedAt(entry, value, version);
      return entry;
    }
    const storedKey = entries.keys.pack(given);
    const storedValue = entries.packValue(storedKey, value);
    try {
      return this.append(table, key, hash, storedKey, storedValue, version);
    } catch (error) {
      entries.release(storedKey, storedValue);
      throw error;
    }
  }

  /** @internal What `insert` does: an iterator to the element with the key, and whether that is the new one. */
  protected insertElement(element: unknown): [It, boolean] {
    const { size, core: { entries } } = this;
    const entry = this.put(entries.keyOf(element), entries.mappedOf(element), false);
    return [this.iteratorAt(entry), this.size > size];
  }

  /** @internal */
  protected deleteOne(key: K): boolean {
    return this.table().delete(key);
  }

  /** @internal */
  protected walk(what: Yield): Walk<unknown> {
    this.live();
    return new HashWalk(this, what);
  }

  /** @internal */
  protected eraseForward(first: It, last: It | undefined): It {
    const from = HashIterator.in(this, first);
    if (last === undefined) return this.removeAt(from.element(), true);
    const stop = HashIterator.in(this, last).serial;
    if (stop < from.serial) throw backwardError();
    let position = first.clone();
    while (position.serial < stop) position = this.removeAt(position.element(), true);
    return position;
  }

  /** @internal */
  protected storedAt(position: It): [Stored, Stored] {
    const { keys, values } = this.core.entries;
    const { keyRun, valueRun } = this.table();
    const entry = position.element();
    return [keys.peek(keyRun, entry), values?.peek(valueRun, entry)];
  }

  /** @internal */
  protected adoptBatch({ keys, storedKeys, storedValues, taken }: Batch<K>): void {
    for (let i = 0; i < keys.length; i++) {
      const table = this.table();
      const { version } = table;
      if (table.find(keys[i]) >= 0) continue;
      this.append(table, keys[i], table.hash, storedKeys[i], storedValues[i], version);
      taken[i] = true;
    }
  }

  /** @internal */
  protected abandon(position: It): It {
    return this.removeAt(position.element(), false);
  }

  /** @internal */
  protected freeStorage(header: Header): void {
    this.cached = undefined;
    freeTable(this.core, header);
  }

  /** @internal */
  protected override exchange(other: Hashed<K, V, T, Allocator<T>, It>): void {
    this.cached = other.cached = undefined;
    super.exchange(other);
  }

  /** @internal */
  protected checkHeader(header: Header): void {
    checkHashHeader(this.core, header);
  }

  /** @internal */
  protected auditStorage(header: Header, audit: Audit): void {
    auditTable(openTable(this.core, header), audit);
  }

  /** @internal */
  private iteratorAt(entry: number): It {
    return (this.core.entries.values ? new HashMapIterator(this, entry) : new HashIterator(this, entry)) as unknown as It;
  }

  /** @internal */
  private removeAt(entry: number, owned: boolean): It {
    const table = this.table();
    const next = table.skipHoles(entry + 1);
    table.remove(entry, owned);
    return this.iteratorAt(next);
  }

  /** @internal */
  private findTable(): HashTable<K, V> {
    const table = openTable(this.core, this.live());
    // A table without an index has little to work out, and there may be a great many of them.
    this.cached = table.index && table;
    return table;
  }

  /** @internal Adds an element whose key a search of `table` at `version` did not find. */
  private append(table: HashTable, key: K, hash: number, storedKey: Stored, storedValue: Stored, version: number): number {
    const { header } = this;
    this.checkVersion(version);
    // As in a Map, -0 is kept as 0.
    const keptKey = storedKey === 0 && !this.core.rules.custom ? 0 : storedKey;
    if (header.cursor < header.capacity) return table.append(hash, keptKey, storedValue);
    const finalHash = this.makeRoomFor(key);
    return this.table().append(finalHash, keptKey, storedValue);
  }

  /** @internal Frees an entry, and gives the hash of `key` afterwards: the table may have got its seed only now. */
  private makeRoomFor(key: K): number {
    const { size, capacity } = this.header;
    const grown = Math.max(capacity, Math.min(capacityFor(capacity + 1), this.maxSize()));
    if (size === capacity) this.checkRoom(1);
    // Closing a few holes does not pay, since the next insert must do it again. It is the last resort when memory is short.
    if (size < capacity * 0.75 || grown === capacity || !this.reallocate(grown, size < capacity)) compact(this.table());
    const table = this.table();
    const { version } = table;
    const hash = table.hashOf(key);
    this.checkVersion(version);
    return hash;
  }

  /** @internal Moves to a table for `count` elements. If that is `optional`, a lack of memory gives false. */
  private reallocate(count: number, optional = false): boolean {
    const table = this.table();
    const { version } = table;
    const capacity = capacityFor(count);
    const first = capacity > Capacity.Least && !table.index ? planFirstIndex(table) : undefined;
    this.checkVersion(version);
    this.cached = undefined;
    if (growInPlace(table, capacity)) return true;
    let storage: Storage;
    try {
      storage = allocateStorage(this.core, capacity);
    } catch (error) {
      if (optional && error instanceof OutOfMemoryError) return false;
      throw error;
    }
    relocate(table, storage, first);
    return true;
  }
}
