import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { DisposedError, LockTimeoutError, MessageQueue, OutOfMemoryError, TypeMismatchError } from 'stowage';
import { NamedMessageQueue, NamedMutex, SharedMemory } from 'stowage/node';
import * as t from 'stowage/types';
import { Job, SMALL } from './model.js';
import { fileOfName, modeFor, openDescriptors, race, scenes } from './support.js';

const test = scenes('NamedMessageQueue');

test('keeps its messages and its capacity until it is removed', async (scene) => {
  const { name } = scene;
  assert.throws(() => NamedMessageQueue.open(name, t.string), { code: 'ENOENT' });
  const sender = NamedMessageQueue.create(name, t.string, { capacity: 3, mode: 0o640 });
  assert.ok(sender instanceof MessageQueue);
  assert.equal(statSync(fileOfName(name, 'stowage-queue.')).mode & 0o777, modeFor(0o640));
  sender.send('first');
  await sender.sendAsync('urgent', { priority: 5 });
  assert.deepEqual([sender.trySend('second'), sender.trySend('too many')], [true, false]);
  assert.throws(() => sender.send('too many', { timeout: 5 }), LockTimeoutError);
  const pending = sender.sendAsync('too late');
  sender[Symbol.dispose]();
  await assert.rejects(pending, DisposedError);
  for (const call of [() => sender.size, () => sender.capacity, () => sender.tryReceive()]) assert.throws(call, DisposedError);

  assert.throws(() => NamedMessageQueue.create(name, t.string, { capacity: 3 }), { code: 'EEXIST' });
  const receiver = scene.keep(NamedMessageQueue.openOrCreate(name, t.string, { capacity: 99 }));
  assert.deepEqual([receiver.name, receiver.size, receiver.capacity], [name, 3, 3]);
  assert.deepEqual([NamedMessageQueue.remove(name), NamedMessageQueue.remove(name)], [true, false]);
  assert.deepEqual(
    [receiver.receive(), await receiver.receiveAsync(), receiver.tryReceive(), receiver.tryReceive()],
    [{ value: 'urgent', priority: 5 }, { value: 'first', priority: 0 }, { value: 'second', priority: 0 }, undefined],
  );
});

test('refuses another element type and bad options, and leaves nothing open or made', (scene) => {
  const { name } = scene;
  const descriptors = openDescriptors();
  assert.throws(() => NamedMessageQueue.create(name, t.u32), /^TypeError.*create\(name, element, \{ capacity, maxSize, mode \}\)/);
  assert.throws(() => NamedMessageQueue.create(name, { capacity: 1 }), /^TypeError: The second argument/);
  assert.throws(() => NamedMessageQueue.create(name, t.any(), { capacity: 1 }), TypeError);
  assert.throws(() => NamedMessageQueue.create(name, t.u32, { capacity: 0 }), RangeError);
  assert.throws(() => NamedMessageQueue.create(name, t.u32, { capacity: 1, maxSize: 100 }), /^RangeError: maxSize/);
  NamedMessageQueue.create(name, t.u32, { capacity: 1 }).close();
  assert.throws(() => NamedMessageQueue.open(name), /^TypeError: The second argument/);
  assert.throws(() => NamedMessageQueue.open(name, t.string), TypeMismatchError);
  assert.throws(() => NamedMessageQueue.openOrCreate(name, t.string, { capacity: 1 }), TypeMismatchError);
  assert.equal(openDescriptors(), descriptors);
});

test('takes memory as messages need it, up to maxSize', (scene) => {
  const queue = scene.keep(NamedMessageQueue.create(scene.name, t.bytes, { capacity: 10, maxSize: 2 ** 20 }));
  const large = new Uint8Array(600_000).fill(1);
  queue.send(large);
  assert.throws(() => queue.send(large), OutOfMemoryError);
  assert.deepEqual(queue.receive().value, large);
  assert.equal(queue.trySend(large), true);
});

test('has names of its own', (scene) => {
  scene.keep(NamedMessageQueue.create(scene.name, t.u32, { capacity: 1 }));
  assert.deepEqual([NamedMutex.remove(scene.name), SharedMemory.remove(scene.name)], [false, false]);
  scene.keep(NamedMutex.create(scene.name));
  scene.keep(SharedMemory.create(scene.name, SMALL));
});

// The queue is so short that most calls wait. Were sleepers not woken, their naps would outlast the peers.
for (const method of ['receive', 'receiveAsync']) {
  test(`${method} gets every message of a process and a worker, each one's in order`, async (scene) => {
    const JOBS = 1500;
    const queue = scene.keep(NamedMessageQueue.create(scene.name, Job, { capacity: 2 }));
    const producers = ['process', 'worker'].map((kind, sender) => scene[kind]('produce', scene.name, sender, JOBS));
    const received = [0, 0];
    const take = ({ value: { sender, serial, text } }) => assert.deepEqual([serial, text], [received[sender], `job ${received[sender]++} ✓`]);
    const finished = race(producers);
    take(await queue.receiveAsync({ timeout: 60_000 }));
    for (let i = 1; i < 2 * JOBS; i++) take(await queue[method]({ timeout: 60_000 }));
    await finished;
    assert.deepEqual([received, queue.size], [[JOBS, JOBS], 0]);
  });
}

test('more async waits than Node has threads for all end', async (scene) => {
  const queues = Array.from({ length: 12 }, (_, i) => scene.keep(NamedMessageQueue.create(`${scene.name}-${i}`, t.u32, { capacity: 1 })));
  const receipts = queues.map((queue) => queue.receiveAsync());
  await new Promise(setImmediate);
  queues.forEach(({ name }, i) => scene.keep(NamedMessageQueue.open(name, t.u32)).send(i));
  assert.deepEqual((await Promise.all(receipts)).map(({ value }) => value), queues.map((_, i) => i));
});

test.run();
