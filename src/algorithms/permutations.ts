import type { BidirectionalIterator } from '../iterators/categories.js';
import { step, type Bounds } from '../iterators/cursor.js';
import type { Mutable, MutableRange } from '../iterators/ranges.js';
import { checkOrder, type Comparator } from '../types/order.js';
import { algorithm } from './core/algorithm.js';
import { reverseRange, swapFor } from './core/moves.js';
import * as takes from './core/parameters.js';

/** Steps to the next permutation (`side` 1) or the previous one (-1). It compares first, and moves elements after. */
function permute(range: Bounds, compare: Comparator<unknown>, side: number): boolean {
  const { first, last } = range;
  if (first.equals(last)) return false;
  const precedes = (a: unknown, b: unknown): boolean => checkOrder(compare(a, b)) * side < 0;
  const pivot = step(last.clone(), -1);
  while (!pivot.equals(first)) {
    const follower = pivot.value;
    pivot.prev();
    const { value } = pivot;
    if (!precedes(value, follower)) continue;
    const tail = step(pivot.clone(), 1);
    const successor = step(last.clone(), -1);
    while (!successor.equals(tail) && !precedes(value, successor.value)) successor.prev();
    swapFor(pivot)(pivot, successor);
    reverseRange({ first: tail, last });
    return true;
  }
  reverseRange(range);
  return false;
}

/**
 * Rearranges a range into the next greater permutation and returns true; or, from the greatest, into the least, and
 * returns false.
 *
 * @example
 * ```ts
 * import { nextPermutation } from 'stowage';
 *
 * const letters = ['a', 'b', 'b'];
 * const words: string[] = [];
 * do words.push(letters.join(''));
 * while (nextPermutation(letters));
 * words; // => ['abb', 'bab', 'bba']
 * ```
 * @function
 * @category Algorithms
 */
export const nextPermutation: {
  <T>(range: MutableRange<BidirectionalIterator<T>>, compare?: Comparator<NoInfer<T>>): boolean;
  <It extends Mutable<BidirectionalIterator<unknown>>>(first: It, last: It, compare?: Comparator<It['value']>): boolean;
} = /* @__PURE__ */ algorithm('nextPermutation', [takes.mutableBidirectionalRange, takes.comparator], (range, compare) =>
  permute(range, compare, 1));

/**
 * The opposite of {@link nextPermutation}.
 * @function
 * @category Algorithms
 */
export const prevPermutation: typeof nextPermutation =
  /* @__PURE__ */ algorithm('prevPermutation', [takes.mutableBidirectionalRange, takes.comparator], (range, compare) =>
    permute(range, compare, -1));
