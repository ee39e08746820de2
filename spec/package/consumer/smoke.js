// Uses each part of the portable entry points once. It runs on Node, Bun and Deno, and through a bundler.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { Deque, HashMap, PoolAllocator, PriorityQueue, Segment, SegmentAllocator, sort, TreeMap, unique, Vector } from 'stowage';
import { map } from 'stowage/std';
import * as t from 'stowage/types';

const Prices = t.treeMap(t.string, t.f64);

function useTheHeap() {
  const numbers = new Vector([3, 1, 3, 2]);
  sort(numbers);
  numbers.erase(unique(numbers.begin(), numbers.end()), numbers.end());
  assert.deepEqual([...numbers], [1, 2, 3]);
  assert.deepEqual([...new TreeMap([['b', 2], ['a', 1]]).keys()], ['a', 'b']);
  assert.equal(new HashMap([['a', 1]]).get('a'), 1);
  assert.equal(new PriorityQueue([1, 3, 2]).pop(), 3);
  assert.equal(map, TreeMap);
}

function useASegment() {
  const segment = Segment.heap({ size: 1 << 16, maxSize: 1 << 22 });
  const words = new Deque(['tea'], { allocator: new PoolAllocator(new SegmentAllocator(segment, t.string)) });
  const overdraw = () => {
    words.pushFront('cake');
    words.pushFront(1);
  };
  assert.throws(() => segment.transaction(overdraw), TypeError);
  assert.deepEqual([...words], ['tea']);
  segment.validate();
}

async function shareWithAWorker() {
  const segment = Segment.shared({ size: 1 << 16 });
  const prices = segment.construct('prices', Prices);
  await once(new Worker(new URL(import.meta.url), { workerData: segment.buffer }), 'message');
  assert.deepEqual(await segment.readAsync(() => [...prices]), [['thé', 2.5]]);
}

if (isMainThread) {
  useTheHeap();
  useASegment();
  await shareWithAWorker();
  console.log('ok');
} else {
  const segment = Segment.attach(workerData);
  segment.transaction(() => segment.find('prices', Prices).set('thé', 2.5));
  parentPort.postMessage('written');
}
