import type { BidirectionalIterator, ForwardIterator, InputIterator } from '../iterators/categories.js';
import { lengthOf, type Bounds, type Cursor } from '../iterators/cursor.js';
import { SequenceIterator } from '../iterators/index-iterator.js';
import type {
  BidirectionalRange, ElementOf, InputRange, IteratorOf, Mutable, MutableRange, Output,
} from '../iterators/ranges.js';
import { numericLoops } from '../memory/numeric-access.js';
import type { Input } from '../types/input.js';
import type { Predicate } from './callbacks.js';
import { algorithm } from './core/algorithm.js';
import * as takes from './core/parameters.js';
import { isTyped, plainRun, viewOf } from './core/runs.js';
import { atEnd, readWithin, scan } from './core/scan.js';
import type { Writer } from './core/writer.js';

/** Copies in one go, in either direction, if both sides are contiguous and of one kind and there is room. */
function copiedInBulk(range: Bounds, { cursor, limit }: Writer, direction: 1 | -1): boolean {
  const from = plainRun(range, false);
  if (!from || !(cursor instanceof SequenceIterator)) return false;
  const length = lengthOf(range);
  const edge = cursor.index + direction * length;
  if (edge < 0 || edge > cursor.source.size || (limit && Math.abs(cursor.distanceTo(limit)) < length)) return false;
  const other = cursor.clone().advance(direction * length);
  const to = plainRun(direction > 0 ? { first: cursor, last: other } : { first: other, last: cursor }, true);
  if (to?.kind !== from.kind) return false;
  if (isTyped(to)) (viewOf(to) as Float64Array).set(viewOf(from) as Float64Array);
  else numericLoops[to.kind].move(from.array, from.start, to.array, to.start, length);
  cursor.advance(direction * length);
  return true;
}

function copyRange(range: Bounds, out: Writer): Cursor {
  if (!copiedInBulk(range, out, 1)) scan(range, (element) => out.put(element));
  return out.cursor;
}

function scanBackward({ first, last }: Bounds, visit: takes.Unary): void {
  while (!last.equals(first)) {
    last.prev();
    visit(last.value);
  }
}

/**
 * Copies a range to `out`, and returns the end of the output. The output may overlap the range if it starts before it.
 *
 * @example
 * ```ts
 * import { backInserter, copy, Vector } from 'stowage';
 *
 * const digits = new Vector([0, 0, 0]);
 * copy([1, 2], digits);
 * copy(new Set([4, 5]), backInserter(digits));
 * console.log(digits); // Vector(5) [ 1, 2, 0, 4, 5 ]
 * ```
 * @function
 * @category Algorithms
 */
export const copy: {
  <Out extends Output>(range: InputRange<Input<ElementOf<Out>>>, out: Out): IteratorOf<Out>;
  <T extends Input<ElementOf<Out>>, Out extends Output>(first: InputIterator<T>, last: InputIterator<T>, out: Out): IteratorOf<Out>;
} = /* @__PURE__ */ algorithm('copy', [takes.range, takes.output], copyRange);

/**
 * Copies the elements that pass `predicate`, and returns the end of the output.
 * @function
 * @category Algorithms
 */
export const copyIf: {
  <T extends Input<ElementOf<Out>>, Out extends Output>(
    range: InputRange<T>, out: Out, predicate: Predicate<NoInfer<T>>
  ): IteratorOf<Out>;
  <T extends Input<ElementOf<Out>>, Out extends Output>(
    first: InputIterator<T>, last: InputIterator<T>, out: Out, predicate: Predicate<NoInfer<T>>
  ): IteratorOf<Out>;
} = /* @__PURE__ */ algorithm('copyIf', [takes.range, takes.output, takes.unary], (range, out, predicate) => {
  scan(range, (element) => predicate(element) && out.put(element));
  return out.cursor;
});

/**
 * Copies `count` elements from an iterator or the start of a range, and returns the end of the output.
 * @function
 * @category Algorithms
 */
export const copyN: <T extends Input<ElementOf<Out>>, Out extends Output>(
  from: InputRange<T> | InputIterator<T>, count: number, out: Out,
) => IteratorOf<Out> = /* @__PURE__ */ algorithm('copyN', [takes.start, takes.count, takes.output], (from, count, out) => {
  for (let i = 0; i < count; i++) {
    // The input is advanced only when another element is needed, so that a single-pass one loses none.
    if (i > 0) from.first.next();
    out.put(readWithin(from));
  }
  return out.cursor;
});

/**
 * Copies a range, last element first, so that it ends at `outLast` (or at the end of `outLast`, if that is a range), and
 * returns the start of the output. The output may overlap the range if it ends after it.
 * @function
 * @category Algorithms
 */
export const copyBackward: {
  <Out extends Mutable<BidirectionalIterator<unknown>> | MutableRange<BidirectionalIterator<unknown>>>(
    range: BidirectionalRange<Input<ElementOf<Out>>>, outLast: Out
  ): IteratorOf<Out>;
  <T extends Input<ElementOf<Out>>, Out extends Mutable<BidirectionalIterator<unknown>> | MutableRange<BidirectionalIterator<unknown>>>(
    first: BidirectionalIterator<T>, last: BidirectionalIterator<T>, outLast: Out
  ): IteratorOf<Out>;
} = /* @__PURE__ */ algorithm('copyBackward', [takes.bidirectionalRange, takes.backwardOutput], (range, out) => {
  if (!copiedInBulk(range, out, -1)) scanBackward(range, (element) => out.putBefore(element));
  return out.cursor;
});

/**
 * Copies a range in reverse order, and returns the end of the output.
 * @function
 * @category Algorithms
 */
export const reverseCopy: {
  <Out extends Output>(range: BidirectionalRange<Input<ElementOf<Out>>>, out: Out): IteratorOf<Out>;
  <T extends Input<ElementOf<Out>>, Out extends Output>(
    first: BidirectionalIterator<T>, last: BidirectionalIterator<T>, out: Out
  ): IteratorOf<Out>;
} = /* @__PURE__ */ algorithm('reverseCopy', [takes.bidirectionalRange, takes.output], (range, out) => {
  scanBackward(range, (element) => out.put(element));
  return out.cursor;
});

/**
 * Copies the elements from `middle` on, then those before it, and returns the end of the output.
 * @function
 * @category Algorithms
 */
export const rotateCopy: {
  <R extends InputRange<Input<ElementOf<Out>>>, Out extends Output>(
    range: R, middle: IteratorOf<R> | number, out: Out
  ): IteratorOf<Out>;
  <It extends ForwardIterator<Input<ElementOf<Out>>>, Out extends Output>(first: It, middle: It, last: It, out: Out): IteratorOf<Out>;
} = /* @__PURE__ */ algorithm('rotateCopy', [takes.splitRange, takes.output], ({ first, middle, last }, out) => {
  copyRange({ first: middle.clone(), last }, out);
  return copyRange({ first, last: middle }, out);
});

/**
 * Writes what `operation` makes of each element, or of each pair from two ranges up to the end of the shorter, and
 * returns the end of the output. The output may be an input.
 *
 * @example
 * ```ts
 * import { transform } from 'stowage';
 *
 * const prices = new Float64Array([2, 4]);
 * transform(prices, [10, 3], prices, (price, amount) => price * amount);
 * console.log(prices); // Float64Array(2) [ 20, 12 ]
 * ```
 * @function
 * @category Algorithms
 */
export const transform: {
  <T, Out extends Output>(range: InputRange<T>, out: Out, operation: (element: T) => Input<ElementOf<Out>>): IteratorOf<Out>;
  <T, Out extends Output>(
    first: InputIterator<T>, last: InputIterator<T>, out: Out, operation: (element: T) => Input<ElementOf<Out>>
  ): IteratorOf<Out>;
  <T, U, Out extends Output>(
    range: InputRange<T>, other: InputRange<U> | InputIterator<U>, out: Out, operation: (a: T, b: U) => Input<ElementOf<Out>>
  ): IteratorOf<Out>;
  <T, U, Out extends Output>(
    first: InputIterator<T>, last: InputIterator<T>, other: InputRange<U> | InputIterator<U>, out: Out,
    operation: (a: T, b: U) => Input<ElementOf<Out>>
  ): IteratorOf<Out>;
  <T, U, Out extends Output>(
    first: InputIterator<T>, last: InputIterator<T>, otherFirst: InputIterator<U>, otherLast: InputIterator<U>, out: Out,
    operation: (a: T, b: U) => Input<ElementOf<Out>>
  ): IteratorOf<Out>;
} = /* @__PURE__ */ algorithm(
  'transform',
  // An output and an operation always follow, so the number of arguments tells whether a second input comes first.
  [takes.range, (call) => (call.remaining > 3 ? takes.range(call) : call.remaining > 2 ? takes.start(call) : undefined),
    takes.output, takes.binary],
  (range, other, out, operation) => {
    if (!other) {
      scan(range, (element) => out.put((operation as takes.Unary)(element)));
    } else {
      for (; !atEnd(range) && !atEnd(other); range.first.next(), other.first.next()) {
        out.put(operation(range.first.value, other.first.value));
      }
    }
    return out.cursor;
  },
);
