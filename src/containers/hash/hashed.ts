import type { Allocator } from '../../allocators/allocator.js';
import { checkCount, checkFunction } from '../../checks.js';
import { OutOfMemoryError } from '../../errors.js';
import { backwardError } from '../../iterators/iterator-errors.js';
import type { Walk, Yield } from '../../iterators/walk.js';
import type { Audit } from '../../memory/audit.js';
import type { Header } from '../../memory/header.js';
import { alignUp, type Stored } from '../../memory/layout.js';
import { checkContainer, type Container } from '../container.js';
import type { EntrySlots } from '../keyed/entry-slots.js';
import { Keyed } from '../keyed/keyed.js';
import type { ContainerOptions } from '../plan.js';
import { grownCapacity } from '../runs.js';
import { auditTable, checkHashHeader } from './hash-audit.js';
import { NOT_FOUND } from './hash-index.js';
import { HashIterator, HashMapIterator, HashWalk } from './hash-iterator.js';
import { Capacity, type HashTable } from './hash-table.js';
import { allocateStorage, compact, freeTable, planFirstIndex, relocate, type Storage } from './rehash.js';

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
  declare core: HashTable<K, V>;

  /** @internal */
  get entrySlots(): EntrySlots<K, V> {
    return this.core.entries;
  }

  begin(): It {
    return this.iteratorAt(this.core.skipHoles(this.live(), 0));
  }

  end(): It {
    return this.iteratorAt(NOT_FOUND);
  }

  find(key: K): It {
    return this.iteratorAt(this.entryOf(key));
  }

  has(key: K): boolean {
    return this.entryOf(key) >= 0;
  }

  count(key: K): number {
    return +this.has(key);
  }

  /** Whether both hold equal elements, in whatever order. */
  override equals(other: Container<T>): boolean {
    checkContainer(other);
    if (other.size !== this.size) return false;
    const { core, header } = this;
    const { values } = core;
    const matched = new Uint8Array(header.cursor);
    for (const element of other) {
      if (values && !(Array.isArray(element) && element.length === 2)) return false;
      const entry = this.entryOf(core.entries.keyOf(element));
      if (entry < 0 || matched[entry]++ > 0) return false;
      if (values && !values.type.equals(core.valueAt(header, entry), core.entries.mappedOf(element) as V)) return false;
    }
    return true;
  }

  eraseIf(predicate: (element: T) => unknown): number {
    checkFunction(predicate, 'The predicate');
    const header = this.live();
    let erased = 0;
    for (let entry = this.core.skipHoles(header, 0); entry < header.cursor; entry = this.core.skipHoles(header, entry)) {
      const serial = this.core.serialAt(header, entry);
      const doomed = predicate(this.core.elementAt(header, entry) as T);
      // The predicate may have changed the container.
      entry = this.core.entryAfter(this.live(), entry, serial);
      if (!doomed || entry === 0 || this.core.serialAt(header, entry - 1) !== serial) continue;
      this.core.remove(header, entry - 1, true);
      erased++;
    }
    return erased;
  }

  /** Removes all elements, and gives back their memory. */
  clear(): void {
    this.freeStorage(this.live());
  }

  override maxSize(): number {
    const limit = Math.min(super.maxSize(), this.core.blocks.maxSize(), Capacity.Max);
    return limit - (limit % Capacity.Step);
  }

  /** Makes room for `count` elements in all, so that inserting up to that many does not make the table grow. */
  reserve(count: number): void {
    checkCount(count, 'count');
    const header = this.live();
    const more = count - header.size;
    if (count > header.capacity) {
      this.checkRoom(more);
      this.resize(count);
    } else if (header.cursor + more > header.capacity) {
      compact(this.core, header);
    }
  }

  /** Gives back the memory that the elements do not need. Erasing alone never makes the table smaller. */
  shrinkToFit(): void {
    const { size, capacity } = this.live();
    if (size === 0) this.clear();
    else if (alignUp(size, Capacity.Step) < capacity) this.resize(size);
  }

  /** @internal */
  setMappedAt(entry: number, value: unknown, version = this.header.version): void {
    this.replaceValue(this.core.valueRun(this.header.data, this.header.capacity), entry, value, version);
  }

  /** @internal */
  addAll(items: Iterable<unknown>): void {
    const { entries } = this.core;
    for (const item of items) this.put(entries.keyOf(item), entries.mappedOf(item), !!entries.values);
  }

  /** @internal The entry of `key`, or `NOT_FOUND`. */
  protected entryOf(key: K): number {
    const header = this.live();
    return this.core.find(header, key, this.core.hashOf(header, key));
  }

  /** @internal Inserts an element unless its key is there, and gives the entry with that key. */
  protected put(given: K, value: unknown, overwrite: boolean): number {
    const header = this.live();
    const { core } = this;
    const { entries } = core;
    const { version } = header;
    const key = entries.rounded(given);
    const hash = core.hashOf(header, key);
    const entry = core.find(header, key, hash);
    if (entry >= 0) {
      if (overwrite) this.setMappedAt(entry, value, version);
      return entry;
    }
    const storedKey = entries.keys.pack(given);
    const storedValue = entries.packValue(storedKey, value);
    try {
      return this.append(key, hash, storedKey, storedValue, version);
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
    const { version } = this.live();
    const entry = this.entryOf(key);
    if (entry < 0) return false;
    this.checkVersion(version);
    this.core.remove(this.header, entry, true);
    return true;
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
    const { core, header: { data, capacity } } = this;
    const entry = position.element();
    return [core.keys.peek(core.keyRun(data), entry), core.values?.peek(core.valueRun(data, capacity), entry)];
  }

  /** @internal */
  protected adoptStored(key: K, storedKey: Stored, storedValue: Stored): boolean {
    const header = this.live();
    const { version } = header;
    const hash = this.core.hashOf(header, key);
    if (this.core.find(header, key, hash) >= 0) return false;
    this.append(key, hash, storedKey, storedValue, version);
    return true;
  }

  /** @internal */
  protected abandon(position: It): It {
    return this.removeAt(position.element(), false);
  }

  /** @internal */
  protected freeStorage(header: Header): void {
    freeTable(this.core, header);
  }

  /** @internal */
  protected checkHeader(header: Header): void {
    checkHashHeader(this.core, header);
  }

  /** @internal */
  protected auditStorage(header: Header, audit: Audit): void {
    auditTable(this.core, header, audit);
  }

  /** @internal */
  private iteratorAt(entry: number): It {
    return (this.core.values ? new HashMapIterator(this, entry) : new HashIterator(this, entry)) as unknown as It;
  }

  /** @internal */
  private removeAt(entry: number, owned: boolean): It {
    const next = this.core.skipHoles(this.header, entry + 1);
    this.core.remove(this.header, entry, owned);
    return this.iteratorAt(next);
  }

  /** @internal Adds an element whose key a search at `version` did not find. */
  private append(key: K, hash: number, storedKey: Stored, storedValue: Stored, version: number): number {
    const { header } = this;
    this.checkVersion(version);
    const finalHash = header.cursor < header.capacity ? hash : this.makeRoomFor(key);
    // As in a Map, -0 is kept as 0.
    return this.core.append(header, finalHash, storedKey === 0 && !this.core.rules.custom ? 0 : storedKey, storedValue);
  }

  /** @internal Frees an entry, and gives the hash of `key` afterwards: the table may have got its seed only now. */
  private makeRoomFor(key: K): number {
    const { header, core } = this;
    const { size, capacity } = header;
    const grown = grownCapacity(capacity, capacity, this.maxSize());
    if (size === capacity) this.checkRoom(1);
    // Closing a few holes does not pay, since the next insert must do it again. It is the last resort when memory is short.
    if (size < capacity * 0.75 || grown === capacity || !this.resize(grown, size < capacity)) compact(core, header);
    const { version } = header;
    const hash = core.hashOf(header, key);
    this.checkVersion(version);
    return hash;
  }

  /** @internal Moves to a table for `count` elements. If that is `optional`, a lack of memory gives false. */
  private resize(count: number, optional = false): boolean {
    const { header, core } = this;
    const { version } = header;
    const capacity = alignUp(count, Capacity.Step);
    const first = capacity > Capacity.Step && !header.aux ? planFirstIndex(core, header) : undefined;
    this.checkVersion(version);
    let storage: Storage;
    try {
      storage = allocateStorage(core, capacity);
    } catch (error) {
      if (optional && error instanceof OutOfMemoryError) return false;
      throw error;
    }
    relocate(core, header, storage, capacity, first);
    return true;
  }
}
