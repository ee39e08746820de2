import { figure } from '../checks.js';
import { SegmentFormatError } from '../errors.js';
import type { Feature } from './features.js';
import { defineHidden } from './hide-fields.js';
import { Latin1 } from './latin1.js';
import { Granule, Kind, type NumericArray, type NumericArrayClass, type Stored } from './layout.js';
import { numericLoops } from './numeric-access.js';

/** What stands at the write seam: an undo journal, or the refusal of a read-only, strict or closed handle. */
export interface WriteGuard {
  /** Called before the bytes change. If it throws, they do not. */
  beforeWrite(address: number, bytes: number): void;
}

/** The words of a segment's own header that lower layers keep a link in. */
export const enum Root {
  Pools,
  AdaptivePools,
  Flyweights,
}

/** What the layers below a segment need from it, without knowing how it is done. */
export interface SegmentServices {
  readonly readOnly: boolean;
  readonly inTransaction: boolean;
  /** The buffer for views that a user gets. That of a file ends where the segment does, since a read beyond is fatal. */
  readonly userBuffer: ArrayBufferLike;
  /** Throws `DisposedError` if the segment's memory is gone. */
  checkOpen(): void;
  /** Present, and throws, if other threads see a change only at its commit. `description` is that of a lock or a queue. */
  refuseLiveWords?(description: string): never;
  onRollback(undo: () => void): void;
  reclaim(teardown: () => void): void;
  /** Takes `count` consecutive values from a counter that all threads share and no rollback resets; gives the first. */
  reserveSerials(count: number): number;
  /** The address of a root's link. */
  rootAddress(root: Root): number;
  /** Sets flags of format 2. Call it in the transaction or atomic section that stores what needs them, and before it does. */
  useFeatures(features: Feature): void;
  /** Reads what atomic sections change. On a read-only mapping `look` may run more than once, so it must change nothing. */
  inspect<Result>(look: () => Result): Result;
  /**
   * Brackets a short change to state that all threads share. It excludes other threads and, should this one die
   * inside, is undone. Calls nest, and may allocate. Pair them with `try` and `finally`.
   */
  beginAtomic(): void;
  /** @param thrown - What the change threw, if anything. A stack overflow may have stopped it anywhere, so it is undone. */
  endAtomic(thrown?: unknown): void;
  /** Runs `change` between the two. */
  atomically<Result>(change: () => Result): Result;
  /** As `beginAtomic`, but it gives false after `timeout` milliseconds, and a strict handle allows it outside a transaction. */
  tryBeginAtomic(timeout: number): boolean;
  /** Waits without blocking until `tryBeginAtomic` is worth calling, or for `timeout` milliseconds. */
  awaitAtomic(timeout: number): Promise<void>;
  /** The error for a wait that `tryBeginAtomic` has given up. It names who is in the way. */
  lockTimedOut(timeout: number): Error;
}

/**
 * The bytes of a segment. Views span the most that it can grow to, and are never rebuilt: fixed-length views are many
 * times faster than those that track a growable buffer. Addresses are divided, not shifted, to stay right beyond 4 GiB.
 */
export class SegmentBytes {
  declare readonly buffer: ArrayBufferLike;
  declare readonly services: SegmentServices;
  declare readonly u8: Uint8Array;
  declare readonly u16: Uint16Array;
  declare readonly i32: Int32Array;
  declare readonly u32: Uint32Array;
  declare readonly f64: Float64Array;
  declare readonly latin1: Latin1;
  declare guard: WriteGuard | undefined;
  /** If set, it is called before a container or an object is used. A durable file starts a read there when none is open. */
  declare beforeUse: (() => void) | undefined;

  /** @param sizeAt - The index in `f64` of the segment's size. */
  constructor(
    buffer: ArrayBufferLike, readonly byteOffset: number, readonly byteLength: number, private readonly sizeAt: number,
    services: SegmentServices,
  ) {
    defineHidden<SegmentBytes>(this, { buffer, services, guard: undefined, beforeUse: undefined });
    const u8 = this.view(Uint8Array) as Uint8Array;
    defineHidden<SegmentBytes>(this, {
      u8,
      u16: this.view(Uint16Array) as Uint16Array,
      i32: this.view(Int32Array) as Int32Array,
      u32: this.view(Uint32Array) as Uint32Array,
      f64: this.view(Float64Array) as Float64Array,
      latin1: new Latin1(u8),
    });
  }

  /** The bytes now in use as the segment, which another thread may raise at any time. */
  get size(): number {
    return this.f64[this.sizeAt];
  }

  view(ArrayClass: NumericArrayClass): NumericArray {
    return new ArrayClass(this.buffer, this.byteOffset, Math.floor(this.byteLength / ArrayClass.BYTES_PER_ELEMENT));
  }

  /** The write seam: every change to the segment's data is announced here first. */
  touch(address: number, bytes: number): void {
    if (this.guard !== undefined) this.guard.beforeWrite(address, bytes);
  }

  /** A signed 32-bit word. */
  word(address: number): number {
    return this.i32[address / 4];
  }

  setWord(address: number, word: number): void {
    this.touch(address, 4);
    this.i32[address / 4] = word;
  }

  /** An offset that is a multiple of the granule, kept in 32 bits. */
  link(address: number): number {
    return this.u32[address / 4] * Granule.Bytes;
  }

  setLink(address: number, target: number): void {
    this.touch(address, 4);
    this.u32[address / 4] = target / Granule.Bytes;
  }

  moveBytes(from: number, to: number, bytes: number): void {
    this.touch(to, bytes);
    if (((from | to | bytes) & 3) !== 0) {
      this.u8.copyWithin(to, from, from + bytes);
    } else {
      const words = this.i32 as unknown as Stored[];
      numericLoops[Kind.I32].move(words, from / 4, words, to / 4, bytes / 4);
    }
  }

  fillBytes(address: number, bytes: number, value: number): void {
    this.touch(address, bytes);
    this.u8.fill(value, address, address + bytes);
  }

  damaged(problem: string): SegmentFormatError {
    // A closed segment reads as zeros, which is no damage.
    this.services.checkOpen();
    return new SegmentFormatError(`the segment is damaged: ${problem}`);
  }

  checkRange(address: number, bytes: number): void {
    if (!(address > 0 && bytes >= 0 && address + bytes <= this.f64[this.sizeAt])) throw this.outside(address, bytes);
  }

  private outside(address: number, bytes: number): SegmentFormatError {
    return this.damaged(`a block of ${figure(bytes)} bytes at offset ${figure(address)} lies outside it.`);
  }
}
