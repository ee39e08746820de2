import { SEGMENT_STRUCTURES } from '../containers/segment-structures.js';
import { UnsupportedError } from '../errors.js';
import type { Feature } from '../memory/features.js';
import { hideFields } from '../memory/hide-fields.js';
import { Granule } from '../memory/layout.js';
import type { Root, SegmentServices } from '../memory/segment-bytes.js';
import { SegmentSpace } from '../memory/segment-space.js';
import { setHost, type Host } from '../sync/host.js';
import { Access } from './access.js';
import { Allocation } from './allocation.js';
import type { Backing } from './backing.js';
import { Extent } from './extent.js';
import { FormatFlags } from './format-flags.js';
import { HEAPS, type Geometry } from './format.js';
import { At, Control } from './header.js';
import { BlockCache } from './memory/block-cache.js';
import type { BlockHeap } from './memory/block-heap.js';
import { CustomFit } from './memory/custom-fit.js';
import { Locks } from './transactions/locks.js';
import { Scopes } from './transactions/scopes.js';
import { Sections } from './transactions/sections.js';
import { Transactions } from './transactions/transactions.js';

const coresByNarrowBuffer = /* @__PURE__ */ new WeakMap<ArrayBufferLike, SegmentCore>();

/** The core of the file that handed out `buffer`. It looks like private memory, but must not be used without the file's locks. */
export function coreBehind(buffer: ArrayBufferLike): SegmentCore | undefined {
  return coresByNarrowBuffer.get(buffer);
}

/** Puts together the parts of one thread's handle on a segment, and is the one door to them for containers and objects. */
export class SegmentCore implements SegmentServices {
  readonly space: SegmentSpace;
  readonly access: Access;
  readonly flags: FormatFlags;
  readonly extent: Extent;
  readonly heap: BlockHeap;
  readonly host: Host;
  readonly scopes: Scopes;
  readonly sections: Sections;
  readonly transactions: Transactions;
  readonly allocation: Allocation;
  readonly readOnly: boolean;
  /** Absent if no other thread can reach the segment. */
  private readonly locks: Locks | undefined;

  /** Use `formatSegment` or `openSegment`. */
  constructor(readonly backing: Backing, readonly geometry: Geometry) {
    this.readOnly = backing.readOnly;
    this.space = new SegmentSpace(backing.buffer, backing.byteOffset, Math.min(backing.byteLength, geometry.maxSize), At.Size / 8, this);
    this.space.structures = SEGMENT_STRUCTURES;
    this.access = new Access(this.space, backing.readOnly);
    this.flags = new FormatFlags(this.space);
    this.heap = geometry.custom
      ? new CustomFit(this.space, geometry.custom, (call) => this.access.suspendDuring(call))
      : new HEAPS[geometry.algorithm](this.space);
    this.extent = new Extent(this.heap, backing, geometry);
    this.host = backing.createHost(this.space, geometry.control + Control.Participants);
    // Another thread could want the cached blocks, and the other algorithms promise which block a request gets.
    const cache = backing.shared || geometry.custom || geometry.algorithm !== 'tlsf' ? undefined : new BlockCache(this.heap);
    this.scopes = new Scopes(this.extent, this.access, this.flags, cache);
    this.locks = backing.shared ? new Locks(this.host, geometry.control, this.scopes) : undefined;
    this.sections = new Sections(this.access, this.scopes, this.locks, cache);
    this.transactions = new Transactions(this.scopes, this.locks);
    this.allocation = new Allocation(this.extent, this.access, this.scopes, this.sections, cache, backing.shared);
    setHost(this.space, this.host);
    hideFields(this.host);
    hideFields(this);
  }

  get size(): number {
    return this.space.size;
  }

  get closed(): boolean {
    return this.access.closed;
  }

  get userBuffer(): ArrayBufferLike {
    const narrow = this.backing.narrowTo?.(this.size);
    if (narrow) coresByNarrowBuffer.set(narrow, this);
    return narrow ?? this.backing.buffer;
  }

  get inTransaction(): boolean {
    return this.scopes.recording;
  }

  allocate(bytes: number, alignment: number = Granule.Bytes): number {
    return this.allocation.allocate(bytes, alignment);
  }

  deallocate(address: number, bytes = 0): void {
    this.allocation.deallocate(address, bytes);
  }

  onRollback(undo: () => void): void {
    this.scopes.onRollback(undo);
  }

  reclaim(teardown: () => void): void {
    this.scopes.reclaim(teardown);
  }

  reserveSerials(count: number): number {
    this.checkWritable();
    return Atomics.add(this.space.i32, At.Serials / 4, count);
  }

  rootAddress(root: Root): number {
    return At.Roots + root * 4;
  }

  useFeatures(features: Feature): void {
    this.atomically(() => {
      if (!this.flags.hasAll(features)) this.flags.raise(features);
    });
  }

  beginAtomic(): void {
    this.access.checkChange();
    this.sections.tryBeginAtomic(Infinity);
  }

  tryBeginAtomic(timeout: number): boolean {
    return this.sections.tryBeginAtomic(timeout);
  }

  async awaitAtomic(timeout: number): Promise<void> {
    await this.locks?.awaitAllocator({ timeout });
  }

  lockTimedOut(timeout: number): Error {
    return this.locks!.timedOut(timeout);
  }

  endAtomic(thrown?: unknown): void {
    this.sections.endAtomic(thrown);
  }

  atomically<Result>(change: () => Result): Result {
    let thrown: unknown;
    this.beginAtomic();
    try {
      return change();
    } catch (error) {
      throw (thrown = error);
    } finally {
      this.endAtomic(thrown);
    }
  }

  /** Takes the allocator lock once for many allocations or frees, each of which stands by itself. */
  burst<Result>(steps: () => Result): Result {
    return this.sections.burst(steps);
  }

  /** Runs a complete change, such as `construct`. A strict handle opens a transaction for it, unless one is open. */
  selfContained<Result>(change: () => Result): Result {
    if (!this.access.strict || this.access.permits > 0 || this.scopes.active) return change();
    this.checkWritable();
    // The result is boxed, since a transaction refuses one that looks like a promise.
    return this.transactions.run(true, Infinity, true, (): [Result] => [change()])[0];
  }

  inspect<Result>(look: () => Result): Result {
    return this.readOnly ? this.inspectAll(look) : this.burst(look);
  }

  /** As `inspect`, inside a read. */
  inspectAll<Result>(look: () => Result): Result {
    this.checkOpen();
    const boxed = (): [Result] => [this.readOnly ? this.locks!.lookUndisturbed(look) : this.burst(look)];
    return (this.locks?.holds ? boxed() : this.transactions.run(false, Infinity, true, boxed))[0];
  }

  /** Recovers what a dead thread left, if there is any and no live thread is in the way. */
  settle(): void {
    if (this.locks) this.locks.settle();
    else if (this.scopes.unfinished && !this.scopes.active) this.scopes.recover();
  }

  close(): void {
    this.checkOutside('close');
    this.access.close();
    this.host.close();
  }

  checkOpen(): void {
    this.access.checkOpen();
  }

  checkWritable(): void {
    this.access.checkWritable();
  }

  /** Refuses a call that no rollback could undo. */
  checkOutside(method: string): void {
    if (!this.transactions.open && !this.scopes.active) return;
    throw new UnsupportedError(`${method}() cannot be called inside a transaction or a read. Call it afterwards.`);
  }
}
