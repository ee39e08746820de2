import { deallocateNode, PLAIN, SEGMENT } from '#storage';
import { deallocateNodes } from '../../allocators/bursts.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { outOfLine } from '../../out-of-line.js';
import { seekRank } from './descent.js';
import type { NodeShape } from './node-shape.js';
import { KeyKind } from './schema.js';
import { placeHint, receiveHints } from './text-hints.js';
import type { TreeState } from './tree-state.js';

/** Frees what `count` elements of a leaf own. */
function destroyElements(shape: NodeShape, leaf: Pointer, index: number, count: number): void {
  const { keys, payload } = shape;
  if (keys.owning) keys.destroy(shape.keyRun(leaf), index, count);
  if (payload?.owning) payload.destroy(shape.payloadRun(leaf), index, count);
}

/**
 * Removes `count` elements from the leaf at the end of the tree's route. It allocates nothing.
 * @param destroy - False if another container has taken over what they own.
 */
export function eraseAt(tree: TreeState, leaf: Pointer, index: number, count: number, destroy: boolean): void {
  const shape = tree.leafShape;
  tree.recordChange(-count);
  if (!PLAIN && destroy) destroyElements(shape, leaf, index, count);
  if (count === 1) shape.remove(leaf, index);
  else shape.close(leaf, index, count);
  const left = shape.count(leaf);
  if (tree.height === 0 ? left === 0 : index === left || left < shape.minimum) mendRoute(tree, index === left);
}

/** Restores the invariants after the route's leaf has lost its last key, or has been left with too few. */
function mendRoute(tree: TreeState, lostLast: boolean): void {
  outOfLine(tree);
  const { root, height } = tree;
  if (height > 0) mendBranch(tree, root, height, lostLast);
  if (height === 0 || tree.schema.branch.count(root) === 1) removeRoot(tree);
}

/** Mends the branches of the route, from the leaf's parent up to `node`, and tells whether `node` has lost its last key. */
function mendBranch(tree: TreeState, node: Pointer, level: number, leafLostLast: boolean): boolean {
  const { branch, leaf } = tree.schema;
  const below = level > 1 ? branch : leaf;
  const index = tree.route[level];
  const child = branch.child(node, index);
  const lostLast = level > 1 ? mendBranch(tree, child, level - 1, leafLostLast) : leafLostLast;
  const isLastChild = index === branch.count(node) - 1;
  if (below.count(child) < below.minimum) {
    rebalance(branch, node, isLastChild ? index - 1 : index, below);
  } else if (lostLast) {
    branch.copyLastKey(node, index, child, below);
    if (branch.hintSign !== 0) placeHint(branch, node, index);
  }
  return lostLast && isLastChild;
}

/** Removes `count` elements from the rank `from` on, a leaf at a time. */
export function eraseRanks(tree: TreeState, from: number, count: number, destroy: boolean): void {
  for (let left = count; left > 0; ) {
    const leaf = seekRank(tree, from, tree.route);
    const inLeaf = Math.min(left, tree.leafShape.count(leaf) - tree.slot);
    eraseAt(tree, leaf, tree.slot, inLeaf, destroy);
    left -= inLeaf;
  }
}

/** Merges the children at `index` and after it if they fit in one node, and evens them out if not. */
function rebalance(branch: NodeShape, parent: Pointer, index: number, shape: NodeShape): void {
  branch.space.expect(index >= 0, 'Tree', 2, 'a branch has one child');
  const left = branch.child(parent, index);
  const right = branch.child(parent, index + 1);
  const inLeft = shape.checkedCount(left, 0);
  const inBoth = inLeft + shape.checkedCount(right, 0);
  const merging = inBoth <= shape.capacity;
  const keep = merging ? inBoth : inBoth >> 1;
  if (keep > inLeft) shift(shape, right, 0, left, inLeft, keep - inLeft);
  else if (keep < inLeft) shift(shape, left, keep, right, 0, inLeft - keep);
  branch.setChild(parent, index, left, shape);
  if (merging) {
    if (!shape.isBranch) shape.join(left, shape.next(right));
    branch.close(parent, index + 1, 1);
    freeNode(shape, right);
  } else {
    branch.setChild(parent, index + 1, right, shape);
    if (branch.hintSign !== 0) placeHint(branch, parent, index + 1);
  }
  if (branch.hintSign !== 0) placeHint(branch, parent, index);
}

function shift(shape: NodeShape, from: Pointer, start: number, to: Pointer, target: number, count: number): void {
  shape.transfer(from, start, to, target, count);
  if (shape.hintSign !== 0) receiveHints(shape, to, target, count, from);
}

/** Removes a root that has one child, or no element. */
function removeRoot(tree: TreeState): void {
  const { root, height } = tree;
  const shape = height > 0 ? tree.schema.branch : tree.leafShape;
  if (height > 0) {
    tree.root = shape.child(root, 0);
    tree.height = height - 1;
  } else {
    makeEmpty(tree);
  }
  freeNode(shape, root);
}

/** Lets go of the root. The next key may then be of any kind. */
function makeEmpty(tree: TreeState): void {
  tree.root = NULL;
  tree.length = tree.height = 0;
  tree.setShape(tree.schema.keyKind === KeyKind.Other ? tree.schema : tree.config.shared.get(tree.order.compare, KeyKind.Other), 0);
}

function freeNode(shape: NodeShape, node: Pointer): void {
  scrub(shape, node);
  deallocateNode(shape.allocator, node);
}

/** On the heap a pool or an old iterator may keep a freed node, which must then keep nothing else alive. */
function scrub(shape: NodeShape, node: Pointer): void {
  if (SEGMENT) return;
  shape.close(node, 0, shape.count(node));
  shape.reset(node);
}

/** Removes every element. */
export function eraseAll(tree: TreeState): void {
  const { root, height, leafShape, schema: { branch } } = tree;
  if (!root) return;
  makeEmpty(tree);
  tree.markChanged();

  const freeSiblings = (nodes: Pointer[], level: number): void => {
    const shape = level > 0 ? branch : leafShape;
    for (const node of nodes) {
      const length = shape.checkedCount(node);
      if (level > 0) freeSiblings(Array.from({ length }, (_, index) => branch.child(node, index)), level - 1);
      else destroyElements(shape, node, 0, length);
      scrub(shape, node);
    }
    deallocateNodes(shape.allocator, nodes);
  };
  branch.space.reclaim(() => freeSiblings([root], height));
}
