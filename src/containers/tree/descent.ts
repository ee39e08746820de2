// The ways from a tree's root to a place in a leaf. Each gives the leaf, which is null in an empty tree, and sets
// `tree.slot` to the index in it. Given a route, it also records there which child it took at each level, from 1 at the
// leaf's parent. The caller must read `slot` before any of the user's code runs, because that may search again.

import '#storage';
import type { Pointer } from '../../memory/pointer.js';
import type { KeySearch } from '../keyed/key-search.js';
import { searchRun } from '../keyed/run-search.js';
import { Bound } from './bound.js';
import type { NodeShape } from './node-shape.js';
import { searchHints } from './text-hints.js';
import type { TreeState } from './tree-state.js';

/**
 * Goes to a bound of `key`; beyond the last key, to the end of the last leaf. `slot` is complemented (`~index`) unless
 * the element that was sought stands there. The caller holds the lock.
 */
export function seek(tree: TreeState, key: unknown, bound: number, route: number[] | undefined): Pointer {
  const { height, schema: { order, branch } } = tree;
  order.check(key);
  let node = tree.root;
  let slot = ~0;
  for (let level = height; node; level--) {
    const shape = level > 0 ? branch : tree.leafShape;
    const count = shape.checkedCount(node);
    slot = bound > 0
      ? searchSerial(order, shape, node, count, key, bound)
      : searchNode(order, shape, node, count, key, bound === Bound.Upper, level === height);
    if (level <= 0) break;
    // The exclusive or undoes a complement without a branch.
    const index = Math.min(slot ^ (slot >> 31), count - 1);
    if (route !== undefined) route[level] = index;
    node = branch.child(node, index);
  }
  tree.slot = node ? slot : ~0;
  return node;
}

/** `seek`, for a read: it takes the lock itself. */
export function search(tree: TreeState, key: unknown, bound: number, route?: number[]): Pointer {
  let leaf: Pointer;
  tree.checkLive();
  tree.lock();
  try {
    leaf = seek(tree, key, bound, route);
  } finally {
    tree.unlock();
  }
  // A comparator may have had this container's owner remove it.
  if (tree.order.direction === 0) tree.checkLive();
  return leaf;
}

function searchNode(
  order: KeySearch, shape: NodeShape, node: Pointer, count: number, key: unknown, upper: boolean, isRoot: boolean,
): number {
  if (shape.hintSign !== 0) return searchHints(shape, node, count, key as string, upper, isRoot);
  return searchRun(order, shape.keyRun(node), count, key, upper);
}

function searchSerial(order: KeySearch, shape: NodeShape, node: Pointer, count: number, key: unknown, serial: number): number {
  let low = searchNode(order, shape, node, count, key, false, true);
  if (low < 0) return low;
  const end = ~searchNode(order, shape, node, count, key, true, true);
  while (low < end && shape.serial(node, low) < serial) low++;
  return low < end && shape.serial(node, low) === serial ? low : ~low;
}

/** Goes to the element that has `rank` others before it, which must exist. It compares no keys. */
export function seekRank(tree: TreeState, rank: number, route: number[] | undefined): Pointer {
  const { branch } = tree.schema;
  const toLast = rank === tree.length - 1;
  let node = tree.root;
  let rest = rank;
  for (let level = tree.height; level > 0; level--) {
    const last = branch.checkedCount(node) - 1;
    let index = toLast ? last : 0;
    for (let total; index < last && (total = branch.totalAt(node, index) | 0) <= rest; index++) rest -= total;
    if (route !== undefined) route[level] = index;
    node = branch.child(node, index);
  }
  const count = tree.leafShape.checkedCount(node);
  tree.slot = toLast ? count - 1 : rest;
  branch.space.expect(tree.slot < count, 'Tree', 4, 'a total is wrong');
  return node;
}

/** How many elements are before the place where a descent along `route` has just ended. */
export function rankOf(tree: TreeState, route: readonly number[]): number {
  const { branch } = tree.schema;
  let rank = tree.slot < 0 ? ~tree.slot : tree.slot;
  for (let level = tree.height, node = tree.root; level > 0; level--) {
    rank += branch.totalBefore(node, route[level]);
    node = branch.child(node, route[level]);
  }
  return rank;
}

/** How many keys pass `before`, which all do up to some point and none after it. */
export function partitionPoint(tree: TreeState, before: (key: unknown) => boolean): number {
  let rank = 0;
  for (let level = tree.height, node = tree.root; node; level--) {
    const shape = level > 0 ? tree.schema.branch : tree.leafShape;
    const count = shape.checkedCount(node);
    let low = 0;
    for (let high = count; low < high; ) {
      const middle = (low + high) >>> 1;
      if (before(shape.key(node, middle))) low = middle + 1;
      else high = middle;
    }
    rank += shape.totalBefore(node, low);
    if (level <= 0 || low === count) break;
    node = shape.child(node, low);
  }
  return rank;
}
