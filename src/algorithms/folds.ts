import type { BidirectionalIterator, InputIterator } from '../iterators/categories.js';
import type { Bounds, Cursor } from '../iterators/cursor.js';
import { ArraySource } from '../iterators/array-source.js';
import { IndexIterator } from '../iterators/index-iterator.js';
import type { BidirectionalRange, InputRange } from '../iterators/ranges.js';
import { ReverseIterator } from '../iterators/reverse-iterator.js';
import { Kind } from '../memory/layout.js';
import { perKind } from '../memory/per-kind.js';
import type { Type } from '../types/type.js';
import { algorithm } from './core/algorithm.js';
import { plus, times } from './core/arithmetic.js';
import { elementTypeAt } from './core/element-type.js';
import * as takes from './core/parameters.js';
import { numericRun } from './core/runs.js';
import { atEnd, readWithin, scan } from './core/scan.js';

const sumLoops = /* @__PURE__ */ perKind(() => ({
  sum(array: number[], start: number, end: number, initial: number): number {
    let sum = initial;
    for (let at = start; at < end; at++) sum += array[at];
    return sum;
  },
}));

function fold(range: Bounds, initial: unknown, operation: takes.Binary = plus): unknown {
  const run = operation === plus ? numericRun(range, false) : undefined;
  if (run && typeof initial === typeof range.first.value) {
    return sumLoops[run.kind].sum(run.array as number[], run.start, run.end, initial as number);
  }
  let total = initial;
  scan(range, (element) => (total = operation(total, element)));
  return total;
}

function foldPairs(
  range: Bounds, other: takes.OpenBounds, initial: unknown, add: takes.Binary = plus, multiply: takes.Binary = times,
): unknown {
  return fold(range, initial, (total, element) => {
    const product = multiply(element, readWithin(other));
    other.first.next();
    return add(total, product);
  });
}

/** The element type of a container or a typed array. */
function typeAt(cursor: unknown): Type | undefined {
  if (cursor instanceof ReverseIterator) return typeAt(cursor.inner);
  return cursor instanceof IndexIterator && cursor.source instanceof ArraySource ? cursor.source.type : elementTypeAt(cursor as Cursor);
}

/** The sum of no elements. */
function zeroFor(range: Bounds): unknown {
  if (!atEnd(range)) return typeof range.first.value === 'bigint' ? 0n : 0;
  const kind = typeAt(range.first)?.kind;
  return kind === Kind.I64 || kind === Kind.U64 ? 0n : 0;
}

/**
 * Folds a range from the left into one value, starting with `initial`. By default it adds numbers, bigints or strings.
 *
 * @example
 * ```ts
 * import { accumulate } from 'stowage';
 *
 * console.log(accumulate([1, 2, 3], 0)); // 6
 * console.log(accumulate(['fig', 'pear'], 0, (letters, word) => letters + word.length)); // 7
 * ```
 * @function
 * @category Algorithms
 */
export const accumulate: {
  <T extends number | bigint | string>(range: InputRange<T>, initial: NoInfer<Sum<T>>): Sum<T>;
  <T extends number | bigint | string>(first: InputIterator<T>, last: InputIterator<T>, initial: NoInfer<Sum<T>>): Sum<T>;
  <T, Total>(range: InputRange<T>, initial: Total, operation: (total: Total, element: T) => Total): Total;
  <T, Total>(first: InputIterator<T>, last: InputIterator<T>, initial: Total, operation: (total: Total, element: T) => Total): Total;
} = /* @__PURE__ */ algorithm('accumulate', [takes.range, takes.value, takes.optionalBinary], fold);

/**
 * Folds a range from the left: `operation(operation(initial, first), second)` and so on.
 * @function
 * @category Algorithms
 */
export const foldLeft: {
  <T, Total>(range: InputRange<T>, initial: Total, operation: (total: Total, element: T) => Total): Total;
  <T, Total>(first: InputIterator<T>, last: InputIterator<T>, initial: Total, operation: (total: Total, element: T) => Total): Total;
} = /* @__PURE__ */ algorithm('foldLeft', [takes.range, takes.value, takes.binary], fold);

/**
 * Folds a range from the right, starting with `operation(last, initial)`. As in C++, and unlike in `reduceRight`, the
 * element is the first argument and the total the second.
 * @function
 * @category Algorithms
 */
export const foldRight: {
  <T, Total>(range: BidirectionalRange<T>, initial: Total, operation: (element: T, total: Total) => Total): Total;
  <T, Total>(
    first: BidirectionalIterator<T>, last: BidirectionalIterator<T>, initial: Total, operation: (element: T, total: Total) => Total
  ): Total;
} = /* @__PURE__ */ algorithm('foldRight', [takes.bidirectionalRange, takes.value, takes.binary], ({ first, last }, initial, operation) => {
  let total = initial;
  for (const cursor = last.clone(); !cursor.equals(first); ) {
    cursor.prev();
    total = operation(cursor.value, total);
  }
  return total;
});

/**
 * The same as {@link accumulate}, in the same order, but `initial` may be left out: it is then 0, or 0n for bigints. An
 * empty range whose element type is not known gives 0.
 * @function
 * @category Algorithms
 */
export const reduce: {
  <T extends number | bigint>(range: InputRange<T>): Sum<T>;
  <T extends number | bigint>(first: InputIterator<T>, last: InputIterator<T>): Sum<T>;
} & typeof accumulate = /* @__PURE__ */ algorithm(
  'reduce', [takes.range, (call) => (call.remaining > 0 ? [call.take()] : []), takes.optionalBinary],
  (range, given, operation) => fold(range, given.length > 0 ? given[0] : zeroFor(range), operation),
);

/**
 * `initial` plus the products of the pairs from two ranges, or the same with other operations. The second range must be
 * at least as long as the first.
 * @function
 * @category Algorithms
 */
export const innerProduct: {
  <T extends number | bigint>(range: InputRange<T>, other: InputRange<Sum<T>> | InputIterator<Sum<T>>, initial: Sum<T>): Sum<T>;
  <T extends number | bigint>(
    first: InputIterator<T>, last: InputIterator<T>, other: InputRange<Sum<T>> | InputIterator<Sum<T>>, initial: Sum<T>
  ): Sum<T>;
  <T, U, Total, Product = Total>(
    range: InputRange<T>, other: InputRange<U> | InputIterator<U>, initial: Total,
    add: (total: Total, product: Product) => Total, multiply: (a: T, b: U) => Product
  ): Total;
  <T, U, Total, Product = Total>(
    first: InputIterator<T>, last: InputIterator<T>, other: InputRange<U> | InputIterator<U>, initial: Total,
    add: (total: Total, product: Product) => Total, multiply: (a: T, b: U) => Product
  ): Total;
} = /* @__PURE__ */ algorithm(
  'innerProduct', [takes.range, takes.start, takes.value, takes.optionalBinary, takes.optionalBinary], foldPairs,
);

/**
 * Folds what `transform` makes of each element. Given two ranges, it is {@link innerProduct}.
 * @function
 * @category Algorithms
 */
export const transformReduce: {
  <T, Total>(
    range: InputRange<T>, initial: Total, add: (total: Total, term: Total) => Total, transform: (element: T) => Total
  ): Total;
  <T, Total>(
    first: InputIterator<T>, last: InputIterator<T>, initial: Total, add: (total: Total, term: Total) => Total,
    transform: (element: T) => Total
  ): Total;
} & typeof innerProduct = /* @__PURE__ */ algorithm(
  'transformReduce',
  // The form with one range is the one that has exactly three more arguments.
  [takes.range, (call) => (call.remaining === 3 ? undefined : takes.start(call)), takes.value, takes.optionalBinary,
    (call) => (call.remaining > 0 ? takes.binary(call) : undefined)],
  (range, other, initial, add = plus, transform) => (other
    ? foldPairs(range, other, initial, add, transform)
    : fold(range, initial, (total, element) => add(total, (transform as takes.Unary)(element)))),
);

/**
 * What adding up values of type `T` gives: `number` for `1 | 2`, for one.
 * @category Algorithms
 */
export type Sum<T> = T extends number ? number : T extends bigint ? bigint : string;
