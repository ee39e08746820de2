import assert from 'node:assert/strict';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { suite } from 'uvu';
import { Segment, SegmentAllocator } from 'stowage';
import * as t from 'stowage/types';
import { assertOneFreeBlock } from '../segment/support.js';
import { give, POOL_CLASSES, SIZES, take } from './support.js';

const test = suite('pools that workers share');

function start(segment, ownership, steps) {
  const progress = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL('worker.js', import.meta.url), { workerData: { buffer: segment.buffer, ownership, progress, steps } });
  return { worker, progress };
}

const poolsOf = (segment) => POOL_CLASSES.map((Class) => new Class(new SegmentAllocator(segment, t.f64), { ownership: 'shared' }));

test('shared and cached users never get the same node, and another thread can free theirs', async () => {
  const segment = Segment.shared(SIZES);
  const workers = ['shared', 'cached', 'shared', 'cached'].map((ownership) => start(segment, ownership, 20_400).worker);
  const held = (await Promise.all(workers.map((worker) => once(worker, 'message')))).flat(2);
  segment.validate();
  const pools = poolsOf(segment);
  assert.ok(held.length > 400);
  assert.equal(pools[0].stats().usedNodes + pools[1].stats().usedNodes, held.length);
  for (const { kind, pointer, count, stamp } of held) {
    assert.equal(pools[kind].load(pointer, count - 1), stamp);
    pools[kind].deallocate(pointer, count);
  }
  assertOneFreeBlock(segment);
});

test('a worker that is killed leaks its nodes, and leaves the pools whole', async () => {
  const segment = Segment.shared(SIZES);
  const pools = poolsOf(segment);
  const kept = pools.map((pool) => take(pool, 50));
  pools.forEach((pool, kind) => kept[kind].forEach((node) => pool.construct(node, 0, node)));
  for (const ownership of ['shared', 'cached', 'shared', 'shared']) {
    const { worker, progress } = start(segment, ownership, Infinity);
    const { threadId } = worker;
    const exited = once(worker, 'exit');
    while (Atomics.load(progress, 0) < 1500) await Promise.race([sleep(1), exited]);
    await worker.terminate();
    assert.ok(segment.reportDeath(threadId));
    segment.validate();
    for (const pool of pools) give(pool, take(pool, 100));
  }
  pools.forEach((pool, kind) => kept[kind].forEach((node) => assert.equal(pool.load(node, 0), node)));
});

test.run();
