// Moving the elements of a hash table: to close its holes, or to another capacity.

import { PLAIN, SEGMENT } from '#storage';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { moveSlots } from '../runs.js';
import { BucketIndex, NarrowIndex } from './bucket-index.js';
import { BucketWidth, Capacity, Words, type HashSchema } from './hash-schema.js';
import { MapIndex, MAX_MAP_CAPACITY } from './map-index.js';
import { drawSeed } from './sip-hash.js';
import { Table } from './table.js';
import { WideIndex } from './wide-index.js';

/** How a new table gets its index. It is worked out before anything changes, since it may call the user's hash function. */
export interface IndexPlan {
  /** Absent if the index is a `Map`. */
  readonly seeds?: readonly number[];
  /** The hashes of the elements in their order, if the old table has no notes. */
  readonly hashes?: readonly number[];
}

export function planIndex(old: Table, used: number, capacity: number): IndexPlan | undefined {
  const { schema, index } = old;
  if (capacity <= (Capacity.Least as number)) return undefined;
  if (PLAIN && schema.direct && capacity <= MAX_MAP_CAPACITY) return {};
  if (index instanceof BucketIndex) return { seeds: index.seeds };
  const keys: unknown[] = [];
  for (let entry = 0; entry < used; entry++) if (!old.isHole(entry)) keys.push(old.keyAt(entry));
  const seeds = [drawSeed(), drawSeed()];
  return { seeds, hashes: keys.map((key) => schema.rules.hash(key, seeds[0], seeds[1])) };
}

/** The table in `block`, with the index that the format gives it. */
export function openTable<K, V>(schema: HashSchema<K, V>, block: Pointer, capacity: number): Table<K, V> {
  const table = new Table(schema, block, capacity);
  if (capacity <= (Capacity.Least as number)) return table;
  table.index = PLAIN || schema.bucketWidth === BucketWidth.Narrow ? new NarrowIndex(table) : (table.wideIndex = new WideIndex(table));
  return table;
}

/** Whether the allocator has enlarged the block where it is. That leaves no gap behind, and touches half as much new memory. */
function growInPlace({ schema, block, capacity, index }: Table, larger: number): boolean {
  // A transaction would have to save all that is overwritten, which it need not for a new block.
  if (!SEGMENT || !index || larger <= capacity || schema.keys.space.inTransaction) return false;
  const { allocator, count } = schema.blockFor(larger);
  return allocator.resizeInPlace?.(block, capacity + 1, count, count) !== undefined;
}

/** A table for the elements of `old`, perhaps in the same block. It is the only step that can fail, and `moveTo` must follow. */
export function allocateTable<K, V>(old: Table<K, V>, capacity: number, plan: IndexPlan | undefined): Table<K, V> {
  const { schema, index } = old;
  if (!PLAIN) {
    const { allocator, count } = schema.blockFor(capacity);
    return openTable(schema, growInPlace(old, capacity) ? old.block : allocator.allocate(count), capacity);
  }
  const table = new Table(schema, NULL, capacity);
  // After shrinking, a new map lets go of the tickets that the old one needed.
  const previous = index instanceof MapIndex && capacity > old.capacity ? index : undefined;
  if (plan) table.index = plan.seeds ? new NarrowIndex(table) : new MapIndex(table, previous);
  return table;
}

/** Calls `visit` with each stretch of elements between holes. */
function forEachStretch(table: Table, length: number, used: number, visit: (start: number, count: number) => void): void {
  if (length === used) return visit(0, length);
  for (let start = table.elementFrom(0, used), end = start; start >= 0; start = end = table.elementFrom(end, used)) {
    while (end < used && !table.isHole(end)) end++;
    visit(start, end - start);
  }
}

/**
 * Moves the elements to the front of `to`, which may be the table that they are in. If there are no holes, it may also be
 * a larger one in the same block: the last run goes first, so none is overwritten before it has moved.
 */
function moveElements(from: Table, to: Table, length: number, used: number): void {
  const { keys, values, numbers } = from.schema;
  let moved = 0;
  forEachStretch(from, length, used, (start, count) => {
    if (moved + count > length) keys.space.expect(false, 'Hash', 4, 'the size is wrong');
    if (from !== to || start !== moved) {
      if (from.index) to.index?.moveEntries(from.index, start, moved, count);
      if (from.links) {
        from.links.copyTo(to.links!, start * Words.Links, moved * Words.Links, count * Words.Links);
        moveSlots(numbers, from.groups, start, to.groups, moved, count);
      }
      if (values) moveSlots(values, from.values, start, to.values, moved, count);
      moveSlots(numbers, from.serials, start, to.serials, moved, count);
      if (from.keys !== to.keys || start !== moved) moveSlots(keys, from.keys, start, to.keys, moved, count);
    }
    moved += count;
  });
}

/** Lets the collector have what the entries from `first` up to `used` refer to. */
function forget({ schema, keys, values }: Table, first: number, used: number): void {
  schema.keys.forget(keys, first, used - first);
  schema.values?.forget(values, first, used - first);
}

/** Closes the holes, in place. */
export function compact(table: Table, length: number, used: number): void {
  moveElements(table, table, length, used);
  forget(table, length, used);
  table.index?.clearHoles();
  table.index?.rebuild(table, length);
}

/** Moves the elements to a table from `allocateTable`, and frees the old one. */
export function moveTo(table: Table, old: Table, length: number, used: number, plan: IndexPlan | undefined): void {
  const { index } = table;
  const inPlace = SEGMENT && table.block === old.block;
  // Wide buckets start beyond the end of a smaller table, so even in the same block they can be filled before anything moves.
  const spread = !PLAIN && index instanceof WideIndex && old.index instanceof WideIndex && length === used && table.capacity > old.capacity;
  if (spread) index.spread(old.index as WideIndex, length);
  if (inPlace) moveElements(old, old, length, used);
  if (length > 0) moveElements(old, table, length, inPlace ? length : used);
  if (index) {
    if (plan?.seeds) (index as BucketIndex).seeds = plan.seeds;
    if (index instanceof NarrowIndex) plan?.hashes?.forEach((hash, entry) => index.setNote(entry, hash));
    if (!PLAIN) index.clearHoles();
    if (!spread) index.rebuild(table, length);
  }
  if (PLAIN || inPlace || !old.block) return;
  // A pool may keep the old block.
  forget(old, 0, used);
  freeBlock(old);
}

function freeBlock({ schema, block, capacity }: Table): void {
  const { allocator, count } = schema.blockFor(capacity);
  allocator.deallocate(block, count);
}

/** Destroys the elements of a table that its container has let go of, and frees it. */
export function freeTable(table: Table, length: number, used: number): void {
  if (PLAIN || !table.block) return;
  const { keys, values } = table.schema;
  keys.space.reclaim(() => {
    forEachStretch(table, length, used, (start, count) => {
      keys.destroy(table.keys, start, count);
      values?.destroy(table.values, start, count);
    });
    freeBlock(table);
  });
}
