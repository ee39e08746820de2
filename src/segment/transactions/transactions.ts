import { UnsupportedError } from '../../errors.js';
import { callSynchronous } from '../../sync/synchronous.js';
import type { Scopes } from './scopes.js';
import type { Gate } from './seams.js';

/** How transactions and reads start and nest, which is the same with a gate and without. */
export class Transactions {
  private writes = 0;
  private reads = 0;

  constructor(private readonly scopes: Scopes, public gate: Gate | undefined) {}

  /** Whether this thread is inside a transaction or a read. */
  get open(): boolean {
    return this.writes + this.reads > 0;
  }

  /** `spin` and `sync` are those of `Gate.enter`. */
  run<Result>(exclusive: boolean, timeout: number, spin: boolean, action: () => Result, sync = true): Result {
    if (exclusive && this.reads > 0) {
      throw new UnsupportedError('a transaction cannot start inside a read, since it would wait for it. Make the outer call a transaction.');
    }
    if (!this.gate || this.open) return this.perform(exclusive, action);
    return this.gate.enter(exclusive, timeout, spin, () => this.perform(exclusive, action), sync);
  }

  runAsync<Result>(
    exclusive: boolean, timeout: number, signal: AbortSignal | undefined, action: () => Result, sync = true,
  ): Promise<Result> | Result {
    signal?.throwIfAborted();
    const perform = (): Result => this.perform(exclusive, action);
    return this.gate ? this.gate.enterAsync(exclusive, timeout, signal, perform, sync) : perform();
  }

  private perform<Result>(exclusive: boolean, action: () => Result): Result {
    if (exclusive) this.writes++;
    else this.reads++;
    try {
      return exclusive ? this.scopes.run(() => callSynchronous(action, 'transaction')) : callSynchronous(action, 'read');
    } finally {
      if (exclusive) this.writes--;
      else this.reads--;
    }
  }
}
