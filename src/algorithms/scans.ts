import { show } from '../checks.js';
import type { ForwardIterator, InputIterator } from '../iterators/categories.js';
import { slotsAt, type Bounds, type Cursor } from '../iterators/cursor.js';
import type { ElementOf, InputRange, IteratorOf, Mutable, MutableRange, Output } from '../iterators/ranges.js';
import type { Input } from '../types/input.js';
import { algorithm } from './core/algorithm.js';
import { minus, plus } from './core/arithmetic.js';
import * as takes from './core/parameters.js';
import { scan } from './core/scan.js';
import type { Writer } from './core/writer.js';

/**
 * Like `scan`, for an algorithm that keeps an element after it may have overwritten it. A nested container is given as a
 * copy, since a handle would end with the element.
 */
function scanLasting(range: Bounds, out: Writer, visit: takes.Unary): void {
  const { first, last } = range;
  const slots = slotsAt(first);
  if (!slots?.owning || first.readOnly || slots !== slotsAt(out.cursor)) return scan(range, visit);
  for (; !first.equals(last); first.next()) visit(slots.copy(first.stored));
}

function runningTotals(range: Bounds, out: Writer, operation: takes.Binary = plus, initial?: unknown): Cursor {
  let started = initial !== undefined;
  let total = initial;
  scanLasting(range, out, (element) => {
    total = started ? operation(total, element) : element;
    started = true;
    out.put(total);
  });
  return out.cursor;
}

/**
 * Overwrites a range with `start`, `start + 1` and so on.
 * @function
 * @category Algorithms
 */
export const iota: {
  <R extends MutableRange>(range: R, start: ElementOf<R> & (number | bigint)): void;
  <It extends Mutable<ForwardIterator<unknown>>>(first: It, last: It, start: It['value'] & (number | bigint)): void;
} = /* @__PURE__ */ algorithm('iota', [takes.mutableRange, takes.value], ({ first, last }, start) => {
  if (typeof start !== 'number' && typeof start !== 'bigint') {
    throw new TypeError(`iota counts from a number or a bigint, not from ${show(start)}. For other values use generate.`);
  }
  for (let value = start; !first.equals(last); first.next()) first.value = value++;
});

/**
 * Writes the running totals of a range, and returns the end of the output, which may be the range itself.
 *
 * @example
 * ```ts
 * import { partialSum } from 'stowage';
 *
 * const balance = [10, -3, 5];
 * partialSum(balance, balance);
 * console.log(balance); // [ 10, 7, 12 ]
 * ```
 * @function
 * @category Algorithms
 */
export const partialSum: {
  <T extends Input<ElementOf<Out>>, Out extends Output>(
    range: InputRange<T>, out: Out, operation?: (a: T, b: T) => NoInfer<T>
  ): IteratorOf<Out>;
  <T extends Input<ElementOf<Out>>, Out extends Output>(
    first: InputIterator<T>, last: InputIterator<T>, out: Out, operation?: (a: T, b: T) => NoInfer<T>
  ): IteratorOf<Out>;
} = /* @__PURE__ */ algorithm('partialSum', [takes.range, takes.output, takes.optionalBinary], runningTotals);

/**
 * Writes the first element, then `operation(element, previous)` for each later one: by default, their difference.
 * Returns the end of the output, which may be the range itself.
 * @function
 * @category Algorithms
 */
export const adjacentDifference: typeof partialSum = /* @__PURE__ */ algorithm(
  'adjacentDifference', [takes.range, takes.output, takes.optionalBinary],
  (range, out, operation = minus) => {
    let started = false;
    let previous: unknown;
    scanLasting(range, out, (element) => {
      out.put(started ? operation(element, previous) : element);
      started = true;
      previous = element;
    });
    return out.cursor;
  },
);

/**
 * The same as {@link partialSum}, but the totals may start from `initial`.
 * @function
 * @category Algorithms
 */
export const inclusiveScan: typeof partialSum & {
  <T, Out extends Output>(
    range: InputRange<T>, out: Out, operation: (total: ElementOf<Out>, element: T) => ElementOf<Out>, initial: ElementOf<Out>
  ): IteratorOf<Out>;
  <T, Out extends Output>(
    first: InputIterator<T>, last: InputIterator<T>, out: Out, operation: (total: ElementOf<Out>, element: T) => ElementOf<Out>,
    initial: ElementOf<Out>
  ): IteratorOf<Out>;
} = /* @__PURE__ */ algorithm(
  'inclusiveScan', [takes.range, takes.output, takes.optionalBinary, (call) => call.take()], runningTotals,
);

/**
 * Writes for each element the total of `initial` and the elements before it, and returns the end of the output, which
 * may be the range itself.
 * @function
 * @category Algorithms
 */
export const exclusiveScan: {
  <T, Out extends Output>(
    range: InputRange<T>, out: Out, initial: ElementOf<Out>, operation?: (total: ElementOf<Out>, element: T) => ElementOf<Out>
  ): IteratorOf<Out>;
  <T, Out extends Output>(
    first: InputIterator<T>, last: InputIterator<T>, out: Out, initial: ElementOf<Out>,
    operation?: (total: ElementOf<Out>, element: T) => ElementOf<Out>
  ): IteratorOf<Out>;
} = /* @__PURE__ */ algorithm(
  'exclusiveScan', [takes.range, takes.output, takes.value, takes.optionalBinary],
  (range, out, initial, operation = plus) => {
    let total = initial;
    scanLasting(range, out, (element) => {
      const before = total;
      total = operation(total, element);
      out.put(before);
    });
    return out.cursor;
  },
);
