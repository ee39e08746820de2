import type { Host } from './host.js';
import type { Wait } from './waiting.js';

/** The longest delay that a timer accepts. */
const MAX_DELAY = 2 ** 31 - 1;

/** The tasks of this thread that wait for the same thing. Only the first makes attempts, so they are served in order. */
type TaskQueue = Set<Task>;
const queuesByHost = /* @__PURE__ */ new WeakMap<Host, Map<string, TaskQueue>>();

/** An async wait. */
class Task {
  queue: TaskQueue | undefined = undefined;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;
  private readonly stop = (): void => void this.step(true, false);

  constructor(
    readonly wait: Wait,
    private readonly abort: AbortSignal | undefined,
    private readonly finish: (succeeded: boolean) => void,
    private readonly fail: (error: unknown) => void,
  ) {}

  /** Makes one attempt, and settles the task if that succeeds, throws or is the last. Else it gives what it armed. */
  step(last: boolean, arm: boolean): number | undefined {
    const { wait } = this;
    let succeeded: boolean;
    try {
      this.abort?.throwIfAborted();
      wait.check();
      const armed = arm ? wait.signal.arm() : 0;
      succeeded = wait.attempt(last);
      if (!succeeded && !last) return armed;
    } catch (error) {
      return this.settle(() => this.fail(error));
    }
    return this.settle(() => this.finish(succeeded));
  }

  join(queue: TaskQueue, timeout: number): void {
    this.queue = queue.add(this);
    this.abort?.addEventListener('abort', this.stop);
    if (timeout !== Infinity) this.stopAt(performance.now() + timeout);
  }

  /** A timer may fire a little early, so the clock has the last word. */
  private stopAt(deadline: number): void {
    const delay = Math.min(MAX_DELAY, Math.ceil(deadline - performance.now()));
    this.timer = setTimeout(() => (performance.now() < deadline ? this.stopAt(deadline) : this.stop()), Math.max(delay, 1));
  }

  private settle(outcome: () => void): undefined {
    this.queue?.delete(this);
    clearTimeout(this.timer);
    this.abort?.removeEventListener('abort', this.stop);
    try {
      this.wait.end?.();
      outcome();
    } catch (error) {
      this.fail(error);
    }
  }
}

async function serve(queues: Map<string, TaskQueue>, key: string, queue: TaskQueue): Promise<void> {
  queues.set(key, queue);
  while (queue.size > 0) {
    const [first] = queue;
    const armed = first.step(false, true);
    const { wait } = first;
    // If the sleep fails, the next attempt finds out why, and tells the task.
    if (armed !== undefined) await (wait.obstacle?.() ?? wait.signal.sleepAsync(armed, wait.maxSleep)).catch(() => {});
  }
  queues.delete(key);
}

/**
 * Waits without blocking. `then` runs in the same turn as the attempt that succeeds, or with false after `timeout`.
 * @param purpose - Tasks with the same purpose and signal are served in the order in which they came.
 */
export function waitAsync<R>(
  wait: Wait,
  purpose: string,
  timeout: number,
  abort: AbortSignal | undefined,
  then: (succeeded: boolean) => R,
): Promise<R> {
  return new Promise((resolve, reject) => {
    const { host, index } = wait.signal;
    const queues = queuesByHost.get(host) ?? new Map<string, TaskQueue>();
    const key = `${purpose} ${index}`;
    const queue = queues.get(key);
    const task = new Task(wait, abort, (succeeded) => resolve(then(succeeded)), reject);
    const last = timeout === 0 || abort?.aborted === true;
    if ((last || !queue?.size) && task.step(last, false) === undefined) return;
    task.join(queue ?? new Set(), timeout);
    queuesByHost.set(host, queues);
    if (!queue) void serve(queues, key, task.queue!);
  });
}
