import assert from 'node:assert/strict';
import fc from 'fast-check';
import { suite } from 'uvu';
import { Deque, DisposedError, InvalidIteratorError, List, OutOfMemoryError, Segment, TrackingAllocator, TreeMap, Vector } from 'stowage';
import * as t from 'stowage/types';
import { GranuleSet } from '#internal';
import { assertOneFreeBlock, exhaust, on, oops, rollBack, segmentKinds, untilFull } from './support.js';

const test = suite('rollback');

const { script } = fc.letrec((tie) => ({
  script: fc.array(tie('step'), { maxLength: 12, size: 'max' }),
  step: fc.oneof(
    { maxDepth: 3, withCrossShrink: true },
    fc.record({ set: fc.nat(300), count: fc.nat(80), length: fc.nat(40) }),
    fc.record({ erase: fc.nat(300), count: fc.nat(80) }),
    fc.record({ push: fc.nat(3000) }),
    fc.constantFrom({ clear: true }, { shrink: true }),
    fc.record({ nested: tie('script'), fails: fc.boolean() }),
  ),
}));

function play(steps, world, model) {
  const { segment, map, numbers } = world;
  for (const step of steps) {
    if (step.nested) {
      const inner = structuredClone(model);
      const change = () => play(step.nested, world, inner);
      if (step.fails) rollBack(segment, change);
      else Object.assign(model, segment.transaction(() => (change(), inner)));
      assert.deepEqual([...map].map(([key, words]) => [key, words.toArray()]), [...model.map].sort(([a], [b]) => a - b));
      assert.deepEqual(numbers.toArray(), model.numbers);
      segment.validate();
    }
    for (let i = 0; i < step.count; i++) {
      const words = ['x'.repeat(step.length), String(i)];
      for (const target of [map, model.map]) {
        if ('set' in step) target.set(step.set + i, words);
        else target.delete(step.erase + i);
      }
    }
    for (let i = 0; i < step.push; i++) numbers.pushBack(model.numbers[model.numbers.push(i / 2) - 1]);
    if (step.clear) for (const target of [map, model.map]) target.clear();
    if (step.shrink) numbers.resize((model.numbers.length >>= 2), 0);
    if (step.shrink) numbers.shrinkToFit();
  }
}

for (const [kind, create] of segmentKinds) {
  test(`nested transactions that commit or fail agree with a model (${kind})`, () => {
    fc.assert(fc.property(script, fc.boolean(), (steps, fails) => {
      const segment = create({ size: 8192, maxSize: 1 << 26 });
      const map = new TreeMap(on(segment, t.tuple(t.u32, t.vector(t.string))));
      const world = { segment, map, numbers: new Vector(on(segment, t.f64)) };
      play([...steps, { nested: steps, fails }], world, { map: new Map(), numbers: [] });
      for (const container of [map, world.numbers]) {
        container.validate();
        container.dispose();
      }
      assertOneFreeBlock(segment);
    }), { seed: 5, numRuns: 12 });
  });

  test(`a rollback restores the figures, and takes back growth (${kind})`, () => {
    const segment = create({ size: 8192, maxSize: 1 << 24 });
    const kept = segment.allocate(100);
    const before = segment.stats();
    rollBack(segment, () => {
      segment.deallocate(kept);
      assert.throws(() => segment.deallocate(kept), /freed already/);
      segment.allocate(1 << 20, { alignment: 4096 });
      segment.grow(4096);
      segment.validate();
    });
    assert.deepEqual(segment.stats(), before);
    segment.deallocate(kept);
    assertOneFreeBlock(segment);
  });

  test(`pops, erases, clear and dispose work in transactions on a full segment (${kind})`, () => {
    const segment = create({ size: 1 << 18 });
    const keys = Array.from({ length: 1000 }, (_, i) => i);
    const map = new TreeMap(keys.map((key) => [key, `v${key}`]), on(segment, t.tuple(t.f64, t.string)));
    const stack = new Vector(keys.map(String), on(segment, t.string));
    const list = new List(keys.map(String), on(segment, t.string));
    const nested = new Deque(keys.slice(500).map((key) => [key]), on(segment, t.vector(t.u32)));
    const changes = [
      [() => keys.slice(0, 20).forEach((key) => map.delete(key)), map, 980],
      [() => keys.forEach(() => stack.popBack()), stack, 0],
      [() => [list.popFront(), list.erase(list.begin().next()), list.popBack()], list, 997],
      [() => nested.popFront(), nested, 499],
      ...[list, nested, map].map((container) => [() => container.clear(), container, 0]),
    ];
    const fillers = [];
    for (const [change, container, size] of changes) {
      fillers.push(...exhaust(segment));
      const before = JSON.stringify(container);
      rollBack(segment, change);
      assert.equal(JSON.stringify(container), before);
      segment.transaction(change);
      assert.equal(container.size, size);
      container.validate();
    }
    fillers.push(...exhaust(segment));
    segment.transaction(() => {
      for (const container of [map, stack, list, nested]) container.dispose();
      for (const offset of fillers) segment.deallocate(offset);
    });
    assertOneFreeBlock(segment);
  });
}

test('a teardown that outgrows the journal is run after the commit, and those after it too', () => {
  const segment = Segment.shared({ size: 1 << 18 });
  const tracker = new TrackingAllocator(on(segment, t.vector(t.u8)).allocator);
  const [large, small] = [2000, 1].map((length) => new Vector(Array.from({ length }, () => [1]), { allocator: tracker }));
  const hole = segment.allocate(3000);
  exhaust(segment);
  segment.deallocate(hole);
  const { liveBytes } = tracker.stats();
  segment.transaction(() => {
    large.clear();
    small.clear();
    assert.equal(tracker.stats().liveBytes, liveBytes);
  });
  large.dispose();
  small.dispose();
  assert.equal(tracker.stats().liveBytes, 0);
  segment.validate();
});

test('an error of a teardown itself is passed on', () => {
  const segment = Segment.heap({ size: 1 << 16 });
  const { space } = on(segment, t.u8).allocator;
  assert.throws(() => segment.transaction(() => space.reclaim(() => assert.fail(oops))), oops);
});

for (const size of [4096, 1 << 16]) {
  test(`a transaction whose journal ran out is doomed, even if the error is caught (${size} bytes)`, () => {
    const segment = Segment.heap({ size });
    const bytes = new Vector(on(segment, t.f64));
    bytes.resize(Math.floor(segment.stats().freeBytes / 8) - 20, 1);
    const overwrite = () => assert.ok(untilFull((i) => bytes.set(i, 2)) > 20);
    const doomed = { name: 'OutOfMemoryError', message: /journal has no room/ };
    assert.throws(() => segment.transaction(() => {
      overwrite();
      assert.throws(() => bytes.set(0, 3), doomed);
      assert.throws(() => segment.allocate(8), doomed);
      assert.throws(() => segment.transaction(() => {}), doomed);
    }), doomed);
    assert.deepEqual(new Set(bytes), new Set([1]));
    segment.transaction(() => {
      assert.throws(() => segment.transaction(overwrite), doomed);
      bytes.set(0, 5);
    });
    assert.deepEqual(new Set(bytes), new Set([5, 1]));
    segment.validate();
  });
}

test('an atomic section whose journal runs out is rolled back', () => {
  const segment = Segment.shared({ size: 1 << 16 });
  const { space } = on(segment, t.u8).allocator;
  const offset = segment.allocate(50_000, { zero: true });
  let undone = false;
  assert.throws(() => segment.core.atomically(() => {
    space.onRollback(() => (undone = true));
    segment.core.atomically(() => space.setWord(offset, 7));
    space.fillBytes(offset, 50_000, 1);
  }), OutOfMemoryError);
  assert.deepEqual([undone, space.word(offset)], [true, 0]);
  segment.core.atomically(() => segment.deallocate(offset));
  assertOneFreeBlock(segment);
});

test('a failed allocation does not doom a transaction', () => {
  const segment = Segment.heap({ size: 1 << 16 });
  const vector = new Vector(on(segment, t.u8));
  segment.transaction(() => {
    assert.throws(() => vector.reserve(60_000), OutOfMemoryError);
    vector.pushBack(1);
  });
  assert.deepEqual(vector.toArray(), [1]);
});

test('filling a new block takes no room in the journal', () => {
  const segment = Segment.heap({ size: 1 << 20 });
  const vector = new Vector([0], on(segment, t.f64));
  segment.transaction(() => {
    vector.reserve(120_000);
    while (vector.size < vector.capacity) vector.pushBack(vector.size);
  });
  assert.equal(vector.back(), 119_999);
});

test('data() journals its range', () => {
  const segment = Segment.heap({ size: 1 << 16, maxSize: 1 << 24 });
  const values = Array.from({ length: 100_000 }, (_, i) => i);
  const vector = new Vector(values, on(segment, t.i32));
  rollBack(segment, () => vector.data().fill(-1));
  assert.deepEqual(vector.toArray(), values);
});

test('handles and iterators made in a transaction end with its rollback, even once their memory is reused', () => {
  const segment = Segment.heap({ size: 1 << 16 });
  const list = new List([1], on(segment, t.f64));
  const map = new TreeMap([[1, 1]], on(segment, t.tuple(t.f64, t.f64)));
  const make = (key) => [new Vector([key], on(segment, t.f64)), list.insert(list.end(), key), map.insert([key, key])[0]];
  let made;
  rollBack(segment, () => (made = make(2)));
  for (const reuse of [() => {}, () => make(3)]) {
    reuse();
    assert.throws(() => made[0].size, DisposedError);
    assert.throws(() => made[1].value, InvalidIteratorError);
    assert.throws(() => made[2].value, InvalidIteratorError);
  }
});

test('a container that was disposed of in a failed transaction lives on', () => {
  const segment = Segment.heap({ size: 1 << 16 });
  const list = new List(['a', 'b'], on(segment, t.string));
  const second = list.begin().next();
  rollBack(segment, () => list.dispose());
  assert.deepEqual([list.toArray(), second.value], [['a', 'b'], 'b']);
});

test('onRollback functions run last first, after the bytes are back, and only on a rollback', () => {
  const segment = Segment.heap({ size: 1 << 16 });
  const vector = new Vector(on(segment, t.u8));
  const { space } = vector.allocator;
  const calls = [];
  const note = (name) => space.onRollback(() => {
    calls.push([name, vector.size]);
    note('registered by an undo');
  });
  note('outside');
  segment.transaction(() => note('committed'));
  rollBack(segment, () => {
    note('outer');
    vector.pushBack(1);
    segment.transaction(() => note('inner, committed'));
    rollBack(segment, () => [note('inner, failed'), vector.pushBack(2)]);
  });
  assert.deepEqual(calls, [['inner, failed', 1], ['inner, committed', 0], ['outer', 0]]);
});

test('an undo that throws stops no other, and leaves the segment unlocked', () => {
  const segment = Segment.shared({ size: 1 << 16 });
  const { space } = on(segment, t.u8).allocator;
  let undone = false;
  assert.throws(() => segment.transaction(() => {
    space.onRollback(() => (undone = true));
    space.onRollback(() => assert.fail(oops));
    throw new Error('the first');
  }), oops);
  assert.equal(segment.transaction(() => undone, { timeout: 0 }), true);
});

test('the journal leaves the last few kilobytes to the change that it records', () => {
  for (let free = 512; free <= 6144; free += 256) {
    const segment = Segment.shared({ size: 1 << 16 });
    segment.allocate(segment.stats().freeBytes - free);
    segment.construct('outside', t.vector(t.u32), [1]);
    segment.destroy('outside');
    segment.transaction(() => segment.construct('inside', t.vector(t.u32), [1]));
    segment.validate();
  }
});

for (const kind of ['heap', 'shared']) {
  test(`the journal of a long transaction on a ${kind} segment is no larger than what it changes`, () => {
    const segment = Segment[kind]({ size: 2 << 20 });
    const map = segment.construct('map', t.treeMap(t.f64, t.f64));
    const keys = Array.from({ length: 20_000 }, (_, i) => (i * 7919) % 20_000);
    segment.transaction(() => keys.forEach((key) => map.set(key, key)));
    const before = [map.toArray(), segment.stats()];
    // Each erase and insert shifts half a leaf, so that all of them together write twenty times the segment's size.
    rollBack(segment, () => {
      for (const key of [...keys, ...keys]) map.delete(key) && map.set(key, -1);
    });
    assert.deepEqual([map.toArray(), segment.stats()], before);
    assert.equal(map.size, keys.length);
    segment.validate();
  });
}

test('a set of granules agrees with a Set, up to the last granule of the format', () => {
  const bases = fc.constantFrom(0, 8000, 2 ** 31 - 200, 2 ** 32 - 401);
  const stretch = fc.tuple(fc.nat(300), fc.nat(100));
  fc.assert(fc.property(bases, fc.array(stretch), stretch, (base, added, [offset, count]) => {
    const set = new GranuleSet();
    const range = (from, length) => Array.from({ length }, (_, i) => base + from + i);
    const model = new Set(added.flatMap(([from, length]) => range(from, length)));
    for (const [from, length] of added) set.add(base + from, base + from + length);
    const end = base + offset + count;
    for (const member of [true, false]) {
      assert.equal(set.next(member, base + offset, end), range(offset, count).find((granule) => model.has(granule) === member) ?? end);
    }
  }), { seed: 1, numRuns: 300 });
});

test.run();
