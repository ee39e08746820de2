import { Outcome } from './exclusive-lock.js';
import { checkHeld, LockGuard, type LockMode } from './guard.js';
import { Primitive, type Lifetime } from './primitive.js';
import { during, duringAsync } from './scoped.js';
import { asyncTimeoutOf, timedOut, timeoutOf, type AsyncWaitOptions, type WaitOptions } from './waiting.js';

function guardFor(life: Lifetime, mode: LockMode, outcome: Outcome, timeout: number): LockGuard {
  if (outcome === Outcome.Busy) throw timedOut('the lock', timeout, mode.holders?.());
  return new LockGuard(life, mode, outcome);
}

function take(life: Lifetime, mode: LockMode, options: WaitOptions | undefined, usage: string): LockGuard {
  const timeout = timeoutOf(options, usage);
  life.check();
  return guardFor(life, mode, mode.take(timeout), timeout);
}

function tryTake(life: Lifetime, mode: LockMode): LockGuard | undefined {
  life.check();
  const outcome = mode.take(0);
  return outcome === Outcome.Busy ? undefined : new LockGuard(life, mode, outcome);
}

async function takeAsync(life: Lifetime, mode: LockMode, options: AsyncWaitOptions | undefined, usage: string): Promise<LockGuard> {
  const timeout = asyncTimeoutOf(options, usage);
  options?.signal?.throwIfAborted();
  life.check();
  return mode.takeAsync(options, (outcome) => guardFor(life, mode, outcome, timeout));
}

/**
 * What every lock has. A lock belongs to the thread that took it, and outlives the death of that thread: the next
 * holder's guard has {@link LockGuard.ownerDied} set.
 * @category Synchronisation
 */
export abstract class Lockable extends Primitive {
  /** @internal */
  readonly exclusive: LockMode;

  /** @internal */
  protected constructor(life: Lifetime, exclusive: LockMode) {
    super(life);
    this.exclusive = exclusive;
  }

  /**
   * Blocks until this thread alone holds the lock.
   *
   * @throws {@link LockTimeoutError} if the timeout passes first.
   * @throws {@link StowageError} if this thread stands in its own way, and would wait for ever.
   * @throws {@link UnsupportedError} if it would have to block a browser's main thread.
   */
  lock(options?: WaitOptions): LockGuard {
    return take(this.life, this.exclusive, options, 'lock(OPTIONS)');
  }

  /** Takes the lock if that needs no wait, and else returns `undefined`. */
  tryLock(): LockGuard | undefined {
    return tryTake(this.life, this.exclusive);
  }

  /** As {@link lock}, but it waits without blocking. The tasks of one thread get the lock in the order in which they asked. */
  lockAsync(options?: AsyncWaitOptions): Promise<LockGuard> {
    return takeAsync(this.life, this.exclusive, options, 'lockAsync(OPTIONS)');
  }

  /**
   * Ends an exclusive hold, for code that does not keep its guard.
   *
   * @throws {@link StowageError} if this thread has none.
   */
  unlock(): void {
    checkHeld(this.life, this.exclusive);
    this.exclusive.release();
  }

  /**
   * Runs `action` with the lock, and returns what it returns.
   *
   * @throws TypeError if `action` is async or returns a promise, which is what {@link withLockAsync} is for.
   */
  withLock<Result>(action: (guard: LockGuard) => Result, options?: WaitOptions): Result {
    return during('withLock', () => take(this.life, this.exclusive, options, 'withLock(action, OPTIONS)'), action);
  }

  /** As {@link withLock}, but it waits without blocking, and holds the lock until the promise of `action` is settled. */
  withLockAsync<Result>(action: (guard: LockGuard) => Result | PromiseLike<Result>, options?: AsyncWaitOptions): Promise<Result> {
    return duringAsync('withLockAsync', () => takeAsync(this.life, this.exclusive, options, 'withLockAsync(action, OPTIONS)'), action);
  }

  /** @internal */
  protected summary(): string {
    return this.exclusive.held ? 'held by this thread' : 'not held by this thread';
  }
}

/**
 * A lock that many readers can hold at once, or one writer.
 * @category Synchronisation
 */
export abstract class SharedLockable extends Lockable {
  /** @internal */
  readonly shared: LockMode;

  /** @internal */
  protected constructor(life: Lifetime, exclusive: LockMode, shared: LockMode) {
    super(life, exclusive);
    this.shared = shared;
  }

  /** As {@link lock}, for a hold that others may share. A thread may take any number of them, but not turn one into an exclusive hold. */
  lockShared(options?: WaitOptions): LockGuard {
    return take(this.life, this.shared, options, 'lockShared(OPTIONS)');
  }

  /** As {@link tryLock}, for a shared hold. */
  tryLockShared(): LockGuard | undefined {
    return tryTake(this.life, this.shared);
  }

  /** As {@link lockAsync}, for a shared hold. */
  lockSharedAsync(options?: AsyncWaitOptions): Promise<LockGuard> {
    return takeAsync(this.life, this.shared, options, 'lockSharedAsync(OPTIONS)');
  }

  /** As {@link unlock}, for a shared hold. */
  unlockShared(): void {
    checkHeld(this.life, this.shared);
    this.shared.release();
  }

  /** As {@link withLock}, for a shared hold. */
  withLockShared<Result>(action: (guard: LockGuard) => Result, options?: WaitOptions): Result {
    return during('withLockShared', () => take(this.life, this.shared, options, 'withLockShared(action, OPTIONS)'), action);
  }

  /** As {@link withLockAsync}, for a shared hold. */
  withLockSharedAsync<Result>(action: (guard: LockGuard) => Result | PromiseLike<Result>, options?: AsyncWaitOptions): Promise<Result> {
    const usage = 'withLockSharedAsync(action, OPTIONS)';
    return duringAsync('withLockSharedAsync', () => takeAsync(this.life, this.shared, options, usage), action);
  }

  /** @internal */
  protected override summary(): string {
    return this.shared.held ? 'shared by this thread' : super.summary();
  }
}
