import assert from 'node:assert/strict';
import { descending, find, FlatMultiMap, FlatSet, Segment, SegmentAllocator, subrange, TreeMultiMap } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { seededRandom } from '../support/random.js';
import { placements } from './placements.js';
import { containers, ofFamilies, upTo } from './support.js';

const test = suite('deleting inside a loop over part of a container');

const between = (keys, from, to) => keys.filter((key) => key >= from && key < to);

/** Each gives the loop's iterable, and the keys that it covers in their order. */
const VIEWS = [
  ['range', ['tree', 'flat'], (c, keys, from, to) => [c.range(from, to), between(keys, from, to)]],
  ['a subrange between bounds', ['tree'], (c, keys, from, to) => [subrange(c.lowerBound(from), c.lowerBound(to)), between(keys, from, to)]],
  ['a subrange up to end()', ['tree'], (c, keys, from) => [subrange(c.lowerBound(from), c.end()), between(keys, from, Infinity)]],
  ['a reversed subrange', ['tree'], (c, keys) => [subrange(c.rbegin(), c.rend()), keys.toReversed()]],
  ['a subrange of everything', ['tree', 'hash'], (c, keys) => [subrange(c.begin(), c.end()), keys]],
];

for (const placement of placements) {
  for (const [name, families, view] of VIEWS) {
    for (const kind of ofFamilies(...families)) {
      test(`${kind.name}, ${placement.name}: ${name} visits each remaining key once, and none outside`, () => {
        const random = seededRandom(11);
        const { optionsFor, finish } = placement.open();
        for (let round = 0; round < 12; round++) {
          const size = random.pick([1, 6, 40, 200]);
          const keys = upTo(size, (i) => 2 * i + random.below(2));
          const container = kind.of(keys, optionsFor(kind));
          const from = random.below(size);
          const [iterable, pending] = view(container, keys, from, from + random.below(2 * size));
          const [model, covered] = [new Set(keys), new Set(pending)];
          for (const element of iterable) {
            const key = kind.keyOf(element);
            assert.equal(key, pending.shift());
            // The current key, and in later rounds one behind it or ahead of it. An iterator that ends a subrange must stay.
            const others = name === 'range' ? keys : [...covered];
            for (const victim of round < 4 ? [key] : [key, random.pick(others)].filter(() => random() < 0.5)) {
              container.delete(victim);
              model.delete(victim);
              if (pending.includes(victim)) pending.splice(pending.indexOf(victim), 1);
            }
          }
          assert.deepEqual([pending, kind.keysOf(container)], [[], [...model]]);
          container.validate();
          container.dispose();
        }
        finish();
      });
    }
  }

  test(`List, ${placement.name}: a loop over a subrange may remove its current element`, () => {
    const kind = containers.find(({ name }) => name === 'List');
    const list = kind.of([1, 2, 3, 10, 11], placement.open().optionsFor(kind));
    for (const key of subrange(find(list, 2), find(list, 11))) list.remove(key);
    assert.deepEqual(list.toArray(), [1, 11]);
  });

  for (const kind of ofFamilies('tree', 'flat')) {
    test(`${kind.name}, ${placement.name}: emptying a range leaves the rest, with repeated keys and in either order`, () => {
      const { optionsFor, finish } = placement.open();
      for (const [order, from, to, rest] of [[{}, 1, 5, [10, 11, 12]], [{ compare: descending }, 12, 5, [3, 2, 1]]]) {
        const container = kind.of([1, 2, 2, 3, 10, 11, 11, 12], { ...optionsFor(kind), ...order });
        for (const element of container.range(from, to)) container.delete(kind.keyOf(element));
        assert.deepEqual([...new Set(kind.keysOf(container))], rest);
        container.dispose();
      }
      finish();
    });
  }
}

test('a scan among equal keys of a flat container sees what that of a tree does, whatever changes', () => {
  const allocator = new SegmentAllocator(Segment.shared({ size: 1 << 18 }), t.tuple(t.i32, t.i32));
  const visited = (Class, seed) => {
    const random = seededRandom(seed);
    let serial = 0;
    const element = () => [random.below(2), serial++];
    const map = new Class(upTo(24, element), seed % 4 < 2 ? {} : { allocator });
    const changes = [
      () => map.erase(map.nth(random.below(map.size))),
      () => map.insert(element()),
      () => map.insertRange([element(), element()]),
      () => map.eraseIf(() => random.below(12) === 0),
      () => map.shrinkToFit?.(),
    ];
    const seen = [];
    for (const [, value] of map.scan({ reverse: seed % 2 === 1, limit: 12 })) {
      seen.push(value);
      for (let left = random.below(3); left > 0; left--) random.pick(changes)();
    }
    map.dispose();
    return seen;
  };
  for (let seed = 0; seed < 200; seed++) assert.deepEqual(visited(FlatMultiMap, seed), visited(TreeMultiMap, seed), `seed ${seed}`);
});

test('a scan of a flat container notices a change that follows a rollback', () => {
  const segment = Segment.shared({ size: 1 << 18 });
  const set = new FlatSet([10, 20, 30], { allocator: new SegmentAllocator(segment, t.i32) });
  set.reserve(8);
  const scan = set.scan({ gte: 10 });
  assert.throws(() => segment.transaction(() => {
    set.add(1);
    assert.equal(scan.next().value, 10);
    throw new RangeError('undo');
  }), RangeError);
  set.add(40);
  assert.deepEqual([...scan], [20, 30, 40]);
});

test.run();
