import { checkCount, figure } from '../checks.js';
import { StowageError } from '../errors.js';
import type { SegmentSpace } from '../memory/segment-space.js';
import type { Seeded } from '../types/input.js';
import type { Type } from '../types/type.js';
import { waitAsync } from './async-waiting.js';
import { LockWord, Outcome, fairWait } from './exclusive-lock.js';
import { PrimitiveType, type Body } from './primitive-type.js';
import { leave, Primitive } from './primitive.js';
import { during, duringAsync } from './scoped.js';
import { Signal } from './signal.js';
import type { SyncBlock } from './sync-block.js';
import { asyncTimeoutOf, block, timedOut, timeoutOf, type AsyncWaitOptions, type Wait, type WaitOptions } from './waiting.js';

// The body of a semaphore:  | permits | signal | head | tickets |
// 1. `permits` is never negative.
// It stands where an exclusive lock has its owner, and the other three words are as there.
const MAX_PERMITS = 0x7fffffff;

function checkPermits(permits: number): void {
  if (permits > MAX_PERMITS) throw new RangeError(`A semaphore counts to ${figure(MAX_PERMITS)}, and this would make ${figure(permits)}.`);
}

/**
 * One permit of a {@link Semaphore}, which goes back with `release()` or at the end of a `using` block.
 * @category Synchronisation
 */
export class Permit {
  /** @internal Until it is released. */
  private source: Semaphore | undefined;

  /** @internal */
  constructor(source: Semaphore) {
    this.source = source;
  }

  /**
   * Gives the permit back.
   *
   * @throws {@link StowageError} if it was given back already.
   */
  release(): void {
    if (!this.source) throw new StowageError('this permit was released already. To add permits, call release() on the semaphore.');
    this.source.release();
    this.source = undefined;
  }

  /** Gives the permit back, unless {@link release} has, or the semaphore was destroyed or closed. */
  [Symbol.dispose](): void {
    if (this.source) leave(this.source.life, () => this.source && this.release());
  }
}

/**
 * A count of permits, for which threads can wait. A permit has no owner: any thread may release one, and one that a
 * thread took before it died is not given back.
 *
 * @example
 * ```ts
 * import { Segment } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const downloads = Segment.shared({ size: 1 << 16 }).construct('downloads', t.semaphore, 3);
 * downloads.withPermit(() => downloads.available); // => 2
 * ```
 * @category Synchronisation
 */
export class Semaphore extends Primitive {
  /** @internal */
  declare readonly life: SyncBlock;
  /** @internal The index of its first word. */
  private readonly at: number;
  /** @internal */
  private readonly signal: Signal;

  /** @internal */
  constructor(block: SyncBlock) {
    super(block);
    this.at = block.body / 4;
    this.signal = new Signal(block.host, this.at + LockWord.Signal);
  }

  /** The permits that are free at this instant. */
  get available(): number {
    this.life.check();
    return permitsAt(this.life.space, this.life.body);
  }

  /**
   * Blocks until it can take a permit. No waiter starves. Drop the result to use the permit up.
   *
   * @throws {@link LockTimeoutError} if the timeout passes first.
   */
  acquire(options?: WaitOptions): Permit {
    const timeout = timeoutOf(options, 'acquire(OPTIONS)');
    this.life.checkWritable();
    const nobodyFirst = this.life.host.words[this.at + LockWord.Head] === 0;
    return this.permitIf((nobodyFirst && this.take()) || block(this.wait(), timeout), timeout);
  }

  /** Takes a permit if one is free, and else returns `undefined`. */
  tryAcquire(): Permit | undefined {
    this.life.checkWritable();
    return this.take() ? new Permit(this) : undefined;
  }

  /** As {@link acquire}, but without blocking. The tasks of one thread are served in the order in which they asked. */
  async acquireAsync(options?: AsyncWaitOptions): Promise<Permit> {
    const timeout = asyncTimeoutOf(options, 'acquireAsync(OPTIONS)');
    this.life.checkWritable();
    return waitAsync(this.wait(), 'permit', timeout, options?.signal, (taken) => this.permitIf(taken, timeout));
  }

  /**
   * Adds permits, whether or not this thread took any.
   *
   * @throws RangeError if there would be more than 2^31 - 1.
   */
  release(count = 1): void {
    checkCount(count, 'count');
    this.life.checkWritable();
    for (let permits = this.available; ; permits = this.available) {
      checkPermits(permits + count);
      if (this.replace(permits, permits + count)) break;
    }
    this.signal.raise();
  }

  /**
   * Runs `action` with a permit, and returns what it returns.
   *
   * @throws TypeError if `action` is async or returns a promise, which is what {@link withPermitAsync} is for.
   */
  withPermit<Result>(action: (permit: Permit) => Result, options?: WaitOptions): Result {
    return during('withPermit', () => this.acquire(options), action);
  }

  /** As {@link withPermit}, but it waits without blocking, and keeps the permit until the promise of `action` is settled. */
  withPermitAsync<Result>(action: (permit: Permit) => Result | PromiseLike<Result>, options?: AsyncWaitOptions): Promise<Result> {
    return duringAsync('withPermitAsync', () => this.acquireAsync(options), action);
  }

  /** @internal */
  protected summary(): string {
    return `${this.available} available`;
  }

  /** @internal */
  private take(): boolean {
    for (let permits; (permits = this.available) > 0; ) if (this.replace(permits, permits - 1)) return true;
    return false;
  }

  /** @internal */
  private replace(expected: number, permits: number): boolean {
    return Atomics.compareExchange(this.life.host.words, this.at, expected, permits) === expected;
  }

  /** @internal */
  private wait(): Wait {
    const request = { purpose: 'permit', take: () => (this.take() ? Outcome.Acquired : Outcome.Busy) };
    return fairWait(this.signal, this.at, request, () => this.life.check());
  }

  /** @internal */
  private permitIf(taken: boolean, timeout: number): Permit {
    if (!taken) throw timedOut('a permit', timeout);
    return new Permit(this);
  }
}

function permitsAt(space: SegmentSpace, body: number): number {
  const permits = Atomics.load(space.i32, body / 4);
  space.expect(permits >= 0, 'Semaphore', 1, 'its count is negative');
  return permits;
}

function semaphoreBody(space: SegmentSpace): Body<Semaphore> {
  return {
    open: (block) => new Semaphore(block),
    create(body, permits = 0) {
      checkCount(permits as number, 'The permits of a new semaphore');
      checkPermits(permits as number);
      space.setWord(body, permits as number);
    },
    audit: (body) => permitsAt(space, body),
  };
}

/**
 * A {@link Semaphore}. Write a number of permits for a new one (`null` is 0), or a handle to refer to the same one.
 * @category Element types
 */
export const semaphore = /* @__PURE__ */ new PrimitiveType('semaphore', LockWord.Count * 4, semaphoreBody) as Type as Type<
  Semaphore & Seeded<number | null | undefined>
>;
