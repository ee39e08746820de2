import assert from 'node:assert/strict';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { Segment } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { assertOneFreeBlock } from '../support.js';
import { INDEXES, race, startWorker } from './support.js';

const test = suite('objects between threads');
const sizes = { size: 1 << 16, maxSize: 1 << 24 };
const rounds = 100;

/** From the results of each worker to those of each round. */
function byRound(results) {
  return results[0].map((_, round) => results.map((own) => own[round]));
}

test('of workers that race in findOrConstruct, one builds the object and all get it whole', async () => {
  const segment = Segment.shared(sizes);
  for (const results of byRound(await race('findOrConstruct', segment, 3, { rounds }))) {
    const builder = results.findIndex(({ built }) => built);
    assert.deepEqual(results, results.map((_, id) => ({ built: id === builder, handle: results[0].handle, size: 200, builder })));
  }
  assert.equal(segment.objects().length, rounds);
  for (const { handle } of segment.objects()) segment.destroy(handle);
  assertOneFreeBlock(segment);
});

test('of workers that race to construct or to destroy a name, one succeeds and nothing leaks', async () => {
  const segment = Segment.shared({ ...sizes, index: 'hash' });
  for (const job of ['construct', 'destroy']) {
    const winners = byRound(await race(job, segment, 2, { rounds })).map((results) => results.filter(Boolean).length);
    assert.deepEqual(winners, Array(rounds).fill(1));
  }
  assertOneFreeBlock(segment);
});

test('workers share flyweights through containers of their own, with no lock', async () => {
  const segment = Segment.shared(sizes);
  await race('flyweights', segment, 2, { rounds: 3003 });
  segment.validate();
  for (const name of ['words 0', 'words 1']) {
    assert.deepEqual(segment.find(name, t.deque(t.flyweight(t.string))).toArray(), ['word 4', 'word 5', 'word 6']);
    segment.destroy(name);
  }
  assertOneFreeBlock(segment);
});

test('a worker follows a handle, and the pointers from it', async () => {
  const segment = Segment.shared(sizes);
  const Link = t.alias('Link', t.struct({ label: t.string, next: t.pointer('Link') }));
  const handle = ['c', 'b', 'a'].reduce((next, label) => segment.handleOf(segment.constructAnonymous(Link, { label, next })), null);
  assert.deepEqual(await race('follow', segment, 1, { handle }), [['a', 'b', 'c']]);
});

for (const index of INDEXES) {
  test(`a worker killed outside a transaction leaves the ${index} index whole`, async () => {
    const segment = Segment.shared({ ...sizes, index });
    const kept = Array.from({ length: 70 }, (_, i) => segment.construct(`kept ${i}`, t.u32, i));
    for (let participant = 1; participant <= 4; participant++) {
      const worker = startWorker('churn', segment, { participant });
      await once(worker, 'message');
      await setTimeout(participant);
      await worker.terminate();
      segment.reportDeath(participant);
      segment.validate();
      for (const { name, type } of segment.objects().slice(kept.length)) {
        assert.equal(segment.find(name, t.alias(/kind \d/.exec(type)[0], t.flyweight(t.string))).value, name);
      }
      kept.forEach((_, i) => assert.equal(segment.find(`kept ${i}`, t.u32).value, i));
    }
  });

  // A copy of the bytes at the write seam is what a death at that instant leaves.
  test(`a death before any one write of construct or destroy leaves the ${index} index whole`, () => {
    const segment = Segment.shared({ size: 1 << 16, index });
    const { space } = segment.core;
    const Words = t.vector(t.flyweight(t.string));
    const kept = Array.from({ length: 8 }, (_, i) => `kept ${i}`);
    for (const name of kept) segment.construct(name, t.string, name);
    const seen = new Set();
    const touch = space.touch;
    space.touch = (address, bytes) => {
      const survivor = Segment.restore(new Uint8Array(segment.buffer));
      survivor.validate();
      assert.deepEqual(survivor.names().filter((name) => name !== 'a victim'), kept);
      seen.add(JSON.stringify(survivor.find('a victim', Words)));
      touch.call(space, address, bytes);
    };
    segment.construct('a victim', Words, ['one', 'one']);
    segment.destroy('a victim');
    assert.deepEqual([...seen], [undefined, '["one","one"]']);
  });
}

test.run();
