// The ways from a tree's root to a place in a leaf. Each gives the leaf, which is null in an empty tree, and sets
// `tree.slot` to the index in it. Given a route, it also records there which child it took at each level, from 1 at the
// leaf's parent. The caller must read `slot` before any of the user's code runs, because that may search again.

import { checkLive, lock, PLAIN, SEGMENT, unlock } from '#storage';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { outOfLine } from '../../out-of-line.js';
import { plainSearchLoops } from '../../types/search-loops.js';
import type { KeySearch } from '../keyed/key-search.js';
import { searchRun } from '../keyed/run-search.js';
import { Bound } from './bound.js';
import type { NodeShape } from './node-shape.js';
import { prefetchKeys } from './prefetch.js';
import { searchHints } from './text-hints.js';
import type { TreeState } from './tree-state.js';

/** A smaller tree stays in the processor's caches. */
const CACHED_ELEMENTS = 1 << 16;

/**
 * Goes to a bound of `key`; beyond the last key, to the end of the last leaf. `slot` is complemented (`~index`) unless
 * the element that was sought stands there. The caller holds the lock.
 */
export function seek(tree: TreeState, key: unknown, bound: number, route: number[] | undefined): Pointer {
  const { order } = tree.schema;
  if (order.direction !== 0) order.check(key);
  if (tree.length === 0) {
    tree.slot = ~0;
    return NULL;
  }
  const isNumber = bound === Bound.Lower && order.loops !== undefined && order.direction > 0;
  return isNumber ? seekNumber(tree, key as number, route) : seekKey(tree, key, bound, route);
}

// The two descents are out of line so that each has room to inline its search, and the comparator.

function seekKey(tree: TreeState, key: unknown, bound: number, route: number[] | undefined): Pointer {
  outOfLine(tree);
  const { branch, order } = tree.schema;
  for (let level = tree.height, node = tree.root; ; level--) {
    const count = countAt(tree, branch, node, level);
    let slot = bound > 0 || branch.hintSign !== 0
      ? searchExtraRuns(tree, node, level, count, key, bound)
      : searchRun(order, branch.keyRun(node), level > 0 ? count - 1 : count, key, bound === Bound.Upper, branch.multi);
    if (level <= 0) {
      tree.slot = slot;
      return node;
    }
    if (slot < 0) slot = ~slot;
    if (route !== undefined) route[level] = slot;
    node = branch.child(node, slot);
    if (SEGMENT && level === 1 && branch.hintSign !== 0 && tree.length >= CACHED_ELEMENTS) prefetchKeys(tree.schema.leaf, node);
  }
}

/** The lower bound of a number in ascending order. A branch needs no test for equality, which saves a sixth of the time. */
function seekNumber(tree: TreeState, key: number, route: number[] | undefined): Pointer {
  outOfLine(tree);
  const { branch, order } = tree.schema;
  const loops = PLAIN ? plainSearchLoops : order.loops!;
  const inCache = tree.length < CACHED_ELEMENTS;
  const array = SEGMENT ? (order.keys.cells.array(NULL) as number[]) : undefined;
  for (let level = tree.height, node = tree.root; ; level--) {
    const count = countAt(tree, branch, node, level);
    const keys = SEGMENT ? array! : (branch.keyRun(node) as never);
    const start = SEGMENT ? order.keys.cells.start(branch.keyRun(node)) : 0;
    const searched = level > 0 ? count - 1 : count;
    const index = inCache ? loops.countBelowInCache(keys, start, searched, key) : loops.countBelow(keys, start, searched, key);
    if (level <= 0) {
      tree.slot = index < count && keys[start + index] === key ? index : ~index;
      return node;
    }
    if (route !== undefined) route[level] = index;
    node = branch.child(node, index);
  }
}

/** Every node has its count and its keys in the same place. Only the checks of a segment need the leaf's own shape. */
function countAt(tree: TreeState, branch: NodeShape, node: Pointer, level: number): number {
  return SEGMENT ? (level > 0 ? branch : tree.leafShape).checkedCount(node) : branch.count(node);
}

/** `seek`, for a read: it takes the lock itself, unless the keys are numbers, whose search runs none of the user's code. */
export function search(tree: TreeState, key: unknown, bound: number, route?: number[]): Pointer {
  let leaf: Pointer;
  checkLive(tree);
  if (tree.order.loops !== undefined) return seek(tree, key, bound, route);
  lock(tree);
  try {
    leaf = seek(tree, key, bound, route);
  } finally {
    unlock(tree);
  }
  // A comparator may have had this container's owner remove it.
  if (tree.order.direction === 0) checkLive(tree);
  return leaf;
}

/** Searches a node with the help of its hints, its serials or both. */
function searchExtraRuns(tree: TreeState, node: Pointer, level: number, count: number, key: unknown, bound: number): number {
  const shape = level > 0 ? tree.schema.branch : tree.leafShape;
  const slot = bound > 0
    ? searchSerial(tree.order, shape, node, count, key, bound)
    : searchHints(shape, node, count, key as string, bound === Bound.Upper, level === tree.height, tree.length < CACHED_ELEMENTS);
  // A key beyond all goes to the last child.
  return level > 0 && slot === ~count ? count - 1 : slot;
}

function searchSerial(order: KeySearch, shape: NodeShape, node: Pointer, count: number, key: unknown, serial: number): number {
  const boundOf = (upper: boolean): number => shape.hintSign !== 0
    ? searchHints(shape, node, count, key as string, upper, true, false)
    : searchRun(order, shape.keyRun(node), count, key, upper, true);
  let low = boundOf(false);
  if (low < 0) return low;
  const end = ~boundOf(true);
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
