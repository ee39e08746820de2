import { checkLive, copy, lock, inlineIfPlain, overwrite, pack, peek, PLAIN, put, release, SEGMENT, unlock, vacate } from '#storage';
import type { Walk, Yield } from '../../iterators/walk.js';
import type { Stored } from '../../memory/layout.js';
import type { SegmentHeader } from '../../storage/segment-header.js';
import { serialAfter } from '../keyed/serials.js';
import { NO_ENTRY } from './hash-schema.js';
import { HashState, Offset } from './hash-state.js';
import { END, noSerialError, type Position } from './position.js';
import type { Table } from './table.js';

/** The operations on one element. A method that takes an entry relies on its caller's `live` or `idle`. */
export abstract class HashTable<K = unknown, V = unknown, T = unknown> extends HashState<K, V, T> {
  /** Walks all elements, or those from `first` up to `last`. */
  abstract walk(what: Yield, first?: Position, last?: Position): Walk<unknown>;

  /** The entry of the first element with `key`, or `NO_ENTRY`. */
  search(table: Table<K, V>, key: K): number {
    return table.schema.direct === true ? table.find(key, this.used) : this.searchLocked(table, key);
  }

  has(key: K): boolean {
    inlineIfPlain(this);
    return this.search(this.live(), key) >= 0;
  }

  get(key: K): V | undefined {
    inlineIfPlain(this);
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
    inlineIfPlain(this);
    this.insert(key, value, this.table.schema.values !== undefined);
  }

  getOrInsert(key: K, value: unknown): V {
    inlineIfPlain(this);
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
    const key = PLAIN ? given : table.schema.entries.rounded(given);
    const found = this.search(table, key);
    if (found >= 0 && !table.schema.multi) {
      if (replace) this.setValue(found, value);
      return found;
    }
    const hash = table.index === undefined ? 0 : table.index.lastHash;
    const { keys, values } = table.schema;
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
    overwrite(this, table.schema.values!, table.values, entry, value);
    if (!PLAIN) table.wideIndex?.valueChanged(entry);
  }

  delete(key: K): boolean {
    inlineIfPlain(this);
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
    inlineIfPlain(this);
    const table = this.idle();
    const entry = this.first();
    if (entry < 0) return undefined;
    const { keys, values } = table.schema;
    const key = copy(keys, peek(keys, table.keys, entry));
    const element = values === undefined ? key : [key, copy(values, peek(values, table.values, entry))];
    this.remove(entry, true);
    return element as T;
  }

  moveToBack(key: K): boolean {
    inlineIfPlain(this);
    let entry = this.search(this.idle(), key);
    if (entry < 0) return false;
    if (this.used === this.capacity) entry = this.makeRoomKeeping(entry);
    const { table } = this;
    const { index, schema: { keys, values } } = table;
    const last = this.append(peek(keys, table.keys, entry), values === undefined ? undefined : peek(values, table.values, entry));
    index?.redirect(entry, last, index.hashAt(entry));
    this.discard(entry, false);
    return true;
  }

  // The order of a walk. Each of these gives `NO_ENTRY` for the end.

  first(): number {
    const { table } = this;
    return table.elementFrom(table.index?.skipFront() ?? 0, this.used);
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

  /** Checks what `first` and `next` rely on, beyond the invariants above. */
  auditOrder(): void {}

  /** Puts an element in the next entry, which must exist. The index is left to the caller. */
  protected append(storedKey: Stored, storedValue: Stored): number {
    const { table, used: entry } = this;
    const { keys, values, numbers, rules } = table.schema;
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
    const { keys, values } = table.schema;
    table.markHole(entry);
    this.recordChange(-1, 0, 0);
    if (!PLAIN && owned && keys.owning) release(keys, peek(keys, table.keys, entry));
    if (!PLAIN && owned && values?.owning) release(values, peek(values, table.values, entry));
    vacate(keys, table.keys, entry);
    if (values !== undefined) vacate(values, table.values, entry);
  }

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
}
