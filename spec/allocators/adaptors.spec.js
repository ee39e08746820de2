import assert from 'node:assert/strict';
import { suite } from 'uvu';
import {
  AllocatorAdaptor, ArenaAllocator, DisposedError, LimitedAllocator, List, OutOfMemoryError, PoolAllocator, StdAllocator,
  TrackingAllocator, Vector,
} from 'stowage';
import * as t from 'stowage/types';
import { containers, upTo, word } from '../containers/support.js';
import { assertOneFreeBlock, exhaust, rollBack, untilFull } from '../segment/support.js';
import { assertNothingLive, FailingAllocator } from '../support/allocators.js';
import { BAD_FREE, bases, inSegment } from './support.js';

const test = suite('trackers, budgets, arenas and a user\'s own');

/** An allocator with no base class and none of the optional members. */
function handWritten(upstream, live) {
  return {
    type: upstream.type,
    space: upstream.space,
    allocate(count) {
      const pointer = upstream.allocate(count);
      live.set(pointer, count);
      return pointer;
    },
    deallocate(pointer, count) {
      assert.equal(live.get(pointer), count);
      live.delete(pointer);
      upstream.deallocate(pointer, count);
    },
    construct: (...call) => upstream.construct(...call),
    load: (...call) => upstream.load(...call),
    destroy: (...call) => upstream.destroy(...call),
    maxSize: () => upstream.maxSize(),
    rebind: (type) => handWritten(upstream.rebind(type), live),
    equals: (other) => other.live === live,
    live,
  };
}

for (const [space, base] of bases) {
  test(`an allocator written from scratch serves every container, alone and under a pool (${space})`, () => {
    for (const kind of containers) {
      for (const wrap of [(own) => own, (own) => new PoolAllocator(own)]) {
        const live = new Map();
        const allocator = wrap(handWritten(base(kind.elementType(t.string)), live));
        const container = kind.of(upTo(150, word), { allocator });
        upTo(70, () => kind.removeOne(container));
        container.validate();
        assert.ok(container.size === 80 && live.size > 0, kind.name);
        container.dispose();
        allocator.release?.();
        assert.equal(live.size, 0, kind.name);
      }
    }
  });

  test(`a tracker counts, and refuses a bad free before its upstream sees it (${space})`, () => {
    const general = base(t.f64);
    const tracker = new TrackingAllocator(general);
    const [first, second] = tracker.allocateMany([4, 2]);
    const bytes = tracker.rebind(t.u8).allocate(3);
    tracker.deallocate(first, 4);
    const figures = { liveBytes: 19, peakBytes: 51, allocations: 3, deallocations: 1 };
    assert.deepEqual(tracker.stats(), figures);
    for (const pointer of [first, general.allocate(4), undefined, 'block']) assert.throws(() => tracker.deallocate(pointer, 4), BAD_FREE);
    assert.throws(() => tracker.deallocate(second, 3), /has 16 bytes, not 3 × f64/);
    assert.throws(() => tracker.deallocate(bytes, 3), RangeError);
    assert.throws(() => tracker.deallocateMany([second, second], [2, 2]), BAD_FREE);
    assert.throws(() => tracker.deallocateMany([second, first], [2, 4]), BAD_FREE);
    assert.throws(() => tracker.allocateMany(3), TypeError);
    assert.deepEqual(tracker.stats(), figures);
  });

  test(`a tracker fills new and freed blocks (${space})`, () => {
    const tracker = new TrackingAllocator(base(t.u16), { fillNew: 0xcd, fillFreed: 0xdd });
    const block = tracker.allocate(32);
    assert.deepEqual(upTo(32, (i) => tracker.load(block, i)), Array(32).fill(0xcdcd));
    const vector = new Vector(upTo(32), { allocator: tracker });
    const stale = vector.data();
    vector.dispose();
    // A segment keeps the links of a free block in its first and last words.
    assert.deepEqual([...stale.subarray(4, 28)], Array(24).fill(0xdddd));
    for (const options of [{ fillNew: 256 }, { fillFreed: -1 }]) assert.throws(() => new TrackingAllocator(tracker, options), RangeError);
  });

  test(`a budget is exact, and shared by its rebinds (${space})`, () => {
    const limited = new LimitedAllocator(base(t.f64), { maxBytes: 100 });
    const bytes = limited.rebind(t.u8);
    const block = limited.allocate(12);
    assert.throws(() => bytes.allocate(5), { name: 'OutOfMemoryError', message: /5 bytes: 96 of the budget of 100/ });
    assert.throws(() => bytes.allocateMany([2, 3]), OutOfMemoryError);
    bytes.allocate(4);
    assert.deepEqual([limited.usedBytes, bytes.maxBytes, limited.maxSize(), bytes.maxSize()], [100, 100, 12, 100]);
    limited.deallocate(block, 12);
    assert.throws(() => limited.deallocate(block, 12), BAD_FREE);
    assert.equal(bytes.usedBytes, 4);
    assert.ok(!limited.equals(new LimitedAllocator(limited.upstream, { maxBytes: 100 })));
  });

  test(`a budget covers strings and nested containers (${space})`, () => {
    const tracker = new TrackingAllocator(base(t.list(t.string, { allocator: 'pool' })));
    const limited = new LimitedAllocator(tracker, { maxBytes: 5000 });
    const outer = new Vector([[]], { allocator: limited });
    assert.throws(() => outer.get(0).pushBack('x'.repeat(5000)), OutOfMemoryError);
    assert.ok(untilFull((i) => outer.get(0).pushBack(word(i))) > 50);
    assert.ok(tracker.stats().peakBytes <= 5000 && limited.usedBytes === tracker.stats().liveBytes);
    outer.dispose();
    assert.equal(limited.usedBytes, 0);
  });

  const OVER_AN_ARENA = {
    nothing: (arena) => arena,
    'a pool, a budget and a tracker': (arena) => new PoolAllocator(new LimitedAllocator(new TrackingAllocator(arena), { maxBytes: 1e6 })),
    'another arena': (arena) => new ArenaAllocator(new FailingAllocator(arena)),
  };
  for (const [over, wrap] of Object.entries(OVER_AN_ARENA)) {
    test(`release() disposes of the containers of an arena, with ${over} over it (${space})`, () => {
      const tracker = new TrackingAllocator(base(t.u8));
      const arena = new ArenaAllocator(tracker);
      const top = wrap(arena);
      for (let round = 0; round < 2; round++) {
        const all = containers.map((kind) => kind.of(upTo(70, word), { allocator: top.rebind(kind.elementType(t.string)) }));
        const nested = new Vector([[1, 2]], { allocator: top.rebind(t.list(t.u8, { allocator: 'pool' })) }).get(0);
        const iterators = [nested, ...all].filter(({ begin }) => begin).map((container) => container.begin());
        all.forEach((container) => container.validate());
        assert.equal(arena.stats().reservedBytes, tracker.stats().liveBytes);
        arena[Symbol.dispose]();
        assertNothingLive(tracker);
        for (const container of [nested, ...all]) assert.throws(() => container.size, DisposedError);
        for (const iterator of iterators) assert.throws(() => iterator.value, { code: /DISPOSED|INVALID_ITERATOR/ });
        for (const container of all) container.dispose();
        for (let layer = top; layer !== tracker; layer = layer.upstream) {
          const { liveBytes, blocks, usedBytes } = layer.stats?.() ?? layer;
          assert.ok(!liveBytes && !blocks && !usedBytes, layer.constructor.name);
        }
      }
    });
  }

  test(`an arena frees nothing until release(), and equals only its rebinds (${space})`, () => {
    const arena = new ArenaAllocator(base(t.f64));
    const block = arena.allocate(3);
    arena.deallocate(block, 3);
    assert.notEqual(arena.allocate(3), block);
    assert.equal(arena.stats().usedBytes, 48);
    for (const pointer of [8, undefined]) assert.throws(() => arena.deallocate(pointer, 1), BAD_FREE);
    assert.ok(!arena.equals(new ArenaAllocator(arena.upstream)));
  });
}

test('an arena bumps, grows its latest block in place, and can use up its segment', () => {
  const arena = new ArenaAllocator(inSegment(t.f64, { size: 1 << 16 }));
  const { freeBytes } = arena.segment.stats();
  const [first, second] = [arena.allocate(3), arena.allocate(1)];
  assert.equal(second, first + 24);
  assert.equal(arena.resizeInPlace(first, 3, 4, 4), undefined);
  assert.equal(arena.resizeInPlace(first, 3, 1, 2), 2);
  assert.equal(arena.resizeInPlace(second, 1, 2, 10), 10);
  assert.equal(arena.allocate(1), second + 80);
  assert.ok(untilFull(() => arena.allocate(1)) * 8 > freeBytes * 0.99);
});

test('the release of an arena can be rolled back, and is if the journal has no room for it', () => {
  const arena = new ArenaAllocator(inSegment(t.string, { size: 1 << 18 }));
  const { segment } = arena;
  const pool = new PoolAllocator(new TrackingAllocator(arena));
  const [kept, cleared] = [pool, arena].map((allocator) => new List(upTo(500, word), { allocator }));
  const figures = () => [arena.stats(), pool.stats(), pool.upstream.stats()];
  const before = figures();
  rollBack(segment, () => [arena.release(), new List(['new'], { allocator: pool })]);
  assert.deepEqual([figures(), kept.toArray()], [before, upTo(500, word)]);
  const offsets = exhaust(segment);
  for (const first of [() => {}, () => kept.clear(), () => cleared.clear()]) {
    assert.throws(() => segment.transaction(() => [first(), arena.release()]), OutOfMemoryError);
    assert.deepEqual([figures(), kept.toArray(), cleared.size], [before, upTo(500, word), 500]);
  }
  arena.release();
  assert.throws(() => kept.size, DisposedError);
  for (const offset of offsets) segment.deallocate(offset);
  assertOneFreeBlock(segment);
});

test('an arena gives up the flyweights that its elements hold', () => {
  const arena = new ArenaAllocator(inSegment(t.flyweight(t.string)));
  const outsider = new Vector(['red'], { allocator: arena.upstream });
  const colours = new Vector(['red', 'red', 'green', 'blue'], { allocator: arena });
  colours.popBack();
  rollBack(arena.segment, () => [colours.pushBack('pink'), colours.erase(colours.begin()), arena.release()]);
  arena.release();
  assert.deepEqual(outsider.toArray(), ['red']);
  outsider.dispose();
  assertOneFreeBlock(arena.segment);
});

test('an arena reaches the pools, budgets and flyweights that lie beyond an allocator without a base class', () => {
  const arena = new ArenaAllocator(inSegment(t.flyweight(t.string)));
  const limited = new LimitedAllocator(handWritten(arena, new Map()), { maxBytes: 1 << 15 });
  const pool = new PoolAllocator(handWritten(limited, new Map()));
  for (let round = 0; round < 2; round++) {
    new List(['red', 'green'], { allocator: pool }).validate();
    arena.release();
    assert.deepEqual([pool.stats().blocks, limited.usedBytes], [0, 0]);
    assertOneFreeBlock(arena.segment);
  }
});

test('a rebind that ignores its type is refused before anything is allocated', () => {
  const upstream = inSegment(t.u8);
  for (const rebind of [(self) => self, (self) => new self.constructor(self.upstream), () => undefined]) {
    const allocator = new (class extends AllocatorAdaptor {
      rebind() {
        return rebind(this);
      }
    })(upstream);
    const refusal = { name: 'TypeError', message: /rebind\(type\) must return an allocator of that type/ };
    assert.throws(() => new List([1], { allocator }), refusal);
    for (const Over of [PoolAllocator, ArenaAllocator, TrackingAllocator]) assert.throws(() => new Over(allocator), refusal);
  }
  assertOneFreeBlock(upstream.segment);
});

test('a vector grows in place through a tracker and a budget, as far as the budget goes', () => {
  const limited = new LimitedAllocator(new TrackingAllocator(inSegment(t.f64)), { maxBytes: 16 + 8 * 1000 });
  const vector = new Vector({ allocator: limited });
  assert.equal(untilFull((i) => vector.pushBack(i)), 1000);
  assert.equal(limited.upstream.stats().allocations, 2);
});

test('bad arguments get the right call', () => {
  const base = new StdAllocator(t.f64);
  for (const maxBytes of [-1, 0.5, NaN]) assert.throws(() => new LimitedAllocator(base, { maxBytes }), RangeError);
  for (const options of [undefined, 100, { max: 100 }]) assert.throws(() => new LimitedAllocator(base, options), /\{ maxBytes \}/);
  assert.throws(() => new ArenaAllocator(base, { size: 1 }), /has no options/);
  assert.throws(() => new TrackingAllocator(t.f64), /The upstream of TrackingAllocator must be an allocator/);
  assert.throws(() => new (class Forgetful extends AllocatorAdaptor {})(base), /Forgetful needs a rebind method/);
  assert.throws(() => new StdAllocator('f64'), TypeError);
});

test.run();
