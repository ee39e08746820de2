import { isIterable, show } from '../checks.js';
import { ArraySource, isNativeArray } from './array-source.js';
import type { BidirectionalIterator, InputIterator, Range, Reversed } from './categories.js';
import {
  checkBidirectional, checkBounds, checkCursor, hasMethod, isRandomAccess, slotsAt, type Bounds, type Cursor,
} from './cursor.js';
import { SequenceIterator } from './index-iterator.js';
import { IterableCursor } from './iterable-cursor.js';
import type { BidirectionalRange, InputRange, IteratorOf } from './ranges.js';
import { ReverseAdaptor, ReverseIndexIterator } from './reverse-index-iterator.js';
import { Subrange } from './subrange.js';

function isRange(value: unknown): value is Range<unknown> {
  return hasMethod(value, 'begin') && hasMethod(value, 'end');
}

function edgeOf(range: unknown, atEnd: boolean, name: string): Cursor {
  let edge: unknown;
  if (isNativeArray(range)) edge = new SequenceIterator(new ArraySource(range), atEnd ? range.length : 0);
  else if (isRange(range)) edge = checkCursor(atEnd ? range.end() : range.begin(), name).clone();
  else if (isIterable(range)) edge = atEnd ? IterableCursor.end(range) : IterableCursor.begin(range);
  else throw new TypeError(`${name} expected a range, such as a container, an array or a subrange, not ${show(range)}.`);
  return edge as Cursor;
}

/** The ends of `range`, which was given to the function `name`. */
export function boundsOf(range: unknown, name: string): Bounds {
  const bounds = { first: edgeOf(range, false, name), last: edgeOf(range, true, name) };
  checkBounds(bounds);
  return bounds;
}

/** Copies of two iterators that were given to the function `name` as a range. */
export function boundsBetween(first: unknown, last: unknown, name: string): Bounds {
  const bounds = { first: checkCursor(first, name).clone(), last: checkCursor(last, name).clone() };
  checkBounds(bounds);
  return bounds;
}

/**
 * An iterator to the first element of a container, an array, a typed array, a range of your own or any iterable.
 *
 * @example
 * ```ts
 * import { begin, end, next, sort } from 'stowage';
 *
 * const numbers = [9, 3, 1, 2];
 * sort(next(begin(numbers)), end(numbers));
 * console.log(numbers); // [ 9, 1, 2, 3 ]
 * ```
 * @category Iterators
 */
export function begin<R extends InputRange>(range: R): IteratorOf<R> {
  return edgeOf(range, false, 'begin') as IteratorOf<R>;
}

/**
 * The iterator past the last element of whatever {@link begin} takes.
 * @category Iterators
 */
export function end<R extends InputRange>(range: R): IteratorOf<R> {
  return edgeOf(range, true, 'end') as IteratorOf<R>;
}

function reversed(base: Cursor, name: string): unknown {
  checkBidirectional(base, name);
  if (isRandomAccess(base)) return new ReverseIndexIterator(base);
  // Lists and trees have reverse iterators of their own, which survive the removal of their base's element.
  const native = slotsAt(base) && hasMethod(base, 'reversed');
  return native ? (base as Cursor & { reversed(): unknown }).reversed() : new ReverseAdaptor(base);
}

/**
 * A reverse iterator to the last element of a range.
 * @category Iterators
 */
export function rbegin<R extends BidirectionalRange>(range: R): Reversed<IteratorOf<R>> {
  return reversed(edgeOf(range, true, 'rbegin'), 'rbegin') as Reversed<IteratorOf<R>>;
}

/**
 * The reverse iterator past the first element of a range.
 * @category Iterators
 */
export function rend<R extends BidirectionalRange>(range: R): Reversed<IteratorOf<R>> {
  return reversed(edgeOf(range, false, 'rend'), 'rend') as Reversed<IteratorOf<R>>;
}

/**
 * A reverse iterator to the element before `base`, which may be any bidirectional iterator, one of your own included.
 * @category Iterators
 */
export function reverseIterator<It extends BidirectionalIterator<unknown>>(base: It): Reversed<It> {
  return reversed(checkCursor(base, 'reverseIterator').clone(), 'reverseIterator') as Reversed<It>;
}

/**
 * The elements from `first` up to `last`, as a range for algorithms and `for…of`. It keeps copies of the iterators.
 *
 * @example
 * ```ts
 * import { subrange, Vector } from 'stowage';
 *
 * const letters = new Vector('abc');
 * console.log([...subrange(letters.rbegin(), letters.rend())]); // [ 'c', 'b', 'a' ]
 * ```
 * @category Iterators
 */
export function subrange<It extends InputIterator<unknown>>(first: It, last: It): Subrange<It> {
  const bounds = boundsBetween(first, last, 'subrange');
  return new Subrange<InputIterator<unknown>>(bounds.first, bounds.last) as Subrange<It>;
}
