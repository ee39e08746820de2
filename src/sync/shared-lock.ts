import { ExclusiveLock, LockWord, Outcome, type Claim } from './exclusive-lock.js';
import { Id, type Host, type Onlookers } from './host.js';
import type { AsyncWaitOptions } from './waiting.js';

// A shared lock:  | an exclusive lock | reach | unused, to 64 bytes | 8 rows of 16 seats |
// Seat n is in row n mod 8, so that the first eight readers each write to a cache line of their own.
// 1. A seat is 0 or the id of a thread that reads. A dead reader's seat may be cleared by anyone.
// 2. No seat from `reach` up has ever been taken.
// 3. A reader takes a seat and then looks at the owner; a writer becomes the owner and then looks at the seats. So at
//    least one sees the other, and steps back. Neither waits while it holds anything.
const enum SharedWord {
  Reach = LockWord.Count,
  Seats = 16,
}

const ROWS = 8;
const ROW_WORDS = 16;
const SEATS = ROWS * ROW_WORDS;
export const SHARED_LOCK_BYTES = (SharedWord.Seats + SEATS) * 4;

/** A robust, fair lock for many readers or one writer. */
export class SharedLock extends ExclusiveLock {
  /** How many shared holds this object has. They all use one seat. */
  shares = 0;
  /** The seat that it has, or had last: threads that once collided stay apart. */
  private seat = 0;

  /** @param onlookers - Those of the host belong to the segment's transaction lock, so any other lock passes `null`. */
  constructor(host: Host, address: number, check?: () => void, private readonly onlookers: Onlookers | null | undefined = host.onlookers) {
    super(host, address, check);
  }

  /**
   * `OwnerDied` means that the caller holds the lock exclusively, to repair what it guards and then `downgrade()`.
   * On a read-only host it means that the caller holds nothing.
   */
  lockShared(timeout = Infinity, spin = false): Outcome {
    const { words, at, host } = this;
    if (this.shares > 0 || (!host.readOnly && words[at + LockWord.Heir] === 0 && words[at] === Id.None)) {
      if (this.share()) return Outcome.Acquired;
    }
    return this.acquire(this.sharedClaim(this.readHere()), timeout, spin, this.ownedHere());
  }

  lockSharedAsync<R>(options: AsyncWaitOptions | undefined, then: (outcome: Outcome) => R): Promise<R> {
    return this.acquireAsync(this.sharedClaim(false), options, then);
  }

  unlockShared(): void {
    if (--this.shares > 0) return;
    if (this.host.readOnly) this.onlookers?.leave();
    else Atomics.store(this.words, this.seatWord(this.seat), Id.None);
    this.signal.raise();
  }

  /** Turns an exclusive hold into a shared one, with no writer in between. */
  downgrade(): void {
    // Seats are taken only for an instant while there is an owner.
    while (!this.sit());
    this.shares = 1;
    this.unlock();
  }

  protected override takeFree(): boolean {
    return !this.someSeat(isTaken) && super.takeFree() && this.confirm(Outcome.Acquired) === Outcome.Acquired;
  }

  protected override take(): Outcome {
    return this.hasReaders() ? Outcome.Busy : this.confirm(super.take());
  }

  protected override heldHere(): boolean {
    return this.ownedHere() || this.readHere();
  }

  /** Steps back if a reader got in before this thread became the owner. */
  private confirm(outcome: Outcome): Outcome {
    if (outcome === Outcome.Busy || !this.hasReaders()) return outcome;
    if (outcome === Outcome.OwnerDied) this.abandon();
    else this.unlock();
    return Outcome.Busy;
  }

  private sharedClaim(urgent: boolean): Claim {
    const { onlookers } = this;
    if (!this.host.readOnly) return { purpose: 'shared', urgent, take: () => this.takeShared() };
    const withdraw = (): void => void (this.shares === 0 && onlookers?.leave());
    return { purpose: 'shared', urgent, take: () => this.lookOn(), withdraw };
  }

  private takeShared(): Outcome {
    const owner = Atomics.load(this.words, this.at);
    if (this.shares === 0 && owner !== Id.None) {
      if (this.host.isAlive(owner)) return Outcome.Busy;
      const outcome = this.take();
      if (outcome === Outcome.Acquired) this.downgrade();
      return outcome;
    }
    return this.share() ? Outcome.Acquired : Outcome.Busy;
  }

  /** A read-only reader stays entered while it waits for the owner, since it cannot become the heir. */
  private lookOn(): Outcome {
    const { onlookers } = this;
    if (this.shares > 0 && this.share()) return Outcome.Acquired;
    const outcome = onlookers?.enter() === false ? Outcome.Busy : super.take();
    if (outcome === Outcome.Acquired) this.shares = 1;
    else if (outcome === Outcome.OwnerDied) onlookers?.leave();
    return outcome;
  }

  private share(): boolean {
    if (this.shares === 0 && !this.sit()) return false;
    if (++this.shares > 1 || Atomics.load(this.words, this.at) === Id.None) return true;
    this.unlockShared();
    return false;
  }

  private sit(): boolean {
    const { words, host } = this;
    for (let tried = 0; tried < 2 * SEATS; tried++) {
      const word = this.seatWord(this.seat);
      this.extendReach(this.seat + 1);
      const sitter = Atomics.compareExchange(words, word, Id.None, host.id);
      if (sitter === Id.None) return true;
      // Asking after the dead takes a system call, so it is left for a second round.
      if (tried >= SEATS && !host.isAlive(sitter) && Atomics.compareExchange(words, word, sitter, host.id) === sitter) return true;
      this.seat = (this.seat + 1) % SEATS;
    }
    return false;
  }

  private extendReach(least: number): void {
    const word = this.at + SharedWord.Reach;
    for (let reach; (reach = this.words[word]) < least; ) Atomics.compareExchange(this.words, word, reach, least);
  }

  private hasReaders(): boolean {
    return this.someSeat(isLiveElseCleared) || this.onlookers?.present() === true;
  }

  private readHere(): boolean {
    return this.someSeat(isLocal) || this.onlookers?.presentHere() === true;
  }

  private someSeat(test: (sitter: number, lock: SharedLock, word: number) => boolean): boolean {
    const reach = Math.min(SEATS, Atomics.load(this.words, this.at + SharedWord.Reach));
    for (let seat = 0; seat < reach; seat++) {
      const word = this.seatWord(seat);
      const sitter = Atomics.load(this.words, word);
      if (sitter !== Id.None && test(sitter, this, word)) return true;
    }
    return false;
  }

  private seatWord(seat: number): number {
    return this.at + SharedWord.Seats + (seat % ROWS) * ROW_WORDS + Math.floor(seat / ROWS);
  }
}

function isTaken(): boolean {
  return true;
}

function isLocal(sitter: number, { host }: SharedLock): boolean {
  return host.isLocal(sitter);
}

function isLiveElseCleared(sitter: number, { host }: SharedLock, word: number): boolean {
  if (host.isAlive(sitter)) return true;
  // Whoever takes the seat after this look will see the owner, or be seen by the owner's next look.
  if (!host.readOnly) Atomics.compareExchange(host.words, word, sitter, Id.None);
  return false;
}
