import {
  allocateNode, allocateRun, checkBlock, exchange, peek, PLAIN, put, readLink, readWord, runIn, SEGMENT, unpack, vacate, writeLink,
  writeWord,
} from '#storage';
import type { Allocator } from '../../allocators/allocator.js';
import type { Slots } from '../../allocators/slots.js';
import type { AddressSpace } from '../../memory/address-space.js';
import { alignUp, Granule, Kind, type Stored } from '../../memory/layout.js';
import { numericLoops } from '../../memory/numeric-access.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { outOfLine } from '../../out-of-line.js';
import { BlockType, NUMBER } from '../../types/block-type.js';

// A leaf:    | next | prev | count | skip | keys … | values …   |          | hints … | serials … |
// A branch:  |      |      | count | skip | keys … | children … | totals … | hints … | serials … |
// Each run has `capacity` slots and starts at a multiple of 8. A set has no values, only a tree of strings has hints
// (see text-hints.ts), and only a multi container has serials. Slot i of every run belongs to entry i.
const enum Offset {
  Next = 0,
  Prev = 4,
  Count = 8,
  Skip = 12,
  Keys = 16,
}

/** What all nodes of a tree have in common. */
export interface NodeTraits {
  readonly keys: Slots;
  /** 1 or -1, the direction of the order, if the keys have hints; else 0. */
  readonly hintSign: number;
  readonly multi: boolean;
}

// Runs of numbers are reached only through these three functions. V8 boxes the numbers of an array that passes through
// code which has also seen an array of objects.

export function numberAt(numbers: Slots, run: Pointer, index: number): number {
  return peek(numbers, run, index) as number;
}

export function setNumber(numbers: Slots, run: Pointer, index: number, value: number): void {
  put(numbers, run, index, value);
}

function moveNumbers(numbers: Slots, from: Pointer, start: number, to: Pointer, target: number, count: number): void {
  if (PLAIN) numericLoops[Kind.Number].move(from as never, start, to as never, target, count);
  else numbers.cells.move(from, start, to, target, count);
}

/** A run of plain storage. V8 keeps numbers in other kinds of array, and code that sees several kinds is twice as slow. */
function createReferences(slots: Slots, capacity: number): Pointer {
  const run = allocateRun(slots, capacity);
  put(slots, run, 0, undefined);
  return run;
}

function moveElements(slots: Slots, from: Pointer, start: number, to: Pointer, target: number, count: number): void {
  if (!PLAIN) slots.cells.move(from, start, to, target, count);
  else if (target < start) for (let i = 0; i < count; i++) put(slots, to, target + i, peek(slots, from, start + i));
  else for (let i = count - 1; i >= 0; i--) put(slots, to, target + i, peek(slots, from, start + i));
}

/**
 * The layout of the leaves of one capacity, or of the branches, and the moves that are the same for both.
 * The hot paths compare a flag with `true`: V8 takes ten instructions to test a field for truth, and one for that.
 */
export class NodeShape {
  readonly space: AddressSpace;
  readonly keys: Slots;
  readonly numbers: Slots;
  readonly hintSign: number;
  readonly multi: boolean;
  /** Whether the keys are a run of numbers, although the element type is `t.any`. */
  readonly unboxed: boolean;
  /** How many of totals, hints and serials a node has. */
  readonly extraRuns: number;
  /**
   * The fewest entries of a node that is not at an edge. Below a half, so that a split is not undone by the next erase. In a
   * segment it is part of the format.
   */
  readonly minimum: number;
  readonly allocator: Allocator<unknown>;
  bytes: number = Offset.Keys;
  private readonly payloadOffset: number;
  private readonly totalsOffset: number;
  private readonly hintsOffset: number;
  private readonly serialsOffset: number;

  /** @param payload - The values of a leaf, or the children of a branch. */
  constructor(traits: NodeTraits, readonly payload: Slots | undefined, readonly isBranch: boolean, readonly capacity: number) {
    const { keys, hintSign, multi } = traits;
    const numbers = (this.numbers = keys.rebind(NUMBER));
    this.space = keys.space;
    this.keys = keys;
    this.hintSign = hintSign;
    this.multi = multi;
    this.unboxed = keys.type === NUMBER;
    this.extraRuns = +isBranch + Math.abs(hintSign) + +multi;
    this.minimum = Math.ceil((capacity * (PLAIN && capacity > 8 ? 2 : 3)) / 8);
    // A pool on the heap reuses a node for any other of the same description, so that names every run.
    const runs: string[] = [];
    const addRun = (name: string, slots: Slots | false | undefined): number => {
      const offset = this.bytes;
      if (!slots) return offset;
      runs.push(`${name}: ${slots.type.description}`);
      this.bytes += alignUp(capacity * slots.type.size, Granule.Bytes);
      return offset;
    };
    addRun('keys', keys);
    this.payloadOffset = addRun('payload', payload);
    this.totalsOffset = addRun('totals', isBranch && numbers);
    this.hintsOffset = addRun('hints', hintSign !== 0 && numbers);
    this.serialsOffset = addRun('serials', multi && numbers);
    this.allocator = keys.allocator.rebind(new BlockType(`tree node(${capacity} × ${runs.join(', ')})`, this.bytes, this.create));
  }

  /** A node on the heap. */
  private readonly create = (): object => {
    const { keys, payload, capacity } = this;
    return {
      next: NULL, prev: NULL, count: 0, skip: 0,
      keys: PLAIN && !this.unboxed ? createReferences(keys, capacity) : keys.type.createBlock(capacity),
      payload: payload && (PLAIN ? createReferences(payload, capacity) : payload.type.createBlock(capacity)),
      totals: this.isBranch ? NUMBER.createBlock(capacity) : undefined,
      hints: this.hintSign !== 0 ? NUMBER.createBlock(capacity) : undefined,
      serials: this.multi ? NUMBER.createBlock(capacity) : undefined,
    };
  };

  /** A block for a node, which `reset` must ready. */
  allocate(): Pointer {
    return allocateNode(this.allocator, this.create);
  }

  next(node: Pointer): Pointer {
    return readLink(this.space, node, 'next', Offset.Next);
  }

  prev(node: Pointer): Pointer {
    return readLink(this.space, node, 'prev', Offset.Prev);
  }

  count(node: Pointer): number {
    return readWord(this.space, node, 'count', Offset.Count);
  }

  setCount(node: Pointer, count: number): void {
    writeWord(this.space, node, 'count', Offset.Count, count);
  }

  /** The count of a node that a link has just led to. Damage must neither make a loop run long nor lead outside the segment. */
  checkedCount(node: Pointer, least = 1): number {
    checkBlock(this.space, node, this.bytes);
    const count = this.count(node);
    if (SEGMENT && !(count >= least && count <= this.capacity)) this.space.expect(false, 'Tree', 2, 'a node is empty or over its capacity');
    return count;
  }

  skip(node: Pointer): number {
    return readWord(this.space, node, 'skip', Offset.Skip);
  }

  setSkip(node: Pointer, skip: number): void {
    writeWord(this.space, node, 'skip', Offset.Skip, skip);
  }

  keyRun(node: Pointer): Pointer {
    return runIn(node, 'keys', Offset.Keys);
  }

  payloadRun(node: Pointer): Pointer {
    return runIn(node, 'payload', this.payloadOffset);
  }

  totalRun(node: Pointer): Pointer {
    return runIn(node, 'totals', this.totalsOffset);
  }

  hintRun(node: Pointer): Pointer {
    return runIn(node, 'hints', this.hintsOffset);
  }

  serialRun(node: Pointer): Pointer {
    return runIn(node, 'serials', this.serialsOffset);
  }

  storedKey(node: Pointer, index: number): Stored {
    const run = this.keyRun(node);
    return PLAIN && this.unboxed === true ? numberAt(this.keys, run, index) : peek(this.keys, run, index);
  }

  setKey(node: Pointer, index: number, stored: Stored): void {
    const run = this.keyRun(node);
    if (PLAIN && this.unboxed === true) setNumber(this.keys, run, index, stored as number);
    else put(this.keys, run, index, stored);
  }

  key(node: Pointer, index: number): unknown {
    return unpack(this.keys, this.storedKey(node, index));
  }

  storedValue(leaf: Pointer, index: number): Stored {
    return peek(this.payload!, this.payloadRun(leaf), index);
  }

  value(leaf: Pointer, index: number): unknown {
    return unpack(this.payload!, this.storedValue(leaf, index));
  }

  child(branch: Pointer, index: number): Pointer {
    if (SEGMENT) return readLink(this.space, branch, '', this.payloadOffset + index * 4);
    return peek(this.payload!, this.payloadRun(branch), index) as Pointer;
  }

  /** The serial of an entry; 0 where keys are unique. */
  serial(node: Pointer, index: number): number {
    return this.multi ? numberAt(this.numbers, this.serialRun(node), index) : 0;
  }

  /** The number of elements under one child of a branch. */
  totalAt(branch: Pointer, index: number): number {
    return numberAt(this.numbers, this.totalRun(branch), index);
  }

  addToTotal(branch: Pointer, index: number, change: number): void {
    setNumber(this.numbers, this.totalRun(branch), index, this.totalAt(branch, index) + change);
  }

  /** The number of elements under the first `index` entries of a node. */
  totalBefore(node: Pointer, index: number): number {
    if (!this.isBranch) return index;
    let total = 0;
    for (let i = 0; i < index; i++) total += this.totalAt(node, i) | 0;
    return total;
  }

  /** Records in a branch the last key under its child at `index`, which has the shape `below`. The hint is left to the caller. */
  copyLastKey(branch: Pointer, index: number, child: Pointer, below: NodeShape): void {
    const last = below.count(child) - 1;
    this.setKey(branch, index, below.storedKey(child, last));
    if (this.multi) setNumber(this.numbers, this.serialRun(branch), index, below.serial(child, last));
  }

  /** Makes `child` the entry at `index` of a branch. An empty child leaves the key for the insert that follows. */
  setChild(branch: Pointer, index: number, child: Pointer, below: NodeShape): void {
    const count = below.count(child);
    put(this.payload!, this.payloadRun(branch), index, child);
    setNumber(this.numbers, this.totalRun(branch), index, below.totalBefore(child, count));
    if (count > 0) this.copyLastKey(branch, index, child, below);
  }

  /** Makes a block an empty node. */
  reset(node: Pointer): Pointer {
    writeLink(this.space, node, 'next', Offset.Next, NULL);
    writeLink(this.space, node, 'prev', Offset.Prev, NULL);
    this.setCount(node, 0);
    this.setSkip(node, 0);
    return node;
  }

  /** Makes `right`, which may be null, the leaf after `left`. */
  join(left: Pointer, right: Pointer): void {
    if (right) checkBlock(this.space, right, this.bytes);
    writeLink(this.space, left, 'next', Offset.Next, right);
    if (right) writeLink(this.space, right, 'prev', Offset.Prev, left);
  }

  /** Makes room for `count` entries at `index`. The slots there keep what they held. */
  open(node: Pointer, index: number, count: number): void {
    const before = this.count(node);
    this.setCount(node, before + count);
    if (index < before) this.move(node, index, this, node, index + count, before - index);
  }

  // A change spends most time in the next two. On plain storage one loop carries a key and a payload along, which saves a
  // mispredicted exit and half the bounds checks. It is there twice so that each sees one kind of array.

  /** Adds an entry at `index`. Its numbers in the extra runs are left to the caller. */
  insert(node: Pointer, index: number, storedKey: Stored, storedPayload: Stored): void {
    outOfLine(this);
    const { keys, payload } = this;
    const count = this.count(node);
    const keyRun = this.keyRun(node);
    const payloadRun = this.payloadRun(node);
    let value = storedPayload;
    this.setCount(node, count + 1);
    if (!PLAIN) {
      if (index < count) this.move(node, index, this, node, index + 1, count - index);
      put(keys, keyRun, index, storedKey);
    } else if (this.unboxed === true) {
      let key = +(storedKey as number);
      for (let i = index; i < count; i++) {
        key = exchange(keys, keyRun, i, key) as number;
        if (payload !== undefined) value = exchange(payload, payloadRun, i, value);
      }
      put(keys, keyRun, count, key);
    } else {
      let key = storedKey;
      for (let i = index; i < count; i++) {
        key = exchange(keys, keyRun, i, key);
        if (payload !== undefined) value = exchange(payload, payloadRun, i, value);
      }
      put(keys, keyRun, count, key);
    }
    if (payload !== undefined) put(payload, payloadRun, PLAIN ? count : index, value);
    if (PLAIN && this.extraRuns !== 0) this.moveExtras(node, index, this, node, index + 1, count - index);
  }

  /** Drops the entry at `index`, without freeing what it owns. */
  remove(node: Pointer, index: number): void {
    outOfLine(this);
    if (!PLAIN) {
      this.close(node, index, 1);
    } else {
      const { keys, payload } = this;
      const last = this.count(node) - 1;
      const keyRun = this.keyRun(node);
      const payloadRun = this.payloadRun(node);
      let value: Stored = 0;
      this.setCount(node, last);
      if (this.unboxed === true) {
        for (let i = last, key = NaN; i >= index; i--) {
          key = exchange(keys, keyRun, i, key) as number;
          if (payload !== undefined) value = exchange(payload, payloadRun, i, value);
        }
      } else {
        for (let i = last, key: Stored = 0; i >= index; i--) {
          key = exchange(keys, keyRun, i, key);
          if (payload !== undefined) value = exchange(payload, payloadRun, i, value);
        }
      }
      if (this.extraRuns !== 0) this.moveExtras(node, index + 1, this, node, index, last - index);
    }
  }

  /** Drops `count` entries at `index`, without freeing what they own. */
  close(node: Pointer, index: number, count: number): void {
    const after = this.count(node) - count;
    this.setCount(node, after);
    if (index < after) this.move(node, index + count, this, node, index, after - index);
    for (let i = after; !SEGMENT && i < after + count; i++) this.vacate(node, i);
  }

  /** Moves `count` entries to another node, which may be a leaf of another capacity. */
  transfer(from: Pointer, start: number, to: Pointer, target: number, count: number, toShape: NodeShape = this): void {
    toShape.open(to, target, count);
    if (count > 0) this.move(from, start, toShape, to, target, count);
    this.close(from, start, count);
  }

  private vacate(node: Pointer, index: number): void {
    if (this.unboxed === false) vacate(this.keys, this.keyRun(node), index);
    if (this.payload !== undefined) vacate(this.payload, this.payloadRun(node), index);
  }

  private move(from: Pointer, start: number, toShape: NodeShape, to: Pointer, target: number, count: number): void {
    const { keys, payload } = this;
    if (PLAIN && this.unboxed === true) moveNumbers(keys, this.keyRun(from), start, this.keyRun(to), target, count);
    else moveElements(keys, this.keyRun(from), start, this.keyRun(to), target, count);
    if (payload !== undefined) moveElements(payload, this.payloadRun(from), start, toShape.payloadRun(to), target, count);
    if (this.extraRuns !== 0) this.moveExtras(from, start, toShape, to, target, count);
  }

  private moveExtras(from: Pointer, start: number, toShape: NodeShape, to: Pointer, target: number, count: number): void {
    const { numbers } = this;
    if (this.isBranch) moveNumbers(numbers, this.totalRun(from), start, toShape.totalRun(to), target, count);
    if (this.hintSign !== 0) moveNumbers(numbers, this.hintRun(from), start, toShape.hintRun(to), target, count);
    if (this.multi) moveNumbers(numbers, this.serialRun(from), start, toShape.serialRun(to), target, count);
  }
}
