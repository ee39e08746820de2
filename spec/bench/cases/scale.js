import { PerformanceObserver } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { seededRandom } from '../../support/random.js';
import { f64 } from '../harness/elements.js';
import { PLACEMENTS } from '../harness/placements.js';
import { collectGarbage } from '../harness/probe.js';
import { figure } from '../harness/rows.js';
import { stowage, t } from '../harness/stowage.js';

const MAP_LIMIT = 2 ** 24;
const RECENT_OBJECTS = 100_000;

const hashMapOf = (type) => (size, probe) => new stowage.HashMap(PLACEMENTS.segment(t.tuple(type, type), size, probe));

const entries = {
  name: 'scale-entries',
  sizes: [MAP_LIMIT + 2 ** 20],
  stowage: { segment: hashMapOf(t.u32) },
  peers: { Map: () => new Map() },
  run(create, size, probe) {
    const map = create(size, probe);
    try {
      for (let key = 0; key < size; key++) map.set(key, key + 1);
    } catch (error) {
      if (!(map instanceof Map && error instanceof RangeError)) throw error;
    }
    let found = 0;
    for (let key = 0; key < size; key++) if (map.get(key) === key + 1) found++;
    probe.record('entries held', found);
  },
  rows: figure('`HashMap`, `u32`, segment, offered 17.8M', 'entries held', 'segment', '', { atLeast: MAP_LIMIT + 1 }, 'Map'),
};

/** The longest that the collector stops this thread during `work`, in nanoseconds. */
async function longestPause(work) {
  const pauses = [];
  const observer = new PerformanceObserver((list) => pauses.push(...list.getEntries()));
  observer.observe({ entryTypes: ['gc'] });
  const start = performance.now();
  work();
  const end = performance.now();
  // Pauses are reported on a later turn of the event loop.
  await sleep(20);
  pauses.push(...observer.takeRecords());
  observer.disconnect();
  return pauses.reduce((most, { startTime, duration }) => (startTime >= start && startTime <= end ? Math.max(most, duration) : most), 0) * 1e6;
}

const PAUSES = ['while filling', 'while the program makes garbage', 'in a forced full collection'];

const pauses = {
  name: 'scale-pauses',
  sizes: [10_000_000],
  stowage: { segment: hashMapOf(t.f64) },
  peers: { Map: () => new Map() },
  async run(create, size, probe) {
    const random = seededRandom(1);
    const map = create(size, probe);
    const recent = new Array(RECENT_OBJECTS).fill(null);
    const works = [
      () => {
        for (let i = 0; i < size; i++) map.set(f64.make(random), f64.make(random));
      },
      // Each object outlives the young generation, so that the old one fills and is collected.
      () => {
        for (let i = 0; i < size; i++) recent[i % RECENT_OBJECTS] = { id: i, parts: [i, i + 0.5] };
      },
      collectGarbage,
    ];
    for (const [i, work] of works.entries()) probe.record(PAUSES[i], await longestPause(() => work()));
    probe.check('size', map.size);
  },
  rows: PAUSES.flatMap((metric) => figure('Longest pause', metric, 'segment', 'ns', undefined, 'Map'))
    .map((row) => ({ ...row, section: 'pauses' })),
};

export default [entries, pauses].map((entry) => ({ input: (_, size) => size, warmUp: ['hash-f64'], rounds: 1, rehearsals: 1, ...entry }));
