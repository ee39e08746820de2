import assert from 'node:assert/strict';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { suite } from 'uvu';
import { LockTimeoutError, Segment } from 'stowage';
import * as t from 'stowage/types';
import { seededRandom } from '../support/random.js';
import { Bank } from './bank.js';
import { assertOneFreeBlock, Flag, oops, rollBack } from './support.js';

const test = suite('a segment that workers share');

const flags = new Int32Array(new SharedArrayBuffer(8));
/** Starting a worker is slow, so those that survive a test serve the next. */
const living = new Set();
const nothing = () => {};
const AT_ONCE = { timeout: 0 };
const BRIEFLY = { timeout: 10 };
/** Reached only by a waiter that starves. */
const PATIENTLY = { timeout: 60_000 };

async function ask(worker, ...message) {
  worker.postMessage(message);
  return (await once(worker, 'message'))[0];
}

async function attachWorkers(segment, count) {
  while (living.size < count) living.add(new Worker(new URL('worker.js', import.meta.url), { workerData: { flags } }));
  const workers = [...living].slice(0, count);
  await Promise.all(workers.map((worker) => ask(worker, 'attach', segment.buffer)));
  return workers;
}

async function shareWith(count, options) {
  const segment = Segment.shared({ size: 1 << 14, maxSize: 1 << 26, ...options });
  return [segment, ...(await attachWorkers(segment, count))];
}

async function progressOf(count) {
  while (Atomics.load(flags, Flag.Progress) < count) await sleep(1);
}

function stop() {
  Atomics.store(flags, Flag.Stop, 1);
  Atomics.notify(flags, Flag.Stop);
}

/** Gives the participant that it was. */
async function kill(worker) {
  const { threadId } = worker;
  living.delete(worker);
  await worker.terminate();
  return threadId;
}

test.before.each(() => void flags.fill(0));
test.after.each(stop);
test.after(() => Promise.all([...living].map(kill)));

test('threads write by turns, and a handle follows the growth that another thread causes', async () => {
  const [segment, ...workers] = await shareWith(2);
  const words = segment.construct('words', t.vector(t.string));
  for (const worker of [...workers, ...workers]) {
    const { size } = segment.stats();
    words.pushBack(`word ${words.size}`);
    const last = words.back();
    assert.equal(await ask(worker, 'append', words.size * 2 + 1000), last);
    assert.ok(segment.stats().size > size);
  }
  assert.ok(words.toArray().every((word, i) => word === `word ${i}`));
  segment.validate();
});

for (const algorithm of ['tlsf', 'sequential']) {
  test(`threads allocate at once, and no rollback undoes another's allocation (${algorithm})`, async () => {
    const [segment, ...workers] = await shareWith(2, { algorithm });
    const done = Promise.all(workers.map((worker) => ask(worker, 'churn', 10_000)));
    do {
      rollBack(segment, () => new Uint8Array(segment.buffer, segment.allocate(200), 200).subarray(8, -8).fill(255));
      segment.validate();
    } while (!(await Promise.race([done, sleep(2)])));
    assertOneFreeBlock(segment);
  });
}

test('a reader never sees half of a transfer, and no transfer is lost', async () => {
  const [segment, ...workers] = await shareWith(2);
  const bank = new Bank(segment);
  const done = Promise.all(workers.map((worker) => ask(worker, 'transfer', 1500)));
  do bank.audit();
  while (!(await Promise.race([done, sleep(1)])));
  assert.equal(bank.audit(), 3000);
  segment.validate();
});

test('behind a transaction every form times out or is called off, and a patient one sees the commit', async () => {
  const [segment, worker] = await shareWith(1);
  const bank = new Bank(segment);
  const done = ask(worker, 'lingerIn', 'transaction');
  await progressOf(1);
  for (const method of ['transaction', 'read']) {
    for (const options of [AT_ONCE, BRIEFLY]) {
      assert.throws(() => segment[method](assert.fail, options), { name: 'LockTimeoutError', message: /after \d+ ms/ });
      await assert.rejects(segment[`${method}Async`](assert.fail, options), LockTimeoutError);
    }
    const controller = new AbortController();
    setTimeout(() => controller.abort(oops), 5);
    await assert.rejects(segment[`${method}Async`](assert.fail, { signal: controller.signal }), oops);
  }
  const seen = segment.readAsync(() => bank.audit());
  stop();
  assert.deepEqual(await Promise.all([seen, done]), [1, undefined]);
});

test('an async transaction keeps Node alive when it is the only pending work', async () => {
  const [segment, worker] = await shareWith(1);
  worker.postMessage(['lingerIn', 'read']);
  await progressOf(1);
  for (const each of living) each.unref();
  setTimeout(stop, 50).unref();
  assert.equal(await segment.transactionAsync(() => flags[Flag.Stop]), 1);
  for (const each of living) each.ref();
  await kill(worker);
});

test('readers share the segment, and keep a transaction out', async () => {
  const [segment, ...workers] = await shareWith(2);
  const done = Promise.all(workers.map((worker) => ask(worker, 'lingerIn', 'read')));
  await progressOf(2);
  segment.read(() => segment.validate(), AT_ONCE);
  assert.throws(() => segment.transaction(assert.fail, BRIEFLY), LockTimeoutError);
  stop();
  await done;
  segment.transaction(nothing, AT_ONCE);
});

for (const hogged of ['read', 'transaction']) {
  test(`nobody starves behind threads that repeat a ${hogged} without a pause`, async () => {
    const [segment, ...workers] = await shareWith(2);
    const done = Promise.all(workers.map((worker) => ask(worker, 'hog', hogged)));
    for (const method of ['transaction', 'read', 'transactionAsync', 'readAsync']) {
      await progressOf(Atomics.load(flags, Flag.Progress) + 4);
      assert.equal(await segment[method](() => method, PATIENTLY), method);
    }
    stop();
    await done;
  });
}

for (const place of ['transaction', 'read', 'atomic section']) {
  test(`a worker that is terminated in a ${place} holds the others up only until its death is reported`, async () => {
    const [segment, worker] = await shareWith(1);
    const bank = new Bank(segment);
    const before = segment.stats();
    worker.postMessage(['lingerIn', place]);
    await progressOf(1);
    const participant = await kill(worker);
    assert.throws(() => segment.transaction(assert.fail, BRIEFLY), LockTimeoutError);
    await assert.rejects(segment.transactionAsync(assert.fail, BRIEFLY), LockTimeoutError);
    const waiting = segment.transactionAsync(() => segment.stats());
    await sleep(10);
    assert.deepEqual([segment.reportDeath(participant), segment.reportDeath(participant)], [true, false]);
    assert.deepEqual([bank.accounts.size, bank.history.size], [100, 0]);
    assert.deepEqual(await waiting, before);
    segment.validate();
  });
}

test('a worker may die inside its own rollback', async () => {
  const [segment, worker] = await shareWith(1);
  const bank = new Bank(segment);
  const before = [bank.accounts.toArray(), segment.stats()];
  worker.postMessage(['dieInRollback', 25]);
  const { threadId } = worker;
  await once(worker, 'exit');
  living.delete(worker);
  assert.throws(() => segment.read(assert.fail, AT_ONCE), LockTimeoutError);
  segment.reportDeath(threadId);
  assert.deepEqual([bank.accounts.toArray(), segment.stats()], before);
  segment.validate();
});

test('workers that are terminated at random moments lose no commit, and damage nothing', async () => {
  const random = seededRandom(7);
  const [segment] = await shareWith(0);
  const bank = new Bank(segment);
  for (const task of ['transfer', 'transfer', 'churn', 'transfer']) {
    const before = bank.audit();
    const workers = await attachWorkers(segment, 2);
    flags.fill(0);
    for (const worker of workers) worker.postMessage([task, Infinity]);
    for (const worker of workers) {
      await progressOf(Atomics.load(flags, Flag.Progress) + 20 + random.below(200));
      segment.reportDeath(await kill(worker));
    }
    // A worker may die after a commit and before it has counted it.
    const uncounted = bank.audit() - before - (task === 'transfer' ? flags[Flag.Progress] : 0);
    assert.ok(uncounted >= 0 && uncounted <= workers.length, `${uncounted} commits were not counted`);
    segment.validate();
  }
});

test.run();
