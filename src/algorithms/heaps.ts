import type { RandomAccessIterator } from '../iterators/categories.js';
import { lengthOf, slotsAt, step, type Bounds } from '../iterators/cursor.js';
import type { ElementOf, IteratorOf, Mutable, MutableRange, RandomAccessRange } from '../iterators/ranges.js';
import { directionOf, type Comparator } from '../types/order.js';
import { algorithm } from './core/algorithm.js';
import { heapLoops } from './core/heap-loops.js';
import { drainHeap, exchangeTop, flipped, heapify, heapLength, placeAbove, siftUp } from './core/heap-sift.js';
import * as takes from './core/parameters.js';
import { radixSort } from './core/radix-sort.js';
import { numericRun, viewOf, type Run } from './core/runs.js';
import { CursorStore } from './core/store.js';

type NumberRun = Run & { readonly array: number[] };

/** The run, for the numeric loops, if `compare` is a built-in order. */
function loopRun(range: Bounds, compare: Comparator<unknown>): NumberRun | undefined {
  return directionOf(compare) === 0 ? undefined : (numericRun(range, true) as NumberRun | undefined);
}

/**
 * The same for a push or a pop, which sifts the last element. NaN is left to the comparator to refuse. In a transaction,
 * taking the run would journal the whole heap for a change to a few elements.
 */
function siftRun(range: Bounds, compare: Comparator<unknown>): NumberRun | undefined {
  return slotsAt(range.first)?.space.inTransaction || Number.isNaN(range.last.get(-1)) ? undefined : loopRun(range, compare);
}

function heapEnd(range: Bounds, compare: Comparator<unknown>): number {
  return heapLength((index) => range.first.get(index), lengthOf(range), flipped(compare));
}

/**
 * Whether a range is a heap: no element comes after its parent, so that the greatest is first, as in C++.
 * @function
 * @category Algorithms
 */
export const isHeap: {
  <T>(range: RandomAccessRange<T>, compare?: Comparator<NoInfer<T>>): boolean;
  <T>(first: RandomAccessIterator<T>, last: RandomAccessIterator<T>, compare?: Comparator<NoInfer<T>>): boolean;
} = /* @__PURE__ */ algorithm('isHeap', [takes.randomAccessRange, takes.comparator], (range, compare) =>
  heapEnd(range, compare) === lengthOf(range));

/**
 * The end of the longest heap that the range starts with.
 * @function
 * @category Algorithms
 */
export const isHeapUntil: {
  <R extends RandomAccessRange>(range: R, compare?: Comparator<ElementOf<R>>): IteratorOf<R>;
  <It extends RandomAccessIterator<unknown>>(first: It, last: It, compare?: Comparator<It['value']>): It;
} = /* @__PURE__ */ algorithm('isHeapUntil', [takes.randomAccessRange, takes.comparator], (range, compare) =>
  step(range.first, heapEnd(range, compare)));

/**
 * Makes a range a heap, with at most 3n comparisons. As in C++, and unlike in a `PriorityQueue`, the first element is
 * then the one that the comparator puts last.
 *
 * @example
 * ```ts
 * import { makeHeap, popHeap } from 'stowage';
 *
 * const bids = [3, 9, 4];
 * makeHeap(bids);
 * popHeap(bids);
 * console.log(bids.pop()); // 9
 * ```
 * @function
 * @category Algorithms
 */
export const makeHeap: {
  <T>(range: MutableRange<RandomAccessIterator<T>>, compare?: Comparator<NoInfer<T>>): void;
  <It extends Mutable<RandomAccessIterator<unknown>>>(first: It, last: It, compare?: Comparator<It['value']>): void;
} = /* @__PURE__ */ algorithm('makeHeap', [takes.mutableRandomAccessRange, takes.comparator], (range, compare) => {
  const size = lengthOf(range);
  const run = loopRun(range, compare);
  if (!run || (viewOf(run) as Float64Array).includes(NaN)) return heapify(new CursorStore(range.first), size, flipped(compare));
  heapLoops[run.kind].heapify(run.array, run.start, size, directionOf(compare) > 0);
});

/**
 * Adds the last element of a range to the heap before it, with at most log2 n comparisons. If the comparator throws,
 * nothing has changed.
 * @function
 * @category Algorithms
 */
export const pushHeap: typeof makeHeap =
  /* @__PURE__ */ algorithm('pushHeap', [takes.mutableRandomAccessRange, takes.comparator], (range, compare) => {
    const hole = lengthOf(range) - 1;
    if (hole < 1) return;
    const store = new CursorStore(range.first);
    const run = siftRun(range, compare);
    if (run) heapLoops[run.kind].push(run.array, run.start, hole, run.array[run.end - 1], directionOf(compare) > 0);
    else siftUp(store, hole, placeAbove(store, hole, store.loadAt(hole), flipped(compare)), store.peekAt(hole));
  });

/**
 * Moves the top of a heap to the end of the range and makes the rest a heap, with at most 2 log2 n comparisons. If the
 * comparator throws, nothing has changed.
 * @function
 * @category Algorithms
 */
export const popHeap: typeof makeHeap =
  /* @__PURE__ */ algorithm('popHeap', [takes.mutableRandomAccessRange, takes.comparator], (range, compare) => {
    const size = lengthOf(range) - 1;
    if (size < 1) return;
    const run = siftRun(range, compare);
    if (!run) return exchangeTop(new CursorStore(range.first), size, size, flipped(compare));
    heapLoops[run.kind].pop(run.array, run.start, size, directionOf(compare) > 0);
  });

/**
 * Sorts a heap, with at most 2n log2 n comparisons.
 * @function
 * @category Algorithms
 */
export const sortHeap: typeof makeHeap =
  /* @__PURE__ */ algorithm('sortHeap', [takes.mutableRandomAccessRange, takes.comparator], (range, compare) => {
    if (!radixSort(range, compare)) drainHeap(new CursorStore(range.first), lengthOf(range), flipped(compare));
  });
