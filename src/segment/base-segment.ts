import { checkCount, checkOptions, figure, show } from '../checks.js';
import { UnsupportedError } from '../errors.js';
import { Granule } from '../memory/layout.js';
import { MemoryHost } from '../sync/memory-host.js';
import { checkSynchronous } from '../sync/synchronous.js';
import { asyncTimeoutOf, timeoutOf, type AsyncWaitOptions, type WaitOptions } from '../sync/waiting.js';
import type { SegmentCore } from './core.js';
import type { MemoryAlgorithm, NameIndex } from './header.js';
import { clearLocks } from './in-memory.js';
import type { BlockInfo } from './memory/blocks.js';
import type { CustomAlgorithm } from './memory/custom-fit.js';
import { blocksOf } from './memory/survey.js';
import type { SegmentStats } from './extent.js';
import { validateSegment, type Contents } from './validation.js';

/**
 * The options of `segment.allocate`.
 * @category Segments
 */
export interface AllocateOptions {
  /** A power of two that the offset will be a multiple of. Every offset is a multiple of 8. */
  readonly alignment?: number;
  /** Whether to fill the block with zeros. */
  readonly zero?: boolean;
}

/**
 * The options of `segment.transaction`.
 * @category Segments
 */
export interface TransactionOptions extends WaitOptions {
  /**
   * Whether a durable file's commit is to be on the device when the call returns; true by default. Without that it is
   * still atomic and ordered, and survives a kill. Only the outermost transaction decides. No other segment can sync.
   */
  readonly sync?: boolean;
}

const TRANSACTION_OPTIONS = ['sync'];

/** Checks the option `sync`, and gives it. */
function syncOf({ backing }: SegmentCore, options: TransactionOptions | undefined): boolean {
  const sync = options?.sync;
  if (sync === undefined) return true;
  if (typeof sync !== 'boolean') throw new TypeError(`sync must be true or false, not ${show(sync)}.`);
  if (!sync || backing.durability) return sync;
  throw new UnsupportedError('only a durable file can sync a commit. Make one with MappedFile.create(path, { durable: true }).');
}

/**
 * The memory of a segment and its transactions: all of {@link Segment} but its named objects.
 * @category Segments
 */
export abstract class BaseSegment {
  /** @internal */
  readonly core: SegmentCore;
  /** @internal */
  abstract readonly store: Contents;

  /** @internal */
  protected constructor(core: SegmentCore) {
    this.core = core;
  }

  /** The memory that holds the segment. Send a shared one to a worker, which passes it to `Segment.attach`. */
  get buffer(): ArrayBufferLike {
    this.core.checkOpen();
    return this.core.userBuffer;
  }

  /** Where the segment starts in {@link buffer}. Offsets in the segment count from here. */
  get byteOffset(): number {
    return this.core.backing.byteOffset;
  }

  /** Whether it was opened for reading only. */
  get readOnly(): boolean {
    return this.core.readOnly;
  }

  /** Whether this handle refuses every change outside a transaction. */
  get strict(): boolean {
    return this.core.access.strict;
  }

  /** The built-in memory algorithm that it was made with. A {@link customAlgorithm} chooses from the free lists of `'tlsf'`. */
  get algorithm(): MemoryAlgorithm {
    return this.core.geometry.algorithm;
  }

  /** The memory algorithm of your own that it was made with, if any. */
  get customAlgorithm(): CustomAlgorithm | undefined {
    return this.core.geometry.custom;
  }

  /** The name index that it was made with. */
  get index(): NameIndex {
    return this.core.geometry.index;
  }

  /**
   * Allocates raw bytes, from any thread, and returns their offset in the segment. Transactions do not see what you
   * write to them through a view of your own.
   *
   * @throws {@link OutOfMemoryError} if no free block can hold them and the segment cannot grow.
   */
  allocate(bytes: number, options?: AllocateOptions): number {
    checkCount(bytes, 'bytes');
    if (options === undefined) return this.core.allocate(bytes);
    checkOptions(options, ['alignment', 'zero'], 'segment.allocate(bytes, OPTIONS)');
    const { alignment = Granule.Bytes, zero = false } = options;
    checkCount(alignment, 'alignment', 1);
    if (2 ** Math.round(Math.log2(alignment)) !== alignment) throw new RangeError(`alignment must be a power of two, not ${alignment}.`);
    if (typeof zero !== 'boolean') throw new TypeError(`zero must be true or false, not ${show(zero)}.`);
    const offset = this.core.allocate(bytes, alignment);
    if (zero) this.core.space.fillBytes(offset, bytes, 0);
    return offset;
  }

  /**
   * Frees what {@link allocate} returned.
   *
   * @throws RangeError if no block starts at `offset`, or it is free already.
   */
  deallocate(offset: number): void {
    this.core.deallocate(offset);
  }

  /**
   * Runs `change` with no other transaction or read open, and returns what it returns. If it throws, or its thread or
   * process dies, all that it did to the segment is undone. One inside another can be undone by itself.
   *
   * @example
   * ```ts
   * import { Segment, SegmentAllocator, Vector } from 'stowage';
   * import * as t from 'stowage/types';
   *
   * const segment = Segment.shared({ size: 1 << 16 });
   * const balances = new Vector([10, 0], { allocator: new SegmentAllocator(segment, t.u32) });
   * try {
   *   segment.transaction(() => {
   *     balances.set(1, balances.get(1) + 25);
   *     balances.set(0, balances.get(0) - 25); // a RangeError: -15 is no u32
   *   });
   * } catch {
   *   console.log(balances.toArray()); // [ 10, 0 ]
   * }
   * ```
   * @throws TypeError, after a rollback, if `change` returns a promise.
   * @throws {@link LockTimeoutError} if the timeout passes before it can start.
   * @throws {@link UnsupportedError} inside a {@link read}, or on a read-only segment.
   */
  transaction<Result>(change: () => Result, options?: TransactionOptions): Result {
    checkSynchronous(change, 'transaction');
    const timeout = timeoutOf(options, 'segment.transaction(change, OPTIONS)', TRANSACTION_OPTIONS);
    this.core.checkWritable();
    return this.core.transactions.run(true, timeout, false, change, syncOf(this.core, options));
  }

  /**
   * Runs `look` while no other thread has a transaction open, and returns what it returns. Any number may read at once.
   *
   * @throws {@link LockTimeoutError} if the timeout passes before it can start.
   * @throws {@link OwnerDiedError} on a read-only segment whose writer died inside a transaction.
   */
  read<Result>(look: () => Result, options?: WaitOptions): Result {
    checkSynchronous(look, 'read');
    const timeout = timeoutOf(options, 'segment.read(look, OPTIONS)');
    this.core.checkOpen();
    return this.core.transactions.run(false, timeout, false, look);
  }

  /** As {@link transaction}, but it waits without blocking, as a browser's main thread must. `change` is still synchronous. */
  transactionAsync<Result>(change: () => Result, options?: AsyncWaitOptions & TransactionOptions): Promise<Result> {
    return this.runAsync('transactionAsync', change, options);
  }

  /** As {@link read}, but it waits without blocking, as a browser's main thread must. `look` is still synchronous. */
  readAsync<Result>(look: () => Result, options?: AsyncWaitOptions): Promise<Result> {
    return this.runAsync('readAsync', look, options);
  }

  /**
   * Tells an in-memory segment that a worker has ended: its locks become available, and a change that it was making is
   * undone. Call it after the worker's exit, never before. Files and shared memory see a death by themselves.
   *
   * @param participant - What the worker gave as `participant` to `Segment.attach`.
   * @returns Whether such a participant was attached.
   */
  reportDeath(participant: number): boolean {
    const { core } = this;
    core.checkOpen();
    if (!(core.host instanceof MemoryHost)) throw new UnsupportedError('files and shared memory see a death without reportDeath().');
    const attached = core.host.reportDeath(participant);
    core.settle();
    return attached;
  }

  /** How its memory is used. */
  stats(): SegmentStats {
    return this.core.inspect(() => this.core.extent.stats());
  }

  /**
   * Adds `bytes` to its size now, rather than on demand.
   *
   * @throws RangeError if that would exceed its `maxSize`.
   */
  grow(bytes: number): void {
    checkCount(bytes, 'bytes');
    const { extent } = this.core;
    this.resize(() => {
      const { size, maxSize } = extent;
      if (size + bytes > maxSize) {
        throw new RangeError(`Cannot add ${figure(bytes)} bytes to ${figure(size)}: the segment's maxSize is ${figure(maxSize)}.`);
      }
      extent.growTo(size + bytes);
    });
  }

  /** Cuts off the free memory at its end, which shortens a snapshot or a file. No block moves, and it can grow again. */
  shrinkToFit(): void {
    const { core } = this;
    core.checkOutside('shrinkToFit');
    core.burst(() => {
      this.resize(() => core.extent.shrink());
      core.backing.truncate(core.size);
    });
  }

  /**
   * Overwrites free memory and the journal with zeros, so that a copy holds no deleted data and compresses well.
   *
   * @throws {@link UnsupportedError} on a durable file.
   */
  zeroFreeMemory(): void {
    this.core.checkOutside('zeroFreeMemory');
    if (this.core.backing.durability) {
      throw new UnsupportedError('a durable file logs no change to free memory. To drop deleted data, use MappedFile.compact.');
    }
    this.core.burst(() => this.core.extent.zeroFree());
  }

  /**
   * A copy of its bytes, for `Segment.restore` or a file. It waits for another thread's transaction to end. One that is
   * taken inside a transaction is rolled back when it is opened. That of a durable file is an ordinary segment.
   */
  snapshot(): Uint8Array {
    const { core } = this;
    const copy = core.inspectAll(() => core.space.u8.slice(0, core.size));
    clearLocks(copy, core.geometry);
    core.backing.durability?.makeOrdinary(copy);
    return copy;
  }

  /**
   * Checks every block and every named object, and the checksum of every page of a durable file.
   *
   * @throws {@link SegmentFormatError}, which names the broken invariant.
   */
  validate(): void {
    this.check();
  }

  /** @internal As {@link validate}, and it tells how many bytes it has accounted for so far. */
  check(onClaim?: (claimedBytes: number) => void): void {
    const { core } = this;
    core.inspectAll(() => {
      core.backing.durability?.verify();
      validateSegment(core, this.store, onClaim);
    });
  }

  /** @internal Every block, in the order of addresses. Walk them inside `core.inspect`. */
  blocks(): Iterable<BlockInfo> {
    return blocksOf(this.core.heap);
  }

  /** @internal A durable file has to log even a change of its size. */
  private resize(change: () => void): void {
    const { core } = this;
    if (core.backing.durability) core.selfContained(() => core.sections.step(change));
    else core.sections.step(change);
  }

  /** @internal */
  private async runAsync<Result>(
    method: 'transactionAsync' | 'readAsync',
    action: () => Result,
    options: (AsyncWaitOptions & TransactionOptions) | undefined,
  ): Promise<Result> {
    const exclusive = method === 'transactionAsync';
    checkSynchronous(action, method);
    const timeout = asyncTimeoutOf(options, `segment.${method}(action, OPTIONS)`, exclusive ? TRANSACTION_OPTIONS : []);
    const sync = syncOf(this.core, options);
    // It never starts within its caller, who may be inside a transaction or a read.
    await Promise.resolve();
    if (exclusive) this.core.checkWritable();
    else this.core.checkOpen();
    return this.core.transactions.runAsync(exclusive, timeout, options?.signal, action, sync);
  }
}
