import assert from 'node:assert/strict';
import { OutOfMemoryError, Segment, SegmentAllocator } from 'stowage';
import { bestFit } from '../../docs/examples/best-fit.js';

/** Every combination of memory algorithm and sharing: `[name, create(options)]`. */
export const segmentKinds = ['tlsf', 'sequential', bestFit].flatMap((algorithm) =>
  ['heap', 'shared'].map((kind) => [`${kind}, ${algorithm.name ?? algorithm}`, (options) => Segment[kind]({ ...options, algorithm })]));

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

/** Calls `beforeStore` before each store that the heap or the journal makes, which are the instants at which a death differs. */
export function watchStores({ core }, beforeStore) {
  const watched = (view) => new Proxy(view, {
    get: (_, key) => (typeof view[key] === 'function' ? view[key].bind(view) : view[key]),
    set(_, key, value) {
      beforeStore();
      return Reflect.set(view, key, value);
    },
  });
  for (const owner of [core.heap, core.scopes, core.scopes.journal]) owner.i32 = watched(owner.i32);
  core.heap.u32 = watched(core.heap.u32);
}

/** The byte offsets of the header's fields, as docs/format/segment.md gives them. */
export const HEADER = {
  version: 8, algorithm: 12, index: 16, control: 20, journal: 24, blocks: 28, reserve: 32, maxSize: 40, size: 48, end: 56, used: 60,
  journalTop: 64, phase: 68, table: 160,
};

/** The words through which a spec and its workers signal to each other. */
export const Flag = { Progress: 0, Stop: 1 };
