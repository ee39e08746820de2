import assert from 'node:assert/strict';
import { AllocatorAdaptor, OutOfMemoryError, StdAllocator, TrackingAllocator } from 'stowage';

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

/** `stack(base, track)` builds an allocator on `base`; `track` wraps one in a tracker that `finish` checks. */
function kind(name, stack) {
  const create = () => {
    const trackers = [];
    const track = (upstream) => trackers[trackers.push(new TrackingAllocator(upstream)) - 1];
    const allocator = stack(new StdAllocator(), track);
    return { allocatorFor: (type) => allocator.rebind(type), finish: () => trackers.forEach(assertNothingLive) };
  };
  return { name, segment: false, create };
}

/**
 * Every allocator, as `{ name, segment, create }`. `create()` gives a fresh `{ allocatorFor(type), finish() }`, all of
 * whose allocators are equal. Dispose of the containers, then call `finish()`, which asserts that nothing has leaked.
 */
export const allocatorKinds = [
  kind('std', (base) => base),
  kind('tracked heap', (base, track) => track(base)),
  kind("a user's own on the heap", (base, track) => new FailingAllocator(track(base))),
];
