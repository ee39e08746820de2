import assert from 'node:assert/strict';
import { AllocatorAdaptor, OutOfMemoryError, Segment, SegmentAllocator, StdAllocator, TrackingAllocator } from 'stowage';
import * as t from 'stowage/types';
import { assertOneFreeBlock } from '../segment/support.js';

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

const SIZES = { size: 1 << 16, maxSize: 1 << 25 };
const HEAP = undefined;
const PRIVATE_SEGMENT = () => Segment.heap(SIZES);
const SHARED_SEGMENT = () => Segment.shared(SIZES);

/** `stack(base, track)` builds an allocator on `base`; `track` wraps one in a tracker that `finish` checks. */
function kind(name, createSegment, stack) {
  const create = () => {
    const segment = createSegment?.();
    const trackers = [];
    const track = (upstream) => trackers[trackers.push(new TrackingAllocator(upstream)) - 1];
    const allocator = stack(segment ? new SegmentAllocator(segment, t.u8) : new StdAllocator(), track);
    const finish = () => {
      trackers.forEach(assertNothingLive);
      if (segment) assertOneFreeBlock(segment);
    };
    return { allocatorFor: (type) => allocator.rebind(type), segment, finish };
  };
  return { name, segment: createSegment !== HEAP, create };
}

/**
 * Every allocator, as `{ name, segment, create }`. `create()` gives a fresh `{ allocatorFor(type), segment, finish() }`, all
 * of whose allocators are equal. Dispose of the containers, then call `finish()`, which asserts that nothing has leaked.
 */
export const allocatorKinds = [
  kind('std', HEAP, (base) => base),
  kind('tracked heap', HEAP, (base, track) => track(base)),
  kind("a user's own on the heap", HEAP, (base, track) => new FailingAllocator(track(base))),
  kind('heap segment', PRIVATE_SEGMENT, (base) => base),
  kind('shared segment', SHARED_SEGMENT, (base) => base),
];
