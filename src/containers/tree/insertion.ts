import { deallocateNode } from '#storage';
import { allocateNodes } from '../../allocators/bursts.js';
import type { Stored } from '../../memory/layout.js';
import type { Pointer } from '../../memory/pointer.js';
import { outOfLine } from '../../out-of-line.js';
import { MAX_SIZE } from '../../storage/structure.js';
import { probeComparator } from '../../types/order.js';
import { serialAfter } from '../keyed/serials.js';
import { setNumber, type NodeShape } from './node-shape.js';
import { leafShapeOf } from './schema.js';
import { lengthenPrefix, placeHint } from './text-hints.js';
import type { TreeState } from './tree-state.js';

/** Where the leaves of a range insert come from. */
export type LeafSource = () => Pointer;

/**
 * Puts a packed element at `index` of the leaf at the end of the tree's route. It allocates every node that it needs
 * before it changes anything. It gives the leaf that then holds the element, and complements its index into `tree.slot`.
 */
export function insertAt(
  tree: TreeState, leaf: Pointer, index: number, key: unknown, storedKey: Stored, storedValue: Stored, leaves: LeafSource | undefined,
): Pointer {
  const { length } = tree;
  if (length === 0 || length === MAX_SIZE || tree.leafShape.count(leaf) === tree.leafCapacity) {
    leaf = makeRoom(tree, index, key, leaves);
    index = tree.slot;
  }
  const shape = tree.leafShape;
  const isLast = index === shape.count(leaf);
  addEntry(tree, shape, leaf, index, key, storedKey, storedValue);
  tree.recordChange(1);
  if (isLast && tree.height > 0) recordLastKey(tree, tree.root, tree.height, key);
  tree.slot = ~index;
  return leaf;
}

/** Adds an element to a leaf that has room for it. */
export function addEntry(
  tree: TreeState, shape: NodeShape, leaf: Pointer, index: number, key: unknown, storedKey: Stored, storedValue: Stored,
): void {
  shape.insert(leaf, index, storedKey, storedValue);
  if (shape.extraRuns === 0) return;
  if (shape.multi) setNumber(shape.numbers, shape.serialRun(leaf), index, (tree.counter = serialAfter(shape.space, tree.counter)));
  if (shape.hintSign !== 0) placeHint(shape, leaf, index, key as string);
}

/** Passes the new last key of the route's leaf up to `node`, if it gets that far, and tells whether it is then the last of `node`. */
export function recordLastKey(tree: TreeState, node: Pointer, level: number, key: unknown): boolean {
  if (level <= 0) return true;
  const { branch, leaf } = tree.schema;
  const index = tree.route[level];
  const child = branch.child(node, index);
  if (!recordLastKey(tree, child, level - 1, key)) return false;
  branch.copyLastKey(node, index, child, level > 1 ? branch : leaf);
  if (branch.hintSign !== 0) placeHint(branch, node, index, key as string);
  return index === branch.count(node) - 1;
}

/** Gives the leaf that takes the place of the route's full one, and sets `tree.slot` to what `index` has become. */
function makeRoom(tree: TreeState, index: number, key: unknown, leaves: LeafSource | undefined): Pointer {
  outOfLine(tree);
  if (tree.length === MAX_SIZE) tree.checkRoom(1);
  if (tree.length > 0 && tree.leafCapacity === tree.schema.leaf.capacity) return splitRoute(tree, index, leaves);
  const leaf = growRoot(tree, key);
  tree.slot = index;
  return leaf;
}

/** Gives a tree its first leaf, for `key`, or the next larger one. */
function growRoot(tree: TreeState, key: unknown): Pointer {
  const { root: old, leafShape: oldShape } = tree;
  if (!old && tree.order.direction === 0) probeComparator(tree.order.ordering, key);
  const schema = old ? tree.schema : tree.config.shared.forFirstKey(tree.schema, key);
  const shape = old ? leafShapeOf(schema, Math.min(oldShape.capacity * 4, schema.leaf.capacity)) : schema.leaves[0];
  const leaf = shape.reset(shape.allocate());
  if (old) {
    oldShape.transfer(old, 0, leaf, 0, oldShape.capacity, shape);
    shape.setSkip(leaf, oldShape.skip(old));
    deallocateNode(oldShape.allocator, old);
  }
  tree.setShape(schema, shape.capacity);
  return (tree.root = leaf);
}

/** Splits the route's full leaf and every full branch directly above it, from the top down, and mends the route. */
function splitRoute(tree: TreeState, index: number, leaves: LeafSource | undefined): Pointer {
  const { route, height, schema: { leaf, branch } } = tree;
  const nodes = new Array<Pointer>(height + 2);
  nodes[height] = tree.root;
  for (let level = height; level > 0; level--) nodes[level - 1] = branch.child(nodes[level], route[level]);
  route[0] = index;
  let top = 0;
  while (top < height && branch.count(nodes[top + 1]) === branch.capacity) top++;
  const newLeaf = leaves ? leaves() : leaf.allocate();
  const branchesNeeded = top === height ? top + 1 : top;
  let newBranches: Pointer[] = [];
  try {
    if (branchesNeeded > 0) newBranches = allocateNodes(branch.allocator, branchesNeeded);
  } catch (error) {
    deallocateNode(leaf.allocator, newLeaf);
    throw error;
  }
  if (top === height) {
    const root = branch.reset(newBranches.pop()!);
    branch.setCount(root, 1);
    branch.setChild(root, 0, tree.root, height > 0 ? branch : leaf);
    nodes[height + 1] = tree.root = root;
    route[(tree.height = height + 1)] = 0;
  }

  // At either edge of the tree, sorted input is likely, so the full node stays full.
  const appending = index === leaf.capacity && !leaf.next(nodes[0]);
  const prepending = index === 0 && !leaf.prev(nodes[0]);
  for (let level = top; level > 0; level--) {
    const right = branch.reset(newBranches.pop()!);
    splitNode(tree, nodes, level, right, appending ? branch.capacity - 1 : prepending ? 1 : branch.capacity >> 1);
  }
  leaf.join(leaf.reset(newLeaf), leaf.next(nodes[0]));
  leaf.join(nodes[0], newLeaf);
  splitNode(tree, nodes, 0, newLeaf, appending ? leaf.capacity : prepending ? 0 : leaf.capacity >> 1);
  tree.slot = route[0];
  return nodes[0];
}

/** Leaves `keep` entries in the route's node at `level`, and moves the rest to `right`. The parent has room for it. */
function splitNode({ route, schema: { leaf, branch } }: TreeState, nodes: Pointer[], level: number, right: Pointer, keep: number): void {
  const shape = level > 0 ? branch : leaf;
  const left = nodes[level];
  const parent = nodes[level + 1];
  const at = route[level + 1];
  shape.transfer(left, keep, right, 0, shape.capacity - keep);
  branch.open(parent, at, 1);
  branch.setChild(parent, at, left, shape);
  branch.setChild(parent, at + 1, right, shape);
  if (shape.hintSign !== 0) {
    shape.setSkip(right, shape.skip(left));
    lengthenPrefix(shape, left);
    lengthenPrefix(shape, right);
    placeHint(branch, parent, at);
    placeHint(branch, parent, at + 1);
    lengthenPrefix(branch, parent);
  }
  if (keep > 0 && route[level] >= keep) {
    nodes[level] = right;
    route[level] -= keep;
    route[level + 1]++;
  }
}
