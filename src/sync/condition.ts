import { checkFunction, show } from '../checks.js';
import type { Seeded } from '../types/input.js';
import type { Type } from '../types/type.js';
import { waitAsync } from './async-waiting.js';
import { LockGuard } from './guard.js';
import { PrimitiveType } from './primitive-type.js';
import { Primitive } from './primitive.js';
import { Signal } from './signal.js';
import type { SyncBlock } from './sync-block.js';
import { callSynchronous } from './synchronous.js';
import { asyncTimeoutOf, block, IDLE_SLEEP_MS, timedOut, timeoutOf, type AsyncWaitOptions, type Wait, type WaitOptions } from './waiting.js';

// The body of a condition:  | signal | issued | taken | floor |
// Notifications are numbered, modulo 2^32, and `issued` is the last. No waiter is recorded, so a dead one swallows none.
// 1. A waiter notes `issued` while it still holds its lock. Only later notifications are for it.
// 2. It wakes by moving `taken` on to the first of those that nobody has taken.
// 3. It also wakes if `floor` is one of those. notifyAll raises the floor, and so does a waiter that moves `taken` past
//    notifications from before its time, for which an earlier waiter may yet come.
const enum Word {
  Signal,
  Issued,
  Taken,
  Floor,
  Count,
}

/**
 * What a wait on a {@link Condition} waits for, and for how long.
 * @category Synchronisation
 */
export interface ConditionOptions extends WaitOptions {
  /** Tested with the lock held, before the wait and after each notification. The wait lasts until it is true. */
  readonly until?: () => unknown;
}

/** One waiter, from the moment before it lets go of its lock. */
class Waiter implements Wait {
  readonly maxSleep = IDLE_SLEEP_MS;
  private readonly since: number;

  constructor(private readonly block: SyncBlock, readonly signal: Signal) {
    block.check();
    this.since = Atomics.load(block.host.words, block.body / 4 + Word.Issued);
  }

  check(): void {
    this.block.check();
  }

  attempt(): boolean {
    const { block, since } = this;
    const { words } = block.host;
    const at = block.body / 4;
    for (;;) {
      // In this order, because `floor` is raised before `taken` moves, and neither passes `issued`.
      const taken = Atomics.load(words, at + Word.Taken);
      const floor = Atomics.load(words, at + Word.Floor);
      const issued = Atomics.load(words, at + Word.Issued);
      if (age(floor, issued) < age(since, issued)) return true;
      if (issued === since || issued === taken) return false;
      const skips = age(taken, issued) > age(since, issued);
      if (skips) raiseFloor(block, since);
      if (Atomics.compareExchange(words, at + Word.Taken, taken, (skips ? since : taken) + 1) === taken) return true;
    }
  }
}

/** How many notifications have come after one. */
function age(notification: number, issued: number): number {
  return (issued - notification) >>> 0;
}

function raiseFloor({ host: { words }, body }: SyncBlock, least: number): void {
  const at = body / 4;
  for (;;) {
    const floor = Atomics.load(words, at + Word.Floor);
    const issued = Atomics.load(words, at + Word.Issued);
    if (age(floor, issued) <= age(least, issued) || Atomics.compareExchange(words, at + Word.Floor, floor, least) === floor) return;
  }
}

/** One call of `wait` or `waitAsync`, which may sleep many times. */
class WaitCall {
  private readonly deadline: number;
  private rounds = 0;

  constructor(private readonly guard: LockGuard, private readonly timeout: number, private readonly until: ConditionOptions['until']) {
    if (!(guard instanceof LockGuard)) throw new TypeError(`A condition waits with the guard that lock() gave, not ${show(guard)}.`);
    if (until !== undefined) checkFunction(until, 'until');
    guard.checkSuspendable();
    this.deadline = performance.now() + timeout;
  }

  get left(): number {
    return Math.max(0, this.deadline - performance.now());
  }

  /** Whether the call may return. It throws if it may not, and time is up. */
  isOver(notified: boolean): boolean {
    if (this.until ? callSynchronous(this.until, 'wait') : notified) return true;
    if (this.rounds > 0 && this.left === 0) throw timedOut('the condition', this.timeout);
    return false;
  }

  suspend(): void {
    this.guard.suspend(this.rounds++ > 0);
  }
}

/**
 * Lets a thread give up a lock and sleep until another has changed what the lock guards. It works with the guard of
 * any lock. A wait may end with no change, so give it `until` or call it in a loop.
 *
 * @example
 * ```ts
 * import { Segment } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const segment = Segment.shared({ size: 1 << 16 });
 * const mutex = segment.construct('lock', t.mutex);
 * const changed = segment.construct('changed', t.condition);
 * const ready = segment.construct('ready', t.bool);
 *
 * const waiting = mutex.withLockAsync((guard) => changed.waitAsync(guard, { until: () => ready.value }));
 * await mutex.withLockAsync(() => (ready.value = true));
 * changed.notifyAll();
 * await waiting;
 * ```
 * @category Synchronisation
 */
export class Condition extends Primitive {
  /** @internal */
  declare readonly life: SyncBlock;
  /** @internal */
  private readonly signal: Signal;

  /** @internal */
  constructor(block: SyncBlock) {
    super(block);
    this.signal = new Signal(block.host, block.body / 4 + Word.Signal);
  }

  /**
   * Unlocks, blocks until it is notified, and locks again. No notification between the first two is lost. The lock is
   * held again when it throws, too, and the timeout does not limit the wait for that.
   *
   * @throws {@link LockTimeoutError} if the timeout passes first.
   */
  wait(guard: LockGuard, options?: ConditionOptions): void {
    const timeout = timeoutOf(options, 'wait(guard, OPTIONS)', ['until']);
    const call = new WaitCall(guard, timeout, options?.until);
    this.life.checkWritable();
    for (let notified = false; !call.isOver(notified); ) {
      const waiter = new Waiter(this.life, this.signal);
      // A thread that may not block could not be sure of getting the lock back.
      this.life.host.checkBlocking(timeout, false);
      call.suspend();
      try {
        notified = block(waiter, call.left);
      } finally {
        guard.resume();
      }
    }
  }

  /** As {@link wait}, but without blocking. */
  async waitAsync(guard: LockGuard, options?: ConditionOptions & AsyncWaitOptions): Promise<void> {
    const call = new WaitCall(guard, asyncTimeoutOf(options, 'waitAsync(guard, OPTIONS)', ['until']), options?.until);
    options?.signal?.throwIfAborted();
    this.life.checkWritable();
    for (let notified = false; !call.isOver(notified); ) {
      const waiter = new Waiter(this.life, this.signal);
      call.suspend();
      try {
        notified = await waitAsync(waiter, 'condition', call.left, options?.signal, (woken) => woken);
      } finally {
        await guard.resumeAsync();
      }
    }
  }

  /** Wakes one of those who wait now, if there is any. The caller need not hold the lock. */
  notifyOne(): void {
    this.issue();
    this.signal.raise();
  }

  /** Wakes all who wait now. */
  notifyAll(): void {
    raiseFloor(this.life, this.issue());
    this.signal.raise();
  }

  /** @internal */
  protected summary(): string {
    return 'live';
  }

  /** @internal Gives the number of a new notification. */
  private issue(): number {
    const { life } = this;
    life.checkWritable();
    return (Atomics.add(life.host.words, life.body / 4 + Word.Issued, 1) + 1) | 0;
  }
}

/**
 * A {@link Condition}. Write `null` for a new one, or a handle to refer to the same one.
 * @category Element types
 */
export const condition = /* @__PURE__ */ new PrimitiveType('condition', Word.Count * 4, () => ({
  open: (block) => new Condition(block),
})) as Type as Type<Condition & Seeded<null | undefined>>;
