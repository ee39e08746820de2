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

/** A heap node whose payload is up to five runs of slots. An array of them would cost two more cache misses. */
export interface HeapRunNode extends HeapNode {
  readonly first: Pointer;
  readonly second: Pointer;
  readonly third: Pointer;
  readonly fourth: Pointer;
  readonly fifth: Pointer;
}

export function createValueNode(): HeapValueNode {
  return { next: NULL, prev: NULL, count: 0, tag: 0, value: undefined };
}

export function createRunNode(runs: readonly Pointer[]): HeapRunNode {
  return { next: NULL, prev: NULL, count: 0, tag: 0, first: runs[0], second: runs[1], third: runs[2], fourth: runs[3], fifth: runs[4] };
}
