import assert from 'node:assert/strict';
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import { inspect } from 'node:util';
import { DisposedError, LockTimeoutError, Mutex, RecursiveMutex, Segment, SharedMutex } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { oops } from '../segment/support.js';
import { assertTimesOut, attachAnew, sharedSegment, withoutStalls } from './support.js';

const NOT_HELD = /does not hold/;
const segments = { shared: sharedSegment, heap: () => Segment.heap({ size: 1 << 16 }) };

/** Every way to hold a lock: the type, its class, and what its method names gain. */
const modes = [['mutex', Mutex, ''], ['recursiveMutex', RecursiveMutex, ''], ['sharedMutex', SharedMutex, ''], ['sharedMutex', SharedMutex, 'Shared']];

for (const [name, Class, mode] of modes) for (const [place, create] of Object.entries(segments)) {
  const test = suite(`${name}.lock${mode} in a ${place} segment`);
  const [lock, tryLock, unlock, withLock] = ['lock', 'tryLock', 'unlock', 'withLock'].map((method) => method + mode);
  const setUp = () => {
    const segment = create();
    const mutex = segment.construct('lock', t[name]);
    return { segment, mutex, assertFree: () => assert.throws(() => mutex[unlock](), NOT_HELD) };
  };

  test('each form takes it, and each way to let go does so once', async () => {
    const { segment, mutex, assertFree } = setUp();
    assert.ok(mutex instanceof Class);
    for (const form of [lock, tryLock, `${lock}Async`]) {
      for (const letGo of [(guard) => guard.unlock(), (guard) => guard[Symbol.dispose](), () => segment.find('lock', t[name])[unlock]()]) {
        const guard = await mutex[form]();
        assert.equal(guard.ownerDied, false);
        letGo(guard);
        assertFree();
        assert.throws(() => guard.unlock(), NOT_HELD);
      }
    }
  });

  test('a guard that has unlocked leaves a later hold alone', () => {
    const { mutex, assertFree } = setUp();
    const first = mutex[lock]();
    first.unlock();
    const second = mutex[lock]();
    first[Symbol.dispose]();
    assert.throws(() => first.unlock(), NOT_HELD);
    assert.deepEqual([inspect(first), inspect(second)], ['LockGuard <unlocked>', 'LockGuard <holding>']);
    second.unlock();
    assertFree();
  });

  test('a callback has it until it returns, throws or settles', async () => {
    const { mutex, assertFree } = setUp();
    const held = `${Class.name} <${mode ? 'shared' : 'held'} by this thread>`;
    assert.equal(mutex[withLock](() => inspect(mutex)), held);
    assert.equal(await mutex[`${withLock}Async`](() => nextTurn().then(() => inspect(mutex))), held);
    assert.throws(() => mutex[withLock](() => assert.fail(oops)), oops);
    await assert.rejects(mutex[`${withLock}Async`](() => Promise.reject(oops)), oops);
    mutex[withLock]((guard) => guard.unlock());
    assertFree();
    assert.equal(inspect(mutex), `${Class.name} <not held by this thread>`);
  });

  test('bad arguments are refused, and take nothing', async () => {
    const { mutex, assertFree } = setUp();
    assert.throws(() => mutex[withLock](async () => assert.fail('it ran')), /must not be async/);
    assert.throws(() => mutex[withLock](() => Promise.resolve()), /must not be async/);
    assert.throws(() => mutex[withLock](5), /must be a function, not 5/);
    await assert.rejects(mutex[`${withLock}Async`](), /must be a function/);
    assert.throws(() => mutex[lock](100), { name: 'TypeError', message: `Expected options, not 100. Call it as ${lock}({ timeout }).` });
    for (const timeout of [-1, NaN]) assert.throws(() => mutex[lock]({ timeout }), RangeError);
    assert.throws(() => mutex[lock]({ timeout: '5' }), TypeError);
    assert.throws(() => mutex[lock]({ signal: AbortSignal.abort() }), /Unknown option "signal"/);
    await assert.rejects(mutex[`${lock}Async`]({ signal: {} }), /must be an AbortSignal/);
    await assert.rejects(mutex[`${lock}Async`]({ signal: AbortSignal.abort(oops) }), oops);
    assertFree();
  });

  test('once it is destroyed every form throws, but a scope ends quietly', async () => {
    const { segment, mutex } = setUp();
    mutex[withLock](() => mutex.dispose());
    segment.construct('successor', t[name])[lock]();
    for (const method of [lock, tryLock, unlock, `${lock}Async`]) await assert.rejects(async () => mutex[method](), DisposedError);
    mutex[Symbol.dispose]();
    assert.deepEqual([segment.names(), inspect(mutex)], [['successor'], `${Class.name} <disposed>`]);
  });

  test.run();
}

for (const name of ['mutex', 'sharedMutex']) for (const [place, create] of Object.entries(segments)) {
  const test = suite(`${name} among the tasks of one thread, in a ${place} segment`);

  test('its holder cannot take it again, and is told so instead of hanging', async () => {
    const mutex = create().construct('lock', t[name]);
    mutex.lock();
    assert.equal(mutex.tryLock(), undefined);
    assert.throws(() => mutex.lock(), /would wait for ever/);
    for (const timeout of [0, 15]) for (const form of ['lock', 'lockAsync']) await assertTimesOut((options) => mutex[form](options), timeout);
    mutex.unlock();
    assert.ok(mutex.tryLock());
  });

  test('tasks have it one at a time, in order, and one that gives up loses only its own place', async () => {
    const mutex = create().construct('lock', t[name]);
    const events = [];
    const task = (id, options) => mutex.withLockAsync(async () => events.push(id, await nextTurn(-id)), options);
    const guard = mutex.lock();
    const controller = new AbortController();
    const [aborted, first, late, ...rest] = [task(9, { signal: controller.signal }), task(1), task(8, { timeout: 5 }), task(2), task(3)];
    controller.abort(oops);
    await assert.rejects(aborted, oops);
    await assert.rejects(late, LockTimeoutError);
    guard.unlock();
    await Promise.all([first, ...rest]);
    assert.deepEqual(events, [1, -1, 2, -2, 3, -3]);
  });

  test('a blocking call gets a free lock although a task is next in line', async () => {
    const mutex = create().construct('lock', t[name]);
    const guard = mutex.lock();
    const waiting = mutex.withLockAsync(() => 'task');
    await assertTimesOut((options) => mutex.lockAsync(options), 40);
    guard.unlock();
    assert.deepEqual([mutex.withLock(() => 'call'), await waiting], ['call', 'task']);
  });

  test('a waiter on a destroyed lock throws, and writes nothing to its memory', async () => {
    const segment = create();
    const mutex = segment.construct('lock', t[name]);
    mutex.lock();
    const waiting = mutex.lockAsync();
    await assertTimesOut((options) => mutex.lockAsync(options), 40);
    mutex.dispose();
    const bytes = () => new Uint8Array(segment.buffer, 0, segment.stats().size).slice(160);
    const before = bytes();
    await assert.rejects(waiting, DisposedError);
    assert.deepEqual(bytes(), before);
  });

  test.run();
}

const test = suite('many holds');

for (const [name, forms] of [
  ['mutex', ['withLock', 'withLock', 'withLock', 'withLock']],
  ['sharedMutex', ['withLockShared', 'withLock', 'withLock', 'withLock']],
  ['sharedMutex', ['withLock', 'withLockShared', 'withLock', 'withLock']],
  ['semaphore', ['withPermit', 'withPermit', 'withPermit', 'withPermit']],
]) {
  test(`waiters get a ${name} oldest first, ahead of who has just ended a ${forms[0]}`, () => withoutStalls(async () => {
    const segment = sharedSegment();
    segment.construct('lock', t[name], name === 'semaphore' ? 1 : null);
    const handles = forms.map((_, id) => attachAnew(segment, id).find('lock', t[name]));
    const order = [];
    const waits = [];
    // Every waiter makes an attempt in this time, since their timers are due first.
    const everyoneLooks = () => delay(20).then(() => delay(20));
    const take = (id) => handles[id][`${forms[id]}Async`](() => {
      order.push(id);
      return everyoneLooks();
    });
    await handles[0][`${forms[0]}Async`](async (hold) => {
      for (const id of [1, 2, 3]) {
        waits.push(take(id));
        await everyoneLooks();
      }
      hold[Symbol.dispose]();
      waits.push(take(0));
    });
    await Promise.all(waits);
    assert.deepEqual(order, [1, 2, 3, 0]);
  }));
}

test('a RecursiveMutex counts the holds of every handle and form', async () => {
  const segment = sharedSegment();
  const handle = () => segment.findOrConstruct('lock', t.recursiveMutex);
  const guards = [handle().lock(), handle().tryLock(), await handle().lockAsync(), handle().lock({ timeout: 0 })];
  for (const guard of guards) guard.unlock();
  assert.throws(() => handle().unlock(), NOT_HELD);
});

test('a SharedMutex counts the shared holds of every handle, and keeps the two modes apart', async () => {
  const segment = sharedSegment();
  const handle = () => segment.findOrConstruct('lock', t.sharedMutex);
  handle().lock();
  assert.equal(handle().tryLockShared(), undefined);
  assert.throws(() => handle().lockShared(), /would wait for ever/);
  assert.throws(() => handle().unlockShared(), NOT_HELD);
  const readers = [handle().lockSharedAsync(), handle().lockSharedAsync()];
  handle().unlock();
  await Promise.all(readers);
  for (let i = 0; i < 200; i++) handle().lockShared();
  assert.throws(() => handle().lock(), /would wait for ever/);
  assert.throws(() => handle().unlock(), NOT_HELD);
  for (let i = 0; i < 202; i++) {
    assert.equal(handle().tryLock(), undefined);
    handle().unlockShared();
  }
  assert.ok(handle().tryLock());
});

test('a thread keeps track of its shared holds on hundreds of mutexes', () => {
  const locks = sharedSegment().construct('locks', t.vector(t.sharedMutex), Array(300).fill(null));
  const held = locks.toArray().map((lock, i) => (i % 3 === 0 ? !!lock.lockShared() : lock.withLockShared(() => false)));
  for (const [i, lock] of locks.toArray().entries()) {
    if (held[i]) lock.unlockShared();
    assert.ok(lock.tryLock());
  }
});

test('a SharedMutex seats 128 threads, and one more once a reader has died', () => {
  const segment = sharedSegment();
  const mutex = segment.construct('lock', t.sharedMutex);
  const readers = Array.from({ length: 128 }, (_, participant) => attachAnew(segment, participant));
  for (const reader of readers) assert.ok(reader.find('lock', t.sharedMutex).tryLockShared());
  assert.equal(mutex.tryLockShared(), undefined);
  segment.reportDeath(77);
  assert.equal(mutex.tryLockShared().ownerDied, false);
});

test.run();
