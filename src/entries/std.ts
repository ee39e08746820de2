/**
 * The containers under their C++ names.
 * @module stowage/std
 */

/// <reference lib="esnext.disposable" preserve="true" />

export { Vector as vector } from '../containers/vector/vector.js';
export { Deque as deque } from '../containers/deque/deque.js';
export { ForwardList as forward_list } from '../containers/list/forward-list.js';
export { List as list } from '../containers/list/list.js';
export { PriorityQueue as priority_queue } from '../containers/adaptors/priority-queue.js';
export { Queue as queue } from '../containers/adaptors/queue.js';
export { Stack as stack } from '../containers/adaptors/stack.js';
export { TreeMap as map } from '../containers/tree/tree-map.js';
export { TreeMultiMap as multimap } from '../containers/tree/tree-multi-map.js';
export { TreeMultiSet as multiset } from '../containers/tree/tree-multi-set.js';
export { TreeSet as set } from '../containers/tree/tree-set.js';
export { FlatMap as flat_map } from '../containers/flat/flat-map.js';
export { FlatMultiMap as flat_multimap } from '../containers/flat/flat-multi-map.js';
export { FlatMultiSet as flat_multiset } from '../containers/flat/flat-multi-set.js';
export { FlatSet as flat_set } from '../containers/flat/flat-set.js';
export { HashMap as unordered_map } from '../containers/hash/hash-map.js';
export { HashMultiMap as unordered_multimap } from '../containers/hash/hash-multi-map.js';
export { HashMultiSet as unordered_multiset } from '../containers/hash/hash-multi-set.js';
export { HashSet as unordered_set } from '../containers/hash/hash-set.js';
