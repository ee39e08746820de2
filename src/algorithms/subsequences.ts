import type { ForwardIterator } from '../iterators/categories.js';
import type { Bounds, Cursor } from '../iterators/cursor.js';
import type { ElementOf, InputRange, IteratorOf } from '../iterators/ranges.js';
import type { Equality } from './callbacks.js';
import { algorithm } from './core/algorithm.js';
import { equalityAt } from './core/equality.js';
import * as takes from './core/parameters.js';
import { atEnd } from './core/scan.js';

/** Moves `first` to the next place where `pattern` occurs, and tells whether there is one. */
function seekPattern({ first, last }: Bounds, pattern: Bounds, equals: takes.Binary): boolean {
  for (; ; first.next()) {
    const cursor = first.clone();
    for (const wanted = pattern.first.clone(); ; cursor.next(), wanted.next()) {
      if (wanted.equals(pattern.last)) return true;
      if (cursor.equals(last)) return false;
      if (!equals(cursor.value, wanted.value)) break;
    }
  }
}

/**
 * Where `pattern` first occurs, or the end of the range. An empty pattern occurs at the start. O(n m).
 * @function
 * @category Algorithms
 */
export const search: {
  <R extends InputRange, U>(range: R, pattern: InputRange<U>, equals?: Equality<ElementOf<R>, U>): IteratorOf<R>;
  <It extends ForwardIterator<unknown>, U>(
    first: It, last: It, patternFirst: ForwardIterator<U>, patternLast: ForwardIterator<U>, equals?: Equality<It['value'], U>
  ): It;
} = /* @__PURE__ */ algorithm('search', [takes.range, takes.range, takes.equality], (range, pattern, equals) =>
  (seekPattern(range, pattern, equals ?? equalityAt(range.first, pattern.first)) ? range.first : range.last));

/**
 * Whether `pattern` occurs in the range, as consecutive elements. An empty pattern always does. O(n m).
 * @function
 * @category Algorithms
 */
export const containsSubrange: {
  <T, U>(range: InputRange<T>, pattern: InputRange<U>, equals?: Equality<T, U>): boolean;
  <T, U>(
    first: ForwardIterator<T>, last: ForwardIterator<T>, patternFirst: ForwardIterator<U>, patternLast: ForwardIterator<U>,
    equals?: Equality<T, U>
  ): boolean;
} = /* @__PURE__ */ algorithm('containsSubrange', [takes.range, takes.range, takes.equality], (range, pattern, equals) =>
  seekPattern(range, pattern, equals ?? equalityAt(range.first, pattern.first)));

/**
 * Where `pattern` last occurs; the end of the range if it is empty or does not occur. O(n m).
 * @function
 * @category Algorithms
 */
export const findEnd: typeof search =
  /* @__PURE__ */ algorithm('findEnd', [takes.range, takes.range, takes.equality], (range, pattern, given) => {
    if (atEnd(pattern)) return range.last;
    const equals = given ?? equalityAt(range.first, pattern.first);
    let found = range.last;
    for (; seekPattern(range, pattern, equals); range.first.next()) found = range.first.clone();
    return found;
  });

/**
 * Where `count` elements in a row first equal `value`, or the end of the range.
 * @function
 * @category Algorithms
 */
export const searchN: {
  <R extends InputRange>(range: R, count: number, value: ElementOf<R>, equals?: Equality<ElementOf<R>>): IteratorOf<R>;
  <It extends ForwardIterator<unknown>>(first: It, last: It, count: number, value: It['value'], equals?: Equality<It['value']>): It;
} = /* @__PURE__ */ algorithm(
  'searchN', [takes.range, takes.count, takes.value, takes.equality],
  ({ first, last }, count, value, given) => {
    const equals = given ?? equalityAt(first);
    let start: Cursor = first;
    for (let streak = 0; streak < count; first.next()) {
      if (first.equals(last)) return first;
      if (!equals(first.value, value)) streak = 0;
      else if (streak++ === 0) start = first.clone();
    }
    return start;
  },
);
