/**
 * The containers under their C++ names.
 * @module stowage/std
 */

/// <reference lib="esnext.disposable" preserve="true" />

export { Vector as vector } from '../containers/sequences/vector.js';
export { TreeMap as map } from '../containers/tree/tree-map.js';
export { TreeMultiMap as multimap } from '../containers/tree/tree-multi-map.js';
export { TreeMultiSet as multiset } from '../containers/tree/tree-multi-set.js';
export { TreeSet as set } from '../containers/tree/tree-set.js';

export * from './parts/associative-std.js';
export * from './parts/sequences-std.js';
