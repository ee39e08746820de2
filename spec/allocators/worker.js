// Allocates from a shared pool, stamps each node, and checks the stamp before it frees the node.
import assert from 'node:assert/strict';
import { parentPort, threadId, workerData } from 'node:worker_threads';
import * as stowage from 'stowage';
import * as t from 'stowage/types';
import { rollBack } from '../segment/support.js';
import { seededRandom } from '../support/random.js';

const { buffer, ownership, progress, steps } = workerData;
const segment = stowage.Segment.attach(buffer, { participant: threadId });
const general = new stowage.SegmentAllocator(segment, t.f64);
const pools = [stowage.PoolAllocator, stowage.AdaptivePoolAllocator].map((Class) => new Class(general, { ownership, nodesPerBlock: 8 }));
const random = seededRandom(threadId);
const held = [];

function allocate(stamp) {
  const [kind, count] = [random.below(2), 1 + random.below(3)];
  const pointer = pools[kind].allocate(count);
  for (let i = 0; i < count; i++) general.construct(pointer, i, stamp);
  return { kind, pointer, count, stamp };
}

function free({ kind, pointer, count, stamp }) {
  for (let i = 0; i < count; i++) assert.equal(general.load(pointer, i), stamp);
  pools[kind].deallocate(pointer, count);
}

for (let step = 0; step < steps; step++) {
  Atomics.add(progress, 0, 1);
  const filling = step % 1000 < 500;
  if (step % 700 === 0) rollBack(segment, () => [held.slice(0, 20).forEach(free), allocate(-1)]);
  else if (step % 900 === 0) random.pick(pools).release();
  else if (held.length === 0 || random() < (filling ? 0.8 : 0.2)) held.push(allocate(threadId * 1e9 + step));
  else free(held.splice(random.below(held.length), 1)[0]);
}
for (const pool of pools) pool.release();
parentPort.postMessage(held);
