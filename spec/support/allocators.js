import assert from 'node:assert/strict';
import {
  AdaptivePoolAllocator, AllocatorAdaptor, ArenaAllocator, LimitedAllocator, OutOfMemoryError, PoolAllocator, Segment, SegmentAllocator,
  StdAllocator, TrackingAllocator,
} from 'stowage';
import * as t from 'stowage/types';
import { bestFit } from '../../docs/examples/best-fit.js';
import { assertOneFreeBlock } from '../segment/support.js';
import { HEAP_START, highSegment } from './high-memory.js';

/** An allocator as a user would write it. After `failAt(n)`, the nth allocation of it and its rebinds throws, once. */
export class FailingAllocator extends AllocatorAdaptor {
  constructor(upstream, fuse = { left: Infinity }) {
    super(upstream);
    this.fuse = fuse;
  }

  /** Counts from 1, and from now. `Infinity` disarms it. */
  failAt(n) {
    this.fuse.left = n;
  }

  /** Whether the allocation that `failAt` chose has been reached. */
  get failed() {
    return this.fuse.left <= 0;
  }

  allocate(count) {
    if (--this.fuse.left === 0) throw new OutOfMemoryError('this allocation was chosen to fail.');
    return super.allocate(count);
  }

  rebind(type) {
    return new FailingAllocator(this.upstream.rebind(type), this.fuse);
  }
}

/** Asserts that all that a TrackingAllocator gave out has come back. */
export function assertNothingLive(tracker) {
  const { liveBytes, allocations, deallocations } = tracker.stats();
  assert.deepEqual({ liveBytes, liveBlocks: allocations - deallocations }, { liveBytes: 0, liveBlocks: 0 });
}

/** Gives a function from sizes to `{ segment, release?() }`. */
function segmentOf(kind, algorithm) {
  return (sizes) => (HEAP_START > 0 ? highSegment(kind, algorithm) : { segment: Segment[kind]({ ...sizes, algorithm }) });
}

const SIZES = { size: 1 << 16, maxSize: 1 << 25 };
export const HEAP = undefined;
const PRIVATE_SEGMENT = segmentOf('heap');
export const SHARED_SEGMENT = segmentOf('shared');
const PATTERNS = { fillNew: 0xcd, fillFreed: 0xdd };

/** Calls `release()` on each allocator of a stack that has it, from the top down. */
export function releaseAll(allocator) {
  for (let layer = allocator; layer; layer = layer.upstream) layer.release?.();
}

/** `stack(base, track)` builds an allocator on `base`; `track` wraps one in a tracker that `finish` checks. */
export function kind(name, createSegment, stack) {
  const create = (sizes = SIZES) => {
    const { segment, release } = createSegment?.(sizes) ?? {};
    const trackers = [];
    const track = (upstream, options) => trackers[trackers.push(new TrackingAllocator(upstream, options)) - 1];
    const allocator = stack(segment ? new SegmentAllocator(segment, t.u8) : new StdAllocator(), track);
    const finish = () => {
      // An arena would hide a leak from a tracker over it.
      if (allocator instanceof TrackingAllocator) assertNothingLive(allocator);
      releaseAll(allocator);
      trackers.forEach(assertNothingLive);
      release?.();
      if (segment) assertOneFreeBlock(segment);
    };
    return { allocatorFor: (type) => allocator.rebind(type), segment, finish };
  };
  return { name, segment: createSegment !== HEAP, create };
}

/**
 * Every allocator, as `{ name, segment, create }`. `create(sizes?)` gives a fresh `{ allocatorFor(type), segment, finish() }`,
 * all of whose allocators are equal. Dispose of the containers, then call `finish()`, which asserts that nothing has leaked.
 */
export const allocatorKinds = [
  kind('std', HEAP, (base) => base),
  kind('tracked heap', HEAP, (base, track) => track(base)),
  kind("a user's own on the heap", HEAP, (base, track) => new FailingAllocator(track(base))),
  kind('heap segment', PRIVATE_SEGMENT, (base) => base),
  kind('shared segment', SHARED_SEGMENT, (base) => base),
  kind('best-fit segment', segmentOf('heap', bestFit), (base) => base),
  kind('pool on the heap', HEAP, (base, track) => new PoolAllocator(track(base))),
  kind('shared adaptive pool on the heap', HEAP, (base, track) => track(new AdaptivePoolAllocator(base, { ownership: 'shared' }))),
  kind('arena on the heap', HEAP, (base, track) => track(new ArenaAllocator(track(base)))),
  kind('private pool', PRIVATE_SEGMENT, (base, track) => new PoolAllocator(track(base, PATTERNS), { nodesPerBlock: 3 })),
  kind('shared pool', SHARED_SEGMENT, (base) => new PoolAllocator(base, { ownership: 'shared' })),
  kind('cached adaptive pool', SHARED_SEGMENT, (base) => new AdaptivePoolAllocator(base, { ownership: 'cached', maxCachedNodes: 5 })),
  kind('arena', PRIVATE_SEGMENT, (base, track) => track(new ArenaAllocator(track(base)), PATTERNS)),
  kind('budget over an adaptive pool', PRIVATE_SEGMENT, (base, track) => {
    const pool = new AdaptivePoolAllocator(base, { nodesPerBlock: 8, maxFreeBlocks: 0 });
    return new LimitedAllocator(track(pool, PATTERNS), { maxBytes: SIZES.maxSize });
  }),
];

/** Whether the model suites are to use an allocator. A run at large offsets is for those in a segment alone. */
export function isModelled({ segment }) {
  return segment || HEAP_START === 0;
}
