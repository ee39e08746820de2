import { figure } from '../checks.js';
import { OutOfMemoryError } from '../errors.js';
import type { AddressSpace } from '../memory/address-space.js';
import { alignUp, Granule } from '../memory/layout.js';
import { offsetOf, pointerAt, type Pointer } from '../memory/pointer.js';
import type { SegmentSpace } from '../memory/segment-space.js';
import { allocateAtLeast, type Allocator } from './allocator.js';
import type { ArenaLink } from './arena-link.js';
import { AlignedBlockType, UNPOOLED_ALIGNMENT } from './pools/node-pool.js';

const FIRST_BLOCK_BYTES = 4096;
const LARGEST_BLOCK_BYTES = 2 ** 20;
/** The first block takes no more than this part of a small segment or budget. */
const LEAST_BLOCKS = 16;

const ARENA_BLOCK = /* @__PURE__ */ new AlignedBlockType('arena block', 1, Granule.Bytes);

/** Something that an arena has from its upstream. */
interface Block {
  readonly source: Allocator<unknown>;
  readonly pointer: Pointer;
  readonly count: number;
}

/** Where an arena stands. A change replaces it, so that a rollback only has to put the old one back. */
interface Position {
  /** In a segment, the free part of the newest block. */
  readonly top: number;
  readonly end: number;
  readonly usedBytes: number;
  readonly reservedBytes: number;
}

const START: Position = { top: 0, end: 0, usedBytes: 0, reservedBytes: 0 };

/** The references that elements in the arena hold to one thing outside it, which must be dropped with them. */
interface Hold {
  count: number;
  readonly release: () => void;
}

/** What an arena allocator shares with its rebinds. */
export class Arena implements ArenaLink {
  position = START;
  readonly listeners: (() => void)[] = [];
  private readonly space: AddressSpace;
  private blocks: Block[] = [];
  private holds = new Map<unknown, Hold>();
  private readonly bytes: Allocator<unknown>;

  constructor(upstream: Allocator<unknown>) {
    this.space = upstream.space;
    this.bytes = upstream.rebind(ARENA_BLOCK);
  }

  /** The allocator from which `adopt` is to get objects of the upstream's type. They go back undestroyed, so no pool may keep them. */
  static objectSource(upstream: Allocator<unknown>): Allocator<unknown> {
    const { type } = upstream;
    const create = (count: number): object => type.createBlock(count);
    return upstream.rebind(new AlignedBlockType(type.description, type.size, UNPOOLED_ALIGNMENT, create, type.invalidate?.bind(type)));
  }

  /** On the heap: an object cannot be cut from a larger one, so each is a block of its own. */
  adopt(source: Allocator<unknown>, count: number): Pointer {
    const pointer = source.allocate(count);
    const bytes = this.position.usedBytes + count * source.type.size;
    this.blocks.push({ source, pointer, count });
    this.position = { ...START, usedBytes: bytes, reservedBytes: bytes };
    return pointer;
  }

  /** In a segment: cuts the next bytes from the newest block. */
  bump(bytes: number, alignment: number): Pointer {
    const size = sizeFor(bytes);
    if (alignUp(this.position.top, alignment) + size > this.position.end) this.addBlock(size + Math.max(0, alignment - Granule.Bytes));
    const address = alignUp(this.position.top, alignment);
    this.moveTop(address + size);
    return pointerAt(address);
  }

  /** The bytes that a block could have without moving: only the latest can grow. */
  reachOf(pointer: Pointer, bytes: number): number {
    return this.isLatest(pointer, bytes) ? this.position.end - offsetOf(pointer) : sizeFor(bytes);
  }

  resize(pointer: Pointer, bytes: number, newBytes: number): void {
    if (this.isLatest(pointer, bytes) && newBytes > bytes) this.moveTop(offsetOf(pointer) + sizeFor(newBytes));
  }

  /** Whether the bytes lie in one of its blocks in a segment. Blocks double, so there are few. */
  contains(pointer: Pointer, bytes: number): boolean {
    if (typeof pointer !== 'number') return false;
    const holds = (block: Block): boolean => pointer >= offsetOf(block.pointer) && pointer + bytes <= offsetOf(block.pointer) + block.count;
    for (let i = this.blocks.length - 1; i >= 0; i--) if (holds(this.blocks[i])) return true;
    return false;
  }

  hold(key: unknown, change: number, release: () => void): void {
    this.changeHold(key, change, release);
    if (this.space.inTransaction) this.space.onRollback(() => this.changeHold(key, -change, release));
  }

  release(): void {
    const { space, blocks } = this;
    const { top, end } = this.position;
    this.checkNothingPutOff();
    this.forget();
    for (const { source, pointer, count } of blocks) {
      // Zeros wipe the serial of every container and node, which makes their handles and iterators stale.
      if (space.kind === 'heap') source.type.invalidate?.(space, pointer);
      else (space as SegmentSpace).fillBytes(offsetOf(pointer), offsetOf(pointer) + count === end ? count - (end - top) : count, 0);
      source.deallocate(pointer, count);
    }
  }

  /** Starts afresh, and has all that depends on its blocks do so too. The blocks are the caller's to free. */
  forget(): void {
    const { space, position, blocks, holds } = this;
    for (const listener of this.listeners) listener();
    space.onRollback(() => Object.assign(this, { position, blocks, holds }));
    this.position = START;
    this.blocks = [];
    this.holds = new Map();
    for (const { count, release } of holds.values()) for (let i = 0; i < count; i++) release();
  }

  /** A teardown that waits for the commit may be that of one of its containers, and would then run on freed memory. */
  private checkNothingPutOff(): void {
    let ran = false;
    this.space.reclaim(() => (ran = true));
    if (!ran) throw new OutOfMemoryError('the journal has no room to release an arena. Release it after the transaction.');
  }

  private isLatest(pointer: Pointer, bytes: number): boolean {
    return offsetOf(pointer) + sizeFor(bytes) === this.position.top;
  }

  private changeHold(key: unknown, change: number, release: () => void): void {
    const hold = this.holds.get(key) ?? { count: 0, release };
    hold.count += change;
    if (hold.count === 0) this.holds.delete(key);
    else this.holds.set(key, hold);
  }

  private moveTop(top: number): void {
    const { top: before, end, usedBytes, reservedBytes } = this.position;
    this.moveTo({ top, end, usedBytes: usedBytes + top - before, reservedBytes });
  }

  private moveTo(next: Position): void {
    const { position, space } = this;
    if (space.inTransaction) space.onRollback(() => (this.position = position));
    this.position = next;
  }

  /** Each block is as large as all before it, or as much less as the upstream can give. */
  private addBlock(least: number): void {
    const { bytes: source, blocks, position: { usedBytes, reservedBytes } } = this;
    const capacity = source.maxSize();
    if (least > capacity) throw new OutOfMemoryError(`cannot allocate ${figure(least)} bytes: the limit is ${figure(capacity)}.`);
    const usual = reservedBytes || Math.min(FIRST_BLOCK_BYTES, capacity / LEAST_BLOCKS);
    const [pointer, count] = allocateAtLeast(source, least, sizeFor(Math.min(usual, LARGEST_BLOCK_BYTES)), Granule.Bytes);
    blocks.push({ source, pointer, count });
    this.space.onRollback(() => blocks.pop());
    this.moveTo({ top: offsetOf(pointer), end: offsetOf(pointer) + count, usedBytes, reservedBytes: reservedBytes + count });
  }
}

/** An empty block takes room too, so that no two have the same address. */
function sizeFor(bytes: number): number {
  return alignUp(Math.max(1, bytes), Granule.Bytes);
}
