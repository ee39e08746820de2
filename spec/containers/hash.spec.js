import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { HashMap, HashSet, InvalidIteratorError, Segment, SegmentAllocator, TreeMap, TreeMultiSet, Vector } from 'stowage';
import * as t from 'stowage/types';
import { identityOf, structureOf } from '#internal';
import { exhaust, rollBack } from '../segment/support.js';
import { seededRandom } from '../support/random.js';
import { onHeap, spaces, tracked, upTo, word } from './support.js';

const test = suite('hash containers');

/** A table of at most 8 keys is scanned, and a larger one has an index. */
const SIZES = [3, 40];
const STRANGERS = [
  undefined, null, true, -1.5, NaN, 2n ** 70n, 'stranger', Symbol('s'), {}, [], [[]], new Date(NaN), new Uint16Array(1), word,
];

const BY_VALUE = [
  ...[t.i8, t.u8, t.i16, t.u16, t.i32, t.u32, t.f32, t.f64].map((type) => [type, (i) => i]),
  [t.f64, (i) => (i - 20) * 1e-300 + 0],
  [t.i64, (i) => BigInt(i - 20) << 56n],
  [t.u64, (i) => BigInt(i) << 58n],
  [t.string, (i) => `\ud800${'\0'.repeat(i)}`],
  [t.string, (i) => 'é'.repeat(i)],
  [t.date, (i) => new Date(i)],
  [t.bytes, (i) => new Uint8Array(i).fill(200)],
  [t.tuple(t.bool, t.string), (i) => [i % 2 === 0, word(i >> 1)]],
  [t.struct({ x: t.i32, tag: t.optional(t.tuple(t.date)) }), (i) => ({ x: i >> 1, tag: i % 2 ? [new Date(0)] : undefined })],
  [t.json(), (i) => ({ path: [i, 'a', null], deep: { flag: i % 2 === 0 } })],
];

for (const [space, optionsFor] of spaces) {
  test(`typed keys go by value on ${space}, and one of the wrong type is not found`, () => {
    for (const [type, make] of BY_VALUE) {
      for (const size of SIZES) {
        const map = new HashMap(upTo(size * 2, (i) => [make(i % size), i]), optionsFor(t.tuple(type, t.u8)));
        assert.deepEqual(upTo(size + 1, (i) => map.get(make(i))), [...upTo(size, (i) => i + size), undefined], String(type));
        assert.deepEqual(STRANGERS.filter((key) => map.has(key) || map.delete(key)), [], String(type));
        assert.deepEqual([...map.keys()], upTo(size, make));
        map.validate();
      }
    }
  });

  test(`NaN is one key, and so are 0 and -0, on ${space}`, () => {
    const otherNaN = new Float64Array(new BigUint64Array([0xfff8000000000123n]).buffer)[0];
    for (const size of SIZES) {
      const set = new HashSet([-0, NaN, ...upTo(size), otherNaN], optionsFor(t.f64));
      assert.deepEqual(set.toArray(), [0, NaN, ...upTo(size).slice(1)]);
      assert.ok(set.delete(otherNaN) && set.delete(-0));
    }
  });
}

test('the members of a JSON key may come in any order, and a cycle is not found', () => {
  const set = new HashSet(upTo(20, (a) => ({ a, b: [1] })), onHeap(t.json()));
  const cyclic = { a: 1 };
  cyclic.b = cyclic;
  assert.deepEqual([{ b: [1], a: 1, c: undefined }, { a: 1, b: { 0: 1 } }, cyclic].map((key) => set.has(key)), [true, false, false]);
});

test('keys of t.any behave as in a Map, also when a loop changes it', () => {
  const primitives = [0, -0, 1, 1.5, NaN, '1', '', 1n, -1n, 2n ** 64n - 1n, true, false, Symbol.for('s'), Symbol.iterator];
  const keys = [...STRANGERS, ...primitives, Object.freeze({}), ...upTo(30, (i) => [i])];
  const play = (map) => {
    const random = seededRandom(4);
    const log = [];
    const change = () => {
      const key = random.pick(keys);
      log.push(map.has(key), map.get(key), random() < 0.6 ? map.set(key, log.length).size : map.delete(key));
      if (random() < 0.003) map.clear();
    };
    for (let round = 0; round < 60; round++) {
      upTo(20, change);
      for (const entry of map) log.push(entry, change());
    }
    return log;
  };
  const inTable = new HashMap();
  inTable.begin();
  const expected = play(new Map());
  for (const map of [new HashMap(), inTable, new HashMap({ allocator: tracked(t.tuple(t.any(), t.any())) })]) assert.deepEqual(play(map), expected);
});

test('a loop over a default container keeps its place when the elements move from a Map to a table', () => {
  const LOOPS = [(c) => c.keys(), (c) => c.values(), (c) => c.entries()];
  for (const [Class, Model, items] of [[HashSet, Set, upTo(30)], [HashMap, Map, upTo(30, (i) => [i, -i])]]) {
    for (let moment = 0; moment < 24; moment++) {
      const play = (container) => {
        const walk = LOOPS[moment % 3](container);
        const seen = upTo(moment, (i) => [walk.next(), container.delete((i * 7) % 30)]);
        container.begin?.();
        upTo(10, (i) => container.delete(i * 2));
        container.shrinkToFit?.();
        container[Model === Set ? 'add' : 'set'](99, 99);
        return [...seen, ...walk];
      };
      assert.deepEqual(play(new Class(items)), play(new Model(items)));
    }
  }
});

test('objects keep their identity beyond what a WeakMap holds well', () => {
  const early = {};
  const set = new HashSet([early, ...upTo(20)], { allocator: tracked(t.any()) });
  while (identityOf({}) < 2 ** 20);
  const late = [{}, Object.freeze([]), () => {}, Symbol('late')];
  set.insertRange(late);
  assert.deepEqual([early, ...late, {}].map((key) => set.has(key)), [true, true, true, true, true, false]);
  assert.deepEqual(Reflect.ownKeys(late[0]), []);
});

test('a loop that meets assign goes on with the new elements, as after clear', () => {
  const set = new HashSet([1, 2, 3]);
  const seen = [];
  for (const key of set) if (seen.push(key) === 2) set.assign([7, 8]);
  assert.deepEqual(seen, [1, 2, 7, 8]);
});

test('hash and equals replace the rules of the type, and are checked', () => {
  const byId = { hash: ({ id }) => id, equals: (a, b) => a.id === b.id };
  for (const id of [(i) => i / 4, word, BigInt]) {
    const users = new HashSet(upTo(60, (i) => ({ id: id(i % 30), seen: i })), byId);
    assert.deepEqual([users.size, users.clone().find({ id: id(7) }).value.seen], [30, 7]);
  }
  assert.throws(() => new HashSet({ hash: byId.hash }), /equals, which goes with hash/);
  assert.throws(() => new HashSet({ equals: byId.equals }), /hash, which goes with equals/);
  assert.throws(() => new HashSet([{}], byId), /hash returned undefined/);
  assert.throws(() => new HashSet([1, 2], { hash: () => 1, equals: (a, b) => a - b }), /equals returned -1/);
  assert.throws(() => new HashSet({ compare: () => 0 }), /Unknown option "compare"/);
});

test('a container cannot be a key, unless the options say how', () => {
  const key = t.vector(t.u8);
  for (const make of [() => t.hashSet(key), () => t.hashMap(t.tuple(key), t.u8), () => new HashSet(onHeap(key))]) {
    assert.throws(make, { name: 'TypeError', message: /Cannot hash/ });
  }
});

test('equals ignores the order', () => {
  const map = new HashMap([[1, 'a'], [2, 'b']]);
  const others = [new HashMap([[2, 'b'], [1, 'a']]), new TreeMap(map), new HashMap([[1, 'b'], [2, 'a']]), new Vector([1, 2])];
  assert.deepEqual(others.map((other) => map.equals(other)), [true, true, false, false]);
  assert.equal(new HashSet([1, 2]).equals(new TreeMultiSet([1, 1])), false);
});

test('a string look-up writes nothing to the segment', () => {
  const segment = Segment.heap({ size: 1 << 16 });
  const items = upTo(99, (i) => [word(i), i]);
  const maps = [t.string, t.flyweight(t.string)].map((key) => segment.construct(String(key), t.hashMap(key, t.u8), items));
  exhaust(segment);
  const before = segment.snapshot();
  for (const map of maps) assert.deepEqual(upTo(100, (i) => map.get(word(i))), [...upTo(99), undefined]);
  assert.deepEqual(segment.snapshot(), before);
});

test('each table has its own seed, which is stored with it', () => {
  const segment = Segment.heap({ size: 1 << 16 });
  const type = t.hashSet(t.string);
  const sets = upTo(5, (i) => segment.construct(`set ${i}`, type, upTo(50, word)));
  const hashes = sets.map((set) => ['a', 'b'].map((key) => structureOf(set).live().index.hashOf(key)).join());
  assert.equal(new Set(hashes).size, 5);
  const restored = Segment.restore(segment.snapshot()).find('set 3', type);
  assert.ok(upTo(50, word).every((key) => restored.has(key)));
});

test('keys with a pattern, or that collide in one table, are spread in another', () => {
  const size = 1024;
  const reserved = (type) => {
    const set = new HashSet(onHeap(type));
    set.reserve(size);
    return set;
  };
  const homeIn = (set) => (key) => structureOf(set).live().index.hashOf(key) & (size * 2 - 1);
  for (const [type, make] of [[t.u32, (i) => i], [t.f64, (i) => i * 2 ** 32], [t.f64, (i) => 1 + i / 2 ** 17], [t.string, word]]) {
    const known = homeIn(reserved(type));
    const colliding = upTo(size * 64, make).filter((key) => known(key) < 32);
    for (const keys of [upTo(size, make), colliding]) {
      const homes = new Set(keys.map(homeIn(reserved(type))));
      assert.ok(homes.size > keys.length / 2, `${keys.length} keys of ${type} have ${homes.size} homes`);
    }
  }
});

test('within what was reserved, inserts and erases allocate nothing', () => {
  const allocator = tracked(t.u32);
  const set = new HashSet({ allocator });
  set.reserve(1000);
  const { allocations } = allocator.stats();
  for (let key = 0; key < 20_000; key++) set.add(key).delete(key - 700);
  set.reserve(1000);
  set.insertRange(upTo(300));
  assert.deepEqual([set.size, allocator.stats().allocations], [1000, allocations]);
  assert.throws(() => set.reserve(2 ** 30), { code: 'ERR_OUT_OF_MEMORY', message: /limited to/ });
});

for (const valueType of [t.u32, t.string]) {
  test(`long stretches of holes are skipped, and come back in a rollback, in a map to ${valueType}`, () => {
    const random = seededRandom(3);
    const segment = Segment.heap({ size: 1 << 24 });
    const model = new Map(upTo(2 ** 16, (key) => [key, valueType === t.u32 ? key : 'a']));
    const map = segment.construct('map', t.hashMap(t.u32, valueType), model);
    const eraseStretch = (target, first, count) => upTo(count, (i) => target.delete(first + i));
    for (const length of [31, 32, 64, 1023, 2048, 3000, 2 ** 15, 40000]) {
      const first = random.pick([0, 2 ** 16 - length, random.below(2 ** 16 - length)]);
      rollBack(segment, () => eraseStretch(map, random.below(2 ** 16), 2100));
      assert.deepEqual(eraseStretch(map, first, length), eraseStretch(model, first, length));
      assert.deepEqual([...map.keys()], [...model.keys()]);
      map.validate();
    }
    eraseStretch(map, 0, 2 ** 16);
    assert.ok(map.begin().equals(map.end()));
    segment.validate();
  });
}

test('a table in a full segment closes its holes instead of growing', () => {
  const segment = Segment.heap({ size: 1 << 16 });
  const set = new HashSet(upTo(64), { allocator: new SegmentAllocator(segment, t.u32) });
  exhaust(segment);
  assert.throws(() => set.add(64), { code: 'ERR_OUT_OF_MEMORY' });
  for (let key = 64; key < 200; key++) set.delete(key - 64) && set.add(key);
  assert.deepEqual(set.toArray(), upTo(64, (i) => i + 136));
});

test('an iterator to an element that was rolled back does not pass for the next one', () => {
  const segment = Segment.heap({ size: 1 << 16 });
  const set = segment.construct('set', t.hashSet(t.u8), [1]);
  let position;
  rollBack(segment, () => ([position] = set.insert(2)));
  set.add(3);
  assert.throws(() => position.value, InvalidIteratorError);
});

test('sets that share a hash function keep their own equals, also if one options object is changed between them', () => {
  const options = { hash: (text) => text.length, equals: (a, b) => a === b };
  const exact = new HashSet(['a', 'A'], options);
  options.equals = (a, b) => a.toLowerCase() === b.toLowerCase();
  const loose = new HashSet(['a', 'A'], options);
  assert.deepEqual([exact.add('b').add('B').size, loose.add('b').add('B').size], [4, 2]);
});

test.run();
