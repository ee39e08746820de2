import { figure } from '../checks.js';
import { DisposedError, UnsupportedError } from '../errors.js';
import { Granule } from '../memory/layout.js';
import { SegmentSpace, type Root, type SegmentServices } from '../memory/segment-space.js';
import type { Backing } from './backing.js';
import { readGeometry, writeGeometry, type Geometry } from './format.js';
import { At, MAGIC } from './header.js';
import type { BlockHeap } from './memory/block-heap.js';
import { payloadBytes, payloadOf, Size, sizeFor } from './memory/blocks.js';
import { Storage } from './storage.js';

/** One thread's state for one segment, which all its handles on the segment share. */
export class SegmentCore implements SegmentServices {
  readonly space: SegmentSpace;
  readonly storage: Storage;
  readonly heap: BlockHeap;
  readonly readOnly: boolean;
  closed = false;

  private constructor(readonly backing: Backing, readonly geometry: Geometry) {
    this.readOnly = backing.readOnly;
    this.space = new SegmentSpace(backing.buffer, backing.byteOffset, Math.min(backing.byteLength, geometry.maxSize), this);
    this.storage = new Storage(this.space, backing, geometry);
    this.heap = this.storage.heap;
    if (this.readOnly) this.space.guard = { beforeWrite: () => this.checkWritable() };
  }

  /** Makes a new segment. Its magic number is written last, so that nobody opens it half made. */
  static create(backing: Backing, geometry: Geometry): SegmentCore {
    backing.extend(geometry.size);
    writeGeometry(backing.buffer, backing.byteOffset, geometry);
    const core = new SegmentCore(backing, geometry);
    core.heap.format();
    core.storage.growTo(geometry.size);
    Atomics.store(new BigInt64Array(backing.buffer, backing.byteOffset, 1), 0, (BigInt(MAGIC[1]) << 32n) | BigInt(MAGIC[0]));
    return core;
  }

  static open(backing: Backing): SegmentCore {
    const head = new Uint8Array(backing.buffer, backing.byteOffset, Math.min(At.Table, backing.storedBytes()));
    return new SegmentCore(backing, readGeometry(head, () => Math.min(backing.byteLength, backing.storedBytes())));
  }

  get size(): number {
    return this.space.f64[At.Size / 8];
  }

  get inTransaction(): boolean {
    return false;
  }

  onRollback(): void {}

  reclaim(teardown: () => void): void {
    teardown();
  }

  reserveSerials(count: number): number {
    this.checkWritable();
    return Atomics.add(this.space.i32, At.Serials / 4, count);
  }

  rootAddress(root: Root): number {
    return At.Roots + root * 4;
  }

  beginAtomic(): void {
    this.checkWritable();
  }

  endAtomic(): void {}

  /** Runs a change to shared state as `beginAtomic` and `endAtomic` would. */
  atomically<Result>(change: () => Result): Result {
    this.beginAtomic();
    try {
      return change();
    } finally {
      this.endAtomic();
    }
  }

  /** Reads what atomic sections change. On a read-only mapping `look` may run more than once, so it must change nothing. */
  inspect<Result>(look: () => Result): Result {
    this.checkOpen();
    return look();
  }

  /** As `inspect`, and keeps transactions out too. */
  inspectAll<Result>(look: () => Result): Result {
    return this.inspect(look);
  }

  /** Takes the allocator lock once for many allocations or frees. */
  burst(steps: () => void): void {
    this.atomically(steps);
  }

  /** @param alignment - A power of two, in bytes. */
  allocate(bytes: number, alignment: number = Granule.Bytes): number {
    this.checkWritable();
    const size = sizeFor(bytes);
    const granules = Math.ceil(alignment / Granule.Bytes);
    const take = (): number => (granules === 1 ? this.heap.take(size) : this.heap.takeAligned(size, granules));
    const block = take() || (this.storage.growFor(size, granules) ? take() : 0);
    if (block === 0) throw this.storage.outOfMemory(bytes, alignment);
    return payloadOf(block);
  }

  /** @param bytes - What the caller takes the block to hold at least. */
  deallocate(address: number, bytes = 0): void {
    this.checkWritable();
    this.heap.release(this.blockAt(address, bytes));
  }

  /** The payload bytes of a used block. */
  usableBytes(address: number, bytes = 0): number {
    this.checkOpen();
    return payloadBytes(this.heap.sizeOf(this.blockAt(address, bytes)));
  }

  /** Resizes a block in place to hold `preferred` bytes, or else as many as it can from `least` up. Gives -1 if it cannot. */
  resize(address: number, bytes: number, least: number, preferred: number): number {
    return this.atomically(() => {
      const { heap } = this;
      const block = this.blockAt(address, bytes);
      const size = Math.min(sizeFor(preferred), heap.reachOf(block));
      if (size < sizeFor(least)) return -1;
      if (size > heap.sizeOf(block)) heap.expand(block, size);
      else if (heap.sizeOf(block) - size >= Size.Least) heap.release(heap.split(block, size));
      return Math.min(preferred, payloadBytes(size));
    });
  }

  /** From now on every call throws `DisposedError`. */
  close(): void {
    this.closed = true;
    this.space.guard = { beforeWrite: () => this.checkOpen() };
  }

  checkOpen(): void {
    if (this.closed) throw new DisposedError('this segment was closed.');
  }

  checkWritable(): void {
    this.checkOpen();
    if (this.readOnly) throw new UnsupportedError('this segment is read-only. To change it, open it without readOnly.');
  }

  private blockAt(address: number, bytes: number): number {
    const block = this.heap.usedBlockAt(address);
    if (block === 0) throw this.storage.notAllocated(address);
    if (payloadBytes(this.heap.sizeOf(block)) < bytes) {
      throw new RangeError(`The block at offset ${figure(address)} is smaller than ${figure(bytes)} bytes. Pass its own count.`);
    }
    return block;
  }
}
