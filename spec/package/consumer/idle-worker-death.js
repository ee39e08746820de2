// An idle worker is terminated while it holds a mutex in the file that it is given.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';

const path = isMainThread ? process.argv[2] : workerData;
const file = MappedFile.openOrCreate(path, { size: 1 << 16 });
const mutex = file.findOrConstruct('mutex', t.mutex);

if (isMainThread) {
  const worker = new Worker(new URL(import.meta.url), { workerData: path });
  await once(worker, 'message');
  assert.equal(mutex.tryLock(), undefined);
  await worker.terminate();
  assert.equal(mutex.lock({ timeout: 10_000 }).ownerDied, true);
  console.log('ok');
  file.close();
} else {
  const guard = mutex.lock();
  parentPort.postMessage('locked');
  setInterval(() => guard, 1000);
}
