import { seededRandom } from '../../support/random.js';
import { randomValues, shuffled, words } from '../harness/elements.js';
import { speedUp } from '../harness/rows.js';
import { node, t } from '../harness/stowage.js';

const BATCH = 1_000;
const LOAD = 'loading in batches of 1,000';
const GET = '`get` in its own `read`';

/** Six fields: two numbers, two short strings, a list of tags, and a sentence. */
function randomProducts(_, size) {
  const random = seededRandom(5);
  const vocabulary = randomValues(words, 500, 6);
  const some = (count) => Array.from({ length: count }, () => random.pick(vocabulary));
  const keys = randomValues(words, size);
  const products = keys.map(() => ({
    name: some(2).join(' '),
    brand: random.pick(vocabulary),
    price: random.below(100_000) / 100,
    stock: random.below(5_000),
    tags: some(random.below(4)),
    description: some(6 + random.below(6)).join(' '),
  }));
  return { keys, products, sought: shuffled(keys, 3) };
}

function ours(size, probe) {
  const Product = t.struct({ name: t.string, brand: t.string, price: t.f64, stock: t.u32, tags: t.arrayOf(t.string), description: t.string });
  const file = node.MappedFile.create(probe.temporaryPath(), { size: 2 ** 16, maxSize: 2 ** 22 + size * 512 });
  probe.defer(() => file.close());
  const map = file.construct('products', t.treeMap(t.string, Product));
  return {
    write: (work) => file.transaction(work),
    put: (key, product) => map.set(key, product),
    get: (key) => file.read(() => map.get(key)),
  };
}

// With shared structures it stores the names of the fields once. Its gets share one read transaction until the event
// loop turns, so unlike Stowage's they do not each see the latest commit. That is its default, and its fastest way.
async function lmdb(_, probe) {
  const { open } = await import('lmdb');
  const database = open({
    path: probe.temporaryPath(), sharedStructuresKey: Symbol.for('structures'), noSync: true, useWritemap: true, overlappingSync: false,
  });
  probe.defer(() => database.close());
  return {
    write: (work) => database.transactionSync(work),
    put: (key, product) => database.putSync(key, product),
    get: (key) => database.get(key),
  };
}

function weigh({ name, brand, price, stock, tags, description }) {
  return name.length + brand.length + price + stock + tags.length + description.length;
}

const catalogue = {
  name: 'records-catalogue',
  sizes: [100_000],
  input: randomProducts,
  stowage: { file: ours },
  peers: { lmdb },
  async run(open, { keys, products, sought }, probe) {
    const size = keys.length;
    const { write, put, get } = await open(size, probe);
    probe.time(LOAD, size, () => {
      for (let from = 0; from < size; from += BATCH) {
        write(() => {
          for (let i = from, to = Math.min(from + BATCH, size); i < to; i++) put(keys[i], products[i]);
        });
      }
    });
    probe.time(GET, size, () => {
      let sum = 0;
      for (let i = 0; i < size; i++) sum += weigh(get(sought[i]));
      return sum;
    });
  },
  warmUp: ['file-map'],
  rounds: 7,
  rows: speedUp('100,000 records in a file', [GET, LOAD], 'file', 'lmdb', [1.3, 2]),
};

export default [catalogue];
