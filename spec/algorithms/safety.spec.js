// Whatever a callback does, no element is lost, copied or owned twice.
import assert from 'node:assert/strict';
import * as stowage from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { assertNothingLive, FailingAllocator } from '../support/allocators.js';
import { seededRandom } from '../support/random.js';

const { ascending, begin, Deque, end, InvalidIteratorError, List, next, rbegin, rend, Segment, SegmentAllocator } = stowage;
const { StdAllocator, subrange, TrackingAllocator, Vector } = stowage;
const test = suite('algorithms lose nothing');

const oops = new Error('oops');
const numbers = (length) => Array.from({ length }, (_, i) => (i * 37) % length);
const words = (length) => numbers(length).map((n) => `word ${n}`);
const sorted = (range) => [...range].sort(ascending);
const backward = (range) => subrange(rbegin(range), rend(range));
const tracked = (type) => new TrackingAllocator(new StdAllocator(type));

/** Each way to rearrange a range by a comparator. */
const withMiddle = (name) => (range, compare) => stowage[name](range, stowage.distance(range) >> 1, compare);
const withPredicate = (name) => (range, compare) => {
  const pivot = next(begin(range), 3).value;
  stowage[name](range, (element) => compare(element, pivot) < 0);
};
const named = (names, make) => names.split(' ').map((name) => [name, make(name)]);
const ALL_OR_NOTHING = [
  ...named('sort stableSort pushHeap popHeap nextPermutation prevPermutation', (name) => stowage[name]),
  ...named('partialSort nthElement inplaceMerge', withMiddle),
  ...named('stablePartition', withPredicate),
];
const BY_CALLBACK = [
  ...ALL_OR_NOTHING,
  ...named('makeHeap sortHeap', (name) => stowage[name]),
  ...named('partition removeIf', withPredicate),
  ['unique', (range, compare) => stowage.unique(range, (a, b) => compare(a, b) > 0)],
];
const BY_POSITION = [
  ['reverse', (range) => stowage.reverse(range)],
  ['shuffle', (range) => stowage.shuffle(range, seededRandom(1))],
  ...named('rotate shiftLeft shiftRight', (name) => (range) => stowage[name](range, 5)),
  ['remove', (range) => stowage.remove(range, begin(range).value)],
  ['iterSwap', (range) => stowage.iterSwap(begin(range), end(range).prev())],
  ['swapRanges', (range) => stowage.swapRanges(begin(range), next(begin(range), 4), next(begin(range), 4))],
];
const NOT_FOR_LISTS = /[sS]ort|Heap|nth|shuffle/;

test('an inconsistent comparator gives some order, and writes nothing outside the range', () => {
  const random = seededRandom(1);
  const liars = [() => -1, () => 1, () => random.below(3) - 1, () => (random() < 0.98 ? 1 : -1), (a, b) => (a <= b ? -1 : 1)];
  for (const [name, rearrange] of BY_CALLBACK) {
    for (const length of name === 'sort' ? [13, 300, 16_400] : [13, 300]) {
      for (const liar of liars) {
        const array = [-1, ...numbers(length), -2];
        rearrange(subrange(next(begin(array)), end(array).prev()), liar);
        assert.deepEqual([array.shift(), array.pop(), sorted(array)], [-1, -2, sorted(numbers(length))], name);
      }
    }
  }
});

test('a comparator that throws, at whichever call, loses nothing, and changes nothing where that is promised', () => {
  for (const [name, rearrange] of BY_CALLBACK) {
    for (const [type, items] of [[t.string, words(15)], [t.f64, numbers(15)]]) {
      for (let failAt = 1, calls = Infinity; calls >= failAt - 1; failAt++) {
        const allocator = tracked(type);
        const vector = new Vector(items, { allocator });
        calls = 0;
        const run = () => rearrange(vector, (a, b) => (++calls === failAt ? assert.fail(oops) : ascending(a, b)));
        const failed = thrownBy(run) !== undefined;
        assert.equal(failed, calls === failAt, name);
        if (failed && ALL_OR_NOTHING.some(([other]) => other === name)) assert.deepEqual(vector.toArray(), items, name);
        assert.deepEqual(sorted(vector), sorted(items), name);
        vector.dispose();
        assertNothingLive(allocator);
      }
    }
  }
});

function thrownBy(work) {
  try {
    work();
    return undefined;
  } catch (error) {
    return error;
  }
}

/** Each changes a deque, and the list of what it should hold. */
const MEDDLINGS = {
  pushBack: (deque, held, fresh) => deque.pushBack(held[held.push(fresh) - 1]),
  popBack: (deque, held) => held.splice(held.indexOf(deque.popBack()), 1),
  popFront: (deque, held) => held.splice(held.indexOf(deque.popFront()), 1),
  overwrite(deque, held, fresh) {
    held[held.indexOf(deque.get(2))] = fresh;
    deque.set(2, fresh);
  },
  clear(deque, held) {
    held.length = 0;
    deque.clear();
    deque.shrinkToFit();
  },
};

test('a comparator that changes the container may get an error, but what it holds is accounted for', () => {
  for (const [name, rearrange] of BY_CALLBACK) {
    for (const [meddling, meddle] of Object.entries(MEDDLINGS)) {
      for (const [type, items, fresh] of [[t.string, words(16), 'fresh'], [t.f64, numbers(16), 99]]) {
        for (const [view, meddleAt] of [(range) => range, backward].flatMap((each) => [1, 2, 4].map((call) => [each, call]))) {
          const allocator = tracked(type);
          const [deque, held] = [new Deque(items, { allocator }), items.slice()];
          let calls = 0;
          const error = thrownBy(() => rearrange(view(deque), (a, b) => {
            if (++calls === meddleAt) meddle(deque, held, fresh);
            return ascending(a, b);
          }));
          if (error && !(error instanceof InvalidIteratorError)) assert.match(String(error), /^TypeError: A callback must not change/);
          assert.deepEqual(sorted(deque), sorted(held), `${name}, ${meddling}`);
          deque.dispose();
          assertNothingLive(allocator);
        }
      }
    }
  }
});

test('permuting allocates nothing, and a handle on a nested container follows its element', () => {
  const Row = t.struct({ name: t.string, cells: t.vector(t.i32) });
  const rows = numbers(20).map((n) => ({ name: `row ${n}`, cells: [n] }));
  for (const [name, rearrange] of [...BY_CALLBACK, ...BY_POSITION]) {
    for (const Class of NOT_FOR_LISTS.test(name) ? [Vector, Deque] : [Vector, Deque, List]) {
      for (const upstream of [new StdAllocator(Row), new SegmentAllocator(Segment.heap({ size: 1 << 16 }), Row)]) {
        const allocator = new TrackingAllocator(upstream);
        const container = new Class(rows, { allocator });
        const handles = new Map(container.toArray().map((row) => [row.name, row.cells]));
        const before = allocator.stats();
        for (const range of [container, backward(container)]) rearrange(range, (a, b) => a.cells.get(0) - b.cells.get(0));
        assert.deepEqual(allocator.stats(), before, name);
        for (const [rowName, cells] of handles) cells.set(0, rowName.length);
        assert.ok(container.toArray().every((row) => handles.delete(row.name) && row.cells.get(0) === row.name.length), name);
        container.dispose();
        assertNothingLive(allocator);
      }
    }
  }
});

test('a transaction takes back every algorithm that writes', () => {
  const writers = [
    ...[ascending, (a, b) => ascending(a, b)].flatMap((compare) => BY_CALLBACK.map(([name, run]) => [name, (range) => run(range, compare)])),
    ...BY_POSITION,
    ['unique', stowage.unique],
    ['fill', (range) => stowage.fill(range, begin(range).value)],
    ['copy', (range) => stowage.copy(next(begin(range)), end(range), range)],
    ['copyBackward', (range) => stowage.copyBackward(begin(range), end(range).prev(), range)],
  ];
  const repeating = numbers(70).map((n) => n >> 1).with(1, 0).with(69, 40);
  for (const [type, items] of [[t.f64, repeating], [t.u8, repeating], [t.i32, repeating], [t.string, repeating.map((n) => `${n + 10}`)]]) {
    const segment = Segment.heap({ size: 1 << 18 });
    for (const make of [t.vector, t.deque, t.list]) {
      const container = segment.construct(make.name, make(type), items);
      for (const [name, write] of writers.filter(([each]) => make !== t.list || !NOT_FOR_LISTS.test(each))) {
        assert.throws(() => segment.transaction(() => {
          write(container);
          assert.notDeepEqual(container.toArray(), items, name);
          throw oops;
        }), oops);
        assert.deepEqual(container.toArray(), items, name);
      }
    }
    segment.validate();
  }
});

test('a swap between unequal allocators copies, and if either side refuses, neither changes', () => {
  const [mine, theirs] = [tracked(t.vector(t.string)), tracked(t.vector(t.string))];
  const failing = new FailingAllocator(theirs);
  const [left, right] = [new Vector([['a']], { allocator: mine }), new List([['b', 'c']], { allocator: failing })];
  const both = () => JSON.stringify([left, right]);
  for (const [a, b] of [[left, right], [right, left]]) {
    failing.failAt(2);
    assert.throws(() => stowage.swapRanges(a, b), stowage.OutOfMemoryError);
    assert.equal(both(), '[[["a"]],[["b","c"]]]');
  }
  stowage.iterSwap(left.begin(), right.begin());
  assert.equal(both(), '[[["b","c"]],[["a"]]]');
  const array = [['d']];
  stowage.swapRanges(array, left);
  left.dispose();
  right.dispose();
  assert.equal(JSON.stringify(array), '[["b","c"]]');
  [mine, theirs].forEach(assertNothingLive);

  const [plain, bytes] = [[300], Uint8Array.of(1)];
  assert.throws(() => stowage.swapRanges(plain, bytes), RangeError);
  assert.deepEqual([plain, bytes], [[300], Uint8Array.of(1)]);
});

test('a value may be a nested container of the range that it overwrites', () => {
  const overwrites = [
    [(rows) => stowage.fill(rows, rows.get(1)), '[[2],[2],[2]]'],
    [(rows) => stowage.fillN(rows, 3, rows.get(0)), '[[1],[1],[1]]'],
    [(rows) => stowage.replace(rows, rows.get(0), rows.get(1)), '[[2],[2],[2]]'],
    [(rows) => stowage.replaceIf(rows, () => true, rows.get(0)), '[[1],[1],[1]]'],
    [(rows) => stowage.partialSum(rows, rows, (a, b) => [...a, ...b]), '[[1],[1,2],[1,2,1]]'],
    [(rows) => stowage.exclusiveScan(rows, rows, [], (a, b) => (b.get(0) === 2 ? b : a)), '[[],[],[2]]'],
    [(rows) => stowage.adjacentDifference(rows, rows, (a, b) => [...a, ...b]), '[[1],[2,1],[1,2]]'],
  ];
  for (const [overwrite, expected] of overwrites) {
    const allocator = tracked(t.vector(t.i32));
    const rows = new Vector([[1], [2], [1]], { allocator });
    overwrite(rows);
    assert.equal(JSON.stringify(rows), expected);
    rows.dispose();
    assertNothingLive(allocator);
  }
});

test.run();
