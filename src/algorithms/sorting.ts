import type { ForwardIterator, InputIterator, RandomAccessIterator } from '../iterators/categories.js';
import { ArraySource } from '../iterators/array-source.js';
import { lengthOf, type Bounds, type Cursor } from '../iterators/cursor.js';
import type { ElementOf, InputRange, IteratorOf, Mutable, MutableRange } from '../iterators/ranges.js';
import { checkArrayLength } from '../memory/heap-cells.js';
import type { Input } from '../types/input.js';
import { checkOrder, type Comparator } from '../types/order.js';
import { algorithm } from './core/algorithm.js';
import { drainHeap, exchangeTop, flipped, heapify, placeBelow, siftDown } from './core/heap-sift.js';
import { checkKept, rearrange } from './core/scratch-copy.js';
import { mergeSort } from './core/merge-sort.js';
import * as takes from './core/parameters.js';
import { quickselect, quicksort } from './core/quicksort.js';
import { radixSort } from './core/radix-sort.js';
import { scan, seekPair } from './core/scan.js';

function sortedEnd(range: Bounds, compare: Comparator<unknown>): Cursor {
  return seekPair(range, (previous, element) => checkOrder(compare(element, previous)) < 0);
}

/**
 * Whether no element comes before the one in front of it.
 * @function
 * @category Algorithms
 */
export const isSorted: {
  <T>(range: InputRange<T>, compare?: Comparator<NoInfer<T>>): boolean;
  <T>(first: ForwardIterator<T>, last: ForwardIterator<T>, compare?: Comparator<NoInfer<T>>): boolean;
} = /* @__PURE__ */ algorithm('isSorted', [takes.range, takes.comparator], (range, compare) =>
  sortedEnd(range, compare).equals(range.last));

/**
 * The end of the longest sorted range that the range starts with.
 * @function
 * @category Algorithms
 */
export const isSortedUntil: {
  <R extends InputRange>(range: R, compare?: Comparator<ElementOf<R>>): IteratorOf<R>;
  <It extends ForwardIterator<unknown>>(first: It, last: It, compare?: Comparator<It['value']>): It;
} = /* @__PURE__ */ algorithm('isSortedUntil', [takes.range, takes.comparator], sortedEnd);

/**
 * Sorts a range, in O(n log n) at worst; numbers under `ascending` or `descending` in O(n). Equal elements may change
 * places. It may take O(n) extra memory. If the comparator throws, nothing has changed.
 *
 * @example
 * ```ts
 * import { descending, sort, Vector } from 'stowage';
 *
 * const scores = new Vector([7, 10, 2]);
 * sort(scores, descending);
 * console.log(scores); // Vector(3) [ 10, 7, 2 ]
 *
 * const words = ['pear', 'fig', 'apple'];
 * sort(words, (a, b) => a.length - b.length);
 * console.log(words); // [ 'fig', 'pear', 'apple' ]
 * ```
 * @function
 * @category Algorithms
 */
export const sort: {
  <T>(range: MutableRange<RandomAccessIterator<T>>, compare?: Comparator<NoInfer<T>>): void;
  <It extends Mutable<RandomAccessIterator<unknown>>>(first: It, last: It, compare?: Comparator<It['value']>): void;
} = /* @__PURE__ */ algorithm('sort', [takes.mutableRandomAccessRange, takes.comparator], (range, compare) => {
  if (!radixSort(range, compare)) rearrange(range, compare, quicksort);
});

/**
 * Like {@link sort}, but equal elements keep their order. At most n log2 n comparisons.
 * @function
 * @category Algorithms
 */
export const stableSort: typeof sort =
  /* @__PURE__ */ algorithm('stableSort', [takes.mutableRandomAccessRange, takes.comparator], (range, compare) => {
    if (!radixSort(range, compare)) rearrange(range, compare, mergeSort);
  });

/**
 * Puts the first m elements of the sorted order before `middle`, sorted, and the rest after it. O(n log m).
 * @function
 * @category Algorithms
 */
export const partialSort: {
  <R extends MutableRange<RandomAccessIterator<unknown>>>(
    range: R, middle: IteratorOf<R> | number, compare?: Comparator<ElementOf<R>>
  ): void;
  <It extends Mutable<RandomAccessIterator<unknown>>>(first: It, middle: It, last: It, compare?: Comparator<It['value']>): void;
} = /* @__PURE__ */ algorithm('partialSort', [takes.mutableSplitRandomAccessRange, takes.comparator], (range, compare) => {
  const size = range.offset;
  if (size === 0) return;
  rearrange(range, compare, (items, order) => {
    const best = new ArraySource(items);
    const worstOnTop = flipped(order);
    heapify(best, size, worstOnTop);
    for (let i = size; i < items.length; i++) if (checkOrder(order(items[i], items[0])) < 0) exchangeTop(best, size, i, worstOnTop);
    drainHeap(best, size, worstOnTop);
  });
});

/**
 * Copies the first elements of the sorted order to `out`, sorted, as many as fit, and returns their end. O(n log m) for
 * m of them, in one pass over the input.
 * @function
 * @category Algorithms
 */
export const partialSortCopy: {
  <T extends Input<ElementOf<Out>>, Out extends MutableRange<RandomAccessIterator<unknown>>>(
    range: InputRange<T>, out: Out, compare?: Comparator<NoInfer<T>>
  ): IteratorOf<Out>;
  <T extends Input<Out['value']>, Out extends Mutable<RandomAccessIterator<unknown>>>(
    first: InputIterator<T>, last: InputIterator<T>, outFirst: Out, outLast: Out, compare?: Comparator<NoInfer<T>>
  ): Out;
} = /* @__PURE__ */ algorithm(
  'partialSortCopy', [takes.range, takes.mutableRandomAccessRange, takes.comparator],
  (range, out, compare) => {
    const room = lengthOf(out);
    if (room === 0) return out.first;
    checkKept(range, room);
    const values: unknown[] = [];
    const best = new ArraySource(values);
    const worstOnTop = flipped(compare);
    scan(range, (value) => {
      if (values.length < room) {
        checkArrayLength(values.length + 1);
        if (values.push(value) === room) heapify(best, room, worstOnTop);
      } else if (checkOrder(compare(value, values[0])) < 0) {
        siftDown(best, 0, placeBelow(best, 0, room, value, worstOnTop), value);
      }
    });
    quicksort(values, compare);
    values.forEach((value, index) => out.first.set(index, value));
    return out.first.advance(values.length);
  },
);

/**
 * Puts at `nth` the element that a sort would put there, with none greater before it and none less after it. O(n) on
 * average, and O(n log n) at worst.
 *
 * @example
 * ```ts
 * import { nthElement } from 'stowage';
 *
 * const times = [31, 12, 90, 17, 25];
 * nthElement(times, 2);
 * const median = times[2]; // => 25
 * ```
 * @function
 * @category Algorithms
 */
export const nthElement: {
  <R extends MutableRange<RandomAccessIterator<unknown>>>(
    range: R, nth: IteratorOf<R> | number, compare?: Comparator<ElementOf<R>>
  ): void;
  <It extends Mutable<RandomAccessIterator<unknown>>>(first: It, nth: It, last: It, compare?: Comparator<It['value']>): void;
} = /* @__PURE__ */ algorithm('nthElement', [takes.mutableSplitRandomAccessRange, takes.comparator], (range, compare) => {
  if (!range.middle.equals(range.last)) rearrange(range, compare, (items, order) => quickselect(items, order, range.offset));
});
