import assert from 'node:assert/strict';
import { existsSync, linkSync, lstatSync, readFileSync, statfsSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { DisposedError, LockTimeoutError, OutOfMemoryError, PoolAllocator, Segment, SegmentAllocator, UnsupportedError } from 'stowage';
import { MappedFile, NamedMessageQueue, NamedMutex, SharedMemory } from 'stowage/node';
import * as t from 'stowage/types';
import { createNumbers, GROWING, Numbers, openNumbers, SMALL } from './model.js';
import { fileOfName, LINUX, modeFor, openDescriptors, POSIX, race, scenes, WINDOWS } from './support.js';

const test = scenes('mapped files and shared memory');
const TMPFS = 0x01021994;

for (const Store of [MappedFile, SharedMemory]) {
  const whereIn = (scene) => (Store === MappedFile ? scene.path : scene.name);
  const pathIn = (scene) => (Store === MappedFile ? scene.path : fileOfName(scene.name));

  test(`${Store.name}: creates, opens and removes`, (scene) => {
    const where = whereIn(scene);
    assert.throws(() => Store.open(where), { code: 'ENOENT' });
    assert.equal(Store.remove(where), false);
    const created = Store.create(where, { ...SMALL, algorithm: 'sequential', index: 'hash' });
    assert.ok(created instanceof Store && created instanceof Segment);
    assert.equal(created.path ?? created.name, where);
    created.construct('numbers', Numbers, [1, 2]);
    assert.throws(() => Store.create(where, SMALL), { code: 'EEXIST' });
    created.close();

    const opened = scene.keep(Store.openOrCreate(where, GROWING));
    assert.deepEqual([opened.algorithm, opened.index, opened.stats().maxSize], ['sequential', 'hash', SMALL.size]);
    assert.equal(Store.remove(where), true);
    const successor = scene.keep(Store.openOrCreate(where, SMALL));
    opened.find('numbers', Numbers).pushBack(3);
    assert.deepEqual(opened.find('numbers', Numbers).toArray(), [1, 2, 3]);
    assert.deepEqual(successor.names(), []);
  });

  test(`${Store.name}: is its owner's alone, or has exactly the mode given`, (scene) => {
    for (const [mode, expected] of [[undefined, 0o600], [0o666, 0o666], [0o400, 0o400]]) {
      Store.create(whereIn(scene), { ...SMALL, mode }).close();
      assert.equal(statSync(pathIn(scene)).mode & 0o777, modeFor(expected));
      Store.remove(whereIn(scene));
    }
  });

  test(`${Store.name}: processes and a worker that race to make it all get the same, and see it grow`, async (scene) => {
    const where = whereIn(scene);
    await race(['process', 'process', 'worker'].map((kind) => scene[kind]('append', Store.name, where, 5000)));
    const segment = scene.keep(Store.open(where));
    assert.deepEqual(segment.find('numbers', Numbers).toArray(), Array.from({ length: 15_000 }, (_, i) => i));
    assert.ok(segment.stats().size > GROWING.size);
    segment.validate();
  });

  test(`${Store.name}: refuses bad options, and makes nothing`, (scene) => {
    const where = whereIn(scene);
    assert.throws(() => Store.create(where), /^TypeError.*create\((path|name), \{ size, maxSize, algorithm, index, strict, mode(, durable)? \}\)/);
    assert.throws(() => Store.create(where, { ...SMALL, readOnly: true }), /^TypeError: Unknown option "readOnly"/);
    assert.throws(() => Store.create(where, { size: 100 }), RangeError);
    assert.throws(() => Store.create(where, { ...SMALL, mode: '644' }), /^TypeError: mode must/);
    assert.throws(() => Store.openOrCreate(where, { ...SMALL, mode: 0o4755 }), /^RangeError: mode must/);
    assert.throws(() => Store.open(where, { readonly: true }), /^TypeError: Unknown option "readonly"/);
    assert.throws(() => Store.open(where, { readOnly: 1 }), /^TypeError: readOnly must/);
    for (const bad of [undefined, 3, '']) assert.throws(() => Store.open(bad), TypeError);
    assert.equal(existsSync(pathIn(scene)), false);
  });
}

test('of several that create one file at once, one succeeds', async (scene) => {
  const codes = await race(['process', 'worker', 'worker'].map((kind) => scene[kind]('create', scene.path)));
  assert.deepEqual(codes.sort(), ['EEXIST', 'EEXIST', 'none']);
});

test('a handle sees what another process added beyond the old end, without taking a lock', async (scene) => {
  const { file, numbers } = createNumbers(scene.path, []);
  const onlooker = openNumbers(scene.path, { readOnly: true });
  [file, onlooker.file].forEach((handle) => scene.keep(handle));
  assert.equal(statSync(scene.path).size, WINDOWS ? GROWING.maxSize : GROWING.size);
  await race([scene.process('append', 'MappedFile', scene.path, 20_000)]);
  assert.deepEqual([numbers.back(), onlooker.numbers.back()], [19_999, 19_999]);
  assert.equal(statSync(scene.path).size, WINDOWS ? GROWING.maxSize : file.stats().size);
});

test('a file stops at its maxSize', (scene) => {
  const { file, numbers } = createNumbers(scene.path, [1], { ...SMALL, maxSize: 2 ** 18 });
  assert.throws(() => numbers.resize(2 ** 15, 0), OutOfMemoryError);
  assert.deepEqual(numbers.toArray(), [1]);
  file.close();
});

test('a path may be relative, a URL or a link', (scene) => {
  const file = scene.keep(MappedFile.create(relative('.', scene.path), SMALL));
  assert.equal(file.path, scene.path);
  file.construct('number', t.u32, 7);
  // Windows lets few users make symbolic links.
  (WINDOWS ? linkSync : symlinkSync)(scene.path, `${scene.path}.link`);
  for (const path of [pathToFileURL(scene.path), `${scene.path}.link`]) {
    assert.equal(scene.keep(MappedFile.open(path)).find('number', t.u32).value, 7);
  }
  assert.throws(() => MappedFile.create(`${scene.directory}/missing/data`, SMALL), { code: 'ENOENT' });
  assert.throws(() => MappedFile.remove(scene.directory), { code: 'EISDIR' });
});

test('a snapshot is a file, and a file is a snapshot', (scene) => {
  const original = Segment.shared(GROWING);
  original.construct('numbers', Numbers, [1]);
  original.construct('lock', t.mutex).lock();
  writeFileSync(scene.path, original.snapshot());
  const { file, numbers } = openNumbers(scene.path);
  assert.equal(scene.keep(file).find('lock', t.mutex).tryLock().ownerDied, true);
  numbers.resize(20_000, 2);
  for (const shared of [false, true]) {
    const restored = Segment.restore(readFileSync(scene.path), { shared });
    assert.equal(restored.find('numbers', Numbers).back(), 2);
    assert.equal(restored.find('lock', t.mutex).tryLock().ownerDied, true);
    assert.equal(restored.find('lock', t.mutex).tryLock(), undefined);
  }
});

test('flush takes all of a file or a range of it', (scene) => {
  const file = scene.keep(MappedFile.create(scene.path, GROWING));
  const offset = file.allocate(5);
  new Uint8Array(file.buffer, offset).set(Buffer.from('hello'));
  for (const range of [[], [offset], [offset, 5], [GROWING.size, 0]]) file.flush(...range);
  assert.equal(readFileSync(scene.path).toString('latin1', offset, offset + 5), 'hello');
  assert.throws(() => file.flush(1, GROWING.size), /^RangeError: Cannot flush up to offset 65,537: the segment has 65,536 bytes/);
  for (const range of [[-1], [0, 1.5], [GROWING.size + 1]]) assert.throws(() => file.flush(...range), RangeError);
  assert.throws(() => file.flush({ offset }), TypeError);
});

test.if(LINUX)('flush leaves no page of the file dirty', (scene) => {
  const { file, numbers } = createNumbers(scene.path, []);
  scene.keep(file);
  const dirtyKiB = () => {
    const maps = readFileSync('/proc/self/smaps', 'utf8');
    return Number(maps.slice(maps.indexOf(scene.path)).match(/Private_Dirty:\s+(\d+)/)[1]);
  };
  numbers.resize(100_000, 1);
  file.flush();
  // A file system in memory has nowhere to write to.
  assert.equal(dirtyKiB() === 0, statfsSync(scene.directory).type !== TMPFS);
});

test('the buffer ends where the segment does, so that all of it can be read', (scene) => {
  const { file, numbers } = createNumbers(scene.path, []);
  scene.keep(file);
  assert.equal(file.buffer, file.buffer);
  assert.deepEqual(Buffer.from(structuredClone(file.buffer)), readFileSync(scene.path).subarray(0, WINDOWS ? GROWING.size : undefined));
  numbers.resize(100_000, 1);
  assert.equal(file.buffer.byteLength, file.stats().size);
  assert.match(inspect(file), /MappedFile/);
});

for (const maxSize of [1 << 20, 1 << 26]) {
  test(`a view from data() and the file itself can be cloned, with a maxSize of ${maxSize}`, (scene) => {
    const file = scene.keep(MappedFile.create(scene.path, { size: 1 << 16, maxSize }));
    const numbers = file.construct('numbers', Numbers, [1, 2]);
    const view = numbers.data();
    assert.equal(view.buffer, file.buffer);
    view[0] = 7;
    assert.deepEqual([[...structuredClone(view)], numbers.toArray()], [[7, 2], [7, 2]]);
    assert.throws(() => Segment.attach(structuredClone(file)), TypeError);
  });
}

test('a segment that is attached to the buffer of a file takes the locks of the file', (scene) => {
  const file = scene.keep(MappedFile.create(scene.path, { size: 1 << 16, maxSize: 1 << 20 }));
  const other = scene.keep(MappedFile.open(scene.path));
  const { buffer } = file;
  const count = other.construct('count', t.u32);
  other.transaction(() => {
    count.value = 1;
    assert.throws(() => Segment.attach(buffer).read(() => {}, { timeout: 0 }), LockTimeoutError);
  });
  assert.equal(Segment.attach(buffer).find('count', t.u32).value, 1);
  file.close();
  assert.throws(() => Segment.attach(buffer), DisposedError);
});

test('a pool on a closed file reports that, and no damage', (scene) => {
  const file = MappedFile.create(scene.path, { size: 1 << 20 });
  const pool = new PoolAllocator(new SegmentAllocator(file, t.f64));
  pool.allocate(1);
  file.close();
  assert.throws(() => pool.stats(), DisposedError);
});

test('shrinkToFit frees the disk at once on Linux, and the last to close shortens the file', (scene) => {
  const { file, numbers } = createNumbers(scene.path, [1]);
  file.allocate(2 ** 20);
  const filler = file.allocate(2 ** 22);
  const stale = file.construct('far out', Numbers, new Float64Array(2 ** 17));
  const staleView = stale.data();
  file.destroy('far out');
  file.deallocate(filler);
  const other = MappedFile.open(scene.path);
  const { size: length, blocks } = statSync(scene.path);
  file.shrinkToFit();
  const { size } = file.stats();
  assert.ok(size < length);
  if (!WINDOWS && !POSIX && statfsSync(scene.directory).type !== TMPFS) assert.ok(statSync(scene.path).blocks < blocks);
  assert.equal(staleView.at(-1), 0);
  assert.throws(() => stale.size, DisposedError);
  assert.deepEqual(numbers.toArray(), [1]);
  file.close();
  assert.equal(statSync(scene.path).size, length);
  other.close();
  assert.equal(statSync(scene.path).size, size);
  scene.keep(MappedFile.open(scene.path)).validate();
});

test('after close every call throws, views read zeros, and the file is left alone', (scene) => {
  const descriptors = openDescriptors();
  const { file, numbers } = createNumbers(scene.path, [1, 2]);
  const map = file.construct('map', t.treeMap(t.string, t.string), [['a', 'b']]);
  const number = file.construct('number', t.u32, 1);
  const lock = file.construct('lock', t.mutex);
  const queue = file.construct('queue', t.messageQueue(t.u32, { capacity: 1 }));
  const [view, iterator, entry, guard] = [numbers.data(), numbers.begin(), map.begin(), lock.lock()];
  for (const inside of ['transaction', 'read']) assert.throws(() => file[inside](() => file.close()), UnsupportedError);
  assert.equal(file.closed, false);
  file[Symbol.dispose]();
  file.close();
  assert.equal(file.closed, true);
  assert.equal(openDescriptors(), descriptors);

  const bytes = readFileSync(scene.path);
  const calls = [
    () => file.buffer, () => file.flush(), () => file.stats(), () => file.names(), () => file.validate(), () => file.snapshot(),
    () => file.allocate(8), () => file.deallocate(8), () => file.grow(8), () => file.shrinkToFit(), () => file.destroy('map'),
    () => file.find('numbers', Numbers), () => file.construct('new', Numbers), () => file.read(() => {}), () => file.transaction(() => {}),
    () => numbers.size, () => numbers.pushBack(1), () => numbers.data(), () => [...numbers], () => iterator.value, () => entry.value,
    () => map.get('a'), () => map.set('c', 'd'), () => number.value, () => (number.value = 2),
    () => lock.lock(), () => guard.unlock(), () => queue.send(1), () => queue.size,
  ];
  for (const call of calls) assert.throws(call, DisposedError, String(call));
  assert.deepEqual([...view], [0, 0]);
  view.fill(9);
  assert.deepEqual(readFileSync(scene.path), bytes);
});

test('closing ends the waits that are pending', async (scene) => {
  const file = MappedFile.create(scene.path, SMALL);
  const received = file.construct('queue', t.messageQueue(t.u32, { capacity: 1 })).receiveAsync();
  await new Promise(setImmediate);
  file.close();
  await assert.rejects(received, DisposedError);
});

test.if(LINUX)('address space is returned once no view is left', async (scene) => {
  const peers = [true, false].map((wasm) => scene.processWith({ flags: ['--expose-gc'] }, 'collectMappings', `${scene.path}.${wasm}`, wasm));
  for (const peer of peers) assert.deepEqual(await peer.next(), { kept: 0, read: [0, 5, 0] });
});

test.if(!WINDOWS)('a large mapping does not count as memory in use, which would set off a garbage collection', (scene) => {
  const before = process.memoryUsage().external;
  scene.keep(MappedFile.create(scene.path, { ...SMALL, maxSize: 2 ** 30 }));
  assert.ok(process.memoryUsage().external - before < 2 ** 29);
});

test('a file sees a death by itself, so it refuses a report', (scene) => {
  assert.throws(() => scene.keep(MappedFile.create(scene.path, SMALL)).reportDeath(1), UnsupportedError);
});

const NAMED = [
  [SharedMemory, '', [SMALL], []],
  [NamedMutex, 'stowage-mutex.', [], []],
  [NamedMessageQueue, 'stowage-queue.', [t.u32, { capacity: 1 }], [t.u32]],
];

for (const [Named, prefix, toCreate, toOpen] of NAMED) {
  test(`${Named.name}: a name cannot leave its directory`, (scene) => {
    writeFileSync(scene.path, '');
    const names = [`../..${scene.path}`, scene.path, `${scene.name}/x`, '..', '.', '', `${scene.name}\0`, `${scene.name}\\`, `${scene.name}\ud800`, 7];
    for (const name of names) {
      for (const method of ['create', 'openOrCreate']) assert.throws(() => Named[method](name, ...toCreate), TypeError);
      assert.throws(() => Named.open(name, ...toOpen), TypeError);
      assert.throws(() => Named.remove(name), TypeError);
    }
    assert.equal(readFileSync(scene.path).length, 0);
    const longest = `${scene.name} é😀`.padEnd(197, 'x');
    assert.equal(scene.keep(Named.create(longest, ...toCreate)).name, longest);
    assert.throws(() => Named.create(`${longest}x`, ...toCreate), /^RangeError: A name may have 200 bytes of UTF-8 at most, not 201/);
  });

  test.if(!WINDOWS)(`${Named.name}: a planted link is not followed`, (scene) => {
    const link = fileOfName(scene.name, prefix);
    symlinkSync(scene.path, link);
    for (const plant of [() => {}, () => writeFileSync(scene.path, '')]) {
      plant();
      const existed = existsSync(scene.path);
      assert.throws(() => Named.create(scene.name, ...toCreate), { code: 'EEXIST' });
      assert.throws(() => Named.openOrCreate(scene.name, ...toCreate), { code: 'ELOOP' });
      assert.throws(() => Named.open(scene.name, ...toOpen), { code: 'ELOOP' });
      assert.equal(existsSync(scene.path), existed);
    }
    assert.equal(Named.remove(scene.name), true);
    assert.equal(lstatSync(link, { throwIfNoEntry: false }), undefined);
    assert.equal(readFileSync(scene.path).length, 0);
  });
}

test.run();
