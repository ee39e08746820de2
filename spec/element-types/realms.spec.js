import assert from 'node:assert/strict';
import { runInNewContext } from 'node:vm';
import { ascending, byValue, contains, sort, Vector } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { placements } from '../containers/placements.js';
import { containers, onHeap, upTo } from '../containers/support.js';

const test = suite('values from another realm');

/** `make`, compiled in a context of its own. */
const abroad = (make) => runInNewContext(String(make));

const ORDERED = [[t.date, (n) => new Date(n)], [t.bytes, (n) => Uint8Array.of(1, n)], [t.tuple(t.u8, t.date), (n) => [1, new Date(n)]]];
const UNORDERED = [[t.struct({ n: t.u8 }), (n) => ({ n })], [t.json(), (n) => ({ list: [n] })]];

for (const family of ['sequence', 'tree', 'flat', 'hash']) {
  test(`a ${family} container stores and finds them`, () => {
    for (const placement of placements.slice(1)) {
      const { optionsFor } = placement.open();
      for (const [type, make] of family === 'tree' || family === 'flat' ? ORDERED : [...ORDERED, ...UNORDERED]) {
        const foreign = abroad(make);
        for (const kind of containers.filter((candidate) => candidate.family === family)) {
          const container = kind.of(upTo(60, (n) => (n % 2 ? make : foreign)(n)), optionsFor(kind, type));
          const has = (key) => (family === 'sequence' ? contains(container, key) : container.has(key));
          assert.deepEqual([foreign(1), make(2), foreign(60)].map(has), [true, true, false], `${kind.name} of ${type}`);
          assert.deepEqual(kind.keysOf(container), upTo(60, make));
        }
      }
    }
  });
}

test('the default order and byValue take them', () => {
  for (const [, make] of ORDERED) assert.deepEqual([1, 2, 3].map((n) => ascending(abroad(make)(n), make(2))), [-1, 0, 1]);
  for (const [, make] of [...ORDERED, ...UNORDERED]) {
    assert.equal(byValue.hash(abroad(make)(1)), byValue.hash(make(1)));
    assert.deepEqual([1, 2].map((n) => byValue.equals(abroad(make)(n), make(1))), [true, false]);
  }
});

test('algorithms take their arrays', () => {
  for (const array of runInNewContext('[[3, 1, 2], Float64Array.of(3, 1, 2)]')) {
    sort(array);
    assert.deepEqual([...array], [1, 2, 3]);
  }
});

test('a look-alike is still refused', () => {
  assert.throws(() => new Vector([{ [Symbol.toStringTag]: 'Date', getTime: () => 1 }], onHeap(t.date)), TypeError);
  for (const value of [{ [Symbol.toStringTag]: 'Uint8Array', length: 0 }, runInNewContext('new Int8Array(1)')]) {
    assert.throws(() => new Vector([value], onHeap(t.bytes)), TypeError);
  }
  assert.throws(() => new Vector([runInNewContext('new Date(NaN)')], onHeap(t.date)), RangeError);
});

test.run();
