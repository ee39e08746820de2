import { entryType, f64, randomEntries, u32 } from '../harness/elements.js';
import { placed } from '../harness/placements.js';
import { figure, speedUp } from '../harness/rows.js';
import { stowage } from '../harness/stowage.js';

// The warm-up's copy of this module takes the warm-up's copy of the work.
const { likeMap, run } = await import(`./tree.js${new URL(import.meta.url).search}`);

const shared = {
  input: randomEntries,
  run,
  stowage: placed((place) => ({
    ...likeMap,
    create: (element, size, probe) => new stowage.HashMap(place(entryType(element), size, probe)),
  })),
  peers: { Map: { ...likeMap, create: () => new Map() } },
  rounds: 3,
};

const TIMED = ['insert', 'get'];

export default [
  {
    ...shared,
    name: 'hash-f64',
    element: f64,
    rows: [
      ...speedUp('`HashMap`, `f64`, segment', TIMED, 'segment', 'Map'),
      ...speedUp('`HashMap`, `f64`, segment', 'erase', 'segment', 'Map', 1),
      ...figure('`HashMap`, `f64`, segment', 'memory', 'segment', 'B', undefined, 'Map'),
    ],
  },
  {
    ...shared,
    name: 'hash-u32',
    element: u32,
    rows: [
      ...speedUp('`HashMap`, `u32`, segment', TIMED, 'segment', 'Map'),
      ...speedUp('`HashMap`, `u32`, segment', 'erase', 'segment', 'Map', 1),
      ...speedUp('`HashMap`, integers, default', TIMED, 'default', 'Map'),
    ],
  },
];
