import assert from 'node:assert/strict';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  ArenaAllocator, DisposedError, PoolAllocator, Segment, SegmentFormatError, StdAllocator, TrackingAllocator, TypeMismatchError,
  UnsupportedError, Vector,
} from 'stowage';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { assertOneFreeBlock, on, rollBack } from '../segment/support.js';
import { assertTimesOut, inDirectory, sharedSegment } from './support.js';

const Texts = t.messageQueue(t.string, { capacity: 2 });
const LOCKS = ['mutex', 'recursiveMutex', 'sharedMutex'];

/** Each type, with a call that needs a live and writable one. */
const kinds = [
  ...LOCKS.map((name) => [t[name], (lock) => lock.withLock(() => {})]),
  [t.sharedMutex, (lock) => lock.withLockShared(() => {})],
  [t.condition, (condition) => condition.notifyAll()],
  [t.semaphore, (semaphore) => semaphore.release()],
  [Texts, (queue) => queue.trySend('text')],
];

for (const [type, use] of kinds) {
  const test = suite(`${type} as an element`);
  const Row = t.struct({ id: t.u32, part: type });

  test('it is the same one while any element links to it, and is freed with the last', () => {
    const segment = sharedSegment();
    const rows = segment.construct('rows', t.vector(Row, { allocator: 'pool' }), [{ id: 1, part: null }, { id: 2 }]);
    const { part } = rows.get(0);
    rows.set(0, { ...rows.get(0), id: 3 });
    rows.reserve(100);
    const copy = rows.clone();
    const named = segment.construct('named', type, part);
    assert.ok(copy.equals(rows));
    copy.set(0, { id: 3, part: null });
    assert.ok(!copy.equals(rows));
    copy.dispose();
    segment.validate();
    assert.throws(() => part.dispose(), TypeError);
    assert.equal(JSON.stringify(rows), '[{"id":3},{"id":2}]');
    const popped = rows.popBack();
    assert.throws(() => use(popped.part), DisposedError);
    assert.throws(() => rows.pushBack(popped), DisposedError);
    segment.destroy('rows');
    use(part);
    named.dispose();
    assert.throws(() => use(part), DisposedError);
    assertOneFreeBlock(segment);
  });

  test('nothing else can be written in its place, and it cannot be made on the heap', () => {
    const segment = sharedSegment();
    const parts = new Vector([null], on(segment, type));
    const otherKind = segment.construct('other', type === t.mutex ? t.condition : t.mutex);
    for (const value of ['x', {}, otherKind, sharedSegment().construct('foreign', type)]) assert.throws(() => parts.set(0, value), TypeError);
    assert.throws(() => segment.find('other', type), TypeMismatchError);
    assert.throws(() => new Vector([null], { allocator: new StdAllocator(type) }), UnsupportedError);
    const onHeap = parts.clone({ allocator: new StdAllocator(type) });
    onHeap.validate();
    use(onHeap.popBack());
    parts.dispose();
    otherKind.dispose();
    assertOneFreeBlock(segment);
  });

  test('an allocator that must see every block gets this one too, and keeps it to itself', () => {
    const segment = sharedSegment();
    const { allocator: general } = on(segment, type);
    const [tracker, pool, arena] = [TrackingAllocator, PoolAllocator, ArenaAllocator].map((Class) => new Class(general));
    for (const allocator of [tracker, pool, arena]) {
      const parts = new Vector([null], { allocator });
      const part = parts.get(0);
      parts.pushBack(part);
      rollBack(segment, () => parts.assign([null]));
      use(part);
      assert.throws(() => segment.construct('part', type, part), /another segment or allocator/);
      if (allocator !== arena) parts.dispose();
      allocator.release?.();
      assert.throws(() => use(part), DisposedError);
    }
    assert.equal(tracker.stats().liveBytes, 0);
    assertOneFreeBlock(segment);
  });

  test('a rollback takes back its construction and its destruction', () => {
    const segment = sharedSegment();
    let part;
    rollBack(segment, () => use((part = segment.construct('part', type))));
    assert.throws(() => use(part), DisposedError);
    assertOneFreeBlock(segment);
    part = segment.construct('part', type);
    rollBack(segment, () => {
      part.dispose();
      assert.throws(() => use(part), DisposedError);
    });
    use(part);
    segment.validate();
  });

  test('a read-only mapping finds and checks it, but cannot use it, and neither can a closed one', () => inDirectory((directory) => {
    const path = join(directory, 'segment');
    const file = MappedFile.create(path, { size: 1 << 16 });
    const part = file.construct('part', type);
    use(part);
    const readOnly = MappedFile.open(path, { readOnly: true });
    readOnly.validate();
    assert.throws(() => use(readOnly.find('part', type)), UnsupportedError);
    readOnly.read(() => use(part));
    readOnly.close();
    file.close();
    assert.throws(() => use(part), DisposedError);
  }));

  test('validate() sees damage to its block', () => {
    for (const [word, value, problem] of [[0, 0, /invariant 1/], [1, 0, /invariant 2/], [1, 2, /invariant 2/], [1, 1, /two owners/]]) {
      const segment = Segment.heap({ size: 1 << 16 });
      const part = segment.construct('part', type);
      segment.construct('more', t.vector(type), [part, part]);
      new Int32Array(segment.buffer)[part.life.address / 4 + word] = value;
      assert.throws(() => segment.validate(), (error) => error instanceof SegmentFormatError && problem.test(error.message));
    }
  });

  test.run();
}

const test = suite('locks in transactions and copies');

test('a rollback does not lock, unlock or give back a permit', () => {
  const segment = sharedSegment();
  for (const name of LOCKS) {
    const lock = segment.construct(name, t[name]);
    rollBack(segment, () => lock.lock());
    rollBack(segment, () => {
      segment.construct('second link', t[name], lock);
      lock.unlock();
    });
    assert.throws(() => lock.unlock(), /does not hold/);
  }
  const semaphore = segment.construct('permits', t.semaphore, 2);
  rollBack(segment, () => semaphore.acquire());
  assert.equal(semaphore.available, 1);
});

test('what was erased under its own guard comes back free', () => {
  const segment = sharedSegment();
  const rows = segment.construct('rows', t.list(t.tuple(t.mutex, t.semaphore)), [[null, 1]]);
  const [mutex, semaphore] = rows.front();
  rollBack(segment, () => mutex.withLock(() => semaphore.withPermit(() => rows.clear())));
  assert.deepEqual([mutex.tryLock().ownerDied, semaphore.available], [false, 1]);
});

test('in a copy of any kind, whoever held a lock has died, and permits and messages are as they were', () => inDirectory(async (directory) => {
  const All = t.struct({ mutex: t.mutex, recursiveMutex: t.recursiveMutex, sharedMutex: t.sharedMutex, read: t.sharedMutex, permits: t.semaphore, texts: Texts });
  const path = join(directory, 'segment');
  const file = MappedFile.create(path, { size: 1 << 16 });
  for (const original of [Segment.heap({ size: 1 << 16 }), sharedSegment(), file]) {
    const held = original.construct('all', All, { permits: 3 }).value;
    for (const name of [...LOCKS, 'recursiveMutex']) held[name].lock();
    held.read.lockShared();
    held.permits.acquire();
    held.texts.send('kept');
    const waiting = held.mutex.lockAsync();
    await assertTimesOut((options) => held.mutex.lockAsync(options), 40);
    const copies = [false, true].map((shared) => Segment.restore(original.snapshot(), { shared }));
    if (original === file) copyFileSync(path, `${path}.copy`);
    if (original === file) copies.push(MappedFile.open(`${path}.copy`));
    for (const copy of copies) {
      const all = copy.find('all', All).value;
      assert.deepEqual([...LOCKS, 'read'].map((name) => all[name].withLock((guard) => guard.ownerDied)), [true, true, true, false]);
      assert.throws(() => all.recursiveMutex.unlock(), /does not hold/);
      assert.deepEqual([all.permits.available, all.texts.receive().value], [2, 'kept']);
      copy.close?.();
    }
    held.mutex.unlock();
    assert.equal((await waiting).ownerDied, false);
  }
  file.close();
}));

test('a read-only mapping shows counts, and closing a file ends its waits and frees its locks', () => inDirectory(async (directory) => {
  const path = join(directory, 'segment');
  const file = MappedFile.create(path, { size: 1 << 16 });
  const Parts = t.tuple(t.mutex, t.semaphore, Texts);
  const [mutex, semaphore, texts] = file.construct('parts', Parts, [null, 4, null]).value;
  for (const text of ['a', 'b']) texts.send(text);
  const readOnly = MappedFile.open(path, { readOnly: true });
  const seen = readOnly.find('parts', Parts).value;
  assert.deepEqual([seen[1].available, seen[2].size], [4, 2]);
  readOnly.close();
  const holds = [mutex.lock(), semaphore.acquire()];
  const waits = [mutex.lockAsync(), texts.sendAsync('c')];
  await assertTimesOut((options) => mutex.lockAsync(options));
  file.close();
  await Promise.all(waits.map((wait) => assert.rejects(wait, DisposedError)));
  for (const hold of holds) hold[Symbol.dispose]();
  const reopened = MappedFile.open(path);
  assert.equal(reopened.find('parts', Parts).value[0].tryLock().ownerDied, true);
  reopened.close();
}));

test('validate() sees a negative count and a queue beyond its capacity', () => {
  const segment = sharedSegment();
  const semaphore = segment.construct('permits', t.semaphore);
  const texts = segment.construct('texts', Texts);
  const words = new Int32Array(segment.buffer);
  words[semaphore.life.body / 4] = -1;
  for (const use of [() => segment.validate(), () => semaphore.acquire()]) assert.throws(use, /Semaphore invariant 1/);
  words[semaphore.life.body / 4] = 0;
  for (const text of ['a', 'b', 'c']) texts.core.messages.insert([0, text]);
  assert.throws(() => segment.validate(), /MessageQueue invariant 1/);
});

test.run();
