import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { Segment } from 'stowage';
import * as t from 'stowage/types';
import { oops, watchStores } from './support.js';

const test = suite('a stack overflow');

const Notes = t.treeMap(t.u32, t.string);
const Pooled = t.list(t.u32, { allocator: 'pool' });
const Queue = t.messageQueue(t.string, { capacity: 4 });
const isOverflow = (error) => error instanceof RangeError && error.message.includes('call stack');

function recurse(step) {
  step();
  recurse(step);
  step();
}

function realOverflow() {
  try {
    recurse(() => {});
  } catch (error) {
    return error;
  }
}

/** Runs `change` on a new segment again and again. The stack runs out at each of its stores in turn, and at all that follow. */
function atEachStore(prepare, check) {
  const overflow = realOverflow();
  for (let stores = 0; ; stores++) {
    const segment = Segment.shared({ size: 1 << 14, maxSize: 1 << 16 });
    const change = prepare(segment);
    let left = stores;
    watchStores(segment, () => {
      if (left-- <= 0) throw overflow;
    });
    let thrown;
    try {
      change();
    } catch (error) {
      thrown = error;
    }
    const reached = left < 0;
    left = Infinity;
    // Another thread may come first, or this one.
    const other = Segment.attach(structuredClone(segment.buffer));
    for (const survivor of stores % 2 ? [other, segment] : [segment, other]) {
      survivor.read(() => check(survivor), { timeout: 0 });
      survivor.transaction(() => survivor.deallocate(survivor.allocate(100)), { timeout: 0 });
      survivor.validate();
    }
    if (!reached) return assert.ok(stores > 10);
    assert.equal(thrown, overflow);
  }
}

test('leaves the allocator whole and unlocked', () => {
  atEachStore((segment) => () => [40, 20_000, 300].map((bytes) => segment.allocate(bytes)).forEach((at) => segment.deallocate(at)), () => {});
});

test('leaves a named object whole or absent', () => {
  atEachStore((segment) => () => {
    segment.construct('count', t.u32, 7);
    segment.destroy('count');
  }, (segment) => assert.equal(segment.find('count', t.u32)?.value ?? 7, 7));
});

test('leaves a shared pool whole', () => {
  atEachStore((segment) => {
    const list = segment.construct('list', Pooled);
    return () => list.pushBack(1);
  }, (segment) => assert.ok(segment.find('list', Pooled).size <= 1));
});

test('sends a message in full or not at all', () => {
  atEachStore((segment) => {
    const queue = segment.construct('queue', Queue);
    return () => queue.send('a message of some length');
  }, (segment) => assert.equal(segment.find('queue', Queue).tryReceive()?.value ?? 'a message of some length', 'a message of some length'));
});

test('in a rollback leaves the rest of it to the next reader or writer', () => {
  atEachStore((segment) => {
    const notes = segment.construct('notes', Notes, [[1, 'the first note']]);
    return () => segment.transaction(() => {
      notes.delete(1);
      segment.transaction(() => notes.set(2, 'the second note'));
      throw oops;
    });
  }, (segment) => assert.deepEqual(segment.find('notes', Notes).toArray(), [[1, 'the first note']]));
});

for (const kind of ['heap', 'shared']) {
  test(`rolls back a transaction that recurses without end (${kind})`, () => {
    const segment = Segment[kind]({ size: 1 << 16, maxSize: 1 << 26 });
    const notes = segment.construct('notes', Notes, [[1, 'the first note']]);
    const before = segment.stats();
    let key = 0;
    assert.throws(() => segment.transaction(() => recurse(() => notes.set(key++ % 500, 'another note'))), isOverflow);
    assert.deepEqual([notes.toArray(), segment.stats()], [[[1, 'the first note']], before]);
    segment.validate();
  });
}

test.run();
