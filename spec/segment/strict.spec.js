import assert from 'node:assert/strict';
import { test } from 'uvu';
import { PoolAllocator, Segment, SegmentAllocator, sort, TreeMap, UnsupportedError, Vector } from 'stowage';
import * as t from 'stowage/types';
import { exhaust, on, rollBack } from './support.js';

const refused = { name: 'UnsupportedError', message: /strict/ };
const Words = t.vector(t.string);

/** The bytes of a segment but for its counter of serials and turns, and its locks, which a refused call may move. */
function dataOf(segment) {
  segment.zeroFreeMemory();
  const bytes = segment.snapshot();
  const words = new Uint32Array(bytes.buffer);
  return bytes.fill(0, 72, 80).fill(0, words[5] * 8, words[6] * 8);
}

const CHANGES = [
  [t.vector(t.i32), [3, 1, 2], [(v) => v.pushBack(1), (v) => v.popBack(), (v) => v.set(0, 9), (v) => v.reserve(99), (v) => v.data(), sort]],
  [Words, ['a', 'b'], [(v) => v.pushBack('c'), (v) => v.set(0, 'c'), (v) => v.erase(v.begin())]],
  [t.deque(t.string), ['a', 'b'], [(d) => d.pushFront('c'), (d) => d.popBack()]],
  [t.list(t.string), ['a', 'b'], [(l) => l.pushBack('c'), (l) => l.popFront(), (l) => l.reverse()]],
  ...[t.treeMap, t.flatMap, t.hashMap].map((map) =>
    [map(t.i32, t.i32), Array.from({ length: 20 }, (_, i) => [i, i]), [(m) => m.set(1, 5), (m) => m.set(50, 5), (m) => m.delete(1)]]),
  [t.treeSet(t.flyweight(t.string)), ['a', 'b'], [(s) => s.add('a2'), (s) => s.delete('a')]],
];

for (const kind of ['heap', 'shared']) {
  const create = (size = 1 << 16) => Segment[kind]({ size, strict: true });

  test(`${kind}: every change outside a transaction is refused and leaves no trace, and works inside one`, () => {
    for (const [type, initial, changes] of CHANGES) {
      for (const change of [...changes, (container) => container.clear()]) {
        const segment = create();
        const container = segment.construct('it', type, initial);
        const before = dataOf(segment);
        assert.throws(() => change(container), refused, `${type.description}: ${change}`);
        segment.read(() => assert.throws(() => change(container), refused));
        assert.deepEqual([...container], initial);
        assert.deepEqual(dataOf(segment), before);
        segment.transaction(() => void change(container));
        segment.validate();
      }
    }
  });

  test(`${kind}: allocation, unnamed containers and refs need a transaction too`, () => {
    const segment = create();
    const ref = segment.construct('n', t.i32, 1);
    const pooled = { allocator: new PoolAllocator(new SegmentAllocator(segment, t.tuple(t.i32, t.i32))) };
    const [offset, vector, map] = segment.transaction(() => [segment.allocate(8), new Vector([1], on(segment, t.i32)), new TreeMap([], pooled)]);
    const changes = [() => segment.allocate(8), () => segment.deallocate(offset), () => map.set(1, 1), () => (ref.value = 2), () => vector.dispose()];
    for (const change of changes) assert.throws(change, refused);
    segment.transaction(() => changes.forEach((change) => change()));
    rollBack(segment, () => map.set(2, 2));
    assert.throws(changes[0], refused);
    assert.deepEqual([[...map], ref.value, segment.strict], [[[1, 1]], 2, true]);
    segment.validate();
  });

  test(`${kind}: construct, destroy and their like are transactions of their own`, () => {
    const segment = create();
    const empty = dataOf(segment);
    assert.throws(() => segment.construct('words', Words, ['a', 'b', 3]), TypeError);
    assert.deepEqual(dataOf(segment), empty);
    segment.findOrConstruct('words', Words, ['a']);
    segment.constructUnique(Words, ['b']);
    segment.constructAnonymous(Words, ['c']).dispose();
    segment.read(() => assert.throws(() => segment.destroy('words'), UnsupportedError));
    assert.deepEqual([segment.destroy('words'), segment.destroy(Words), segment.objects()], [true, true, []]);
  });

  test(`${kind}: destroy works on a full segment, and the handle is strict again afterwards`, () => {
    const segment = create(1 << 19);
    segment.construct('lists', t.vector(Words), Array.from({ length: 1000 }, () => ['a', 'b']));
    const offsets = segment.transaction(() => exhaust(segment));
    assert.ok(segment.destroy('lists'));
    assert.throws(() => segment.deallocate(offsets[0]), refused);
    segment.transaction(() => offsets.forEach((offset) => segment.deallocate(offset)));
    assert.equal(segment.stats().usedBytes, 0);
  });

  test(`${kind}: locks, queues and resizing work outside a transaction`, () => {
    const segment = Segment[kind]({ size: 1 << 15, maxSize: 1 << 17, strict: true });
    const queue = segment.construct('queue', t.messageQueue(t.string, { capacity: 2 }));
    const mutex = segment.construct('mutex', t.mutex);
    mutex.lock();
    queue.send('a');
    mutex.unlock();
    segment.grow(4096);
    segment.shrinkToFit();
    assert.deepEqual([queue.size, queue.receive().value], [1, 'a']);
    assert.throws(() => segment.allocate(8), refused);
  });
}

test('on shared memory, strict belongs to the handle', () => {
  const loose = Segment.shared({ size: 1 << 16 });
  const words = loose.construct('words', Words);
  assert.throws(() => Segment.attach(loose.buffer, { strict: true }).find('words', Words).pushBack('a'), refused);
  loose.transaction(() => Segment.attach(loose.buffer).find('words', Words).pushBack('b'));
  words.pushBack('c');
  assert.deepEqual([...words], ['b', 'c']);
});

test('the handles on a private buffer share one setting', () => {
  const segment = Segment.external(new ArrayBuffer(1 << 14), { strict: true });
  assert.equal(Segment.attach(segment.buffer).strict, true);
  assert.throws(() => Segment.attach(segment.buffer, { strict: false }), /all handles on it share/);
  assert.deepEqual([undefined, true].map((strict) => Segment.restore(segment.snapshot(), { strict }).strict), [false, true]);
  assert.throws(() => Segment.heap({ size: 1 << 14, strict: 1 }), /strict must be true or false/);
});

test.run();
