import { UnsupportedError } from '../errors.js';
import { waitAsync } from './async-waiting.js';
import type { Signal } from './signal.js';
import type { SyncBlock } from './sync-block.js';
import { block, IDLE_SLEEP_MS, timedOut, type Wait } from './waiting.js';

/** One call on a message queue, in any of its forms. Each attempt is one atomic section. */
export class Transfer<Result> implements Wait {
  readonly maxSleep = IDLE_SLEEP_MS;
  private result: Result | undefined = undefined;
  /** Until when an attempt may block for its section. */
  private deadline = Infinity;
  /** Whether the last attempt found another thread in a section or a transaction. */
  private shutOut = false;

  /**
   * @param awaited - Completes "waiting for …".
   * @param step - Gives `undefined` if it has to wait for `signal`.
   */
  constructor(
    private readonly block: SyncBlock,
    readonly signal: Signal,
    private readonly awaited: string,
    private readonly step: () => Result | undefined,
  ) {}

  /** It waits for its section, so that `undefined` always means full or empty. */
  tryOnce(): Result | undefined {
    this.check();
    this.attempt(true);
    return this.result;
  }

  complete(timeout: number): Result {
    if (timeout !== Infinity) this.deadline = performance.now() + timeout;
    return this.resultIf(block(this, timeout), timeout);
  }

  async completeAsync(timeout: number, abort: AbortSignal | undefined): Promise<Result> {
    this.deadline = 0;
    // It never starts within its caller, who may be inside a transaction.
    await Promise.resolve();
    return waitAsync(this, this.awaited, timeout, abort, (done) => this.resultIf(done, timeout));
  }

  check(): void {
    this.block.checkWritable();
  }

  attempt(last: boolean): boolean {
    const { services } = this.block.space;
    this.shutOut = !services.tryBeginAtomic(this.deadline === Infinity ? Infinity : Math.max(0, this.deadline - performance.now()));
    if (this.shutOut) return false;
    let thrown: unknown;
    try {
      this.result = this.step();
    } catch (error) {
      throw (thrown = error);
    } finally {
      services.endAtomic(thrown);
    }
    if (this.result !== undefined) return true;
    if (last || !services.inTransaction) return false;
    throw new UnsupportedError(
      `cannot wait for ${this.awaited} inside a transaction, which keeps every other thread from the queue. ` +
        'Call waitForMessage() or waitForRoom() before it, and the try form inside.',
    );
  }

  obstacle(): Promise<void> | undefined {
    return this.shutOut ? this.block.space.services.awaitAtomic(this.maxSleep) : undefined;
  }

  private resultIf(done: boolean, timeout: number): Result {
    if (!done) throw this.shutOut ? this.block.space.services.lockTimedOut(timeout) : timedOut(this.awaited, timeout);
    return this.result!;
  }
}
