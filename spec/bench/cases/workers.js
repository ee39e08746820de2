import { f64, mappedOf, randomEntries, storedMapType, WARM_UP_ELEMENTS } from '../harness/elements.js';
import { roomFor } from '../harness/probe.js';
import { ask } from '../harness/readers.js';
import { speedUp } from '../harness/rows.js';
import { stowage } from '../harness/stowage.js';

function filled(map, { keys, values }) {
  keys.forEach((key, i) => map.set(key, values[i]));
  return map;
}

function share(entries, element) {
  const segment = stowage.Segment.shared(roomFor(entries.keys.length));
  segment.transaction(() => filled(segment.construct('map', storedMapType(element)), entries));
  return { buffer: segment.buffer, elementName: Object.keys(WARM_UP_ELEMENTS).find((name) => WARM_UP_ELEMENTS[name] === element) };
}

const HAND_OVER = 'hand over and read one key';

const handOver = {
  name: 'workers-handover',
  stowage: { segment: { task: 'readShared', prepare: share, first: 'warmUp' } },
  peers: { 'postMessage of a Map': { task: 'readCopied', prepare: (entries) => ({ map: filled(new Map(), entries) }), first: 'ready' } },
  async run({ task, prepare, first }, entries, probe, element) {
    const message = { ...prepare(entries, element), key: entries.sought[0] };
    await ask(0, first, { size: entries.keys.length * 4 });
    await probe.timeAsync(HAND_OVER, 1, async () => mappedOf(element).weigh(await ask(0, task, message)));
  },
  rows: speedUp('A map to a running worker', HAND_OVER, 'segment', 'postMessage of a Map', 100, { [HAND_OVER]: 'Hand a map to a worker' }),
};

// Every key is read twice: once by each of two workers, or twice by one.
const reading = {
  name: 'workers-reading',
  stowage: { 'two workers': 2, 'one worker': 1 },
  async run(count, entries, probe, element) {
    const { sought } = entries;
    const shared = share(entries, element);
    const onEach = (task) => Promise.all(Array.from({ length: count }, (_, index) => task(index)));
    const asTyped = (keys) => element.array?.from(keys) ?? keys;
    await onEach((index) => ask(index, 'warmUp', { size: sought.length * 4 }));
    await onEach((index) => ask(index, 'load', { ...shared, keys: asTyped(sought) }));
    for (let pass = 0; pass < 3; pass++) {
      await probe.timeAsync('get', 2 * sought.length, async () => {
        const sums = await onEach(async (index) => (await ask(index, 'readAll')) + (count === 1 ? await ask(index, 'readAll') : 0));
        return sums.reduce((total, sum) => total + sum);
      });
    }
  },
  rows: speedUp('Two workers on one map', 'get', 'two workers', 'one worker'),
};

export default [handOver, reading].map((entry) => ({ element: f64, input: randomEntries, rounds: 3, ...entry }));
