// The four kinds of element. Each has functions of its own, so that the engine compiles them for that type alone.
import { seededRandom } from '../../support/random.js';
import { word } from '../harness/words.js';

export const ELEMENTS = {
  integers: {
    make: (_, number) => Math.imul(number, 0x2c1b3c6d) & 0xfffff,
    weigh: (value) => value & 0xff,
    compare: (a, b) => a - b,
    less: (a, b) => a < b,
    type: (t) => t.i32,
  },
  floats: {
    make: (random) => random() * 1000,
    weigh: (value) => value | 0,
    compare: (a, b) => a - b,
    less: (a, b) => a < b,
    type: (t) => t.f64,
  },
  strings: {
    make: word,
    weigh: (text) => text.length,
    compare: (a, b) => (a < b ? -1 : a > b ? 1 : 0),
    less: (a, b) => a < b,
    type: (t) => t.string,
  },
  objects: {
    make: (random, id) => ({ id, score: random() * 1000 }),
    weigh: (item) => item.id & 0xff,
    compare: (a, b) => a.score - b.score,
    less: (a, b) => a.score < b.score,
    type: (t) => t.struct({ id: t.u32, score: t.f64 }),
    needsComparator: true,
  },
};

/** `size` distinct values in random order, the same in every process, and the same values in another order. */
export function dataFor(element, size) {
  const random = seededRandom(size);
  const shuffledIndices = () => Array.from({ length: size }, (_, i) => [random(), i]).sort((a, b) => a[0] - b[0]).map(([, i]) => i);
  const values = [];
  const sought = [];
  for (const number of shuffledIndices()) values.push(element.make(random, number));
  for (const i of shuffledIndices()) sought.push(values[i]);
  return { values, sought };
}
