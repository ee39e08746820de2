import assert from 'node:assert/strict';
import { once } from 'node:events';
import { fstatSync, statSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { DisposedError, OutOfMemoryError, Segment, SegmentAllocator, TrackingAllocator, UnsupportedError, Vector } from 'stowage';
import * as t from 'stowage/types';
import { HAS_NAMESPACES, onFileSystem } from '../support.js';
import { intercepting } from './disk.js';
import { commitMany, durableScenes, script } from './support.js';

const test = durableScenes('committing to a durable file');

function failure(code) {
  return Object.assign(new Error(code), { code });
}

function isFile(fd, path) {
  return fstatSync(fd).ino === statSync(path).ino;
}

/** Counts the syncs of each kind while `run` runs. */
async function countSyncs(run) {
  const counts = { blocking: 0, async: 0 };
  const counter = (kind) => (real, fd) => (counts[kind]++, real(fd));
  await intercepting({ syncData: counter('blocking'), syncDataAsync: counter('async') }, run);
  return counts;
}

test('a commit syncs once, and not at all with sync: false or without a change', async ({ create, open }) => {
  const [ledger, other] = [create(), open()];
  const blocking = async (run) => (await countSyncs(run)).blocking;
  assert.equal(await blocking(() => ledger.commit()), 1);
  assert.equal(await blocking(() => ledger.file.transaction(() => ledger.count.value)), 0);
  assert.equal(await blocking(() => ledger.file.transaction(() => ledger.commit(), { sync: false })), 0);
  assert.equal(await blocking(() => other.file.flush()), 1);
  assert.equal(await blocking(() => ledger.file.flush()), 0);
});

test('sync takes a boolean, and only a durable file can make it true', async ({ create }) => {
  const ledger = create();
  const segment = Segment.heap({ size: 2 ** 16 });
  assert.throws(() => ledger.commit({ sync: 'no' }), /^TypeError: sync must be true or false/);
  assert.throws(() => ledger.file.read(() => {}, { sync: true }), /Unknown option "sync"/);
  assert.equal(segment.transaction(() => 1, { sync: false }), 1);
  assert.throws(() => segment.transaction(() => {}, { sync: true }), /^UnsupportedError.*durable: true/);
  await assert.rejects(segment.transactionAsync(() => {}, { sync: true }), UnsupportedError);
});

test('async commits that wait together share a sync, and resolve only after it', async ({ create }) => {
  const ledger = create();
  const gates = [];
  const resolved = [];
  await intercepting({ syncDataAsync: () => new Promise((resolve) => gates.push(resolve)) }, async () => {
    const commit = () => ledger.file.transactionAsync(() => ledger.advance()).then((number) => resolved.push(number));
    const state = async () => (await setImmediate(), [gates.length, resolved.length]);
    for (let i = 0; i < 5; i++) commit();
    assert.deepEqual(await state(), [1, 0]);
    for (let i = 0; i < 5; i++) commit();
    assert.deepEqual(await state(), [1, 0]);
    gates[0]();
    assert.deepEqual(await state(), [2, 5]);
    gates[1]();
    assert.deepEqual(await state(), [2, 10]);
  });
  assert.deepEqual(resolved, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
});

test('async commits never block on the device, through growth and checkpoints, and keep their order', async ({ create, path }) => {
  const ledger = create();
  const numbers = Array.from({ length: 800 }, (_, i) => i + 1);
  const { blocking } = await countSyncs(async () => {
    assert.deepEqual(await Promise.all(numbers.map(() => ledger.file.transactionAsync(() => ledger.advance()))), numbers);
  });
  assert.equal(blocking, 0);
  assert.ok(statSync(`${path}-log`).size <= 4 * ledger.file.stats().size);
});

test('blocking commits take over a checkpoint that waits for the event loop', async ({ create, path }) => {
  const ledger = create();
  const commits = Array.from({ length: 150 }, () => ledger.file.transactionAsync(() => ledger.advance()));
  await setImmediate();
  commitMany(ledger, 900);
  assert.ok(statSync(`${path}-log`).size <= 4 * ledger.file.stats().size);
  await Promise.all(commits);
  assert.equal(ledger.check(), 1050);
  ledger.file.validate();
});

test('closing settles the async commits that are under way', async ({ create, open }) => {
  const ledger = create();
  const commits = Array.from({ length: 400 }, () => ledger.file.transactionAsync(() => ledger.advance()));
  await setImmediate();
  ledger.file.close();
  const results = await Promise.allSettled(commits);
  for (const { reason } of results) assert.ok(reason === undefined || reason instanceof DisposedError, reason);
  assert.equal(open().check(), results.filter(({ status }) => status === 'fulfilled').length);
});

test('a full disk fails the transaction, and loses nothing', async ({ create, open, path }) => {
  const [ledger, reader] = [create(), open({ readOnly: true })];
  const { file } = ledger;
  const allocator = new TrackingAllocator(new SegmentAllocator(file, t.u32));
  const writeHalf = (write, fd, bytes, offset) => {
    write(fd, bytes.subarray(0, bytes.length >> 1), offset);
    throw failure('ENOSPC');
  };
  commitMany(ledger, 10);
  let vector;
  await intercepting({ write: writeHalf }, () => {
    assert.throws(() => file.transaction(() => {
      ledger.advance();
      file.destroy('recent');
      vector = new Vector([1, 2, 3], { allocator });
    }), (error) => error instanceof OutOfMemoryError && error.message.includes(`${path}-log`) && error.cause.code === 'ENOSPC');
  });
  assert.throws(() => vector.size, DisposedError);
  assert.equal(allocator.stats().liveBytes, 0);
  const noBlocks = () => {
    throw failure('ENOSPC');
  };
  await intercepting({ allocate: noBlocks }, () => assert.throws(() => file.construct('large', t.bytes, new Uint8Array(2 ** 20)), OutOfMemoryError));
  for (const each of [ledger, reader]) assert.equal(each.check(), 10);
  file.validate();
  assert.equal(ledger.commit(), 11);
  assert.equal(reader.check(), 11);
});

test.if(HAS_NAMESPACES)('a file system that really fills up loses nothing either', async ({ directory, startWith }) => {
  for (const room of [160, 400]) {
    const { code, returned, ...rest } = await startWith(onFileSystem('tmpfs', directory, 2 ** 20), 'fillDisk', 2 ** 20 - room * 1024).next();
    assert.equal(code, 'ERR_OUT_OF_MEMORY');
    assert.deepEqual(rest, { whenFull: returned, reopened: returned + 1 });
  }
});

test('a worker that is terminated in a transaction frees the write lock', async ({ create, path }) => {
  const ledger = create();
  const worker = new Worker(script, { argv: [JSON.stringify(['stopInTransaction', path, 3])] });
  await once(worker, 'message');
  await worker.terminate();
  assert.equal(ledger.commit({ timeout: 10_000 }), 4);
});

test('a checkpoint that finds the disk full is tried again', async ({ create, open, path }) => {
  const ledger = create();
  let refused = 0;
  const write = (real, fd, bytes, offset) => {
    if (isFile(fd, path) && ++refused % 5 === 0) throw failure('ENOSPC');
    real(fd, bytes, offset);
  };
  await intercepting({ write }, () => commitMany(ledger, 100));
  assert.ok(refused > 5);
  ledger.file.close();
  const again = open();
  again.file.validate();
  assert.equal(again.check(), 100);
});

for (const name of ['syncData', 'syncDataAsync']) {
  test(`after ${name} fails the handle commits nothing, and another writes the log again before it trusts a sync`, async (scene) => {
    const [ledger, other] = [scene.create(), scene.open()];
    const fail = () => {
      if (name === 'syncData') throw failure('EIO');
      return Promise.reject(failure('EIO'));
    };
    const commit = async () => (name === 'syncData' ? ledger.commit() : ledger.file.transactionAsync(() => ledger.advance()));
    await intercepting({ [name]: fail }, () => assert.rejects(commit(), { code: 'EIO' }));
    const refusal = (error) => /commits nothing more/.test(error.message) && error.cause.code === 'EIO';
    await assert.rejects(commit(), refusal);
    assert.throws(() => ledger.commit({ sync: false }), refusal);
    assert.throws(() => ledger.file.flush(), refusal);
    assert.equal(ledger.check(), 1);
    const offsets = [];
    await intercepting({ write: (write, fd, bytes, offset) => (offsets.push(offset), write(fd, bytes, offset)) }, () => other.commit());
    // The first record starts just after the header of 32 bytes.
    assert.equal(offsets[0], 32);
    for (const { file } of [other, ledger]) file.close();
    assert.equal(scene.open().commit(), 3);
  });
}

test('a sync that fails in a checkpoint leaves the commit standing, and stops the next', async ({ create, open, path }) => {
  const ledger = create();
  let returned = 0;
  const syncData = (_, fd) => {
    if (isFile(fd, path)) throw failure('EIO');
  };
  await intercepting({ syncData }, () => assert.throws(() => {
    while (returned < 1000) returned = ledger.commit();
  }, /commits nothing more/));
  ledger.file.close();
  assert.equal(open().check(), returned);
});

test('a stack overflow at any depth leaves whole commits only', ({ create, open }) => {
  const [ledger, reader] = [create(), open({ readOnly: true })];
  let attempts = 0;
  const descend = () => {
    try {
      descend();
    } catch {
      if (attempts++ % 8 !== 0) throw new RangeError();
      ledger.commit({ sync: false, timeout: 0 });
    }
  };
  commitMany(ledger, 100);
  descend();
  assert.ok(attempts > 8);
  assert.equal(ledger.commit({ timeout: 0 }), reader.check());
  ledger.file.validate();
  reader.file.validate();
});

test.run();
