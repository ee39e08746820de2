/**
 * Containers, iterators, algorithms, allocators, in-memory segments, locks and errors.
 * @module stowage
 */

/// <reference lib="esnext.disposable" preserve="true" />

export * from '../errors.js';
export type { AddressSpace } from '../memory/address-space.js';
export type { Pointer } from '../memory/pointer.js';
export type { Input, Nested, Seeded } from '../types/input.js';
export type { Type } from '../types/type.js';
export { ascending, by, descending, type Comparator } from '../types/order.js';

export type { Allocator } from '../allocators/allocator.js';
export { StdAllocator } from '../allocators/std-allocator.js';
export { AllocatorAdaptor, type Upstream } from '../allocators/allocator-adaptor.js';
export { ArenaAllocator, type ArenaStats } from '../allocators/arena-allocator.js';
export type { ChunkStats, GrowthOptions } from '../allocators/direct/chunks.js';
export { ObjectPool, type ObjectPoolOptions } from '../allocators/direct/object-pool.js';
export { Pool, singletonPool, type ChunkOptions, type SingletonPoolOptions } from '../allocators/direct/pool.js';
export { LimitedAllocator, type LimitOptions } from '../allocators/limited-allocator.js';
export type { BasePoolAllocator, PoolStats } from '../allocators/pools/base-pool-allocator.js';
export type { SizeClassStats } from '../allocators/pools/node-pool.js';
export { AdaptivePoolAllocator, PoolAllocator, type AdaptivePoolOptions, type PoolOptions } from '../allocators/pools/pool-allocators.js';
export type { PoolOwnership } from '../allocators/pools/pool-resource.js';
export { TrackingAllocator, type TrackingOptions, type TrackingStats } from '../allocators/tracking-allocator.js';

export type * from '../iterators/categories.js';
export type { Const, ConstIterator, ConstRange, ConstValue } from '../iterators/const.js';
export type { IndexIterator, SequenceIterator } from '../iterators/index-iterator.js';
export type { IteratorHelpers, Subrange } from '../iterators/subrange.js';
export type { Walk } from '../iterators/walk.js';
export { begin, end, rbegin, rend, reverseIterator, subrange } from '../iterators/access.js';
export { backInserter, frontInserter, inserter } from '../iterators/inserters.js';
export { advance, distance, next, prev } from '../iterators/movement.js';
export type {
  BidirectionalRange, ElementOf, InputRange, IteratorOf, Mutable, MutableArray, MutableRange, NativeArray, Output,
  RandomAccessRange,
} from '../iterators/ranges.js';

export type { Equality, Predicate } from '../algorithms/callbacks.js';
export { remove, removeCopy, removeCopyIf, removeIf, unique, uniqueCopy } from '../algorithms/removing.js';
export {
  adjacentFind, allOf, anyOf, contains, count, countIf, find, findFirstOf, findIf, findIfNot, findLast, findLastIf, findLastIfNot,
  forEach, forEachN, noneOf,
} from '../algorithms/searching.js';
export { isSorted, isSortedUntil, nthElement, partialSort, partialSortCopy, sort, stableSort } from '../algorithms/sorting.js';
export { endsWith, equal, isPermutation, lexicographicalCompare, mismatch, startsWith } from '../algorithms/comparing.js';
export { containsSubrange, findEnd, search, searchN } from '../algorithms/subsequences.js';
export { copy, copyBackward, copyIf, copyN, reverseCopy, rotateCopy, transform } from '../algorithms/copying.js';
export { fill, fillN, generate, generateN, replace, replaceCopy, replaceCopyIf, replaceIf } from '../algorithms/filling.js';
export { iterSwap, reverse, rotate, shiftLeft, shiftRight, swapRanges } from '../algorithms/reordering.js';
export { sample, shuffle } from '../algorithms/random.js';
export { isPartitioned, partition, partitionCopy, partitionPoint, stablePartition } from '../algorithms/partitioning.js';
export { binarySearch, equalRange, lowerBound, upperBound } from '../algorithms/binary-search.js';
export {
  includes, inplaceMerge, merge, setDifference, setIntersection, setSymmetricDifference, setUnion,
} from '../algorithms/merging.js';
export { isHeap, isHeapUntil, makeHeap, popHeap, pushHeap, sortHeap } from '../algorithms/heaps.js';
export { clamp, maxElement, minElement, minmaxElement } from '../algorithms/extremes.js';
export { nextPermutation, prevPermutation } from '../algorithms/permutations.js';
export { accumulate, foldLeft, foldRight, innerProduct, reduce, transformReduce, type Sum } from '../algorithms/folds.js';
export { adjacentDifference, exclusiveScan, inclusiveScan, iota, partialSum } from '../algorithms/scans.js';

export type { Container } from '../containers/container.js';
export { setDefaultAllocator } from '../containers/default-allocator.js';
export type { Collection } from '../containers/collection.js';
export type { ContainerOptions } from '../containers/options.js';

export type { Sequence } from '../containers/sequences/sequence.js';
export type { IndexedSequence } from '../containers/sequences/indexed-sequence.js';
export { Vector, type DataOf, type DataOptions } from '../containers/vector/vector.js';
export { Deque } from '../containers/deque/deque.js';
export { ForwardList } from '../containers/list/forward-list.js';
export type { ForwardListIterator } from '../containers/list/forward-list-iterator.js';
export { List } from '../containers/list/list.js';
export type { ListIterator } from '../containers/list/list-iterator.js';

export type { Adaptor } from '../containers/adaptors/adaptor.js';
export { PriorityQueue, type PriorityQueueOptions } from '../containers/adaptors/priority-queue.js';
export { Queue, type QueueOptions } from '../containers/adaptors/queue.js';
export { Stack, type StackOptions } from '../containers/adaptors/stack.js';

export { BitSet, type BitSetOptions } from '../containers/bit-set/bit-set.js';
export { PriorityMap, type PriorityMapOptions } from '../containers/priority-map/priority-map.js';
export { RingBuffer, type RingBufferOptions } from '../containers/ring-buffer/ring-buffer.js';

export type { Entry, Keyed } from '../containers/keyed/keyed.js';
export type { Ordered, OrderedOptions } from '../containers/keyed/ordered.js';
export type { Prefix, ScanOptions } from '../containers/keyed/scan.js';
export type { SetLike } from '../containers/keyed/set-algebra.js';

export type { Tree } from '../containers/tree/tree.js';
export type { TreeIterator, TreeMapIterator } from '../containers/tree/tree-iterator.js';
export { TreeMap } from '../containers/tree/tree-map.js';
export { TreeMultiMap } from '../containers/tree/tree-multi-map.js';
export { TreeMultiSet } from '../containers/tree/tree-multi-set.js';
export { TreeSet } from '../containers/tree/tree-set.js';

export type { Flat } from '../containers/flat/flat.js';
export type { FlatIterator, FlatMapIterator } from '../containers/flat/flat-iterator.js';
export { FlatMap } from '../containers/flat/flat-map.js';
export { FlatMultiMap } from '../containers/flat/flat-multi-map.js';
export { FlatMultiSet } from '../containers/flat/flat-multi-set.js';
export { FlatSet } from '../containers/flat/flat-set.js';

export type { Hashed, HashOptions } from '../containers/hash/hashed.js';
export type { HashIterator, HashMapIterator } from '../containers/hash/hash-iterator.js';
export { byValue } from '../containers/by-value.js';
export { HashMap } from '../containers/hash/hash-map.js';
export { HashMultiMap } from '../containers/hash/hash-multi-map.js';
export { HashMultiSet } from '../containers/hash/hash-multi-set.js';
export { HashSet } from '../containers/hash/hash-set.js';

export { Condition, type ConditionOptions } from '../sync/condition.js';
export type { LockGuard } from '../sync/guard.js';
export type { Lockable, SharedLockable } from '../sync/lockable.js';
export { MessageQueue, type SendOptions } from '../sync/message-queue.js';
export { Mutex } from '../sync/mutex.js';
export type { Primitive } from '../sync/primitive.js';
export type { Message } from '../sync/queue-core.js';
export { RecursiveMutex } from '../sync/recursive-mutex.js';
export { Semaphore, type Permit } from '../sync/semaphore.js';
export { SharedMutex } from '../sync/shared-mutex.js';
export type { AsyncWaitOptions, WaitOptions } from '../sync/waiting.js';

export type { FixedArray } from '../segment/objects/fixed-array.js';
export type { ObjectInfo } from '../segment/objects/listing.js';
export type { ObjectOf, ObjectSegment } from '../segment/objects/object-segment.js';
export type { BatchOptions } from '../segment/objects/batches.js';
export type { Converter } from '../segment/objects/migration.js';
export { toPlain, type Plain } from '../segment/objects/to-plain.js';
export type { Patch } from '../types/patch.js';
export type { Ref } from '../segment/objects/ref.js';
export type { AllocateOptions, BaseSegment, TransactionOptions } from '../segment/base-segment.js';
export type { FormatOptions, HandleOptions, ReopenOptions, SegmentOptions } from '../segment/format.js';
export type { CustomAlgorithm, FreeBlock } from '../segment/memory/custom-fit.js';
export type { MemoryAlgorithm, NameIndex } from '../segment/header.js';
export type { AttachOptions, ExternalOptions, RestoreOptions } from '../segment/in-memory.js';
export { SegmentAllocator } from '../segment/segment-allocator.js';
export { Segment } from '../segment/segment.js';
export type { SegmentStats } from '../segment/extent.js';
