import assert from 'node:assert/strict';
import { OutOfMemoryError, Segment, SegmentAllocator } from 'stowage';

/** Every combination of memory algorithm and sharing: `[name, create(options)]`. */
export const segmentKinds = ['tlsf', 'sequential'].flatMap((algorithm) =>
  ['heap', 'shared'].map((kind) => [`${kind}, ${algorithm}`, (options) => Segment[kind]({ ...options, algorithm })]));

export function on(segment, type) {
  return { allocator: new SegmentAllocator(segment, type) };
}

export function assertOneFreeBlock(segment) {
  const { usedBytes, freeBytes, largestFreeBlock } = segment.stats();
  assert.deepEqual([usedBytes, largestFreeBlock], [0, freeBytes]);
  segment.validate();
}

/** Repeats `step` until memory runs out, and gives how often it worked. */
export function untilFull(step) {
  for (let done = 0; ; done++) {
    try {
      step(done);
    } catch (error) {
      if (!(error instanceof OutOfMemoryError)) throw error;
      return done;
    }
  }
}

/** Allocates every byte that is left, and gives the offsets. */
export function exhaust(segment) {
  const offsets = [];
  for (const bytes of [4096, 256, 0]) untilFull(() => offsets.push(segment.allocate(bytes)));
  assert.equal(segment.stats().largestFreeBlock, 0);
  return offsets;
}

export const oops = new Error('oops');

/** Runs `change` in a transaction that then fails. */
export function rollBack(segment, change) {
  assert.throws(() => segment.transaction(() => {
    change();
    throw oops;
  }), oops);
}
