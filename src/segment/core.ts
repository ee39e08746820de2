import { figure } from '../checks.js';
import { DisposedError, UnsupportedError } from '../errors.js';
import { hideFields } from '../memory/hide-fields.js';
import { Granule } from '../memory/layout.js';
import type { Root, SegmentServices } from '../memory/segment-bytes.js';
import { SegmentSpace } from '../memory/segment-space.js';
import { setHost, type Host } from '../sync/host.js';
import type { Backing } from './backing.js';
import { readGeometry, writeGeometry, writeMagic, type Geometry } from './format.js';
import { At, Control } from './header.js';
import { BlockCache } from './memory/block-cache.js';
import type { BlockHeap } from './memory/block-heap.js';
import { payloadBytes, payloadOf, Size, sizeFor } from './memory/blocks.js';
import { Storage } from './storage.js';
import { Locks } from './transactions/locks.js';
import { Scopes } from './transactions/scopes.js';
import { Transactions } from './transactions/transactions.js';

const coresByNarrowBuffer = /* @__PURE__ */ new WeakMap<ArrayBufferLike, SegmentCore>();

/** The core of the file that handed out `buffer`. It looks like private memory, but must not be used without the file's locks. */
export function coreBehind(buffer: ArrayBufferLike): SegmentCore | undefined {
  return coresByNarrowBuffer.get(buffer);
}

/** One thread's state for one segment, which all its handles on the segment share. */
export class SegmentCore implements SegmentServices {
  readonly space: SegmentSpace;
  readonly storage: Storage;
  readonly heap: BlockHeap;
  readonly host: Host;
  readonly scopes: Scopes;
  readonly transactions: Transactions;
  readonly readOnly: boolean;
  closed = false;
  /** Absent if no other thread can reach the segment. */
  private readonly locks: Locks | undefined;
  /** Absent if another thread could want the blocks, or the algorithm promises which block a request gets. */
  private readonly cache: BlockCache | undefined;
  /** The hold on the allocator lock with which the open atomic section began, or 0. */
  private sectionHold = 0;

  private constructor(readonly backing: Backing, readonly geometry: Geometry) {
    this.readOnly = backing.readOnly;
    this.space = new SegmentSpace(backing.buffer, backing.byteOffset, Math.min(backing.byteLength, geometry.maxSize), this);
    this.storage = new Storage(this.space, backing, geometry);
    this.heap = this.storage.heap;
    this.host = backing.createHost(this.space, geometry.control + Control.Roster);
    this.cache = backing.shared || geometry.algorithm !== 'tlsf' ? undefined : new BlockCache(this.heap);
    this.scopes = new Scopes(this.storage, this.cache);
    this.locks = backing.shared ? new Locks(this.host, geometry.control, this.scopes) : undefined;
    this.transactions = new Transactions(this.scopes, this.locks);
    setHost(this.space, this.host);
    if (this.readOnly) this.refuseWrites();
    hideFields(this.host);
    hideFields(this);
  }

  /** Makes a new segment. Its magic number is written last, so that nobody opens it half made. */
  static create(backing: Backing, geometry: Geometry): SegmentCore {
    backing.extend(geometry.size);
    writeGeometry(backing.buffer, backing.byteOffset, geometry);
    const core = new SegmentCore(backing, geometry);
    core.heap.format();
    core.storage.growTo(geometry.size);
    writeMagic(backing.buffer, backing.byteOffset);
    return core;
  }

  /** Opens a segment in O(1), unless it has to be recovered. */
  static open(backing: Backing): SegmentCore {
    const head = new Uint8Array(backing.buffer, backing.byteOffset, Math.min(At.Table, backing.storedBytes()));
    const geometry = readGeometry(head, () => Math.min(backing.byteLength, backing.storedBytes()));
    if (backing.shared && geometry.control === 0) {
      throw new UnsupportedError('this small private segment has no locks yet. Copy it with Segment.restore(bytes, { shared: true }).');
    }
    const core = new SegmentCore(backing, geometry);
    core.settle();
    // Another thread may be moving the end, so a bad one is looked at again under the lock.
    if (!core.storage.endIsInside) core.inspect(() => core.storage.checkEnd());
    return core;
  }

  get size(): number {
    return this.space.f64[At.Size / 8];
  }

  get userBuffer(): ArrayBufferLike {
    const narrow = this.backing.narrowTo?.(this.size);
    if (narrow) coresByNarrowBuffer.set(narrow, this);
    return narrow ?? this.backing.buffer;
  }

  get inTransaction(): boolean {
    return this.scopes.recording;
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

  beginAtomic(): void {
    this.tryBeginAtomic(Infinity);
  }

  tryBeginAtomic(timeout: number): boolean {
    const { locks, scopes } = this;
    this.checkWritable();
    if (locks === undefined) return true;
    if (!locks.hold(timeout)) return false;
    if (scopes.active) return true;
    try {
      scopes.begin();
    } finally {
      if (scopes.active) this.sectionHold = locks.holds;
      else locks.release();
    }
    return true;
  }

  async awaitAtomic(timeout: number): Promise<void> {
    await this.locks?.awaitAllocator({ timeout });
  }

  endAtomic(thrown?: unknown): void {
    const { locks, scopes } = this;
    if (locks === undefined) return;
    try {
      scopes.endCall(thrown);
      if (locks.holds !== this.sectionHold) return;
      this.sectionHold = 0;
      scopes.end();
    } finally {
      locks.release();
    }
  }

  /** Runs a change to shared state between `beginAtomic` and `endAtomic`. No throw but a stack overflow undoes it. */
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
    this.checkWritable();
    this.cache?.flush();
    this.locks?.hold();
    try {
      return steps();
    } finally {
      this.locks?.release();
    }
  }

  /** Runs one call to the heap or the storage, so that a death inside it does no harm. */
  step<Result>(call: () => Result): Result {
    let thrown: unknown;
    this.beginStep();
    try {
      return call();
    } catch (error) {
      throw (thrown = error);
    } finally {
      this.endStep(thrown);
    }
  }

  /** Reads what atomic sections change. On a read-only mapping `look` may run more than once, so it must change nothing. */
  inspect<Result>(look: () => Result): Result {
    return this.readOnly ? this.inspectAll(look) : this.burst(look);
  }

  /** As `inspect`, inside a read. */
  inspectAll<Result>(look: () => Result): Result {
    this.checkOpen();
    // The result is boxed, since a read refuses one that looks like a promise.
    const boxed = (): [Result] => [this.readOnly ? this.locks!.lookUndisturbed(look) : this.burst(look)];
    return (this.locks?.holds ? boxed() : this.transactions.run(false, Infinity, true, boxed))[0];
  }

  /** Recovers what a dead thread left, if there is any and no live thread is in the way. */
  settle(): void {
    if (this.locks) this.locks.settle();
    else if (this.scopes.unfinished && !this.scopes.active) this.scopes.recover();
  }

  /** @param alignment - A power of two, in bytes. */
  allocate(bytes: number, alignment: number = Granule.Bytes): number {
    const size = sizeFor(bytes);
    const direct = this.unguarded && alignment <= Granule.Bytes;
    const block = direct ? this.cache?.take(size) || this.heap.take(size) : this.takeInStep(size, alignment);
    return payloadOf(block !== 0 ? block : this.takeByGrowing(bytes, alignment));
  }

  /** @param bytes - What the caller takes the block to hold at least. */
  deallocate(address: number, bytes = 0): void {
    if (this.unguarded) this.releaseDirectly(this.blockAt(address, bytes));
    // Condemning a block takes no room in the journal, so it works on a full segment.
    else if (this.scopes.active) this.scopes.condemn(this.blockAt(address, bytes));
    else this.releaseInStep(address, bytes);
  }

  /** The payload bytes of a used block. */
  usableBytes(address: number, bytes = 0): number {
    this.checkOpen();
    return payloadBytes(this.heap.sizeOf(this.blockAt(address, bytes)));
  }

  /** Resizes a block in place to hold `preferred` bytes, or else as many as it can from `least` up. Gives -1 if it cannot. */
  resize(address: number, bytes: number, least: number, preferred: number): number {
    return this.step(() => {
      const { heap, scopes } = this;
      const block = this.blockAt(address, bytes);
      const own = heap.sizeOf(block);
      if (!scopes.active) this.storage.growBehind(block, sizeFor(preferred));
      const size = Math.min(sizeFor(preferred), heap.reachOf(block));
      if (size < sizeFor(least)) return -1;
      if (size > own) {
        heap.expand(block, size);
        if (scopes.active) scopes.journal.noteNew(block + own, block + size);
      } else if (own - size >= Size.Least) {
        const rest = heap.split(block, size);
        if (scopes.active) scopes.condemn(rest);
        else heap.release(rest);
      }
      return Math.min(preferred, payloadBytes(size));
    });
  }

  /** From now on every call throws `DisposedError`. */
  close(): void {
    this.checkOutside('close');
    this.closed = true;
    this.refuseWrites();
    this.host.close();
  }

  checkOpen(): void {
    if (this.closed) throw new DisposedError('this segment was closed.');
    if (this.space.i32.length > 0) return;
    throw new DisposedError('the buffer of this segment was transferred, or its WebAssembly memory grew. Attach to the new buffer.');
  }

  checkWritable(): void {
    this.checkOpen();
    if (this.readOnly) throw new UnsupportedError('this segment is read-only. To change it, open it without readOnly.');
  }

  /** Refuses a call that no rollback could undo. */
  checkOutside(method: string): void {
    if (!this.transactions.open && !this.scopes.active) return;
    throw new UnsupportedError(`${method}() cannot be called inside a transaction or a read. Call it afterwards.`);
  }

  /** Whether the heap may be changed with no lock and no journal. */
  private get unguarded(): boolean {
    return this.locks === undefined && this.space.guard === undefined;
  }

  private refuseWrites(): void {
    this.space.guard = { beforeWrite: () => this.checkWritable() };
  }

  /** Inside a scope the allocator lock is held already. */
  private beginStep(): void {
    const { scopes } = this;
    if (scopes.active) return scopes.journal.prepareStep();
    this.checkWritable();
    if (this.locks === undefined) return;
    this.locks.hold();
    try {
      scopes.beginUnjournalled();
    } catch (error) {
      this.locks.release();
      throw error;
    }
  }

  private endStep(thrown: unknown): void {
    const { locks, scopes } = this;
    if (scopes.active) return scopes.endCall(thrown);
    if (locks === undefined) return;
    try {
      scopes.endCall(thrown);
    } finally {
      locks.release();
    }
  }

  /** This and the next are `step` written out, since they are too hot for a closure. */
  private takeInStep(size: number, alignment: number): number {
    let thrown: unknown;
    this.beginStep();
    try {
      const { heap } = this;
      const block = alignment <= Granule.Bytes ? heap.take(size) : heap.takeAligned(size, alignment / Granule.Bytes);
      if (block !== 0 && this.scopes.active) this.scopes.journal.noteNew(block + Size.Header, block + size);
      return block;
    } catch (error) {
      throw (thrown = error);
    } finally {
      this.endStep(thrown);
    }
  }

  private releaseInStep(address: number, bytes: number): void {
    let thrown: unknown;
    this.beginStep();
    try {
      this.heap.release(this.blockAt(address, bytes));
    } catch (error) {
      throw (thrown = error);
    } finally {
      this.endStep(thrown);
    }
  }

  private releaseDirectly(block: number): void {
    if (!this.cache?.keep(block)) this.heap.release(block);
  }

  /** Looks again first, since another thread may have grown the segment; and again after, since the journal may need room. */
  private takeByGrowing(bytes: number, alignment: number): number {
    const { storage } = this;
    const size = sizeFor(bytes);
    return this.burst(() => {
      for (;;) {
        const block = this.takeInStep(size, alignment);
        if (block !== 0) return block;
        if (!this.step(() => storage.growFor(size, Math.ceil(alignment / Granule.Bytes)))) throw storage.outOfMemory(bytes, alignment);
      }
    });
  }

  private blockAt(address: number, bytes: number): number {
    const block = typeof address === 'number' ? this.heap.usedBlockAt(address) : 0;
    if (block !== 0 && payloadBytes(this.heap.sizeOf(block)) >= bytes) return block;
    this.checkOpen();
    if (block === 0) throw this.storage.notAllocated(address);
    throw new RangeError(`The block at offset ${figure(address)} is smaller than ${figure(bytes)} bytes. Pass its own count.`);
  }
}
