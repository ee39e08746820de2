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
