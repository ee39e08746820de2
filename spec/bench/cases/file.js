import { f64, mappedOf, randomEntries, storedMapType } from '../harness/elements.js';
import { cost, speedUp } from '../harness/rows.js';
import { node, t } from '../harness/stowage.js';

const BATCH = 1_000;

const ours = (inTransactions) => (element, size, probe) => {
  const file = probe.mappedFile(size);
  const map = file.construct('map', storedMapType(element));
  return {
    write: inTransactions ? (work) => file.transaction(work) : (work) => work(),
    read: (work) => file.read(work),
    put: (key, value) => map.set(key, value),
    get: (key) => map.get(key),
  };
};

// Its reads share one transaction until the event loop turns. Writing through the map, as Stowage does, is its fastest mode.
async function lmdb({ needsComparator, weigh }, _, probe) {
  const { open } = await import('lmdb');
  const database = open({ path: probe.temporaryPath(), noSync: true, useWritemap: true, overlappingSync: false });
  probe.defer(() => database.close());
  return {
    write: (work) => database.transactionSync(work),
    read: (work) => work(),
    put: (key, value) => database.putSync(needsComparator ? weigh(key) : key, value),
    get: (key) => database.get(needsComparator ? weigh(key) : key),
  };
}

const PUTS = 'puts in batches of 1,000';

const map = {
  name: 'file-map',
  element: f64,
  input: randomEntries,
  stowage: { transactions: ours(true), 'no transactions': ours(false) },
  peers: { lmdb },
  async run(open, { keys, values, sought }, probe, element) {
    const size = keys.length;
    const { weigh } = mappedOf(element);
    const { write, read, put, get } = await open(element, size, probe);
    probe.time(PUTS, size, () => {
      for (let from = 0; from < size; from += BATCH) {
        write(() => {
          for (let i = from, to = Math.min(from + BATCH, size); i < to; i++) put(keys[i], values[i]);
        });
      }
    });
    probe.time('get', size, () => read(() => {
      let sum = 0;
      for (let i = 0; i < size; i++) sum += weigh(get(sought[i]));
      return sum;
    }));
  },
  warmUp: ['tree-f64', 'file-map'],
  // Times in a file can differ twofold from one process to the next.
  rounds: 3,
  rows: [
    ...speedUp('`TreeMap` in a file', [PUTS, 'get'], 'transactions', 'lmdb', undefined, { [PUTS]: 'A map in a file: batched puts' }),
    ...cost('Transactions', PUTS, 'transactions', 'no transactions', 1.5),
  ],
};

const ENTRY_BYTES = 1_000;
const OPENINGS = 50;

// Both files are full, of entries of about a kilobyte, and both are in the page cache.
const opening = {
  name: 'file-open',
  input: (_, size) => size,
  stowage: { '1 GB': 1, '1 MB': 1_000 },
  run(divisor, size, probe) {
    const count = Math.ceil(size / divisor);
    const Blobs = t.treeMap(t.u32, t.bytes);
    const path = probe.temporaryPath();
    const created = node.MappedFile.create(path, { size: 2 ** 16 + Math.ceil((count * ENTRY_BYTES * 1.05) / 4096) * 4096 });
    const blobs = created.construct('blobs', Blobs);
    const blob = new Uint8Array(ENTRY_BYTES).fill(7);
    for (let key = 0; key < count; key++) blobs.set(key, blob);
    created.close();
    for (let i = 0; i < OPENINGS; i++) {
      let file;
      probe.time('open and read one key', 1, () => {
        file = node.MappedFile.open(path);
        return file.find('blobs', Blobs).get(Math.floor((i * count) / OPENINGS)).at(-1);
      });
      file.close();
    }
  },
  warmUp: ['tree-f64'],
  rounds: 3,
  rows: cost('A file of 1 GB', 'open and read one key', '1 GB', '1 MB', 2),
};

export default [map, opening];
