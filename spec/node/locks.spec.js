import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { DisposedError, LockTimeoutError } from 'stowage';
import { FileLock, MappedFile, NamedMutex } from 'stowage/node';
import * as t from 'stowage/types';
import { system } from '#internal';
import { LOCKS, SMALL } from './model.js';
import { fileOfName, LINUX, modeFor, openDescriptors, race, scenes, WINDOWS } from './support.js';

const test = scenes('locks between processes');

for (const [kind, openLock] of Object.entries(LOCKS)) {
  const tellsOfDeath = kind !== 'FileLock';
  const open = (scene) => {
    const { lock, handle } = openLock(scene);
    scene.keep(handle);
    return lock;
  };

  test(`${kind}: excludes processes and workers`, async (scene) => {
    const counter = `${scene.path}.counter`;
    writeFileSync(counter, '0');
    await race(['process', 'process', 'worker'].map((peer) => scene[peer]('count', kind, scene, counter, 400)));
    assert.equal(Number(readFileSync(counter, 'utf8')), 1200);
  });

  test(`${kind}: two handles in one thread exclude each other, in every form`, async (scene) => {
    const [first, second] = [open(scene), open(scene)];
    const guard = first.lock();
    for (const lock of [first, second]) {
      assert.equal(lock.tryLock(), undefined);
      assert.throws(() => lock.lock({ timeout: 5 }), LockTimeoutError);
      assert.throws(() => lock.lock(), /would wait for ever/);
      await assert.rejects(lock.lockAsync({ timeout: 5 }), LockTimeoutError);
    }
    const controller = new AbortController();
    const aborted = second.lockAsync({ signal: controller.signal });
    controller.abort();
    await assert.rejects(aborted, { name: 'AbortError' });
    assert.throws(() => second.unlock(), /does not hold the lock/);

    const order = [];
    const turns = [1, 2, 3].map((turn) => second.withLockAsync(() => order.push(turn)));
    guard[Symbol.dispose]();
    await Promise.all(turns);
    assert.deepEqual(order, [1, 2, 3]);
    assert.throws(() => first.unlock(), /does not hold the lock/);
    assert.equal(first.withLock(({ ownerDied }) => ownerDied), false);
  });

  for (const peer of ['process', 'worker']) {
    test(`${kind}: the death of a ${peer} that holds it frees it`, async (scene) => {
      const lock = open(scene);
      const holder = await scene.ready(peer, 'hold', kind, scene);
      assert.equal(lock.tryLock(), undefined);
      const waiting = lock.lockAsync();
      await holder.kill();
      assert.equal((await waiting).ownerDied, tellsOfDeath);
      lock.unlock();
      assert.equal(lock.tryLock().ownerDied, false);
    });
  }

  test(`${kind}: a dead waiter delays nobody for good, and an async wait keeps its process alive`, async (scene) => {
    const lock = open(scene);
    lock.lock();
    const waiters = [['worker', 'lock'], ['process', 'lock'], ['process', 'lockAsync']].map(([peer, method]) => {
      return scene[peer]('waitForLock', kind, scene, method);
    });
    for (const waiter of waiters) assert.equal(await waiter.next(), true);
    await setTimeout(50);
    await waiters[0].kill();
    lock.unlock();
    // Each ends without unlocking.
    const outcomes = await Promise.all(waiters.slice(1).map((waiter) => waiter.next()));
    assert.deepEqual(outcomes.map(({ ownerDied }) => ownerDied).sort(), [false, tellsOfDeath]);
  });

  test(`${kind}: closing lets go of it, and ends the handle's waits`, async (scene) => {
    const other = open(scene);
    const descriptors = openDescriptors();
    const { lock, handle } = openLock(scene);
    const guard = lock.lock();
    const pending = lock.lockAsync();
    handle.close();
    handle[Symbol.dispose]();
    await assert.rejects(pending, DisposedError);
    for (const call of [() => lock.lock(), () => lock.tryLock(), () => lock.unlock(), () => guard.unlock()]) assert.throws(call, DisposedError);
    guard[Symbol.dispose]();
    assert.equal(openDescriptors(), descriptors);
    assert.equal(other.tryLock().ownerDied, tellsOfDeath);
  });

  test(`${kind}: closing another descriptor of its file does not let go of it`, (scene) => {
    open(scene).lock();
    readFileSync(kind === 'NamedMutex' ? fileOfName(scene.name, 'stowage-mutex.') : scene.path);
    openLock(scene).handle.close();
    assert.equal(open(scene).tryLock(), undefined);
  });
}

for (const [kind, step] of [['NamedMutex', 3_600_000], ['FileLock', -3_600_000]]) {
  test(`${kind}: a deadline does not follow a wall clock that steps ${step > 0 ? 'forward' : 'back'}`, async (scene) => {
    const timedOut = { code: 'ERR_LOCK_TIMEOUT', early: false };
    assert.deepEqual(await scene.process('waitWhileClockSteps', kind, scene, step, 50).next(), [timedOut, timedOut]);
  });
}

test('an uncontended lock in a file does not call the system', (scene) => {
  const file = scene.keep(MappedFile.create(scene.path, SMALL));
  const locks = [t.mutex, t.recursiveMutex, t.sharedMutex].map((type) => file.constructAnonymous(type));
  locks.push(scene.keep(NamedMutex.create(scene.name)));
  const callsDuring = (action) => {
    const calls = [];
    const originals = { ...system() };
    for (const [name, call] of Object.entries(originals)) {
      if (typeof call === 'function') system()[name] = (...values) => (calls.push(name), call(...values));
    }
    try {
      action();
    } finally {
      Object.assign(system(), originals);
    }
    return calls;
  };
  const lockAll = () => locks.forEach((lock) => lock.lock().unlock());
  lockAll();
  assert.deepEqual(callsDuring(() => Array.from({ length: 10_000 }, lockAll)), []);
  assert.deepEqual(callsDuring(() => file.flush()), ['syncMapping', 'realPath', 'syncDirectory']);

  // A writer looks for read-only handles once in 5 ms, however many transactions it makes.
  const start = performance.now();
  const calls = callsDuring(() => Array.from({ length: 10_000 }, () => file.transaction(() => {})));
  assert.ok(calls.length <= 1 + (performance.now() - start) / 5);
  assert.deepEqual(calls.filter((name) => name !== 'isLocked'), []);
});

test('NamedMutex: is created, opened and removed, and lasts until then', (scene) => {
  const { name } = scene;
  assert.throws(() => NamedMutex.open(name), { code: 'ENOENT' });
  assert.throws(() => NamedMutex.create(name, { size: 1 }), /^TypeError: Unknown option "size". Call it as NamedMutex.create\(name, \{ mode \}\)/);
  NamedMutex.create(name, { mode: 0o660 }).close();
  assert.equal(statSync(fileOfName(name, 'stowage-mutex.')).mode & 0o777, modeFor(0o660));
  assert.throws(() => NamedMutex.create(name), { code: 'EEXIST' });
  const old = scene.keep(NamedMutex.open(name));
  old.lock();
  assert.deepEqual([NamedMutex.remove(name), NamedMutex.remove(name)], [true, false]);
  assert.equal(scene.keep(NamedMutex.create(name)).tryLock().ownerDied, false);
  old.unlock();
});

test('FileLock: opens any file or directory, and changes nothing in it', (scene) => {
  assert.throws(() => FileLock.open(scene.path), { code: 'ENOENT' });
  assert.throws(() => FileLock.openOrCreate(`${scene.path}/below`), { code: 'ENOENT' });
  assert.throws(() => FileLock.openOrCreate(scene.path, { mode: -1 }), RangeError);
  FileLock.openOrCreate(scene.path, { mode: 0o666 }).close();
  writeFileSync(scene.path, 'text');
  for (const path of WINDOWS ? [scene.path] : [scene.path, scene.directory]) {
    const lock = scene.keep(FileLock.openOrCreate(path));
    assert.equal(lock.withLock(() => lock.path), path);
  }
  assert.deepEqual([readFileSync(scene.path, 'utf8'), statSync(scene.path).mode & 0o777], ['text', 0o666]);
});

test('FileLock: readers share it, and keep a writer out until the last has gone', async (scene) => {
  const [reader, writer] = [0, 1].map(() => scene.keep(FileLock.openOrCreate(scene.path)));
  const other = await scene.ready('process', 'hold', 'FileLock', scene, 'lockShared');
  const guards = [reader.lockShared(), await reader.lockSharedAsync()];
  assert.throws(() => reader.unlock(), /does not hold/);
  assert.throws(() => reader.lock(), /would wait for ever/);
  await other.kill();
  for (const guard of guards) {
    assert.deepEqual([writer.tryLock(), reader.tryLock()], [undefined, undefined]);
    guard.unlock();
  }
  writer.withLock(() => assert.deepEqual([reader.tryLockShared(), writer.tryLockShared()], [undefined, undefined]), { timeout: 0 });
});

test.if(LINUX)('FileLock: is the lock of flock(1), and apart from those of a segment in the same file', (scene) => {
  const file = scene.keep(MappedFile.create(scene.path, SMALL));
  const lock = scene.keep(FileLock.open(scene.path));
  const flock = (mode) => spawnSync('flock', ['-n', mode, scene.path, 'true']).status;
  lock.withLockShared(() => assert.deepEqual([flock('-s'), flock('-x')], [0, 1]));
  lock.withLock(() => assert.deepEqual([flock('-s'), file.transaction(() => 'free', { timeout: 0 })], [1, 'free']));
  assert.equal(flock('-x'), 0);
});

test.run();
