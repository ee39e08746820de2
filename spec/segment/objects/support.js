import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { Segment } from 'stowage';

export const INDEXES = ['tree', 'flat', 'hash'];

/** Every combination of name index and sharing: `[name, create(options)]`. */
export const indexKinds = INDEXES.flatMap((index) =>
  ['heap', 'shared'].map((kind) => [`${kind}, ${index}`, (options) => Segment[kind]({ ...options, index })]));

export function smallSegment() {
  return Segment.heap({ size: 1 << 16, maxSize: 1 << 22 });
}

/** Starts one of the jobs of worker.js. */
export function startWorker(job, segment, data) {
  return new Worker(new URL('./worker.js', import.meta.url), { workerData: { job, buffer: segment.buffer, ...data } });
}

/** Runs a job in several workers that start together, and gives what each returned. */
export function race(job, segment, workers, data) {
  const barrier = new Int32Array(new SharedArrayBuffer(4));
  return Promise.all(Array.from({ length: workers }, async (_, id) => {
    const worker = startWorker(job, segment, { ...data, id, workers, barrier });
    const [[result]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
    return result;
  }));
}
