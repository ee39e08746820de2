import { POLL_MS, type Host } from './host.js';

// A signal word:  | generation (31 bits) | armed (1 bit) |
// 1. A waiter arms the word, then looks at what it waits for, then sleeps on the value that it armed.
// 2. Whoever changes what is waited for then raises the signal, which costs one load unless it is armed.
// 3. No sleep is unbounded, so a thread that dies between its change and its raise only delays the others.
const ARMED = 1;

/** A word to sleep on. It records no waiter, so a dead one leaves nothing behind. */
export class Signal {
  constructor(readonly host: Host, readonly index: number) {}

  arm(): number {
    const { words, readOnly } = this.host;
    return readOnly ? Atomics.load(words, this.index) : Atomics.or(words, this.index, ARMED) | ARMED;
  }

  raise(): void {
    const { host, index } = this;
    // A plain load could overtake the store that released the lock, as it does on arm64. It would then miss a waiter that
    // has armed the word and still seen the lock taken.
    const value = Atomics.load(host.words, index);
    if ((value & ARMED) === 0) return;
    if (!host.readOnly) Atomics.compareExchange(host.words, index, value, value + 1);
    host.wake(index, value);
  }

  sleep(armed: number, ms: number): void {
    this.host.sleep(this.index, armed, this.bounded(ms));
  }

  sleepAsync(armed: number, ms: number): Promise<void> {
    return this.host.sleepAsync(this.index, armed, this.bounded(ms));
  }

  /** A thread that cannot arm the word is not woken. */
  private bounded(ms: number): number {
    return this.host.readOnly ? Math.min(ms, POLL_MS) : ms;
  }
}
