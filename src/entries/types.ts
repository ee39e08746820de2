/**
 * Element types. Import them as `import * as t from 'stowage/types'`.
 * @module stowage/types
 */

/// <reference lib="esnext.disposable" preserve="true" />

export type { Infer, Type } from '../types/type.js';
export { any } from '../types/any.js';
export { bool, date, f32, f64, i8, i16, i32, i64, u8, u16, u32, u64 } from '../types/numbers.js';
export { bytes, string } from '../types/bodies.js';
export { json } from '../types/json.js';
export { optional, struct, tuple, type StructOf } from '../types/records.js';

export type { AllocatorChoice } from '../allocators/placement.js';
export type { StoredOptions, StoredOrderOptions } from '../containers/container-type.js';
export { vector } from '../containers/sequences/vector.js';
export { treeMap } from '../containers/tree/tree-map.js';
export { treeMultiMap } from '../containers/tree/tree-multi-map.js';
export { treeMultiSet } from '../containers/tree/tree-multi-set.js';
export { treeSet } from '../containers/tree/tree-set.js';

export * from './parts/associative-types.js';
export * from './parts/manager-types.js';
export * from './parts/sequences-types.js';
export * from './parts/sync-types.js';
