import type { ForwardIterator, InputIterator } from '../iterators/categories.js';
import type { ElementOf, InputRange, IteratorOf } from '../iterators/ranges.js';
import { algorithm } from './core/algorithm.js';
import { equalityAt, equalTo } from './core/equality.js';
import { findValue, valueLoops } from './core/find-value.js';
import * as takes from './core/parameters.js';
import { plainRun } from './core/runs.js';
import { countMatches, readWithin, scan, seek, seekLast, some } from './core/scan.js';
import type { Equality, Predicate } from './callbacks.js';

/**
 * Whether every element passes `predicate`; true of an empty range.
 * @function
 * @category Algorithms
 */
export const allOf: {
  <T>(range: InputRange<T>, predicate: Predicate<NoInfer<T>>): boolean;
  <T>(first: InputIterator<T>, last: InputIterator<T>, predicate: Predicate<NoInfer<T>>): boolean;
} = /* @__PURE__ */ algorithm('allOf', [takes.range, takes.unary], (range, predicate) =>
  !some(range, (element) => !predicate(element)));

/**
 * Whether at least one element passes `predicate`.
 * @function
 * @category Algorithms
 */
export const anyOf: typeof allOf = /* @__PURE__ */ algorithm('anyOf', [takes.range, takes.unary], some);

/**
 * Whether no element passes `predicate`.
 * @function
 * @category Algorithms
 */
export const noneOf: typeof allOf =
  /* @__PURE__ */ algorithm('noneOf', [takes.range, takes.unary], (range, predicate) => !some(range, predicate));

/**
 * Calls `callback` with each element in turn, and returns `callback`.
 * @typeParam F - The type of `callback`.
 * @function
 * @category Algorithms
 */
export const forEach: {
  <R extends InputRange, F extends Predicate<ElementOf<R>>>(range: R, callback: F): F;
  <It extends InputIterator<unknown>, F extends Predicate<It['value']>>(first: It, last: It, callback: F): F;
} = /* @__PURE__ */ algorithm('forEach', [takes.range, takes.unary], (range, callback) => {
  scan(range, callback);
  return callback;
});

/**
 * Calls `callback` with `count` elements from an iterator or the start of a range, and returns the position after them.
 * @function
 * @category Algorithms
 */
export const forEachN: <From extends InputRange | InputIterator<unknown>>(
  from: From, count: number, callback: (element: ElementOf<From>) => unknown,
) => IteratorOf<From> = /* @__PURE__ */ algorithm('forEachN', [takes.start, takes.count, takes.unary], (from, count, callback) => {
  for (let i = 0; i < count; i++, from.first.next()) callback(readWithin(from));
  return from.first;
});

/**
 * How many elements equal `value`.
 * @function
 * @category Algorithms
 */
export const count: {
  <T>(range: InputRange<T>, value: NoInfer<T>): number;
  <T>(first: InputIterator<T>, last: InputIterator<T>, value: NoInfer<T>): number;
} = /* @__PURE__ */ algorithm('count', [takes.range, takes.value], (range, value) => {
  const run = Number.isNaN(value) ? undefined : plainRun(range, false);
  return run ? valueLoops[run.kind].count(run.array, run.start, run.end, value) : countMatches(range, equalTo(range.first, value));
});

/**
 * How many elements pass `predicate`.
 * @function
 * @category Algorithms
 */
export const countIf: {
  <T>(range: InputRange<T>, predicate: Predicate<NoInfer<T>>): number;
  <T>(first: InputIterator<T>, last: InputIterator<T>, predicate: Predicate<NoInfer<T>>): number;
} = /* @__PURE__ */ algorithm('countIf', [takes.range, takes.unary], countMatches);

/**
 * The first element that equals `value`, or the end of the range. Equality is that of the element type: NaN equals NaN,
 * typed tuples and structs compare by value, and other objects by identity.
 *
 * @example
 * ```ts
 * import { find, Vector } from 'stowage';
 *
 * const primes = new Vector([2, 3, 4, 5]);
 * const stray = find(primes, 4);
 * if (!stray.equals(primes.end())) primes.erase(stray);
 * console.log(primes); // Vector(3) [ 2, 3, 5 ]
 * ```
 * @function
 * @category Algorithms
 */
export const find: {
  <R extends InputRange>(range: R, value: ElementOf<R>): IteratorOf<R>;
  <It extends InputIterator<unknown>>(first: It, last: It, value: It['value']): It;
} = /* @__PURE__ */ algorithm('find', [takes.range, takes.value], findValue);

/**
 * The first element that passes `predicate`, or the end of the range.
 * @function
 * @category Algorithms
 */
export const findIf: {
  <R extends InputRange>(range: R, predicate: Predicate<ElementOf<R>>): IteratorOf<R>;
  <It extends InputIterator<unknown>>(first: It, last: It, predicate: Predicate<It['value']>): It;
} = /* @__PURE__ */ algorithm('findIf', [takes.range, takes.unary], seek);

/**
 * The first element that fails `predicate`, or the end of the range.
 * @function
 * @category Algorithms
 */
export const findIfNot: typeof findIf = /* @__PURE__ */ algorithm('findIfNot', [takes.range, takes.unary], (range, predicate) =>
  seek(range, (element) => !predicate(element)));

/**
 * Whether any element equals `value`, by the equality that {@link find} uses.
 * @function
 * @category Algorithms
 */
export const contains: {
  <T>(range: InputRange<T>, value: NoInfer<T>): boolean;
  <T>(first: InputIterator<T>, last: InputIterator<T>, value: NoInfer<T>): boolean;
} = /* @__PURE__ */ algorithm('contains', [takes.range, takes.value], (range, value) => !findValue(range, value).equals(range.last));

/**
 * The last element that equals `value`, or the end of the range. Where C++ returns the subrange from there to the end,
 * this returns its first iterator.
 * @function
 * @category Algorithms
 */
export const findLast: {
  <R extends InputRange>(range: R, value: ElementOf<R>): IteratorOf<R>;
  <It extends ForwardIterator<unknown>>(first: It, last: It, value: It['value']): It;
} = /* @__PURE__ */ algorithm('findLast', [takes.range, takes.value], (range, value) => seekLast(range, equalTo(range.first, value)));

/**
 * The last element that passes `predicate`, or the end of the range. A bidirectional range is searched from the back.
 * @function
 * @category Algorithms
 */
export const findLastIf: {
  <R extends InputRange>(range: R, predicate: Predicate<ElementOf<R>>): IteratorOf<R>;
  <It extends ForwardIterator<unknown>>(first: It, last: It, predicate: Predicate<It['value']>): It;
} = /* @__PURE__ */ algorithm('findLastIf', [takes.range, takes.unary], seekLast);

/**
 * The last element that fails `predicate`, or the end of the range.
 * @function
 * @category Algorithms
 */
export const findLastIfNot: typeof findLastIf =
  /* @__PURE__ */ algorithm('findLastIfNot', [takes.range, takes.unary], (range, predicate) =>
    seekLast(range, (element) => !predicate(element)));

/**
 * The first element that equals any of the candidates, or the end of the range. O(n m).
 * @function
 * @category Algorithms
 */
export const findFirstOf: {
  <R extends InputRange, U>(range: R, candidates: InputRange<U>, equals?: Equality<ElementOf<R>, U>): IteratorOf<R>;
  <It extends InputIterator<unknown>, U>(
    first: It, last: It, candidatesFirst: ForwardIterator<U>, candidatesLast: ForwardIterator<U>, equals?: Equality<It['value'], U>
  ): It;
} = /* @__PURE__ */ algorithm('findFirstOf', [takes.range, takes.range, takes.equality], (range, { first, last }, given) => {
  const equals = given ?? equalityAt(range.first, first);
  return seek(range, (element) => some({ first: first.clone(), last }, (candidate) => equals(element, candidate)));
});

/**
 * The first of two neighbours that are equal, or the end of the range.
 * @function
 * @category Algorithms
 */
export const adjacentFind: {
  <R extends InputRange>(range: R, equals?: Equality<ElementOf<R>>): IteratorOf<R>;
  <It extends ForwardIterator<unknown>>(first: It, last: It, equals?: Equality<It['value']>): It;
} = /* @__PURE__ */ algorithm('adjacentFind', [takes.range, takes.equality], ({ first, last }, given) => {
  if (first.equals(last)) return first;
  const equals = given ?? equalityAt(first);
  const ahead = first.clone();
  for (ahead.next(); !ahead.equals(last); ahead.next(), first.next()) if (equals(first.value, ahead.value)) return first;
  return ahead;
});
