// An element has a Stowage `type`, a way to `make` a value from a seeded source and a distinct number, a way to `weigh`
// a value for the checksum, and a way to `compare` two. As a key, it maps to its own kind unless it names a `mapped` one.
import { seededRandom } from '../../support/random.js';
import { t } from './stowage.js';

const CONSONANTS = 'bcdfghjklmnprstvwxyz';
const VOWELS = 'aeiou';
const ENDINGS = ['', '', 's', 'n', 'ed', 'er', 'ing', 'able', 'ation', 'ousness'];

const itself = (value) => value;
const subtract = (a, b) => a - b;
// These two are apart so that the engine compiles each for its own type.
const compareBigints = (a, b) => (a < b ? -1 : a > b ? 1 : 0);
const compareStrings = (a, b) => (a < b ? -1 : a === b ? 0 : 1);

/** A different word for each number. It is joined rather than added up, so that no contestant pays to flatten it. */
function word(random, number) {
  const letters = [];
  for (let rest = number + 1; rest > 0; rest = Math.floor(rest / 100)) {
    rest--;
    letters.push(CONSONANTS[rest % 20], VOWELS[Math.floor(rest / 20) % 5]);
  }
  letters.push(random.pick(ENDINGS));
  return letters.join('');
}

const numeric = (type, make) => ({ type, make, weigh: itself, compare: subtract });

// Two draws fill the mantissa, so that a radix sort has no constant digit to skip.
export const f64 = numeric(t.f64, (random) => (random() + random() / 2 ** 32) * 1e9);
export const u32 = numeric(t.u32, (_, number) => Math.imul(number, 0x2c1b3c6d) & 0x7fffffff);
export const i16 = numeric(t.i16, (random) => random.below(2 ** 16) - 2 ** 15);
export const i64 = { type: t.i64, make: (random) => BigInt(random.below(2 ** 32)), weigh: Number, compare: compareBigints };
export const words = { type: t.string, make: word, weigh: (text) => text.length, compare: compareStrings, mapped: f64 };
export const urls = {
  ...words,
  make: (random, number) => ['https://www.example.com/catalogue/products/', word(random, number), '/reviews'].join(''),
};
export const records = {
  type: t.struct({ id: t.u32, score: t.f64 }),
  make: (random, id) => ({ id, score: f64.make(random) }),
  weigh: (record) => record.score,
  compare: (a, b) => a.score - b.score,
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

/** Keys, their values, and the keys again in two other orders. */
export function randomEntries(element, size) {
  const keys = randomValues(element, size);
  return { keys, values: randomValues(mappedOf(element), size, 2), sought: shuffled(keys, 3), erased: shuffled(keys, 4) };
}
