import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { suite } from 'uvu';
import {
  AdaptivePoolAllocator, ArenaAllocator, LimitedAllocator, List, OutOfMemoryError, PoolAllocator, Segment, SegmentAllocator,
  SegmentFormatError, StdAllocator, TrackingAllocator, UnsupportedError, Vector,
} from 'stowage';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';
import { upTo } from '../containers/support.js';
import { assertOneFreeBlock, exhaust, rollBack, watchStores } from '../segment/support.js';
import { seededRandom } from '../support/random.js';
import { give, inSegment, POOL_CLASSES, SIZES, take } from './support.js';

const test = suite('shared and cached pools');

const SHARED = { ownership: 'shared' };
const CHOICES = { pool: PoolAllocator, adaptive: AdaptivePoolAllocator };
const sharedPool = (segment, Class = PoolAllocator) => new Class(new SegmentAllocator(segment, t.f64), SHARED);

test('a shared pool is kept in the segment, and goes with its last user', () => {
  const segment = Segment.shared(SIZES);
  const [first, second] = [sharedPool(segment), sharedPool(segment)];
  assertOneFreeBlock(segment);
  const nodes = [...take(first, 10), ...take(second, 10)];
  const figures = sharedPool(Segment.restore(segment.snapshot())).stats();
  assert.deepEqual([figures.blocks, figures.usedNodes], [1, 20]);
  first.release();
  give(first, nodes);
  assert.equal(second.stats().blocks, 1);
  second.release();
  assertOneFreeBlock(segment);
});

test('nodes outlast the last user, and the pool goes with the last of them', () => {
  const segment = Segment.shared(SIZES);
  const pool = sharedPool(segment);
  const nodes = take(pool, 2000);
  pool.release();
  segment.validate();
  give(sharedPool(segment), nodes);
  assertOneFreeBlock(segment);
});

test('a shared pool keeps the settings of its first user', () => {
  const general = inSegment(t.f64);
  const first = new AdaptivePoolAllocator(general, { ...SHARED, nodesPerBlock: 11, maxFreeBlocks: 1 });
  const second = new AdaptivePoolAllocator(general, { ...SHARED, nodesPerBlock: 1000, maxFreeBlocks: 7 });
  give(second, [first.allocate(1), ...take(second, 100)]);
  assert.deepEqual(second.stats().sizeClasses, [{ nodeBytes: 8, nodesPerBlock: 11, blocks: 1, usedNodes: 0, freeNodes: 11 }]);
});

test('a cache keeps at most maxCachedNodes, and flush() gives them back', () => {
  const cached = new PoolAllocator(inSegment(t.f64), { ownership: 'cached', maxCachedNodes: 10 });
  const shared = sharedPool(cached.segment);
  const figures = () => [cached.stats().cachedNodes, shared.stats().usedNodes];
  const nodes = take(cached, 1);
  assert.deepEqual(figures(), [5, 6]);
  nodes.push(...take(cached, 100));
  while (nodes.length > 0) {
    give(cached.rebind(t.u64), [nodes.pop()]);
    const [inCache, used] = figures();
    assert.ok(inCache >= 1 && inCache <= 10 && used === nodes.length + inCache);
  }
  cached.maxCachedNodes = 2;
  assert.deepEqual([cached.rebind(t.u8).maxCachedNodes, shared.maxCachedNodes, ...figures()], [2, 0, 2, 2]);
  cached.flush();
  assert.deepEqual(figures(), [0, 0]);
  cached.maxCachedNodes = 0;
  give(cached, take(cached, 3));
  assert.deepEqual(figures(), [0, 0]);
  assert.throws(() => (cached.maxCachedNodes = 0.5), RangeError);
});

for (const [choice, Class] of Object.entries(CHOICES)) {
  test(`allocator: '${choice}' gives whoever finds a container the same pool`, () => {
    const segment = Segment.shared(SIZES);
    const Numbers = t.list(t.f64, { allocator: choice });
    const [first, second] = ['first', 'second'].map((name) => segment.construct(name, Numbers, upTo(500)));
    assert.ok(first.allocator instanceof Class && first.allocator.equals(second.allocator) && first.allocator.segment === segment);
    assert.equal(sharedPool(segment, Class).stats().usedNodes, 1002);

    const copy = Segment.restore(segment.snapshot());
    copy.find('first', Numbers).resize(10);
    assert.equal(sharedPool(copy, Class).stats().usedNodes, 512);
    rollBack(copy, () => ['first', 'second'].map((name) => copy.destroy(name)));
    copy.destroy('first');
    copy.validate();
    assert.deepEqual(copy.find('second', Numbers).toArray(), upTo(500));
    copy.destroy('second');
    assertOneFreeBlock(copy);
  });

  test(`allocator: '${choice}' on a full segment fails cleanly`, () => {
    const segment = Segment.shared({ size: 1 << 15 });
    const lists = new Vector({ allocator: new SegmentAllocator(segment, t.list(t.f64, { allocator: choice })) });
    lists.reserve(1);
    const offsets = [...upTo(12, () => segment.allocate(16)), ...exhaust(segment)];
    for (let done = false; !done; ) {
      const { usedBytes } = segment.stats();
      try {
        lists.pushBack([1]);
        done = true;
      } catch (error) {
        assert.ok(error instanceof OutOfMemoryError);
        assert.equal(segment.stats().usedBytes, usedBytes);
        segment.deallocate(offsets.shift());
      }
    }
    lists.dispose();
    for (const offset of offsets) segment.deallocate(offset);
    assertOneFreeBlock(segment);
  });
}

test('a nested container has its own choice, or else its parent\'s allocator', () => {
  const Parts = t.struct({
    inherits: t.list(t.u8), general: t.list(t.u8, { allocator: 'segment' }), adaptive: t.list(t.u8, { allocator: 'adaptive' }),
  });
  const value = { inherits: [1], general: [2], adaptive: [3] };
  const classesIn = (parent) => Object.values(parent.front()).map(({ allocator }) => allocator.constructor);
  const segment = Segment.heap(SIZES);
  const named = segment.construct('parts', t.list(Parts, { allocator: 'pool' }), [value]);
  assert.deepEqual(classesIn(named), [PoolAllocator, SegmentAllocator, AdaptivePoolAllocator]);
  segment.validate();
  named.dispose();
  assertOneFreeBlock(segment);

  const onHeap = new List([value], { allocator: new StdAllocator(Parts) });
  assert.deepEqual(classesIn(onHeap), [StdAllocator, StdAllocator, AdaptivePoolAllocator]);
  onHeap.dispose();

  const general = new SegmentAllocator(segment, Parts);
  const watchers = [TrackingAllocator, ArenaAllocator, PoolAllocator].map((Class) => new Class(general));
  for (const allocator of [...watchers, new LimitedAllocator(general, { maxBytes: 1000 })]) {
    assert.deepEqual(classesIn(new List([value], { allocator })), Array(3).fill(allocator.constructor));
  }
});

test('a read-only mapping can read a pooled container and its figures', () => {
  const directory = mkdtempSync(join(tmpdir(), 'stowage-pools-'));
  const Numbers = t.list(t.f64, { allocator: 'pool' });
  const writer = MappedFile.create(join(directory, 'data'), SIZES);
  writer.construct('numbers', Numbers, [1, 2]);
  const reader = MappedFile.open(join(directory, 'data'), { readOnly: true });
  try {
    const numbers = reader.find('numbers', Numbers);
    assert.deepEqual([numbers.toArray(), numbers.allocator.stats().usedNodes], [[1, 2], 3]);
    assert.throws(() => numbers.pushBack(3), UnsupportedError);
    assert.throws(() => numbers.allocator.release(), UnsupportedError);
    reader.validate();
  } finally {
    reader.close();
    writer.close();
    rmSync(directory, { recursive: true });
  }
});

for (const Class of POOL_CLASSES) {
  test(`a death at any store leaves a shared ${Class.name} whole`, () => {
    const segment = Segment.shared({ size: 1, maxSize: 1 << 14 });
    const options = { ...SHARED, nodesPerBlock: 3, ...(Class === AdaptivePoolAllocator && { maxFreeBlocks: 0 }) };
    const pool = new Class(new SegmentAllocator(segment, t.f64), options);
    const images = [];
    watchStores(segment, () => {
      const image = Buffer.from(new Uint8Array(segment.buffer));
      if (!images.at(-1)?.equals(image)) images.push(image);
    });
    const nodes = [];
    const grow = () => nodes.push(pool.allocate(1));
    const shrink = () => give(pool, nodes.splice(nodes.length >> 1, 1));
    let deaths = 0;
    for (const call of [...Array(5).fill(grow), ...Array(4).fill(shrink), () => pool.release(), shrink]) {
      const before = nodes.length;
      call();
      for (const image of images.splice(0)) {
        const survivor = Segment.restore(image, { shared: true });
        survivor.validate();
        const theirs = sharedPool(survivor, Class);
        assert.ok([before, nodes.length].includes(theirs.stats().usedNodes));
        give(theirs, take(theirs, 4));
        deaths++;
      }
    }
    assert.ok(deaths > 150, `${deaths} deaths`);
    assertOneFreeBlock(segment);
  });
}

/** A segment with one pooled list, and the words of its pool as docs/format/pools.md gives them. */
function stored() {
  const segment = Segment.heap({ size: 1 << 16 });
  const list = segment.construct('list', t.list(t.f64, { allocator: 'pool' }), upTo(130));
  list.resize(50);
  const words = new Uint32Array(segment.buffer);
  const table = words[80 / 4] * 2;
  const record = words[table] * 2;
  const [full, partial, empty] = [4, 5, 9].map((word) => words[record + word] * 2);
  return { segment, list, words, table, record, full, partial, empty };
}

test('the stored words are as the format says', () => {
  const { words, table, record, full, partial, empty } = stored();
  assert.equal(words[table + 1], 1);
  assert.deepEqual([...words.subarray(record, record + 4)], [0, 24, 1024, 2 ** 32 - 1]);
  assert.deepEqual([words[record + 10], words[full + 2]], [2, words[record + 11]]);
  assert.deepEqual([full, partial, empty].map((block) => [block % 256, words[block + 4]]), [[0, 0], [0, 41 * 2 - 51], [0, 41]]);
  assert.deepEqual([...words.subarray(partial + 6, partial + 8)], [2 ** 10 - 1, 0]);
});

test('validate() names the broken invariant', () => {
  const DAMAGE = [
    [/Pool table invariant 1/, ({ words, record }) => (words[record] = record / 2)],
    [/Pool table invariant 2/, ({ words, record }) => (words[record + 2] = 1000)],
    [/Pool table invariant 4/, ({ words, table }) => (words[table + 1] = -1)],
    [/Pool invariant 1/, ({ words, full }) => words[full + 2]++],
    [/Pool invariant 2/, ({ words, full }) => (words[full] = full / 2)],
    [/Pool invariant 3/, ({ words, record }) => words.subarray(record + 4, record + 6).reverse()],
    [/Pool invariant 4/, ({ words, record }) => words[record + 10]++],
    [/Pool map invariant 1/, ({ words, partial }) => words[partial + 4]++],
    [/Pool map invariant 2/, ({ words, partial }) => (words[partial + 5] = 1)],
    [/no used pool node/, ({ words, partial }) => (words[partial + 6] <<= 1)],
  ];
  for (const [message, damage] of DAMAGE) {
    const state = stored();
    state.segment.validate();
    damage(state);
    assert.throws(() => state.segment.validate(), { name: 'SegmentFormatError', message });
  }
});

test('using a damaged pool ends with a result or an error of the library', () => {
  const random = seededRandom(5);
  let refused = 0;
  for (let trial = 0; trial < 400; trial++) {
    const { segment, words, table, record, full, partial, empty } = stored();
    const places = [[table, 3], [record, 12], [full, 8], [partial, 8], [empty, 8]];
    const [start, length] = random.pick(places);
    words[start + random.below(length)] = random.pick([0, 1, -1, 41, 2 ** 31, random.pick(places)[0] / 2, random.below(2 ** 32)]);
    const pool = new PoolAllocator(new SegmentAllocator(Segment.restore(segment.snapshot()), t.tuple(t.f64, t.f64, t.f64)), SHARED);
    try {
      give(pool, take(pool, 150));
      pool.stats();
      pool.release();
    } catch (error) {
      assert.ok(error instanceof SegmentFormatError || /freed already/.test(error.message), error.stack);
      refused++;
    }
  }
  assert.ok(refused > 100);
});

test.run();
