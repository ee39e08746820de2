import type { BidirectionalIterator, InputIterator } from '../iterators/categories.js';
import type { Bounds, Cursor } from '../iterators/cursor.js';
import type { ElementOf, InputRange, IteratorOf, Mutable, MutableRange, Output } from '../iterators/ranges.js';
import type { Input } from '../types/input.js';
import { checkOrder, type Comparator } from '../types/order.js';
import { algorithm } from './core/algorithm.js';
import { rearrange } from './core/scratch-copy.js';
import { mergeAdjacent } from './core/merge-sort.js';
import * as takes from './core/parameters.js';
import { atEnd, scan } from './core/scan.js';
import type { Writer } from './core/writer.js';

/** Which elements of two sorted ranges go to the output. */
const enum Keep {
  /** Those of the first range that have no partner in the second. */
  Left = 1,
  Right = 2,
  /** One of each pair of partners: that from the first range. */
  Shared = 4,
  /** Pair nothing up: of two equal elements, the one from the first range just goes first. */
  Unpaired = 8,
  // Named here because a bundler takes `|` in a declaration for a side effect, and would keep the algorithm.
  Everything = Left | Right | Unpaired,
  Union = Left | Right | Shared,
  Unshared = Left | Right,
}

function combine(left: Bounds, right: Bounds, out: Writer, compare: Comparator<unknown>, keep: Keep): Cursor {
  while (!atEnd(left) && !atEnd(right)) {
    const a = left.first.value;
    const b = right.first.value;
    const order = checkOrder(compare(a, b)) || (keep & Keep.Unpaired ? -1 : 0);
    if (keep & (order < 0 ? Keep.Left : order > 0 ? Keep.Right : Keep.Shared)) out.put(order > 0 ? b : a);
    if (order <= 0) left.first.next();
    if (order >= 0) right.first.next();
  }
  if (keep & Keep.Left) scan(left, (element) => out.put(element));
  if (keep & Keep.Right) scan(right, (element) => out.put(element));
  return out.cursor;
}

function combining<Signature>(name: string, keep: Keep): Signature {
  return algorithm(name, [takes.range, takes.range, takes.output, takes.comparator], (left, right, out, compare) =>
    combine(left, right, out, compare, keep));
}

/**
 * Copies two sorted ranges into one, and returns the end of the output. Of equal elements, those of the first range come
 * first. Fewer than n + m comparisons.
 * @function
 * @category Algorithms
 */
export const merge: {
  <T extends Input<ElementOf<Out>>, Out extends Output>(
    range: InputRange<T>, other: InputRange<T>, out: Out, compare?: Comparator<NoInfer<T>>
  ): IteratorOf<Out>;
  <T extends Input<ElementOf<Out>>, Out extends Output>(
    first: InputIterator<T>, last: InputIterator<T>, otherFirst: InputIterator<T>, otherLast: InputIterator<T>, out: Out,
    compare?: Comparator<NoInfer<T>>
  ): IteratorOf<Out>;
} = /* @__PURE__ */ combining('merge', Keep.Everything);

/**
 * Copies what is in either of two sorted ranges, and returns the end of the output. Of an element that they hold m and n
 * times, it takes all m from the first and the last n - m from the second.
 *
 * @example
 * ```ts
 * import { backInserter, setUnion } from 'stowage';
 *
 * const all: number[] = [];
 * setUnion([1, 2, 2], [2, 3], backInserter(all));
 * console.log(all); // [ 1, 2, 2, 3 ]
 * ```
 * @function
 * @category Algorithms
 */
export const setUnion: typeof merge = /* @__PURE__ */ combining('setUnion', Keep.Union);

/**
 * Copies what is in both of two sorted ranges, and returns the end of the output. Of an element that they hold m and n
 * times, it takes the first min(m, n) from the first.
 * @function
 * @category Algorithms
 */
export const setIntersection: typeof merge = /* @__PURE__ */ combining('setIntersection', Keep.Shared);

/**
 * Copies what is in the first of two sorted ranges but not in the second, and returns the end of the output. Of an element
 * that they hold m and n times, it takes the last m - n.
 * @function
 * @category Algorithms
 */
export const setDifference: typeof merge = /* @__PURE__ */ combining('setDifference', Keep.Left);

/**
 * Copies what is in just one of two sorted ranges, and returns the end of the output. Of an element that they hold m and n
 * times, it takes the last |m - n| from the range that has more.
 * @function
 * @category Algorithms
 */
export const setSymmetricDifference: typeof merge = /* @__PURE__ */ combining('setSymmetricDifference', Keep.Unshared);

/**
 * Whether a sorted range holds every element of another, at least as many times.
 * @function
 * @category Algorithms
 */
export const includes: {
  <T>(range: InputRange<T>, other: InputRange<T>, compare?: Comparator<NoInfer<T>>): boolean;
  <T>(
    first: InputIterator<T>, last: InputIterator<T>, otherFirst: InputIterator<T>, otherLast: InputIterator<T>,
    compare?: Comparator<NoInfer<T>>
  ): boolean;
} = /* @__PURE__ */ algorithm('includes', [takes.range, takes.range, takes.comparator], (whole, part, compare) => {
  for (; !atEnd(part); whole.first.next()) {
    const order = atEnd(whole) ? 1 : checkOrder(compare(whole.first.value, part.first.value));
    if (order > 0) return false;
    if (order === 0) part.first.next();
  }
  return true;
});

/**
 * Merges the sorted ranges on either side of `middle`, stably, with fewer than n comparisons and O(n) extra memory.
 * @function
 * @category Algorithms
 */
export const inplaceMerge: {
  <R extends MutableRange<BidirectionalIterator<unknown>>>(
    range: R, middle: IteratorOf<R> | number, compare?: Comparator<ElementOf<R>>
  ): void;
  <It extends Mutable<BidirectionalIterator<unknown>>>(first: It, middle: It, last: It, compare?: Comparator<It['value']>): void;
} = /* @__PURE__ */ algorithm('inplaceMerge', [takes.mutableSplitBidirectionalRange, takes.comparator], (range, compare) => {
  const { offset } = range;
  rearrange(range, compare, (items, order) => mergeAdjacent(items, 0, offset, items.length, items.slice(0, offset), order));
});
