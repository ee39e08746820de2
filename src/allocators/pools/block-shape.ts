import { Granule } from '../../memory/layout.js';
import type { PoolSettings } from './node-pool.js';
import { mapWords } from './segregated-storage.js';

// A pool block in a segment:  | next | prev | owner | 0 | map … | node | node | … |
// It starts at a multiple of its span, which is a power of two, so rounding a node's address down finds its block. It is
// one granule shorter than its span, which leaves room for the upstream's own header before the next block.
export const enum BlockWord {
  Next = 0,
  Prev = 1,
  Owner = 2,
  Map = 4,
  PerGranule = Granule.Bytes / 4,
}

export const enum Limit {
  /** The largest single element that is pooled: a node of a tree, say. */
  NodeBytes = 4096,
  /** The largest run of elements that is pooled: a short string, say. Each size in use costs a block. */
  RunBytes = 128,
  NodesPerBlock = 65_536,
  LeastSpan = 64,
  MostSpan = 2 ** 29,
}

/** The span at which 16-byte nodes cost under 2% more than their size. */
const USUAL_SPAN = 4096;
const USUAL_OVERHEAD_PERCENT = 5;
const CRAMPED_OVERHEAD_PERCENT = 25;
/** An upstream is cramped unless it can hold this many blocks. */
const ROOMY_BLOCKS = 64;

/** Where the first node lies in a block of `nodes` nodes. */
export function firstNodeOffset(nodes: number): number {
  return (BlockWord.Map + mapWords(nodes)) * 4;
}

export function blockBytes(span: number): number {
  return span - Granule.Bytes;
}

/** The most nodes that a block of this span can hold. */
export function nodesIn(span: number, nodeBytes: number): number {
  let nodes = Math.floor((blockBytes(span) - firstNodeOffset(0)) / (nodeBytes + 1 / 8));
  while (nodes > 0 && firstNodeOffset(nodes) + nodes * nodeBytes > blockBytes(span)) nodes--;
  return nodes;
}

/** The least span that meets the settings. @param capacity - The most bytes that the upstream could ever give. */
export function spanFor(nodeBytes: number, { nodesPerBlock, overheadPercent }: PoolSettings, capacity: number): number {
  for (let span = Limit.LeastSpan; ; span *= 2) {
    const nodes = nodesIn(span, nodeBytes);
    const overhead = 100 * (1 - (nodes * (nodeBytes + 1 / 8)) / span);
    const allowed = overheadPercent ?? (nodesPerBlock === undefined ? usualOverhead(span, capacity) : 100);
    if (nodes >= (nodesPerBlock ?? 1) && overhead <= allowed) return span;
  }
}

/** A small segment or budget gets small blocks, or a few sizes would use it up. */
function usualOverhead(span: number, capacity: number): number {
  if (span * ROOMY_BLOCKS >= capacity) return CRAMPED_OVERHEAD_PERCENT;
  return span >= USUAL_SPAN ? USUAL_OVERHEAD_PERCENT : 0;
}
