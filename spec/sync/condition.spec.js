import assert from 'node:assert/strict';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { inspect } from 'node:util';
import { DisposedError, Segment } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { oops } from '../segment/support.js';
import { seededRandom } from '../support/random.js';
import { assertTimesOut, attachAnew, betweenPeers, eventually, PATIENCE, sharedSegment } from './support.js';
import { Cell } from './tasks.js';

const setUp = (segment = sharedSegment()) => ({
  segment,
  mutex: segment.construct('mutex', t.mutex),
  condition: segment.construct('condition', t.condition),
});

const test = suite('Condition');

test('a wait that times out, or is aborted, has the lock again, whichever kind it is', async () => {
  const { segment, condition } = setUp();
  for (const [name, form] of [['mutex', 'lock'], ['recursiveMutex', 'lock'], ['sharedMutex', 'lock'], ['sharedMutex', 'lockShared']]) {
    const guard = segment.constructAnonymous(t[name])[form]();
    for (const wait of ['wait', 'waitAsync']) {
      await assertTimesOut((options) => condition[wait](guard, options), 0);
      await assertTimesOut((options) => condition[wait](guard, { ...options, until: () => false }));
    }
    const controller = new AbortController();
    const waiting = condition.waitAsync(guard, { signal: controller.signal });
    assert.throws(() => guard.unlock(), /does not hold/);
    controller.abort(oops);
    await assert.rejects(waiting, oops);
    guard.unlock();
  }
});

test('a notification before the wait is not for it, and a predicate that holds needs none', async () => {
  const { mutex, condition } = setUp();
  condition.notifyOne();
  condition.notifyAll();
  const guard = mutex.lock();
  await assertTimesOut((options) => condition.wait(guard, options));
  condition.wait(guard, { until: () => true });
  let tests = 0;
  await condition.waitAsync(guard, { until: () => tests++ > 0, timeout: 0 });
  assert.equal(tests, 2);
});

// A waiter may wake for nothing only if two that began at different times are notified before either has run.
for (const start of [0, 2 ** 31 - 20, -20]) {
  test(`notifyOne wakes the longest waiter and notifyAll the rest, counting from ${start}`, async () => {
    const { mutex, condition } = setUp(Segment.heap({ size: 1 << 16 }));
    const { host, body } = condition.life;
    host.words.fill(start, body / 4 + 1, body / 4 + 4);
    const random = seededRandom(start);
    const [asleep, expected, woken] = [[], [], []];
    const wait = (id) => mutex.withLockAsync((guard) => condition.waitAsync(guard)).then(() => woken.push(id));
    for (let step = 0; step <= 200; step++) {
      const choice = step === 200 ? 0 : random.below(10);
      if (choice === 0) condition.notifyAll();
      else if (choice < 5) condition.notifyOne();
      else void wait(asleep[asleep.push(step) - 1]);
      if (choice < 5) expected.push(...asleep.splice(0, choice === 0 ? Infinity : 1));
      await nextTurn();
      assert.deepEqual(woken, expected);
    }
  });
}

test('misuse is refused before the lock is given up', async () => {
  const { segment, mutex, condition } = setUp(Segment.heap({ size: 1 << 16 }));
  const guard = mutex.lock();
  assert.throws(() => condition.wait(mutex), /the guard that lock\(\) gave/);
  assert.throws(() => condition.wait(guard, () => true), /wait\(guard, { timeout, until }\)/);
  assert.throws(() => condition.wait(guard, { until: true }), /until must be a function/);
  assert.throws(() => condition.wait(guard, { until: async () => false }), /must not be async/);
  assert.throws(() => condition.wait(guard), /would never end/);
  await assert.rejects(condition.waitAsync(guard, { signal: AbortSignal.abort(oops) }), oops);
  guard.unlock();
  await assert.rejects(condition.waitAsync(guard), /does not hold/);
  const recursive = segment.construct('recursive', t.recursiveMutex);
  recursive.withLock(() => assert.throws(() => recursive.withLock((inner) => condition.wait(inner)), /locked more than once/));
});

test('a reader that sleeps again leaves the news of a dead writer for the next one', async () => {
  const { segment, condition } = setUp();
  const lock = segment.construct('lock', t.sharedMutex);
  attachAnew(segment, 1).find('lock', t.sharedMutex).lock();
  segment.reportDeath(1);
  let tests = 0;
  await lock.withLockSharedAsync((guard) => {
    const notifying = setInterval(() => condition.notifyOne(), 1);
    return condition.waitAsync(guard, { until: () => ++tests === 3 }).finally(() => clearInterval(notifying));
  });
  assert.deepEqual([lock.tryLock().ownerDied, inspect(condition)], [true, 'Condition <live>']);
});

test('a wait ends if its condition or its lock is destroyed', async () => {
  for (const doomed of ['condition', 'mutex']) {
    const { segment, mutex, condition } = setUp();
    const waiting = mutex.withLockAsync((guard) => condition.waitAsync(guard));
    await nextTurn();
    condition.notifyAll();
    segment.destroy(doomed);
    await assert.rejects(waiting, DisposedError);
    if (doomed === 'mutex') continue;
    assert.ok(mutex.tryLock());
    assert.throws(() => condition.notifyOne(), DisposedError);
  }
});

test.run();

betweenPeers('Condition', (test) => {
  for (const seats of [2, 3]) {
    test(`${seats} peers take turns, and lose no notification`, async (stage) => {
      setUp(stage.segment);
      await Promise.all((await stage.several(seats)).map((peer, seat) => peer.run('takeTurns', seat, seats, 150)));
      assert.equal(stage.cells[Cell.Count], seats * 150);
    });
  }

  test('notifyOne wakes one waiter, and never a dead one', async (stage) => {
    const { mutex, condition } = setUp(stage.segment);
    const [doomed, ...others] = await stage.several(3);
    doomed.start('awaitCondition');
    await stage.reached(1);
    const waits = others.map((peer) => peer.run('awaitCondition'));
    await stage.reached(3);
    await mutex.withLockAsync(() => stage.kill(doomed));
    for (const woken of [1, 2]) {
      condition.notifyOne();
      await stage.reached(woken, Cell.Done);
      await mutex.withLockAsync((guard) => assertTimesOut((options) => condition.waitAsync(guard, options), 30));
      assert.equal(stage.cells[Cell.Done], woken);
    }
    assert.deepEqual(await Promise.all(waits), [false, false]);
  });

  test('a waiter is told of a death, and passes the news on if it goes back to sleep', async (stage) => {
    const { segment, mutex, condition } = setUp(stage.segment);
    const other = segment.construct('sharedMutex', t.sharedMutex);
    const told = [];
    const passing = mutex.lock();
    const waits = [condition.waitAsync(passing, { until: () => told.push(passing.ownerDied) > 2, ...PATIENCE })];
    const returning = other.lock();
    waits.push(condition.waitAsync(returning, PATIENCE));
    const holder = await stage.peer();
    for (const name of ['mutex', 'sharedMutex']) await holder.run('call', name, 'lock');
    await stage.kill(holder);
    condition.notifyAll();
    await eventually(() => told.length === 2);
    assert.equal(mutex.withLock((guard) => guard.ownerDied), true);
    condition.notifyAll();
    await Promise.all(waits);
    assert.deepEqual([told, returning.ownerDied], [[false, true, false], true]);
  });
});
