import { DisposedError } from '../errors.js';
import type { AddressSpace } from '../memory/address-space.js';

// A lock records its holder as a participant id:  | 0 | 0 | kind (2 bits) | number (28 bits) |
// A host takes every id of a kind that it does not issue for dead, so bytes that move between a file and memory carry
// no live lock with them.
export const enum Id {
  None = 0,
  /** What a holder leaves behind to say that its work is unfinished. It is never alive. */
  Abandoned = -1,
  NumberMask = 0x0fffffff,
  KindMask = ~0x0fffffff,
  /** A thread on in-memory bytes, whose death nobody can report. */
  Anonymous = 0x10000000,
  /** A thread on in-memory bytes, alive while it is in the participant table. */
  Registered = 0x20000000,
  /** A thread on a file, alive while the kernel holds a lock for it. */
  Mapped = 0x30000000,
}

/** Readers that may not write to the memory, and so hold their share of its transaction lock elsewhere. */
export interface ReadOnlyReaders {
  /** For a writer that has just marked the lock as its own: whether one of them is reading, or about to. */
  present(): boolean;
  /** Whether one of them is this thread. */
  presentHere(): boolean;
  /** For one of them: keeps new writers out. It may not be possible yet. */
  enter(): boolean;
  leave(): void;
}

/** How often a waiter looks, in milliseconds, when nothing can wake it. */
export const POLL_MS = 2;

/** What locks need from the place where their words live: who this thread is, who else lives, and how to sleep. */
export abstract class Host {
  /** This thread's id, once it has needed one. */
  protected ownId: number = Id.None;
  private closed = false;
  private readonly sleepers = new Set<{ index: number; wake(): void }>();

  constructor(readonly words: Int32Array, readonly readOnly = false, readonly readOnlyReaders?: ReadOnlyReaders) {}

  get id(): number {
    if (this.ownId !== Id.None) return this.ownId;
    this.checkOpen();
    return (this.ownId = this.join());
  }

  /** Issues this thread's id. */
  protected abstract join(): number;
  /** Once false for an id, it stays false. */
  abstract isAlive(id: number): boolean;
  /** Whether an id stands for this thread, through this handle or another. */
  abstract isLocal(id: number): boolean;
  /** Blocks for up to `ms` while the word holds `value`. It may return early. */
  abstract sleep(index: number, value: number, ms: number): void;
  /** Starts a `sleep` in the background, if it can, and then calls `woken`. */
  protected abstract watch(index: number, value: number, ms: number, woken: () => void): boolean;
  protected abstract wakeOthers(index: number, value: number): void;

  /** Names the thread or process of a live id, for a message. */
  describe(id: number): string {
    return this.isLocal(id) ? 'this thread' : 'another handle';
  }

  /** Throws if this thread must not start to block for `timeout`. With `spin`, it may burn the time instead. */
  checkBlocking(_timeout: number, _spin: boolean): void {
    this.checkOpen();
  }

  /** As `sleep`, but without blocking. Its timer keeps the event loop alive, which `Atomics.waitAsync` does not. */
  sleepAsync(index: number, value: number, ms: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.sleepers.delete(sleeper);
        resolve();
      };
      const sleeper = { index, wake };
      const timer = setTimeout(wake, this.watch(index, value, ms, wake) ? ms : Math.min(ms, POLL_MS));
      this.sleepers.add(sleeper);
    });
  }

  /** Wakes all who went to sleep on a word while it held `value`. */
  wake(index: number, value: number): void {
    for (const sleeper of this.sleepers) if (sleeper.index === index) sleeper.wake();
    this.wakeOthers(index, value);
  }

  checkOpen(): void {
    if (this.closed) throw new DisposedError('this was closed, so its locks can no longer be used.');
  }

  /** Makes every later use, and every pending wait, throw. */
  close(): void {
    this.closed = true;
    this.ownId = Id.None;
    for (const sleeper of this.sleepers) sleeper.wake();
  }
}

const hosts = /* @__PURE__ */ new WeakMap<AddressSpace, Host>();

export function setHost(space: AddressSpace, host: Host): void {
  hosts.set(space, host);
}

/** Every segment's space has one. */
export function hostOf(space: AddressSpace): Host {
  return hosts.get(space)!;
}
