import { seededRandom } from '../../support/random.js';
import { randomValues, shuffled, words } from '../harness/elements.js';
import { speedUp } from '../harness/rows.js';
import { node, t } from '../harness/stowage.js';

const BATCH = 1_000;
const LOAD = 'loading in batches of 1,000';
const GET = '`get` in its own `read`';

// Every product has two numbers and two short strings. Its other two fields are either held in its slot, or take blocks.
const DATED = {
  fields: { added: t.date, available: t.bool },
  make: (random) => ({ added: new Date(1.7e12 + random.below(2 ** 31)), available: random() < 0.9 }),
  weigh: ({ added, available }) => (added.getTime() % 1000) + Number(available),
};
export const DESCRIBED = {
  fields: { tags: t.arrayOf(t.string), description: t.string },
  make: (random, some) => ({ tags: some(random.below(4)), description: some(6 + random.below(6)).join(' ') }),
  weigh: ({ tags, description }) => tags.length + description.length,
};

export function randomProducts(shape, size) {
  const random = seededRandom(5);
  const vocabulary = randomValues(words, 500, 6);
  const some = (count) => Array.from({ length: count }, () => random.pick(vocabulary));
  const keys = randomValues(words, size);
  const products = keys.map(() => ({
    name: some(2).join(' '),
    brand: random.pick(vocabulary),
    price: random.below(100_000) / 100,
    stock: random.below(5_000),
    ...shape.make(random, some),
  }));
  return { keys, products, sought: shuffled(keys, 3) };
}

export function productsType(shape) {
  return t.treeMap(t.string, t.struct({ name: t.string, brand: t.string, price: t.f64, stock: t.u32, ...shape.fields }));
}

export function weigh(shape, product) {
  return product.name.length + product.brand.length + product.price + product.stock + shape.weigh(product);
}

function ours(shape, probe) {
  const file = node.MappedFile.create(probe.temporaryPath(), { size: 2 ** 16, maxSize: 2 ** 30 });
  probe.defer(() => file.close());
  const map = file.construct('products', productsType(shape));
  return {
    write: (work) => file.transaction(work),
    put: (key, product) => map.set(key, product),
    get: (key) => file.read(() => map.get(key)),
  };
}

// With shared structures it stores the names of the fields once. Its gets share one read transaction until the event
// loop turns, so unlike Stowage's they do not each see the latest commit. That is its default, and its fastest way, as is
// writing through the map.
const lmdb = (useWritemap) => async (_, probe) => {
  const { open } = await import('lmdb');
  const database = open({
    path: probe.temporaryPath(), sharedStructuresKey: Symbol.for('structures'), noSync: true, useWritemap, overlappingSync: false,
  });
  probe.defer(() => database.close());
  return {
    write: (work) => database.transactionSync(work),
    put: (key, product) => database.putSync(key, product),
    get: (key) => database.get(key),
  };
};

const catalogue = (name, shape, work) => ({
  name,
  element: shape,
  sizes: [100_000],
  input: randomProducts,
  stowage: { file: ours },
  peers: { lmdb: lmdb(true), 'lmdb without useWritemap': lmdb(false) },
  async run(open, { keys, products, sought }, probe) {
    const size = keys.length;
    const { write, put, get } = await open(shape, probe);
    probe.time(LOAD, size, () => {
      for (let from = 0; from < size; from += BATCH) {
        write(() => {
          for (let i = from, to = Math.min(from + BATCH, size); i < to; i++) put(keys[i], products[i]);
        });
      }
    });
    probe.time(GET, size, () => {
      let sum = 0;
      for (let i = 0; i < size; i++) sum += weigh(shape, get(sought[i]));
      return sum;
    });
  },
  warmUp: ['file-map'],
  // A load takes under half a second, of which the first in a process spends much on compiling.
  repeats: 3,
  rounds: 3,
  rows: [
    ...speedUp(work, [GET, LOAD], 'file', 'lmdb', [1.3, 2]),
    ...speedUp(work, LOAD, 'file', 'lmdb without useWritemap'),
  ],
});

export default [
  catalogue('records-dated', DATED, '100,000 records with a date and a flag'),
  catalogue('records-described', DESCRIBED, '100,000 records with tags and a description'),
];
