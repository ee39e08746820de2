// Containers as element types: named, nested, and reached through several handles.
import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { ascending, descending, OutOfMemoryError, Segment } from 'stowage';
import * as t from 'stowage/types';
import { rollBack } from '../segment/support.js';
import { assertNothingLive, FailingAllocator } from '../support/allocators.js';
import { seededRandom } from '../support/random.js';
import { containers, tracked, upTo, word } from './support.js';

const test = suite('stored containers');

for (const kind of containers) {
  const { name, keysOf, elementOf, storedType } = kind;

  test(`two handles on a ${name} see each other's changes, through growth and rollback`, () => {
    for (const [element, make] of [[t.f64, (i) => i], [t.string, word]]) {
      const random = seededRandom(9);
      const type = storedType(element);
      const first = Segment.shared({ size: 1 << 14, maxSize: 1 << 22 });
      first.construct('shared', type);
      const sides = [first, Segment.attach(first.buffer)].map((segment) => ({ segment, handle: segment.find('shared', type) }));
      const twin = kind.of([]);
      for (let round = 0; round < 50; round++) {
        const keys = upTo(random.below(200), () => make(random.below(900)));
        const change = random.pick([
          ...Array(4).fill((container) => keys.forEach((key) => kind.add(container, key))),
          (container) => upTo(Math.min(keys.length, container.size), () => kind.removeOne(container)),
          (container) => container.shrinkToFit?.(),
          (container) => (round % 3 ? container.assign(keys.map(elementOf)) : container.clear()),
        ]);
        const { segment, handle } = random.pick(sides);
        if (random() < 0.25) rollBack(segment, () => change(handle));
        else [handle, twin].forEach(change);
        const reader = random.pick(sides).handle;
        assert.deepEqual(keys.map((key) => reader.count?.(key)), keys.map((key) => twin.count?.(key)));
        assert.deepEqual(keysOf(reader), keysOf(twin));
      }
      first.validate();
    }
  });

  test(`a nested ${name} leaks nothing, whichever of its allocations fails`, () => {
    const tracker = tracked(t.tuple(t.string, storedType(t.string)));
    const allocator = new FailingAllocator(tracker);
    const keys = upTo(10, word);
    for (const Parent of containers.filter(({ isMap }) => isMap).map(({ Class }) => Class)) {
      const parent = new Parent({ allocator });
      for (let n = 1; parent.empty(); n++) {
        const before = tracker.stats().liveBytes;
        allocator.failAt(n);
        try {
          parent.insert(['child', keys.map(elementOf)]);
        } catch (error) {
          assert.deepEqual([error.constructor, tracker.stats().liveBytes], [OutOfMemoryError, before]);
        }
      }
      allocator.failAt(Infinity);
      assert.deepEqual(keysOf(parent.begin().mapped), keys);
      parent.dispose();
      assertNothingLive(tracker);
    }
  });
}

test('the description of a stored container has its allocator and any order but the default', () => {
  const byLength = { compare: (a, b) => a.length - b.length, compareName: 'byLength' };
  const types = [
    t.flatSet(t.u8, { compare: ascending }),
    t.flatMap(t.u8, t.u8, { compare: descending, allocator: 'pool' }),
    t.priorityQueue(t.u8, { compare: descending }),
    t.priorityQueue(t.u8, { compare: ascending }),
    t.flatMultiSet(t.string, byLength),
  ];
  assert.deepEqual(types.map(String), [
    'flatSet(u8)',
    'flatMap(u8, u8, { allocator: "pool", compare: descending })',
    'priorityQueue(u8)',
    'priorityQueue(u8, { compare: ascending })',
    'flatMultiSet(string, { compareName: "byLength" })',
  ]);
  assert.deepEqual(Segment.heap({ size: 1 << 16 }).construct('words', types[4], ['ccc', 'b', 'a']).toArray(), ['b', 'a', 'ccc']);
});

test('the options of a stored container are checked', () => {
  assert.throws(() => t.flatSet(t.u8, { compare: (a, b) => a - b }), /needs a name/);
  assert.throws(() => t.flatSet(t.u8, { compareName: 'byValue' }), /goes with a comparator/);
  assert.throws(() => t.vector(t.u8, { allocator: 'arena' }), /'segment', 'pool' or 'adaptive'/);
  assert.throws(() => t.vector(t.u8, { compare: descending }), /Unknown option "compare"/);
  assert.throws(() => t.hashMap(t.u8), TypeError);
  assert.throws(() => Segment.heap({ size: 1 << 16 }).construct('rows', t.vector(t.list(t.u8)), [5]), /takes an iterable/);
});

test.run();
