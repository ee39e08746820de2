import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { suite } from 'uvu';
import { OwnerDiedError, Segment, UnsupportedError } from 'stowage';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';

const test = suite('a segment that is opened for reading only');

const Numbers = t.vector(t.f64);
let directory;
let path;

test.before.each(() => void (path = join((directory = mkdtempSync(join(tmpdir(), 'stowage-segment-'))), 'data')));
test.after.each(() => rmSync(directory, { recursive: true }));

function withFile(options, use) {
  const file = MappedFile.open(path, options);
  try {
    return use(file);
  } finally {
    file.close();
  }
}

const readNumbers = (file) => file.read(() => (file.validate(), file.find('numbers', Numbers).toArray()));

test('it refuses bytes that need recovery, until a writer has opened them once', () => {
  const segment = Segment.shared({ size: 1 << 16 });
  const numbers = segment.construct('numbers', Numbers, [1, 2]);
  // With the locks of the writer, and without them.
  for (const bytes of segment.transaction(() => (numbers.set(0, 9), [new Uint8Array(segment.buffer.slice()), segment.snapshot()]))) {
    writeFileSync(path, bytes);
    assert.throws(() => MappedFile.open(path, { readOnly: true }), OwnerDiedError);
    withFile({}, () => {});
    assert.deepEqual(withFile({ readOnly: true }, readNumbers), [1, 2]);
  }
});

test('it reads a byte copy of a private heap in which blocks wait for reuse', () => {
  const segment = Segment.heap({ size: 1 << 21 });
  segment.construct('numbers', Numbers, [1, 2]);
  segment.allocate(1 << 20);
  segment.deallocate(segment.allocate(100));
  writeFileSync(path, new Uint8Array(segment.buffer));
  assert.deepEqual(withFile({ readOnly: true }, readNumbers), [1, 2]);
  assert.ok(withFile({ readOnly: true }, (file) => file.stats().usedBytes) > segment.stats().usedBytes);
  assert.deepEqual(withFile({}, (file) => file.stats()), segment.stats());
});

test('it refuses every change', async () => {
  const segment = Segment.shared({ size: 1 << 16 });
  const offset = segment.allocate(8);
  writeFileSync(path, segment.snapshot());
  const file = MappedFile.open(path, { readOnly: true });
  const calls = [['allocate', 8], ['deallocate', offset], ['grow', 0], ['shrinkToFit'], ['zeroFreeMemory'], ['transaction', assert.fail]];
  for (const [method, ...args] of calls) assert.throws(() => file[method](...args), { name: 'UnsupportedError', message: /read-only/ });
  await assert.rejects(file.transactionAsync(assert.fail), UnsupportedError);
  assert.throws(() => file.reportDeath(1), /see a death without/);
  assert.deepEqual(await file.readAsync(() => file.stats()), segment.stats());
  file.close();
});

test('it sees a whole heap while a writer allocates outside transactions', async () => {
  MappedFile.create(path, { size: 1 << 18 }).close();
  const flags = new Int32Array(new SharedArrayBuffer(8));
  const worker = new Worker(new URL('worker.js', import.meta.url), { workerData: { flags } });
  try {
    worker.postMessage(['open', path]);
    await once(worker, 'message');
    worker.postMessage(['churn', 20_000]);
    const done = once(worker, 'message');
    do withFile({ readOnly: true }, (file) => file.validate());
    while (!(await Promise.race([done, sleep(1)])));
    assert.equal(withFile({ readOnly: true }, (file) => file.stats().usedBytes), 0);
  } finally {
    await worker.terminate();
  }
});

test.run();
