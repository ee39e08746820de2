import assert from 'node:assert/strict';
import { suite } from 'uvu';
import {
  ArenaAllocator, DisposedError, LimitedAllocator, ObjectPool, OutOfMemoryError, Pool, Segment, SegmentAllocator, singletonPool,
  StdAllocator, TrackingAllocator,
} from 'stowage';
import * as t from 'stowage/types';
import { upTo } from '../containers/support.js';
import { assertOneFreeBlock, oops, rollBack } from '../segment/support.js';
import { assertNothingLive } from '../support/allocators.js';
import { seededRandom } from '../support/random.js';
import { BAD_FREE, bases, inSegment } from './support.js';

const test = suite('Pool, ObjectPool and singletonPool');

for (const [space, base] of bases) {
  test(`a Pool always gives the lowest run that is free (${space})`, () => {
    const pool = new Pool(base(t.u8), { chunkBytes: 20, chunksPerBlock: 200 });
    const first = pool.allocate();
    pool.deallocate(first);
    const used = Array(200).fill(false);
    const runs = [];
    const random = seededRandom(1);
    for (let step = 0; step < 3000; step++) {
      const count = random.pick([1, 1, 2, 5, 40]);
      const index = used.findIndex((_, i) => i + count <= 200 && !used.slice(i, i + count).includes(true));
      if (index >= 0 && (runs.length === 0 || random() < 0.55)) {
        assert.equal(pool.allocate(count), first + index * 24);
        pool.bytes(first + index * 24, count).fill(step % 256);
        used.fill(true, index, index + count);
        runs.push({ index, count, byte: step % 256 });
      } else {
        const [run] = runs.splice(random.below(runs.length), 1);
        assert.deepEqual([...pool.bytes(first + run.index * 24, run.count)], Array(run.count * 24).fill(run.byte));
        pool.deallocate(first + run.index * 24, run.count);
        used.fill(false, run.index, run.index + run.count);
      }
    }
    const usedChunks = used.filter(Boolean).length;
    assert.deepEqual(pool.stats(), { blocks: 1, usedChunks, freeChunks: 200 - usedChunks });
  });

  test(`a Pool doubles its blocks up to the cap, and gives them back (${space})`, () => {
    const tracker = new TrackingAllocator(base(t.u8));
    const pool = new Pool(tracker, { chunkBytes: 8, chunksPerBlock: 2, maxChunksPerBlock: 8 });
    const chunks = upTo(2 + 4 + 8 + 8, () => pool.allocate());
    assert.deepEqual([pool.stats(), tracker.stats().liveBytes], [{ blocks: 4, usedChunks: 22, freeChunks: 0 }, 22 * 8]);
    assert.equal(pool.release(), false);
    const long = pool.allocate(30);
    for (const chunk of [chunks[20], chunks[1], chunks[7]]) pool.deallocate(chunk);
    assert.deepEqual(upTo(3, () => pool.allocate()), [chunks[1], chunks[7], chunks[20]]);
    pool.deallocate(long, 30);
    for (const chunk of chunks.slice(1, 6)) pool.deallocate(chunk);
    assert.equal(pool.release(), true);
    assert.deepEqual(pool.stats(), { blocks: 3, usedChunks: 17, freeChunks: 1 });
    const stranger = new Pool(tracker.upstream, { chunkBytes: 8 }).allocate();
    assert.deepEqual([chunks[0], chunks[1]].map((chunk) => pool.isFrom(chunk)), [true, true]);
    for (const chunk of [chunks[2], chunks[0] + 4, long, stranger, 0, undefined]) assert.equal(pool.isFrom(chunk), false);
    for (const [chunk, count] of [[chunks[1]], [stranger], [chunks[0], 2], [chunks[13], 2]]) {
      assert.throws(() => pool.deallocate(chunk, count), BAD_FREE);
      assert.throws(() => pool.bytes(chunk, count), RangeError);
    }
    assert.equal(pool.stats().usedChunks, 17);
    pool[Symbol.dispose]();
    assertNothingLive(tracker);
    assert.equal(pool.purge(), false);
  });

  test(`the try forms give undefined only when all the memory is gone (${space})`, () => {
    const pool = new Pool(new LimitedAllocator(base(t.u8), { maxBytes: 16 * 101 }), { chunkBytes: 16 });
    assert.equal(pool.tryAllocate(2 ** 40), undefined);
    assert.equal(upTo(110, () => pool.tryAllocate()).indexOf(undefined), 101);
    assert.throws(() => pool.allocate(), OutOfMemoryError);
    for (const count of [0, -1, 1.5]) assert.throws(() => pool.tryAllocate(count), RangeError);

    // Under some of these budgets the string fits, and its slot does not.
    for (let maxBytes = 400; maxBytes < 410; maxBytes++) {
      const limited = new LimitedAllocator(base(t.string), { maxBytes });
      const objects = new ObjectPool(limited, { maxChunksPerBlock: 1 });
      assert.ok(upTo(100, () => objects.tryConstruct('ab')).indexOf(undefined) >= 40);
      assert.throws(() => objects.tryConstruct(1), TypeError);
      objects.dispose();
      assert.equal(limited.usedBytes, 0);
    }
  });

  test(`an ObjectPool runs the destructor once for each object (${space})`, () => {
    const tracker = new TrackingAllocator(base(t.struct({ name: t.string, scores: t.vector(t.u8) })));
    const ended = [];
    const pool = new ObjectPool(tracker, { chunksPerBlock: 2, destructor: ({ name, scores }) => ended.push(`${name} ${scores.back()}`) });
    const [ada, grace, edsger] = ['ada', 'grace', 'edsger'].map((name, i) => pool.construct({ name, scores: [i] }));
    pool.load(ada).scores.pushBack(9);
    pool.store(grace, { name: 'barbara', scores: [5] });
    assert.throws(() => pool.construct({ name: 'alan', scores: [256] }), RangeError);
    pool.destroy(edsger);
    assert.ok(pool.isFrom(edsger) && pool.release() && !pool.isFrom(edsger));
    assert.throws(() => pool.destroy(edsger), BAD_FREE);
    assert.throws(() => pool.load(edsger), RangeError);
    assert.throws(() => pool.store(edsger, { name: 'alan', scores: [] }), RangeError);
    assert.deepEqual(pool.stats(), { blocks: 1, usedChunks: 2, freeChunks: 0 });
    pool.dispose();
    pool[Symbol.dispose]();
    assert.deepEqual(ended, ['edsger 2', 'ada 9', 'barbara 5']);
    assertNothingLive(tracker);
    for (const use of [() => pool.load(ada), () => pool.destroy(ada), () => pool.construct({})]) assert.throws(use, DisposedError);
  });

  test(`pools over an arena start afresh when it is released (${space})`, () => {
    const arena = new ArenaAllocator(base(t.f64));
    const [chunks, objects] = [new Pool(arena, { chunkBytes: 8 }), new ObjectPool(arena)];
    const [chunk, object] = [chunks.allocate(), objects.construct(1)];
    arena.release();
    assert.deepEqual([chunks.isFrom(chunk), objects.isFrom(object)], [false, false]);
    assert.equal(objects.load(objects.construct(2)), 2);
  });
}

test('a destructor may destroy other objects, or throw', () => {
  const tracker = new TrackingAllocator(new StdAllocator());
  const ended = [];
  const pool = new ObjectPool(tracker, { destructor: ({ name, last }) => [ended.push(name), last?.()] });
  const failing = pool.construct({ name: 'failing', last: () => assert.fail(oops) });
  assert.throws(() => pool.destroy(failing), oops);
  const itself = pool.construct({ name: 'itself', last: () => pool.destroy(itself) });
  assert.throws(() => pool.destroy(itself), BAD_FREE);
  assert.throws(() => pool.destroy(pool.construct({ name: 'owner', last: () => pool.dispose() })), /cannot dispose of its own pool/);

  pool.construct({ name: 'parent', last: () => pool.destroy(child) });
  pool.construct({ name: 'maker', last: () => pool.construct({}) });
  pool.construct({ name: 'plain' });
  const child = pool.construct({ name: 'child' });
  assert.throws(() => pool.dispose(), DisposedError);
  assert.deepEqual(ended, ['failing', 'itself', 'owner', 'parent', 'child', 'maker', 'plain']);
  assertNothingLive(tracker);
});

test('a rollback covers both pools', () => {
  const general = inSegment(t.string);
  const { segment } = general;
  const [chunks, objects] = [new Pool(general, { chunkBytes: 8, chunksPerBlock: 2 }), new ObjectPool(general, { chunksPerBlock: 2 })];
  const [first, second, name] = [chunks.allocate(), chunks.allocate(), objects.construct('ada')];
  chunks.bytes(first).fill(1);
  chunks.deallocate(second);
  const figures = () => [chunks.stats(), objects.stats(), segment.stats().usedBytes];
  const before = figures();
  rollBack(segment, () => {
    chunks.bytes(first).fill(2);
    upTo(20, (i) => [chunks.allocate(1 + (i % 3)), objects.construct('new')]);
    chunks.deallocate(first);
    chunks.purge();
    chunks.allocate();
    objects.dispose();
  });
  assert.deepEqual([figures(), chunks.bytes(first)[7], objects.load(name), chunks.allocate()], [before, 1, 'ada', second]);
  chunks.purge();
  objects.dispose();
  assertOneFreeBlock(segment);
});

test('all three can use the caller\'s own buffer', () => {
  const buffer = new ArrayBuffer(1 << 15);
  const upstream = new SegmentAllocator(Segment.external(buffer, { byteOffset: 64 }), t.u8);
  for (const pool of [new Pool(upstream, { chunkBytes: 8 }), singletonPool(Symbol('own'), 8, { upstream })]) {
    const chunk = pool.allocate();
    pool.bytes(chunk)[3] = 42;
    assert.equal(new Uint8Array(buffer)[64 + chunk + 3], 42);
  }
  assert.equal(new Uint8Array(buffer)[64 + new ObjectPool(upstream).construct(43)], 43);
});

test('there is one singleton for each tag and size', () => {
  const tag = Symbol('packets');
  const upstream = new TrackingAllocator(new StdAllocator());
  const pool = singletonPool(tag, 64, { upstream, chunksPerBlock: 4 });
  assert.ok(singletonPool(tag, 64) === pool && singletonPool(tag, 64, { upstream: upstream.rebind(t.u8) }) === pool);
  assert.ok(singletonPool(tag, 32) !== pool && singletonPool('packets', 64) !== pool);
  singletonPool(tag, 64).allocate();
  assert.equal(upstream.stats().liveBytes, 4 * 64);
  assert.throws(() => singletonPool(tag, 64, { upstream: new StdAllocator() }), /another upstream/);
});

test('options that make no sense are refused', () => {
  const base = new StdAllocator();
  for (const options of [{ chunksPerBlock: 0 }, { chunksPerBlock: 2 ** 31 }, { chunksPerBlock: 8, maxChunksPerBlock: 4 }]) {
    assert.throws(() => new Pool(base, { chunkBytes: 8, ...options }), RangeError);
    assert.throws(() => new ObjectPool(base, options), RangeError);
    assert.throws(() => singletonPool('refused', 8, options), RangeError);
  }
  for (const chunkBytes of [0, -8, 1.5]) assert.throws(() => new Pool(base, { chunkBytes }), RangeError);
  for (const options of [undefined, 8, { size: 8 }]) assert.throws(() => new Pool(base, options), /new Pool\(upstream, \{ chunkBytes/);
  assert.throws(() => new Pool(8), /must be an allocator/);
  assert.throws(() => new ObjectPool(base, { destructor: 1 }), TypeError);
  assert.throws(() => singletonPool(1, 8), TypeError);
});

test.run();
