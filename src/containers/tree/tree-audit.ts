import type { Audit } from '../../memory/audit.js';
import type { Header } from '../../memory/header.js';
import type { Stored } from '../../memory/layout.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { isCounter } from '../keyed/versions.js';
import type { BTree } from './b-tree.js';
import type { NodeShape } from './node-shape.js';

/** A tree with the smallest nodes is no higher than this at the largest size. */
const MAX_HEIGHT = 32;

/** The part of invariant 1 that can be checked without a walk. */
export function checkTreeHeader({ space, keys, leaves, leaf, multi }: BTree, header: Header): void {
  const { data, size, tag: height, capacity } = header;
  const shaped = height === 0 ? leaves.some((shape) => shape.capacity === capacity) : capacity === leaf.capacity;
  const sound = data ? size > 0 && height >= 0 && height <= MAX_HEIGHT && shaped : size === 0 && height === 0;
  space.expect(sound, 'Tree', 1, 'the root, the size and the height disagree');
  space.expect(!multi || isCounter(header.counter), 'Tree', 6, 'the counter is no count');
  // Each element takes at least its key's bytes somewhere, which bounds the size and so every walk.
  space.checkFits(size * keys.type.size);
}

function sameStored(a: Stored, b: Stored): boolean {
  // A record read from a segment is a new array each time.
  return Object.is(a, b) || (Array.isArray(a) && Array.isArray(b) && a.every((field, i) => sameStored(field, b[i])));
}

/** Checks the structure first and the order after, so that a bad comparator is told apart from a damaged tree. */
export function auditTree(tree: BTree, header: Header, audit: Audit): void {
  const { space, keys, branch } = tree;
  const expect = (holds: boolean, invariant: number, problem: string): void => space.expect(holds, 'Tree', invariant, problem);
  const serialAt = (node: Pointer, shape: NodeShape, index: number): number =>
    shape.serials ? shape.number(node, shape.serials, index) : 0;
  const leaves: Pointer[] = [];

  const visit = (node: Pointer, level: number, leftEdge: boolean, rightEdge: boolean): number => {
    const shape = tree.shapeAt(header, level);
    audit.claim(node, shape.bytes);
    const count = shape.count(node);
    expect(count >= (leftEdge || rightEdge ? Math.min(level + 1, 2) : shape.minimum), 2, 'a node has too few entries');
    if (level === 0) {
      leaves.push(node);
      keys.audit(space.firstRun(node), 0, count, audit);
      tree.values?.audit(tree.valueRun(node, shape), 0, count, audit);
    }
    for (let i = 0; level > 0 && i < count; i++) {
      const child = tree.child(node, i);
      const total = visit(child, level - 1, leftEdge && i === 0, rightEdge && i === count - 1);
      const last = space.count(child) - 1;
      const sameKey = sameStored(keys.peek(space.firstRun(node), i), keys.peek(space.firstRun(child), last));
      const sameSerial = serialAt(node, branch, i) === serialAt(child, tree.shapeAt(header, level - 1), last);
      expect(sameKey && sameSerial, 3, 'a branch does not have the last key of its child');
      expect(total === branch.number(node, branch.totals!, i), 4, 'a total is wrong');
    }
    expect(tree.hints?.hold(node, shape) ?? true, 7, 'a hint does not match its key');
    return shape.total(node);
  };
  if (!header.data) return;
  expect(visit(header.data, header.tag, true, true) === header.size, 4, 'the size is wrong');
  const linked = (leaf: Pointer, i: number): boolean =>
    space.prev(leaf) === (leaves[i - 1] ?? NULL) && space.next(leaf) === (leaves[i + 1] ?? NULL);
  expect(leaves.every(linked), 5, 'the leaves are not linked in order');

  if (tree.order.direction === 0 && !audit.hasComparators) return;
  const shape = tree.leafShape(header);
  let previous: { key: unknown; serial: number } | undefined;
  for (const leaf of leaves) {
    for (let i = 0; i < space.count(leaf); i++) {
      const key = keys.load(space.firstRun(leaf), i);
      const serial = serialAt(leaf, shape, i);
      const order = previous ? tree.order.auditPair(previous.key, key) : -1;
      const inOrder = order < 0 || (order === 0 && previous!.serial < serial);
      expect(inOrder && (!tree.multi || serial <= header.counter), 6, 'the keys are out of order, as after a key was changed in place');
      previous = { key, serial };
    }
  }
}
