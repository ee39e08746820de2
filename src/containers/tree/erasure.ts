import { deallocateNodes } from '../../allocators/bursts.js';
import type { Header } from '../../memory/header.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import type { BTree } from './b-tree.js';
import type { NodeShape } from './node-shape.js';
import type { Path } from './path.js';

/** Frees what `count` elements of a leaf own. */
function destroyElements(tree: BTree, leaf: Pointer, shape: NodeShape, index: number, count: number): void {
  tree.keys.destroy(tree.space.firstRun(leaf), index, count);
  tree.values?.destroy(tree.valueRun(leaf, shape), index, count);
}

/** Removes `count` elements of one leaf, from the end of `path` on, and finishes the path. It allocates nothing. */
export function eraseAt(tree: BTree, header: Header, path: Path, count: number, release = true): void {
  const { space } = tree;
  const { nodes, indexes } = path;
  let shape = tree.leafShape(header);
  header.size -= count;
  header.version = space.newSerial();
  if (release && (tree.keys.owning || tree.values?.owning)) destroyElements(tree, nodes[0], shape, indexes[0], count);
  shape.close(nodes[0], indexes[0], count);

  let wasLast = indexes[0] === space.count(nodes[0]);
  for (let level = 1, height = header.tag; level <= height; level++) {
    const parent = nodes[level];
    const index = indexes[level];
    const inLastChild = index === space.count(parent) - 1;
    if (space.count(nodes[level - 1]) < shape.minimum) {
      rebalance(tree, parent, inLastChild ? index - 1 : index, shape);
    } else {
      tree.addToTotal(parent, index, -count);
      if (wasLast) {
        tree.copyLastKey(parent, index, nodes[level - 1], shape);
        tree.hints?.place(parent, tree.branch, index);
      }
    }
    wasLast &&= inLastChild;
    shape = tree.branch;
  }
  if (space.count(header.data) === (shape.isBranch ? 1 : 0)) removeRoot(tree, header, shape);
  path.finish();
}

/** Removes the elements with ranks from `from` up to `to`, a leaf at a time. */
export function eraseRanks(tree: BTree, header: Header, from: number, to: number): void {
  for (let left = to - from; left > 0; ) {
    const path = tree.seekRank(header, from);
    const count = Math.min(left, tree.space.count(path.nodes[0]) - path.indexes[0]);
    tree.space.expect(count > 0, 'Tree', 4, 'a total is wrong');
    eraseAt(tree, header, path, count);
    left -= count;
  }
}

/** Merges the children at `index` and after it if they fit in one node, and evens them out if not. */
function rebalance(tree: BTree, parent: Pointer, index: number, shape: NodeShape): void {
  const { space, branch, hints } = tree;
  const left = tree.child(parent, index);
  const right = tree.child(parent, index + 1);
  space.checkBlock(left, shape.bytes);
  space.checkBlock(right, shape.bytes);
  const inLeft = space.count(left);
  const inBoth = inLeft + space.count(right);
  const merging = inBoth <= shape.capacity;
  const keep = merging ? inBoth : inBoth >> 1;
  const transfer = (from: Pointer, fromIndex: number, to: Pointer, toIndex: number, count: number): void => {
    shape.transfer(from, fromIndex, to, toIndex, count);
    hints?.receive(to, shape, toIndex, count, from);
  };
  if (keep > inLeft) transfer(right, 0, left, inLeft, keep - inLeft);
  else if (keep < inLeft) transfer(left, keep, right, 0, inLeft - keep);
  tree.setChild(parent, index, left, shape);
  if (merging) {
    shape.join(left, space.next(right));
    branch.close(parent, index + 1, 1);
    freeNode(shape, right);
  } else {
    tree.setChild(parent, index + 1, right, shape);
    hints?.place(parent, branch, index + 1);
  }
  hints?.place(parent, branch, index);
}

function removeRoot(tree: BTree, header: Header, shape: NodeShape): void {
  const root = header.data;
  if (shape.isBranch) {
    header.data = tree.child(root, 0);
    header.tag--;
  } else {
    header.data = NULL;
    header.capacity = 0;
  }
  freeNode(shape, root);
}

function freeNode(shape: NodeShape, node: Pointer): void {
  shape.allocator.deallocate(vacate(shape, node), 1);
}

/** On the heap a pool may keep a freed node, which must then keep nothing else alive. */
function vacate(shape: NodeShape, node: Pointer): Pointer {
  if (shape.space.kind === 'segment') return node;
  shape.close(node, 0, shape.space.count(node));
  return shape.reset(node);
}

/** Removes every element. */
export function eraseAll(tree: BTree, header: Header): void {
  const { data: root, tag: height } = header;
  if (!root) return;
  const leafShape = tree.leafShape(header);
  header.data = NULL;
  header.size = header.tag = header.capacity = 0;
  header.version = tree.space.newSerial();

  const freeSiblings = (nodes: Pointer[], level: number): void => {
    const shape = level > 0 ? tree.branch : leafShape;
    for (const node of nodes) {
      const length = shape.count(node);
      if (level > 0) freeSiblings(Array.from({ length }, (_, index) => tree.child(node, index)), level - 1);
      else destroyElements(tree, node, shape, 0, length);
      vacate(shape, node);
    }
    deallocateNodes(shape.allocator, nodes);
  };
  tree.space.reclaim(() => freeSiblings([root], height));
}
