import { HeapHeader, type Header } from '../../memory/header.js';
import { NULL } from '../../memory/pointer.js';
import type { HashFamily } from './hash-family.js';
import { BucketWidth } from './hash-index.js';
import type { HashTable, Storage } from './hash-table.js';
import { drawSeed } from './sip-hash.js';
import { openTable } from './wide-table.js';

/** What a table needs in order to get its first index. */
export interface FirstIndex {
  readonly seeds: readonly [number, number];
  /** Those of its elements, in their order. */
  readonly hashes: readonly number[];
}

/** Draws a seed, and hashes the keys of a table without an index. It may call a user's function, and changes nothing. */
export function planFirstIndex(table: HashTable): FirstIndex {
  const seeds = [drawSeed(), drawSeed()] as const;
  const keys: unknown[] = [];
  for (let entry = 0; entry < table.header.cursor; entry++) if (!table.isHole(entry)) keys.push(table.keyAt(entry));
  return { seeds, hashes: keys.map((key) => table.family.rules.hash(key, ...seeds)) };
}

/** Calls `visit` with each stretch of elements between holes. */
function forEachStretch(table: HashTable, visit: (start: number, count: number) => void): void {
  const { size, cursor: used } = table.header;
  if (size === used) return size > 0 ? visit(0, size) : undefined;
  for (let start = table.skipHoles(0), end = start; start < used; start = end = table.skipHoles(end)) {
    while (end < used && !table.isHole(end)) end++;
    visit(start, end - start);
  }
}

/** Lets the collector have what the entries from `first` on refer to. */
function forgetFrom({ family: { entries }, header, keyRun, valueRun }: HashTable, first: number): void {
  entries.keys.forget(keyRun, first, header.cursor - first);
  entries.values?.forget(valueRun, first, header.cursor - first);
}

function freeStorage(family: HashFamily, { data, capacity }: Storage): void {
  const { allocator, count } = family.blockFor(capacity);
  allocator.deallocate(data, count);
}

/**
 * Moves the elements and their notes to the front of `to`, which may be the table that they are in. If there are no holes,
 * it may also be a larger one in the same block: the last run goes first, so none is overwritten before it has moved.
 */
function moveElements(from: HashTable, to: HashTable): void {
  const { serials, entries: { keys, values } } = from.family;
  let moved = 0;
  forEachStretch(from, (start, count) => {
    if (moved + count > from.header.size) keys.space.expect(false, 'Hash', 4, 'the size is wrong');
    if (to.index?.width === BucketWidth.Narrow) from.index?.moveNotes(start, to.index, moved, count);
    values?.move(from.valueRun, start, to.valueRun, moved, count);
    serials.move(from.serialRun, start, to.serialRun, moved, count);
    if (to.keyRun !== from.keyRun || moved !== start) keys.move(from.keyRun, start, to.keyRun, moved, count);
    moved += count;
  });
}

/** Ends a change after which there are no holes. The version is one that no handle can have seen with other storage. */
function settle(table: HashTable, indexed = false): void {
  const { family, header } = table;
  table.index?.clearHoles();
  if (!indexed) table.reindex();
  header.cursor = header.size;
  header.version = family.serials.space.newSerial();
}

function attach(header: Header, { data, capacity }: Storage): void {
  header.data = data;
  header.capacity = capacity;
}

/** Closes the holes, in place. */
export function compact(table: HashTable): void {
  moveElements(table, table);
  forgetFrom(table, table.header.size);
  settle(table);
}

export function allocateStorage(family: HashFamily, capacity: number): Storage {
  const { allocator, count } = family.blockFor(capacity);
  return { data: allocator.allocate(count), capacity };
}

/** Enlarges a table where it is, if its allocator can. That leaves no hole behind, and half as much new memory is touched. */
export function growInPlace(old: HashTable, capacity: number): boolean {
  const { family, header, index } = old;
  // A transaction would have to save all that is overwritten, which it need not for a new block.
  if (!index || capacity < old.capacity || family.serials.space.inTransaction) return false;
  const { allocator, count } = family.blockFor(capacity);
  if (allocator.resizeInPlace?.(header.data, family.blockFor(old.capacity).count, count, count) === undefined) return false;
  header.capacity = capacity;
  const table = openTable(family, header);
  // Wide buckets start beyond those of a table of half the capacity, so they can be filled before anything has moved.
  const indexed = table.takeBuckets(old);
  if (header.cursor > header.size) moveElements(old, old);
  header.cursor = header.size;
  moveElements(old, table);
  table.index!.setSeeds(index.seed0, index.seed1);
  settle(table, indexed);
  return true;
}

/** Moves the elements to new storage, and frees the old. */
export function relocate(old: HashTable, storage: Storage, first?: FirstIndex): void {
  const { family, header } = old;
  const table = openTable(family, header, storage);
  if (first) {
    table.index!.setSeeds(...first.seeds);
    first.hashes.forEach((hash, entry) => table.index!.setNote(entry, hash));
  } else {
    table.index?.setSeeds(old.index!.seed0, old.index!.seed1);
  }
  const indexed = table.takeBuckets(old);
  if (header.data) {
    moveElements(old, table);
    forgetFrom(old, 0);
    freeStorage(family, header);
  } else {
    header.tag = family.serials.space.newSerial();
  }
  attach(header, storage);
  settle(table, indexed);
}

/** Removes all elements, and frees the block. */
export function freeTable(family: HashFamily, header: Header): void {
  const { keys, values } = family.entries;
  if (!header.data) return;
  const { size, cursor } = header;
  const detached = openTable(family, Object.assign(new HeapHeader(), { size, cursor }), header);
  const storage = { data: header.data, capacity: header.capacity };
  attach(header, { data: NULL, capacity: 0 });
  header.size = 0;
  settle(openTable(family, header));
  keys.space.reclaim(() => {
    forEachStretch(detached, (start, count) => {
      keys.destroy(detached.keyRun, start, count);
      values?.destroy(detached.valueRun, start, count);
    });
    freeStorage(family, storage);
  });
}
