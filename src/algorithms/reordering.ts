import type { BidirectionalIterator, ForwardIterator } from '../iterators/categories.js';
import { lengthOf, step, type Bounds, type Cursor } from '../iterators/cursor.js';
import type { IteratorOf, Mutable, MutableRange } from '../iterators/ranges.js';
import { algorithm } from './core/algorithm.js';
import { reverseRange, reverseRun, swapFor } from './core/moves.js';
import * as takes from './core/parameters.js';
import { storedRun } from './core/runs.js';
import { atEnd } from './core/scan.js';

/** Swaps the shorter part into its final place, again and again. Neither part is empty. */
function rotateBySwaps({ first, last }: Bounds, middle: Cursor): Cursor {
  const swap = swapFor(first);
  let boundary = middle;
  let ahead = middle.clone();
  let result: Cursor | undefined;
  for (;;) {
    swap(first, ahead);
    first.next();
    ahead.next();
    if (ahead.equals(last)) {
      result ??= first.clone();
      if (first.equals(boundary)) return result;
      ahead = boundary.clone();
    } else if (first.equals(boundary)) {
      boundary = ahead.clone();
    }
  }
}

function rotateRange(range: Bounds, middle: Cursor): Cursor {
  const { first, last } = range;
  if (middle.equals(first)) return last;
  if (middle.equals(last)) return first;
  const run = storedRun(range, true);
  if (!run) return rotateBySwaps(range, middle);
  const split = run.start + first.distanceTo(middle);
  reverseRun({ ...run, end: split });
  reverseRun({ ...run, start: split });
  reverseRun(run);
  return first.advance(run.end - split);
}

/**
 * Exchanges the elements at two iterators. Between containers with equal allocators, nothing is copied; otherwise, if
 * either refuses its new element, neither changes.
 * @function
 * @category Algorithms
 */
export const iterSwap: <It extends Mutable<ForwardIterator<unknown>>>(a: It, b: Mutable<ForwardIterator<It['value']>>) => void =
  /* @__PURE__ */ algorithm('iterSwap', [takes.mutableIterator, takes.mutableIterator], (a, b) => swapFor(a, b)(a, b));

/**
 * Exchanges the elements of two ranges that do not overlap, up to the end of the shorter, and returns the position
 * reached in the second.
 * @function
 * @category Algorithms
 */
export const swapRanges: {
  <T, Other extends MutableRange<ForwardIterator<T>> | Mutable<ForwardIterator<T>>>(
    range: MutableRange<ForwardIterator<T>>, other: Other
  ): IteratorOf<Other>;
  <T, Other extends MutableRange<ForwardIterator<T>> | Mutable<ForwardIterator<T>>>(
    first: Mutable<ForwardIterator<T>>, last: Mutable<ForwardIterator<T>>, other: Other
  ): IteratorOf<Other>;
  <T, It extends Mutable<ForwardIterator<T>>>(
    first: Mutable<ForwardIterator<T>>, last: Mutable<ForwardIterator<T>>, otherFirst: It, otherLast: It
  ): It;
} = /* @__PURE__ */ algorithm('swapRanges', [takes.mutableRange, takes.mutableOpenRange], (left, right) => {
  const swap = swapFor(left.first, right.first);
  for (; !atEnd(left) && !atEnd(right); left.first.next(), right.first.next()) swap(left.first, right.first);
  return right.first;
});

/**
 * Reverses a range in place.
 * @function
 * @category Algorithms
 */
export const reverse: {
  (range: MutableRange<BidirectionalIterator<unknown>>): void;
  <It extends Mutable<BidirectionalIterator<unknown>>>(first: It, last: It): void;
} = /* @__PURE__ */ algorithm('reverse', [takes.mutableBidirectionalRange], reverseRange);

/**
 * Brings the elements from `middle` on to the front, and returns where the old first element now is.
 *
 * @example
 * ```ts
 * import { rotate } from 'stowage';
 *
 * const days = ['sun', 'mon', 'tue'];
 * rotate(days, 1);
 * console.log(days); // [ 'mon', 'tue', 'sun' ]
 * ```
 * @function
 * @category Algorithms
 */
export const rotate: {
  <R extends MutableRange>(range: R, middle: IteratorOf<R> | number): IteratorOf<R>;
  <It extends Mutable<ForwardIterator<unknown>>>(first: It, middle: It, last: It): It;
} = /* @__PURE__ */ algorithm('rotate', [takes.mutableSplitRange], (range) => rotateRange(range, range.middle));

/**
 * Moves the elements `count` places toward the front, and returns their new end. Those that drop out are left behind it.
 * If `count` is the length or more, nothing moves, and it returns the start.
 * @function
 * @category Algorithms
 */
export const shiftLeft: {
  <R extends MutableRange>(range: R, count: number): IteratorOf<R>;
  <It extends Mutable<ForwardIterator<unknown>>>(first: It, last: It, count: number): It;
} = /* @__PURE__ */ algorithm('shiftLeft', [takes.mutableRange, takes.count], (range, count) =>
  (count >= lengthOf(range) ? range.first : rotateRange(range, step(range.first.clone(), count))));

/**
 * Moves the elements `count` places toward the back, and returns their new start. Those that drop out are left before it.
 * If `count` is the length or more, nothing moves, and it returns the end.
 * @function
 * @category Algorithms
 */
export const shiftRight: typeof shiftLeft =
  /* @__PURE__ */ algorithm('shiftRight', [takes.mutableRange, takes.count], (range, count) => {
    const staying = lengthOf(range) - count;
    return staying <= 0 ? range.last : rotateRange(range, step(range.first.clone(), staying));
  });
