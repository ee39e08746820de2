import { StowageError } from '../errors.js';
import { waitAsync } from './async-waiting.js';
import { Id, type Host } from './host.js';
import { Signal } from './signal.js';
import { QueuePlace } from './queue-place.js';
import { asyncTimeoutOf, block, type AsyncWaitOptions, type Wait } from './waiting.js';

// A lock:  | owner | signal | head | tickets |
// 1. `owner` is 0 or the id of the holder. One atomic step takes the lock and one frees it, so there is no instruction
//    at which a death leaves it unclear who holds it.
// 2. A dead owner is replaced, never cleared: whoever replaces it is told, and should that one die too, so is the next.
// 3. The other words only wake and order waiters: see signal.ts and queue-place.ts. None of the four is ever journalled.
export const enum LockWord {
  Owner = 0,
  Signal = 1,
  Head = 2,
  Tickets = 3,
  Count = 4,
}

export const EXCLUSIVE_LOCK_BYTES = LockWord.Count * 4;

export const enum Outcome {
  Busy,
  Acquired,
  /** Acquired, from a holder that died. */
  OwnerDied,
}

/** How one kind of hold is taken. */
export interface LockRequest {
  readonly purpose: string;
  /** Whether it need not wait for the head of the queue, who in turn waits for this thread. */
  readonly urgent?: boolean;
  take(): Outcome;
  /** Undoes what attempts that failed have left. */
  withdraw?(): void;
}

/** Most holds are over within this many looks, which is far sooner than a sleep would be. */
const SPINS = 100;

/** A robust, fair lock that is not recursive. On a read-only host it takes nothing, and only waits for the holder. */
export class ExclusiveLock {
  readonly #words: Int32Array;
  /** The index of its first word. */
  protected readonly at: number;
  protected readonly signal: Signal;

  /** @param check - Throws once the words have stopped being this lock's. */
  constructor(readonly host: Host, address: number, private readonly check = (): void => host.checkOpen()) {
    this.#words = host.words;
    this.at = address / 4;
    this.signal = new Signal(host, this.at + LockWord.Signal);
  }

  protected get words(): Int32Array {
    return this.#words;
  }

  /** Whether this handle of this thread holds it exclusively. */
  get held(): boolean {
    return !this.host.readOnly && this.words[this.at] === this.host.id;
  }

  /** Names those who hold it, for a message. */
  holders(): string[] {
    const owner = Atomics.load(this.words, this.at);
    return owner !== Id.None && this.host.isAlive(owner) ? [this.host.describe(owner)] : [];
  }

  /** @param spin - Whether a thread that may not block is to spin, instead of throwing. */
  lock(timeout = Infinity, spin = false): Outcome {
    return this.takeFree() ? Outcome.Acquired : this.lockSlowly(timeout, spin);
  }

  /** `then` runs in the same turn in which the lock is taken, or with `Busy` once time is up. */
  lockAsync<R>(options: AsyncWaitOptions | undefined, then: (outcome: Outcome) => R): Promise<R> {
    return this.acquireAsync(this.exclusiveRequest(), options, then);
  }

  unlock(): void {
    this.release(Id.None);
  }

  /** Lets go in such a way that the next holder is told of a death. */
  abandon(): void {
    this.release(Id.Abandoned);
  }

  release(successor: Id.None | Id.Abandoned): void {
    if (this.host.readOnly) return;
    Atomics.store(this.words, this.at, successor);
    this.signal.raise();
  }

  /** The uncontended case. */
  protected takeFree(): boolean {
    const { words, at, host } = this;
    if (words[at + LockWord.Head] !== 0 || host.readOnly) return false;
    return Atomics.compareExchange(words, at, Id.None, host.id) === Id.None;
  }

  /** One attempt, which looks into whether the holder lives. */
  protected take(): Outcome {
    const { words, at, host } = this;
    const owner = Atomics.load(words, at);
    if (owner !== Id.None && host.isAlive(owner)) return Outcome.Busy;
    // The owner may have let go and then ended, after it was read.
    const found = host.readOnly ? Atomics.load(words, at) : Atomics.compareExchange(words, at, owner, host.id);
    if (found !== owner) return this.take();
    return owner === Id.None ? Outcome.Acquired : Outcome.OwnerDied;
  }

  /** Whether this thread, through any handle, stands in the way of an exclusive hold. */
  protected heldHere(): boolean {
    return this.ownedHere();
  }

  protected ownedHere(): boolean {
    return this.host.isLocal(this.words[this.at]);
  }

  protected acquire(request: LockRequest, timeout: number, spin: boolean, heldHere: boolean): Outcome {
    if (heldHere && timeout === Infinity) {
      throw new StowageError('this thread already holds the lock, so it would wait for ever. Unlock first, or use the async form.');
    }
    const wait = fairWait(this.signal, this.at, request, this.check);
    block(wait, timeout, spin);
    return wait.outcome;
  }

  protected async acquireAsync<R>(request: LockRequest, options: AsyncWaitOptions | undefined, then: (outcome: Outcome) => R): Promise<R> {
    const timeout = asyncTimeoutOf(options, 'the async form with OPTIONS');
    const wait = fairWait(this.signal, this.at, request, this.check);
    return waitAsync(wait, request.purpose, timeout, options?.signal, () => then(wait.outcome));
  }

  private lockSlowly(timeout: number, spin: boolean): Outcome {
    for (let spins = timeout === 0 ? 0 : SPINS; spins > 0; spins--) {
      if (Atomics.load(this.words, this.at) !== Id.None) continue;
      if (this.takeFree()) return Outcome.Acquired;
      break;
    }
    return this.acquire(this.exclusiveRequest(), timeout, spin, this.heldHere());
  }

  private exclusiveRequest(): LockRequest {
    return { purpose: 'exclusive', take: () => this.take() };
  }
}

/** A wait for a request on the four words from index `at`, in which no waiter starves. */
export function fairWait(signal: Signal, at: number, request: LockRequest, check: () => void): Wait & { outcome: Outcome } {
  const place = new QueuePlace(signal.host, at + LockWord.Head, at + LockWord.Tickets);
  return {
    signal,
    check,
    outcome: Outcome.Busy,
    get maxSleep() {
      return place.maxSleep;
    },
    attempt(last) {
      if (last || request.urgent || place.isDue()) this.outcome = request.take();
      return this.outcome !== Outcome.Busy;
    },
    end() {
      if (this.outcome === Outcome.Busy) request.withdraw?.();
      // The words of a lock that was destroyed are somebody else's by now.
      check();
      if (place.leave()) signal.raise();
    },
  };
}
