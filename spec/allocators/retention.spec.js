import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { suite } from 'uvu';
import { ArenaAllocator, List, ObjectPool, PoolAllocator, StdAllocator, TrackingAllocator } from 'stowage';
import * as t from 'stowage/types';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');
const test = suite('allocators on the heap keep no value alive');

/** `use(value)` gives what stays reachable. */
async function assertCollected(use) {
  const reference = new WeakRef({});
  const survivor = use(reference.deref());
  for (let attempt = 0; attempt < 20 && (attempt === 0 || reference.deref()); attempt++) {
    await setImmediate();
    collect();
  }
  assert.equal(reference.deref(), undefined);
  assert.ok(survivor);
}

test('a pool, after a list is dropped without dispose()', async () => {
  const Value = t.struct({ dropped: t.any() });
  const general = new StdAllocator(Value);
  for (const allocator of [new PoolAllocator(new TrackingAllocator(general)), new PoolAllocator(general)]) {
    await assertCollected((dropped) => new List([{ dropped }], { allocator }).allocator);
  }
});

test('a pool, after a block is freed with its value in it', () => assertCollected((value) => {
  const pool = new PoolAllocator(new StdAllocator());
  const block = pool.allocate(2);
  pool.construct(block, 1, value);
  pool.deallocate(block, 2);
  return pool;
}));

test('an arena and the pool under it, after release()', () => assertCollected((value) => {
  const arena = new ArenaAllocator(new PoolAllocator(new StdAllocator()));
  const list = new List([value], { allocator: arena });
  arena.release();
  return list;
}));

test('an object pool, after destroy()', () => assertCollected((value) => {
  const pool = new ObjectPool(new StdAllocator());
  pool.destroy(pool.construct(value));
  return pool;
}));

test.run();
