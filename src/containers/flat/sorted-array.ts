import { deallocateRun, Header, load, overwrite, peek, put, SEGMENT } from '#storage';
import type { Slots } from '../../allocators/slots.js';
import { IndexWalk, type Span } from '../../iterators/indexed.js';
import { Yield, type Walk } from '../../iterators/walk.js';
import type { Audit } from '../../memory/audit.js';
import { Kind, type Stored } from '../../memory/layout.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import type { Config, HeaderLayout, RawOptions, Variant } from '../../storage/config.js';
import { whileLocked } from '../../storage/reentrancy.js';
import { comparatorOr, probeComparator, type Comparator } from '../../types/order.js';
import { eraseBounds, markMatches } from '../indexes.js';
import { ItemStream } from '../item-stream.js';
import { Batch } from '../keyed/batch.js';
import { EntrySlots } from '../keyed/entry-slots.js';
import { KeySearch } from '../keyed/key-search.js';
import { searchRun } from '../keyed/run-search.js';
import type { ScanCursor } from '../keyed/scan.js';
import { freeRun, grownCapacity, moveSlots, newRun, replaceRun } from '../runs.js';
import { planMerge, presort } from './batch-merge.js';
import { auditFlat, checkFlatHeader } from './flat-audit.js';
import { FlatCursor } from './flat-cursor.js';
import { FlatIterator, FlatMapIterator, Projection } from './flat-iterator.js';
import type { ShiftLog } from './shift-log.js';

/** How many items of a stream are merged at once. Each merge of unsorted ones moves most of the elements, so it is not small. */
const STREAM_BATCH = 4096;

// A flat container's header:  | serial | length | keys | capacity | values | | version | |
// keys:  | key | key | … | spare slots |      values:  | value | value | … | spare slots |
// 1. 0 ≤ length ≤ capacity.
// 2. `keys` is null exactly if the capacity is 0. So is `values` in a map; in a set it is always null.
// 3. Keys are in order, and only a multi container has equal ones.

/** The index that a search gave, whether or not it found its key. */
export function boundOf(result: number): number {
  return result < 0 ? ~result : result;
}

/** The structure of all four flat containers: a sorted run of keys beside a run of values. */
export class SortedArray<K = unknown, V = unknown, T = unknown> extends Header<T, EntrySlots<K, V>> {
  declare keys: Pointer;
  declare values: Pointer;
  declare capacity: number;
  /** It changes whenever elements are added, removed or moved. */
  declare version: number;
  declare order: KeySearch<K>;
  /** A cursor starts it when it meets equal keys. */
  shifts: ShiftLog | undefined = undefined;

  constructor(config: Config<EntrySlots<K, V>>, header: Pointer) {
    super(config, header);
    if (!header) this.reset();
  }

  static layout(): HeaderLayout {
    return { bytes: 32, links: { keys: 8, values: 16 }, words: { capacity: 12, version: 24 } };
  }

  static prepare(slots: Slots, { isMap }: Variant): EntrySlots {
    return new EntrySlots(slots, !!isMap);
  }

  get entrySlots(): EntrySlots<K, V> {
    return this.config.shared;
  }

  get multi(): boolean {
    return !!this.config.variant.multi;
  }

  get origin(): number {
    return 0;
  }

  reset(): void {
    this.length = this.capacity = this.version = 0;
    this.keys = this.values = NULL;
  }

  override getOptions(): RawOptions {
    return { compare: this.order.compare };
  }

  override setOptions({ compare }: RawOptions): void {
    const comparator = comparatorOr(compare as Comparator<K> | undefined);
    if (this.order?.compare !== comparator) this.order = new KeySearch(this.entrySlots.keys, comparator);
  }

  /** The lower or upper bound of `key`: as it is if an equal key stands there, and complemented (`~index`) otherwise. */
  search(key: K, upper: boolean): number {
    const { size, order } = this;
    this.lock();
    try {
      order.check(key);
      return size > 0 ? searchRun(order, this.keys, size, key, upper, !!this.config.variant.multi) : ~0;
    } finally {
      this.unlock();
    }
  }

  /** Where the elements with `key` start, and how many there are. */
  equalRun(key: K): [first: number, count: number] {
    const first = this.search(key, false);
    if (first < 0) return [~first, 0];
    return [first, this.multi ? Math.max(boundOf(this.search(key, true)) - first, 0) : 1];
  }

  partitionPoint(before: (key: K) => boolean): number {
    let low = 0;
    for (let high = this.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (before(this.keyAt(middle))) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Inserts an element and gives the complement of its index, or gives that of the one that keeps it out. */
  insert(key: K, value: unknown, replace: boolean): number {
    const { entrySlots } = this;
    this.checkIdle();
    this.lock();
    try {
      const place = this.search(entrySlots.rounded(key), this.multi);
      if (this.length === 0) probeComparator(this.order.ordering, key);
      if (place < 0) this.insertAt(~place, key, value);
      else if (replace) overwrite(this, entrySlots.values!, this.values, place, value);
      return place;
    } finally {
      this.unlock();
    }
  }

  /** Removes every element with `key`, and gives their number. */
  delete(key: K): number {
    this.checkIdle();
    return whileLocked(this, () => {
      const [first, count] = this.equalRun(key);
      this.eraseAt(first, count);
      return count;
    });
  }

  /** Removes the first or the last element, and gives it. */
  pop(last: boolean): T | undefined {
    this.checkIdle();
    if (this.length === 0) return undefined;
    const index = last ? this.length - 1 : 0;
    const { keys, values } = this.entrySlots;
    const key = keys.copy(peek(keys, this.keys, index));
    const element = values ? [key, values.copy(peek(values, this.values, index))] : key;
    this.eraseAt(index, 1);
    return element as T;
  }

  erase(first: FlatIterator<T>, last: FlatIterator<T> | undefined): FlatIterator<T> {
    this.checkIdle();
    const [from, to] = eraseBounds(this, first, last);
    this.eraseAt(from, to - from);
    return this.iteratorAt(from);
  }

  eraseIf(predicate: (element: T) => unknown): number {
    const marks = markMatches(this, predicate);
    for (let index = 0; index < marks.length; index++) if (marks[index]) this.destroyAt(index, 1);
    this.abandon(marks);
    return marks.length - this.length;
  }

  clear(): void {
    this.checkIdle();
    // A full segment may have to put off freeing the elements until the commit, so their slots cannot be reused.
    if (this.slots.owning && this.space.inTransaction) this.freeBlocks();
    else this.eraseAt(0, this.length);
  }

  reserve(capacity: number): void {
    this.checkIdle();
    if (capacity <= this.capacity) return;
    this.checkRoom(capacity - this.length);
    this.reallocate(capacity);
  }

  shrinkToFit(): void {
    this.checkIdle();
    if (this.length < this.capacity) this.reallocate(this.length);
  }

  keyAt(index: number): K {
    return load(this.entrySlots.keys, this.keys, index);
  }

  /** The key in a form that outlasts the element. */
  copyKeyAt(index: number): K {
    const { keys } = this.entrySlots;
    return keys.copy(peek(keys, this.keys, index));
  }

  mappedAt(index: number): V {
    return load(this.entrySlots.values!, this.values, index);
  }

  setMappedAt(index: number, value: unknown): void {
    this.checkIdle();
    overwrite(this, this.entrySlots.values!, this.values, index, value);
  }

  loadAt(index: number): T {
    return (this.entrySlots.values ? [this.keyAt(index), this.mappedAt(index)] : this.keyAt(index)) as T;
  }

  /** The elements of a set can be read as one array. */
  span(index: number, _count: number, writing: boolean): Span | undefined {
    this.checkLive();
    const { keys: { cells }, values } = this.entrySlots;
    if (!this.keys || values || writing || cells.kind > Kind.Reference) return undefined;
    return { kind: cells.kind, array: cells.array(this.keys), start: cells.start(this.keys) + index };
  }

  begin(): FlatIterator<T> {
    return this.iteratorAt(0);
  }

  end(): FlatIterator<T> {
    return this.iteratorAt(this.size);
  }

  iteratorAt(index: number): FlatIterator<T> {
    this.checkLive();
    const Iterator = (this.entrySlots.values ? FlatMapIterator : FlatIterator) as typeof FlatIterator;
    return new Iterator(this, index);
  }

  cursorAt(index: number): ScanCursor<K, T> {
    return new FlatCursor(this, index);
  }

  walk(what: Yield): Walk<unknown> {
    this.checkLive();
    return new IndexWalk(new Projection(this, what, !!this.entrySlots.values));
  }

  [Symbol.iterator](): Walk<T> {
    return this.walk(this.entrySlots.values ? Yield.Entries : Yield.Keys) as Walk<T>;
  }

  addAll(items: Iterable<unknown>): void {
    const streamed = items instanceof ItemStream;
    const isMap = !!this.entrySlots.values;
    const batch = new Batch(this.entrySlots);
    if (streamed) this.makeRoom(items.count);
    try {
      for (const item of items) {
        batch.add(item);
        if (!streamed || batch.keys.length < STREAM_BATCH) continue;
        this.adoptBatch(batch, true, isMap);
        batch.clear();
      }
      this.adoptBatch(batch, true, isMap);
    } finally {
      batch.clear();
    }
  }

  /** It does all the comparing first. Then it moves each element that is there at most once, from the back, which cannot fail. */
  adoptBatch(batch: Batch<K>, mayReorder: boolean, lastValueWins = false): void {
    if (batch.keys.length === 0) return;
    if (this.length === 0) probeComparator(this.order.ordering, batch.keys[0]);
    if (mayReorder) presort(this, batch);
    const { picks, places } = planMerge(this, batch, lastValueWins);
    this.makeRoom(picks.length);
    const { length } = this;
    for (let i = picks.length - 1, end = length; i >= 0; end = places[i--]) {
      const pick = picks[i];
      this.move(places[i], places[i] + i + 1, end - places[i]);
      this.putAt(places[i] + i, batch.storedKeys[pick], batch.storedValues[pick]);
      batch.taken[pick] = true;
      this.shifts?.add(places[i], 1);
    }
    this.setLength(length + picks.length);
  }

  lend(batch: Batch<K>): void {
    const { keys, values } = this.entrySlots;
    for (let i = 0; i < this.length; i++) batch.push(this.keyAt(i), keys.peek(this.keys, i), values?.peek(this.values, i));
  }

  abandon(marks: ArrayLike<unknown>): void {
    const { length } = this;
    let kept = 0;
    for (let start = 0, end = 0; start < length; start = ++end) {
      while (end < length && !marks[end]) end++;
      if (kept < start) this.move(start, kept, end - start);
      kept += end - start;
      if (end < length) this.shifts?.add(kept, -1);
    }
    if (kept < length) this.setLength(kept);
  }

  checkHeader(): void {
    checkFlatHeader(this);
  }

  protected auditBlocks(audit: Audit): void {
    auditFlat(this, audit);
  }

  protected freeBlocks(): void {
    const { keys, values, length, capacity, version, entrySlots } = this;
    this.reset();
    this.version = (version + 1) & 0x3fffffff;
    freeRun(entrySlots.keys, keys, capacity, length);
    if (entrySlots.values) freeRun(entrySlots.values, values, capacity, length);
  }

  private insertAt(index: number, key: K, value: unknown): void {
    const { entrySlots, length } = this;
    const storedKey = entrySlots.keys.pack(key);
    const storedValue = entrySlots.packValue(storedKey, value);
    try {
      this.makeRoom(1);
    } catch (error) {
      entrySlots.release(storedKey, storedValue);
      throw error;
    }
    this.move(index, index + 1, length - index);
    this.putAt(index, storedKey, storedValue);
    this.shifts?.add(index, 1);
    this.setLength(length + 1);
  }

  private eraseAt(index: number, count: number): void {
    if (count === 0) return;
    const length = this.length - count;
    this.destroyAt(index, count);
    this.move(index + count, index, length - index);
    this.shifts?.add(index, -count);
    this.setLength(length);
  }

  private putAt(index: number, storedKey: Stored, storedValue: Stored): void {
    const { keys, values } = this.entrySlots;
    put(keys, this.keys, index, storedKey);
    if (values) put(values, this.values, index, storedValue);
  }

  private move(from: number, to: number, count: number): void {
    const { keys, values } = this.entrySlots;
    moveSlots(keys, this.keys, from, this.keys, to, count);
    if (values) moveSlots(values, this.values, from, this.values, to, count);
  }

  /** Frees what some elements own. Their slots must then be closed up. */
  private destroyAt(index: number, count: number): void {
    this.entrySlots.keys.destroy(this.keys, index, count);
    this.entrySlots.values?.destroy(this.values, index, count);
  }

  /** Ends a change that leaves the first `length` slots in use. */
  private setLength(length: number): void {
    const vacated = this.length - length;
    this.entrySlots.keys.forget(this.keys, length, vacated);
    this.entrySlots.values?.forget(this.values, length, vacated);
    this.length = length;
    // In a segment, a count would come round again after a rollback.
    this.setVersion(SEGMENT ? this.space.newSerial() : (this.version + 1) & 0x3fffffff);
  }

  private setVersion(version: number): void {
    if (this.shifts?.version === this.version) this.shifts.version = version;
    else this.shifts = undefined;
    this.version = version;
  }

  private makeRoom(count: number): void {
    const { length, capacity } = this;
    if (length + count <= capacity) return;
    this.checkRoom(count);
    this.reallocate(grownCapacity(capacity, length + count, this.maxSize()));
  }

  /** Moves the elements to runs of another capacity. If it throws, nothing has changed. */
  private reallocate(capacity: number): void {
    const { keys, values } = this.entrySlots;
    const keyRun = newRun(keys, capacity);
    let valueRun: Pointer = NULL;
    try {
      if (values) valueRun = newRun(values, capacity);
    } catch (error) {
      deallocateRun(keys, keyRun, capacity);
      throw error;
    }
    replaceRun(keys, this.keys, this.capacity, this.length, keyRun);
    if (values) replaceRun(values, this.values, this.capacity, this.length, valueRun);
    this.keys = keyRun;
    this.values = valueRun;
    this.capacity = capacity;
    // Not the next version: one that `swap` or `assign` brings in must differ from the one that it replaces.
    this.setVersion(this.space.newSerial());
  }
}
