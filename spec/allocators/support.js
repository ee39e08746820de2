import { AdaptivePoolAllocator, PoolAllocator, Segment, SegmentAllocator, StdAllocator } from 'stowage';

export const SIZES = { size: 1 << 16, maxSize: 1 << 24 };
export const POOL_CLASSES = [PoolAllocator, AdaptivePoolAllocator];
export const OWNERSHIPS = ['private', 'shared', 'cached'];

/** The general allocator of each address space: `[name, create(type)]`. */
export const bases = [
  ['the heap', (type) => new StdAllocator(type)],
  ['a segment', (type) => inSegment(type)],
];

export function inSegment(type, sizes = SIZES) {
  return new SegmentAllocator(Segment.shared(sizes), type);
}

export const take = (allocator, nodes) => Array.from({ length: nodes }, () => allocator.allocate(1));

export function give(allocator, nodes) {
  for (const node of nodes) allocator.deallocate(node, 1);
}

export function shuffled(items, random) {
  return items.map((item) => [random(), item]).sort(([a], [b]) => a - b).map(([, item]) => item);
}

export const BAD_FREE = { name: 'RangeError', message: /freed already|not .*allocated|no .*block/i };
