import { checkCount, checkOptions, figure } from '../checks.js';
import { OutOfMemoryError } from '../errors.js';
import type { AddressSpace } from '../memory/address-space.js';
import type { Pointer } from '../memory/pointer.js';
import type { Type } from '../types/type.js';
import { AllocatorAdaptor, type Upstream } from './allocator-adaptor.js';
import { watchArena } from './arena-link.js';
import { allocateBurst, checkBurst, checkResize, deallocateBurst, totalOf } from './bursts.js';
import { badFreeError } from './misuse.js';

/**
 * The options of a {@link LimitedAllocator}.
 * @category Allocators
 */
export interface LimitOptions {
  /** The most bytes that may be in use at once. A block counts as `count × type.size` bytes. */
  readonly maxBytes: number;
}

/** What a limited allocator shares with its rebinds. */
class Budget {
  usedBytes = 0;

  constructor(private readonly space: AddressSpace, readonly maxBytes: number) {}

  checkRoom(bytes: number): void {
    if (this.usedBytes + bytes <= this.maxBytes) return;
    throw new OutOfMemoryError(
      `cannot allocate ${figure(bytes)} bytes: ${figure(this.usedBytes)} of the budget of ${figure(this.maxBytes)} are in use. ` +
        'Free something, or give the LimitedAllocator a larger maxBytes.',
    );
  }

  spend(bytes: number): void {
    this.usedBytes += bytes;
    if (this.space.inTransaction) this.space.onRollback(() => (this.usedBytes -= bytes));
  }
}

/**
 * A hard budget, which it shares with its rebinds. So it covers all that its containers own: nodes, strings and nested
 * containers. On the heap a `t.any` element counts as 8 bytes, whatever it refers to, and only `dispose()` gives a
 * container's bytes back.
 *
 * @example
 * ```ts
 * import { LimitedAllocator, OutOfMemoryError, StdAllocator, Vector } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const allocator = new LimitedAllocator(new StdAllocator(t.string), { maxBytes: 1000 });
 * const lines = new Vector(['short'], { allocator });
 * try {
 *   lines.pushBack('long'.repeat(500));
 * } catch (error) {
 *   error instanceof OutOfMemoryError; // => true
 * }
 * lines.toArray(); // => ['short']
 * ```
 * @typeParam S - The class of its segment.
 * @category Allocators
 */
export class LimitedAllocator<T = unknown, S = unknown> extends AllocatorAdaptor<T, S> {
  /** @internal */
  private readonly budget: Budget;

  constructor(upstream: Upstream<T, S>, options: LimitOptions) {
    super(upstream);
    if (options instanceof Budget) {
      this.budget = options;
      return;
    }
    checkOptions(options ?? null, ['maxBytes'], 'new LimitedAllocator(upstream, OPTIONS)');
    checkCount(options.maxBytes, 'maxBytes');
    const budget = (this.budget = new Budget(this.space, options.maxBytes));
    watchArena(upstream, () => budget.spend(-budget.usedBytes));
  }

  /** The budget. */
  get maxBytes(): number {
    return this.budget.maxBytes;
  }

  /** The bytes of the budget that are in use. */
  get usedBytes(): number {
    return this.budget.usedBytes;
  }

  override allocate(count: number): Pointer<T> {
    const bytes = this.bytesFor(count);
    this.budget.checkRoom(bytes);
    const pointer = this.upstream.allocate(count);
    this.budget.spend(bytes);
    return pointer;
  }

  override deallocate(pointer: Pointer<T>, count: number): void {
    const bytes = this.spentOn(pointer, count);
    this.upstream.deallocate(pointer, count);
    this.budget.spend(-bytes);
  }

  override maxSize(): number {
    return Math.min(this.upstream.maxSize(), this.countIn(this.maxBytes));
  }

  rebind<U>(type: Type<U>): LimitedAllocator<U, S> {
    return new LimitedAllocator<U, S>(this.upstream.rebind(type), this.budget);
  }

  /** Resizes a block in place, as far as the budget and the upstream allow: see {@link Allocator.resizeInPlace}. */
  resizeInPlace(pointer: Pointer<T>, count: number, least: number, preferred: number): number | undefined {
    checkResize(least, preferred);
    const affordable = this.countIn(this.maxBytes - this.usedBytes + this.spentOn(pointer, count));
    const received = least > affordable ? undefined : this.upstream.resizeInPlace?.(pointer, count, least, Math.min(preferred, affordable));
    if (received !== undefined) this.budget.spend((received - count) * this.type.size);
    return received;
  }

  /** Allocates a block for each of `counts`, all or none, in one call to the upstream if it can. */
  allocateMany(counts: readonly number[]): Pointer<T>[] {
    const bytes = totalOf(counts) * this.type.size;
    this.budget.checkRoom(bytes);
    const pointers = allocateBurst(this.upstream, counts);
    this.budget.spend(bytes);
    return pointers;
  }

  /** Frees many blocks, in one call to the upstream if it can. */
  deallocateMany(pointers: readonly Pointer<T>[], counts: readonly number[]): void {
    checkBurst(pointers, counts);
    const bytes = this.spentOn(pointers[0], totalOf(counts));
    deallocateBurst(this.upstream, pointers, counts);
    this.budget.spend(-bytes);
  }

  /** @internal */
  private bytesFor(count: number): number {
    checkCount(count, 'count');
    return count * this.type.size;
  }

  /** @internal The size of a block that is in use, which cannot be more than all that is. */
  private spentOn(pointer: Pointer<T>, count: number): number {
    const bytes = this.bytesFor(count);
    if (bytes > this.usedBytes) throw badFreeError(pointer, 'LimitedAllocator');
    return bytes;
  }

  /** @internal */
  private countIn(bytes: number): number {
    return this.type.size === 0 ? Infinity : Math.floor(bytes / this.type.size);
  }
}
