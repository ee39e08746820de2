export { begin, end, rbegin, rend, reverseIterator, subrange } from '../../iterators/access.js';
export { backInserter, frontInserter, inserter } from '../../iterators/inserters.js';
export { advance, distance, next, prev } from '../../iterators/movement.js';
export type {
  BidirectionalRange, ElementOf, InputRange, IteratorOf, Mutable, MutableArray, MutableRange, NativeArray, Output,
  RandomAccessRange,
} from '../../iterators/ranges.js';

export type { Equality, Predicate } from '../../algorithms/callbacks.js';
export { remove, removeCopy, removeCopyIf, removeIf, unique, uniqueCopy } from '../../algorithms/removing.js';
export {
  adjacentFind, allOf, anyOf, count, countIf, find, findFirstOf, findIf, findIfNot, forEach, forEachN, noneOf,
} from '../../algorithms/searching.js';
export { isSorted, isSortedUntil, nthElement, partialSort, partialSortCopy, sort, stableSort } from '../../algorithms/sorting.js';
export { equal, isPermutation, lexicographicalCompare, mismatch } from '../../algorithms/comparing.js';
export { findEnd, search, searchN } from '../../algorithms/subsequences.js';
export { copy, copyBackward, copyIf, copyN, reverseCopy, rotateCopy, transform } from '../../algorithms/copying.js';
export { fill, fillN, generate, generateN, replace, replaceCopy, replaceCopyIf, replaceIf } from '../../algorithms/filling.js';
export { iterSwap, reverse, rotate, shiftLeft, shiftRight, swapRanges } from '../../algorithms/reordering.js';
export { sample, shuffle } from '../../algorithms/random.js';
export { isPartitioned, partition, partitionCopy, partitionPoint, stablePartition } from '../../algorithms/partitioning.js';
export { binarySearch, equalRange, lowerBound, upperBound } from '../../algorithms/binary-search.js';
export {
  includes, inplaceMerge, merge, setDifference, setIntersection, setSymmetricDifference, setUnion,
} from '../../algorithms/merging.js';
export { isHeap, isHeapUntil, makeHeap, popHeap, pushHeap, sortHeap } from '../../algorithms/heaps.js';
export { clamp, maxElement, minElement, minmaxElement } from '../../algorithms/extremes.js';
export { nextPermutation, prevPermutation } from '../../algorithms/permutations.js';
export { accumulate, innerProduct, reduce, transformReduce, type Sum } from '../../algorithms/folds.js';
export { adjacentDifference, exclusiveScan, inclusiveScan, iota, partialSum } from '../../algorithms/scans.js';
