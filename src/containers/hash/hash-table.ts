import { checkIdle, checkLive, copy, Header, lock, outOfLine, overwrite, pack, peek, PLAIN, put, release, SEGMENT, unlock, vacate } from '#storage';
import type { Slots } from '../../allocators/slots.js';
import { OutOfMemoryError } from '../../errors.js';
import type { Walk, Yield } from '../../iterators/walk.js';
import type { Stored } from '../../memory/layout.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import type { Config, HeaderLayout, RawOptions, Variant } from '../../storage/config.js';
import { whileLocked } from '../../storage/reentrancy.js';
import type { SegmentHeader } from '../../storage/segment-header.js';
import { EntrySlots } from '../keyed/entry-slots.js';
import { serialAfter } from '../keyed/versions.js';
import { capacityFor, HashFamily, NO_ENTRY } from './hash-family.js';
import { keyRules } from './key-rules.js';
import { END, noSerialError, type Position } from './position.js';
import { allocateTable, compact, freeTable, moveTo, openTable, planIndex } from './rehash.js';
import { Table } from './table.js';

// Entries lie side by side in the order of their insertion, and an index leads to them. An erase leaves a hole, so it moves
// and allocates nothing; a later insert closes the holes.
//
// Header:  | serial | length | data | capacity | unused | used | version | token | counter |
// `used` counts the entries that are elements or holes. The token is new whenever an empty container gets a block, which
// tells an iterator that `swap` or `assign` has brought in other entries.
//
// 1. 0 ≤ length ≤ used ≤ capacity, and the capacity is 0 or a power of two from 8 up, so that every run is aligned.
// 2. `data`, the block of the table, is null exactly if the capacity is 0.
// 3. An element has a positive serial. A hole keeps that of its last element, negated if there is no index. Their magnitudes
//    rise, up to at most `counter`. So an iterator that keeps a serial finds its place again after entries have moved.
// 4. The length is the number of elements.
// 5. An index marks the holes. The levels of its hole map agree, and it marks no entry that is not in use.
// 6. Each key has one bucket, which a search for its hash reaches. At most `used` buckets are not empty.
// 7. A search for the key of an element finds the first element with that key. In a unique container, that is itself.
// 8. A wide bucket has the value and the tag of its element. Its tag is 0 exactly if it is empty.

const enum Offset {
  Length = 4,
  Data = 8,
  Capacity = 12,
  Unused = 16,
  Used = 20,
  Version = 24,
  Token = 28,
  Counter = 32,
  End = 40,
}

/** A full table that has more elements than this share grows. Plain storage grows sooner, and so moves its entries less often. */
const MAX_LOAD_TO_COMPACT = PLAIN ? 0.375 : 0.75;

/** What the tables of one class and allocator share. */
interface Shared {
  readonly entrySlots: EntrySlots;
  /** The table of an empty container without a `hash` option. It is made on first use, since not every key type can be hashed. */
  empty: Table | undefined;
}

/** Searches, inserts, erases and grows. A method that takes an entry relies on its caller's `live` or `idle`. */
export abstract class HashTable<K = unknown, V = unknown, T = unknown> extends Header<T, Shared> {
  declare data: Pointer;
  declare capacity: number;
  declare unused: Pointer;
  declare used: number;
  /** Only in a segment. It changes whenever elements are added, removed or moved, and takes a new serial with each new block. */
  declare version: number;
  declare token: number;
  declare counter: number;
  /** The runs of `data`. In a segment, `live` and `idle` bring it up to date. */
  declare table: Table<K, V>;
  /** Only in a segment: the version at which `table` was last known to be right. */
  declare private tableVersion: number;

  constructor(config: Config<Shared>, header: Pointer) {
    super(config, header);
    this.table = config.shared.empty as Table<K, V>;
    this.distrustTable();
    if (!header) this.reset();
  }

  static layout(): HeaderLayout {
    return {
      bytes: Offset.End,
      links: { data: Offset.Data, unused: Offset.Unused },
      words: { capacity: Offset.Capacity, used: Offset.Used, version: Offset.Version, token: Offset.Token },
      doubles: { counter: Offset.Counter },
    };
  }

  static prepare(slots: Slots, { isMap = false }: Variant): Shared {
    return { entrySlots: new EntrySlots(slots, isMap), empty: undefined };
  }

  /** Walks all elements, or those from `first` up to `last`. */
  abstract walk(what: Yield, first?: Position, last?: Position): Walk<unknown>;

  override get size(): number {
    checkLive(this);
    return this.length;
  }

  get entrySlots(): EntrySlots<K, V> {
    return this.config.shared.entrySlots as EntrySlots<K, V>;
  }

  reset(): void {
    this.length = this.capacity = this.used = this.token = this.counter = 0;
    this.data = NULL;
    if (this.table?.capacity) this.table = new Table(this.table.family, NULL, 0);
  }

  override getOptions(): RawOptions {
    return this.table.family.rules.custom ?? {};
  }

  override setOptions(options: RawOptions): void {
    const { shared, variant } = this.config;
    const before = this.table as Table<K, V> | undefined;
    const custom = before?.family.rules.custom;
    if (before && options.hash === custom?.hash && options.equals === custom?.equals) return;
    const { entrySlots } = this;
    const rules = keyRules(entrySlots.keys, options);
    if (custom && rules.custom) {
      before.family.rules = rules;
    } else {
      this.table = new Table(new HashFamily(entrySlots, rules, variant), NULL, 0);
      if (!rules.custom) shared.empty = this.table;
      this.distrustTable();
    }
  }

  /** A family goes with its table, whose layout it decides. If both have a user's rules, each keeps its own, as with any option. */
  override exchange(other: this): void {
    super.exchange(other);
    const [mine, theirs] = [this.table.family, other.table.family];
    [this.table, other.table] = [other.table, this.table];
    this.distrustTable();
    other.distrustTable();
    if (mine.rules.custom && theirs.rules.custom) [mine.rules, theirs.rules] = [theirs.rules, mine.rules];
  }

  /** The table, for reading. */
  live(): Table<K, V> {
    checkLive(this);
    return SEGMENT && this.version !== this.tableVersion ? this.refreshTable() : this.table;
  }

  /** The table, for a change. */
  idle(): Table<K, V> {
    checkIdle(this);
    return SEGMENT && this.version !== this.tableVersion ? this.refreshTable() : this.table;
  }

  /** The entry of the first element with `key`, or `NO_ENTRY`. */
  search(table: Table<K, V>, key: K): number {
    return table.family.direct ? table.find(key, this.used) : this.searchLocked(table, key);
  }

  has(key: K): boolean {
    outOfLine(this);
    return this.search(this.live(), key) >= 0;
  }

  get(key: K): V | undefined {
    outOfLine(this);
    const table = this.live();
    if (!PLAIN && table.wideIndex !== undefined) return table.wideIndex.get(key) as V | undefined;
    const entry = this.search(table, key);
    return entry < 0 ? undefined : table.valueAt(entry);
  }

  count(key: K): number {
    return +this.has(key);
  }

  /** In a set, it adds the key unless that is there. */
  set(key: K, value: unknown): void {
    outOfLine(this);
    this.insert(key, value, this.table.family.values !== undefined);
  }

  getOrInsert(key: K, value: unknown): V {
    outOfLine(this);
    const entry = this.insert(key, value, false);
    return this.table.valueAt(entry);
  }

  getOrInsertComputed(key: K, compute: (key: K) => unknown): V {
    const found = this.search(this.live(), this.entrySlots.rounded(key));
    const entry = found < 0 ? this.insert(key, compute(key), true) : found;
    return this.live().valueAt(entry);
  }

  /** Adds an element unless its key is there, and gives the entry with that key. */
  insert(given: K, value: unknown, replace: boolean): number {
    const table = this.idle();
    const key = PLAIN ? given : table.family.entries.rounded(given);
    const found = this.search(table, key);
    if (found >= 0 && !table.family.multi) {
      if (replace) this.setValue(found, value);
      return found;
    }
    const hash = table.index === undefined ? 0 : table.index.lastHash;
    const { keys, values } = table.family;
    const storedKey = pack(this, keys, given);
    let storedValue: Stored;
    let packed = false;
    try {
      if (values !== undefined) storedValue = pack(this, values, value);
      packed = true;
      return this.add(found, key, hash, storedKey, storedValue);
    } catch (error) {
      release(keys, storedKey);
      if (packed && values) release(values, storedValue);
      throw error;
    }
  }

  /** Adds a packed element, for whose key a search gave `hash` and the entry `_found`. */
  add(_found: number, key: K, hash: number, storedKey: Stored, storedValue: Stored): number {
    const finalHash = this.used < this.table.capacity ? hash : this.makeRoomFor(key);
    const entry = this.append(storedKey, storedValue);
    this.table.index?.add(entry, finalHash, storedKey, storedValue);
    return entry;
  }

  setValue(entry: number, value: unknown): void {
    const { table } = this;
    overwrite(this, table.family.values!, table.values, entry, value);
    if (!PLAIN) table.wideIndex?.valueChanged(entry);
  }

  delete(key: K): boolean {
    outOfLine(this);
    const table = this.idle();
    const entry = this.search(table, key);
    if (entry < 0) return false;
    table.index?.remove(entry, table.index.lastHash);
    this.discard(entry, true);
    return true;
  }

  /** Removes an element. If `owned`, it frees what the element owns. */
  remove(entry: number, owned: boolean): void {
    const { index } = this.table;
    index?.remove(entry, index.hashAt(entry));
    this.discard(entry, owned);
  }

  popFront(): T | undefined {
    outOfLine(this);
    const table = this.idle();
    const entry = this.first();
    if (entry < 0) return undefined;
    const { keys, values } = table.family;
    const key = copy(keys, peek(keys, table.keys, entry));
    const element = values === undefined ? key : [key, copy(values, peek(values, table.values, entry))];
    this.remove(entry, true);
    return element as T;
  }

  moveToBack(key: K): boolean {
    outOfLine(this);
    let entry = this.search(this.idle(), key);
    if (entry < 0) return false;
    if (this.used === this.capacity) entry = this.makeRoomKeeping(entry);
    const { table } = this;
    const { index, family: { keys, values } } = table;
    const last = this.append(peek(keys, table.keys, entry), values === undefined ? undefined : peek(values, table.values, entry));
    index?.redirect(entry, last, index.hashAt(entry));
    this.discard(entry, false);
    return true;
  }

  // The order of a walk. Each of these gives `NO_ENTRY` for the end.

  first(): number {
    return this.table.elementFrom(0, this.used);
  }

  last(): number {
    return this.table.elementBefore(this.used);
  }

  next(entry: number): number {
    return this.table.elementFrom(entry + 1, this.used);
  }

  /** The element after `position`, whose own element may be gone. */
  resume({ entry, serial }: Position): number {
    const { table, used } = this;
    return table.elementFrom(table.entryAfter(entry, serial, used), used);
  }

  /** The next element with the same key. */
  nextEqual(_entry: number): number {
    return NO_ENTRY;
  }

  /** A number that equal keys share, and that rises along a walk. */
  groupAt(entry: number): number {
    return this.table.serialAt(entry);
  }

  positionAt(entry: number): Position {
    if (entry < 0) return END;
    const serial = this.table.serialAt(entry);
    if (!(serial > 0)) throw noSerialError(this.space);
    return { entry, serial, group: this.groupAt(entry), token: this.token };
  }

  /** The entry of the element at `position`, or `NO_ENTRY` if that is gone. */
  locate({ entry: hint, serial, token }: Position): number {
    const { table } = this;
    const entry = token === this.token ? table.entryAfter(hint, serial, this.used) - 1 : NO_ENTRY;
    return entry >= 0 && table.serialAt(entry) === serial && !table.isHole(entry) ? entry : NO_ENTRY;
  }

  clear(): void {
    checkIdle(this);
    this.freeBlocks();
  }

  override maxSize(): number {
    return this.table.family.maxCapacity(super.maxSize());
  }

  reserve(count: number): void {
    this.idle();
    const more = count - this.length;
    if (count > this.capacity) {
      this.checkRoom(more);
      this.reallocate(capacityFor(count));
    } else if (this.used + more > this.capacity) {
      this.closeHoles();
    }
  }

  shrinkToFit(): void {
    this.idle();
    if (this.length === 0) this.freeBlocks();
    else if (capacityFor(this.length) < this.capacity) this.reallocate(capacityFor(this.length));
  }

  /** Checks what `first` and `next` rely on, beyond the invariants above. */
  auditOrder(): void {}

  protected freeBlocks(): void {
    // There is no table if the constructor's options were refused.
    if (!this.table) return;
    const table = this.live();
    const { length, used } = this;
    this.reset();
    if (SEGMENT) this.tableVersion = this.version = this.space.newSerial();
    freeTable(table, length, used);
  }

  /** Puts an element in the next entry, which must exist. The index is left to the caller. */
  protected append(storedKey: Stored, storedValue: Stored): number {
    const { table, used: entry } = this;
    const { keys, values, numbers, rules } = table.family;
    // An element that was rolled back must not share its serial with a later one.
    const serial = SEGMENT ? serialAfter(keys.space, this.counter) : this.counter + 1;
    // As in a Map, -0 is kept as 0.
    put(keys, table.keys, entry, storedKey === 0 && !rules.custom ? 0 : storedKey);
    if (values !== undefined) put(values, table.values, entry, storedValue);
    put(numbers, table.serials, entry, serial);
    this.recordChange(1, entry + 1, serial);
    return entry;
  }

  /** Turns an element that the index no longer leads to into a hole. */
  protected discard(entry: number, owned: boolean): void {
    const { table } = this;
    const { keys, values } = table.family;
    table.markHole(entry);
    this.recordChange(-1, 0, 0);
    if (!PLAIN && owned && keys.owning) release(keys, peek(keys, table.keys, entry));
    if (!PLAIN && owned && values?.owning) release(values, peek(values, table.values, entry));
    vacate(keys, table.keys, entry);
    if (values !== undefined) vacate(values, table.values, entry);
  }

  /** Frees an entry, and gives the hash of `key` afterwards: the table may have got its seed only now. */
  protected makeRoomFor(key: K): number {
    this.makeRoom();
    const { index, family } = this.table;
    if (index === undefined) return 0;
    if (family.direct) return index.hashOf(key);
    const hash = whileLocked(this, () => index.hashOf(key));
    checkLive(this);
    return hash;
  }

  /** Frees an entry, and gives the place of the element at `entry` afterwards. */
  protected makeRoomKeeping(entry: number): number {
    const serial = this.table.serialAt(entry);
    this.makeRoom();
    return this.table.entryAfter(entry, serial, this.used) - 1;
  }

  /** Is called just before the holes are closed, when nothing can fail any more. */
  protected beforeClosingHoles(): void {}

  /** Updates the header after an append, or without `used` and `counter` after an erase. A segment announces it as one write. */
  private recordChange(added: number, used: number, counter: number): void {
    if (SEGMENT) {
      const { segment, firstWord } = this as unknown as SegmentHeader;
      const { i32 } = segment;
      segment.touch(firstWord * 4, Offset.End);
      i32[firstWord + Offset.Length / 4] += added;
      this.tableVersion = i32[firstWord + Offset.Version / 4] = (this.tableVersion + 1) & 0x3fffffff;
      if (added < 0) return;
      i32[firstWord + Offset.Used / 4] = used;
      segment.f64[(firstWord + Offset.Counter / 4) / 2] = counter;
    } else {
      this.length += added;
      if (added < 0) return;
      this.used = used;
      this.counter = counter;
    }
  }

  private distrustTable(): void {
    if (SEGMENT) this.tableVersion = ~this.version;
  }

  private refreshTable(): Table<K, V> {
    const { table, data, capacity } = this;
    if (table.block !== data || table.capacity !== capacity) {
      this.checkHeader();
      this.table = openTable(table.family, data, capacity);
    }
    this.tableVersion = this.version;
    return this.table;
  }

  private searchLocked(table: Table<K, V>, key: K): number {
    let entry: number;
    lock(this);
    try {
      entry = table.find(key, this.used);
    } finally {
      unlock(this);
    }
    // The user's code may have removed this container from its owner.
    checkLive(this);
    return entry;
  }

  private makeRoom(): void {
    const { length, capacity } = this;
    if (length < capacity * MAX_LOAD_TO_COMPACT) return this.closeHoles();
    if (length === capacity) this.checkRoom(1);
    // Closing a few holes does not pay, since the next insert must do it again. It is the last resort when memory is short.
    if (length < capacity && capacity >= this.maxSize()) return this.closeHoles();
    try {
      this.reallocate(capacityFor(capacity + 1));
    } catch (error) {
      if (length === capacity || !(error instanceof OutOfMemoryError)) throw error;
      this.closeHoles();
    }
  }

  private closeHoles(): void {
    this.beforeClosingHoles();
    compact(this.table, this.length, this.used);
    this.attach(this.table);
  }

  private reallocate(capacity: number): void {
    const { table: old, length, used } = this;
    const plan = whileLocked(this, () => planIndex(old, used, capacity));
    checkLive(this);
    const table = allocateTable(old, capacity, plan);
    if (length < used) this.beforeClosingHoles();
    moveTo(table, old, length, used, plan);
    this.attach(table);
  }

  /** Takes on a table without holes. */
  private attach(table: Table<K, V>): void {
    if (this.capacity === 0) this.token = this.space.newSerial();
    this.table = table;
    this.data = table.block;
    this.capacity = table.capacity;
    this.used = this.length;
    if (SEGMENT) this.tableVersion = this.version = this.space.newSerial();
  }
}
