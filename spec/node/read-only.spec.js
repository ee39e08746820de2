import assert from 'node:assert/strict';
import { chmodSync, readFileSync } from 'node:fs';
import { LockTimeoutError, OwnerDiedError, Segment, StowageError, UnsupportedError } from 'stowage';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';
import { createNumbers, GROWING, Numbers, openNumbers, SMALL } from './model.js';
import { LINUX, openDescriptors, scenes } from './support.js';

const test = scenes('read-only mappings');
const READ_ONLY = { readOnly: true };

/** The pages of a file that this process has copied, and so no longer shares, in KiB. */
function copiedKiB(path) {
  // Only Linux tells.
  if (!LINUX) return 0;
  const mappings = readFileSync('/proc/self/smaps', 'utf8').split(`${path}\n`).slice(1);
  assert.ok(mappings.length > 0);
  return mappings.reduce((sum, mapping) => sum + Number(mapping.match(/Anonymous:\s+(\d+)/)[1]), 0);
}

async function readAndFailToWrite(scene, options) {
  const Words = t.hashMap(t.flyweight(t.string), t.list(t.string), { allocator: 'pool' });
  const Queue = t.messageQueue(t.u32, { capacity: 2 });
  const created = createNumbers(scene.path, [1, 2], options).file;
  created.construct('words', Words, [['a', ['b']]]);
  created.construct('number', t.u32, 7);
  created.construct('lock', t.sharedMutex);
  created.construct('queue', Queue).send(1);
  created.close();
  const bytes = readFileSync(scene.path);

  const { file, numbers } = openNumbers(scene.path, READ_ONLY);
  scene.keep(file);
  const [words, number] = [file.find('words', Words), file.findOrConstruct('number', t.u32)];
  const [lock, queue] = [file.find('lock', t.sharedMutex), file.find('queue', Queue)];
  assert.equal(file.readOnly, true);
  assert.deepEqual(file.read(() => [numbers.toArray(), words.get('a').toArray(), number.value, queue.size]), [[1, 2], ['b'], 7, 1]);
  assert.equal(await file.readAsync(() => file.names().length), 5);
  assert.equal(Segment.shared(SMALL).transaction(() => file.read(() => numbers.size)), 2);
  assert.equal(file.snapshot().length, file.stats().size);
  file.validate();
  file.flush();
  const changes = [
    () => numbers.set(0, 5), () => numbers.pushBack(5), () => numbers.clear(), () => numbers.dispose(), () => (number.value = 1),
    () => words.set('c', []), () => words.delete('a'), () => words.get('a').popBack(),
    () => file.construct('new', Numbers), () => file.destroy('number'), () => file.allocate(8), () => file.grow(8),
    () => file.shrinkToFit(), () => file.zeroFreeMemory(), () => file.transaction(() => {}),
    () => lock.lock(), () => lock.lockShared(), () => queue.send(2), () => queue.tryReceive(),
  ];
  for (const change of changes) assert.throws(change, UnsupportedError, String(change));
  assert.equal(copiedKiB(scene.path), 0);

  numbers.data().fill(9);
  assert.deepEqual(numbers.toArray(), [1, 2]);
  new Uint8Array(file.buffer).fill(9, -100);
  file.close();
  assert.deepEqual(readFileSync(scene.path), bytes);
}

// A small file and a large one are mapped in different ways.
for (const options of [SMALL, GROWING]) {
  test(`up to ${options.maxSize ?? options.size} bytes: reading works, and no change does`, (scene) => readAndFailToWrite(scene, options));
}

test('it needs no permission to write', async (scene) => {
  createNumbers(scene.path, [1]).file.close();
  chmodSync(scene.directory, 0o755);
  chmodSync(scene.path, 0o444);
  assert.deepEqual(await scene.process('openWithoutPermission', scene.path).next(), [[1], 'EACCES']);
});

test('a read never sees half a transaction, and neither side starves', async (scene) => {
  createNumbers(scene.path, new Float64Array(200)).file.close();
  await scene.ready('process', 'countUp', scene.path);
  const seen = new Set();
  while (seen.size < 100) {
    const { file, numbers } = openNumbers(scene.path, READ_ONLY);
    for (let reads = 0; reads < 20; reads++) {
      const values = reads % 2 === 0 ? file.read(() => new Set(numbers)) : await file.readAsync(() => new Set(numbers));
      assert.equal(values.size, 1);
      seen.add(...values);
    }
    assert.equal(copiedKiB(scene.path), 0);
    file.close();
  }
});

for (const kind of ['process', 'worker']) {
  test(`a read in a ${kind} holds writers off, until it dies`, async (scene) => {
    const file = scene.keep(createNumbers(scene.path, [1]).file);
    const lock = file.construct('lock', t.sharedMutex);
    const reader = await scene.ready(kind, 'freezeInRead', scene.path, READ_ONLY);
    assert.throws(() => file.transaction(() => {}, { timeout: 20 }), LockTimeoutError);
    assert.equal(file.read(() => 'shared'), 'shared');
    assert.equal(lock.withLock(() => 'unrelated', { timeout: 0 }), 'unrelated');
    const waiting = file.transactionAsync(() => 'done');
    await reader.kill();
    assert.equal(await waiting, 'done');
  });
}

test('a writer that has just found no reader still sees the next', (scene) => {
  const file = scene.keep(createNumbers(scene.path, [1]).file);
  for (let round = 0; round < 10; round++) {
    file.transaction(() => {});
    const onlooker = MappedFile.open(scene.path, READ_ONLY);
    onlooker.read(() => {
      assert.throws(() => file.transaction(() => {}, { timeout: 0 }), LockTimeoutError);
      assert.throws(() => file.transaction(() => {}), (error) => error instanceof StowageError && /for ever/.test(error.message));
    });
    onlooker.close();
  }
});

test('a file that needs recovery is refused until a writer has opened it', async (scene) => {
  createNumbers(scene.path, [1]).file.close();
  const early = openNumbers(scene.path, READ_ONLY);
  scene.keep(early.file);
  const writer = await scene.ready('process', 'freezeInTransaction', scene.path);
  assert.throws(() => early.file.read(() => {}, { timeout: 10 }), LockTimeoutError);
  await writer.kill();
  const [bytes, descriptors] = [readFileSync(scene.path), openDescriptors()];
  assert.throws(() => MappedFile.open(scene.path, READ_ONLY), OwnerDiedError);
  assert.throws(() => early.file.read(() => {}), OwnerDiedError);
  assert.deepEqual([readFileSync(scene.path), openDescriptors()], [bytes, descriptors]);
  MappedFile.open(scene.path).close();
  assert.deepEqual(early.file.read(() => early.numbers.toArray()), [1]);
});

test.run();
