import { checkCount, checkOptions, figure } from '../checks.js';
import type { AddressSpace } from '../memory/address-space.js';
import { offsetOf, type Pointer } from '../memory/pointer.js';
import type { SegmentSpace } from '../memory/segment-space.js';
import type { Type } from '../types/type.js';
import { AllocatorAdaptor, type Upstream } from './allocator-adaptor.js';
import { watchArena } from './arena-link.js';
import { allocateBurst, checkBurst, checkResize, deallocateBurst, totalOf } from './bursts.js';
import { Ledger } from './ledger.js';
import { badFreeError, checkBetween } from './misuse.js';

/**
 * The patterns reach every block in a segment, and typed arrays on the heap.
 * @category Allocators
 */
export interface TrackingOptions {
  /** A byte to fill each new block with, such as `0xcd`, to expose a read before the first write. */
  readonly fillNew?: number;
  /** A byte to fill each freed block with, such as `0xdd`, to expose a use after free. */
  readonly fillFreed?: number;
}

/**
 * What a {@link TrackingAllocator} and its rebinds have seen. A block counts as `count × type.size` bytes.
 * @category Allocators
 */
export interface TrackingStats {
  /** The bytes allocated and not yet freed. */
  readonly liveBytes: number;
  /** The most that `liveBytes` has been. */
  readonly peakBytes: number;
  /** The number of blocks allocated. */
  readonly allocations: number;
  /** The number of blocks freed. */
  readonly deallocations: number;
}

/** What a tracker shares with its rebinds. */
class Tracker {
  stats: TrackingStats = { liveBytes: 0, peakBytes: 0, allocations: 0, deallocations: 0 };
  readonly ledger: Ledger;

  constructor(private readonly space: AddressSpace, readonly fillNew?: number, readonly fillFreed?: number) {
    this.ledger = new Ledger(space);
  }

  count(bytes: number, allocations: number, deallocations: number): void {
    const { stats, space } = this;
    if (space.inTransaction) space.onRollback(() => (this.stats = stats));
    this.stats = {
      liveBytes: stats.liveBytes + bytes,
      peakBytes: Math.max(stats.peakBytes, stats.liveBytes + bytes),
      allocations: stats.allocations + allocations,
      deallocations: stats.deallocations + deallocations,
    };
  }

  forgetAll(): void {
    const { liveBytes, allocations, deallocations } = this.stats;
    this.ledger.clear();
    this.count(-liveBytes, 0, allocations - deallocations);
  }
}

/**
 * Counts what passes through it and its rebinds, and throws a RangeError at a double free, a foreign pointer or a
 * wrong count, before the upstream sees it.
 *
 * @example
 * ```ts
 * import { StdAllocator, TrackingAllocator, Vector } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const allocator = new TrackingAllocator(new StdAllocator(t.string));
 * const names = new Vector(['ada', 'grace'], { allocator });
 * names.dispose();
 * allocator.stats().liveBytes; // => 0
 * ```
 * @typeParam S - The class of its segment.
 * @category Allocators
 */
export class TrackingAllocator<T = unknown, S = unknown> extends AllocatorAdaptor<T, S> {
  /** @internal */
  private readonly tracker: Tracker;

  constructor(upstream: Upstream<T, S>, options?: TrackingOptions) {
    super(upstream);
    if (options instanceof Tracker) {
      this.tracker = options;
      return;
    }
    checkOptions(options, ['fillNew', 'fillFreed'], 'new TrackingAllocator(upstream, OPTIONS)');
    const { fillNew, fillFreed } = options ?? {};
    if (fillNew !== undefined) checkBetween(fillNew, 'fillNew', 0, 255);
    if (fillFreed !== undefined) checkBetween(fillFreed, 'fillFreed', 0, 255);
    this.tracker = new Tracker(this.space, fillNew, fillFreed);
    watchArena(upstream, () => this.tracker.forgetAll());
  }

  /** The figures as they are now. */
  stats(): TrackingStats {
    return { ...this.tracker.stats };
  }

  override allocate(count: number): Pointer<T> {
    checkCount(count, 'count');
    const pointer = this.upstream.allocate(count);
    this.enter(pointer, count);
    return pointer;
  }

  override deallocate(pointer: Pointer<T>, count: number): void {
    this.checkLive(pointer, count);
    this.fill(pointer, 0, count, this.tracker.fillFreed);
    this.upstream.deallocate(pointer, count);
    this.strikeOut(pointer, count);
  }

  rebind<U>(type: Type<U>): TrackingAllocator<U, S> {
    return new TrackingAllocator<U, S>(this.upstream.rebind(type), this.tracker);
  }

  /** How many elements really fit in a block that was allocated with `count`. */
  usableCount(pointer: Pointer<T>, count: number): number {
    this.checkLive(pointer, count);
    return this.upstream.usableCount?.(pointer, count) ?? count;
  }

  /** Resizes a block in place if the upstream can: see {@link Allocator.resizeInPlace}. */
  resizeInPlace(pointer: Pointer<T>, count: number, least: number, preferred: number): number | undefined {
    this.checkLive(pointer, count);
    checkResize(least, preferred);
    const received = this.upstream.resizeInPlace?.(pointer, count, least, preferred);
    if (received === undefined) return undefined;
    this.tracker.ledger.set(pointer, received * this.type.size);
    this.tracker.count((received - count) * this.type.size, 0, 0);
    this.fill(pointer, count, received, this.tracker.fillNew);
    return received;
  }

  /** Allocates a block for each of `counts`, all or none, in one call to the upstream if it can. */
  allocateMany(counts: readonly number[]): Pointer<T>[] {
    totalOf(counts);
    const pointers = allocateBurst(this.upstream, counts);
    pointers.forEach((pointer, i) => this.enter(pointer, counts[i]));
    return pointers;
  }

  /** Frees many blocks, in one call to the upstream if it can. If one of them is not in use, it frees none. */
  deallocateMany(pointers: readonly Pointer<T>[], counts: readonly number[]): void {
    checkBurst(pointers, counts);
    const seen = new Set<Pointer>();
    pointers.forEach((pointer, i) => {
      this.checkLive(pointer, counts[i]);
      if (seen.add(pointer).size <= i) throw badFreeError(pointer, 'TrackingAllocator');
    });
    pointers.forEach((pointer, i) => this.fill(pointer, 0, counts[i], this.tracker.fillFreed));
    deallocateBurst(this.upstream, pointers, counts);
    pointers.forEach((pointer, i) => this.strikeOut(pointer, counts[i]));
  }

  /** @internal */
  private enter(pointer: Pointer<T>, count: number): void {
    this.tracker.ledger.set(pointer, count * this.type.size);
    this.tracker.count(count * this.type.size, 1, 0);
    this.fill(pointer, 0, count, this.tracker.fillNew);
  }

  /** @internal */
  private strikeOut(pointer: Pointer<T>, count: number): void {
    this.tracker.ledger.set(pointer, undefined);
    this.tracker.count(-count * this.type.size, 0, 1);
  }

  /** @internal */
  private checkLive(pointer: Pointer<T>, count: number): void {
    checkCount(count, 'count');
    const bytes = this.tracker.ledger.get(pointer);
    if (bytes === undefined) throw badFreeError(pointer, 'TrackingAllocator');
    if (bytes === count * this.type.size) return;
    throw new RangeError(
      `The block has ${figure(bytes)} bytes, not ${figure(count)} × ${this.type.description}. ` +
        'Give the type and count that it was allocated with.',
    );
  }

  /** @internal */
  private fill(pointer: Pointer<T>, from: number, to: number, pattern: number | undefined): void {
    if (pattern === undefined || from >= to) return;
    const { size } = this.type;
    if (ArrayBuffer.isView(pointer)) {
      new Uint8Array(pointer.buffer, pointer.byteOffset).fill(pattern, from * size, to * size);
    } else if (this.space.kind === 'segment') {
      (this.space as SegmentSpace).fillBytes(offsetOf(pointer) + from * size, (to - from) * size, pattern);
    }
  }
}
