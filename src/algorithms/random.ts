import { show } from '../checks.js';
import type { InputIterator, RandomAccessIterator } from '../iterators/categories.js';
import { lengthOf } from '../iterators/cursor.js';
import type { ElementOf, InputRange, IteratorOf, Mutable, MutableRange, Output } from '../iterators/ranges.js';
import { checkArrayLength } from '../memory/heap-cells.js';
import type { Input } from '../types/input.js';
import { algorithm, type Call } from './core/algorithm.js';
import { checkKept } from './core/scratch-copy.js';
import * as takes from './core/parameters.js';
import { scan } from './core/scan.js';
import { CursorStore, swapAt } from './core/store.js';

/** An optional source like `Math.random`, as a function that picks a whole number below its argument. */
function takesRandom(call: Call): (limit: number) => number {
  const random = (takes.optionalBinary(call) ?? Math.random) as () => unknown;
  return (limit) => {
    const fraction = random();
    if (typeof fraction === 'number' && fraction >= 0 && fraction < 1) return Math.floor(fraction * limit);
    throw new RangeError(
      `The random source of ${call.name} returned ${show(fraction)}, but must return a number from 0 up to 1, as Math.random does.`,
    );
  };
}

/**
 * Puts a range in random order, each order as likely as any other. `random` works like `Math.random`, the default.
 * @function
 * @category Algorithms
 */
export const shuffle: {
  (range: MutableRange<RandomAccessIterator<unknown>>, random?: () => number): void;
  <It extends Mutable<RandomAccessIterator<unknown>>>(first: It, last: It, random?: () => number): void;
} = /* @__PURE__ */ algorithm('shuffle', [takes.mutableRandomAccessRange, takesRandom], (range, below) => {
  const store = new CursorStore(range.first);
  for (let rest = lengthOf(range); rest > 1; rest--) swapAt(store, rest - 1, below(rest));
});

/**
 * Copies `count` elements chosen at random, or all if there are fewer, in their order, and returns the end of the output.
 * It reads the input once and keeps only `count` elements. `random` works like `Math.random`, the default.
 * @function
 * @category Algorithms
 */
export const sample: {
  <Out extends Output>(range: InputRange<Input<ElementOf<Out>>>, out: Out, count: number, random?: () => number): IteratorOf<Out>;
  <T extends Input<ElementOf<Out>>, Out extends Output>(
    first: InputIterator<T>, last: InputIterator<T>, out: Out, count: number, random?: () => number
  ): IteratorOf<Out>;
} = /* @__PURE__ */ algorithm('sample', [takes.range, takes.output, takes.count, takesRandom], (range, out, count, below) => {
  checkKept(range, count);
  const reservoir: unknown[] = [];
  // The index in the range of each element of the reservoir. Until one is replaced, that is its index in the reservoir.
  let origins: Float64Array | undefined;
  let index = 0;
  scan(range, (element) => {
    if (index < count) {
      checkArrayLength(++index);
      reservoir.push(element);
      return;
    }
    const place = below(++index);
    if (place >= count) return;
    reservoir[place] = element;
    (origins ??= new Float64Array(count).map((_, i) => i))[place] = index - 1;
  });
  const places = new Uint32Array(reservoir.length).map((_, i) => i);
  if (origins) places.sort((a, b) => origins![a] - origins![b]);
  for (const place of places) out.put(reservoir[place]);
  return out.cursor;
});
