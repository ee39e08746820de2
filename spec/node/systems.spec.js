// The system interface, on whichever system this is, and what is particular to Windows.
import assert from 'node:assert/strict';
import { chmodSync, constants, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { OutOfMemoryError } from 'stowage';
import { FileLock, MappedFile, NamedMessageQueue, SharedMemory } from 'stowage/node';
import * as t from 'stowage/types';
import { Descriptor, Mapping, system } from '#internal';
import { createNumbers, GROWING, openNumbers, SMALL } from './model.js';
import { sleep } from './peers/channel.js';
import { POSIX, scenes, WINDOWS } from './support.js';

const test = scenes('systems');
const [SHARED, EXCLUSIVE, NONE] = [0, 1, 2];
const FAR = 2 ** 45;
const PAGE = 2 ** 16;

function open(scene, flags = constants.O_RDWR | constants.O_CREAT) {
  return scene.keep(new Descriptor({ path: scene.path, followsLinks: true }, flags));
}

/** Runs `action` with some of the system's calls replaced. */
async function withCalls(replace, action) {
  const originals = { ...system() };
  Object.assign(system(), replace(originals));
  try {
    return await action();
  } finally {
    Object.assign(system(), originals);
  }
}

test('a lock on a byte belongs to its descriptor, and can be shared, lowered and raised', (scene) => {
  const [first, second] = [open(scene), open(scene)];
  const seen = (file) => [SHARED, EXCLUSIVE].map((hold) => file.isLockedByOthers(FAR - 5, 10, hold));
  assert.ok(first.lock(FAR, EXCLUSIVE));
  open(scene).close();
  assert.deepEqual([seen(first), seen(second), second.lock(FAR, SHARED)], [[false, false], [true, true], false]);
  assert.ok(first.lock(FAR, SHARED));
  assert.deepEqual([seen(first), seen(second)], [[false, false], [false, true]]);
  assert.deepEqual([second.lock(FAR, SHARED), second.lock(FAR, EXCLUSIVE), first.lock(FAR, EXCLUSIVE)], [true, false, true]);
  assert.ok(first.lock(FAR, NONE) && second.lock(FAR, EXCLUSIVE));
  second.close();
  assert.deepEqual(seen(first), [false, false]);
});

test('a private mapping keeps its changes to itself, until it discards them and shows the file again', async (scene) => {
  const file = open(scene);
  system().write(file.fd, new Uint8Array(PAGE).fill(1), 0);
  const mapping = scene.keep(Mapping.of(open(scene, constants.O_RDONLY), 2 ** 26, 'private'));
  const bytes = new Uint8Array(mapping.buffer);
  bytes[0] = 7;
  system().write(file.fd, new Uint8Array(2 * PAGE).fill(2), 1);
  await system().syncDataAsync(file.fd);
  assert.deepEqual([bytes[0], bytes[1], file.read(0, 1)[0]], [7, 1, 1]);
  mapping.discardChanges();
  assert.deepEqual([bytes[0], bytes[1], bytes[2 * PAGE]], [1, 2, 2]);
});

test('a file is replaced in one step, but on Windows only once it is closed', (scene) => {
  const { file, numbers } = createNumbers(scene.path, [1]);
  const next = `${scene.path}.next`;
  createNumbers(next, [2]).file.close();
  if (WINDOWS) {
    assert.throws(() => system().replace(next, scene.path), { code: 'EBUSY', message: /cannot replace a file that is open/ });
    assert.deepEqual([numbers.toArray(), existsSync(next)], [[1], true]);
    file.close();
  }
  system().replace(next, scene.path);
  system().syncDirectory(scene.directory);
  file.close();
  const replaced = openNumbers(scene.path);
  assert.deepEqual([scene.keep(replaced.file).path, replaced.numbers.toArray()], [scene.path, [2]]);
});

test.if(WINDOWS)('nobody gets into a file between the closing of its last handle and its replacement', async (scene) => {
  const next = `${scene.path}.next`;
  createNumbers(scene.path, [1]).file.close();
  createNumbers(next, [2]).file.close();
  const guard = open(scene);
  const writer = scene.process('append', 'MappedFile', scene.path, 1);
  await writer.next();
  const close = () => {
    guard.close();
    writer.tell();
    sleep(500);
  };
  system().replace(next, scene.path, { identity: guard.identity, close });
  await writer.next();
  const { file, numbers } = openNumbers(scene.path);
  assert.deepEqual(scene.keep(file).read(() => numbers.toArray()), [2, 1]);
});

test('names that a file system would confuse or refuse are all distinct', (scene) => {
  const names = ['', 'a', 'A', 'a.', 'a ', ':a', '*?"<>|', 'é', 'e\u0301', 'x'.repeat(150), `${'x'.repeat(149)}y`].map((end) => scene.name + end);
  names.forEach((name, i) => scene.keep(SharedMemory.create(name, SMALL)).construct('number', t.u32, i));
  assert.deepEqual(names.map((name) => scene.keep(SharedMemory.open(name)).find('number', t.u32).value), names.map((_, i) => i));
});

test('a read-only handle that came first sees a later writer make the file grow', (scene) => {
  createNumbers(scene.path, [1]).file.close();
  const reader = openNumbers(scene.path, { readOnly: true });
  const writer = openNumbers(scene.path);
  writer.numbers.resize(100_000, 2);
  const { size } = writer.file.stats();
  writer.file.close();
  assert.equal(reader.numbers.back(), 2);
  reader.file.close();
  assert.equal(statSync(scene.path).size, size);
});

test('a full disk is an error at the call that needed the room, where blocks are allocated by writing', async (scene) => {
  const { file, numbers } = createNumbers(scene.path, [1]);
  scene.keep(file);
  const written = [];
  const fullAt = (limit) => ({ write }) => ({
    allocate: () => false,
    write(fd, bytes, position) {
      if (position + bytes.length > limit) throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
      written.push([position, position + bytes.length]);
      write(fd, bytes, position);
    },
  });
  await withCalls(fullAt(2 * GROWING.size), () => {
    assert.throws(() => numbers.resize(100_000, 2), OutOfMemoryError);
    written.length = 0;
    file.grow(GROWING.size);
  });
  assert.deepEqual([numbers.toArray(), written], [[1], [[GROWING.size, 2 * GROWING.size]]]);
  file.validate();
});

test.if(!POSIX)('a waiter sleeps in the kernel until it is woken', async (scene) => {
  const [sender, receiver] = [0, 1].map(() => scene.keep(NamedMessageQueue.openOrCreate(scene.name, t.u32, { capacity: 1 })));
  const sleeps = [];
  // With no timeout to speak of, only a wake-up ends the sleep.
  const patient = ({ sleepInPool }) => ({
    sleepInPool(word, value, _ms, woken) {
      const { length } = sleeps;
      return (sleeps[length] = {}).started = sleepInPool(word, value, 60_000, () => woken((sleeps[length].ended = true)));
    },
  });
  await withCalls(patient, async () => {
    const received = receiver.receiveAsync();
    await setTimeout(30);
    assert.deepEqual(sleeps[0], { started: true });
    sender.send(7);
    assert.equal((await received).value, 7);
    for (let round = 0; round < 1000 && !sleeps[0].ended; round++) await setTimeout(10);
    assert.ok(sleeps[0].ended);
  });
});

test.if(WINDOWS)('a mapped file is as long as its maxSize, with no blocks for that, until its last handle closes', (scene) => {
  createNumbers(scene.path, [1]).file.close();
  const bytes = readFileSync(scene.path);
  const reader = MappedFile.open(scene.path, { readOnly: true });
  const { size, blocks } = statSync(scene.path);
  assert.deepEqual([size, blocks * 512 < GROWING.maxSize / 16], [GROWING.maxSize, true]);
  reader.close();
  assert.deepEqual(readFileSync(scene.path), bytes);
});

test.if(WINDOWS)('a reader that may not lengthen the file keeps it from growing, until it closes', (scene) => {
  createNumbers(scene.path, [1]).file.close();
  chmodSync(scene.path, 0o444);
  const reader = openNumbers(scene.path, { readOnly: true });
  chmodSync(scene.path, 0o666);
  const { file, numbers } = openNumbers(scene.path);
  scene.keep(file).transaction(() => numbers.pushBack(2));
  assert.throws(() => numbers.resize(100_000, 3), { name: 'OutOfMemoryError', message: /reader with no permission to write/ });
  assert.deepEqual(reader.file.read(() => reader.numbers.toArray()), [1, 2]);
  reader.file.close();
  numbers.resize(100_000, 3);
  file.validate();
});

test.if(WINDOWS)('a path may have a drive letter in either case, and either slash', (scene) => {
  assert.match(scene.path, /^[A-Z]:\\.* .*語/);
  createNumbers(scene.path, [1]).file.close();
  const other = scene.path[0].toLowerCase() + scene.path.slice(1).replaceAll('\\', '/');
  const [first, second] = [scene.path, other].map((path) => scene.keep(FileLock.open(path)));
  assert.deepEqual([first.withLock(() => second.tryLock()), first.withLock(() => readFileSync(other).length)], [undefined, GROWING.size]);
  writeFileSync(`${other}.text`, '');
  assert.equal(MappedFile.remove(`${other}.text`), true);
});

test.run();
