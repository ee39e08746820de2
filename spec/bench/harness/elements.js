// An element has a Stowage `type`, a way to `make` a value from a seeded source and a distinct number, a way to `weigh`
// a value for the checksum, the orders `compare` and `less`, and a typed `array` if one can hold it. As a key, it maps
// to its own kind unless it names a `mapped` one.
import { seededRandom } from '../../support/random.js';
import { t } from './stowage.js';
import { word } from './words.js';

// Numbers, bigints and strings each have functions of their own, so that the engine compiles them for that type.
const numeric = { weigh: (value) => value, compare: (a, b) => a - b, less: (a, b) => a < b };

// Two draws fill the mantissa, so that a radix sort has no constant digit to skip.
export const f64 = { ...numeric, type: t.f64, array: Float64Array, make: (random) => (random() + random() / 2 ** 32) * 1e9 };
// These stay below 2^31, where the engine's own containers need not box them.
export const u32 = { ...numeric, type: t.u32, array: Uint32Array, make: (_, number) => Math.imul(number, 0x2c1b3c6d) & 0x7fffffff };
const i16 = { ...numeric, type: t.i16, array: Int16Array, make: (random) => random.below(2 ** 16) - 2 ** 15 };
const i64 = {
  type: t.i64,
  array: BigInt64Array,
  make: (random) => BigInt(random.below(2 ** 32)),
  weigh: Number,
  compare: (a, b) => (a < b ? -1 : a === b ? 0 : 1),
  less: (a, b) => a < b,
};
export const words = {
  type: t.string,
  make: word,
  weigh: (text) => text.length,
  compare: (a, b) => (a < b ? -1 : a === b ? 0 : 1),
  less: (a, b) => a < b,
  mapped: f64,
};
export const urls = {
  ...words,
  make: (random, number) => ['https://www.example.com/catalogue/products/', word(random, number), '/reviews'].join(''),
};
export const records = {
  type: t.struct({ id: t.u32, score: t.f64 }),
  make: (random, id) => ({ id, score: f64.make(random) }),
  weigh: (record) => record.score,
  compare: (a, b) => a.score - b.score,
  less: (a, b) => a.score < b.score,
  needsComparator: true,
};

export const WARM_UP_ELEMENTS = { f64, u32, i16, i64, words, records };

export function shuffled(values, seed) {
  const random = seededRandom(seed);
  const result = values.slice();
  for (let i = result.length - 1; i > 0; i--) {
    const j = random.below(i + 1);
    const held = result[i];
    result[i] = result[j];
    result[j] = held;
  }
  return result;
}

/** `size` values in random order, the same in every process. */
export function randomValues(element, size, seed = 1) {
  const random = seededRandom(seed);
  const values = [];
  for (const number of shuffled(new Uint32Array(size).map((_, i) => i), seed)) values.push(element.make(random, number));
  return values;
}

export const mappedOf = (element) => element.mapped ?? element;
export const entryType = (element) => t.tuple(element.type, mappedOf(element).type);

export function storedMapType(element) {
  const options = element.needsComparator ? { compare: element.compare, compareName: 'score' } : {};
  return t.treeMap(element.type, mappedOf(element).type, options);
}

/** Keys, their values, and the keys again in two other orders. */
export function randomEntries(element, size) {
  const keys = randomValues(element, size);
  return { keys, values: randomValues(mappedOf(element), size, 2), sought: shuffled(keys, 3), erased: shuffled(keys, 4) };
}
