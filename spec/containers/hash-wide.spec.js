// Maps from 32-bit integers to numbers, whose buckets hold a copy of the value, and the growth of a table in place.
import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { HashMap, OutOfMemoryError, Segment } from 'stowage';
import * as t from 'stowage/types';
import { structureOf } from '#internal';
import { on, rollBack, untilFull } from '../segment/support.js';
import { allocatorKinds } from '../support/allocators.js';
import { seededRandom } from '../support/random.js';
import { crowdedKeys, spaces, upTo } from './support.js';

const test = suite('hash maps with wide buckets');

const KEYS = [[t.u32, 2 ** 31 - 300], [t.i32, -300]];
const VALUES = [
  [t.u32, [0, 1, 2 ** 31, 2 ** 32 - 1]],
  [t.i32, [0, -1, -(2 ** 31), 2 ** 31 - 1]],
  [t.i8, [0, -128, 127]],
  [t.u16, [0, 65535]],
  [t.f64, [0, -0, 1, -2.5, NaN, Infinity, 2 ** 53, 5e-324]],
];

function assertSame(map, model, keys) {
  assert.deepEqual([...map], [...model]);
  assert.deepEqual(keys.map((key) => [map.has(key), map.get(key)]), keys.map((key) => [model.has(key), model.get(key)]));
  map.validate();
}

/** Makes one change at random to both. */
function change(map, model, key, value, random) {
  const choice = random.below(100);
  if (choice < 55) {
    map.set(key, value);
    model.set(key, value);
  } else if (choice < 85) {
    assert.equal(map.delete(key), model.delete(key));
  } else if (choice < 90) {
    if (!model.has(key)) model.set(key, value);
    assert.equal(map.getOrInsert(key, value), model.get(key));
  } else if (choice < 99 && model.has(key)) {
    map.find(key).mapped = value;
    model.set(key, value);
  } else if (choice === 99) {
    map.shrinkToFit();
  }
}

allocatorKinds.forEach((kind, seed) => {
  test(`it agrees with a Map, also where many keys share a home (${kind.name})`, () => {
    const random = seededRandom(seed);
    for (const [valueType, values] of VALUES) {
      const [keyType, first] = random.pick(KEYS);
      const { allocatorFor, segment, finish } = kind.create();
      const map = new HashMap({ allocator: allocatorFor(t.tuple(keyType, valueType)) });
      const model = new Map();
      map.reserve(64);
      // They stay crowded in each smaller table, and fall into two crowds in the next larger one.
      const crowd = crowdedKeys(map, 40, first);
      const keys = [...crowd, ...upTo(600, (i) => first + i)];
      for (let round = 0; round < 20; round++) {
        const changeSome = (expected) =>
          upTo(80, () => change(map, expected, random.pick(round < 3 ? crowd : keys), random.pick(values), random));
        if (segment && round % 4 === 1) rollBack(segment, () => changeSome(new Map(model)));
        else if (segment && round % 4 === 3) segment.transaction(() => changeSome(model));
        else changeSome(model);
        assertSame(map, model, keys);
      }
      map.dispose();
      finish();
    }
  });
});

for (const [space, optionsFor] of spaces) {
  test(`keys that are far from home stay found as a table without holes grows, on ${space}`, () => {
    for (const [valueType, values] of VALUES) {
      const map = new HashMap(optionsFor(t.tuple(t.u32, valueType)));
      map.reserve(256);
      const keys = crowdedKeys(map, 70);
      const model = new Map(keys.map((key, i) => [key, values[i % values.length]]));
      // With nine keys it keeps its index, and so its seed.
      map.insertRange([...model].slice(0, 9));
      map.shrinkToFit();
      for (const [key, value] of model) map.set(key, value);
      assertSame(map, model, keys);
      map.reserve(4096);
      assertSame(map, model, keys);
    }
  });

  test(`a key is not taken for another number with the same 32 bits, on ${space}`, () => {
    for (const [type, key, twin] of [[t.u32, 2 ** 32 - 1, -1], [t.i32, -1, 2 ** 32 - 1], [t.u32, 5, 2 ** 32 + 5], [t.i32, 5, 5.5]]) {
      const map = new HashMap([[key, 1], ...upTo(20, (i) => [i + 10, 0])], optionsFor(t.tuple(type, t.u32)));
      assert.deepEqual([map.get(twin), map.has(twin), map.delete(twin), map.get(String(key))], [undefined, false, false, undefined]);
      assert.throws(() => map.set(twin, 2), RangeError);
      assert.deepEqual([map.size, map.get(key)], [21, 1]);
    }
  });

  test(`a value that does not fit changes nothing, on ${space}`, () => {
    for (const [type, bad] of [[t.u32, -1], [t.i32, 2 ** 31], [t.u32, 0.5], [t.i8, 128], [t.f64, '1'], [t.u32, undefined]]) {
      const model = new Map(upTo(20, (i) => [i, i]));
      const map = new HashMap(model, optionsFor(t.tuple(t.u32, type)));
      for (const key of [3, 99]) assert.throws(() => map.set(key, bad), /^\w+Error: Cannot store/);
      assertSame(map, model, [3, 99]);
    }
  });
}

test('two handles see the values that the other has written', () => {
  const segment = Segment.heap({ size: 1 << 16 });
  const type = t.hashMap(t.u32, t.f64);
  const [first, second] = [segment.construct('map', type), segment.find('map', type)];
  for (let key = 0; key < 200; key++) {
    first.set(key, 1);
    second.set(key, second.get(key) + key);
    assert.equal(first.get(key), key + 1);
  }
});

for (const [keyType, valueType, make] of [[t.u32, t.u8, Number], [t.i32, t.f64, Number], [t.f64, t.f32, Number], [t.u16, t.bool, Boolean]]) {
  test(`a table from ${keyType} to ${valueType} at the end of a segment grows where it is, and the segment with it`, () => {
    const segment = Segment.heap({ size: 1 << 12, maxSize: 1 << 20 });
    const map = new HashMap(on(segment, t.tuple(keyType, valueType)));
    const model = new Map();
    map.reserve(16);
    const { data } = structureOf(map);
    for (let key = 0; key < 5000; key++) {
      for (const target of [map, model]) target.set(key, make(key % 7));
      // Some tables grow with holes, and some without.
      if (key % 1500 === 20) for (const target of [map, model]) target.delete(key - 9);
    }
    assert.equal(structureOf(map).data, data);
    assertSame(map, model, upTo(5001));
    segment.validate();
  });
}

test('a table that cannot grow loses nothing', () => {
  const segment = Segment.heap({ size: 1 << 12, maxSize: 1 << 16 });
  const map = new HashMap(on(segment, t.tuple(t.u32, t.u32)));
  const count = untilFull((key) => map.set(key, key * 2));
  assert.throws(() => map.reserve(count + 1), OutOfMemoryError);
  assert.equal(count, 1024);
  assertSame(map, new Map(upTo(count, (key) => [key, key * 2])), upTo(count + 1));
  segment.validate();
});

test.run();
