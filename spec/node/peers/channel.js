import { once } from 'node:events';
import { parentPort } from 'node:worker_threads';

export function say(said, last = false) {
  if (parentPort) parentPort.postMessage({ said, last });
  else process.send({ said, last });
}

/** Says something, and waits for the answer. */
export async function ask(said = 'ready') {
  say(said);
  const [answer] = await once(parentPort ?? process, 'message');
  return answer;
}

export function sleep(ms) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}

/** Says something, and blocks until it is killed. */
export function freeze(said = 'ready') {
  say(said);
  sleep(Infinity);
}

/** The code and the message of what `action` throws. */
export function failureOf(action) {
  try {
    action();
  } catch ({ name, code = name, message }) {
    return { code, message };
  }
  return { code: 'none', message: '' };
}
