import assert from 'node:assert/strict';
import { suite } from 'uvu';
import {
  AdaptivePoolAllocator, AllocatorAdaptor, LimitedAllocator, List, PoolAllocator, Segment, SegmentAllocator, StdAllocator,
  TrackingAllocator, UnsupportedError,
} from 'stowage';
import * as t from 'stowage/types';
import { assertOneFreeBlock, exhaust, untilFull } from '../segment/support.js';
import { assertNothingLive } from '../support/allocators.js';
import { seededRandom } from '../support/random.js';
import { BAD_FREE, bases, give, inSegment, OWNERSHIPS, POOL_CLASSES, shuffled, take } from './support.js';

const test = suite('pool allocators');

const Node = t.tuple(t.f64, t.f64);
const liveBlocks = (tracker) => tracker.stats().allocations - tracker.stats().deallocations;

for (const [space, base] of bases) {
  test(`a pool refills a block at a time, reuses its nodes and passes large requests on (${space})`, () => {
    const tracker = new TrackingAllocator(base(Node));
    const pool = new PoolAllocator(tracker, { nodesPerBlock: 10 });
    const nodes = take(pool, 1);
    const [{ nodesPerBlock, nodeBytes }] = pool.stats().sizeClasses;
    assert.deepEqual([nodesPerBlock, nodeBytes], [space === 'the heap' ? 10 : 13, 16]);
    nodes.push(...take(pool, nodesPerBlock - 1));
    assert.equal(tracker.stats().allocations, 1);
    nodes.push(pool.allocate(1));
    assert.equal(tracker.stats().allocations, 2);
    give(pool, nodes.slice(0, -1));
    const again = take(pool, 2 * nodesPerBlock - 1);
    assert.ok(nodes.slice(0, -1).every((node) => again.includes(node)));
    assert.equal(tracker.stats().allocations, 2);

    const { liveBytes } = tracker.stats();
    const large = pool.allocate(9);
    assert.equal(tracker.stats().liveBytes, liveBytes + 9 * 16);
    pool.deallocate(large, 9);
    assert.equal(tracker.stats().liveBytes, liveBytes);
  });

  test(`release() returns exactly the empty blocks, in whatever order they emptied (${space})`, () => {
    const tracker = new TrackingAllocator(base(Node));
    const pool = new PoolAllocator(tracker, { nodesPerBlock: 13 });
    const [kept, ...others] = shuffled(take(pool, 13 * 20), seededRandom(1));
    pool.construct(kept, 0, [1, 2]);
    give(pool, others);
    const figures = { blocks: 20, usedNodes: 1, freeNodes: 259 };
    assert.deepEqual(pool.stats(), { ...figures, cachedNodes: 0, sizeClasses: [{ nodeBytes: 16, nodesPerBlock: 13, ...figures }] });
    pool.release();
    assert.equal(liveBlocks(tracker), 1);
    assert.deepEqual(pool.load(kept, 0), [1, 2]);
    give(pool, [kept]);
    pool[Symbol.dispose]();
    assertNothingLive(tracker);
    assert.deepEqual(pool.stats().sizeClasses, []);
  });

  test(`an adaptive pool keeps at most maxFreeBlocks empty blocks (${space})`, () => {
    for (const [options, kept] of [[{}, 2], [{ maxFreeBlocks: 0 }, 0], [{ maxFreeBlocks: 5 }, 5]]) {
      for (const ownership of ['private', 'shared']) {
        const pool = new AdaptivePoolAllocator(base(t.tuple(t.f64, t.u64, t.date)), { ownership, ...options });
        give(pool, shuffled(take(pool, 2000), seededRandom(2)));
        assert.equal(pool.stats().blocks, kept);
        pool.release();
        assert.equal(pool.stats().blocks, 0);
      }
    }
  });

  test(`when its upstream runs out, a pool gives up the empty blocks of other sizes (${space})`, () => {
    const pool = new PoolAllocator(new LimitedAllocator(base(t.f64), { maxBytes: 8192 }));
    const nodes = [];
    untilFull(() => nodes.push(pool.allocate(1)));
    give(pool, nodes);
    pool.deallocate(pool.allocate(1000), 1000);
    assert.ok(untilFull(() => pool.allocate(4)) > 150);
  });

  test(`who equals whom (${space})`, () => {
    const general = base(t.f64);
    const all = POOL_CLASSES.flatMap((Class) => [...OWNERSHIPS, ...OWNERSHIPS].map((ownership) => new Class(general, { ownership })));
    for (const a of all) {
      for (const b of all) {
        const alike = a.constructor === b.constructor && a.ownership !== 'private' && b.ownership !== 'private';
        assert.equal(a.equals(b), a === b || alike);
        if (a.equals(b)) b.deallocate(a.allocate(1), 1);
      }
    }
    for (const pool of all) pool.release();
    assert.deepEqual(all.filter((pool) => pool.stats().blocks > 0), []);
  });
}

test('an adaptive pool takes from its fullest block', () => {
  const pool = new AdaptivePoolAllocator(inSegment(Node), { nodesPerBlock: 61 });
  const [emptier, fullest, middling] = [take(pool, 61), take(pool, 61), take(pool, 61)];
  give(pool, fullest.slice(0, 3));
  give(pool, middling.slice(0, 30));
  give(pool, emptier.slice(0, 60));
  assert.deepEqual(take(pool, 34), [...fullest.slice(0, 3), ...middling.slice(0, 30), emptier[0]]);
});

test('overheadPercent bounds what a block spends on other things than nodes', () => {
  for (const overheadPercent of [1, 5, 30]) {
    for (const count of [1, 3, 15]) {
      const tracker = new TrackingAllocator(inSegment(t.f64));
      const pool = new AdaptivePoolAllocator(tracker, { overheadPercent });
      pool.allocate(count);
      const [{ nodeBytes, nodesPerBlock }] = pool.stats().sizeClasses;
      const share = (nodesPerBlock * (nodeBytes + 1 / 8)) / tracker.stats().liveBytes;
      assert.ok(share >= 1 - overheadPercent / 100 && share <= 1, `${share} at ${overheadPercent}%`);
    }
  }
});

test('16-byte nodes cost under 2% more than their size', () => {
  const pool = new PoolAllocator(inSegment(Node));
  const nodes = take(pool, 100_000);
  assert.ok(pool.segment.stats().usedBytes < 1_600_000 * 1.02);
  assert.ok(nodes.reduce((a, b) => Math.max(a, b)) - nodes[0] < 1_600_000 * 1.02);
});

test('pools work on both sides of 2 GiB', () => {
  const segment = Segment.heap({ size: 2 ** 31 + 2 ** 20 });
  const filler = segment.allocate(2 ** 31 - 2 ** 16);
  for (const ownership of OWNERSHIPS) {
    const pool = new AdaptivePoolAllocator(new SegmentAllocator(segment, Node), { ownership });
    const nodes = take(pool, 10_000);
    assert.ok(new Set(nodes).size === 10_000 && nodes[0] < 2 ** 31 && nodes.at(-1) > 2 ** 31);
    segment.validate();
    give(pool, nodes);
    pool.release();
  }
  segment.deallocate(filler);
  assertOneFreeBlock(segment);
});

test('a block that is resized goes back to where it came from', () => {
  const pool = new PoolAllocator(inSegment(t.u8));
  const node = pool.allocate(17);
  assert.equal(pool.usableCount(node, 17), 24);
  assert.equal(pool.resizeInPlace(node, 17, 18, 100), 24);
  assert.equal(pool.resizeInPlace(node, 24, 25, 100), undefined);
  assert.equal(pool.resizeInPlace(node, 24, 1, 16), undefined);
  const large = pool.allocate(5000);
  assert.equal(pool.resizeInPlace(large, 5000, 1, 128), undefined);
  assert.equal(pool.resizeInPlace(large, 5000, 1, 129), 129);
  pool.deallocateMany([node, large], [24, 129]);
  pool.release();
  assertOneFreeBlock(pool.segment);
});

for (const Class of POOL_CLASSES) {
  for (const ownership of OWNERSHIPS) {
    test(`in a segment, a ${ownership} ${Class.name} refuses every double free and foreign pointer`, () => {
      const general = inSegment(t.f64);
      const pool = new Class(general, { ownership });
      const stranger = new PoolAllocator(general);
      const [raw, theirs] = [general.allocate(1), stranger.allocate(1)];
      assert.throws(() => pool.deallocate(theirs, 1), BAD_FREE);
      const [first, second, third, kept] = take(pool, 4);
      const pair = pool.allocate(2);
      give(pool, [first, second, third]);
      const figures = pool.stats();
      const never = kept + 8;
      for (const pointer of [first, second, never, raw, theirs, pair, kept + 4, first - 8, 0, -8, 2 ** 40, NaN, {}, `${kept}`, undefined]) {
        assert.throws(() => pool.deallocate(pointer, 1), BAD_FREE, String(pointer));
      }
      assert.deepEqual(pool.stats(), figures);
      pool.deallocateMany([kept, pair], [1, 2]);
      pool.release();
      assert.throws(() => pool.deallocate(kept, 1), BAD_FREE);
    });

    test(`on a full segment, a ${ownership} ${Class.name} can free, in a transaction or not`, () => {
      for (const wrap of [(_, change) => change(), (segment, change) => segment.transaction(change)]) {
        const allocator = new Class(inSegment(t.f64, { size: 1 << 17 }), { ownership });
        const list = new List({ allocator });
        const filled = untilFull((i) => list.pushBack(i));
        const offsets = exhaust(allocator.segment);
        wrap(allocator.segment, () => [list.popFront(), list.popBack()]);
        list.pushBack(1);
        assert.equal(list.size, filled - 1);
        wrap(allocator.segment, () => list.dispose());
        allocator.release();
        for (const offset of offsets) allocator.segment.deallocate(offset);
        assertOneFreeBlock(allocator.segment);
      }
    });
  }
}

test('on the heap, a pool refuses what it can see cheaply', () => {
  const pool = new PoolAllocator(new StdAllocator(t.f64));
  assert.throws(() => pool.deallocate(new Float64Array(1), 1), BAD_FREE);
  const [first, second] = take(pool, 2);
  give(pool, [first]);
  for (const pointer of [first, 8, null]) assert.throws(() => pool.deallocate(pointer, 1), BAD_FREE);
  give(pool, [second]);
  assert.throws(() => pool.deallocate(first, 1), BAD_FREE);
});

test('options that make no sense are refused', () => {
  const base = new StdAllocator(t.f64);
  const outOfRange = [
    ...[0, -1, 1.5, NaN, 65_537].map((nodesPerBlock) => ({ nodesPerBlock })),
    { ownership: 'global' }, { maxCachedNodes: 4 }, { ownership: 'cached', maxCachedNodes: -1 },
  ];
  for (const Class of POOL_CLASSES) {
    for (const options of outOfRange) assert.throws(() => new Class(base, options), RangeError);
    assert.throws(() => new Class(base, { nodes: 1 }), { name: 'TypeError', message: /Unknown option "nodes"/ });
    assert.throws(() => new Class(Segment.heap({ size: 1 << 14 })), { name: 'TypeError', message: /must be an allocator/ });
    assert.throws(() => new Class(new TrackingAllocator(base), { ownership: 'shared' }), /over the pool, not under it/);
    assert.throws(() => (new Class(base).maxCachedNodes = 1), RangeError);
  }
  for (const options of [{ maxFreeBlocks: -1 }, { maxFreeBlocks: 0.5 }, { overheadPercent: 0 }, { overheadPercent: 101 }]) {
    assert.throws(() => new AdaptivePoolAllocator(base, options), RangeError);
    assert.throws(() => new PoolAllocator(base, options), TypeError);
  }
});

test('an upstream that ignores alignment is named as the cause', () => {
  class Offset extends AllocatorAdaptor {
    allocate(count) {
      return super.allocate(count) + 8;
    }

    deallocate(pointer, count) {
      super.deallocate(pointer - 8, count);
    }

    rebind(type) {
      return new Offset(this.upstream.rebind(type));
    }
  }
  const segment = Segment.heap({ size: 1 << 16 });
  assert.throws(() => new PoolAllocator(new Offset(new SegmentAllocator(segment, t.f64))).allocate(1), UnsupportedError);
  assertOneFreeBlock(segment);
});

test.run();
