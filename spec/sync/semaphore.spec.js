import assert from 'node:assert/strict';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { inspect } from 'node:util';
import { DisposedError, Semaphore } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { oops } from '../segment/support.js';
import { assertTimesOut, sharedSegment } from './support.js';

const test = suite('Semaphore');
const withPermits = (permits) => sharedSegment().construct('permits', t.semaphore, permits);

test('each form takes one permit, and none is taken when there is none', async () => {
  const semaphore = withPermits(3);
  assert.ok(semaphore instanceof Semaphore);
  const permits = [semaphore.acquire(), semaphore.tryAcquire(), await semaphore.acquireAsync()];
  assert.equal(semaphore.tryAcquire(), undefined);
  for (const form of ['acquire', 'acquireAsync']) await assertTimesOut((options) => semaphore[form](options));
  await assert.rejects(semaphore.acquireAsync({ signal: AbortSignal.abort(oops) }), oops);
  assert.equal(semaphore.available, 0);
  permits[0].release();
  assert.throws(() => permits[0].release(), /released already/);
  for (const permit of [...permits, ...permits]) permit[Symbol.dispose]();
  assert.equal(inspect(semaphore), 'Semaphore <3 available>');
});

test('a callback has its permit until it returns or throws', () => {
  const semaphore = withPermits(1);
  assert.equal(semaphore.withPermit(() => semaphore.available), 0);
  assert.throws(() => semaphore.withPermit(() => assert.fail(oops)), oops);
  assert.throws(() => semaphore.withPermit(async () => {}), TypeError);
  assert.equal(semaphore.available, 1);
});

test('it limits how many tasks run at once, and starts them in order', async () => {
  const semaphore = withPermits(3);
  const ids = [...Array(20).keys()];
  const started = [];
  let [running, most] = [0, 0];
  await Promise.all(ids.map((id) => semaphore.withPermitAsync(async () => {
    started.push(id);
    most = Math.max(most, ++running);
    await nextTurn();
    running--;
  })));
  assert.deepEqual([started, most, semaphore.available], [ids, 3, 3]);
});

test('its count is a whole number from 0 to 2^31 - 1', () => {
  const segment = sharedSegment();
  for (const permits of [-1, 1.5, 2 ** 31]) assert.throws(() => segment.construct('bad', t.semaphore, permits), RangeError);
  assert.throws(() => segment.construct('bad', t.semaphore, '3'), TypeError);
  assert.equal(segment.stats().usedBytes, 0);
  const semaphore = segment.construct('permits', t.semaphore);
  semaphore.release(0);
  assert.equal(semaphore.available, 0);
  semaphore.release(2 ** 31 - 1);
  for (const count of [1, -1, 0.5]) assert.throws(() => semaphore.release(count), RangeError);
  assert.equal(semaphore.available, 2 ** 31 - 1);
});

test('once it is destroyed its waiters and calls throw, but a scope ends quietly', async () => {
  const semaphore = withPermits(1);
  const permit = semaphore.acquire();
  const waiting = semaphore.acquireAsync();
  semaphore.dispose();
  await assert.rejects(waiting, DisposedError);
  for (const use of [() => semaphore.available, () => semaphore.release(), () => permit.release()]) assert.throws(use, DisposedError);
  permit[Symbol.dispose]();
});

test.run();
