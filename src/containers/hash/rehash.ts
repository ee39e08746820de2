import { HeapHeader, type Header } from '../../memory/header.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import type { HashFamily } from './hash-family.js';
import { indexWords } from './hash-index.js';
import { Capacity, HashTable, type Storage } from './hash-table.js';
import { drawSeed } from './sip-hash.js';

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

function freeStorage(family: HashFamily, { data, aux, capacity }: Storage): void {
  if (aux) family.indexWords.allocator.deallocate(aux as Pointer<number>, indexWords(capacity));
  family.blocks.deallocate(data, capacity);
}

/** Moves the elements and their notes to the front of `to`, which may be the table that they are in. */
function moveElements(from: HashTable, to: HashTable): void {
  const { serials, entries: { keys, values } } = from.family;
  let moved = 0;
  forEachStretch(from, (start, count) => {
    if (moved + count > from.header.size) keys.space.expect(false, 'Hash', 4, 'the size is wrong');
    keys.move(from.keyRun, start, to.keyRun, moved, count);
    serials.move(from.serialRun, start, to.serialRun, moved, count);
    values?.move(from.valueRun, start, to.valueRun, moved, count);
    if (to.index) from.index?.moveNotes(start, to.index, moved, count);
    moved += count;
  });
}

/** Ends a change after which there are no holes. The version is one that no handle can have seen with other storage. */
function settle({ family, header, index }: HashTable): void {
  index?.rebuild(header.size);
  header.cursor = header.size;
  header.version = family.serials.space.newSerial();
}

function attach(header: Header, { data, aux, capacity }: Storage): void {
  header.data = data;
  header.aux = aux;
  header.capacity = capacity;
}

/** Closes the holes, in place. */
export function compact(table: HashTable): void {
  moveElements(table, table);
  forgetFrom(table, table.header.size);
  settle(table);
}

/** Allocates both blocks, or neither. */
export function allocateStorage(family: HashFamily, capacity: number): Storage {
  const data = family.blocks.allocate(capacity);
  try {
    return { data, aux: capacity > Capacity.Step ? family.indexWords.allocator.allocate(indexWords(capacity)) : NULL, capacity };
  } catch (error) {
    family.blocks.deallocate(data, capacity);
    throw error;
  }
}

/** Moves the elements to new storage, and frees the old. */
export function relocate(old: HashTable, storage: Storage, first?: FirstIndex): void {
  const { family, header } = old;
  const table = new HashTable(family, header, storage);
  if (first) {
    table.index!.setSeeds(...first.seeds);
    first.hashes.forEach((hash, entry) => table.index!.setNote(entry, hash));
  } else {
    table.index?.setSeeds(old.index!.seed0, old.index!.seed1);
  }
  if (header.data) {
    moveElements(old, table);
    forgetFrom(old, 0);
    freeStorage(family, header);
  } else {
    header.tag = family.serials.space.newSerial();
  }
  attach(header, storage);
  settle(table);
}

/** Removes all elements, and frees both blocks. */
export function freeTable(family: HashFamily, header: Header): void {
  const { keys, values } = family.entries;
  if (!header.data) return;
  const { size, cursor } = header;
  const detached = new HashTable(family, Object.assign(new HeapHeader(), { size, cursor }), header);
  const storage = { data: header.data, aux: header.aux, capacity: header.capacity };
  attach(header, { data: NULL, aux: NULL, capacity: 0 });
  header.size = 0;
  settle(new HashTable(family, header));
  keys.space.reclaim(() => {
    forEachStretch(detached, (start, count) => {
      keys.destroy(detached.keyRun, start, count);
      values?.destroy(detached.valueRun, start, count);
    });
    freeStorage(family, storage);
  });
}
