import { LockTimeoutError, OwnerDiedError, UnsupportedError } from '../../errors.js';
import { ExclusiveLock, Outcome } from '../../sync/exclusive-lock.js';
import { fence } from '../../sync/fence.js';
import { Id, type Host } from '../../sync/host.js';
import { MemoryHost } from '../../sync/memory-host.js';
import { SharedLock } from '../../sync/shared-lock.js';
import { timedOut, type AsyncWaitOptions } from '../../sync/waiting.js';
import { isShared } from '../backing.js';
import { At, Control } from '../header.js';
import type { Scopes } from './scopes.js';
import type { Gate } from './seams.js';

// A shared segment has two locks. The transaction lock, or gate, is taken first: by one transaction, or by any number of reads.
// 1. Whoever changes the heap or has a scope open holds the allocator lock. A transaction holds it throughout, so a
//    rollback never undoes another thread's allocation.
// 2. Whoever takes the allocator lock first recovers any change that is unfinished.
// 3. Whoever takes the gate from a dead holder takes the allocator lock before it lets anyone else through.

/** How long an async call blocks for the allocator lock, whose holder may be dead and waiting to be reported. */
const BRIEF_MS = 2;
/** How long a read-only mapping tries for a look that no allocation disturbs. */
const PATIENCE_MS = 10_000;

/** The locks whose gate this thread is inside. */
const entered: Locks[] = [];

/** A deadline on the monotonic clock. The clock is slow enough not to be read for a wait without one. */
class Deadline {
  private readonly at: number;

  constructor(timeout: number) {
    this.at = timeout === Infinity ? Infinity : performance.now() + timeout;
  }

  get left(): number {
    return this.at === Infinity ? Infinity : Math.max(0, this.at - performance.now());
  }
}

function needsRecovery(): OwnerDiedError {
  return new OwnerDiedError('a writer died inside a change, which a read-only mapping cannot undo. Open it for writing once.');
}

/** The locks of a segment that other threads can reach. */
export class Locks implements Gate {
  /** How many times over this thread holds the allocator lock. */
  holds = 0;
  private readonly allocator: ExclusiveLock;
  private readonly gate: SharedLock;
  private readonly words: Int32Array;

  constructor(private readonly host: Host, control: number, private readonly scopes: Scopes) {
    this.words = host.words;
    this.allocator = new ExclusiveLock(host, control + Control.AllocatorLock);
    this.gate = new SharedLock(host, control + Control.TransactionLock);
  }

  /** Takes the allocator lock, or takes it once more. Gives false after `timeout`. */
  hold(timeout = Infinity): boolean {
    if (this.holds > 0) {
      if (this.scopes.midway) this.scopes.recover();
      this.holds++;
      return true;
    }
    if (entered.length > 0 && timeout === Infinity) this.refuseAlias(false);
    return this.holdWithin(timeout);
  }

  /** Waits until the allocator lock has been free for an instant, and gives false if time was up first. */
  awaitAllocator(options: AsyncWaitOptions): Promise<boolean> {
    return this.allocator.lockAsync(options, (outcome) => {
      if (outcome !== Outcome.Busy) this.allocator.unlock();
      return outcome !== Outcome.Busy;
    });
  }

  release(): void {
    if (--this.holds === 0) this.allocator.unlock();
  }

  /** The error for a wait for either lock that has lasted `timeout`. */
  timedOut(timeout: number): LockTimeoutError {
    return timedOut('the segment\'s lock', timeout, [...this.gate.holders(), ...this.allocator.holders()]);
  }

  /** Runs `action` inside the gate. */
  enter<Result>(exclusive: boolean, timeout: number, spin: boolean, action: () => Result): Result {
    if (this.holds > 0) throw new UnsupportedError('a transaction or a read cannot start inside an allocator or a look-up.');
    if (entered.length > 0 && timeout === Infinity) this.refuseAlias(true);
    const deadline = new Deadline(timeout);
    const outcome = exclusive ? this.gate.lock(timeout, spin) : this.gate.lockShared(timeout, spin);
    if (outcome === Outcome.Busy || !this.admit(exclusive, outcome, deadline.left)) throw this.timedOut(timeout);
    return this.inside(exclusive, action);
  }

  async enterAsync<Result>(exclusive: boolean, timeout: number, signal: AbortSignal | undefined, action: () => Result): Promise<Result> {
    const { gate } = this;
    const deadline = new Deadline(timeout);
    const attempt = (outcome: Outcome): [Result] | undefined => {
      if (outcome === Outcome.Busy) throw this.timedOut(timeout);
      return this.admit(exclusive, outcome, BRIEF_MS) ? [this.inside(exclusive, action)] : undefined;
    };
    for (;;) {
      const options = { timeout: deadline.left, signal };
      const done = await (exclusive ? gate.lockAsync(options, attempt) : gate.lockSharedAsync(options, attempt));
      if (done) return done[0];
      if (!(await this.awaitAllocator({ timeout: deadline.left, signal }))) throw this.timedOut(timeout);
    }
  }

  /** Clears up after a dead holder, without waiting for a live one. */
  settle(): void {
    if (this.holds > 0) return;
    const outcome = this.gate.lockShared(0);
    if (outcome === Outcome.Busy || !this.admit(false, outcome, 0)) return;
    this.inside(false, () => {
      if (!this.scopes.unfinished) return;
      if (this.host.readOnly) this.awaitQuiet(0);
      else if (this.holdWithin(0)) this.release();
    });
  }

  /** For a read-only mapping, which cannot hold the allocator lock: repeats `look` until nobody else had it meanwhile. */
  lookUndisturbed<Result>(look: () => Result): Result {
    for (const deadline = new Deadline(PATIENCE_MS); deadline.left > 0; ) {
      const turn = this.awaitQuiet(Infinity);
      try {
        const result = look();
        if (this.isStill(turn)) return result;
      } catch (error) {
        if (this.isStill(turn)) throw error;
      }
    }
    throw new LockTimeoutError('a writer keeps allocating outside transactions, which a read-only mapping cannot hold off.');
  }

  private get turn(): number {
    return Atomics.load(this.words, At.Turns / 4);
  }

  /** As in a seqlock: without the fence, arm64 may do the plain loads of a look after the load that is to confirm them. */
  private isStill(turn: number): boolean {
    fence();
    return this.turn === turn;
  }

  /** Waits until no live thread holds the allocator lock, and gives the turn that it was before. */
  private awaitQuiet(timeout: number): number {
    const { turn } = this;
    const quiet = this.allocator.lock(timeout, true) !== Outcome.Busy;
    if (quiet && this.scopes.unreadable && this.isStill(turn)) throw needsRecovery();
    return turn;
  }

  private holdWithin(timeout: number): boolean {
    if (this.allocator.lock(timeout, true) === Outcome.Busy) return false;
    this.holds = 1;
    this.words[At.Turns / 4]++;
    // A read-only mapping that sees any store of this turn must see the new count too. Only a file has such readers.
    if (this.host.readOnlyReaders) fence();
    try {
      if (this.scopes.unfinished) this.scopes.recover();
    } catch (error) {
      this.release();
      throw error;
    }
    return true;
  }

  /** Finishes entering once the gate is taken. If it gives false or throws, it has let go of the gate. */
  private admit(exclusive: boolean, outcome: Outcome, timeout: number): boolean {
    const { gate } = this;
    if (!exclusive && outcome === Outcome.Acquired) return true;
    if (this.host.readOnly) throw needsRecovery();
    try {
      if (!this.holdWithin(timeout)) return false;
    } finally {
      if (this.holds === 0 && outcome === Outcome.OwnerDied) gate.abandon();
      else if (this.holds === 0) gate.unlock();
    }
    if (exclusive) return true;
    this.release();
    gate.downgrade();
    return true;
  }

  private inside<Result>(exclusive: boolean, action: () => Result): Result {
    entered.push(this);
    try {
      return action();
    } finally {
      entered.pop();
      if (exclusive) this.release();
      if (exclusive) this.gate.release(this.scopes.midway ? Id.Abandoned : Id.None);
      else this.gate.unlockShared();
    }
  }

  /** Each message that carries a shared buffer makes a new object, so only a write shows that two are the same memory. */
  private refuseAlias(needsGate: boolean): void {
    const { words } = this;
    // The host of a file knows its aliases itself, and its words may be read-only.
    if (!(this.host instanceof MemoryHost && isShared(words.buffer))) return;
    for (const other of entered) {
      if (other === this || !(needsGate || other.holds > 0)) continue;
      const nonce = (Math.random() * 2 ** 31) | 1;
      Atomics.store(words, At.Probe / 4, nonce);
      const same = Atomics.load(other.words, At.Probe / 4) === nonce;
      Atomics.compareExchange(words, At.Probe / 4, nonce, 0);
      if (!same) continue;
      throw new UnsupportedError('this thread holds the segment\'s lock through another attachment, and would wait for ever. Attach once.');
    }
  }
}
