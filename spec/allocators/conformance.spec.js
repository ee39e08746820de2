import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { OutOfMemoryError, StdAllocator, TrackingAllocator } from 'stowage';
import * as t from 'stowage/types';
import { rollBack, untilFull } from '../segment/support.js';
import { allocatorKinds, HEAP, kind, SHARED_SEGMENT } from '../support/allocators.js';
import { seededRandom } from '../support/random.js';
import { OWNERSHIPS, POOL_CLASSES, shuffled } from './support.js';

const everyPool = POOL_CLASSES.flatMap((Class) => OWNERSHIPS.flatMap((ownership) => [HEAP, SHARED_SEGMENT].map((space) =>
  kind(`${ownership} ${Class.name} ${space ? 'in a segment' : 'on the heap'}`, space, (base) => new Class(base, { ownership })))));

const ORDERS = {
  forward: (blocks) => blocks,
  backward: (blocks) => blocks.reverse(),
  mixed: (blocks) => shuffled(blocks, seededRandom(3)),
};
const TYPES = [t.u8, t.i16, t.f32, t.f64, t.tuple(t.f64, t.u8)];
const valueFor = (type, n) => (type === TYPES[4] ? [n, n % 100] : n % 100);

/** Allocates a block and fills it with values that depend on `mark`. */
function fill(allocator, count, mark) {
  const pointer = allocator.allocate(count);
  for (let i = 0; i < count; i++) allocator.construct(pointer, i, valueFor(allocator.type, mark + i));
  return { allocator, pointer, count, mark };
}

function checkAndFree({ allocator, pointer, count, mark }) {
  for (let i = 0; i < count; i++) {
    assert.deepEqual(allocator.load(pointer, i), valueFor(allocator.type, mark + i));
    allocator.destroy(pointer, i);
  }
  allocator.deallocate(pointer, count);
}

function assertDisjoint(blocks) {
  assert.equal(new Set(blocks.map(({ pointer }) => pointer)).size, blocks.length);
  if (blocks[0].allocator.space.kind === 'heap') return;
  let end = 0;
  for (const { allocator, pointer, count } of [...blocks].sort((a, b) => a.pointer - b.pointer)) {
    assert.ok(pointer % 8 === 0 && pointer >= end, `offset ${pointer}`);
    end = pointer + (allocator.usableCount?.(pointer, count) ?? count) * allocator.type.size;
  }
}

for (const { name, segment: inSegment, create } of [...allocatorKinds, ...everyPool]) {
  const test = suite(`conformance: ${name}`);

  test('blocks are aligned, never overlap, and keep their contents', () => {
    const { allocatorFor, finish } = create();
    const allocators = TYPES.map(allocatorFor);
    const random = seededRandom(1);
    const blocks = [];
    for (let step = 0; step < 600; step++) {
      const count = random.pick([0, 1, 1, 1, random.below(20), random.below(150)]);
      if (blocks.length > 0 && random() < 0.35) checkAndFree(blocks.splice(random.below(blocks.length), 1)[0]);
      else blocks.push(fill(random.pick(allocators), count, step));
    }
    assertDisjoint(blocks);
    blocks.forEach(checkAndFree);
    finish();
  });

  test('rebind keeps the source, and equals is an equivalence', () => {
    const { allocatorFor, segment, finish } = create();
    const first = allocatorFor(t.f64);
    const second = first.rebind(t.string);
    const third = second.rebind(t.f64);
    assert.deepEqual([second.type, second.constructor], [t.string, first.constructor]);
    assert.ok(second.space === first.space && second.segment === segment);
    for (const a of [first, second, third]) for (const b of [first, second, third]) assert.ok(a.equals(b));
    const strangers = [new TrackingAllocator(first), new TrackingAllocator(new StdAllocator(t.f64))];
    if (inSegment) strangers.push(new StdAllocator(t.f64), create().allocatorFor(t.f64));
    for (const stranger of strangers) assert.ok(!first.equals(stranger) && !stranger.equals(first));
    for (const count of [0, 1, 5, 500]) third.deallocate(first.allocate(count), count);
    finish();
  });

  test('an element frees what it owns', () => {
    const { allocatorFor, finish } = create();
    const allocator = allocatorFor(t.struct({ name: t.string, scores: t.list(t.u8, { allocator: 'adaptive' }) }));
    const pointer = allocator.allocate(2);
    allocator.construct(pointer, 1, { name: 'ada', scores: [1, 2] });
    assert.throws(() => allocator.construct(pointer, 0, { name: 'grace', scores: [3, 300] }), RangeError);
    assert.deepEqual(allocator.load(pointer, 1).scores.toArray(), [1, 2]);
    allocator.destroy(pointer, 1);
    allocator.deallocate(pointer, 2);
    finish();
  });

  test('counts that make no sense are refused', () => {
    const { allocatorFor, finish } = create();
    const allocator = allocatorFor(t.f64);
    const pointer = allocator.allocate(1);
    for (const count of [-1, 1.5, NaN, Infinity, 2 ** 53]) {
      assert.throws(() => allocator.allocate(count), RangeError);
      assert.throws(() => allocator.deallocate(pointer, count), RangeError);
      if (allocator.allocateMany) assert.throws(() => allocator.allocateMany([1, count]), RangeError);
      if (allocator.resizeInPlace) assert.throws(() => allocator.resizeInPlace(pointer, 1, count, 2), RangeError);
    }
    assert.throws(() => allocator.allocate('1'), TypeError);
    assert.throws(() => allocator.load(pointer, -1), RangeError);
    assert.throws(() => allocator.load(undefined, 0), RangeError);
    assert.throws(() => allocator.allocate(allocator.maxSize() + 1), OutOfMemoryError);
    assert.throws(() => allocator.allocate(2 ** 53 - 1), OutOfMemoryError);
    allocator.deallocate(pointer, 1);
    finish();
  });

  test('the optional members keep their contract', () => {
    const { allocatorFor, finish } = create();
    const allocator = allocatorFor(t.i16);
    const random = seededRandom(2);
    const blocks = [];
    for (const counts of [[], Array(100).fill(1), [3, 0, 200, 1, 64, 65]]) {
      const pointers = allocator.allocateMany?.(counts) ?? counts.map((count) => allocator.allocate(count));
      assert.equal(pointers.length, counts.length);
      blocks.push(...pointers.map((pointer, i) => ({ allocator, pointer, count: counts[i] })));
    }
    for (const block of blocks.slice(90)) {
      const least = Math.max(0, block.count + random.below(9) - 4);
      const preferred = least + random.pick([0, 2, 100]);
      const received = allocator.resizeInPlace?.(block.pointer, block.count, least, preferred);
      assert.ok(received === undefined || (received >= least && received <= preferred));
      block.count = received ?? block.count;
      assert.ok((allocator.usableCount?.(block.pointer, block.count) ?? Infinity) >= block.count);
    }
    assertDisjoint(blocks);
    for (const burst of [blocks.slice(0, 90), blocks.slice(90)]) {
      const counts = burst.map(({ count }) => count);
      const pointers = burst.map(({ pointer }) => pointer);
      if (!allocator.deallocateMany) pointers.forEach((pointer, i) => allocator.deallocate(pointer, counts[i]));
      else assert.throws(() => allocator.deallocateMany(pointers, counts.slice(1)), RangeError);
      allocator.deallocateMany?.(pointers, counts);
    }
    finish();
  });

  if (inSegment) {
    for (const [order, arrange] of Object.entries(ORDERS)) {
      test(`it runs out, and is one free block again after freeing ${order}`, () => {
        const { allocatorFor, segment, finish } = create({ size: 1 << 15 });
        const allocator = allocatorFor(t.f64);
        const { freeBytes } = segment.stats();
        const blocks = [];
        untilFull((i) => blocks.push(fill(allocator, [1, 2, 2, 5, 40][i % 5], i)));
        assert.ok(blocks.reduce((bytes, { count }) => bytes + count * 8, 0) > freeBytes / 3, `${blocks.length} blocks`);
        if (allocator.allocateMany) assert.throws(() => allocator.allocateMany(Array(2000).fill(1)), OutOfMemoryError);
        assertDisjoint(blocks);
        segment.validate();
        arrange(blocks).forEach(checkAndFree);
        finish();
      });
    }

    test('a rollback undoes allocations and frees, at any depth', () => {
      const { allocatorFor, segment, finish } = create();
      const allocator = allocatorFor(t.f64);
      const random = seededRandom(4);
      const figures = () => {
        const layers = [];
        for (let layer = allocator; layer; layer = layer.upstream) layers.push(layer.stats?.(), layer.usedBytes);
        return layers;
      };
      let blocks = [];
      const churn = (steps) => {
        for (let step = 0; step < steps; step++) {
          if (blocks.length > 0 && random() < 0.45) checkAndFree(blocks.splice(random.below(blocks.length), 1)[0]);
          else blocks.push(fill(allocator, random.pick([1, 1, 16, 100]), random.below(1000)));
        }
      };
      const attempt = (depth) => {
        const before = { blocks: [...blocks], figures: figures() };
        rollBack(segment, () => {
          churn(40);
          if (depth > 0) attempt(depth - 1);
          churn(20);
          blocks.forEach(checkAndFree);
          allocator.release?.();
        });
        blocks = before.blocks;
        assert.deepEqual(figures(), before.figures);
      };
      for (let round = 0; round < 4; round++) {
        attempt(1);
        segment.transaction(() => churn(80));
        segment.validate();
      }
      assertDisjoint(blocks);
      blocks.forEach(checkAndFree);
      finish();
    });
  }

  test.run();
}
