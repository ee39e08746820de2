// PriorityMap, RingBuffer and BitSet, each beside the packages on npm that do its work.
import FastBitSet from 'fastbitset';
import FastPriorityQueue from 'fastpriorityqueue';
import { Heap } from 'heap-js';
import { BitSet, CircularBuffer } from 'mnemonist';
import { seededRandom } from '../../support/random.js';
import { f64 } from '../harness/elements.js';
import { speedUp } from '../harness/rows.js';
import { stowage } from '../harness/stowage.js';

const TARGET = [0.8, 1.1];
const shared = { element: f64, rounds: 9, repeats: 7 };

function draws(count, make) {
  const random = seededRandom(1);
  return Array.from({ length: count }, () => make(random));
}

/**
 * These heaps find an element only by a linear search. So each gets what its users write instead: a Map of the current
 * entries, and stale ones that stay in the heap until they reach the top.
 */
function withLazyDeletion(create, push, pop) {
  return {
    create: () => ({ heap: create(), current: new Map() }),
    get: ({ current }, key) => current.get(key)?.priority,
    set({ heap, current }, key, priority) {
      const entry = { key, priority };
      current.set(key, entry);
      push(heap, entry);
    },
    pop({ heap, current }) {
      for (let entry; (entry = pop(heap)); ) if (current.get(entry.key) === entry && current.delete(entry.key)) return entry.priority;
      return undefined;
    },
  };
}

const RELAX = 'lower priorities, pop all';

const priorityMap = {
  ...shared,
  name: 'more-priority-map',
  sizes: [100_000],
  input: (_, size) => draws(size, (random) => ({ key: random.below(size / 4), priority: random() })),
  run({ create, get, set, pop }, offers, probe) {
    probe.time(RELAX, offers.length, () => {
      const map = create();
      for (const { key, priority } of offers) if (!(get(map, key) <= priority)) set(map, key, priority);
      let sum = 0;
      for (let priority, i = 0; (priority = pop(map)) !== undefined; i++) sum += priority * i;
      return sum;
    });
  },
  stowage: {
    default: {
      create: () => new stowage.PriorityMap({ compare: stowage.ascending }),
      get: (map, key) => map.get(key),
      set: (map, key, priority) => map.set(key, priority),
      pop: (map) => map.pop()?.[1],
    },
  },
  peers: {
    fastpriorityqueue: withLazyDeletion(() => new FastPriorityQueue((a, b) => a.priority < b.priority), (heap, entry) => heap.add(entry), (heap) => heap.poll()),
    'heap-js': withLazyDeletion(() => new Heap((a, b) => a.priority - b.priority), (heap, entry) => heap.push(entry), (heap) => heap.pop()),
  },
  rows: speedUp('`PriorityMap` of 25,000 integers', RELAX, 'default', ['fastpriorityqueue', 'heap-js'], TARGET),
};

const WINDOW = 1000;
const SLIDE = 'push, and sum the window';

const ringBuffer = {
  ...shared,
  name: 'more-ring-buffer',
  sizes: [1_000_000],
  input: (_, size) => draws(size, (random) => random.below(1000)),
  run({ create, push }, samples, probe) {
    probe.time(SLIDE, samples.length, () => {
      const window = create();
      let sum = 0;
      for (let i = 0; i < samples.length; i++) sum += samples[i] - (push(window, samples[i]) ?? 0);
      return sum;
    });
  },
  stowage: { default: { create: () => new stowage.RingBuffer({ capacity: WINDOW }), push: (window, sample) => window.pushBack(sample) } },
  peers: {
    mnemonist: {
      create: () => new CircularBuffer(Array, WINDOW),
      push(window, sample) {
        const dropped = window.size === WINDOW ? window.peekFirst() : undefined;
        window.push(sample);
        return dropped;
      },
    },
  },
  rows: speedUp('`RingBuffer` of 1,000 integers', SLIDE, 'default', 'mnemonist', TARGET),
};

const BITS = 1 << 20;
const PASSES = 50;
const [SINGLE, WHOLE] = ['set and get', 'or, xor, and, count'];

const bitSet = {
  ...shared,
  name: 'more-bit-set',
  sizes: [500_000],
  input: (_, size) => draws(size, (random) => random.below(BITS)),
  run({ create, set, get, combine }, indexes, probe) {
    const [even, odd, mixed] = [create(), create(), create()];
    probe.time(SINGLE, indexes.length, () => {
      let seen = 0;
      for (let i = 0; i < indexes.length; i++) {
        set(i & 1 ? odd : even, indexes[i]);
        seen += +get(even, indexes[i] ^ 1);
      }
      return seen;
    });
    if (!combine) return;
    probe.time(WHOLE, (PASSES * BITS) / 32, () => {
      let sum = 0;
      for (let pass = 0; pass < PASSES; pass++) sum += combine(mixed, even, odd);
      return sum;
    });
  },
  stowage: {
    default: {
      create: () => new stowage.BitSet({ size: BITS }),
      set: (bits, index) => bits.set(index),
      get: (bits, index) => bits.get(index),
      combine: (mixed, even, odd) => mixed.or(even).xor(odd).and(even).count(),
    },
  },
  peers: {
    fastbitset: {
      create() {
        const bits = new FastBitSet();
        bits.resize(BITS - 1);
        return bits;
      },
      set: (bits, index) => bits.add(index),
      get: (bits, index) => bits.has(index),
      combine: (mixed, even, odd) => mixed.union(even).change(odd).intersection(even).size(),
    },
    // It has no operations on whole sets.
    mnemonist: { create: () => new BitSet(BITS), set: (bits, index) => bits.set(index), get: (bits, index) => bits.test(index) },
  },
  rows: [
    ...speedUp('`BitSet` of 2^20 bits', SINGLE, 'default', ['fastbitset', 'mnemonist'], TARGET),
    ...speedUp('`BitSet` of 2^20 bits', WHOLE, 'default', 'fastbitset', TARGET),
  ],
};

export default [priorityMap, ringBuffer, bitSet];
