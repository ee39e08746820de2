import type { Stored } from './layout.js';
import { NULL, type Pointer } from './pointer.js';

// A node of a list or a tree:  | next | prev | count | tag | payload … |
// `next` and `prev` are links; `count` and `tag` are signed 32-bit words, which each structure uses in its own way.
// A list's payload is one element. A tree's is several runs of slots.
export const enum NodeOffset {
  Next = 0,
  Prev = 4,
  Count = 8,
  Tag = 12,
  Payload = 16,
}

/** The words that every heap node starts with. */
export interface HeapNode {
  next: Pointer;
  prev: Pointer;
  count: number;
  tag: number;
}

/** A heap node whose payload is one element. */
export interface HeapValueNode extends HeapNode {
  value: Stored;
}

/** A heap node whose payload is runs of slots. The first two have fields of their own, which saves a cache miss. */
export interface HeapRunNode extends HeapNode {
  readonly firstRun: Pointer;
  readonly secondRun: Pointer;
  readonly otherRuns: readonly Pointer[];
}

export function createValueNode(): HeapValueNode {
  return { next: NULL, prev: NULL, count: 0, tag: 0, value: undefined };
}

export function createRunNode(firstRun: Pointer, secondRun: Pointer, otherRuns: readonly Pointer[]): HeapRunNode {
  return { next: NULL, prev: NULL, count: 0, tag: 0, firstRun, secondRun, otherRuns };
}
