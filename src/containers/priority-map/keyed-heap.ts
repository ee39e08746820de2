import { checkBlock, checkLive, copy, load, lock, inlineIfPlain, pack, peek, PLAIN, put, release, SEGMENT, unlock, unpack } from '#storage';
import { placeAbove, placeBelow, siftDown, siftUp, type HeapStore } from '../../algorithms/core/heap-sift.js';
import type { Slots } from '../../allocators/slots.js';
import { WalkBase, type Walk } from '../../iterators/walk.js';
import { brokenInvariant } from '../../memory/address-space.js';
import type { Audit } from '../../memory/audit.js';
import type { Stored } from '../../memory/layout.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import type { HeaderLayout, RawOptions } from '../../storage/config.js';
import { i32 } from '../../types/numbers.js';
import { HeapOrder } from '../adaptors/heap-order.js';
import { NO_ENTRY } from '../hash/hash-schema.js';
import { HashStructure } from '../hash/hash-structure.js';
import { freeRun, grownCapacity } from '../runs.js';

// A hash map from keys to priorities, and a binary heap of the numbers of its entries. A sift moves only those numbers.
//
// Header:  | that of hash-table.ts | pairs | pairCount |        pairs:  | entry | place | entry | place | … |
// The `entry` of pair i is the entry at index i of the heap. The `place` of pair e is the index of entry e in the heap.
//
// 1. No priority comes before that of its parent in the comparator's order.
// 2. `pairCount` is at least the number of entries in use, and `pairs` is null exactly if it is 0.
// 3. The first `length` pairs name the entries that are elements, and the `place` of each leads back.

const enum Pair {
  Entry,
  Place,
  Words,
}

/** The structure of a `PriorityMap`. As a `HeapStore`, it compares priorities and moves entries. */
export class KeyedHeap<K = unknown, P = unknown> extends HashStructure<K, P, [K, P]> implements HeapStore<P> {
  declare pairs: Pointer;
  declare pairCount: number;
  declare order: HeapOrder<P>;
  declare private words: Slots<number>;

  static override layout(): HeaderLayout {
    const { bytes, links, words, doubles } = super.layout();
    return { bytes: bytes + 8, links: { ...links, pairs: bytes }, words: { ...words, pairCount: bytes + 4 }, doubles };
  }

  override reset(): void {
    super.reset();
    this.pairs = NULL;
    this.pairCount = 0;
  }

  override getOptions(): RawOptions {
    return { ...super.getOptions(), compare: this.order.compare };
  }

  override setOptions(options: RawOptions): void {
    this.words = this.slots.rebind(i32);
    this.order = new HeapOrder(this.entrySlots.values!.type, options.compare);
    super.setOptions(options);
  }

  top(): [K, P] | undefined {
    this.live();
    return this.length === 0 ? undefined : this.elementAt(0);
  }

  override set(given: K, priority: unknown): void {
    inlineIfPlain(this);
    const table = this.idle();
    const key = PLAIN ? given : table.schema.entries.rounded(given);
    const found = this.search(table, key);
    const hash = table.index === undefined ? 0 : table.index.lastHash;
    const priorities = table.schema.values!;
    const stored = pack(this, priorities, priority);
    const hole = found < 0 ? this.length : this.placeOf(found);
    let place: number;
    let entry = found;
    try {
      place = this.placeFor(unpack(priorities, stored), hole, this.length, true);
      if (found < 0) entry = this.addEntry(given, key, hash, stored);
    } catch (error) {
      release(priorities, stored);
      throw error;
    }
    this.sift(hole, place, entry);
    if (found < 0) return;
    const old = peek(priorities, table.values, entry);
    put(priorities, table.values, entry, stored);
    if (!PLAIN) table.wideIndex?.valueChanged(entry);
    release(priorities, old);
  }

  override delete(key: K): boolean {
    inlineIfPlain(this);
    const entry = this.search(this.idle(), key);
    if (entry >= 0) this.removeAt(this.placeOf(entry));
    return entry >= 0;
  }

  pop(): [K, P] | undefined {
    inlineIfPlain(this);
    const table = this.idle();
    if (this.length === 0) return undefined;
    const { keys, values } = table.schema;
    const entry = this.peekAt(0);
    const element: [K, P] = [copy(keys, peek(keys, table.keys, entry)), copy(values!, peek(values!, table.values, entry))];
    this.removeAt(0);
    return element;
  }

  override [Symbol.iterator](): Walk<[K, P]> {
    return new KeyedHeapWalk(this);
  }

  /** The element at an index of the heap. */
  elementAt(index: number): [K, P] {
    return this.table.elementAt(this.peekAt(index)) as [K, P];
  }

  loadAt(index: number): P {
    const { table } = this;
    return load(table.schema.values!, table.values, this.peekAt(index));
  }

  peekAt(index: number): number {
    return this.checked(peek(this.words, this.pairs, index * Pair.Words + Pair.Entry) as number, this.used);
  }

  putAt(index: number, entry: number): void {
    const { words, pairs } = this;
    put(words, pairs, index * Pair.Words + Pair.Entry, entry);
    put(words, pairs, entry * Pair.Words + Pair.Place, index);
  }

  override checkHeader(): void {
    super.checkHeader();
    const { space, pairs, pairCount } = this;
    space.expect(pairCount >= this.used && !pairs === (pairCount === 0), 'PriorityMap', 2, 'the heap does not match the table');
    if (pairs) checkBlock(space, pairs, pairCount * Pair.Words * i32.size);
  }

  protected override auditBlocks(audit: Audit): void {
    super.auditBlocks(audit);
    const { pairs, length, table } = this;
    if (pairs) audit.claim(pairs, this.pairCount * Pair.Words * i32.size);
    for (let index = 0; index < length; index++) {
      const entry = this.peekAt(index);
      if (table.isHole(entry) || this.placeOf(entry) !== index) throw this.brokenHeap();
    }
    this.order.audit(audit, 'PriorityMap', length, (index) => this.loadAt(index));
  }

  protected override freeBlocks(): void {
    const { pairs, pairCount } = this;
    super.freeBlocks();
    if (pairs) freeRun(this.words, pairs, pairCount * Pair.Words, 0);
  }

  /** Gives the heap the numbers that the entries are about to have. None rises, so no place is overwritten before it is read. */
  protected override beforeClosingHoles(): void {
    const { table, used } = this;
    for (let entry = 0, count = 0; entry < used; entry++) if (!table.isHole(entry)) this.putAt(this.placeOf(entry), count++);
  }

  private placeOf(entry: number): number {
    return this.checked(peek(this.words, this.pairs, entry * Pair.Words + Pair.Place) as number, this.length);
  }

  /** Where `priority` belongs in the first `size` elements, once that at `hole` has left. Only this calls the comparator. */
  private placeFor(priority: P, hole: number, size: number, isNew: boolean): number {
    const { order } = this;
    let place: number;
    lock(this);
    try {
      if (isNew) order.admit(priority, size === 0);
      place = placeAbove(this, hole, priority, order.ordering);
      if (place === hole && hole < size) place = placeBelow(this, hole, size, priority, order.ordering);
    } finally {
      unlock(this);
    }
    // The comparator may have removed this map from its owner.
    checkLive(this);
    return place;
  }

  private sift(hole: number, place: number, entry: number): void {
    if (place > hole) siftDown(this, hole, place, entry);
    else siftUp(this, hole, place, entry);
  }

  private removeAt(hole: number): void {
    const last = this.length - 1;
    const entry = this.peekAt(hole);
    if (hole < last) this.sift(hole, this.placeFor(this.loadAt(last), hole, last, false), this.peekAt(last));
    this.remove(entry, true);
  }

  /** Adds an element to the table, but not yet to the heap, and gives its entry. If it throws, it did not take the priority. */
  private addEntry(given: K, key: K, hash: number, priority: Stored): number {
    const { keys } = this.table.schema;
    const storedKey = pack(this, keys, given);
    try {
      this.makeRoomInHeap();
      return this.add(NO_ENTRY, key, hash, storedKey, priority);
    } catch (error) {
      release(keys, storedKey);
      throw error;
    }
  }

  private makeRoomInHeap(): void {
    const { words, pairs, pairCount, used, capacity } = this;
    // A full table that has holes enough closes them, and so needs no more pairs.
    if (used < pairCount || (used === capacity && this.length < used * 0.75)) return;
    const count = grownCapacity(pairCount, used + 1, this.maxSize());
    const replacement = words.allocator.allocate(count * Pair.Words);
    // The pairs are a typed array on plain storage too, and the plain loop of `replaceRun` must meet none.
    if (pairs) {
      words.move(pairs, 0, replacement, 0, used * Pair.Words);
      words.allocator.deallocate(pairs as Pointer<number>, pairCount * Pair.Words);
    }
    this.pairs = replacement;
    this.pairCount = count;
  }

  private checked(number: number, limit: number): number {
    if (SEGMENT && !(number >= 0 && number < limit)) throw this.brokenHeap();
    return number;
  }

  private brokenHeap(): Error {
    return this.space.damaged(brokenInvariant('PriorityMap', 3, 'the heap and the table disagree'));
  }
}

class KeyedHeapWalk<K, P> extends WalkBase {
  private index = 0;

  constructor(private readonly heap: KeyedHeap<K, P>) {
    super();
  }

  next(): IteratorResult<[K, P], undefined> {
    const { heap, index } = this;
    if (index >= 0) heap.live();
    const done = index < 0 || index >= heap.length;
    this.index = done ? -1 : index + 1;
    return { value: done ? undefined : heap.elementAt(index), done } as IteratorResult<[K, P], undefined>;
  }
}
