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
export { arrayOf, type ArrayOfOptions } from '../types/array-of.js';
export { enumOf as enum } from '../types/enum-type.js';
export { nullable, optional, struct, tuple, type StructOf } from '../types/records.js';

export type { AllocatorChoice } from '../allocators/placement.js';

export type { StoredOptions, StoredOrderOptions } from '../containers/container-type.js';
export { vector } from '../containers/vector/vector.js';
export { deque } from '../containers/deque/deque.js';
export { forwardList } from '../containers/list/forward-list.js';
export { list } from '../containers/list/list.js';
export { priorityQueue } from '../containers/adaptors/priority-queue.js';
export { queue } from '../containers/adaptors/queue.js';
export { stack } from '../containers/adaptors/stack.js';
export { bitSet } from '../containers/bit-set/bit-set.js';
export { priorityMap } from '../containers/priority-map/priority-map.js';
export { ringBuffer, type StoredRingBufferOptions } from '../containers/ring-buffer/ring-buffer.js';
export { treeMap } from '../containers/tree/tree-map.js';
export { treeMultiMap } from '../containers/tree/tree-multi-map.js';
export { treeMultiSet } from '../containers/tree/tree-multi-set.js';
export { treeSet } from '../containers/tree/tree-set.js';
export { flatMap } from '../containers/flat/flat-map.js';
export { flatMultiMap } from '../containers/flat/flat-multi-map.js';
export { flatMultiSet } from '../containers/flat/flat-multi-set.js';
export { flatSet } from '../containers/flat/flat-set.js';
export { hashMap } from '../containers/hash/hash-map.js';
export { hashMultiMap } from '../containers/hash/hash-multi-map.js';
export { hashMultiSet } from '../containers/hash/hash-multi-set.js';
export { hashSet } from '../containers/hash/hash-set.js';

export { condition } from '../sync/condition.js';
export { messageQueue, type MessageQueueOptions } from '../sync/message-queue.js';
export { mutex } from '../sync/mutex.js';
export { recursiveMutex } from '../sync/recursive-mutex.js';
export { semaphore } from '../sync/semaphore.js';
export { sharedMutex } from '../sync/shared-mutex.js';

export { alias } from '../segment/objects/alias-type.js';
export { array } from '../segment/objects/fixed-array.js';
export { flyweight } from '../segment/objects/flyweight-type.js';
export { pointer } from '../segment/objects/pointer-type.js';
