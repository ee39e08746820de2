import { figure } from '../checks.js';
import { OutOfMemoryError } from '../errors.js';
import { alignUp, Granule } from '../memory/layout.js';
import type { SegmentSpace } from '../memory/segment-space.js';
import type { Backing } from './backing.js';
import { endFor, type Geometry } from './format.js';
import { At } from './header.js';
import type { BlockHeap } from './memory/block-heap.js';
import { gapBefore, payloadBytes, Size } from './memory/blocks.js';
import { blocksOf } from './memory/survey.js';

/**
 * How a segment's memory is used, in bytes. What the segment keeps for itself is neither used nor free.
 * @category Segments
 */
export interface SegmentStats {
  /** Its size now. */
  readonly size: number;
  /** The size up to which it can grow. */
  readonly maxSize: number;
  /** The allocated blocks, with their headers. */
  readonly usedBytes: number;
  /** What one allocation could have, without growth, if all free blocks were one. */
  readonly freeBytes: number;
  /** The most that one allocation can have without growth. */
  readonly largestFreeBlock: number;
}

/** A segment grows by whole pages. */
const PAGE_BYTES = 4096;

/** How far a segment reaches: grows and shrinks its heap and its backing together. The caller holds the locks. */
export class Extent {
  readonly space: SegmentSpace;
  /** Its `maxSize`, or less if it was copied into a shorter buffer. */
  readonly maxSize: number;

  constructor(readonly heap: BlockHeap, private readonly backing: Backing, readonly geometry: Geometry) {
    this.space = heap.space;
    this.maxSize = heap.space.byteLength;
  }

  get size(): number {
    return this.space.size;
  }

  /** How far it is safe to read, whatever the header says. */
  get storedBytes(): number {
    return Math.min(this.maxSize, this.backing.storedBytes());
  }

  /** The most bytes that one block could ever have. */
  get largestPossible(): number {
    return Math.max(0, payloadBytes(endFor(this.maxSize, this.geometry) - this.heap.first));
  }

  /** Grows so that a block of `size` granules fits at the end. It doubles if it can, to keep growth rare. */
  growFor(size: number, alignment: number): boolean {
    const { heap, geometry, maxSize } = this;
    const start = heap.end - heap.freeBefore(heap.end);
    const end = start + gapBefore(start, alignment) + size;
    if (!(end > heap.end && end <= endFor(maxSize, geometry))) return false;
    const least = Math.min(maxSize, Math.max(this.size, alignUp((end + Size.Header) * Granule.Bytes, PAGE_BYTES)));
    return this.ifRoom(() => this.growTo(Math.min(maxSize, Math.max(least, this.size * 2)))) || this.growTo(least);
  }

  /** Grows so that the last block can reach `size` granules, unless a free block has room for it. Moving it would leave a hole. */
  growBehind(block: number, size: number): void {
    const { heap } = this;
    const reach = heap.reachOf(block);
    if (reach < size && block + reach === heap.end && heap.largest() < size) this.ifRoom(() => this.growFor(size - heap.sizeOf(block), 1));
  }

  /** Gives false in the place of the error of a backing that has no room, as on a full disk. */
  ifRoom(grow: () => boolean): boolean {
    try {
      return grow();
    } catch (error) {
      if (error instanceof OutOfMemoryError) return false;
      throw error;
    }
  }

  growTo(size: number): true {
    this.backing.extend(size);
    const end = endFor(size, this.geometry);
    this.setSize(size);
    // Too little for a block stays behind the end mark until the segment grows again.
    if (end - this.heap.end + this.heap.freeBefore(this.heap.end) >= Size.Least) this.heap.moveEnd(end);
    return true;
  }

  /** Drops the free block at the end. The backing is the caller's to truncate, once the change is committed. */
  shrink(): void {
    const { heap } = this;
    heap.moveEnd(heap.end - heap.freeBefore(heap.end));
    this.setSize((heap.end + Size.Header) * Granule.Bytes);
  }

  /** Makes the journal's reserve exist, if the segment has one and can reach it. */
  openReserve(): boolean {
    const { maxSize, reserve } = this.geometry;
    return reserve > 0 && this.maxSize === maxSize && (this.size === maxSize || this.ifRoom(() => this.growTo(maxSize)));
  }

  /** Zeroes all that holds no data: free blocks but for their links and sizes, the journal, and what lies past the end. */
  zeroFree(): void {
    const { u8 } = this.space;
    for (const { offset, bytes, free } of blocksOf(this.heap)) if (free) u8.fill(0, offset + Granule.Bytes, offset + bytes - 4);
    u8.fill(0, this.geometry.journal, this.geometry.blocks);
    u8.fill(0, (this.heap.end + Size.Header) * Granule.Bytes, this.size);
  }

  stats(): SegmentStats {
    const { heap, size, maxSize } = this;
    return {
      size,
      maxSize,
      usedBytes: heap.used * Granule.Bytes,
      freeBytes: Math.max(0, payloadBytes(heap.end - heap.first - heap.used)),
      largestFreeBlock: Math.max(0, payloadBytes(heap.largest())),
    };
  }

  /** Whether the heap lies inside the segment, on which every other bounds check relies. */
  get endIsInside(): boolean {
    const { heap, size } = this;
    return size <= this.maxSize && heap.end >= heap.first && heap.end <= endFor(size, this.geometry);
  }

  checkEnd(): void {
    const inside = this.endIsInside && this.size <= this.storedBytes;
    this.space.expect(inside, 'Block heap', 1, 'the end mark lies outside the segment');
  }

  outOfMemory(bytes: number, alignment: number): OutOfMemoryError {
    const { size, maxSize, largestFreeBlock } = this.stats();
    const aligned = alignment > Granule.Bytes ? ` aligned to ${figure(alignment)}` : '';
    return new OutOfMemoryError(
      `cannot allocate ${figure(bytes)} bytes${aligned}: the largest free block is ${figure(largestFreeBlock)} bytes and the ` +
        `segment ${size < maxSize ? 'would outgrow' : 'has reached'} its maxSize of ${figure(maxSize)}. ` +
        'Create it with a larger maxSize.',
    );
  }

  private setSize(size: number): void {
    this.heap.log?.save(At.Size / Granule.Bytes);
    this.space.f64[At.Size / 8] = size;
  }
}
