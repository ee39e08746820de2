import { checkOptions, figure, show } from '../checks.js';
import { LockTimeoutError } from '../errors.js';
import type { Signal } from './signal.js';

/**
 * How long a call may wait.
 * @category Synchronisation
 */
export interface WaitOptions {
  /** In milliseconds, on a monotonic clock. The default is to wait for as long as it takes. */
  readonly timeout?: number;
}

/**
 * How long an async call may wait, and how to call it off.
 * @category Synchronisation
 */
export interface AsyncWaitOptions extends WaitOptions {
  /** Aborting it rejects the call with the signal's reason, unless the wait is already over. */
  readonly signal?: AbortSignal;
}

/** How often a wait looks again by itself, in case a thread died between its change and its wake-up. */
export const IDLE_SLEEP_MS = 100;

/** One thread's or task's wait for something. Between attempts it holds nothing that another could need. */
export interface Wait {
  /** What to sleep on between attempts. */
  readonly signal: Signal;
  /** The longest sleep before the next attempt, in milliseconds. */
  readonly maxSleep: number;
  /** Throws if the words that it waits on are no longer its own. */
  check(): void;
  /** Takes what is waited for, if it can. `last` says that time is up. */
  attempt(last: boolean): boolean;
  /** For an async wait: what to await instead of the signal, if something else stopped the last attempt. */
  obstacle?(): Promise<void> | undefined;
  /** Called once, however the wait ends. */
  end?(): void;
}

export function checkTimeout(timeout: number): number {
  if (typeof timeout === 'number' && timeout >= 0) return timeout;
  const Problem = typeof timeout === 'number' ? RangeError : TypeError;
  throw new Problem(`timeout must be a number of milliseconds from 0 up, not ${show(timeout)}.`);
}

/** Checks the options of a blocking call, which may take `others` too, and gives its timeout. */
export function timeoutOf(options: WaitOptions | undefined, usage: string, others: readonly string[] = []): number {
  if (options === undefined) return Infinity;
  checkOptions(options, ['timeout', ...others], usage);
  return options.timeout === undefined ? Infinity : checkTimeout(options.timeout);
}

/** As `timeoutOf`, for an async call. */
export function asyncTimeoutOf(options: AsyncWaitOptions | undefined, usage: string, others: readonly string[] = []): number {
  const timeout = timeoutOf(options, usage, ['signal', ...others]);
  if (options?.signal === undefined || typeof options.signal?.throwIfAborted === 'function') return timeout;
  throw new TypeError(`signal must be an AbortSignal, not ${show(options.signal)}.`);
}

/**
 * @param awaited - Completes "waiting for …".
 * @param holders - Who is in the way, as far as is known. Each completes "held by …".
 */
export function timedOut(awaited: string, timeout: number, holders: readonly string[] = []): LockTimeoutError {
  const held = holders.length > 0 ? `: it is held by ${[...new Set(holders)].join(' and ')}` : '';
  return new LockTimeoutError(`gave up waiting for ${awaited} after ${figure(timeout)} ms${held}. Try again, or allow a longer timeout.`);
}

/** Blocks until an attempt succeeds, or gives false after `timeout`. */
export function block(wait: Wait, timeout: number, spin = false): boolean {
  const { signal } = wait;
  const deadline = performance.now() + timeout;
  try {
    wait.check();
    if (wait.attempt(timeout === 0)) return true;
    if (timeout === 0) return false;
    try {
      signal.host.checkBlocking(timeout, spin);
    } catch (error) {
      // It may only have given way to another waiter, which a thread that cannot wait need not do.
      if (wait.attempt(true)) return true;
      throw error;
    }
    for (;;) {
      const armed = signal.arm();
      const left = deadline - performance.now();
      if (wait.attempt(left <= 0)) return true;
      if (left <= 0) return false;
      signal.sleep(armed, Math.min(left, wait.maxSleep));
      wait.check();
    }
  } finally {
    wait.end?.();
  }
}
