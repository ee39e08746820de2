import '#storage';
import type { Audit } from '../../memory/audit.js';
import type { Stored } from '../../memory/layout.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { isCounter } from '../keyed/serials.js';
import { hintsAreRight } from './text-hints.js';
import type { TreeState } from './tree-state.js';

/** A tree with the smallest nodes is no higher than this at the largest size. */
const MAX_HEIGHT = 32;

/** The part of invariant 1 that can be checked without a walk. */
export function checkTreeHeader(tree: TreeState): void {
  const { space, root, length, height, leafCapacity, schema: { leaf } } = tree;
  const shaped = (height === 0 ? tree.leafShape : leaf).capacity === leafCapacity;
  const sound = root ? length > 0 && height >= 0 && height <= MAX_HEIGHT && shaped : length === 0 && height === 0;
  space.expect(sound, 'Tree', 1, 'the root, the size and the height disagree');
  space.expect(!leaf.multi || isCounter(tree.counter), 'Tree', 6, 'the counter is no count');
  // Each element takes at least its key's bytes somewhere, which bounds the size and so every walk.
  space.checkFits(length * leaf.keys.type.size);
}

function sameStored(a: Stored, b: Stored): boolean {
  // A record read from a segment is a new array each time.
  return Object.is(a, b) || (Array.isArray(a) && Array.isArray(b) && a.every((field, i) => sameStored(field, b[i])));
}

/** Checks the structure first and the order after, so that a bad comparator is told apart from a damaged tree. */
export function auditTree(tree: TreeState, audit: Audit): void {
  const { space, leafShape, schema: { branch, order } } = tree;
  const expect = (holds: boolean, invariant: number, problem: string): void => space.expect(holds, 'Tree', invariant, problem);
  const leaves: Pointer[] = [];

  /** Gives the number of elements under `node`. */
  const visit = (node: Pointer, level: number, leftEdge: boolean, rightEdge: boolean): number => {
    const shape = level > 0 ? branch : leafShape;
    audit.claim(node, shape.bytes);
    const count = shape.count(node);
    expect(count <= shape.capacity, 2, 'a node is over its capacity');
    expect(count >= (leftEdge || rightEdge ? Math.min(level + 1, 2) : shape.minimum), 2, 'a node has too few entries');
    if (level === 0) {
      leaves.push(node);
      shape.keys.audit(shape.keyRun(node), 0, count, audit);
      shape.payload?.audit(shape.payloadRun(node), 0, count, audit);
    }
    const below = level > 1 ? branch : leafShape;
    for (let i = 0; level > 0 && i < count; i++) {
      const child = branch.child(node, i);
      const total = visit(child, level - 1, leftEdge && i === 0, rightEdge && i === count - 1);
      const last = below.count(child) - 1;
      const sameKey = sameStored(branch.storedKey(node, i), below.storedKey(child, last));
      expect(sameKey && branch.serial(node, i) === below.serial(child, last), 3, 'a branch does not have the last key of its child');
      expect(total === branch.totalAt(node, i), 4, 'a total is wrong');
    }
    expect(shape.hintSign === 0 || hintsAreRight(shape, node), 7, 'a hint does not match its key');
    return shape.totalBefore(node, count);
  };
  if (!tree.root) return;
  expect(visit(tree.root, tree.height, true, true) === tree.length, 4, 'the size is wrong');
  const linked = (leaf: Pointer, i: number): boolean =>
    leafShape.prev(leaf) === (leaves[i - 1] ?? NULL) && leafShape.next(leaf) === (leaves[i + 1] ?? NULL);
  expect(leaves.every(linked), 5, 'the leaves are not linked in order');

  const canCompare = order.direction !== 0 || audit.hasComparators;
  let previous: { key: unknown; serial: number } | undefined;
  for (const leaf of leaves) {
    for (let i = 0; i < leafShape.count(leaf); i++) {
      const serial = leafShape.serial(leaf, i);
      expect(!leafShape.multi || (isCounter(serial) && serial > 0 && serial <= tree.counter), 6, 'a serial is not one that was given out');
      if (!canCompare) continue;
      const key = leafShape.key(leaf, i);
      // A key such as NaN could never be found again, even where its neighbours differ from it before that shows.
      const hasPlace = order.direction === 0 || order.auditPair(key, key) === 0;
      const result = previous ? order.auditPair(previous.key, key) : -1;
      const inOrder = result < 0 || (result === 0 && previous!.serial < serial);
      expect(hasPlace && inOrder, 6, 'the keys are out of order, as after a key was changed in place');
      previous = { key, serial };
    }
  }
}
