import { figure } from '../checks.js';
import { OutOfMemoryError } from '../errors.js';
import type { ForwardIterator, InputIterator } from '../iterators/categories.js';
import { isBidirectional, isRandomAccess, lengthOf, step, type Bounds } from '../iterators/cursor.js';
import type { ElementOf, InputRange, IteratorOf } from '../iterators/ranges.js';
import { perKind } from '../memory/per-kind.js';
import { checkOrder, type Comparator } from '../types/order.js';
import { sameValueZero } from '../types/type.js';
import type { Equality } from './callbacks.js';
import { algorithm } from './core/algorithm.js';
import { equalityAt } from './core/equality.js';
import * as takes from './core/parameters.js';
import { plainRun } from './core/runs.js';
import { atEnd, countMatches, scan, some } from './core/scan.js';

const prefixLoops = /* @__PURE__ */ perKind(() => ({
  /** How many elements two arrays have in common from the given places on, at most `limit`. */
  length(left: unknown[], leftStart: number, right: unknown[], rightStart: number, limit: number): number {
    let length = 0;
    while (length < limit && left[leftStart + length] === right[rightStart + length]) length++;
    return length;
  },
}));

/** Moves the `first` of both ranges past the elements that they have in common. */
function skipCommon(left: Bounds, right: takes.OpenBounds, given: takes.Binary | undefined): void {
  const mine = given ? undefined : plainRun(left, false);
  const theirs = mine && right.last && plainRun(right as Bounds, false);
  if (mine && theirs && mine.kind === theirs.kind) {
    const limit = Math.min(mine.end - mine.start, theirs.end - theirs.start);
    const length = prefixLoops[mine.kind].length(mine.array, mine.start, theirs.array, theirs.start, limit);
    left.first.advance(length);
    right.first.advance(length);
  }
  const equals = given ?? equalityAt(left.first, right.first);
  while (!atEnd(left) && !atEnd(right) && equals(left.first.value, right.first.value)) {
    left.first.next();
    right.first.next();
  }
}

/** Whether the lengths differ, if that can be found out in O(1); otherwise false. */
function lengthsKnownToDiffer(left: Bounds, { first, last }: takes.OpenBounds): boolean {
  return !!last && isRandomAccess(left.first) && isRandomAccess(first) && lengthOf(left) !== first.distanceTo(last);
}

/**
 * The first pair of positions at which two ranges differ, or at which either ends.
 * @function
 * @category Algorithms
 */
export const mismatch: {
  <A extends InputRange, B extends InputRange | InputIterator<unknown>>(
    range: A, other: B, equals?: Equality<ElementOf<A>, ElementOf<B>>
  ): [IteratorOf<A>, IteratorOf<B>];
  <A extends InputIterator<unknown>, B extends InputRange | InputIterator<unknown>>(
    first: A, last: A, other: B, equals?: Equality<A['value'], ElementOf<B>>
  ): [A, IteratorOf<B>];
  <A extends InputIterator<unknown>, B extends InputIterator<unknown>>(
    first: A, last: A, otherFirst: B, otherLast: B, equals?: Equality<A['value'], B['value']>
  ): [A, B];
} = /* @__PURE__ */ algorithm('mismatch', [takes.range, takes.openRange, takes.equality], (left, right, equals) => {
  skipCommon(left, right, equals);
  return [left.first, right.first];
});

function hasPrefix(range: Bounds, prefix: Bounds, equals: takes.Binary | undefined): boolean {
  skipCommon(range, prefix, equals);
  return atEnd(prefix);
}

/** The last `count` elements of a range, or undefined if it has fewer. */
function tailOf(range: Bounds, count: number): Bounds | undefined {
  const { first, last } = range;
  if (isRandomAccess(first) || !isBidirectional(first)) {
    const skipped = lengthOf(range) - count;
    return skipped < 0 ? undefined : { first: step(first, skipped), last };
  }
  // Stepping back spares a long list or tree the walk that measuring it would take.
  const start = last.clone();
  for (let i = 0; i < count; i++, start.prev()) if (start.equals(first)) return undefined;
  return { first: start, last };
}

/**
 * Whether a range begins with the elements of `prefix`. Every range begins with an empty one.
 * @function
 * @category Algorithms
 */
export const startsWith: {
  <T, U>(range: InputRange<T>, prefix: InputRange<U>, equals?: Equality<T, U>): boolean;
  <T, U>(
    first: InputIterator<T>, last: InputIterator<T>, prefixFirst: InputIterator<U>, prefixLast: InputIterator<U>, equals?: Equality<T, U>
  ): boolean;
} = /* @__PURE__ */ algorithm('startsWith', [takes.range, takes.range, takes.equality], hasPrefix);

/**
 * Whether a range ends with the elements of `suffix`. O(m) if the range is bidirectional, and O(n + m) if not.
 * @function
 * @category Algorithms
 */
export const endsWith: {
  <T, U>(range: InputRange<T>, suffix: InputRange<U>, equals?: Equality<T, U>): boolean;
  <T, U>(
    first: ForwardIterator<T>, last: ForwardIterator<T>, suffixFirst: ForwardIterator<U>, suffixLast: ForwardIterator<U>,
    equals?: Equality<T, U>
  ): boolean;
} = /* @__PURE__ */ algorithm('endsWith', [takes.range, takes.range, takes.equality], (range, suffix, equals) => {
  const tail = tailOf(range, lengthOf(suffix));
  return tail !== undefined && hasPrefix(tail, suffix, equals);
});

/**
 * Whether two ranges hold equal elements in the same order. If `other` is a lone iterator, as many elements are read
 * from it as the first range has.
 *
 * @example
 * ```ts
 * import { equal, TreeSet } from 'stowage';
 *
 * console.log(equal(new TreeSet([2, 1]), [1, 2])); // true
 * ```
 * @function
 * @category Algorithms
 */
export const equal: {
  <T, U>(range: InputRange<T>, other: InputRange<U> | InputIterator<U>, equals?: Equality<T, U>): boolean;
  <T, U>(first: InputIterator<T>, last: InputIterator<T>, other: InputRange<U> | InputIterator<U>, equals?: Equality<T, U>): boolean;
  <T, U>(
    first: InputIterator<T>, last: InputIterator<T>, otherFirst: InputIterator<U>, otherLast: InputIterator<U>,
    equals?: Equality<T, U>
  ): boolean;
} = /* @__PURE__ */ algorithm('equal', [takes.range, takes.openRange, takes.equality], (left, right, equals) => {
  if (lengthsKnownToDiffer(left, right)) return false;
  skipCommon(left, right, equals);
  return atEnd(left) && (!right.last || atEnd(right));
});

/**
 * Whether the first range comes before the second, as a word does in a dictionary.
 * @function
 * @category Algorithms
 */
export const lexicographicalCompare: {
  <T>(range: InputRange<T>, other: InputRange<T>, compare?: Comparator<NoInfer<T>>): boolean;
  <T>(
    first: InputIterator<T>, last: InputIterator<T>, otherFirst: InputIterator<T>, otherLast: InputIterator<T>,
    compare?: Comparator<NoInfer<T>>
  ): boolean;
} = /* @__PURE__ */ algorithm('lexicographicalCompare', [takes.range, takes.range, takes.comparator], (left, right, compare) => {
  let order = 0;
  skipCommon(left, right, (a, b) => (order = checkOrder(compare(a, b))) === 0);
  return order === 0 ? !atEnd(right) : order < 0;
});

/** The most entries that the built-in `Map` holds. */
const MAX_TALLIES = 2 ** 24;

/** For ranges of one length, under the equality of `Map`. */
function sameTallies(left: Bounds, right: Bounds): boolean {
  const tallies = new Map<unknown, number>();
  scan(left, (element) => {
    const tally = tallies.get(element) ?? 0;
    if (tally === 0 && tallies.size === MAX_TALLIES) {
      throw new OutOfMemoryError(`isPermutation can tally ${figure(MAX_TALLIES)} different elements. Sort both ranges, and call equal.`);
    }
    tallies.set(element, tally + 1);
  });
  return !some(right, (element) => {
    const tally = tallies.get(element) ?? 0;
    if (tally > 0) tallies.set(element, tally - 1);
    return tally === 0;
  });
}

/** For ranges of one length, under any equality. */
function sameCounts({ first, last }: Bounds, right: Bounds, equals: takes.Binary): boolean {
  for (const cursor = first.clone(); !cursor.equals(last); cursor.next()) {
    const { value } = cursor;
    const matches = (element: unknown): unknown => equals(value, element);
    if (some({ first: first.clone(), last: cursor }, matches)) continue;
    const theirs = countMatches({ first: right.first.clone(), last: right.last }, matches);
    if (theirs === 0 || theirs !== 1 + countMatches({ first: step(cursor.clone(), 1), last }, matches)) return false;
  }
  return true;
}

/**
 * Whether two ranges hold equal elements in any order. O(n) if they compare as the keys of a `Map` do or are in the
 * same order; else O(n²).
 * @function
 * @category Algorithms
 */
export const isPermutation: {
  <T>(range: InputRange<T>, other: InputRange<T> | ForwardIterator<T>, equals?: Equality<NoInfer<T>>): boolean;
  <T>(
    first: ForwardIterator<T>, last: ForwardIterator<T>, other: InputRange<T> | ForwardIterator<T>, equals?: Equality<NoInfer<T>>
  ): boolean;
  <T>(
    first: ForwardIterator<T>, last: ForwardIterator<T>, otherFirst: ForwardIterator<T>, otherLast: ForwardIterator<T>,
    equals?: Equality<NoInfer<T>>
  ): boolean;
} = /* @__PURE__ */ algorithm('isPermutation', [takes.range, takes.openRange, takes.equality], (left, other, given) => {
  const length = lengthOf(left);
  const right = { first: other.first, last: other.last ?? step(other.first.clone(), length) };
  if (lengthOf(right) !== length) return false;
  skipCommon(left, right, given);
  const equals = given ?? equalityAt(left.first, right.first);
  return equals === sameValueZero ? sameTallies(left, right) : sameCounts(left, right, equals);
});
