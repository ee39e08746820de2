import { BitArray } from '#segment/containers/bit-set/bit-array.js';
import { KeyedHeap } from '#segment/containers/priority-map/keyed-heap.js';
import { BoundedRing } from '#segment/containers/ring-buffer/bounded-ring.js';
import { BinaryHeap } from '#segment/containers/adaptors/binary-heap.js';
import { SortedArray } from '#segment/containers/flat/sorted-array.js';
import { HashStructure } from '#segment/containers/hash/hash-structure.js';
import { MultiTable } from '#segment/containers/hash/multi-table.js';
import { BTree } from '#segment/containers/tree/b-tree.js';
import { LinkedList } from '#segment/containers/list/linked-list.js';
import { DynamicArray } from '#segment/containers/vector/dynamic-array.js';
import { Ring } from '#segment/containers/deque/ring.js';

/** The segment copy of every structure. A segment brings them, and each container class finds its own by name. */
export const SEGMENT_STRUCTURES = {
  BinaryHeap,
  BitArray,
  BoundedRing,
  BTree,
  DynamicArray,
  HashStructure,
  KeyedHeap,
  MultiTable,
  LinkedList,
  Ring,
  SortedArray,
};

type Implements<Storage extends Omit<typeof import('../storage/storage.js'), 'Header'>> = Storage;

/** Templates are type-checked against storage.ts alone. This compiles only if each storage has all that it declares. */
export type Storages = [
  Implements<typeof import('../storage/plain.js')>,
  Implements<typeof import('../storage/heap.js')>,
  Implements<typeof import('../storage/segment.js')>,
];
