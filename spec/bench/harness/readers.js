import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

const workers = [];

/** Sends a task to one of the workers of reader.js, which last from the warm-up to the end of the process. */
export async function ask(index, task, details) {
  const worker = (workers[index] ??= new Worker(new URL('reader.js', import.meta.url)));
  worker.ref();
  worker.postMessage({ task, ...details });
  const [answer] = await once(worker, 'message');
  worker.unref();
  return answer;
}
