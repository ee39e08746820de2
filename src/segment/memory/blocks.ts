import { Granule } from '../../memory/layout.js';

// A used block:  | size | tag | payload …                          |
// A free block:  | size | tag | next | prev | …        | size again |
// A block is named by the granule of its header, and its size counts granules, the header's included.
// 1. Blocks tile the heap, from the first block to an end mark, which is a used header of size 0.
// 2. A tag is the block's seal, which depends on where the block is, and its flags.
// 3. No two free blocks are neighbours, and `AfterFree` is set on exactly the blocks that follow a free one.
// 4. A free block ends with its size, so that the block after it can find its start.
// 5. Every free block is on the one list where the algorithm looks for it, and the lists hold nothing else.
// 6. The segment's header counts the granules of the used blocks.
// 7. Headers are written in such an order that the sizes lead from block to block after every single store. All else
//    can be worked out from them, so a change outside a transaction needs no journal: see `rebuild`.

/** The words of a block, counted from its header. */
export const enum Word {
  /** The last word of the block before. */
  SizeBefore = -1,
  Size = 0,
  Tag = 1,
  Next = 2,
  Prev = 3,
  PerGranule = Granule.Bytes / 4,
}

export const enum Flag {
  Free = 1,
  AfterFree = 2,
  /** Freed, but in place until the open transaction commits or the block cache lets go of it. */
  Deferred = 4,
  All = 7,
}

export const enum Size {
  Header = 1,
  /** Room for the header, the links and the closing size of a free block. */
  Least = 3,
}

/** Makes it unlikely that a stray offset passes for a block. Never 0, so that zeroed memory holds no blocks. */
export function sealOf(block: number): number {
  return (Math.imul(block, 0x9e3779b1 | 0) << 3) | 0x40000000;
}

/** The size of a block for `bytes` of payload. */
export function sizeFor(bytes: number): number {
  const size = Math.ceil(bytes / Granule.Bytes) + Size.Header;
  return size < Size.Least ? Size.Least : size;
}

export function payloadOf(block: number): number {
  return (block + Size.Header) * Granule.Bytes;
}

export function payloadBytes(size: number): number {
  return (size - Size.Header) * Granule.Bytes;
}

/** The granules to skip in a free block so that the payload is aligned, and what is skipped can be a block. */
export function gapBefore(block: number, alignment: number): number {
  let gap = (alignment - ((block + Size.Header) % alignment)) % alignment;
  while (gap > 0 && gap < Size.Least) gap += alignment;
  return gap;
}

/** One block, as a walk over the segment reports it. */
export interface BlockInfo {
  /** Where its payload starts. */
  readonly offset: number;
  /** The size of its payload. */
  readonly bytes: number;
  readonly free: boolean;
}
