import { checkFunction } from '../checks.js';

function notSynchronous(method: string): TypeError {
  return new TypeError(
    `The function given to ${method}() must not be async or return a promise, since the lock ends when it returns. ` +
      'Await what it needs before the call.',
  );
}

/** Refuses an async function before it runs: the part after its first `await` would run with no lock. */
export function checkSynchronous(action: unknown, method: string): void {
  if (typeof action !== 'function') checkFunction(action, `The first argument of ${method}()`);
  if ((action as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction') throw notSynchronous(method);
}

/** Calls `action`, and refuses a promise as its result. */
export function callSynchronous<Result>(action: () => Result, method: string): Result {
  const result = action();
  if (typeof (result as Partial<PromiseLike<unknown>> | undefined)?.then === 'function') throw notSynchronous(method);
  return result;
}
