import assert from 'node:assert/strict';
import { chmodSync, chownSync, copyFileSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { List, OutOfMemoryError, Segment, SegmentAllocator, SegmentFormatError, UnsupportedError } from 'stowage';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';
import { bestFit } from '../../../docs/examples/best-fit.js';
import { FIXTURES, urlOf } from '../../format/catalogue.js';
import { suiteWithFiles } from '../inspector/support.js';
import { containerTypes, contentsOf, sampleObjects } from './sample.js';

const test = suiteWithFiles('MappedFile.compact');

function withOpen(path, use) {
  const file = MappedFile.open(path);
  try {
    return use(file);
  } finally {
    file.close();
  }
}

function assertRefused(path, options, Class, message) {
  const before = readFileSync(path);
  const directory = new URL('.', pathToFileURL(path));
  const names = readdirSync(directory);
  assert.throws(() => MappedFile.compact(path, options), (error) => error instanceof Class && message.test(error.message));
  assert.ok(readFileSync(path).equals(before));
  assert.deepEqual(readdirSync(directory), names);
}

test('every container and element type keeps its contents, its order and its size bound', ({ fileWith }) => {
  const objects = sampleObjects(300);
  assert.ok(objects.length > 60);
  let freshBytes;
  const path = fileWith((file) => {
    for (const object of objects) file.construct(...object);
    freshBytes = file.stats().usedBytes;
    file.construct('gone', t.bytes, new Uint8Array(20e6));
    file.construct('last', t.u8);
    file.destroy('gone');
  });
  const read = (file) => [contentsOf(file, objects), file.objects().map(({ kind, name, type, length }) => [kind, name, type, length])];
  const before = withOpen(path, read);
  MappedFile.compact(path);
  assert.ok(statSync(path).size <= 1.25 * freshBytes + 65_536, `${statSync(path).size} bytes for ${freshBytes}`);
  assert.deepEqual(withOpen(path, read), before);
});

test('each container alone is within the bound, at a size just past a doubling', ({ fileWith }) => {
  const keys = Array.from({ length: 2 ** 14 + 10 }, (_, i) => (i * 7919) % 100_003);
  const ownOrder = { compare: (a, b) => b - a, compareName: 'down' };
  const types = containerTypes(t.f64, t.f64, ownOrder).filter(({ description }) => !/adaptive|descending/.test(description));
  for (const [i, type] of [...types, t.array(t.f64)].entries()) {
    let freshBytes;
    const path = fileWith((file) => {
      // Sorted input makes the smallest trees.
      const sorted = keys.toSorted(type.description.includes('down') ? ownOrder.compare : (a, b) => a - b);
      file.construct('it', type, type.parts.length === 1 ? sorted : sorted.map((key) => [key, key]));
      freshBytes = file.stats().usedBytes;
    }, `${i}`);
    MappedFile.compact(path);
    assert.ok(statSync(path).size <= 1.25 * freshBytes + 65_536, `${type}: ${statSync(path).size} bytes for ${freshBytes}`);
  }
});

test('pointers follow their targets, wherever they are, and those that dangle stay so', ({ fileWith }) => {
  const Link = t.pointer('Node');
  const Node = t.alias('Node', t.struct({ id: t.u32, next: Link }));
  const Links = t.struct({
    sorted: t.treeSet(Link), hashed: t.hashMap(Link, t.optional(Link)), shared: t.array(t.flyweight(t.tuple(Link))),
    plain: t.arrayOf(t.nullable(t.tuple(Link))), queue: t.messageQueue(Link, { capacity: 100 }),
  });
  let handles;
  const path = fileWith((file) => {
    const links = file.constructUnique(Links);
    const hole = file.allocate(5000);
    const nodes = Array.from({ length: 50 }, (_, id) => file.constructAnonymous(Node, { id, next: null }));
    handles = nodes.map((node) => file.handleOf(node));
    nodes.forEach((node, id) => (node.value = { id, next: handles[(id + 1) % 50] }));
    const wrapped = handles.map((handle) => [handle]);
    links.value = { sorted: handles, hashed: handles.map((handle) => [handle, handle]), shared: wrapped, plain: [null, ...wrapped] };
    for (const handle of handles) links.value.queue.send(handle);
    for (const id of [10, 20]) nodes[id].dispose();
    file.deallocate(hole);
  });
  MappedFile.compact(path);
  withOpen(path, (file) => {
    const idOf = (handle) => {
      try {
        return file.fromHandle(handle, Node).value.id;
      } catch (error) {
        assert.equal(error.code, 'ERR_DISPOSED');
        return -1;
      }
    };
    const expected = handles.map((_, id) => (id === 10 || id === 20 ? -1 : id));
    const { sorted, hashed, shared, plain, queue } = file.findUnique(Links).value;
    const sent = handles.map(() => queue.receive().value);
    for (const links of [sent, [...hashed.keys()], [...hashed.values()], [...shared].flat(), plain.slice(1).flat()]) {
      assert.deepEqual(links.map(idOf), expected);
    }
    assert.deepEqual([...sorted], sent.toSorted((a, b) => a - b));
    assert.ok(sent.every((handle, id) => hashed.has(handle) && (idOf(handle) < 0 || file.fromHandle(handle, Node).value.next === sent[(id + 1) % 50])));
    assert.ok(handles.every((handle) => idOf(handle) === -1), 'old handles dangle');
    file.validate();
  });
});

test('locks keep their identity and their dead owners, semaphores their permits and queues their messages', ({ fileWith }) => {
  const Jobs = t.messageQueue(t.struct({ steps: t.vector(t.u8), done: t.semaphore }), { capacity: 3 });
  const Desk = t.struct({ lock: t.mutex, spare: t.optional(t.sharedMutex), wake: t.condition, again: t.recursiveMutex, jobs: Jobs });
  const path = fileWith((file) => {
    const jobs = file.construct('jobs', Jobs);
    const lock = file.construct('lock', t.mutex);
    const done = file.construct('done', t.semaphore, 4);
    file.construct('desks', t.vector(Desk), [{ lock, spare: null, jobs }, {}]);
    for (const [i, priority] of [0, 5, 0].entries()) jobs.send({ steps: [i], done }, { priority });
    file.construct('abandoned', t.mutex).lock();
  });
  MappedFile.compact(path);
  withOpen(path, (file) => {
    file.validate();
    const [first, second] = file.find('desks', t.vector(Desk));
    file.find('lock', t.mutex).withLock(() => assert.deepEqual([!!first.lock.tryLock(), !!second.lock.tryLock()], [false, true]));
    assert.deepEqual([!!first.spare.tryLock(), second.spare, second.jobs.size], [true, undefined, 0]);
    file.find('done', t.semaphore).release();
    const received = [0, 1, 2].map(() => first.jobs.receive()).map(({ priority, value }) => [priority, ...value.steps, value.done.available]);
    assert.deepEqual(received, [[5, 1, 5], [0, 0, 5], [0, 2, 5]]);
    assert.equal(file.find('jobs', Jobs).size, 0);
    assert.equal(file.find('abandoned', t.mutex).lock().ownerDied, true);
  });
});

test('it keeps the options, and can change maxSize', ({ pathTo }) => {
  const path = pathTo('data');
  const file = MappedFile.create(path, { size: 1 << 19, algorithm: 'sequential', index: 'hash' });
  file.construct('blob', t.bytes, new Uint8Array(300_000));
  file.close();
  MappedFile.compact(pathToFileURL(path));
  withOpen(path, (again) => assert.deepEqual([again.algorithm, again.index, again.stats().maxSize], ['sequential', 'hash', 1 << 19]));
  assertRefused(path, { maxSize: 200_000 }, OutOfMemoryError, /maxSize of 200,000/);
  MappedFile.compact(path, { maxSize: 1 << 22 });
  withOpen(path, (again) => again.construct('more', t.bytes, new Uint8Array(1 << 21)));
});

if (process.platform !== 'win32') {
  test('it follows a symbolic link, and keeps the mode and, where it may, the owner', ({ fileWith, pathTo }) => {
    const path = fileWith(() => {});
    chmodSync(path, 0o640);
    if (process.getuid() === 0) chownSync(path, 1234, 5678);
    symlinkSync(path, pathTo('link'));
    const before = statSync(path);
    MappedFile.compact(pathTo('link'));
    const { mode, uid, gid, size } = statSync(path);
    assert.deepEqual([mode, uid, gid], [before.mode, before.uid, before.gid]);
    assert.ok(lstatSync(pathTo('link')).isSymbolicLink() && size < before.size);
  });
}

test('a custom memory algorithm is needed, and kept', ({ pathTo }) => {
  const path = pathTo('data');
  const file = MappedFile.create(path, { size: 1 << 19, algorithm: bestFit });
  file.construct('words', t.list(t.string), ['a', 'b']);
  file.close();
  assertRefused(path, {}, UnsupportedError, /best-fit/);
  MappedFile.compact(path, { algorithm: bestFit });
  const again = MappedFile.open(path, { algorithm: bestFit });
  assert.deepEqual([again.customAlgorithm, again.stats().size < 1 << 16, ...again.find('words', t.list(t.string))], [bestFit, true, 'a', 'b']);
  again.close();
});

test('a file is in format 2 afterwards only if it still needs to be', ({ fileWith }) => {
  const path = fileWith((file) => file.construct('state', t.enum(['on', 'off'])));
  const versionAfterCompacting = () => (MappedFile.compact(path), readFileSync(path).readUInt32LE(8));
  assert.equal(versionAfterCompacting(), 2);
  withOpen(path, (file) => file.destroy('state'));
  assert.equal(versionAfterCompacting(), 1);
});

test('it takes the files of the first release, an interrupted one too, and one that began as a small private segment', ({ pathTo }) => {
  const small = Segment.heap({ size: 12_000 });
  small.construct('primes', t.vector(t.u8), [2, 3]);
  const sources = [...FIXTURES.map((fixture) => readFileSync(fileURLToPath(urlOf(fixture)))), Segment.restore(small.snapshot(), { shared: true }).snapshot()];
  for (const [i, bytes] of sources.entries()) {
    writeFileSync(pathTo('old'), bytes);
    copyFileSync(pathTo('old'), pathTo('new'));
    MappedFile.compact(pathTo('new'), { discardUnreachable: i < FIXTURES.length });
    const listing = (file) => (file.validate(), file.objects().map(({ kind, name, type, length }) => [kind, name, type, length]));
    assert.deepEqual(withOpen(pathTo('new'), listing), withOpen(pathTo('old'), listing));
  }
});

test('it refuses a file that is open, even to read, and leaves the handle working', ({ fileWith }) => {
  const path = fileWith((file) => file.construct('n', t.u8, 7));
  for (const readOnly of [false, true]) {
    const file = MappedFile.open(path, { readOnly });
    assertRefused(path, undefined, UnsupportedError, /is open, in this process or another/);
    assert.deepEqual([file.find('n', t.u8).value, file.replaced], [7, false]);
    file.close();
  }
});

test('it refuses blocks and pool nodes that no object reaches, unless it may discard them', ({ fileWith }) => {
  const Pooled = t.list(t.u32, { allocator: 'pool' });
  const strays = [
    [/has 1,00\d bytes in 1 block that no object reaches.*discardUnreachable/, (file) => file.allocate(1000)],
    [/in 3 blocks/, (file) => new List([1, 2], { allocator: new SegmentAllocator(file, t.u32) })],
    [/in 3 blocks/, (file) => new List([1, 2], { allocator: file.find('kept', Pooled).allocator })],
  ];
  for (const [i, [message, stray]] of strays.entries()) {
    const path = fileWith((file) => (file.construct('kept', Pooled, [3, 4]), stray(file)), `${i}`);
    assertRefused(path, {}, UnsupportedError, message);
    MappedFile.compact(path, { discardUnreachable: true });
    MappedFile.compact(path);
    assert.deepEqual(withOpen(path, (file) => [...file.find('kept', Pooled)]), [3, 4]);
  }
});

test('it refuses pointers in keys that only the program can order, a damaged file and wrong arguments', ({ fileWith, pathTo }) => {
  const path = fileWith((file) => {
    const handles = [1, 2].map((n) => file.handleOf(file.constructAnonymous(t.u8, n)));
    file.construct('by target', t.vector(t.treeSet(t.pointer(t.u8), { compare: (a, b) => b - a, compareName: 'mine' })), [handles]);
    file.construct('fruit', t.flatSet(t.string), ['apple', 'berry']);
  });
  assertRefused(path, {}, UnsupportedError, /cannot rebuild the treeSet\(pointer\(u8\), \{ compareName: "mine" \}\) in "by target"/);
  assertRefused(path, { size: 1 }, TypeError, /size/);
  assertRefused(path, { maxSize: -1 }, RangeError, /maxSize/);
  assertRefused(path, { discardUnreachable: 'yes' }, TypeError, /true or false/);
  const bytes = readFileSync(path);
  bytes.write('z', bytes.indexOf('apple'));
  writeFileSync(path, bytes);
  assertRefused(path, {}, SegmentFormatError, /out of order/);
  assert.throws(() => MappedFile.compact(pathTo('missing')), { code: 'ENOENT' });
});

test.run();
