import { allocateNodes } from '../../allocators/bursts.js';
import type { Header } from '../../memory/header.js';
import type { Stored } from '../../memory/layout.js';
import type { Pointer } from '../../memory/pointer.js';
import { nextSerial } from '../keyed/versions.js';
import { Bound, type BTree } from './b-tree.js';
import type { NodeShape } from './node-shape.js';
import type { Path } from './path.js';

/** Where the leaves of a range insert come from. */
export type LeafSource = () => Pointer;

/** Where a new element with `key` goes: after its equals in a multi container. */
export function seekPlace<K>(tree: BTree<K>, header: Header, key: K): Path {
  // There is nothing to compare the first key with, but a faulty comparator should fail at once.
  if (!header.data) tree.order.compareKeys(key, key);
  return tree.seek(header, key, tree.multi ? Bound.Upper : Bound.Lower);
}

/**
 * Puts a packed element at the end of `path`, which then leads to it. It allocates every node that it needs before it
 * changes anything.
 */
export function insertAt(
  tree: BTree, header: Header, path: Path, key: unknown, storedKey: Stored, storedValue: Stored, leaves?: LeafSource,
): void {
  const { nodes, indexes } = path;
  if (!nodes[0] || tree.space.count(nodes[0]) === header.capacity) makeRoom(tree, header, path, leaves);
  const shape = tree.leafShape(header);
  shape.open(nodes[0], indexes[0], 1);
  fillSlot(tree, header, path, shape, storedKey, storedValue);
  tree.hints?.place(nodes[0], shape, indexes[0], key as string);
  recordInsert(tree, header, path, shape, key, 1);
}

/** Writes an element to the open slot at the end of `path`. Its hint is left to the caller. */
export function fillSlot(tree: BTree, header: Header, path: Path, shape: NodeShape, storedKey: Stored, storedValue: Stored): void {
  const { space } = tree;
  const leaf = path.nodes[0];
  const index = path.indexes[0];
  tree.keys.put(space.firstRun(leaf), index, storedKey);
  tree.values?.put(tree.valueRun(leaf, shape), index, storedValue);
  if (shape.serials) shape.setNumber(leaf, shape.serials, index, nextSerial(space, header));
}

/** Tells the branches and the header of `count` new elements in a leaf. The last has `key`, and `path` leads to it. */
export function recordInsert(tree: BTree, header: Header, { nodes, indexes }: Path, shape: NodeShape, key: unknown, count: number): void {
  const { space, hints } = tree;
  const leaf = nodes[0];
  let isLast = indexes[0] === space.count(leaf) - 1;
  for (let level = 1, height = header.tag; level <= height; level++) {
    tree.addToTotal(nodes[level], indexes[level], count);
    if (!isLast) continue;
    tree.copyLastKey(nodes[level], indexes[level], leaf, shape);
    hints?.place(nodes[level], tree.branch, indexes[level], key as string);
    isLast = indexes[level] === space.count(nodes[level]) - 1;
  }
  header.size += count;
  header.version = space.newSerial();
}

function makeRoom(tree: BTree, header: Header, path: Path, leaves: LeafSource | undefined): void {
  if (path.nodes[0] && header.capacity === tree.leaf.capacity) splitPath(tree, header, path, leaves);
  else growRoot(tree, header, path);
}

/** Gives a tree its first leaf, or the next larger one. */
function growRoot(tree: BTree, header: Header, path: Path): void {
  const old = header.data;
  const oldShape = tree.leafShape(header);
  const shape = tree.leaves[old ? tree.leaves.indexOf(oldShape) + 1 : 0];
  const leaf = shape.reset(shape.allocator.allocate(1));
  if (old) {
    oldShape.transfer(old, 0, leaf, 0, oldShape.capacity, shape);
    tree.space.setTag(leaf, tree.space.tag(old));
    oldShape.allocator.deallocate(old, 1);
  }
  header.data = path.nodes[0] = leaf;
  header.capacity = shape.capacity;
}

/** Splits the full leaf and every full branch directly above it, from the top down. */
function splitPath(tree: BTree, header: Header, path: Path, leaves: LeafSource | undefined): void {
  const { space, leaf, branch } = tree;
  const { nodes, indexes } = path;
  const height = header.tag;
  let top = 0;
  while (top < height && space.count(nodes[top + 1]) === branch.capacity) top++;
  const newLeaf = leaves ? leaves() : leaf.allocator.allocate(1);
  let newBranches: Pointer[];
  try {
    newBranches = allocateNodes(branch.allocator, top === height ? top + 1 : top);
  } catch (error) {
    leaf.allocator.deallocate(newLeaf, 1);
    throw error;
  }
  if (top === height) addRoot(tree, header, path, newBranches.pop()!);

  // At either edge of the tree, sorted input is likely, so the full node stays full.
  const appending = indexes[0] === leaf.capacity && !space.next(nodes[0]);
  const prepending = indexes[0] === 0 && !space.prev(nodes[0]);
  for (let level = top; level > 0; level--) {
    splitNode(tree, path, level, branch, newBranches.pop()!, appending ? branch.capacity - 1 : prepending ? 1 : branch.capacity >> 1);
  }
  leaf.join(leaf.reset(newLeaf), space.next(nodes[0]));
  leaf.join(nodes[0], newLeaf);
  splitNode(tree, path, 0, leaf, newLeaf, appending ? leaf.capacity : prepending ? 0 : leaf.capacity >> 1);
}

function addRoot(tree: BTree, header: Header, path: Path, root: Pointer): void {
  const height = header.tag;
  tree.branch.open(tree.branch.reset(root), 0, 1);
  tree.setChild(root, 0, header.data, tree.shapeAt(header, height));
  header.data = path.nodes[height + 1] = root;
  path.indexes[height + 1] = 0;
  header.tag = height + 1;
}

/** Leaves `keep` entries in the path's node at `level`, and moves the rest to `right`. The parent has room for it. */
function splitNode(tree: BTree, { nodes, indexes }: Path, level: number, shape: NodeShape, right: Pointer, keep: number): void {
  const { space, branch, hints } = tree;
  const left = nodes[level];
  const parent = nodes[level + 1];
  const at = indexes[level + 1];
  if (level > 0) shape.reset(right);
  shape.transfer(left, keep, right, 0, shape.capacity - keep);
  branch.open(parent, at, 1);
  tree.setChild(parent, at, left, shape);
  tree.setChild(parent, at + 1, right, shape);
  if (hints) {
    space.setTag(right, space.tag(left));
    hints.sharpen(left, shape);
    hints.sharpen(right, shape);
    hints.place(parent, branch, at);
    hints.place(parent, branch, at + 1);
    hints.sharpen(parent, branch);
  }
  if (keep > 0 && indexes[level] >= keep) {
    nodes[level] = right;
    indexes[level] -= keep;
    indexes[level + 1]++;
  }
}
