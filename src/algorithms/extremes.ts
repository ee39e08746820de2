import { show } from '../checks.js';
import type { ForwardIterator } from '../iterators/categories.js';
import type { Bounds, Cursor } from '../iterators/cursor.js';
import type { ElementOf, InputRange, IteratorOf } from '../iterators/ranges.js';
import { perKind } from '../memory/per-kind.js';
import { checkOrder, directionOf, type Comparator } from '../types/order.js';
import { algorithm } from './core/algorithm.js';
import * as takes from './core/parameters.js';
import { numericRun } from './core/runs.js';

const extremeLoops = /* @__PURE__ */ perKind(() => ({
  /** How far from `start` the first least or greatest number is, or -1 if there is a NaN. */
  find(array: number[], start: number, end: number, greatest: boolean): number {
    let best = array[start];
    let bestAt = start;
    for (let at = start + 1; at < end; at++) {
      const element = array[at];
      if (greatest ? element <= best : element >= best) continue;
      if (element !== element || best !== best) return -1;
      best = element;
      bestAt = at;
    }
    return bestAt - start;
  },
}));

/** The first element that comes first (`side` -1) or last (`side` 1) in the order. */
function extreme(range: Bounds, compare: Comparator<unknown>, side: number): Cursor {
  const { first, last } = range;
  const direction = directionOf(compare);
  const run = direction === 0 ? undefined : numericRun(range, false);
  const offset = run ? extremeLoops[run.kind].find(run.array as number[], run.start, run.end, direction === side) : -1;
  if (offset >= 0) return first.advance(offset);
  if (first.equals(last)) return first;
  let best = first.clone();
  let bestValue = first.value;
  for (first.next(); !first.equals(last); first.next()) {
    const { value } = first;
    if (checkOrder(compare(value, bestValue)) * side <= 0) continue;
    best = first.clone();
    bestValue = value;
  }
  return best;
}

/** Orders the elements two by two, so that only the lesser has to meet the least, and only the greater the greatest. */
function extremes({ first, last }: Bounds, compare: Comparator<unknown>): [Cursor, Cursor] {
  const less = (a: Cursor, b: Cursor): boolean => checkOrder(compare(a.value, b.value)) < 0;
  let least = first.clone();
  let greatest = first.clone();
  if (first.equals(last)) return [least, greatest];
  first.next();
  for (let opening = true; !first.equals(last); opening = false) {
    // The first element has no partner yet, so it is paired with the second.
    const earlier = opening ? least : first.clone();
    if (!opening) first.next();
    const alone = first.equals(last);
    const later = alone ? earlier : first.clone();
    if (!alone) first.next();
    const [lesser, greater] = !alone && less(later, earlier) ? [later, earlier] : [earlier, later];
    if (opening || less(lesser, least)) least = lesser;
    if (opening || !less(greater, greatest)) greatest = greater;
  }
  return [least, greatest];
}

/**
 * The first of the least elements, or the end of an empty range. n - 1 comparisons.
 * @function
 * @category Algorithms
 */
export const minElement: {
  <R extends InputRange>(range: R, compare?: Comparator<ElementOf<R>>): IteratorOf<R>;
  <It extends ForwardIterator<unknown>>(first: It, last: It, compare?: Comparator<It['value']>): It;
} = /* @__PURE__ */ algorithm('minElement', [takes.range, takes.comparator], (range, compare) => extreme(range, compare, -1));

/**
 * The first of the greatest elements, or the end of an empty range. n - 1 comparisons.
 * @function
 * @category Algorithms
 */
export const maxElement: typeof minElement =
  /* @__PURE__ */ algorithm('maxElement', [takes.range, takes.comparator], (range, compare) => extreme(range, compare, 1));

/**
 * The first of the least elements and the last of the greatest, with at most 3(n - 1) / 2 comparisons. Of an empty
 * range, its end twice.
 * @function
 * @category Algorithms
 */
export const minmaxElement: {
  <R extends InputRange>(range: R, compare?: Comparator<ElementOf<R>>): [IteratorOf<R>, IteratorOf<R>];
  <It extends ForwardIterator<unknown>>(first: It, last: It, compare?: Comparator<It['value']>): [It, It];
} = /* @__PURE__ */ algorithm('minmaxElement', [takes.range, takes.comparator], extremes);

/**
 * `low` if `value` comes before it, `high` if `value` comes after that, else `value`.
 *
 * @throws RangeError if `high` comes before `low` in a built-in order. Your own comparator is called at most twice, as in
 * C++, and so is not asked about that.
 * @function
 * @category Algorithms
 */
export const clamp: {
  (value: number, low: number, high: number, compare?: Comparator<number>): number;
  <T>(value: T, low: T, high: T, compare?: Comparator<NoInfer<T>>): T;
} = /* @__PURE__ */ algorithm('clamp', [takes.value, takes.value, takes.value, takes.comparator], (value, low, high, compare) => {
  if (directionOf(compare) !== 0 && compare(low, high) > 0) {
    throw new RangeError(`The bounds ${show(low)} and ${show(high)} are the wrong way round. Call it as clamp(value, low, high).`);
  }
  if (checkOrder(compare(value, low)) < 0) return low;
  return checkOrder(compare(value, high)) > 0 ? high : value;
});
