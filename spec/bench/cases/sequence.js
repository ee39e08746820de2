import Denque from 'denque';
import sdsl from 'js-sdsl';
import { f64, randomValues } from '../harness/elements.js';
import { placed } from '../harness/placements.js';
import { speedUp } from '../harness/rows.js';
import { stowage } from '../harness/stowage.js';

const QUEUE_LENGTH = 1_000;

const creating = (name, place) => (element, size, probe) => new stowage[name](place(element.type, size, probe));
const pushBack = (sequence, value) => sequence.pushBack(value);
const forEach = (sequence, visit) => sequence.forEach(visit);

function pushAndIterate(contestant, sequence, values, probe, { weigh }) {
  const { push, forEach } = contestant;
  const size = values.length;
  probe.time('push', size, () => {
    for (let i = 0; i < size; i++) push(sequence, values[i]);
  });
  probe.time('forEach', size, () => {
    const total = new Float64Array(1);
    forEach(sequence, (value) => {
      total[0] += weigh(value);
    });
    return total[0];
  });
  probe.time('for…of', size, () => {
    let sum = 0;
    for (const value of sequence) sum += weigh(value);
    return sum;
  });
}

const vector = {
  name: 'sequence-vector',
  stowage: placed((place) => ({ create: creating('Vector', place), push: pushBack, forEach, get: (items, i) => items.get(i) })),
  peers: {
    'js-sdsl': { create: () => new sdsl.Vector(), push: pushBack, forEach, get: (items, i) => items.getElementByPos(i) },
  },
  run(contestant, values, probe, element) {
    const { get } = contestant;
    const { weigh } = element;
    const size = values.length;
    const items = contestant.create(element, size, probe);
    pushAndIterate(contestant, items, values, probe, element);
    probe.time('indexed read', size, () => {
      let sum = 0;
      for (let i = 0; i < size; i++) sum += weigh(get(items, i));
      return sum;
    });
  },
  rows: [
    ...speedUp('`Vector`, default', ['push', 'indexed read', 'forEach', 'for…of'], 'default', 'js-sdsl'),
    ...speedUp('`Vector`, `f64`, segment', ['push', 'indexed read', 'forEach'], 'segment', 'js-sdsl'),
  ],
};

const popFront = (queue) => queue.popFront();
const asQueue = { push: (queue, value) => queue.push(value), pop: (queue) => queue.pop() };
const FIFO = ['fill and drain', 'steady flow'];
const FIFO_PEERS = ['denque', 'js-sdsl Deque', 'js-sdsl Queue'];

const fifo = {
  name: 'sequence-fifo',
  stowage: {
    ...placed((place) => ({ create: creating('Deque', place), push: pushBack, pop: popFront })),
    queue: { ...asQueue, create: () => new stowage.Queue() },
  },
  peers: {
    denque: { create: () => new Denque(), push: asQueue.push, pop: (queue) => queue.shift() },
    'js-sdsl Deque': { create: () => new sdsl.Deque(), push: pushBack, pop: popFront },
    'js-sdsl Queue': { ...asQueue, create: () => new sdsl.Queue() },
  },
  run({ create, push, pop }, values, probe, element) {
    const { weigh } = element;
    const size = values.length;
    const long = create(element, size, probe);
    probe.time('fill and drain', size, () => {
      let sum = 0;
      for (let i = 0; i < size; i++) push(long, values[i]);
      for (let i = 0; i < size; i++) sum += weigh(pop(long));
      return sum;
    });
    const short = create(element, QUEUE_LENGTH, probe);
    for (let i = 0; i < QUEUE_LENGTH; i++) push(short, values[i % size]);
    probe.time('steady flow', size, () => {
      let sum = 0;
      for (let i = 0; i < size; i++) {
        push(short, values[i]);
        sum += weigh(pop(short));
      }
      return sum;
    });
  },
  rows: [
    ...speedUp('`Deque`, default', FIFO, 'default', FIFO_PEERS),
    ...speedUp('`Queue`, default', FIFO, 'queue', FIFO_PEERS),
    ...speedUp('`Deque`, `f64`, segment', FIFO, 'segment', FIFO_PEERS),
  ],
};

const LIST = ['push', 'forEach', 'erase'];

// A list is erased through an iterator: every other element, and then the rest.
const list = {
  name: 'sequence-list',
  stowage: placed((place) => ({
    create: creating('List', place), push: pushBack, forEach, erase: (items, at) => items.erase(at), size: (items) => items.size,
  }), ['default', 'typed', 'segment', 'pooled']),
  peers: {
    'js-sdsl': {
      create: () => new sdsl.LinkList(), push: pushBack, forEach,
      erase: (items, at) => items.eraseElementByIterator(at), size: (items) => items.size(),
    },
  },
  run(contestant, values, probe, element) {
    const { erase } = contestant;
    const size = values.length;
    const half = size >> 1;
    const items = contestant.create(element, size, probe);
    pushAndIterate(contestant, items, values, probe, element);
    probe.time('erase', size, () => {
      for (let i = 0, at = items.begin(); i < half; i++) at = erase(items, at).next();
      for (let i = half, at = items.begin(); i < size; i++) at = erase(items, at);
      return contestant.size(items);
    });
  },
  repeats: 3,
  rows: [
    ...speedUp('`List`, `f64`, pooled in a segment', LIST, 'pooled', 'js-sdsl'),
    ...speedUp('`List`, default', [...LIST, 'for…of'], 'default', 'js-sdsl'),
  ],
};

export default [vector, fifo, list].map((entry) => ({ element: f64, input: randomValues, rounds: 3, repeats: 5, ...entry }));
