import assert from 'node:assert/strict';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { LockTimeoutError, SegmentFormatError } from 'stowage';
import { MappedFile, NamedMessageQueue, NamedMutex } from 'stowage/node';
import * as t from 'stowage/types';
import { createNumbers, Job, LOCKS, openNumbers, SMALL } from './model.js';
import { scenes, SELF_KILLED } from './support.js';

const test = scenes('death');

for (const kind of ['process', 'worker']) {
  test(`a ${kind} that dies in a transaction is rolled back for one that waits`, async (scene) => {
    const { file, numbers } = createNumbers(scene.path, [1, 2]);
    scene.keep(file);
    const { usedBytes } = file.stats();
    const writer = await scene.ready(kind, 'freezeInTransaction', scene.path);
    assert.throws(() => file.read(() => {}, { timeout: 20 }), LockTimeoutError);
    scene.keep(MappedFile.open(scene.path));
    assert.equal(numbers.size, 50_000, 'opening does not undo the work of a live writer');
    const waiting = file.readAsync(() => numbers.toArray());
    await writer.kill();
    assert.deepEqual(await waiting, [1, 2]);
    assert.equal(file.stats().usedBytes, usedBytes);
    file.validate();
  });

  test(`a ${kind} that dies in a read blocks nobody`, async (scene) => {
    const file = scene.keep(createNumbers(scene.path, []).file);
    const reader = await scene.ready(kind, 'freezeInRead', scene.path, {});
    assert.throws(() => file.transaction(() => {}, { timeout: 20 }), LockTimeoutError);
    await reader.kill();
    assert.equal(file.transaction(() => 'done', { timeout: 0 }), 'done');
  });

  test(`a ${kind} that dies waiting for a message takes none, and blocks no sender`, async (scene) => {
    const queue = scene.keep(NamedMessageQueue.create(scene.name, Job, { capacity: 1 }));
    const [blocked, pending, survivor] = await Promise.all(
      ['receive', 'receiveAsync', 'receive'].map((method) => scene.ready(kind, 'consume', scene.name, method)),
    );
    await setTimeout(20);
    await Promise.all([blocked.kill(), pending.kill()]);
    const jobs = [0, 1].map((serial) => ({ sender: 0, serial, text: '' }));
    for (const job of jobs) queue.send(job);
    assert.deepEqual([await survivor.next(), queue.receive().value], jobs);
  });

  test(`a ${kind} that dies waiting on a condition takes no notification`, async (scene) => {
    const { lock, handle: file } = LOCKS.Mutex(scene);
    const [open, opened] = [scene.keep(file).construct('open', t.bool), file.construct('opened', t.condition)];
    const [victim, survivor] = await Promise.all([0, 1].map(() => scene.ready(kind, 'waitOnCondition', scene.path)));
    lock.lock().unlock();
    await victim.kill();
    lock.withLock(() => {
      open.value = true;
      opened.notifyOne();
    });
    assert.equal(await survivor.next(), 'woken');
  });
}

test('a copy that was made during a transaction opens, as before the transaction', async (scene) => {
  createNumbers(scene.path, [1, 2]).file.close();
  await scene.ready('process', 'freezeInTransaction', scene.path);
  copyFileSync(scene.path, `${scene.path}.copy`);
  const { file, numbers } = openNumbers(`${scene.path}.copy`);
  assert.deepEqual(scene.keep(file).transaction(() => numbers.toArray(), { timeout: 0 }), [1, 2]);
  file.validate();
});

test('a lock is not held in a copy, even one whose header is older than the lock', (scene) => {
  const copy = `${scene.path}.copy`;
  const first = LOCKS.Mutex(scene);
  scene.keep(first.handle);
  const early = readFileSync(scene.path);
  const second = LOCKS.Mutex(scene);
  scene.keep(second.handle);
  second.lock.lock();
  const firstBlock = early.readUInt32LE(28) * 8;
  writeFileSync(copy, Buffer.concat([early.subarray(0, firstBlock), readFileSync(scene.path).subarray(firstBlock)]));
  const { lock, handle } = LOCKS.Mutex({ path: copy });
  scene.keep(handle);
  assert.equal(lock.tryLock().ownerDied, true);
  assert.equal(first.lock.tryLock(), undefined);
});

for (const step of ['with an empty file', 'with a file of zeros', 'with half a header', 'before the magic number']) {
  test(`after a creator dies ${step}, open fails and openOrCreate recovers`, async (scene) => {
    assert.equal(await scene.process('dieCreating', 'MappedFile', scene.path, step).ended, SELF_KILLED);
    assert.throws(() => MappedFile.open(scene.path), { name: 'SegmentFormatError', message: /creator did not finish/ });
    const file = scene.keep(MappedFile.openOrCreate(scene.path, { size: 2 ** 15 }));
    assert.deepEqual([file.stats().maxSize, readFileSync(scene.path).length], [2 ** 15, 2 ** 15]);
    file.validate();
  });
}

test('after the creator of a named object dies, open fails and openOrCreate recovers', async (scene) => {
  const deaths = ['NamedMutex', 'NamedMessageQueue'].map((kind) => scene.process('dieCreating', kind, scene.name, 'before the object').ended);
  assert.deepEqual(await Promise.all(deaths), [SELF_KILLED, SELF_KILLED]);
  assert.throws(() => NamedMutex.open(scene.name), SegmentFormatError);
  assert.throws(() => NamedMessageQueue.open(scene.name, t.u32), SegmentFormatError);
  assert.equal(scene.keep(NamedMutex.openOrCreate(scene.name)).tryLock().ownerDied, false);
  assert.equal(scene.keep(NamedMessageQueue.openOrCreate(scene.name, t.u32, { capacity: 5 })).capacity, 5);
});

test('a creator that is only slow is waited for', async (scene) => {
  await scene.ready('process', 'dawdleCreating', 'MappedFile', scene.path, 'before the magic number');
  assert.ok(scene.keep(MappedFile.openOrCreate(scene.path, SMALL)).stats().maxSize > SMALL.size);
  await scene.ready('process', 'dawdleCreating', 'NamedMessageQueue', scene.name, 'before the object');
  assert.equal(scene.keep(NamedMessageQueue.open(scene.name, t.u32)).capacity, 1);
});

test.run();
