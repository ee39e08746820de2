import { fork } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, fdatasyncSync, openSync, writeSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { cost, speedUp } from '../harness/rows.js';
import { node } from '../harness/stowage.js';
import { DESCRIBED, productsType, randomProducts, weigh } from './records.js';

const BATCH = 1_000;
const ONE = 'a commit of one put';
const MANY = 'commits of 1,000 puts';
const GET = '`get` in its own `read`';
const Products = productsType(DESCRIBED);

function ours(size, probe) {
  const file = node.MappedFile.create(probe.temporaryPath(), { size: 2 ** 16, maxSize: 2 ** 22 + size * 512, durable: true });
  probe.defer(() => file.close());
  const map = file.construct('products', Products);
  return {
    path: file.path,
    write: (work) => file.transaction(work),
    put: (key, product) => map.set(key, product),
    get: (key) => file.read(() => map.get(key)),
  };
}

// Without overlappingSync, transactionSync returns once the commit is on the device. Its gets share one read
// transaction until the event loop turns, which is its default and its fastest way.
const lmdb = (useWritemap) => async (_, probe) => {
  const { open } = await import('lmdb');
  const database = open({ path: probe.temporaryPath(), sharedStructuresKey: Symbol.for('structures'), overlappingSync: false, useWritemap });
  probe.defer(() => database.close());
  return {
    write: (work) => database.transactionSync(work),
    put: (key, product) => database.putSync(key, product),
    get: (key) => database.get(key),
  };
};

/** The least that a commit can cost: it writes a kilobyte into blocks that the file has already, and syncs. */
function timeBareWrites(count, probe) {
  const fd = openSync(probe.temporaryPath(), 'w');
  const record = new Uint8Array(1024).fill(1);
  probe.defer(() => closeSync(fd));
  writeSync(fd, new Uint8Array(count * record.length));
  fdatasyncSync(fd);
  probe.time(ONE, count, () => {
    for (let i = 0; i < count; i++) {
      writeSync(fd, record, 0, record.length, i * record.length);
      fdatasyncSync(fd);
    }
  });
}

function putRange({ write, put }, { keys, products }, from, to) {
  write(() => {
    for (let i = from; i < Math.min(to, keys.length); i++) put(keys[i], products[i]);
  });
}

// Six tenths of the records are loaded at once. The rest are timed, with the growth and the checkpoints that they cause.
const commits = {
  name: 'durable-commits',
  stowage: { durable: ours },
  peers: { lmdb: lmdb(false), 'lmdb, writing through its map': lmdb(true), 'a bare write and sync': 'bare' },
  async run(open, input, probe) {
    const size = input.keys.length;
    const singles = Math.ceil(size / 200);
    if (open === 'bare') return timeBareWrites(singles, probe);
    const store = await open(size, probe);
    const loaded = Math.floor(size * 0.6);
    putRange(store, input, 0, loaded);
    probe.time(MANY, size - singles - loaded, () => {
      for (let from = loaded; from < size - singles; from += BATCH) putRange(store, input, from, Math.min(from + BATCH, size - singles));
    });
    probe.time(ONE, singles, () => {
      for (let i = size - singles; i < size; i++) putRange(store, input, i, i + 1);
    });
    probe.time(GET, size, () => input.sought.reduce((sum, key) => sum + weigh(DESCRIBED, store.get(key)), 0));
  },
  rounds: 3,
  rows: [
    ...[[ONE, 2], [MANY, [0.9, 1.5]], [GET, [1.2, 2]]].flatMap(([metric, target]) => {
      const headlines = { [ONE]: 'A durable commit of one put' };
      return speedUp('A durable file of 100,000 records', metric, 'durable', ['lmdb', 'lmdb, writing through its map'], target, headlines);
    }),
    ...cost('A durable file, against the device alone', ONE, 'durable', 'a bare write and sync'),
  ],
};

/** In another process: scans the map again and again inside one read, until it is killed. */
function scanForEver(path) {
  const file = node.MappedFile.open(path, { readOnly: true });
  const map = file.find('products', Products);
  file.read(() => {
    process.send('scanning');
    for (const parent = process.ppid; process.ppid === parent; ) for (const product of map.values()) weigh(DESCRIBED, product);
  });
}

const besideReader = {
  name: 'durable-reader',
  stowage: { 'beside a reader': { scanned: true }, 'no reader': { scanned: false } },
  async run({ scanned }, input, probe) {
    const size = input.keys.length;
    const loaded = size - Math.ceil(size / 20);
    const store = ours(size, probe);
    putRange(store, input, 0, loaded);
    if (scanned) {
      const reader = fork(fileURLToPath(import.meta.url), ['--scan', store.path]);
      probe.defer(() => reader.kill('SIGKILL') && once(reader, 'exit'));
      await once(reader, 'message');
    }
    probe.time(ONE, size - loaded, () => {
      for (let i = loaded; i < size; i++) putRange(store, input, i, i + 1);
    });
  },
  rounds: 3,
  rows: speedUp('A durable file, beside a reader that scans throughout', ONE, 'beside a reader', 'no reader', [0.7, 1]),
};

if (process.argv[2] === '--scan') scanForEver(process.argv[3]);

export default [commits, besideReader].map((entry) => ({
  element: DESCRIBED, sizes: [100_000], input: randomProducts, warmUp: [], rehearsals: 1, ...entry,
}));
