// A worker is terminated inside a transaction on the file that it is given. Bun leaves such a worker's descriptors open.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';

const path = isMainThread ? process.argv[2] : workerData;
const file = MappedFile.openOrCreate(path, { size: 1 << 16 });
const number = file.findOrConstruct('number', t.u32, 1);

if (isMainThread) {
  const worker = new Worker(new URL(import.meta.url), { workerData: path });
  await once(worker, 'message');
  await worker.terminate();
  assert.equal(file.transaction(() => number.value, { timeout: 10_000 }), 1);
  console.log('ok');
  file.close();
} else {
  file.transaction(() => {
    number.value = 2;
    parentPort.postMessage('inside');
    for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  });
}
