import { isMainThread } from 'node:worker_threads';
import { StowageError } from '../errors.js';
import { waitAsync } from '../sync/async-waiting.js';
import { Outcome } from '../sync/exclusive-lock.js';
import type { LockMode } from '../sync/guard.js';
import { MemoryHost } from '../sync/memory-host.js';
import type { Lifetime } from '../sync/primitive.js';
import { Signal } from '../sync/signal.js';
import { block, type AsyncWaitOptions, type Wait } from '../sync/waiting.js';
import { Descriptor } from './descriptor.js';
import { system } from './system/current.js';
import { Hold } from './system/system.js';

// The kernel's wait for a file lock has no timeout, and a worker inside it could not be terminated. So only the main
// thread's unlimited wait is left to the kernel; the others sleep between attempts, each time for longer.
const FIRST_SLEEP_MS = 0.25;
const LONGEST_SLEEP_MS = 8;

/** A descriptor with its lock on the whole file. */
export class LockedFile extends Descriptor implements Lifetime {
  /** Wakes the tasks that wait on this handle when it unlocks or closes. */
  readonly signal = new Signal(new MemoryHost(new Int32Array(new SharedArrayBuffer(4)), 0), 0);
  hold = Hold.None;
  private count = 0;

  get alive(): boolean {
    return !this.closed;
  }

  check(): void {
    void this.fd;
  }

  dispose(): void {
    // A child between fork and exec has a copy of the descriptor, which would keep the lock for that long.
    this.unlock();
    this.close();
  }

  /** Whether a hold of this handle is in the way of `hold`. */
  bars(hold: Hold): boolean {
    return this.hold === Hold.Exclusive || (this.hold === Hold.Shared && hold === Hold.Exclusive);
  }

  take(hold: Hold, wait: boolean): boolean {
    // The kernel would turn a descriptor's own hold into the new one.
    if (this.bars(hold) || (this.count === 0 && !system().lockFile(this.fd, hold, wait))) return false;
    this.hold = hold;
    this.count++;
    return true;
  }

  release(): void {
    if (--this.count === 0) this.unlock();
  }

  private unlock(): void {
    if (this.hold !== Hold.None) system().lockFile(this.fd, Hold.None, false);
    this.hold = Hold.None;
    this.signal.raise();
  }
}

/** One way to hold a file. */
export class FileMode implements LockMode {
  constructor(private readonly file: LockedFile, private readonly hold: Hold) {}

  get held(): boolean {
    return this.file.hold === this.hold;
  }

  take(timeout: number): Outcome {
    if (this.file.take(this.hold, false)) return Outcome.Acquired;
    const unlimited = timeout === Infinity;
    if (unlimited && [...this.file.siblings].some((file) => file instanceof LockedFile && file.bars(this.hold))) {
      throw new StowageError('this thread already holds the lock on this file, so it would wait for ever. Unlock first, or use the async form.');
    }
    return block(this.wait(unlimited && isMainThread), timeout) ? Outcome.Acquired : Outcome.Busy;
  }

  takeAsync<R>(options: AsyncWaitOptions | undefined, then: (outcome: Outcome) => R): Promise<R> {
    const { timeout = Infinity, signal } = options ?? {};
    return waitAsync(this.wait(false), `hold ${this.hold}`, timeout, signal, (taken) => then(taken ? Outcome.Acquired : Outcome.Busy));
  }

  release(): void {
    this.file.release();
  }

  /** A file lock keeps no state, so there is nobody to tell. */
  abandon(): void {
    this.release();
  }

  private wait(inKernel: boolean): Wait {
    const { file, hold } = this;
    let attempts = 0;
    return {
      signal: file.signal,
      get maxSleep() {
        return Math.min(LONGEST_SLEEP_MS, FIRST_SLEEP_MS * attempts);
      },
      check: () => file.check(),
      attempt() {
        attempts++;
        return file.take(hold, inKernel);
      },
    };
  }
}
