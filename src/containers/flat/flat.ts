import type { Allocator } from '../../allocators/allocator.js';
import { checkCount, checkFunction } from '../../checks.js';
import { IndexWalk, type Indexed, type Span } from '../../iterators/indexed.js';
import type { Walk, Yield } from '../../iterators/walk.js';
import type { Audit } from '../../memory/audit.js';
import type { Header } from '../../memory/header.js';
import { Kind, type Stored } from '../../memory/layout.js';
import { eraseBounds, markDoomed } from '../legacy/index-erasure.js';
import type { Batch } from '../keyed/batch.js';
import type { EntrySlots } from '../keyed/entry-slots.js';
import type { KeySearch } from '../keyed/key-search.js';
import { Ordered } from '../legacy/ordered.js';
import { grownCapacity } from '../legacy/runs.js';
import { applyMerge, planMerge, presort } from './batch-merge.js';
import { FlatIterator, FlatMapIterator, Projection, type IndexedEntries } from './flat-iterator.js';
import type { FlatRuns } from './flat-runs.js';

/** The index that a search gave, whether or not it found its key. */
function boundOf(result: number): number {
  return result < 0 ? ~result : result;
}

/**
 * A set or a map in sorted arrays: the smallest and the quickest to scan, for data that is mostly read. A search is
 * O(log n) and `nth` is O(1), but one insert or erase is O(n). To add m elements, pass them to the constructor,
 * `insertRange` or `merge`, which take O(n + m log(n + m)).
 *
 * Iterators and `for…of` go by position, as on a `Vector`. To erase while walking, use `eraseIf`, or carry on from the
 * iterator that `erase` returns.
 * @category Containers
 */
export abstract class Flat<K, V, T, A extends Allocator<T>, It extends FlatIterator<T>> extends Ordered<K, V, T, A, It> {
  /** @internal */
  declare core: FlatRuns<K, V>;

  /** How many elements fit before it must reallocate. */
  get capacity(): number {
    return this.live().capacity;
  }

  /** @internal */
  get entrySlots(): EntrySlots<K, V> {
    return this.core.entries;
  }

  /** @internal */
  get origin(): number {
    return 0;
  }

  /** @internal */
  protected get order(): KeySearch<K> {
    return this.core.order;
  }

  begin(): It {
    return this.iteratorAt(0);
  }

  end(): It {
    return this.iteratorAt(this.size);
  }

  find(key: K): It {
    const index = this.indexOf(key);
    return index < 0 ? this.end() : this.iteratorAt(index);
  }

  has(key: K): boolean {
    return this.indexOf(key) >= 0;
  }

  count(key: K): number {
    const first = this.indexOf(key);
    if (first < 0) return 0;
    return this.core.multi ? this.indexAfter(key) - first : 1;
  }

  lowerBound(key: K): It {
    return this.iteratorAt(this.rank(key));
  }

  upperBound(key: K): It {
    return this.iteratorAt(this.indexAfter(key));
  }

  rank(key: K): number {
    return boundOf(this.indexOf(key));
  }

  eraseIf(predicate: (element: T) => unknown): number {
    checkFunction(predicate, 'The predicate');
    const header = this.live();
    const { size, version } = header;
    const doomed = markDoomed(this, predicate);
    this.checkVersion(version);
    for (let index = 0; index < size; index++) if (doomed[index]) this.core.destroy(header, index, 1);
    this.core.closeMarked(header, doomed);
    return size - header.size;
  }

  /** Removes all elements, and keeps the capacity; in a transaction, only if the elements own no memory. */
  override clear(): void {
    const header = this.live();
    // A full segment may have to put off freeing the elements until the commit, so their slots cannot be reused.
    if (this.slots.owning && this.core.space.inTransaction) this.freeStorage(header);
    else this.eraseAt(0, header.size);
  }

  /** Makes room for `capacity` elements in all. */
  reserve(capacity: number): void {
    checkCount(capacity, 'capacity');
    if (capacity <= this.capacity) return;
    this.checkRoom(capacity - this.size);
    this.core.reallocate(this.header, capacity);
  }

  /** Gives back the memory that the elements do not need. */
  shrinkToFit(): void {
    const header = this.live();
    if (header.size < header.capacity) this.core.reallocate(header, header.size);
  }

  /** @internal */
  keyAt(index: number): K {
    return this.core.entries.keys.load(this.header.data, index);
  }

  /** @internal */
  mappedAt(index: number): V {
    return this.core.entries.values!.load(this.header.aux, index);
  }

  /** @internal */
  setMappedAt(index: number, value: unknown): void {
    this.replaceValue(this.header.aux, index, value, this.header.version);
  }

  /** @internal */
  loadAt(index: number): T {
    return (this.core.entries.values ? [this.keyAt(index), this.mappedAt(index)] : this.keyAt(index)) as T;
  }

  /** @internal The elements of a set can be read as one array. */
  span(index: number, _count: number, writing: boolean): Span | undefined {
    const { data } = this.live();
    const { keys: { cells }, values } = this.core.entries;
    if (!data || values || writing || cells.kind > Kind.Reference) return undefined;
    return { kind: cells.kind, array: cells.array(data), start: cells.start(data) + index };
  }

  /** @internal */
  addAll(items: Iterable<unknown>): void {
    const batch = this.pack(items);
    try {
      this.mergeBatch(batch, !!this.entrySlots.values);
    } finally {
      batch.clear();
    }
  }

  /** @internal The index of the first element with `key`, or the complement of where it would be. */
  protected indexOf(key: K): number {
    return this.core.search(this.live(), key, false);
  }

  /** @internal Inserts an element and gives the complement of its index, or gives that of the one that keeps it out. */
  protected put(key: K, value: unknown, overwrite: boolean): number {
    const header = this.live();
    const { entries } = this.core;
    const { version } = header;
    const place = this.core.placeFor(header, entries.rounded(key));
    if (place >= 0) {
      if (overwrite) this.replaceValue(header.aux, place, value, version);
      return place;
    }
    const storedKey = entries.keys.pack(key);
    const storedValue = entries.packValue(storedKey, value);
    try {
      this.insertAt(~place, storedKey, storedValue, version);
    } catch (error) {
      entries.release(storedKey, storedValue);
      throw error;
    }
    return place;
  }

  /** @internal The value for `key` after `put`. */
  protected valueAfter(key: K, value: unknown, overwrite: boolean): V {
    return this.mappedAt(boundOf(this.put(key, value, overwrite)));
  }

  /** @internal What `insert` does: an iterator to the element with the key, and whether that is the new one. */
  protected insertElement(element: unknown): [It, boolean] {
    const { entries } = this.core;
    const place = this.put(entries.keyOf(element), entries.mappedOf(element), false);
    return [this.iteratorAt(boundOf(place)), place < 0];
  }

  /** @internal Removes every element with `key`, and gives their number. */
  protected deleteAll(key: K): number {
    const { version } = this.live();
    const first = this.indexOf(key);
    if (first < 0) return 0;
    const count = this.core.multi ? Math.max(this.indexAfter(key) - first, 0) : 1;
    this.checkVersion(version);
    this.eraseAt(first, count);
    return count;
  }

  /** @internal */
  protected iteratorAt(index: number): It {
    this.live();
    const source = this satisfies Indexed<T> as Indexed<unknown> as IndexedEntries<K, V>;
    return (this.core.entries.values ? new FlatMapIterator(source, index) : new FlatIterator(source, index)) as unknown as It;
  }

  /** @internal */
  protected walk(what: Yield): Walk<unknown> {
    this.live();
    return new IndexWalk(new Projection(this, what, !!this.core.entries.values));
  }

  /** @internal */
  protected eraseForward(first: It, last: It | undefined): It {
    const [from, to] = eraseBounds(this, first, last);
    this.core.destroy(this.header, from, to - from);
    return this.abandon(first, from, to - from);
  }

  /** @internal */
  protected storedAt({ index }: It): [Stored, Stored] {
    const { keys, values } = this.core.entries;
    return [keys.peek(this.header.data, index), values?.peek(this.header.aux, index)];
  }

  /** @internal */
  protected override pack(items: Iterable<unknown>): Batch<K> {
    const batch = super.pack(items);
    presort(this.core, batch);
    return batch;
  }

  /** @internal */
  protected adoptBatch(batch: Batch<K>): void {
    if (batch.keys.length > 0) this.mergeBatch(batch, false);
  }

  /** @internal */
  protected abandon(_position: It, index: number, count = 1): It {
    if (count > 0) this.core.close(this.header, index, count);
    return this.iteratorAt(index);
  }

  /** @internal */
  protected override abandonMarked(marks: readonly boolean[]): void {
    this.core.closeMarked(this.live(), marks);
  }

  /** @internal */
  protected freeStorage(header: Header): void {
    this.core.free(header);
  }

  /** @internal */
  protected checkHeader(header: Header): void {
    this.core.checkHeader(header);
  }

  /** @internal */
  protected auditStorage(header: Header, audit: Audit): void {
    this.core.audit(header, audit);
  }

  /** @internal */
  private indexAfter(key: K): number {
    return ~this.core.search(this.live(), key, true);
  }

  /** @internal */
  private makeRoom(count: number): void {
    const { size, capacity } = this.header;
    if (size + count <= capacity) return;
    this.checkRoom(count);
    this.core.reallocate(this.header, grownCapacity(capacity, size + count, this.maxSize()));
  }

  /** @internal */
  private insertAt(index: number, storedKey: Stored, storedValue: Stored, version: number): void {
    const { header, core } = this;
    this.checkVersion(version);
    this.makeRoom(1);
    const { size } = header;
    core.move(header, index, index + 1, size - index);
    core.put(header, index, storedKey, storedValue);
    core.setSize(header, size + 1);
  }

  /** @internal */
  private mergeBatch(batch: Batch<K>, lastValueWins: boolean): void {
    const header = this.live();
    const { version } = header;
    const plan = planMerge(this.core, header, batch, lastValueWins);
    this.checkVersion(version);
    this.makeRoom(plan.picks.length);
    applyMerge(this.core, header, batch, plan);
  }

  /** @internal */
  private eraseAt(index: number, count: number): void {
    this.core.destroy(this.header, index, count);
    this.core.close(this.header, index, count);
  }
}
