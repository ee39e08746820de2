// Every part of a segment, across and beyond the offsets at which 32-bit arithmetic goes wrong. It leaves out those that
// this runtime cannot reach, unless STOWAGE_ALL_BOUNDARIES is set: see large-offsets.check.js.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { ObjectPool, Pool, Segment, SegmentAllocator } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { FIXTURES_2 } from '../format/catalogue-2.js';
import { bytesOf } from '../format/catalogue.js';
import { ALL_TYPES, copyOf, useAndDestroy } from '../format/validated.js';
import { BOUNDARIES, GIB } from '../support/high-memory.js';
import { seededRandom } from '../support/random.js';
import { assertOneFreeBlock, exhaust, rollBack, segmentKinds } from './support.js';

const test = suite('large offsets');
const ROOM = 2 ** 22;
const Words = t.hashMap(t.string, t.i32);
const words = (count) => Array.from({ length: count }, (_, i) => [`word ${i} 世`, i]);

function reachable(gib) {
  try {
    return 'STOWAGE_ALL_BOUNDARIES' in process.env || new Uint8Array(gib * GIB + ROOM).length > 0;
  } catch {
    return false;
  }
}

// A value of every type, by its name in the catalogue. A pointer's target would be in another segment.
const stored = Segment.restore(bytesOf(FIXTURES_2[0]));
const VALUES = stored.names().filter((name) => name !== 'route').map((name) => [name, copyOf(stored.find(name, ALL_TYPES[name]))]);

for (const gib of BOUNDARIES.filter(reachable)) {
  /** A segment whose next block starts `before` bytes short of the boundary. */
  const filledTo = (create, before = 0) => {
    const segment = create({ size: 1 << 16, maxSize: gib * GIB + ROOM });
    const first = segment.allocate(0);
    segment.deallocate(first);
    return { segment, filler: segment.allocate(gib * GIB - first - before) };
  };

  for (const [kind, create] of segmentKinds) {
    test(`an object of every type works across ${gib} GiB and beyond (${kind})`, () => {
      const { segment, filler } = filledTo(create);
      for (const before of [0, 2000, 12_000]) {
        const gap = before === 0 ? filler : (segment.deallocate(filler), segment.allocate(gib * GIB - filler - before));
        assert.equal(gap, filler);
        for (const [name, value] of VALUES) assert.deepEqual(copyOf(segment.construct(name, ALL_TYPES[name], value)), value);
        const target = segment.handleOf(segment.constructAnonymous(t.u8, 7));
        assert.equal(segment.fromHandle(segment.construct('link', t.pointer(t.u8), target).value, t.u8).value, 7);
        useAndDestroy(segment, seededRandom(before));
      }
      segment.deallocate(filler);
      assertOneFreeBlock(segment);
    });
  }

  for (const kind of ['heap', 'shared']) {
    test(`the journal's chunks and its reserve work beyond ${gib} GiB (${kind})`, () => {
      const { segment, filler } = filledTo(Segment[kind], 4000);
      const map = segment.construct('words', Words, words(5000));
      const change = (count) => words(count).forEach(([word]) => map.set(word, -1));
      rollBack(segment, () => [change(9000), map.clear()]);
      const offsets = exhaust(segment);
      rollBack(segment, () => change(5000));
      assert.deepEqual([...map], words(5000));
      segment.transaction(() => segment.destroy('words'));
      for (const offset of [filler, ...offsets]) segment.deallocate(offset);
      assertOneFreeBlock(segment);
    });
  }

  test(`raw blocks and the direct pools work beyond ${gib} GiB`, () => {
    const { segment, filler } = filledTo(Segment.heap, 500);
    const [pool, objects] = [new Pool(new SegmentAllocator(segment, t.u8), { chunkBytes: 24 }), new ObjectPool(new SegmentAllocator(segment, t.string))];
    const made = words(200).map(([word, i]) => ({ word, i, chunk: pool.allocate(), pointer: objects.construct(word) }));
    for (const { chunk, i } of made) pool.bytes(chunk).fill(i);
    for (const { word, i, chunk, pointer } of made) {
      assert.deepEqual([objects.load(pointer), pool.bytes(chunk)], [word, new Uint8Array(24).fill(i)]);
      pool.deallocate(chunk);
      objects.destroy(pointer);
    }
    pool.release();
    objects.dispose();
    const aligned = segment.allocate(100, { alignment: 4096, zero: true });
    assert.ok(aligned >= gib * GIB && aligned % 4096 === 0);
    segment.deallocate(aligned);
    assert.throws(() => segment.deallocate(aligned), /freed already/);
    segment.shrinkToFit();
    segment.deallocate(filler);
    assertOneFreeBlock(segment);
  });

  test(`a vector of more than ${gib} GiB keeps its neighbours apart`, () => {
    const segment = Segment.heap({ size: 1 << 16, maxSize: gib * GIB + ROOM });
    const Wide = t.tuple(t.f64, t.f64, t.f64, t.f64);
    const vector = segment.construct('wide', t.vector(Wide));
    vector.reserve((gib * GIB) / Wide.size + 1);
    vector.pushBack([1, 2, 3, 4]);
    const map = segment.construct('words', Words, words(100));
    assert.ok(segment.objects()[0].bytes > gib * GIB);
    segment.validate();
    vector.shrinkToFit();
    assert.deepEqual([[...vector], [...map]], [[[1, 2, 3, 4]], words(100)]);
    segment.validate();
  });

  test(`threads wait for each other, and recover from a death, beyond ${gib} GiB`, async () => {
    const { segment } = filledTo(Segment.shared);
    const map = segment.construct('words', Words, words(2000));
    const queue = segment.construct('queue', t.messageQueue(t.string, { capacity: 1 }));
    const lock = segment.construct('lock', t.sharedMutex);
    const guard = lock.lock();
    const worker = new Worker(new URL('./large-offsets-worker.js', import.meta.url), { workerData: segment.buffer });
    const exited = once(worker, 'exit');
    assert.equal((await queue.receiveAsync({ timeout: 60_000 })).value, 'waiting');
    guard.unlock();
    assert.deepEqual(await exited, [7]);
    segment.reportDeath(1);
    assert.deepEqual([lock.lock({ timeout: 0 }).ownerDied, [...map]], [true, words(2000)]);
    segment.validate();
  });
}

test.run();
