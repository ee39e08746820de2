import type { BidirectionalIterator, ForwardIterator, InputIterator } from '../iterators/categories.js';
import { isBidirectional, step, type Bounds, type Cursor } from '../iterators/cursor.js';
import type { ElementOf, InputRange, IteratorOf, Mutable, MutableRange, Output } from '../iterators/ranges.js';
import type { Input } from '../types/input.js';
import type { Predicate } from './callbacks.js';
import { algorithm } from './core/algorithm.js';
import { ScratchCopy } from './core/scratch-copy.js';
import { compact, swapFor } from './core/moves.js';
import * as takes from './core/parameters.js';
import { bisect, scan, some } from './core/scan.js';

/** Works inward from both ends, which takes at most n / 2 swaps. */
function partitionInward({ first, last }: Bounds, predicate: takes.Unary): Cursor {
  const swap = swapFor(first);
  for (; !first.equals(last); first.next()) {
    if (predicate(first.value)) continue;
    do {
      last.prev();
      if (first.equals(last)) return first;
    } while (!predicate(last.value));
    swap(first, last);
  }
  return first;
}

/**
 * Whether all the elements that pass `predicate` come before all that fail it.
 * @function
 * @category Algorithms
 */
export const isPartitioned: {
  <T>(range: InputRange<T>, predicate: Predicate<NoInfer<T>>): boolean;
  <T>(first: InputIterator<T>, last: InputIterator<T>, predicate: Predicate<NoInfer<T>>): boolean;
} = /* @__PURE__ */ algorithm('isPartitioned', [takes.range, takes.unary], (range, predicate) => {
  let failed = false;
  return !some(range, (element) => {
    if (predicate(element)) return failed;
    failed = true;
    return false;
  });
});

/**
 * Moves the elements that pass `predicate` to the front, in some order, and returns the first of the others.
 * @function
 * @category Algorithms
 */
export const partition: {
  <R extends MutableRange>(range: R, predicate: Predicate<ElementOf<R>>): IteratorOf<R>;
  <It extends Mutable<ForwardIterator<unknown>>>(first: It, last: It, predicate: Predicate<It['value']>): It;
} = /* @__PURE__ */ algorithm('partition', [takes.mutableRange, takes.unary], (range, predicate) =>
  (isBidirectional(range.first) ? partitionInward(range, predicate) : compact(range, (element) => !predicate(element))));

/**
 * Like {@link partition}, but both groups keep their order. O(n) in time and extra memory.
 * @function
 * @category Algorithms
 */
export const stablePartition: {
  <R extends MutableRange<BidirectionalIterator<unknown>>>(range: R, predicate: Predicate<ElementOf<R>>): IteratorOf<R>;
  <It extends Mutable<BidirectionalIterator<unknown>>>(first: It, last: It, predicate: Predicate<It['value']>): It;
} = /* @__PURE__ */ algorithm('stablePartition', [takes.mutableBidirectionalRange, takes.unary], (range, predicate) => {
  const scratch = new ScratchCopy(range);
  const { items } = scratch;
  const failed = items.slice();
  let passed = 0;
  for (let i = 0; i < items.length; i++) {
    if (predicate(scratch.elementOf(items[i]))) items[passed++] = items[i];
    else failed[i - passed] = items[i];
  }
  for (let i = passed; i < items.length; i++) items[i] = failed[i - passed];
  scratch.commit();
  return step(range.first, passed);
});

/**
 * Copies the elements that pass `predicate` to one output and the others to another, and returns the ends of both.
 * @function
 * @category Algorithms
 */
export const partitionCopy: {
  <T extends Input<ElementOf<A>> & Input<ElementOf<B>>, A extends Output, B extends Output>(
    range: InputRange<T>, passed: A, failed: B, predicate: Predicate<NoInfer<T>>
  ): [IteratorOf<A>, IteratorOf<B>];
  <T extends Input<ElementOf<A>> & Input<ElementOf<B>>, A extends Output, B extends Output>(
    first: InputIterator<T>, last: InputIterator<T>, passed: A, failed: B, predicate: Predicate<NoInfer<T>>
  ): [IteratorOf<A>, IteratorOf<B>];
} = /* @__PURE__ */ algorithm(
  'partitionCopy', [takes.range, takes.output, takes.output, takes.unary],
  (range, passed, failed, predicate) => {
    scan(range, (element) => (predicate(element) ? passed : failed).put(element));
    return [passed.cursor, failed.cursor];
  },
);

/**
 * The first element of a partitioned range that fails `predicate`, with at most log2 n + 1 tests.
 * @function
 * @category Algorithms
 */
export const partitionPoint: {
  <R extends InputRange>(range: R, predicate: Predicate<ElementOf<R>>): IteratorOf<R>;
  <It extends ForwardIterator<unknown>>(first: It, last: It, predicate: Predicate<It['value']>): It;
} = /* @__PURE__ */ algorithm('partitionPoint', [takes.range, takes.unary], bisect);
