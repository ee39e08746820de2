import { ExclusiveLock, LockWord, Outcome, type LockRequest } from './exclusive-lock.js';
import { Id, type Host, type ReadOnlyReaders } from './host.js';
import type { AsyncWaitOptions } from './waiting.js';

// A shared lock:  | an exclusive lock | highWater | unused, to 64 bytes | 8 rows of 16 slots |
// Slot n is in row n mod 8, so that the first eight readers each write to a cache line of their own.
// 1. A slot is 0 or the id of a thread that reads. A dead reader's slot may be cleared by anyone.
// 2. No slot from `highWater` up has ever been taken.
// 3. A reader takes a slot and then looks at the owner; a writer becomes the owner and then looks at the slots. So at
//    least one sees the other, and steps back. Neither waits while it holds anything.
const enum SharedWord {
  HighWater = LockWord.Count,
  Slots = 16,
}

const ROWS = 8;
const ROW_WORDS = 16;
const SLOTS = ROWS * ROW_WORDS;
export const SHARED_LOCK_BYTES = (SharedWord.Slots + SLOTS) * 4;

/** A robust, fair lock for many readers or one writer. */
export class SharedLock extends ExclusiveLock {
  /** How many shared holds this object has. They all use one slot. */
  shares = 0;
  /** The slot that it has, or had last: threads that once collided stay apart. */
  private slot = 0;

  /** @param readOnlyReaders - Those of the host belong to the segment's transaction lock, so any other lock passes `null`. */
  constructor(
    host: Host,
    address: number,
    check?: () => void,
    private readonly readOnlyReaders: ReadOnlyReaders | null | undefined = host.readOnlyReaders,
  ) {
    super(host, address, check);
  }

  /**
   * `OwnerDied` means that the caller holds the lock exclusively, to repair what it guards and then `downgrade()`.
   * On a read-only host it means that the caller holds nothing.
   */
  lockShared(timeout = Infinity, spin = false): Outcome {
    const { words, at, host } = this;
    if (this.shares > 0 || (!host.readOnly && words[at + LockWord.Head] === 0 && words[at] === Id.None)) {
      if (this.share()) return Outcome.Acquired;
    }
    return this.acquire(this.sharedRequest(this.readHere()), timeout, spin, this.ownedHere());
  }

  lockSharedAsync<R>(options: AsyncWaitOptions | undefined, then: (outcome: Outcome) => R): Promise<R> {
    return this.acquireAsync(this.sharedRequest(false), options, then);
  }

  unlockShared(): void {
    if (--this.shares > 0) return;
    if (this.host.readOnly) this.readOnlyReaders?.leave();
    else Atomics.store(this.words, this.slotWord(this.slot), Id.None);
    this.signal.raise();
  }

  /** Turns an exclusive hold into a shared one, with no writer in between. */
  downgrade(): void {
    // Slots are taken only for an instant while there is an owner.
    while (!this.takeSlot());
    this.shares = 1;
    this.unlock();
  }

  override holders(): string[] {
    const { host } = this;
    const holders = super.holders();
    this.someSlot((reader) => {
      if (host.isAlive(reader)) holders.push(host.describe(reader));
      return false;
    });
    if (!host.readOnly && this.readOnlyReaders?.present()) holders.push('a read-only handle');
    return holders;
  }

  protected override takeFree(): boolean {
    return !this.someSlot(isTaken) && super.takeFree() && this.confirm(Outcome.Acquired) === Outcome.Acquired;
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

  private sharedRequest(urgent: boolean): LockRequest {
    const { readOnlyReaders } = this;
    if (!this.host.readOnly) return { purpose: 'shared', urgent, take: () => this.takeShared() };
    const withdraw = (): void => void (this.shares === 0 && readOnlyReaders?.leave());
    return { purpose: 'shared', urgent, take: () => this.takeReadOnly(), withdraw };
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

  /** A read-only reader stays entered while it waits for the owner, since it cannot join the queue. */
  private takeReadOnly(): Outcome {
    const { readOnlyReaders } = this;
    if (this.shares > 0 && this.share()) return Outcome.Acquired;
    const outcome = readOnlyReaders?.enter() === false ? Outcome.Busy : super.take();
    if (outcome === Outcome.Acquired) this.shares = 1;
    else if (outcome === Outcome.OwnerDied) readOnlyReaders?.leave();
    return outcome;
  }

  private share(): boolean {
    if (this.shares === 0 && !this.takeSlot()) return false;
    if (++this.shares > 1 || Atomics.load(this.words, this.at) === Id.None) return true;
    this.unlockShared();
    return false;
  }

  private takeSlot(): boolean {
    const { words, host } = this;
    for (let tried = 0; tried < 2 * SLOTS; tried++) {
      const word = this.slotWord(this.slot);
      this.raiseHighWater(this.slot + 1);
      const reader = Atomics.compareExchange(words, word, Id.None, host.id);
      if (reader === Id.None) return true;
      // To ask whether a reader lives takes a system call, so that is left for a second round.
      if (tried >= SLOTS && !host.isAlive(reader) && Atomics.compareExchange(words, word, reader, host.id) === reader) return true;
      this.slot = (this.slot + 1) % SLOTS;
    }
    return false;
  }

  private raiseHighWater(least: number): void {
    const word = this.at + SharedWord.HighWater;
    for (let highWater; (highWater = this.words[word]) < least; ) Atomics.compareExchange(this.words, word, highWater, least);
  }

  private hasReaders(): boolean {
    return this.someSlot(isLiveElseCleared) || this.readOnlyReaders?.present() === true;
  }

  private readHere(): boolean {
    return this.someSlot(isLocal) || this.readOnlyReaders?.presentHere() === true;
  }

  private someSlot(test: (reader: number, lock: SharedLock, word: number) => boolean): boolean {
    const highWater = Math.min(SLOTS, Atomics.load(this.words, this.at + SharedWord.HighWater));
    for (let slot = 0; slot < highWater; slot++) {
      const word = this.slotWord(slot);
      const reader = Atomics.load(this.words, word);
      if (reader !== Id.None && test(reader, this, word)) return true;
    }
    return false;
  }

  private slotWord(slot: number): number {
    return this.at + SharedWord.Slots + (slot % ROWS) * ROW_WORDS + Math.floor(slot / ROWS);
  }
}

function isTaken(): boolean {
  return true;
}

function isLocal(reader: number, { host }: SharedLock): boolean {
  return host.isLocal(reader);
}

function isLiveElseCleared(reader: number, { host }: SharedLock, word: number): boolean {
  if (host.isAlive(reader)) return true;
  // Whoever takes the slot after this look will see the owner, or be seen by the owner's next look.
  if (!host.readOnly) Atomics.compareExchange(host.words, word, reader, Id.None);
  return false;
}
