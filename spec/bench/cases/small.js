import sdsl from 'js-sdsl';
import { f64, randomValues } from '../harness/elements.js';
import { orderOf } from '../harness/placements.js';
import { cost } from '../harness/rows.js';
import { stowage } from '../harness/stowage.js';

const LARGEST = 8;

const pushBack = (sequence, value) => sequence.pushBack(value);
const push = (queue, value) => queue.push(value);
const set = (map, key) => map.set(key, key);
const setElement = (map, key) => map.setElement(key, key);

// For each container, how Stowage and js-sdsl create one and add to it, and the case that warms it up.
const CONTAINERS = {
  Vector: ['sequence-vector', [() => new stowage.Vector(), pushBack], [() => new sdsl.Vector(), pushBack]],
  // Its default of 4,096 slots a bucket would make js-sdsl's deque a hundred times as large.
  Deque: ['sequence-fifo', [() => new stowage.Deque(), pushBack], [() => new sdsl.Deque([], LARGEST), pushBack]],
  List: ['sequence-list', [() => new stowage.List(), pushBack], [() => new sdsl.LinkList(), pushBack]],
  TreeMap: ['tree-f64', [ordered('TreeMap'), set], [({ compare }) => new sdsl.OrderedMap([], compare), setElement]],
  HashMap: ['hash-f64', [() => new stowage.HashMap(), set], [() => new sdsl.HashMap(), setElement]],
  PriorityQueue: ['heap-f64', [ordered('PriorityQueue'), push], [({ compare }) => new sdsl.PriorityQueue([], compare), push]],
};

function ordered(name) {
  const Container = stowage[name];
  return (element) => (element.needsComparator ? new Container(orderOf(element)) : new Container());
}

function run({ create, add, sizeOf }, { count, values }, probe, element) {
  const containers = new Array(count).fill(null);
  probe.markMemory();
  let next = 0;
  for (let i = 0; i < count; i++) {
    containers[i] = create(element);
    for (let left = i % (LARGEST + 1); left > 0; left--) add(containers[i], values[next++]);
  }
  probe.memory('memory', count);
  probe.check('elements', containers.reduce((sum, container) => sum + sizeOf(container), 0));
}

export default Object.entries(CONTAINERS).map(([container, [busyCase, ours, theirs]]) => {
  const name = `small-${container.toLowerCase()}`;
  const work = `100,000 \`${container}\`s of 0 to ${LARGEST}`;
  return {
    name,
    element: f64,
    sizes: [100_000],
    input: (element, count) => ({ count, values: randomValues(element, count * (LARGEST / 2)) }),
    run,
    stowage: { default: { create: ours[0], add: ours[1], sizeOf: (items) => items.size } },
    peers: { 'js-sdsl': { create: theirs[0], add: theirs[1], sizeOf: (items) => items.size() } },
    warmUp: [busyCase, name],
    rounds: 1,
    rows: cost(work, 'memory', 'default', 'js-sdsl', 1.5, 'B'),
  };
});
