import { checkCount, checkOptions, figure } from '../../checks.js';
import { OutOfMemoryError } from '../../errors.js';
import { offsetOf, type Pointer } from '../../memory/pointer.js';
import { allocateAtLeast, type Allocator } from '../allocator.js';
import { watchArena } from '../arena-link.js';
import { badFreeError, checkBetween } from '../misuse.js';
import { isUsed, lowestFree, lowestRun, MapWord, mapWords, occupy, vacate } from '../pools/segregated-storage.js';

/**
 * How a {@link Pool} or an {@link ObjectPool} grows. If the upstream cannot give a block, it asks for a smaller one.
 * @category Allocators
 */
export interface GrowthOptions {
  /** The chunks in its first block; 32 by default. Each later block has twice as many as the one before. */
  readonly chunksPerBlock?: number;
  /** Where the doubling stops; 65,536 by default. Only a longer run of chunks gets a larger block. */
  readonly maxChunksPerBlock?: number;
}

/**
 * The figures of a {@link Pool} or an {@link ObjectPool}.
 * @category Allocators
 */
export interface ChunkStats {
  /** The blocks that it has from its upstream. */
  readonly blocks: number;
  /** The chunks that are in use. */
  readonly usedChunks: number;
  /** The chunks that it can hand out without another block. */
  readonly freeChunks: number;
}

export interface ChunkBlock {
  readonly pointer: Pointer;
  /** That of its first chunk. */
  readonly address: number;
  readonly chunks: number;
  /** See segregated-storage.ts. */
  readonly map: Int32Array;
}

const FIRST_CHUNKS = 32;
const USUAL_MAX_CHUNKS = 65_536;
/** A map finds a bit with 32-bit shifts. */
const MOST_CHUNKS = 2 ** 30;

/** A block on the heap has no address, so it is given one that no other block of this thread has had. */
let nextHeapAddress = 8;

/** Checks the options of a pool, of which `others` are the caller's to check. */
export function growthOf(options: GrowthOptions | undefined, others: readonly string[], usage: string): Required<GrowthOptions> {
  checkOptions(options, [...others, 'chunksPerBlock', 'maxChunksPerBlock'], usage);
  const { chunksPerBlock: first, maxChunksPerBlock: most } = options ?? {};
  if (first !== undefined) checkBetween(first, 'chunksPerBlock', 1, MOST_CHUNKS);
  if (most !== undefined) checkBetween(most, 'maxChunksPerBlock', first ?? 1, MOST_CHUNKS);
  const chunksPerBlock = first ?? Math.min(FIRST_CHUNKS, most ?? FIRST_CHUNKS);
  return { chunksPerBlock, maxChunksPerBlock: most ?? Math.max(USUAL_MAX_CHUNKS, chunksPerBlock) };
}

/** What `attempt` gives, or `undefined` if memory runs out. */
export function unlessOutOfMemory<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof OutOfMemoryError) return undefined;
    throw error;
  }
}

/** Chunks of one size, in blocks that grow. A chunk is named by its address, and the lowest free one is taken first. */
export class Chunks {
  /** In the order of their addresses. */
  blocks: ChunkBlock[] = [];
  /** Every block before this one is full. */
  private firstOpen = 0;
  private nextChunks: number;
  /** The distance between the addresses of two chunks. */
  private readonly stride: number;

  /** @param slotsPerChunk - How many elements of the upstream's type make a chunk. */
  constructor(
    private readonly upstream: Allocator<unknown>,
    private readonly slotsPerChunk: number,
    private readonly growth: Required<GrowthOptions>,
    private readonly owner: string,
  ) {
    this.nextChunks = growth.chunksPerBlock;
    this.stride = Math.max(1, slotsPerChunk * upstream.type.size);
    watchArena(upstream, () => this.keepOnly([]));
  }

  /** The lowest `count` free chunks in a row. */
  take(count: number): number {
    checkCount(count, 'count', 1);
    const { blocks } = this;
    while (this.firstOpen < blocks.length && freeIn(blocks[this.firstOpen]) === 0) this.firstOpen++;
    for (let i = this.firstOpen; i < blocks.length; i++) {
      const { map, chunks } = blocks[i];
      const first = freeIn(blocks[i]) < count ? chunks : lowestRun(map, 0, chunks, count);
      if (first < chunks) return this.mark(blocks[i], first, count, true);
    }
    return this.mark(this.addBlock(count), 0, count, true);
  }

  give(address: number, count: number): void {
    const block = this.usedBlockAt(address, count);
    if (block === undefined) throw badFreeError(address, this.owner);
    this.mark(block, this.indexIn(block, address), count, false);
  }

  /** The block in which a chunk starts at `address`. */
  blockAt(address: number): ChunkBlock | undefined {
    const block = typeof address === 'number' ? this.blocks[this.blocksUpTo(address) - 1] : undefined;
    if (block === undefined) return undefined;
    const index = this.indexIn(block, address);
    return Number.isInteger(index) && index < block.chunks ? block : undefined;
  }

  /** The same, if `count` chunks from there on are in use. */
  usedBlockAt(address: number, count: number): ChunkBlock | undefined {
    checkCount(count, 'count', 1);
    const block = this.blockAt(address);
    if (block === undefined) return undefined;
    const first = this.indexIn(block, address);
    for (let chunk = first; chunk < first + count; chunk++) if (chunk >= block.chunks || !isUsed(block.map, 0, chunk)) return undefined;
    return block;
  }

  indexIn(block: ChunkBlock, address: number): number {
    return (address - block.address) / this.stride;
  }

  /** The address of each chunk that is in use when the walk reaches it. */
  *used(): Generator<number, void> {
    for (const { address, chunks, map } of [...this.blocks]) {
      for (let chunk = 0; chunk < chunks; chunk++) if (isUsed(map, 0, chunk)) yield address + chunk * this.stride;
    }
  }

  /** Returns the empty blocks to the upstream, or with `all` every block. Tells whether there was any. */
  release(all: boolean): boolean {
    const leaves = (block: ChunkBlock): boolean => all || freeIn(block) === block.chunks;
    const leaving = this.blocks.filter(leaves);
    this.keepOnly(this.blocks.filter((block) => !leaves(block)));
    for (const { pointer, chunks } of leaving) this.upstream.deallocate(pointer, chunks * this.slotsPerChunk);
    return leaving.length > 0;
  }

  stats(): ChunkStats {
    const { blocks } = this;
    const freeChunks = blocks.reduce((free, block) => free + freeIn(block), 0);
    return { blocks: blocks.length, usedChunks: blocks.reduce((all, { chunks }) => all + chunks, 0) - freeChunks, freeChunks };
  }

  /** The number of blocks that start at or below `address`. */
  private blocksUpTo(address: number): number {
    let low = 0;
    for (let high = this.blocks.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.blocks[middle].address <= address) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Marks chunks as used or as free, and gives the address of the first. */
  private mark(block: ChunkBlock, first: number, count: number, used: boolean): number {
    const { map, chunks } = block;
    const { space } = this.upstream;
    if (space.inTransaction) space.onRollback(() => this.mark(block, first, count, !used));
    if (used) {
      const lowest = lowestFree(map, 0, chunks);
      for (let chunk = first; chunk < first + count; chunk++) occupy(map, 0, chunk, lowest);
    } else {
      for (let chunk = first; chunk < first + count; chunk++) vacate(map, 0, chunk);
      this.firstOpen = Math.min(this.firstOpen, this.blocksUpTo(block.address) - 1);
    }
    return block.address + first * this.stride;
  }

  private addBlock(least: number): ChunkBlock {
    const { upstream, slotsPerChunk, nextChunks, blocks } = this;
    if (least > Math.min(MOST_CHUNKS, upstream.maxSize() / slotsPerChunk)) {
      throw new OutOfMemoryError(`cannot allocate ${figure(least)} × ${figure(this.stride)} bytes: that is more than the upstream could hold.`);
    }
    const preferred = Math.min(nextChunks, Math.floor(upstream.maxSize() / slotsPerChunk));
    const [pointer, slots] = allocateAtLeast(upstream, least * slotsPerChunk, preferred * slotsPerChunk, slotsPerChunk);
    const chunks = slots / slotsPerChunk;
    const hasAddress = upstream.space.kind === 'segment' && upstream.type.size > 0;
    const block = { pointer, address: hasAddress ? offsetOf(pointer) : nextHeapAddress, chunks, map: new Int32Array(mapWords(chunks)) };
    if (!hasAddress) nextHeapAddress += chunks * this.stride;
    block.map[MapWord.Free] = chunks;
    const position = this.blocksUpTo(block.address);
    blocks.splice(position, 0, block);
    this.firstOpen = Math.min(this.firstOpen, position);
    this.nextChunks = Math.min(nextChunks * 2, this.growth.maxChunksPerBlock);
    upstream.space.onRollback(() => {
      blocks.splice(position, 1);
      Object.assign(this, { nextChunks, firstOpen: 0 });
    });
    return block;
  }

  /** The growth starts again too. */
  private keepOnly(kept: ChunkBlock[]): void {
    const { blocks, nextChunks } = this;
    this.upstream.space.onRollback(() => Object.assign(this, { blocks, nextChunks, firstOpen: 0 }));
    this.blocks = kept;
    this.firstOpen = 0;
    this.nextChunks = this.growth.chunksPerBlock;
  }
}

function freeIn(block: ChunkBlock): number {
  return block.map[MapWord.Free];
}
