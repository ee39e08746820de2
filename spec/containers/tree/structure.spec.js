import assert from 'node:assert/strict';
import { suite } from 'uvu';
import {
  AllocatorAdaptor, descending, LimitedAllocator, Segment, SegmentAllocator, StdAllocator, TrackingAllocator, TreeMap, TreeMultiMap,
  TreeSet,
} from 'stowage';
import * as t from 'stowage/types';
import { structureOf } from '#internal';
import { assertNothingLive } from '../../support/allocators.js';
import { seededRandom } from '../../support/random.js';
import { countingComparator, upTo, withBlockSlots } from '../support.js';

const test = suite('tree structure');

const [TinySet, TinyMap, TinyMultiMap] = [TreeSet, TreeMap, TreeMultiMap].map((Class) => withBlockSlots(Class, 4));

const PIECES = ['', 'a', 'b', '\0', 'þ', 'ÿ', 'Ā', '\ud800', '\uffff', 'https://example.com/', 'aaaaaaa'];
const text = (random) => Array.from({ length: random.below(5) }, () => random.pick(PIECES)).join('');
const KEYS = [
  { name: 'any numbers', type: t.any(), key: (random) => random.below(400) / 2 - 50 },
  { name: 'any strings', type: t.any(), key: text },
  { name: 'any bigints', type: t.any(), key: (random) => BigInt(random.below(300)) },
  { name: 'u16', type: t.u16, key: (random) => random.below(400) },
  { name: 'i64', type: t.i64, key: (random) => BigInt(random.below(400) - 200) << 54n },
  { name: 'strings', type: t.string, key: text },
  { name: 'paths', type: t.string, key: (random) => `/srv/${random.below(3)}/some/long/folder/${random.below(150)}` },
];
const naturalOrder = (a, b) => (a < b ? -1 : a > b ? 1 : 0);
const ORDERS = [
  { options: {}, order: naturalOrder },
  { options: { compare: descending }, order: (a, b) => naturalOrder(b, a) },
  { options: { compare: naturalOrder }, order: naturalOrder },
];

/** Grows and shrinks a tree in waves beside a sorted array, so that every level splits, borrows and merges. */
function churn(map, order, nextKey, random, steps) {
  const multi = map instanceof TreeMultiMap;
  const model = [];
  for (let step = 0; step < steps; step++) {
    const key = nextKey(random);
    const lower = model.filter(([other]) => order(other, key) < 0).length;
    const upper = model.filter(([other]) => order(other, key) <= 0).length;
    assert.equal(map.rank(key), lower);
    assert.equal(map.count(key), upper - lower);
    assert.ok(map.upperBound(key).equals(map.nth(upper)));
    const growing = step % 500 < 300;
    if (random() < (growing ? 0.85 : 0.1)) {
      map.insert([key, step]);
      if (multi || lower === upper) model.splice(upper, 0, [key, step]);
    } else if (random() < 0.4) {
      assert.equal(+map.delete(key), model.splice(lower, upper - lower).length);
    } else if (model.length > 0) {
      const from = random.below(model.length);
      const count = Math.min(growing ? 1 : 1 + random.below(6), model.length - from);
      const next = count === 1 ? map.erase(map.nth(from)) : map.erase(map.nth(from), map.nth(from + count));
      model.splice(from, count);
      assert.ok(next.equals(map.nth(from)));
    }
    if (step % 7 === 0) map.validate();
  }
  assert.deepEqual(map.toArray(), model);
}

const SPACES = [
  { name: 'heap', base: () => new StdAllocator() },
  { name: 'segment', base: () => new SegmentAllocator(Segment.heap({ size: 1 << 20 }), t.u8) },
];

for (const space of SPACES) {
  for (const { name, type, key } of KEYS.filter(({ type }) => space.name === 'heap' || type !== t.any())) {
    test(`follows a sorted array: ${name}, ${space.name}`, () => {
      const source = new TrackingAllocator(space.base());
      let seed = 0;
      for (const Class of [TreeMap, TreeMultiMap]) {
        for (const { options, order } of ORDERS) {
          const fanout = [4, 5, 64, 8][seed++ % 4];
          const map = new (withBlockSlots(Class, fanout))({ ...options, allocator: source.rebind(t.tuple(type, t.u32)) });
          churn(map, order, key, seededRandom(seed), 800);
          map.dispose();
        }
      }
      assertNothingLive(source);
    });
  }
}

for (const [direction, at] of [['sorted', (i) => i], ['reversed', (i) => 99_999 - i]]) {
  test(`${direction} input fills the nodes`, () => {
    const allocator = new TrackingAllocator(new StdAllocator(t.tuple(t.f64, t.f64)));
    const map = new TreeMap(Array.from({ length: 20_000 }, (_, i) => [at(i), i]), { allocator });
    map.validate();
    assert.ok(allocator.stats().liveBytes < 20_000 * 17);
  });

  test(`${direction} strings keep their hints right as the common prefix shrinks`, () => {
    const map = new TinyMap();
    const keys = Array.from({ length: 1200 }, (_, i) => `key ${String(at(i)).padStart(5, '0')}`);
    for (const key of keys) map.set(key, 0);
    map.validate();
    for (const key of keys.reverse()) {
      assert.ok(map.delete(key));
      if (map.size % 50 === 0) map.validate();
    }
  });
}

test('sorted input takes one comparison an element', () => {
  let comparisons = 0;
  const compare = (a, b) => (comparisons++, a - b);
  const map = new TreeMultiMap(Array.from({ length: 10_000 }, (_, i) => [i >> 1, i]), { compare });
  assert.equal(comparisons, 10_000);
  assert.equal(map.size, 10_000);
});

test('a sorted range insert takes one comparison an element', () => {
  const compare = countingComparator();
  const set = new TreeSet([-1], { compare });
  set.insertRange(upTo(10_000));
  assert.deepEqual([compare.calls, set.size], [10_001, 10_001]);
});

test('sorted input visits the branches a few times a leaf, not once an element', () => {
  const { prototype } = structureOf(new TreeSet()).schema.branch.constructor;
  const { addToTotal } = prototype;
  let visits = 0;
  prototype.addToTotal = function (...args) {
    visits++;
    addToTotal.apply(this, args);
  };
  try {
    new (withBlockSlots(TreeSet, 64))(upTo(64_000));
  } finally {
    prototype.addToTotal = addToTotal;
  }
  // Each of 1,000 leaves is filled in two steps, under at most two branches.
  assert.ok(visits >= 2000 && visits < 4100, `${visits} visits`);
});

for (const space of SPACES) {
  test(`long input that is mostly in order, with repeated keys, loads as it would one by one: ${space.name}`, () => {
    const source = new TrackingAllocator(space.base());
    const random = seededRandom(9);
    const numbers = upTo(2500, (i) => (random() < 0.02 ? random.below(i + 1) : Math.floor(i * 0.9)));
    const items = numbers.map((n, i) => [`/srv/${n >> 9}/folder/${10_000 + n}`, `value ${i}`]);
    for (const [Class, fanout] of [[TreeMap, 4], [TreeMap, 64], [TreeMultiMap, 5], [TreeMultiMap, 64]]) {
      const options = { allocator: source.rebind(t.tuple(t.string, t.string)) };
      const Sized = withBlockSlots(Class, fanout);
      const [built, inserted] = [new Sized(items, options), new Sized(options)];
      inserted.insertRange(items);
      const distinct = (entries) => (Class === TreeMap ? [...new Map(entries.toReversed())] : entries);
      for (const [map, entries] of [[built, Class === TreeMap ? items.toReversed() : items], [inserted, items]]) {
        map.validate();
        assert.deepEqual(map.toArray(), distinct(entries).toSorted(([a], [b]) => naturalOrder(a, b)));
        map.dispose();
      }
    }
    assertNothingLive(source);
  });
}

test('a key that has no place is refused also where it seems to follow the one before', () => {
  assert.throws(() => new TreeSet([[1, 0], [2, NaN]]), /^TypeError: Cannot order/);
});

test('the comparator gets nested containers, whichever iterables a tree of them is built from', () => {
  const options = { allocator: new StdAllocator(t.vector(t.u8)), compare: (a, b) => a.compare(b) };
  assert.deepEqual(new TreeSet(upTo(1100, (i) => [(i + 1) % 2]), options).toArray().map((key) => key.toArray()), [[0], [1]]);
});

class BurstLog extends AllocatorAdaptor {
  constructor(upstream, bursts) {
    super(upstream);
    this.bursts = bursts;
  }

  allocateMany(counts) {
    this.bursts.push(counts.length);
    return this.upstream.allocateMany(counts);
  }

  rebind(type) {
    return new BurstLog(this.upstream.rebind(type), this.bursts);
  }
}

test('a range insert takes its leaves in bursts, and returns those that it did not need', () => {
  for (const keys of [upTo(6400), upTo(6400, (i) => (i * 77) % 6400), upTo(6400, (i) => i % 100)]) {
    const tracker = new TrackingAllocator(new StdAllocator(t.u32));
    const allocator = new BurstLog(tracker, []);
    const set = new TreeSet({ allocator });
    set.insertRange(keys);
    assert.ok(allocator.bursts.reduce((sum, count) => sum + count, 0) >= 0.9 * (set.size / 64));
    set.dispose();
    assertNothingLive(tracker);
  }
});

test('a range insert that fits succeeds although a burst does not fit', () => {
  const set = new TreeSet({ allocator: new LimitedAllocator(new StdAllocator(t.f64), { maxBytes: 4000 }) });
  set.insertRange(upTo(6400, (i) => i % 100));
  assert.deepEqual(set.toArray(), upTo(100));
});

test('a comparator that changes the tree during a range insert is caught, at whichever call', () => {
  for (let turn = 1; turn <= 30; turn++) {
    let callsLeft = Infinity;
    const set = new TinySet(upTo(20), { compare: (a, b) => (--callsLeft === 0 && set.clear(), a - b) });
    callsLeft = turn;
    assert.throws(() => set.insertRange(upTo(30, (i) => 20 + i)), { name: 'TypeError', message: /must not change the TreeSet/ });
    assert.deepEqual(set.toArray(), upTo(Math.max(set.size, 20)));
    set.validate();
  }
});

test('maxSize() of a tree on the heap is not that of one array', () => {
  assert.equal(new TreeMap().maxSize(), 2 ** 31 - 1);
});

test('an inconsistent comparator loses no element and breaks only the order', () => {
  const random = seededRandom(5);
  const map = new TinyMultiMap({ compare: () => random() - 0.5 });
  for (let i = 0; i < 500; i++) map.insert([i, i]);
  assert.equal(new Set(map.values()).size, 500);
  assert.throws(() => map.validate(), /invariant 6/);
});

const DAMAGE = [
  [1, ({ header }) => (header.height = 40)],
  [2, ({ leaf }) => (leaf.count = 0)],
  [2, ({ leaf }) => (leaf.next.count = 1)],
  [3, ({ root }) => (root.keys[0] = 'key 000x')],
  [4, ({ root }) => root.totals[0]++],
  [4, ({ header }) => header.length++],
  [5, ({ leaf }) => (leaf.next.prev = leaf.next)],
  [7, ({ leaf }) => (leaf.hints[0] += 1)],
];

for (const [invariant, damage] of DAMAGE) {
  test(`validate() names invariant ${invariant} after ${damage}`, () => {
    const map = new TinyMap(Array.from({ length: 12 }, (_, i) => [`key ${100 + i}`, i]));
    const header = structureOf(map);
    damage({ header, root: header.root, leaf: header.root.payload[0] });
    assert.throws(() => map.validate(), { name: 'StowageError', message: new RegExp(`Tree invariant ${invariant} `) });
  });
}

test('validate() refuses what a later search could not find again', () => {
  for (const serial of [0, 1.5, -3]) {
    const map = new TreeMultiMap([[1, 0], [2, 0]]);
    structureOf(map).root.serials[0] = serial;
    assert.throws(() => map.validate(), /invariant 6/);
  }
  const set = new TreeSet([1], { allocator: new StdAllocator(t.f64) });
  structureOf(set).root.keys[0] = NaN;
  assert.throws(() => set.validate(), /invariant 6/);
});

test('validate() sees a key that was changed in place', () => {
  const keys = [[1], [2], [3]];
  const map = new TreeMap(keys.map((key) => [key, 0]));
  keys[0][0] = 5;
  assert.throws(() => map.validate(), /invariant 6/);
  keys[0][0] = NaN;
  assert.throws(() => map.validate(), /invariant 6/);
});

test('a walk over leaves that form a cycle ends', () => {
  const map = new TinyMap(Array.from({ length: 12 }, (_, i) => [i, i]));
  const leaf = structureOf(map).root.payload[0];
  leaf.next.next = leaf;
  assert.throws(() => [...map], /cycle/);
});

test.run();
