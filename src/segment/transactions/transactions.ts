import { UnsupportedError } from '../../errors.js';
import { callSynchronous } from '../../sync/synchronous.js';
import type { Locks } from './locks.js';
import type { Scopes } from './scopes.js';

/** How transactions and reads start and nest, which is the same with locks and without. */
export class Transactions {
  private writes = 0;
  private reads = 0;

  constructor(private readonly scopes: Scopes, private readonly locks: Locks | undefined) {}

  /** Whether this thread is inside a transaction or a read. */
  get open(): boolean {
    return this.writes + this.reads > 0;
  }

  /** @param spin - Whether a thread that may not block is to spin, instead of throwing. */
  run<Result>(exclusive: boolean, timeout: number, spin: boolean, action: () => Result): Result {
    if (exclusive && this.reads > 0) {
      throw new UnsupportedError('a transaction cannot start inside a read, since it would wait for it. Make the outer call a transaction.');
    }
    if (!this.locks || this.open) return this.perform(exclusive, action);
    return this.locks.enter(exclusive, timeout, spin, () => this.perform(exclusive, action));
  }

  runAsync<Result>(exclusive: boolean, timeout: number, signal: AbortSignal | undefined, action: () => Result): Promise<Result> | Result {
    signal?.throwIfAborted();
    const perform = (): Result => this.perform(exclusive, action);
    return this.locks ? this.locks.enterAsync(exclusive, timeout, signal, perform) : perform();
  }

  private perform<Result>(exclusive: boolean, action: () => Result): Result {
    const count = exclusive ? 'writes' : 'reads';
    this[count]++;
    try {
      return exclusive ? this.scopes.run(() => callSynchronous(action, 'transaction')) : callSynchronous(action, 'read');
    } finally {
      this[count]--;
    }
  }
}
