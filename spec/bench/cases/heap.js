import FastPriorityQueue from 'fastpriorityqueue';
import { MinQueue } from 'heapify';
import sdsl from 'js-sdsl';
import { f64, randomValues } from '../harness/elements.js';
import { orderOf, placed } from '../harness/placements.js';
import { speedUp } from '../harness/rows.js';
import { stowage } from '../harness/stowage.js';

// Every queue gives its least element first.
const plain = { push: (queue, value) => queue.push(value), pop: (queue) => queue.pop() };

const ours = placed((place) => ({
  ...plain,
  create: (element, size, probe) => {
    return new stowage.PriorityQueue({ ...place(element.type, size, probe), compare: stowage.ascending, ...orderOf(element) });
  },
}));

const peers = {
  fastpriorityqueue: {
    create: ({ less }) => new FastPriorityQueue(less),
    push: (queue, value) => queue.add(value),
    pop: (queue) => queue.poll(),
  },
  // It holds only numbers and cannot grow. So it gets its capacity at once, and every element as its weight.
  heapify: {
    create: (_, size) => new MinQueue(size, [], [], Uint8Array, Float64Array),
    push: (queue, value, weigh) => queue.push(0, weigh(value)),
    pop(queue) {
      const priority = queue.peekPriority();
      queue.pop();
      return priority;
    },
    givesWeights: true,
  },
  'js-sdsl': { ...plain, create: ({ compare }) => new sdsl.PriorityQueue([], compare) },
};

function run({ create, push, pop, givesWeights }, values, probe, element) {
  const size = values.length;
  const { weigh } = element;
  const weighPopped = givesWeights ? f64.weigh : weigh;
  const queue = create(element, size, probe);
  probe.time('push all, pop all', size, () => {
    let sum = 0;
    for (let i = 0; i < size; i++) push(queue, values[i], weigh);
    for (let i = 0; i < size; i++) sum += weighPopped(pop(queue)) * i;
    return sum;
  });
}

const METRIC = 'push all, pop all';
const PEERS = ['fastpriorityqueue', 'heapify', 'js-sdsl'];

export default [{
  name: 'heap-f64',
  element: f64,
  input: randomValues,
  run,
  stowage: ours,
  peers,
  rounds: 3,
  rows: [
    ...speedUp('`PriorityQueue`, `f64`', METRIC, 'typed', PEERS),
    ...speedUp('`PriorityQueue`, `f64`, segment', METRIC, 'segment', PEERS),
    ...speedUp('`PriorityQueue`, default', METRIC, 'default', PEERS),
  ],
}];
