// The hash containers at work that npm has packages for: a cache, and grouping.
import { LRUCache } from 'lru-cache';
import { MultiMap, MultiSet } from 'mnemonist';
import { seededRandom } from '../../support/random.js';
import { f64 } from '../harness/elements.js';
import { cost, speedUp } from '../harness/rows.js';
import { stowage } from '../harness/stowage.js';

const TARGET = [0.8, 1.1];
const KEYS = { integers: (n) => n * 7919, strings: (n) => `user:${n * 7919}` };
const shared = { element: f64, rounds: 9, repeats: 7 };

/** `count` draws from `distinct` keys. With a `skew` above 1, the first keys are the likeliest. */
function draw(make, count, distinct, skew = 1) {
  const random = seededRandom(1);
  const keys = Array.from({ length: distinct }, (_, n) => make(n));
  return { keys, drawn: Array.from({ length: count }, () => keys[Math.floor(random() ** skew * distinct)]) };
}

const CACHED = 1000;

const caches = Object.entries(KEYS).map(([kind, make]) => ({
  ...shared,
  name: `lookup-lru-${kind}`,
  sizes: [300_000],
  input: (_, size) => draw(make, size, CACHED * 4, 4),
  run({ create, get, set }, { drawn }, probe) {
    probe.time('get, and set on a miss', drawn.length, () => {
      const cache = create();
      let sum = 0;
      for (let i = 0; i < drawn.length; i++) {
        const value = get(cache, drawn[i]);
        if (value === undefined) set(cache, drawn[i], i);
        else sum += value;
      }
      return sum;
    });
  },
  stowage: {
    default: {
      create: () => new stowage.HashMap(),
      get: (cache, key) => (cache.moveToBack(key) ? cache.get(key) : undefined),
      set: (cache, key, value) => cache.set(key, value).size > CACHED && cache.popFront(),
    },
  },
  peers: {
    'lru-cache': { create: () => new LRUCache({ max: CACHED }), get: (cache, key) => cache.get(key), set: (cache, key, value) => cache.set(key, value) },
  },
  rows: speedUp(`\`HashMap\` as an LRU cache of 1,000 ${kind}`, 'get, and set on a miss', 'default', 'lru-cache', TARGET),
}));

const PASSES = 10;

const groupings = Object.entries(KEYS).map(([kind, make]) => ({
  ...shared,
  name: `lookup-multimap-${kind}`,
  sizes: [20_000],
  input: (_, size) => draw(make, size, size / 4),
  run({ create, add, getAll }, { keys, drawn }, probe) {
    probe.time('insert, read each key, delete', drawn.length * PASSES, () => {
      let sum = 0;
      for (let pass = 0; pass < PASSES; pass++) {
        const map = create();
        for (let i = 0; i < drawn.length; i++) add(map, drawn[i], i);
        for (const key of keys) for (const value of getAll(map, key)) sum += value;
        for (const key of keys) map.delete(key);
      }
      return sum;
    });
  },
  stowage: {
    default: { create: () => new stowage.HashMultiMap(), add: (map, key, value) => map.insert([key, value]), getAll: (map, key) => map.getAll(key) },
  },
  peers: { mnemonist: { create: () => new MultiMap(), add: (map, key, value) => map.set(key, value), getAll: (map, key) => map.get(key) ?? [] } },
  rows: speedUp(`\`HashMultiMap\` of 20,000, four to a key, ${kind}`, 'insert, read each key, delete', 'default', 'mnemonist', TARGET),
}));

const counting = {
  ...shared,
  name: 'lookup-multiset',
  sizes: [20_000],
  input: (_, size) => draw(KEYS.strings, size, size / 4),
  run({ create, add, count }, { keys, drawn }, probe) {
    probe.time('insert, count each key, delete', drawn.length * PASSES, () => {
      let sum = 0;
      for (let pass = 0; pass < PASSES; pass++) {
        const set = create();
        for (let i = 0; i < drawn.length; i++) add(set, drawn[i]);
        for (let i = 0; i < keys.length; i++) sum += count(set, keys[i]) * i;
        for (const key of keys) set.delete(key);
      }
      return sum;
    });
  },
  stowage: { default: { create: () => new stowage.HashMultiSet(), add: (set, key) => set.insert(key), count: (set, key) => set.count(key) } },
  // It keeps a count for each key, and not the elements.
  peers: { mnemonist: { create: () => new MultiSet(), add: (set, key) => set.add(key), count: (set, key) => set.multiplicity(key) } },
  rows: speedUp('`HashMultiSet` of 20,000, four to a key, strings', 'insert, count each key, delete', 'default', 'mnemonist', TARGET),
};

const repeating = {
  ...shared,
  name: 'lookup-equal-keys',
  repeats: 1,
  input: (_, size) => size,
  run(keyOf, size, probe) {
    probe.time('insert, erase one by one', size, () => {
      const map = new stowage.HashMultiMap();
      for (let i = 0; i < size; i++) map.insert([keyOf(i), i]);
      for (let i = 0; i < size; i++) map.erase(map.find(keyOf(i)));
      return map.size;
    });
  },
  stowage: { equal: () => 7, distinct: (i) => i },
  rows: cost('`HashMultiMap`, a million equal keys', 'insert, erase one by one', 'equal', 'distinct', 1),
};

export default [...caches, ...groupings, counting, repeating];
