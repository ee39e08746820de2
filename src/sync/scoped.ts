import { checkFunction } from '../checks.js';
import { callSynchronous, checkSynchronous } from './synchronous.js';

/** Runs `action` during a hold, as a `using` block would. */
export function during<Hold extends Disposable, Result>(method: string, take: () => Hold, action: (hold: Hold) => Result): Result {
  checkSynchronous(action, method);
  const hold = take();
  try {
    return callSynchronous(() => action(hold), method);
  } finally {
    hold[Symbol.dispose]();
  }
}

/** As `during`, but the hold lasts until the promise of `action` is settled. */
export async function duringAsync<Hold extends Disposable, Result>(
  method: string,
  take: () => Promise<Hold>,
  action: (hold: Hold) => Result | PromiseLike<Result>,
): Promise<Result> {
  checkFunction(action, `The first argument of ${method}()`);
  const hold = await take();
  try {
    return await action(hold);
  } finally {
    hold[Symbol.dispose]();
  }
}
