import { OrderedMap } from 'js-sdsl';
import sortedBtree from 'sorted-btree';
import { entryType, f64, mappedOf, randomEntries, urls, words } from '../harness/elements.js';
import { orderOf, placed } from '../harness/placements.js';
import { figure, speedUp } from '../harness/rows.js';
import { stowage } from '../harness/stowage.js';

const SCANS = 3;
const BTree = sortedBtree.default;

export const likeMap = {
  set: (map, key, value) => map.set(key, value),
  get: (map, key) => map.get(key),
  erase: (map, key) => map.delete(key),
};

const ours = placed((place) => ({
  ...likeMap,
  create: (element, size, probe) => new stowage.TreeMap({ ...place(entryType(element), size, probe), ...orderOf(element) }),
  scan: (map, visit) => map.forEach((value, key) => visit(key, value)),
}));

const peers = {
  'sorted-btree': {
    ...likeMap,
    create: (element) => new BTree(undefined, element.compare),
    scan: (map, visit) => map.forEachPair((key, value) => visit(key, value)),
  },
  'js-sdsl': {
    create: (element) => new OrderedMap([], element.compare),
    set: (map, key, value) => map.setElement(key, value),
    get: (map, key) => map.getElementByKey(key),
    erase: (map, key) => map.eraseElementByKey(key),
    scan: (map, visit) => map.forEach((entry) => visit(entry[0], entry[1])),
  },
};

export function run({ create, set, get, erase, scan }, { keys, values, sought, erased }, probe, element) {
  const size = keys.length;
  const weighKey = element.weigh;
  const { weigh } = mappedOf(element);
  const map = create(element, size, probe);
  // Strings that the input already holds would count only against a segment.
  const weighs = element === f64;
  if (weighs) probe.markMemory();
  probe.time('insert', size, () => {
    for (let i = 0; i < size; i++) set(map, keys[i], values[i]);
  });
  if (weighs) probe.memory('memory', size);
  probe.time('get', size, () => {
    let sum = 0;
    for (let i = 0; i < size; i++) sum += weigh(get(map, sought[i]));
    return sum;
  });
  for (let pass = 0; scan && pass < SCANS; pass++) {
    probe.time('ordered scan', size, () => {
      const total = new Float64Array(1);
      scan(map, (key, value) => {
        total[0] += weighKey(key) + weigh(value);
      });
      return total[0];
    });
  }
  probe.time('erase', size, () => {
    let count = 0;
    for (let i = 0; i < size; i++) if (erase(map, erased[i])) count++;
    return count;
  });
}

const shared = { input: randomEntries, run, stowage: ours, peers, rounds: 3 };
const native = (source) => ({ source, data: ({ keys, values, sought, erased }) => [keys, values, sought, erased] });

const CHANGES = ['insert', 'get', 'erase'];
const ALL = [...CHANGES, 'ordered scan'];
const PEERS = Object.keys(peers);
const IN_SEGMENT = '`TreeMap`, `f64`, segment';
const DEFAULT = '`TreeMap`, numbers, default';

export default [
  {
    ...shared,
    name: 'tree-f64',
    element: f64,
    natives: { 'Boost.Interprocess': native('boost-map'), 'absl::btree_map': native('absl-map') },
    rows: [
      ...speedUp(DEFAULT, ALL, 'default', PEERS, undefined, { get: '`TreeMap` of a million numbers: get' }),
      ...figure(DEFAULT, 'memory', 'default', 'B', undefined, PEERS),
      ...speedUp(IN_SEGMENT, ALL, 'segment', PEERS, undefined, { get: '`TreeMap` of a million numbers in a segment: get' }),
      ...figure(IN_SEGMENT, 'memory', 'segment', 'B', { atMost: 26 }, PEERS),
      ...speedUp(IN_SEGMENT, 'insert', 'segment', 'Boost.Interprocess', [0, 1], { insert: '`TreeMap` of a million numbers in a segment: insert' }),
      ...speedUp(IN_SEGMENT, ['get', 'erase'], 'segment', 'Boost.Interprocess'),
      ...speedUp(IN_SEGMENT, CHANGES, 'segment', 'absl::btree_map'),
    ],
  },
  {
    ...shared,
    name: 'tree-words',
    element: words,
    rows: [
      ...speedUp('`TreeMap`, words, default', CHANGES, 'default', 'sorted-btree'),
      ...speedUp('`TreeMap`, words, segment', CHANGES, 'segment', 'sorted-btree'),
      ...speedUp('`TreeMap`, words, segment', 'ordered scan', 'segment', 'sorted-btree'),
    ],
  },
  { ...shared, name: 'tree-urls', element: urls, rows: speedUp('`TreeMap`, URLs, segment', CHANGES, 'segment', 'sorted-btree') },
];
