import type { Header } from '../../memory/header.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { nextVersion } from '../keyed/keyed.js';
import { IndexWord, indexWords } from './hash-index.js';
import { Capacity, type HashTable } from './hash-table.js';
import { drawSeed } from './sip-hash.js';

/** What a table needs in order to get its first index. */
export interface FirstIndex {
  readonly seeds: readonly number[];
  /** Those of its elements, in their order. */
  readonly hashes: readonly number[];
}

/** Draws a seed, and hashes the keys of a table without an index. It may call a user's function, and changes nothing. */
export function planFirstIndex(table: HashTable, header: Header): FirstIndex {
  const seeds = [drawSeed(), drawSeed()];
  const keys: unknown[] = [];
  for (let entry = 0; entry < header.cursor; entry++) if (!table.isHole(header, entry)) keys.push(table.keyAt(header, entry));
  return { seeds, hashes: keys.map((key) => table.rules.hash(key, seeds[0], seeds[1])) };
}

/** Calls `visit` with each stretch of elements between holes. */
function forEachStretch(table: HashTable, header: Header, visit: (start: number, count: number) => void): void {
  const { size, cursor: used } = header;
  if (size === used) return size > 0 ? visit(0, size) : undefined;
  for (let start = table.skipHoles(header, 0), end = start; start < used; start = end = table.skipHoles(header, end)) {
    while (end < used && !table.isHole(header, end)) end++;
    visit(start, end - start);
  }
}

/** Lets the collector have what the entries from `first` on refer to. */
function forgetFrom(table: HashTable, { data, capacity, cursor: used }: Header, first: number): void {
  table.keys.forget(table.keyRun(data), first, used - first);
  table.values?.forget(table.valueRun(data, capacity), first, used - first);
}

function freeBlocks(table: HashTable, block: Pointer, index: Pointer, capacity: number): void {
  if (index) table.index.slots.allocator.deallocate(index as Pointer<number>, indexWords(capacity));
  table.blocks.deallocate(block, capacity);
}

/** Moves the elements to the front of `block`, and their notes to `index`. Either may be the one that they are in. */
function moveElements(table: HashTable, header: Header, block: Pointer, index: Pointer, capacity: number): void {
  const { keys, values, serials } = table;
  const { data, aux, size, capacity: before } = header;
  let moved = 0;
  forEachStretch(table, header, (start, count) => {
    if (moved + count > size) table.space.expect(false, 'Hash', 4, 'the size is wrong');
    keys.move(table.keyRun(data), start, table.keyRun(block), moved, count);
    serials.move(table.serialRun(data, before), start, table.serialRun(block, capacity), moved, count);
    values?.move(table.valueRun(data, before), start, table.valueRun(block, capacity), moved, count);
    if (aux && index) {
      table.index.slots.move(aux, indexWords(before) - before + start, index, indexWords(capacity) - capacity + moved, count);
    }
    moved += count;
  });
}

/** Ends a change after which `size` elements and no holes are in use. Serials carry on from where they were. */
function settle(table: HashTable, header: Header, size: number): void {
  if (header.aux) table.index.rebuild(header.aux, header.capacity, size);
  header.counter += header.cursor - size;
  header.cursor = header.size = size;
  nextVersion(header);
}

/** Closes the holes, in place. */
export function compact(table: HashTable, header: Header): void {
  moveElements(table, header, header.data, header.aux, header.capacity);
  forgetFrom(table, header, header.size);
  settle(table, header, header.size);
}

/** The blocks of a table. */
export type Storage = readonly [block: Pointer, index: Pointer];

/** Allocates both blocks, or neither. */
export function allocateStorage(table: HashTable, capacity: number): Storage {
  const block = table.blocks.allocate(capacity);
  try {
    return [block, capacity > Capacity.Step ? table.index.slots.allocator.allocate(indexWords(capacity)) : NULL];
  } catch (error) {
    table.blocks.deallocate(block, capacity);
    throw error;
  }
}

/** Moves the elements to new storage, and frees the old. */
export function relocate(table: HashTable, header: Header, [block, index]: Storage, capacity: number, first?: FirstIndex): void {
  const { slots } = table.index;
  const { data, aux, capacity: before } = header;
  if (first) {
    first.seeds.forEach((seed, i) => slots.put(index, IndexWord.Seed0 + i, seed));
    first.hashes.forEach((hash, entry) => table.index.setNote(index, capacity, entry, hash));
  } else if (index) {
    slots.move(aux, IndexWord.Seed0, index, IndexWord.Seed0, IndexWord.Buckets);
  }
  if (data) {
    moveElements(table, header, block, index, capacity);
    forgetFrom(table, header, 0);
    freeBlocks(table, data, aux, before);
  } else {
    header.tag = header.version = table.space.newSerial();
  }
  header.data = block;
  header.aux = index;
  header.capacity = capacity;
  settle(table, header, header.size);
}

/** Removes all elements, and frees both blocks. */
export function freeTable(table: HashTable, header: Header): void {
  const { keys, values } = table;
  const { data, aux, size, capacity, cursor } = header;
  if (!data) return;
  const detached = { data, aux, size, capacity, cursor } as Header;
  header.data = header.aux = NULL;
  header.capacity = 0;
  settle(table, header, 0);
  table.space.reclaim(() => {
    forEachStretch(table, detached, (start, count) => {
      keys.destroy(table.keyRun(data), start, count);
      values?.destroy(table.valueRun(data, capacity), start, count);
    });
    freeBlocks(table, data, aux, capacity);
  });
}
