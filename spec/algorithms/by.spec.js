import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { by, byValue, descending, HashMap, HashSet, stableSort, TreeSet } from 'stowage';
import { suite } from 'uvu';
import { upTo } from '../containers/support.js';
import { seededRandom } from '../support/random.js';

const test = suite('by and byValue');

test('by orders by a key, by several, and in a given order', () => {
  const words = ['pear', 'fig', 'apple', 'date'];
  assert.deepEqual(new TreeSet(words, { compare: by((word) => [word.length, word]) }).toArray(), ['fig', 'date', 'pear', 'apple']);
  stableSort(words, by((word) => word.length, descending));
  assert.deepEqual(words, ['apple', 'pear', 'date', 'fig']);
  assert.throws(() => by('length'), /first argument of by must be a function/);
  assert.throws(() => by(String, 'descending'), /order of by must be a function/);
});

// Some of these look alike when they are written as text.
const LEAVES = [1, '1', 1n, NaN, null, undefined, true, 'true', '', '1,1', Symbol('s'), Symbol('s'), Symbol.for('s'), Math.abs, Math.max];

function someValue(random, depth = 2) {
  const children = () => upTo(random.below(3), () => someValue(random, depth - 1));
  switch (depth > 0 ? random.below(6) : 0) {
    case 0: return random.pick(LEAVES);
    case 1: return new Date(random.below(2));
    case 2: return Uint8Array.from(upTo(random.below(3), () => 1));
    case 3: return Object.fromEntries(children().map((child) => [random.pick(['a', 'b', '0']), child]));
    default: return children();
  }
}

test('byValue agrees with deep equality, in equals, in hash and in a set', () => {
  const random = seededRandom(13);
  const values = upTo(300, () => someValue(random));
  const hashes = values.map(byValue.hash);
  for (const [i, a] of values.entries()) {
    for (const [j, b] of values.slice(0, i).entries()) {
      const same = isDeepStrictEqual(a, b);
      assert.deepEqual([byValue.equals(a, b), byValue.equals(b, a), hashes[i] === hashes[j]], [same, same, same]);
    }
  }
  const distinct = values.filter((a, i) => values.findIndex((b) => isDeepStrictEqual(a, b)) === i);
  assert.deepEqual(new HashSet(values, byValue).toArray(), distinct);
});

test('byValue ignores the order of properties and the sign of zero, and takes an instance for itself alone', () => {
  const instance = new Map();
  const map = new HashMap(byValue).set({ a: 0, b: [instance] }, 'found');
  assert.deepEqual([map.get({ b: [instance], a: -0 }), map.get({ a: 0, b: [new Map()] })], ['found', undefined]);
  assert.equal(byValue.equals([instance], [new Map()]), false);
});

test('byValue refuses a key that contains itself', () => {
  const [a, b] = [[], []];
  a.push(a);
  b.push(b);
  assert.throws(() => new HashSet([a], byValue), /^RangeError: byValue cannot take a key that contains itself/);
  assert.throws(() => byValue.equals(a, b), /^RangeError: byValue/);
});

test.run();
