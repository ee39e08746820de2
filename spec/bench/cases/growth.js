// These cases have no rows and no peers: each contestant is a line of a table, which is printed and not published.
import assert from 'node:assert/strict';
import { seededRandom } from '../../support/random.js';
import { f64 } from '../harness/elements.js';
import { PLACEMENTS } from '../harness/placements.js';
import { stowage, t } from '../harness/stowage.js';

const DISTINCT_DUPLICATES = 100;
// Small sizes use many containers, so that time and memory stand out from the noise.
const LEAST_TOTAL = 300_000;

const PATTERNS = {
  random: f64.make,
  sorted: (_, i) => i + 0.5,
  reversed: (_, i) => -i - 0.5,
  duplicates: (random) => random.below(DISTINCT_DUPLICATES) + 0.5,
  churn: f64.make,
};

function keysOf(pattern, count) {
  const random = seededRandom(1);
  const keys = new Float64Array(count);
  for (let i = 0; i < count; i++) keys[i] = PATTERNS[pattern](random, i);
  return keys;
}

const Entry = t.tuple(t.f64, t.f64);
const map = { type: Entry, add: (items, key) => items.set(key, key), remove: (items, key) => items.delete(key) };
const fifo = { type: t.f64, add: (items, key) => items.pushBack(key), remove: (items) => items.popFront() };

const CONTAINERS = {
  TreeMap: map,
  TreeMultiMap: { type: Entry, add: (items, key) => items.insert([key, key]), remove: (items, key) => items.erase(items.find(key)) },
  HashMap: map,
  Vector: { ...fifo, remove: (items) => items.popBack() },
  Deque: fifo,
  List: fifo,
  PriorityQueue: { type: t.f64, add: (items, key) => items.push(key), remove: (items) => items.pop() },
};

/** Fills each container and empties it, or, in churn, fills it and then replaces every element. */
function fillAndChange({ name, placement, pattern }, { size, copies }, probe) {
  const { type, add, remove } = CONTAINERS[name];
  const total = size * copies;
  const churns = pattern === 'churn';
  const keys = keysOf(pattern, churns ? 2 * total : total);
  const options = PLACEMENTS[placement](type, total, probe);
  probe.markMemory();
  const containers = Array.from({ length: copies }, () => new stowage[name](options));
  const timeOf = (step) => {
    const start = performance.now();
    containers.forEach((items, copy) => {
      for (let i = copy * size, end = i + size; i < end; i++) step(items, i);
    });
    return ((performance.now() - start) * 1e6) / total;
  };

  const filling = timeOf((items, i) => add(items, keys[i]));
  const churning = churns && timeOf((items, i) => {
    remove(items, keys[i]);
    add(items, keys[total + i]);
  });
  probe.memory('memory', total);
  assert(containers.every((items) => items.size === size));
  probe.record('time', churns ? churning : filling + timeOf((items, i) => remove(items, keys[i])));
  assert(churns || containers.every((items) => items.empty()));
  // Using the keys here keeps them from being collected between the mark and the measurement of memory.
  probe.check('keys', keys.length / (churns ? 2 : 1));
}

function sortEach(pattern, { size, copies }, probe) {
  const keys = keysOf(pattern, size * copies);
  const arrays = Array.from({ length: copies }, (_, copy) => keys.slice(copy * size, (copy + 1) * size));
  probe.time('time', keys.length, () => arrays.forEach((array) => stowage.sort(array)));
  assert(arrays.every((array) => array.every((key, i) => i === 0 || array[i - 1] <= key)));
}

const ORDERS = ['random', 'sorted', 'reversed', 'duplicates'];

const lines = (name, placement, ...patterns) => patterns.map((pattern) => [`${name}, ${placement}, ${pattern}`, { name, placement, pattern }]);

function growth(name, warmUp, contestants, run = fillAndChange) {
  return {
    name: `growth-${name}`,
    sizes: [1e3, 1e4, 1e5, 1e6, 1e7],
    input: (_, size, largest = size) => ({ size, copies: Math.ceil(Math.min(largest, LEAST_TOTAL) / size) }),
    run,
    stowage: Object.fromEntries(contestants),
    warmUp: [warmUp],
    rounds: 1,
  };
}

export default [
  growth('tree', 'tree-f64', [
    ...lines('TreeMap', 'segment', 'random', 'sorted', 'reversed', 'churn'),
    ...lines('TreeMultiMap', 'segment', 'duplicates'),
    ...lines('TreeMap', 'default', 'random'),
  ]),
  growth('hash', 'hash-f64', [...lines('HashMap', 'segment', 'random', 'sorted', 'churn'), ...lines('HashMap', 'default', 'random')]),
  growth('vector', 'sequence-vector', [...lines('Vector', 'segment', 'random'), ...lines('Vector', 'default', 'random')]),
  growth('deque', 'sequence-fifo', [...lines('Deque', 'segment', 'churn'), ...lines('Deque', 'default', 'random')]),
  growth('list', 'sequence-list', [...lines('List', 'pooled', 'churn'), ...lines('List', 'default', 'random')]),
  growth('heap', 'heap-f64', lines('PriorityQueue', 'typed', ...ORDERS, 'churn')),
  growth('sort', 'sort-f64', ORDERS.map((pattern) => [`sort, Float64Array, ${pattern}`, pattern]), sortEach),
];
