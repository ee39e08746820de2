import { StowageError } from '../errors.js';
import { Outcome } from './exclusive-lock.js';
import { leave, type Lifetime } from './primitive.js';
import type { AsyncWaitOptions } from './waiting.js';

/** One way to hold one lock: exclusively, or shared. It is used only while the lock is alive. */
export interface LockMode {
  /** Whether this thread holds the lock in this way. */
  readonly held: boolean;
  /** Whether it would still exclude others after one `release`. */
  readonly nested?: boolean;
  take(timeout: number): Outcome;
  /** `then` runs in the same turn in which the lock is taken, or with `Busy` once time is up. */
  takeAsync<R>(options: AsyncWaitOptions | undefined, then: (outcome: Outcome) => R): Promise<R>;
  /** Names those who hold the lock in any way, for a message. */
  holders?(): string[];
  release(): void;
  /** Releases in such a way that the next holder is told of a death. */
  abandon(): void;
}

export function checkHeld(life: Lifetime, mode: LockMode): void {
  life.check();
  if (mode.held) return;
  throw new StowageError('this thread does not hold the lock. Unlock it once for each time it was locked, and in the same mode.');
}

/**
 * One hold on a lock, which ends with `unlock()` or at the end of a `using` block.
 * @category Synchronisation
 */
export class LockGuard {
  /** @internal */
  private readonly life: Lifetime;
  /** @internal */
  private readonly mode: LockMode;
  /** @internal How the lock was last taken. */
  private outcome: Outcome;
  /** @internal */
  private holding = true;

  /** @internal */
  constructor(life: Lifetime, mode: LockMode, outcome: Outcome) {
    this.life = life;
    this.mode = mode;
    this.outcome = outcome;
  }

  /**
   * Whether the last holder died with the lock, so that what it guards may be half changed. The lock is held all the
   * same: check or repair the data. After a wait on a {@link Condition}, it tells how the lock was taken back.
   */
  get ownerDied(): boolean {
    return this.outcome === Outcome.OwnerDied;
  }

  /**
   * Ends the hold.
   *
   * @throws {@link StowageError} if it has ended already.
   */
  unlock(): void {
    this.checkHolding();
    this.holding = false;
    this.mode.release();
  }

  /** Ends the hold, unless {@link unlock} has, or the lock was destroyed or closed. */
  [Symbol.dispose](): void {
    if (this.holding) leave(this.life, () => this.holding && this.unlock());
  }

  /** @internal Throws unless `suspend` would let others in. */
  checkSuspendable(): void {
    this.checkHolding();
    if (this.mode.nested) throw new StowageError('cannot wait with a RecursiveMutex that is locked more than once: it would stay locked.');
  }

  /**
   * Lets go of the lock until `resume`.
   * @param passOn - Whether the news of a death, which the user has not had, is to go to the next holder.
   * @internal
   */
  suspend(passOn: boolean): void {
    this.checkSuspendable();
    this.holding = false;
    if (passOn && this.ownerDied) this.mode.abandon();
    else this.mode.release();
  }

  /** @internal */
  resume(): void {
    this.life.check();
    this.resumed(this.mode.take(Infinity));
  }

  /** @internal */
  resumeAsync(): Promise<void> {
    this.life.check();
    return this.mode.takeAsync(undefined, (outcome) => this.resumed(outcome));
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `LockGuard <${this.holding ? 'holding' : 'unlocked'}${this.ownerDied ? ', owner died' : ''}>`;
  }

  /** @internal */
  private resumed(outcome: Outcome): void {
    this.outcome = outcome;
    this.holding = true;
  }

  /** @internal */
  private checkHolding(): void {
    if (!this.holding) throw new StowageError('this guard does not hold its lock any more. Lock again for a new one.');
    checkHeld(this.life, this.mode);
  }
}
