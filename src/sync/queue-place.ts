import type { Host } from './host.js';

// The head word of a lock names the waiter at the head of its queue:  | ticket (24 bits) | heartbeat (8 bits, never 0) |, or 0.
// Normally whoever comes first takes a free lock, which is fastest. A thread that has waited too long becomes the head.
// 1. While there is a head, nobody else starts to hold the lock, except by a last or only attempt.
// 2. An older ticket displaces a younger one, so no waiter starves.
// 3. The head changes its heartbeat at every attempt. One that stops, being dead or merely busy, is replaced.
// The word only orders waiters: whatever it holds, the lock excludes.
const HEARTBEAT_MASK = 0xff;
const TICKET_STEP = 0x100;

/** How long a thread waits before it takes a ticket. */
const UNQUEUED_MS = 0.5;
/** Also how soon a waiter notices that a holder has died. */
const HEARTBEAT_MS = 16;
/** How long a heartbeat may stay the same before its head is replaced. */
const STALLED_MS = 64;

/** A read-only host cannot replace a stalled head, so it remembers the one that it has already waited for. */
const stalledHeads = /* @__PURE__ */ new WeakMap<Host, number>();

/** One waiter's place in the queue for a lock. */
export class QueuePlace {
  private readonly since = performance.now();
  private ticket: number | undefined = undefined;
  /** What this waiter last wrote to the head word. */
  private written = 0;
  private seen = 0;
  private seenAt = 0;

  /** @param headWord - Its index in the host's words, as is `ticketsWord`. */
  constructor(private readonly host: Host, private readonly headWord: number, private readonly ticketsWord: number) {}

  get maxSleep(): number {
    return this.ticket === undefined && !this.host.readOnly ? UNQUEUED_MS : HEARTBEAT_MS;
  }

  /** Whether this waiter may try for the lock now. */
  isDue(): boolean {
    const { words, readOnly } = this.host;
    const now = performance.now();
    const head = Atomics.load(words, this.headWord);
    if (readOnly) return this.isDueReadOnly(head, now);
    const vacant = head === 0 || head === this.written || this.isStalled(head, now);
    if (now - this.since < UNQUEUED_MS) return vacant;
    this.ticket ??= Atomics.add(words, this.ticketsWord, TICKET_STEP) & ~HEARTBEAT_MASK;
    if (!vacant && ((this.ticket - (head & ~HEARTBEAT_MASK)) | 0) >= 0) return false;
    this.written = this.ticket | (((this.written & HEARTBEAT_MASK) % HEARTBEAT_MASK) + 1);
    return Atomics.compareExchange(words, this.headWord, head, this.written) === head;
  }

  /** Gives whether it was the head, whom others may be waiting behind. */
  leave(): boolean {
    return this.written !== 0 && Atomics.compareExchange(this.host.words, this.headWord, this.written, 0) === this.written;
  }

  /** A waiter that cannot write lets the head that it found go first, and no later one. */
  private isDueReadOnly(head: number, now: number): boolean {
    this.ticket ??= head === 0 ? -1 : head & ~HEARTBEAT_MASK;
    if (head === 0 || (head & ~HEARTBEAT_MASK) !== this.ticket || stalledHeads.get(this.host) === head) return true;
    if (!this.isStalled(head, now)) return false;
    stalledHeads.set(this.host, head);
    return true;
  }

  private isStalled(head: number, now: number): boolean {
    if (head !== this.seen) this.seenAt = now;
    this.seen = head;
    return now - this.seenAt >= STALLED_MS;
  }
}
