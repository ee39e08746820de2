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
export { ascending, descending, type Comparator } from '../types/order.js';

export type { Allocator } from '../allocators/allocator.js';
export { StdAllocator } from '../allocators/std-allocator.js';

export type * from '../iterators/categories.js';
export type { IndexIterator, SequenceIterator } from '../iterators/index-iterator.js';
export type { Subrange } from '../iterators/subrange.js';
export type { Walk } from '../iterators/walk.js';

export type { Container } from '../containers/container.js';
export type { Collection } from '../containers/collection.js';
export type { ContainerOptions } from '../containers/plan.js';
export type { Sequence } from '../containers/sequences/sequence.js';
export type { IndexedSequence } from '../containers/sequences/indexed-sequence.js';
export { Vector, type DataOf } from '../containers/sequences/vector.js';
export type { Entry, Keyed } from '../containers/keyed/keyed.js';
export type { Ordered, OrderedOptions } from '../containers/keyed/ordered.js';
export type { SetLike } from '../containers/keyed/set-algebra.js';
export type { Tree } from '../containers/tree/tree.js';
export type { TreeIterator, TreeMapIterator } from '../containers/tree/tree-iterator.js';
export { TreeMap } from '../containers/tree/tree-map.js';
export { TreeMultiMap } from '../containers/tree/tree-multi-map.js';
export { TreeMultiSet } from '../containers/tree/tree-multi-set.js';
export { TreeSet } from '../containers/tree/tree-set.js';

export * from './parts/algorithms.js';
export * from './parts/allocators.js';
export * from './parts/associative.js';
export * from './parts/manager.js';
export * from './parts/segment.js';
export * from './parts/sequences.js';
export * from './parts/sync.js';
