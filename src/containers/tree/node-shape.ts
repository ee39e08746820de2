import type { Allocator } from '../../allocators/allocator.js';
import type { Slots } from '../../allocators/slots.js';
import type { AddressSpace } from '../../memory/address-space.js';
import { alignUp, Granule } from '../../memory/layout.js';
import { createRunNode, NodeOffset } from '../../memory/node.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { BlockType, NUMBER } from '../../types/block-type.js';

// A leaf:    | next | prev | count | skip | keys … | values …   |           | hints … | serials … |
// A branch:  |      |      | count | skip | keys … | children … | totals … | hints … | serials … |
// Each run has `capacity` slots and starts at a multiple of 8. A set has no values, only a tree of strings has hints
// (see text-hints.ts), and only a multi container has serials. Slot i of every run belongs to entry i.

/** One of the parallel runs of a node. */
export interface Column {
  readonly slots: Slots;
  readonly index: number;
  readonly offset: number;
}

/** Which runs a node has, besides its keys. */
export interface Extras {
  readonly hints: boolean;
  readonly serials: boolean;
}

/** The layout of the leaves of one capacity, or of the branches, and the moves that are the same for both. */
export class NodeShape {
  readonly space: AddressSpace;
  readonly columns: Column[] = [];
  /** The values of a leaf, or the children of a branch. */
  readonly payload: Column | undefined;
  readonly totals: Column | undefined;
  readonly hints: Column | undefined;
  readonly serials: Column | undefined;
  readonly payloadOffset: number;
  readonly allocator: Allocator<unknown>;
  /** The fewest entries of a node that is not at an edge. Below a half, so that a split is not undone by the next erase. */
  readonly minimum: number;
  bytes: number = NodeOffset.Payload;

  constructor(keys: Slots, payload: Slots | undefined, readonly isBranch: boolean, extras: Extras, readonly capacity: number) {
    const numbers = keys.rebind(NUMBER);
    this.space = keys.space;
    this.addColumn(keys);
    this.payloadOffset = this.bytes;
    this.payload = payload && this.addColumn(payload);
    this.totals = isBranch ? this.addColumn(numbers) : undefined;
    this.hints = extras.hints ? this.addColumn(numbers) : undefined;
    this.serials = extras.serials ? this.addColumn(numbers) : undefined;
    this.minimum = Math.ceil((capacity * 3) / 8);
    const types = this.columns.map((column) => column.slots.type);
    const create = (): object => createRunNode(types.map((type) => type.createBlock(capacity) as Pointer));
    this.allocator = keys.allocator.rebind(new BlockType(`tree node(${capacity} × ${types.join(', ')})`, this.bytes, create));
  }

  run(node: Pointer, column: Column): Pointer {
    return this.space.run(node, column.index, column.offset);
  }

  /** A number that the tree keeps in `column`. */
  number(node: Pointer, column: Column, index: number): number {
    return column.slots.cells.peek(this.run(node, column), index) as number;
  }

  setNumber(node: Pointer, column: Column, index: number, value: number): void {
    column.slots.cells.put(this.run(node, column), index, value);
  }

  /** The node's count. It and the node are checked, so that damage neither makes a loop run long nor leads outside the space. */
  count(node: Pointer): number {
    this.space.checkBlock(node, this.bytes);
    const count = this.space.count(node);
    if (!(count > 0 && count <= this.capacity)) this.space.expect(false, 'Tree', 2, 'a node is empty or over its capacity');
    return count;
  }

  /** The number of elements under a node. */
  total(node: Pointer): number {
    const count = this.space.count(node);
    return this.totals ? this.totalBefore(node, count) : count;
  }

  /** The number of elements under the first `index` children of a branch. */
  totalBefore(branch: Pointer, index: number): number {
    let total = 0;
    for (let i = 0; i < index; i++) total += this.number(branch, this.totals!, i) | 0;
    return total;
  }

  /** Readies a block from the allocator as an empty node. */
  reset(node: Pointer): Pointer {
    const { space } = this;
    space.setNext(node, NULL);
    space.setPrev(node, NULL);
    space.setCount(node, 0);
    space.setTag(node, 0);
    return node;
  }

  /** Makes `right`, which may be null, the leaf after `left`. */
  join(left: Pointer, right: Pointer): void {
    const { space } = this;
    if (right) space.checkBlock(right, this.bytes);
    space.setNext(left, right);
    if (right) space.setPrev(right, left);
  }

  /** Makes room for `count` entries at `index`. The slots there keep what they held. */
  open(node: Pointer, index: number, count: number): void {
    const before = this.space.count(node);
    for (const column of this.columns) {
      const run = this.run(node, column);
      column.slots.move(run, index, run, index + count, before - index);
    }
    this.space.setCount(node, before + count);
  }

  /** Drops `count` entries at `index`, without freeing what they own. */
  close(node: Pointer, index: number, count: number): void {
    const after = this.space.count(node) - count;
    for (const column of this.columns) {
      const run = this.run(node, column);
      column.slots.move(run, index + count, run, index, after - index);
      column.slots.forget(run, after, count);
    }
    this.space.setCount(node, after);
  }

  /** Moves `count` entries to another node, which may be a leaf of another capacity. */
  transfer(from: Pointer, fromIndex: number, to: Pointer, toIndex: number, count: number, toShape: NodeShape = this): void {
    toShape.open(to, toIndex, count);
    for (const column of this.columns) {
      column.slots.move(this.run(from, column), fromIndex, toShape.run(to, toShape.columns[column.index]), toIndex, count);
    }
    this.close(from, fromIndex, count);
  }

  private addColumn(slots: Slots): Column {
    const column = { slots, index: this.columns.length, offset: this.bytes };
    this.columns.push(column);
    this.bytes += alignUp(this.capacity * slots.type.size, Granule.Bytes);
    return column;
  }
}
