import type { ForwardIterator } from '../iterators/categories.js';
import type { Bounds, Cursor } from '../iterators/cursor.js';
import type { ElementOf, InputRange, IteratorOf } from '../iterators/ranges.js';
import { checkOrder, directionOf, type Comparator } from '../types/order.js';
import { searchLoops } from '../types/search-loops.js';
import { algorithm } from './core/algorithm.js';
import * as takes from './core/parameters.js';
import { numericRun } from './core/runs.js';
import { atEnd, bisect } from './core/scan.js';

/** Moves `first` to the lower or the upper bound of `value`, and returns it. */
function seekBound(range: Bounds, value: unknown, compare: Comparator<unknown>, upper: boolean): Cursor {
  const direction = directionOf(compare);
  const run = direction !== 0 && !Number.isNaN(value) ? numericRun(range, false) : undefined;
  if (run && typeof value === typeof range.first.value) {
    const { kind, array, start, end } = run;
    const index = searchLoops[kind].bound(array as number[], start, end - start, value as number, direction < 0, upper);
    return range.first.advance(index < 0 ? ~index : index);
  }
  return bisect(range, (element) => {
    const order = checkOrder(compare(element, value));
    return upper ? order <= 0 : order < 0;
  });
}

/**
 * The first element of a sorted range that does not come before `value`, with at most log2 n + 1 comparisons. Without
 * random access it takes O(n) steps, so on a tree call its own `lowerBound`.
 *
 * `compare` is always called as `compare(element, value)`, so `value` may be a key of another type.
 *
 * @example
 * ```ts
 * import { lowerBound } from 'stowage';
 *
 * const rates = [{ from: 0, tax: 0.1 }, { from: 500, tax: 0.2 }];
 * console.log(lowerBound(rates, 200, (rate, income) => rate.from - income).value.tax); // 0.2
 * ```
 * @function
 * @category Algorithms
 */
export const lowerBound: {
  <R extends InputRange>(range: R, value: ElementOf<R>, compare?: undefined): IteratorOf<R>;
  <It extends ForwardIterator<unknown>>(first: It, last: It, value: It['value'], compare?: undefined): It;
  <R extends InputRange, Key>(range: R, key: Key, compare: (element: ElementOf<R>, key: Key) => number): IteratorOf<R>;
  <It extends ForwardIterator<unknown>, Key>(first: It, last: It, key: Key, compare: (element: It['value'], key: Key) => number): It;
} = /* @__PURE__ */ algorithm('lowerBound', [takes.range, takes.value, takes.comparator], (range, value, compare) =>
  seekBound(range, value, compare, false));

/**
 * Like {@link lowerBound}, for the first element that comes after `value`.
 * @function
 * @category Algorithms
 */
export const upperBound: typeof lowerBound =
  /* @__PURE__ */ algorithm('upperBound', [takes.range, takes.value, takes.comparator], (range, value, compare) =>
    seekBound(range, value, compare, true));

/**
 * The {@link lowerBound} and the {@link upperBound} of `value`.
 * @function
 * @category Algorithms
 */
export const equalRange: {
  <R extends InputRange>(range: R, value: ElementOf<R>, compare?: undefined): [IteratorOf<R>, IteratorOf<R>];
  <It extends ForwardIterator<unknown>>(first: It, last: It, value: It['value'], compare?: undefined): [It, It];
  <R extends InputRange, Key>(
    range: R, key: Key, compare: (element: ElementOf<R>, key: Key) => number
  ): [IteratorOf<R>, IteratorOf<R>];
  <It extends ForwardIterator<unknown>, Key>(
    first: It, last: It, key: Key, compare: (element: It['value'], key: Key) => number
  ): [It, It];
} = /* @__PURE__ */ algorithm('equalRange', [takes.range, takes.value, takes.comparator], (range, value, compare) => {
  const lower = seekBound(range, value, compare, false).clone();
  return [lower, seekBound(range, value, compare, true)];
});

/**
 * Whether a sorted range has an element that comes neither before nor after `value`. See {@link lowerBound}.
 * @function
 * @category Algorithms
 */
export const binarySearch: {
  <T>(range: InputRange<T>, value: NoInfer<T>, compare?: undefined): boolean;
  <T>(first: ForwardIterator<T>, last: ForwardIterator<T>, value: NoInfer<T>, compare?: undefined): boolean;
  <T, Key>(range: InputRange<T>, key: Key, compare: (element: T, key: Key) => number): boolean;
  <T, Key>(first: ForwardIterator<T>, last: ForwardIterator<T>, key: Key, compare: (element: T, key: Key) => number): boolean;
} = /* @__PURE__ */ algorithm('binarySearch', [takes.range, takes.value, takes.comparator], (range, value, compare) => {
  const bound = seekBound(range, value, compare, false);
  return !atEnd(range) && checkOrder(compare(bound.value, value)) === 0;
});
