import { allocateNodes, deallocateNodes } from '../../allocators/bursts.js';
import { OutOfMemoryError } from '../../errors.js';
import type { Header } from '../../memory/header.js';
import type { Pointer } from '../../memory/pointer.js';
import { MAX_SIZE } from '../legacy/collection.js';
import type { Batch } from '../keyed/batch.js';
import type { BTree } from './b-tree.js';
import { fillSlot, insertAt, recordInsert, seekPlace } from './insertion.js';
import type { Path } from './path.js';
import type { TreeFamily } from './tree-family.js';

// Many elements on their way into a tree. While they come in order, each takes one comparison and goes straight into the
// last leaf, and the branches are visited once a leaf. No tree is as high as its leaves are long, so that is O(n).

/** The most leaves that are allocated at once. Those that turn out not to be needed are held until the insert ends. */
const BURST = 16;

/** What a load needs of its container. */
export interface LoadTarget<K> {
  readonly core: TreeFamily<K>;
  live(): Header;
  checkVersion(version: number): void;
  checkRoom(count: number): void;
}

/** Up to `count` leaves. The count is a guess, so the insert may yet fit if they do not. */
function allocateLeaves({ leaf }: BTree, count: number): Pointer[] {
  try {
    return allocateNodes(leaf.allocator, count).reverse();
  } catch (error) {
    if (count > 1 && error instanceof OutOfMemoryError) return allocateNodes(leaf.allocator, 1);
    throw error;
  }
}

/**
 * Takes over the elements of `batch` whose keys are new, and marks them, also if it then throws.
 * @param lastValueWins - Whether an element whose key is there exchanges values with it.
 * @returns Whether the last of them belongs at the end of the tree, so that the input seems to be sorted.
 */
export function loadBatch<K>(target: LoadTarget<K>, batch: Batch<K>, lastValueWins: boolean): boolean {
  const { keys, storedKeys, storedValues, taken } = batch;
  const header = target.live();
  if (keys.length === 0) return true;
  const tree = target.core.treeFor(header, keys[0]) as BTree;
  const { space, values, leaf } = tree;
  let spare: Pointer[] = [];
  let sorted = true;
  let i = 0;
  const takeLeaf = (): Pointer => {
    if (spare.length === 0) spare = allocateLeaves(tree, Math.min(BURST, Math.ceil((keys.length - i) / leaf.capacity)));
    return spare.pop()!;
  };
  try {
    for (; i < keys.length; i++) {
      const { version } = header;
      const path: Path = (sorted && seekEnd(tree, header, keys[i])) || seekPlace(tree, header, keys[i]);
      const { nodes, indexes } = path;
      target.checkVersion(version);
      if (!path.found) {
        if (header.size === MAX_SIZE) target.checkRoom(1);
        insertAt(tree, header, path, keys[i], storedKeys[i], storedValues[i], takeLeaf);
        taken[i] = true;
      } else if (lastValueWins && values) {
        const run = tree.valueRun(nodes[0], tree.leafShape(header));
        const old = values.peek(run, indexes[0]);
        values.put(run, indexes[0], storedValues[i]);
        storedValues[i] = old;
      }
      sorted = !space.next(nodes[0]) && indexes[0] === space.count(nodes[0]) - 1;
      if (sorted && taken[i]) i = fillLastLeaf(target, tree, path, batch, i);
      path.finish();
    }
  } finally {
    deallocateNodes(leaf.allocator, spare);
  }
  return sorted;
}

/**
 * `path` leads to the last element of the tree, which is that of the batch at `placed`. Appends those after it while they
 * are in order and its leaf has room, and gives the index of the last.
 */
function fillLastLeaf<K>(target: LoadTarget<K>, tree: BTree, path: Path, batch: Batch<K>, placed: number): number {
  const { keys, storedKeys, storedValues, taken } = batch;
  const { order, space } = tree;
  const header = target.live();
  const { version } = header;
  const leaf = path.nodes[0];
  const limit = Math.min(keys.length - 1, placed + Math.min(header.capacity - space.count(leaf), MAX_SIZE - header.size));
  let last = placed;
  for (; last < limit; last++) {
    order.check(keys[last + 1]);
    const result = order.compareKeys(keys[last], keys[last + 1]);
    if (result > 0 || (result === 0 && !tree.multi)) break;
  }
  target.checkVersion(version);
  if (last === placed) return last;
  const shape = tree.leafShape(header);
  for (let i = placed + 1; i <= last; i++) {
    space.setCount(leaf, ++path.indexes[0] + 1);
    fillSlot(tree, header, path, shape, storedKeys[i], storedValues[i]);
    tree.hints?.place(leaf, shape, path.indexes[0], keys[i] as string);
    taken[i] = true;
  }
  recordInsert(tree, header, path, shape, keys[last], last - placed);
  return last;
}

/** The path to the end of the tree, if that is where `key` goes. */
function seekEnd<K>(tree: BTree<K>, header: Header, key: K): Path | undefined {
  if (!header.data) return undefined;
  tree.order.check(key);
  const root = header.data;
  const order = tree.order.compareAt(tree.space.firstRun(root), tree.shapeAt(header, header.tag).count(root) - 1, key);
  if (order > 0) return undefined;
  const path = tree.seekRank(header, header.size);
  path.found = order === 0 && !tree.multi;
  if (path.found) path.indexes[0]--;
  return path;
}
