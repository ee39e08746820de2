import assert from 'node:assert/strict';
import { HashSet, TreeSet } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { seededRandom } from '../support/random.js';
import { placements } from './placements.js';
import { ofFamilies, upTo } from './support.js';

const test = suite('the methods of Set and Map');

const unique = ofFamilies('tree', 'flat', 'hash').filter(({ multi }) => !multi);
const [sets, maps] = [unique.filter(({ isMap }) => !isMap), unique.filter(({ isMap }) => isMap)];
const METHODS = ['union', 'intersection', 'difference', 'symmetricDifference', 'isSubsetOf', 'isSupersetOf', 'isDisjointFrom'];

/** A test whose model is a method of a built-in class, which an older runtime may lack. */
function againstBuiltIn(Class, method, body) {
  if (method in Class.prototype) test(`${method} behaves as that of ${Class.name}`, body);
  else console.log(`Not compared: ${Class.name}.prototype.${method} is missing from Node ${process.version}.`);
}

/** Calls `check(kind, make)` for each of `kinds` in each placement, where `make(keys, type?, options?)` builds one. */
function each(kinds, check) {
  for (const placement of placements) {
    const { optionsFor } = placement.open();
    for (const kind of kinds) check(kind, (keys, type, options) => kind.of(keys, { ...optionsFor(kind, type), ...options }), placement);
  }
}

/** A set-like object that logs all that is done to it. Its keys may repeat, and its size may be anything. */
function spy(keys, size, log) {
  const logged = (object) => new Proxy(object, { get: (target, name) => (log.push(`get ${String(name)}`), target[name]) });
  const set = logged({
    size,
    has(key) {
      log.push(['has', key, this === set]);
      return keys.includes(key) ? 'yes' : 0;
    },
    keys() {
      log.push(['keys', this === set]);
      let index = 0;
      return logged({ next: () => logged({ done: index >= keys.length, value: keys[index++] }), return: () => (log.push('closed'), {}) });
    },
  });
  return set;
}

function outcome(call) {
  try {
    const result = call();
    return result instanceof Set ? [...result] : result;
  } catch (error) {
    return error.constructor;
  }
}

for (const method of METHODS) {
  againstBuiltIn(Set, method, () => each(sets, (kind, make) => {
    const random = seededRandom(24);
    const someKeys = () => upTo(random.below(7), () => random.pick([0, 1, 2, 3, 4, 5]));
    for (let round = 0; round < 150; round++) {
      const set = make(someKeys());
      const keys = [...someKeys(), ...random.pick([[], [], [-0], ['x'], [NaN, undefined]])];
      const size = random() < 0.7 ? keys.length : random.pick([0, 2.9, '3', Infinity, -0.5, -1, NaN, undefined, 1n, null]);
      const [ours, theirs] = [set, new Set(set)].map((receiver) => {
        const log = [];
        return { result: outcome(() => receiver[method](spy(keys, size, log))), log };
      });
      assert.deepEqual(ours, theirs, `${kind.name} of ${[...set]}, with ${keys} of size ${size}`);
    }
    const [has, keys] = [() => true, () => [].values()];
    for (const other of [undefined, 'ab', [1], { size: 1, has }, { size: 1, keys }, { size: 0, has, keys: () => 5 }, new Map([[1, 2]])]) {
      assert.deepEqual(outcome(() => make([1, 2])[method](other)), outcome(() => new Set([1, 2])[method](other)));
    }
  }));
}

test('a large set meets a small one without being walked', () => each(sets, (kind, make) => {
  const large = make(upTo(2000));
  const small = Object.assign(new Set([7, -1, 3]), { has: () => assert.fail('the large set was walked') });
  assert.deepEqual([[...large.intersection(small)], large.isDisjointFrom(small), large.isSubsetOf(small)], [[7, 3], false, false]);
}));

test('a key that the order cannot place is absent, on either side', () => each(sets, (kind, make) => {
  for (const options of kind.family === 'hash' ? [{}] : [{}, { compare: (a, b) => a - b }]) {
    const numbers = make([1, 2], t.f64, options);
    for (const words of [new Set(['a']), new TreeSet(['a']), new TreeSet(['a', 'b', 'c'])]) {
      const both = [1, 2, ...words];
      assert.deepEqual(METHODS.map((method) => outcome(() => numbers[method](words))), [both, [], [1, 2], both, false, false, true]);
    }
  }
}));

test('any other error of a comparator is passed on', () => {
  assert.throws(() => new TreeSet([{ id: 1 }], { compare: (a, b) => a.id - b.id }).union(new Set([null])), /reading 'id'/);
});

test('keys that are equal by value count once, whichever side is walked', () => each(sets, (kind, make, placement) => {
  if (placement.name === 'default' && kind.family === 'hash') return;
  const set = make([[1], [2], [3], [4]], t.tuple(t.u8));
  const results = METHODS.slice(0, 4).map((method) => [...set[method](new Set([[2], [2], [9]]))].flat());
  assert.deepEqual(results, [[1, 2, 3, 4, 9], [2], [1, 3, 4], [1, 3, 4, 9]], kind.name);
}));

test("the result holds the set's own spelling of a key", () => {
  const lower = (text) => text.toLowerCase();
  const tags = new HashSet(['Tea', 'Jam', 'Oat'], { hash: lower, equals: (a, b) => lower(a) === lower(b) });
  assert.deepEqual([...tags.intersection(new Set(['TEA', 'tea']))], ['Tea']);
  assert.deepEqual([...tags.difference(new Set(['TEA']))], ['Jam', 'Oat']);
});

test('getOrInsertComputed passes 0 for -0, and its result replaces what the callback set', () => each(maps, (kind, make) => {
  const map = make([]);
  const calls = [];
  assert.equal(map.getOrInsertComputed(-0, (...args) => (calls.push(args), map.set(0, 5), 6)), 6);
  assert.deepEqual([calls, [...map]], [[[0]], [[0, 6]]], kind.name);
  assert.throws(() => map.getOrInsertComputed(0, 5), TypeError);
}));

for (const method of ['getOrInsert', 'getOrInsertComputed']) {
  againstBuiltIn(Map, method, () => each(maps, (kind, make) => {
    const [ours, theirs] = [make([]), new Map()].map((map) => {
      const log = [];
      const compute = (...args) => (log.push(args), map.set(args[0], -1), log.length);
      for (const key of [-0, 0, 1, 1, 2]) log.push(map[method](key, method === 'getOrInsert' ? log.length : compute));
      return { log, entries: [...map] };
    });
    assert.deepEqual(ours, theirs, kind.name);
  }));
}

test.run();
