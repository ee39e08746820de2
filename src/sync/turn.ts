import type { Host } from './host.js';

// The heir word of a lock:  | ticket (24 bits) | pulse (8 bits, never 0) |, or 0.
// Whoever comes first takes a free lock, which is fastest, until a waiter runs out of patience and names itself heir.
// 1. While there is an heir, nobody else starts to hold the lock, except by a last or only attempt.
// 2. An older ticket displaces a younger one, so no waiter starves.
// 3. The heir changes its pulse at every attempt. One that stops, being dead or merely busy, is struck out.
// The word only orders waiters: whatever it holds, the lock excludes.
const PULSES = 0xff;
const TICKET_STEP = 0x100;

const PATIENCE_MS = 0.5;
/** Also how soon a waiter notices that a holder has died. */
const PULSE_MS = 16;
const SILENCE_MS = 64;

/** One waiter's place among those for a lock. */
export class Turn {
  private readonly since = performance.now();
  private ticket: number | undefined = undefined;
  /** What this waiter last wrote to the word. */
  private claim = 0;
  private seen = 0;
  private seenAt = 0;

  constructor(private readonly host: Host, private readonly heir: number, private readonly tickets: number) {}

  get nap(): number {
    return this.ticket === undefined && !this.host.readOnly ? PATIENCE_MS : PULSE_MS;
  }

  /** Whether this waiter may try for the lock now. */
  isDue(): boolean {
    const { words, readOnly } = this.host;
    const now = performance.now();
    const heir = Atomics.load(words, this.heir);
    if (readOnly) return this.isDueUnseen(heir, now);
    const vacant = heir === 0 || heir === this.claim || this.isSilent(heir, now);
    if (now - this.since < PATIENCE_MS) return vacant;
    this.ticket ??= Atomics.add(words, this.tickets, TICKET_STEP) & ~PULSES;
    if (!vacant && ((this.ticket - (heir & ~PULSES)) | 0) >= 0) return false;
    this.claim = this.ticket | (((this.claim & PULSES) % PULSES) + 1);
    return Atomics.compareExchange(words, this.heir, heir, this.claim) === heir;
  }

  /** Gives whether it was the heir, whom others may be waiting behind. */
  leave(): boolean {
    return this.claim !== 0 && Atomics.compareExchange(this.host.words, this.heir, this.claim, 0) === this.claim;
  }

  /** A waiter that cannot write lets the heir that it found go first, and no later one. */
  private isDueUnseen(heir: number, now: number): boolean {
    this.ticket ??= heir === 0 ? -1 : heir & ~PULSES;
    if (heir === 0 || (heir & ~PULSES) !== this.ticket || silentHeirs.get(this.host) === heir) return true;
    if (!this.isSilent(heir, now)) return false;
    silentHeirs.set(this.host, heir);
    return true;
  }

  private isSilent(heir: number, now: number): boolean {
    if (heir !== this.seen) this.seenAt = now;
    this.seen = heir;
    return now - this.seenAt >= SILENCE_MS;
  }
}

/** A read-only host cannot strike an heir out, so it remembers the one that it has already waited for. */
const silentHeirs = /* @__PURE__ */ new WeakMap<Host, number>();
