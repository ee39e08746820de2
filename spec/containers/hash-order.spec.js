// The order of a hash container's elements: its two ends, moveToBack, and the groups of a multi container.
import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { HashMap, HashMultiMap, HashMultiSet, HashSet, InvalidIteratorError, Segment, subrange, TreeMultiMap } from 'stowage';
import * as t from 'stowage/types';
import { exhaust, on, rollBack } from '../segment/support.js';
import { seededRandom } from '../support/random.js';
import { onHeap, spaces, tracked, upTo, word } from './support.js';

const test = suite('the order of hash containers');

/** `[name, options(), key of a number]`, for each kind of index. */
const SETUPS = [
  ['the default allocator', () => ({}), word],
  ['a hash option', () => ({ hash: (key) => key.length + key.at(-1), equals: (a, b) => a === b }), word],
  ...spaces.flatMap(([space, optionsFor]) => [
    [`integers on ${space}`, () => optionsFor(t.tuple(t.u32, t.i32)), (n) => n],
    [`strings on ${space}`, () => optionsFor(t.tuple(t.string, t.i32)), word],
  ]),
];

for (const [seed, [name, options, keyOf]] of SETUPS.entries()) {
  test(`front, back, popFront and moveToBack agree with a Map: ${name}`, () => {
    const random = seededRandom(seed);
    const map = new HashMap(options());
    const model = new Map();
    for (let step = 0; step < 2500; step++) {
      const key = keyOf(random.below(step < 300 ? 6 : step < 1000 ? 40 : 150));
      const choice = random.below(100);
      if (choice < 35) {
        for (const target of [map, model]) target.set(key, step);
      } else if (choice < 75) {
        const value = model.get(key);
        assert.equal(map.moveToBack(key), model.delete(key));
        if (value !== undefined) model.set(key, value);
      } else if (choice < 85) {
        const [oldest] = model;
        assert.deepEqual(map.popFront(), oldest);
        model.delete(oldest?.[0]);
      } else if (choice < 99) {
        assert.equal(map.delete(key), model.delete(key));
      } else {
        map.shrinkToFit();
        map.validate();
        assert.deepEqual([...map], [...model]);
      }
      const entries = [...model];
      assert.deepEqual([map.front(), map.back(), map.get(key)], [entries[0], entries.at(-1), model.get(key)]);
    }
  });

  test(`a loop over a multimap that changes sees each element that stays once, in order: ${name}`, () => {
    const random = seededRandom(seed);
    const map = new HashMultiMap(options());
    const model = new Map();
    const all = () => [...model].flatMap(([key, values]) => values.map((value) => [key, value]));
    let inserted = 0;
    const change = () => {
      const key = keyOf(random.below(random.pick([3, 60])));
      const values = model.get(key) ?? [];
      const choice = random.below(100);
      if (choice < 55) {
        map.insert([key, ++inserted]);
        model.set(key, [...values, inserted]);
      } else if (choice < 65) {
        assert.equal(map.delete(key), values.length);
        model.delete(key);
      } else if (choice < 97 && values.length > 0) {
        const index = random.below(values.length);
        const position = map.find(key);
        upTo(index, () => position.next());
        map.erase(position);
        values.splice(index, 1);
        if (values.length === 0) model.delete(key);
      } else {
        map.shrinkToFit();
      }
      assert.deepEqual(map.getAll(key), model.get(key) ?? []);
    };
    for (let round = 0; round < 12; round++) {
      upTo(30, change);
      const before = new Set(all().map(([, value]) => value));
      const seen = [];
      for (const [key, value] of map) {
        assert.ok(model.get(key).includes(value));
        if (seen.push(value) < 100) upTo(random.below(4), change);
      }
      const stayed = all().map(([, value]) => value).filter((value) => before.has(value));
      assert.equal(new Set(seen).size, seen.length);
      assert.deepEqual(seen.filter((value) => stayed.includes(value)), stayed);
      assert.deepEqual([[...map], map.front(), map.back()], [all(), all()[0], all().at(-1)]);
      map.validate();
    }
  });
}

test('on the default allocator, iterators and loops keep their places when a multi container moves to a table', () => {
  for (let seed = 0; seed < 150; seed++) {
    const [Class, type] = seed % 2 ? [HashMultiMap, t.tuple(t.u8, t.u8)] : [HashMultiSet, t.u8];
    const play = (container) => {
      const random = seededRandom(seed);
      const held = [];
      const change = () => {
        const key = random.below(6);
        if (random() < 0.2) return container.delete(key);
        held.push(container.insert(seed % 2 ? [key, held.length] : key));
        return [container.count(key), container.getAll?.(key), container.size];
      };
      const log = upTo(12, change);
      const walk = container[random.pick(['keys', 'values', 'entries'])]();
      log.push(upTo(random.below(8), () => [walk.next(), change()]));
      if (seed % 25 === 0) container.clear();
      container.begin();
      log.push(upTo(3, change), [...walk]);
      for (const position of held) {
        try {
          log.push([position.value, position.next().peek()]);
        } catch (error) {
          log.push(error.name);
        }
      }
      container.validate();
      return log;
    };
    assert.deepEqual(play(new Class()), play(new Class(onHeap(type))), `seed ${seed}`);
  }
});

test('back() skips a long stretch of holes', () => {
  for (const make of [Number, word]) {
    const set = new HashSet(upTo(3000, make));
    for (let last = 2999; last >= 0; last--) {
      assert.equal(set.back(), make(last));
      set.delete(make(last));
    }
    assert.deepEqual([set.front(), set.back(), set.popFront()], [undefined, undefined, undefined]);
  }
});

test('moveToBack is an erase and an append to iterators and loops', () => {
  const set = new HashSet(['a', 'b', 'c']);
  const [moved, other] = [set.find('a'), set.find('b')];
  const seen = [];
  for (const key of set) if (seen.push(key) === 1) set.moveToBack(key);
  assert.deepEqual([seen, other.value], [['a', 'b', 'c', 'a'], 'b']);
  assert.throws(() => moved.value, InvalidIteratorError);
});

test('moveToBack copies no element, and popFront gives one that lasts', () => {
  const allocator = tracked(t.tuple(t.string, t.vector(t.u8)));
  const map = new HashMap([['a', [1]], ['b', [2]]], { allocator });
  const nested = map.get('a');
  const { allocations } = allocator.stats();
  upTo(99, (i) => map.moveToBack('ab'[i % 2]));
  assert.deepEqual([allocator.stats().allocations, nested.toArray()], [allocations, [1]]);
  const [key, popped] = map.popFront();
  map.dispose();
  assert.deepEqual([key, popped.toArray()], ['b', [2]]);
});

test('moveToBack changes nothing if the table cannot grow, and is rolled back', () => {
  const segment = Segment.heap({ size: 1 << 16 });
  const set = new HashSet(upTo(64), on(segment, t.u32));
  rollBack(segment, () => set.moveToBack(5));
  exhaust(segment);
  const held = set.find(5);
  assert.throws(() => set.moveToBack(5), { code: 'ERR_OUT_OF_MEMORY' });
  assert.deepEqual([set.toArray(), held.value], [upTo(64), 5]);
  set.delete(0);
  assert.ok(set.moveToBack(5) && set.moveToBack(6));
  assert.deepEqual(set.toArray().slice(-3), [63, 5, 6]);
});

test('atEnd and peek()', () => {
  const map = new HashMap([['a', 1]]);
  assert.deepEqual(['a', 'b'].map((key) => [map.find(key).atEnd, map.find(key).peek()]), [[false, ['a', 1]], [true, undefined]]);
});

test('a multiset keeps each of several equal keys, and equalRange encloses them', () => {
  const lower = (text) => text.toLowerCase();
  const set = new HashMultiSet(['Tea', 'milk', 'TEA', 'tea'], { hash: lower, equals: (a, b) => lower(a) === lower(b) });
  assert.deepEqual(['tEa', 'MILK', 'jam'].map((key) => [...subrange(...set.equalRange(key))]), [['Tea', 'TEA', 'tea'], ['milk'], []]);
  assert.deepEqual([set.popFront(), set.find('tea').value, set.count('tea')], ['Tea', 'TEA', 2]);
});

test('equals counts repetitions, and ignores the order within a key', () => {
  const map = new HashMultiMap([[1, 'a'], [1, 'b'], [1, 'a'], [2, 'c']]);
  const others = [[[2, 'c'], [1, 'b'], [1, 'a'], [1, 'a']], [[1, 'a'], [1, 'b'], [1, 'b'], [2, 'c']], [[1, 'a'], [1, 'b'], [2, 'c'], [2, 'c']]];
  for (const Class of [HashMultiMap, TreeMultiMap]) assert.deepEqual(others.map((items) => map.equals(new Class(items))), [true, false, false]);
});

test('equal keys cost no more comparisons than distinct ones', () => {
  const COUNT = 20_000;
  let calls = 0;
  const options = { ...onHeap(t.u32), hash: (key) => key, equals: (a, b) => (calls++, a === b) };
  const set = new HashMultiSet(upTo(COUNT, () => 7), options);
  assert.ok(set.equals(set.clone()));
  while (set.size > 0) set.erase(set.find(7));
  assert.ok(calls <= 4 * COUNT, `${calls} calls`);
});

test('a multi container raises a segment to format 2, and comes back by its description', () => {
  const segment = Segment.heap({ size: 1 << 16 });
  const type = t.hashMultiMap(t.string, t.hashMultiSet(t.u8));
  const versionOf = () => new Uint32Array(segment.snapshot().buffer)[2];
  const before = versionOf();
  segment.construct('index', type, [['a', [1, 2, 1]], ['a', []]]);
  assert.deepEqual([before, versionOf()], [1, 2]);
  const restored = Segment.restore(segment.snapshot());
  restored.validate();
  assert.deepEqual(restored.find('index', type).getAll('a').map((set) => set.toArray()), [[1, 1, 2], []]);
});

test.run();
