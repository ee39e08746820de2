import { figure } from '../../checks.js';
import { UnsupportedError } from '../../errors.js';
import { hideFields } from '../../memory/hide-fields.js';
import { Granule } from '../../memory/layout.js';
import { offsetOf, pointerAt, type Pointer } from '../../memory/pointer.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import type { Allocator } from '../allocator.js';
import { badFreeError } from '../misuse.js';
import { blockBytes, BlockWord, firstNodeOffset, nodesIn } from './block-shape.js';
import { AlignedBlockType, type NodePool, type SizeClassStats } from './node-pool.js';
import { brokenInMap, isUsed, lowestFree, MapWord, occupy, vacate, wordOf } from './segregated-storage.js';

// The nodes of one size in a segment. Its blocks (see block-shape.ts) are on lists by how full they are, and are named by
// their links. Its state:  | full | partly used, fullest first × 4 | empty | number of empty blocks | owner |
// 1. Each block is aligned to its span, lies in the segment, and carries the pool's owner word, which is not 0.
// 2. Each link has a link back, and the first block of a list has none. So no walk goes round in a circle.
// 3. A block is on the list for its number of free nodes. A plain pool has only the first list of partly used blocks.
// 4. The number of empty blocks is the length of their list.
export const enum State {
  Full = 0,
  Fullest = 1,
  Empty = 5,
  EmptyBlocks = 6,
  Owner = 7,
  Words = 8,
}

/** Puts any number of free nodes on the first list of partly used blocks. */
const ONE_LIST_SHIFT = 28;

export interface BlockPoolConfig {
  readonly nodeBytes: number;
  readonly span: number;
  readonly adaptive: boolean;
  readonly maxFreeBlocks: number;
}

/** The pool under every pool allocator in a segment, plain or adaptive, private or shared. It takes no lock. */
export class BlockPool implements NodePool {
  readonly nodeBytes: number;
  readonly span: number;
  readonly nodes: number;
  readonly adaptive: boolean;
  private readonly maxFreeBlocks: number;
  private readonly space: SegmentSpace;
  private readonly upstream: Allocator<unknown>;
  private readonly words: Int32Array;
  /** The array that holds the state, from index `at`: the segment for a shared pool, and else one of its own. */
  private readonly state: Uint32Array;
  private readonly at: number;
  private readonly firstNode: number;
  private readonly perByte: number;
  /** A list of partly used blocks takes `2 ** listShift` different numbers of free nodes. */
  private readonly listShift: number;
  private readonly listMask: number;

  /** @param stateAddress - Where the segment keeps the state, or 0 for a private pool. */
  constructor(upstream: Allocator<unknown>, { nodeBytes, span, adaptive, maxFreeBlocks }: BlockPoolConfig, stateAddress: number) {
    this.nodeBytes = nodeBytes;
    this.span = span;
    this.adaptive = adaptive;
    this.nodes = nodesIn(span, nodeBytes);
    this.maxFreeBlocks = maxFreeBlocks;
    this.space = upstream.space as SegmentSpace;
    this.upstream = upstream.rebind(new AlignedBlockType(`pool block(${nodeBytes})`, blockBytes(span), span));
    this.words = this.space.i32;
    this.state = stateAddress === 0 ? new Uint32Array(State.Words) : this.space.u32;
    this.at = stateAddress / 4;
    this.firstNode = firstNodeOffset(this.nodes);
    this.perByte = 1 / nodeBytes;
    this.listShift = adaptive ? 32 - Math.clz32((this.nodes - 1) >> 2) : ONE_LIST_SHIFT;
    this.listMask = (1 << this.listShift) - 1;
    hideFields(this);
  }

  get hasBlocks(): boolean {
    return this.get(State.Full) !== 0 || this.openBlock !== 0;
  }

  get emptyBlocks(): number {
    return this.get(State.EmptyBlocks);
  }

  /** The block that the next node comes from, or 0 if that needs a new one. */
  private get openBlock(): number {
    let block = 0;
    for (let list = State.Fullest; block === 0 && list <= State.Empty; list++) block = this.get(list);
    return block;
  }

  take(): Pointer {
    const { words, nodes } = this;
    const block = this.state[this.at + State.Fullest] || this.openBlock || this.addBlock();
    if (this.at !== 0) this.checkBlock(block, 0);
    const map = block * BlockWord.PerGranule + BlockWord.Map;
    const free = words[map + MapWord.Free];
    const node = lowestFree(words, map, nodes);
    if (node >= nodes) this.broken(3, block);
    if (this.space.guard !== undefined) this.touchMap(map, node);
    occupy(words, map, node, node);
    if (free === nodes || ((free - 1) & this.listMask) === 0) this.refile(block, free, free - 1);
    return pointerAt(block * Granule.Bytes + this.firstNode + node * this.nodeBytes);
  }

  give(pointer: Pointer): void {
    const { words } = this;
    const node = this.usedNodeAt(pointer);
    if (node < 0) throw badFreeError(pointer, 'pool');
    const block = this.blockOf(pointer);
    const map = block * BlockWord.PerGranule + BlockWord.Map;
    const free = words[map + MapWord.Free];
    if (this.space.guard !== undefined) this.touchMap(map, node);
    vacate(words, map, node);
    if (free + 1 === this.nodes || (free & this.listMask) === 0) this.refile(block, free, free + 1);
  }

  /** The block that a node of this pool lies in. */
  blockOf(pointer: Pointer): number {
    return (offsetOf(pointer) - (offsetOf(pointer) & (this.span - 1))) / Granule.Bytes;
  }

  /** The index in its block of a node that is in use, or -1 if `pointer` is no such thing. */
  usedNodeAt(pointer: Pointer): number {
    if (typeof pointer !== 'number' || !(pointer > this.span && pointer < this.space.size)) return -1;
    const block = this.blockOf(pointer);
    const offset = pointer - block * Granule.Bytes - this.firstNode;
    const node = (offset * this.perByte + 0.5) | 0;
    const start = block * BlockWord.PerGranule;
    const owner = this.get(State.Owner);
    if (node * this.nodeBytes !== offset || node >= this.nodes || owner === 0 || this.words[start + BlockWord.Owner] !== owner) return -1;
    return isUsed(this.words, start + BlockWord.Map, node) ? node : -1;
  }

  /** Returns one empty block upstream, and tells whether there was one. */
  dropEmptyBlock(): boolean {
    const block = this.get(State.Empty);
    if (block === 0) return false;
    this.checkBlock(block, 0);
    if (this.freeIn(block) !== this.nodes) this.broken(3, block);
    this.unlink(block, State.Empty);
    this.space.setWord(block * Granule.Bytes + BlockWord.Owner * 4, 0);
    this.upstream.deallocate(pointerAt(block * Granule.Bytes), 1);
    return true;
  }

  trim(): boolean {
    const any = this.get(State.Empty) !== 0;
    while (this.dropEmptyBlock());
    return any;
  }

  /** Lets go of every block, which an arena is about to free. */
  forget(): void {
    for (let word = 0; word < (State.Words as number); word++) this.set(word, 0);
  }

  /** Every block, with its list. */
  *blocks(): Generator<[block: number, list: State], void> {
    for (let list = State.Full; list <= State.Empty; list++) {
      for (let prev = 0, block = this.get(list); block !== 0; prev = block, block = this.linkIn(block, BlockWord.Next)) {
        this.checkBlock(block, prev);
        yield [block, list];
      }
    }
  }

  freeIn(block: number): number {
    return this.words[block * BlockWord.PerGranule + BlockWord.Map + MapWord.Free];
  }

  stats(): SizeClassStats {
    let blocks = 0;
    let freeNodes = 0;
    for (const [block] of this.blocks()) {
      blocks++;
      freeNodes += this.freeIn(block);
    }
    return { nodeBytes: this.nodeBytes, nodesPerBlock: this.nodes, blocks, usedNodes: blocks * this.nodes - freeNodes, freeNodes };
  }

  validate(): void {
    let empty = 0;
    for (const [block, list] of this.blocks()) {
      const invariant = brokenInMap(this.words, block * BlockWord.PerGranule + BlockWord.Map, this.nodes);
      this.space.expect(invariant === 0, 'Pool map', invariant, `see the block at offset ${figure(block * Granule.Bytes)}`);
      if (list !== this.listFor(this.freeIn(block))) this.broken(3, block);
      if (list === State.Empty) empty++;
    }
    this.space.expect(empty === this.emptyBlocks, 'Pool', 4, 'the empty blocks are miscounted');
  }

  private get(word: State): number {
    return this.state[this.at + word];
  }

  private set(word: State, value: number): void {
    const { space, state, at } = this;
    const previous = state[at + word];
    if (at !== 0) space.touch((at + word) * 4, 4);
    else if (space.inTransaction) space.onRollback(() => (state[word] = previous));
    state[at + word] = value;
  }

  private touchMap(map: number, node: number): void {
    this.space.touch(map * 4, MapWord.Bits * 4);
    this.space.touch(wordOf(map, node) * 4, 4);
  }

  private listFor(free: number): State {
    return free === this.nodes ? State.Empty : (free + this.listMask) >> this.listShift;
  }

  private addBlock(): number {
    const { space, span } = this;
    const address = offsetOf(this.upstream.allocate(1));
    if (address % span !== 0) {
      this.upstream.deallocate(pointerAt(address), 1);
      throw new UnsupportedError(`the upstream of a pool must honour type.alignment, but gave offset ${figure(address)} for ${figure(span)}.`);
    }
    if (this.get(State.Owner) === 0) this.set(State.Owner, space.newSerial());
    space.fillBytes(address, this.firstNode, 0);
    space.setWord(address + BlockWord.Owner * 4, this.get(State.Owner));
    space.setWord(address + (BlockWord.Map + MapWord.Free) * 4, this.nodes);
    this.link(address / Granule.Bytes, State.Empty);
    return address / Granule.Bytes;
  }

  /** Moves a block whose number of free nodes has changed to its new list. */
  private refile(block: number, freeBefore: number, free: number): void {
    if (free < 0 || free > this.nodes || freeBefore > this.nodes || freeBefore < 0) this.broken(3, block);
    this.unlink(block, this.listFor(freeBefore));
    this.link(block, this.listFor(free));
    if (this.emptyBlocks > this.maxFreeBlocks) this.dropEmptyBlock();
  }

  private link(block: number, list: State): void {
    const next = this.get(list);
    if (next !== 0) {
      this.checkBlock(next, 0);
      this.setLinkIn(next, BlockWord.Prev, block);
    }
    this.setLinkIn(block, BlockWord.Next, next);
    this.setLinkIn(block, BlockWord.Prev, 0);
    this.set(list, block);
    if (list === State.Empty) this.set(State.EmptyBlocks, this.emptyBlocks + 1);
  }

  private unlink(block: number, list: State): void {
    const next = this.linkIn(block, BlockWord.Next);
    const prev = this.linkIn(block, BlockWord.Prev);
    if (prev !== 0) this.checkOwned(prev);
    if ((prev === 0 ? this.get(list) : this.linkIn(prev, BlockWord.Next)) !== block) this.broken(2, block);
    if (next !== 0) {
      this.checkBlock(next, block);
      this.setLinkIn(next, BlockWord.Prev, prev);
    }
    if (prev === 0) this.set(list, next);
    else this.setLinkIn(prev, BlockWord.Next, next);
    if (list === State.Empty) this.set(State.EmptyBlocks, this.emptyBlocks - 1);
  }

  private linkIn(block: number, word: BlockWord): number {
    return this.space.u32[block * BlockWord.PerGranule + word];
  }

  private setLinkIn(block: number, word: BlockWord, target: number): void {
    this.space.setWord(block * Granule.Bytes + word * 4, target);
  }

  private checkOwned(block: number): void {
    const address = block * Granule.Bytes;
    const inside = (address & (this.span - 1)) === 0 && address + blockBytes(this.span) <= this.space.size;
    if (!inside || this.linkIn(block, BlockWord.Owner) !== this.get(State.Owner)) this.broken(1, block);
  }

  private checkBlock(block: number, prev: number): void {
    this.checkOwned(block);
    if (this.linkIn(block, BlockWord.Prev) !== prev) this.broken(2, block);
  }

  private broken(invariant: number, block: number): void {
    this.space.expect(false, 'Pool', invariant, `see the block at offset ${figure(block * Granule.Bytes)}`);
  }
}
