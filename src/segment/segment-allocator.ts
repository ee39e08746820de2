import type { Allocator } from '../allocators/allocator.js';
import { BaseAllocator } from '../allocators/base-allocator.js';
import { checkBurst, checkList, checkResize } from '../allocators/bursts.js';
import { checkCount, show } from '../checks.js';
import { offsetOf, pointerAt, type Pointer } from '../memory/pointer.js';
import { checkPortable, checkType } from '../types/check-type.js';
import { twoCopiesError } from '../types/other-copy.js';
import type { Type } from '../types/type.js';
import { BaseSegment } from './base-segment.js';
import type { SegmentCore } from './core.js';

/**
 * General allocation in a segment, which is safe from any thread. A container built on it lives in the segment, without
 * a name, until its `dispose()`.
 *
 * @example
 * ```ts
 * import { Segment, SegmentAllocator, Vector } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const segment = Segment.heap({ size: 1 << 16 });
 * const words = new Vector(['stow', 'age'], { allocator: new SegmentAllocator(segment, t.string) });
 * words.dispose();
 * console.log(segment.stats().usedBytes); // 0
 * ```
 * @typeParam S - The class of its segment.
 * @category Allocators
 */
export class SegmentAllocator<T, S extends BaseSegment = BaseSegment> extends BaseAllocator<T> {
  /** The segment that it allocates in. */
  readonly segment: S;
  /** @internal */
  private readonly core: SegmentCore;
  /** @internal A copy of `type.size`, since the types are of many classes and slow to read from. */
  private readonly slotBytes: number;
  /** @internal */
  private readonly alignment: number;

  /** @throws TypeError if `type` is or contains `t.any`, which a segment cannot hold. */
  constructor(segment: S, type: Type<T>) {
    if (!(segment instanceof BaseSegment)) {
      if (typeof (segment as Partial<BaseSegment> | undefined)?.transactionAsync === 'function') throw twoCopiesError('The segment');
      throw new TypeError(`Expected a segment, not ${show(segment)}. Call it as new SegmentAllocator(segment, t.f64).`);
    }
    checkType(type, 'The second argument of SegmentAllocator');
    checkPortable(type);
    super(type, segment.core.space);
    this.segment = segment;
    this.core = segment.core;
    this.slotBytes = type.size;
    this.alignment = type.alignment;
  }

  allocate(count: number): Pointer<T> {
    return pointerAt(this.core.allocate(this.bytesFor(count), this.alignment));
  }

  deallocate(pointer: Pointer<T>, count: number): void {
    this.core.deallocate(offsetOf(pointer), this.bytesFor(count));
  }

  maxSize(): number {
    return Math.floor(this.core.extent.largestPossible / Math.max(1, this.slotBytes));
  }

  rebind<U>(type: Type<U>): SegmentAllocator<U, S> {
    return new SegmentAllocator(this.segment, type);
  }

  equals(other: Allocator<unknown>): boolean {
    return other instanceof SegmentAllocator && other.core === this.core;
  }

  /** How many elements really fit in a block that was allocated with `count`. */
  usableCount(pointer: Pointer<T>, count: number): number {
    return this.countIn(this.core.allocation.usableBytes(offsetOf(pointer), this.bytesFor(count)), count);
  }

  /**
   * Grows a block into the free memory after it, or shrinks it, to `preferred` elements if it can and to no fewer than
   * `least`. Gives the new count, or `undefined` if it changed nothing. Outside a transaction, the segment grows for its last block.
   */
  resizeInPlace(pointer: Pointer<T>, count: number, least: number, preferred: number): number | undefined {
    checkResize(least, preferred);
    const bytes = this.core.allocation.resize(offsetOf(pointer), this.bytesFor(count), this.bytesFor(least), this.bytesFor(preferred));
    return bytes < 0 ? undefined : this.countIn(bytes, preferred);
  }

  /** Allocates a block for each of `counts`, all or none, and takes the segment's lock once. */
  allocateMany(counts: readonly number[]): Pointer<T>[] {
    checkList(counts, 'counts');
    const pointers: Pointer<T>[] = [];
    this.core.burst(() => {
      try {
        for (const count of counts) pointers.push(this.allocate(count));
      } catch (error) {
        for (const pointer of pointers) this.deallocate(pointer, 0);
        throw error;
      }
    });
    return pointers;
  }

  /** Frees many blocks, and takes the segment's lock once. */
  deallocateMany(pointers: readonly Pointer<T>[], counts: readonly number[]): void {
    checkBurst(pointers, counts);
    this.core.burst(() => pointers.forEach((pointer, i) => this.deallocate(pointer, counts[i])));
  }

  /** @internal */
  private bytesFor(count: number): number {
    checkCount(count, 'count');
    return count * this.slotBytes;
  }

  /** @internal Elements without a size fit in any number, so they get the count that was asked for. */
  private countIn(bytes: number, asked: number): number {
    return this.slotBytes === 0 ? asked : Math.floor(bytes / this.slotBytes);
  }
}
