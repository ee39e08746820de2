import type { Slots } from '../../allocators/slots.js';
import type { AddressSpace } from '../../memory/address-space.js';
import type { Header } from '../../memory/header.js';
import type { Stored } from '../../memory/layout.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { LINK } from '../../types/block-type.js';
import type { KeySearch } from '../keyed/key-search.js';
import { NodeShape } from './node-shape.js';
import { Path } from './path.js';
import { TextHints } from './text-hints.js';

// A B+tree, the core of all four tree containers. Elements are in the leaves; node-shape.ts draws the nodes.
//
// Header:  | serial | size | data: root | capacity: of a leaf | | cursor: key kind | version | tag: height | counter |
// The version changes with every insert and erase. The counter, which only multi containers have, is the last serial.
//
// 1. The root is null exactly if the size is 0. Every leaf is `height` levels below it. Only a leaf that is the root may
//    be smaller than full capacity.
// 2. A node has at most `capacity` entries, and at least `minimum`, unless it is at the left or right edge of the tree:
//    there a leaf needs one entry and a branch two. That is what lets sorted input fill every other node.
// 3. A branch's key and serial for a child are those of the last element under it. The key is not a copy: it shares the
//    leaf's string bodies, so that an erase allocates nothing.
// 4. A branch's total for a child is the number of elements under it, and the size is the number under the root.
// 5. The leaves form a doubly linked list, in order.
// 6. Keys are in order. In a multi container equal keys are in the order of their serials, and so of their insertion.
// 7. Hints are as text-hints.ts describes.

/** What a look-up gives for a key that is not there. */
export const ABSENT: unique symbol = /* @__PURE__ */ Symbol();

/** Where among equal keys a search ends. Any number between the two stands for the element with that serial. */
export const enum Bound {
  Lower = 0,
  Upper = 2 ** 53,
}

/** A leaf that is the root starts this small and grows fourfold, so that a small tree takes little memory. */
const SMALLEST_LEAF = 4;

/** How to read the trees of one key type, value type, order and allocator. It holds none: each call is given a header. */
export class BTree<K = unknown, V = unknown> {
  readonly space: AddressSpace;
  readonly keys: Slots<K>;
  readonly children: Slots<Pointer>;
  readonly hints: TextHints | undefined;
  readonly branch: NodeShape;
  readonly leaf: NodeShape;
  /** Every shape of leaf, from the smallest to `leaf`. */
  readonly leaves: readonly NodeShape[];

  constructor(readonly order: KeySearch<K>, readonly values: Slots<V> | undefined, readonly multi: boolean, fanout: number) {
    const { keys, text } = order;
    this.space = keys.space;
    this.keys = keys;
    this.children = keys.rebind(LINK);
    this.hints = text ? new TextHints(keys as Slots as Slots<string>, order.direction) : undefined;
    const shapes = keys.memo(`tree ${values?.type.description} ${text} ${multi} ${fanout}`, () => {
      const extras = { hints: text, serials: multi };
      const leaves: NodeShape[] = [];
      for (let capacity = SMALLEST_LEAF; capacity < fanout; capacity *= 4) {
        leaves.push(new NodeShape(keys, values, false, extras, capacity));
      }
      leaves.push(new NodeShape(keys, values, false, extras, fanout));
      return { leaves, branch: new NodeShape(keys, this.children, true, extras, fanout) };
    });
    this.branch = shapes.branch;
    this.leaves = shapes.leaves;
    this.leaf = shapes.leaves[shapes.leaves.length - 1];
  }

  leafShape(header: Header): NodeShape {
    const { capacity } = header;
    if (capacity === this.leaf.capacity) return this.leaf;
    return this.leaves[capacity === SMALLEST_LEAF ? 0 : 1];
  }

  shapeAt(header: Header, level: number): NodeShape {
    return level > 0 ? this.branch : this.leafShape(header);
  }

  child(branch: Pointer, index: number): Pointer {
    return this.children.peek(this.space.secondRun(branch, this.branch.payloadOffset), index) as Pointer;
  }

  valueRun(leaf: Pointer, shape: NodeShape): Pointer {
    return this.space.secondRun(leaf, shape.payloadOffset);
  }

  /** The stored value of the first element with `key`, or `ABSENT`. It is `seek` without the cost of keeping a path. */
  lookUp(header: Header, key: K): Stored {
    this.startSearch(key);
    let node = header.data;
    if (!node) return ABSENT;
    for (let level = header.tag; level > 0; level--) {
      const result = this.searchNode(node, this.branch, key, false);
      const index = result < 0 ? ~result : result;
      if (index === this.space.count(node)) return ABSENT;
      node = this.child(node, index);
    }
    const shape = this.leafShape(header);
    const index = this.searchNode(node, shape, key, false);
    return index < 0 ? ABSENT : this.values?.peek(this.valueRun(node, shape), index);
  }

  /** The path to a bound of `key`. Beyond the last key, it leads to the end of the last leaf. */
  seek(header: Header, key: K, bound: number): Path {
    this.startSearch(key);
    const path = this.startPath(header);
    const { nodes, indexes } = path;
    let node = header.data;
    for (let level = header.tag; node; level--) {
      const shape = this.shapeAt(header, level);
      const result = bound === Bound.Lower || bound === Bound.Upper
        ? this.searchNode(node, shape, key, bound === Bound.Upper)
        : this.searchSerial(node, shape, key, bound);
      const index = result < 0 ? ~result : result;
      nodes[level] = node;
      if (level === 0) {
        indexes[0] = index;
        path.found = result >= 0;
        break;
      }
      node = this.child(node, (indexes[level] = Math.min(index, this.space.count(node) - 1)));
    }
    return path;
  }

  /** The path to the element that has `rank` others before it, or to the end of the last leaf. It compares no keys. */
  seekRank(header: Header, rank: number): Path {
    const path = this.startPath(header);
    const { branch } = this;
    const toEnd = rank === header.size;
    let node = header.data;
    let rest = rank;
    for (let level = header.tag; level > 0; level--) {
      const last = branch.count(node) - 1;
      let index = toEnd ? last : 0;
      for (let total; index < last && (total = branch.number(node, branch.totals!, index) | 0) <= rest; index++) rest -= total;
      path.nodes[level] = node;
      node = this.child(node, (path.indexes[level] = index));
    }
    if (node) path.indexes[0] = Math.min(rest, this.leafShape(header).count(node));
    path.nodes[0] = node;
    return path;
  }

  /** How many elements are before the end of `path`, which it finishes. */
  rankOf(header: Header, path: Path): number {
    let rank = path.indexes[0];
    for (let level = header.tag; level > 0; level--) rank += this.branch.totalBefore(path.nodes[level], path.indexes[level]);
    path.finish();
    return rank;
  }

  /** Records the last key under the child at `index` of `branch`. Its hint is left to the caller. */
  copyLastKey(branch: Pointer, index: number, child: Pointer, shape: NodeShape): void {
    const { space, keys } = this;
    const last = space.count(child) - 1;
    keys.put(space.firstRun(branch), index, keys.peek(space.firstRun(child), last));
    if (shape.serials) this.branch.setNumber(branch, this.branch.serials!, index, shape.number(child, shape.serials, last));
  }

  /** Makes `child` the entry at `index` of `branch`. An empty child leaves the key for the insert that follows. */
  setChild(branch: Pointer, index: number, child: Pointer, shape: NodeShape): void {
    this.children.put(this.valueRun(branch, this.branch), index, child);
    this.branch.setNumber(branch, this.branch.totals!, index, shape.total(child));
    if (this.space.count(child) > 0) this.copyLastKey(branch, index, child, shape);
  }

  addToTotal(branch: Pointer, index: number, change: number): void {
    const shape = this.branch;
    shape.setNumber(branch, shape.totals!, index, shape.number(branch, shape.totals!, index) + change);
  }

  private startSearch(key: K): void {
    this.order.check(key);
    if (this.hints) this.hints.shared = 0;
  }

  private startPath(header: Header): Path {
    const path = Path.take();
    path.reach(header.tag + 1);
    path.nodes[0] = NULL;
    path.indexes[0] = 0;
    path.found = false;
    return path;
  }

  private searchNode(node: Pointer, shape: NodeShape, key: K, upper: boolean): number {
    const { hints } = this;
    if (hints) return hints.search(node, shape, key as string, upper);
    return this.order.search(this.space.firstRun(node), shape.count(node), key, upper);
  }

  private searchSerial(node: Pointer, shape: NodeShape, key: K, serial: number): number {
    let low = this.searchNode(node, shape, key, false);
    if (low < 0) return low;
    const end = ~this.searchNode(node, shape, key, true);
    while (low < end && shape.number(node, shape.serials!, low) < serial) low++;
    return low < end && shape.number(node, shape.serials!, low) === serial ? low : ~low;
  }
}
