import assert from 'node:assert/strict';
import { suite } from 'uvu';
import {
  AdaptivePoolAllocator, ArenaAllocator, Deque, HashMap, LimitedAllocator, List, OutOfMemoryError, PoolAllocator, TrackingAllocator, TreeMap,
} from 'stowage';
import * as t from 'stowage/types';
import { upTo, word } from '../containers/support.js';
import { assertOneFreeBlock } from '../segment/support.js';
import { assertNothingLive, FailingAllocator, releaseAll } from '../support/allocators.js';
import { bases } from './support.js';

const test = suite('stacks of allocators that run out at every point');

const SMALL_BLOCKS = { nodesPerBlock: 2 };
const STACKS = {
  'a pool': (upstream) => new PoolAllocator(upstream, SMALL_BLOCKS),
  'an adaptive pool': (upstream) => new AdaptivePoolAllocator(upstream, { ...SMALL_BLOCKS, maxFreeBlocks: 0 }),
  'a pool over a pool': (upstream) => new PoolAllocator(new AdaptivePoolAllocator(upstream), SMALL_BLOCKS),
  'a pool over an arena': (upstream) => new PoolAllocator(new ArenaAllocator(upstream), SMALL_BLOCKS),
  'an arena over a pool': (upstream) => new ArenaAllocator(new PoolAllocator(upstream)),
};
const Entry = t.tuple(t.string, t.vector(t.string));
const entryFor = (i) => [word(i), upTo(i % 3, (j) => 'x'.repeat(j * i * 12))];
const plain = (container) => container.toArray().map(([key, words]) => [key, words.toArray()]).sort();

/** Fills containers beside a model, going on after each failure. Gives whether anything failed. */
function work(allocator) {
  let failed = false;
  const attempt = (change) => {
    try {
      return change();
    } catch (error) {
      if (!(error instanceof OutOfMemoryError)) throw error;
      failed = true;
      return undefined;
    }
  };
  const all = [TreeMap, List, HashMap, Deque].map((Class) => attempt(() => new Class({ allocator }))).filter(Boolean);
  const models = all.map(() => []);
  for (let i = 0; i < 6; i++) {
    all.forEach((container, which) => attempt(() => {
      if (container.pushBack) container.pushBack(entryFor(i));
      else container.insert(entryFor(i));
      models[which].push(entryFor(i));
    }));
  }
  all.forEach((container, which) => {
    container.validate();
    assert.deepEqual(plain(container), models[which]);
    container.dispose();
  });
  return failed;
}

for (const [space, base] of bases) {
  for (const [name, stack] of Object.entries(STACKS)) {
    const general = base(Entry);
    /** `ration` puts something between the stack and a tracker that makes memory run out. */
    const run = (ration) => {
      const bottom = new TrackingAllocator(general, { fillNew: 0xcd, fillFreed: 0xdd });
      const rationed = ration(bottom);
      const top = new TrackingAllocator(stack(rationed));
      const failed = work(top);
      assertNothingLive(top);
      releaseAll(top);
      assertNothingLive(bottom);
      if (general.segment) assertOneFreeBlock(general.segment);
      return { failed, rationed, ...bottom.stats() };
    };

    test(`${name} over ${space} loses nothing when any one allocation fails`, () => {
      const { allocations } = run((tracker) => tracker);
      for (let n = 1; n <= allocations; n++) assert.ok(run((tracker) => new FailingAllocator(tracker, { left: n })).rationed.failed);
    });

    test(`${name} over ${space} loses nothing under any budget`, () => {
      const { peakBytes: enough } = run((tracker) => tracker);
      let failures = 0;
      for (let maxBytes = 0; maxBytes < enough; maxBytes += Math.ceil(enough / 50)) {
        const { failed, peakBytes, rationed } = run((tracker) => new LimitedAllocator(tracker, { maxBytes }));
        assert.ok(peakBytes <= maxBytes && rationed.usedBytes === 0);
        if (failed) failures++;
      }
      assert.ok(failures >= 10, `${failures} failures`);
    });
  }
}

test.run();
