// Many elements on their way into a tree. While they come in order, each takes one comparison and goes straight into the
// last leaf, and the branches are visited once a leaf. No tree is as high as its leaves are long, so that is O(n).

import { put } from '#storage';
import { allocateNodes, deallocateNodes } from '../../allocators/bursts.js';
import { OutOfMemoryError } from '../../errors.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { MAX_SIZE } from '../../storage/structure.js';
import { Batch } from '../keyed/batch.js';
import { Bound } from './bound.js';
import { seek, seekRank } from './descent.js';
import { addEntry, insertAt, recordLastKey } from './insertion.js';
import type { NodeShape } from './node-shape.js';
import type { TreeState } from './tree-state.js';

/** How many items a tree that is being built packs before it places them. */
const LOAD_STEP = 1024;

/** The most leaves that are allocated at once. Those that turn out not to be needed are held until the insert ends. */
const BURST = 16;

interface Putter {
  put(key: unknown, value: unknown, replace: boolean): unknown;
}

/** Adds `items` as a constructor does: of several with one key, a map keeps the last value. */
export function loadAll(tree: TreeState & Putter, items: Iterable<unknown>): void {
  const entries = tree.entrySlots;
  const batch = new Batch(entries);
  let batching = true;
  try {
    for (const item of items) {
      if (batching) batch.add(item);
      else tree.put(entries.keyOf(item), entries.mappedOf(item), true);
      if (batch.keys.length < LOAD_STEP) continue;
      // Unsorted input gains nothing from a batch, which packs repeated keys for nothing. But a key with parts may hold
      // a nested container, which the comparator must get as one and not as the iterable that was given.
      batching = loadBatch(tree, batch, true) || entries.keys.type.parts.length > 0;
      batch.clear();
    }
    loadBatch(tree, batch, true);
  } finally {
    batch.clear();
  }
}

/**
 * Takes over the elements of `batch` whose keys are new, and marks them, also if it then throws.
 * @param lastValueWins - Whether an element whose key is there exchanges values with it.
 * @returns Whether the last of them belongs at the end of the tree, so that the input seems to be sorted.
 */
export function loadBatch(tree: TreeState, batch: Batch, lastValueWins: boolean): boolean {
  const { keys, storedKeys, storedValues, taken } = batch;
  const bound = tree.schema.leaf.multi ? Bound.Upper : Bound.Lower;
  let spare: Pointer[] = [];
  let sorted = true;
  let i = 0;
  const takeLeaf = (): Pointer => {
    const { leaf } = tree.schema;
    if (spare.length === 0) spare = allocateLeaves(leaf, Math.min(BURST, Math.ceil((keys.length - i) / leaf.capacity)));
    return spare.pop()!;
  };
  try {
    for (; i < keys.length; i++) {
      let leaf: Pointer = (sorted && seekEnd(tree, keys[i])) || seek(tree, keys[i], bound, tree.route);
      let index = tree.slot;
      if (index < 0) {
        leaf = insertAt(tree, leaf, ~index, keys[i], storedKeys[i], storedValues[i], takeLeaf);
        index = ~tree.slot;
        taken[i] = true;
      }
      const shape = tree.leafShape;
      if (!taken[i] && lastValueWins && shape.payload) {
        const old = shape.storedValue(leaf, index);
        put(shape.payload, shape.payloadRun(leaf), index, storedValues[i]);
        storedValues[i] = old;
      }
      sorted = !shape.next(leaf) && index === shape.count(leaf) - 1;
      if (sorted && taken[i]) i = fillLastLeaf(tree, leaf, batch, i);
    }
  } finally {
    deallocateNodes(tree.schema.leaf.allocator, spare);
  }
  return sorted;
}

/** Up to `count` leaves. The count is a guess, so the insert may yet fit if they do not. */
function allocateLeaves({ allocator }: NodeShape, count: number): Pointer[] {
  try {
    return allocateNodes(allocator, count).reverse();
  } catch (error) {
    if (count > 1 && error instanceof OutOfMemoryError) return allocateNodes(allocator, 1);
    throw error;
  }
}

/**
 * The route leads to the last leaf, whose last element is that of the batch at `placed`. Appends those after it while
 * they are in order and the leaf has room, and gives the index of the last.
 */
function fillLastLeaf(tree: TreeState, leaf: Pointer, { keys, storedKeys, storedValues, taken }: Batch, placed: number): number {
  const { order, leafShape: shape } = tree;
  let count = shape.count(leaf);
  const limit = Math.min(keys.length - 1, placed + Math.min(shape.capacity - count, MAX_SIZE - tree.length));
  let last = placed;
  for (; last < limit; last++) {
    order.check(keys[last + 1]);
    const result = order.compareKeys(keys[last], keys[last + 1]);
    if (result > 0 || (result === 0 && !shape.multi)) break;
  }
  for (let i = placed + 1; i <= last; i++) {
    addEntry(tree, shape, leaf, count++, keys[i], storedKeys[i], storedValues[i]);
    taken[i] = true;
  }
  if (last === placed) return last;
  tree.recordChange(last - placed);
  recordLastKey(tree, tree.root, tree.height, keys[last]);
  return last;
}

/** As `seek`, with one comparison, if `key` goes at the end of the tree; else null. */
function seekEnd(tree: TreeState, key: unknown): Pointer {
  const { root, order } = tree;
  if (!root) return NULL;
  const shape = tree.height > 0 ? tree.schema.branch : tree.leafShape;
  order.check(key);
  const result = order.compareAt(shape.keyRun(root), shape.checkedCount(root) - 1, key);
  if (result > 0) return NULL;
  const leaf = seekRank(tree, tree.length - 1, tree.route);
  if (result < 0 || shape.multi) tree.slot = ~(tree.slot + 1);
  return leaf;
}
