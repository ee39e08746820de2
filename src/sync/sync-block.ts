import type { Allocator } from '../allocators/allocator.js';
import { DisposedError, UnsupportedError } from '../errors.js';
import type { SegmentSpace } from '../memory/segment-space.js';
import { hostOf, type Host } from './host.js';
import type { Lifetime } from './primitive.js';

// A sync block, which holds one lock, condition, semaphore or queue:  | serial | references | body … |
// 1. `serial` is not 0 while the block lives, and is 0 afterwards.
// 2. `references` is no less than the number of elements that link to the block. It changes in atomic sections.
// The two share a granule, which is journalled. The body is written past the seam, since no rollback may move a lock.
export const enum SyncOffset {
  Serial = 0,
  References = 4,
  Body = 8,
}

/** A handle's view of its sync block. */
export class SyncBlock implements Lifetime {
  readonly space: SegmentSpace;
  readonly host: Host;
  readonly serial: number;
  /** The address of the body. */
  readonly body: number;
  readonly #words: Int32Array;
  private readonly serialWord: number;

  /**
   * @param allocator - Where the block came from. Its type has the description of the primitive.
   * @param dispose - What its owner does about `dispose()`.
   */
  constructor(readonly allocator: Allocator<unknown>, readonly address: number, readonly dispose: () => void) {
    this.space = allocator.space as SegmentSpace;
    this.host = hostOf(this.space);
    this.#words = this.space.i32;
    this.serialWord = (address + SyncOffset.Serial) / 4;
    this.serial = this.#words[this.serialWord] || -1;
    this.body = address + SyncOffset.Body;
  }

  get description(): string {
    return this.allocator.type.description;
  }

  get alive(): boolean {
    return this.#words[this.serialWord] === this.serial;
  }

  check(): void {
    if (this.alive) return;
    throw new DisposedError(`this ${this.description} was destroyed, rolled back or removed with its owner, or its segment was closed.`);
  }

  onRollback(action: () => void): void {
    this.space.onRollback(action);
  }

  /** Even to wait is to write. */
  checkWritable(): void {
    this.check();
    if (!this.host.readOnly) return;
    throw new UnsupportedError(`a ${this.description} cannot be used on a read-only segment. Open it for writing, or use segment.read().`);
  }
}
