import assert from 'node:assert/strict';
import * as stowage from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { OwnForward, OwnRandomAccess, ownRange } from '../iterators/own-iterators.js';
import { ALGORITHMS } from './names.js';

const { backInserter, begin, copy, count, end, equal, find, InvalidIteratorError, List, sort, StdAllocator, TreeSet, Vector } = stowage;
const test = suite('the arguments of algorithms');

const typed = (type, items) => new Vector(items, { allocator: new StdAllocator(type) });
const each = (names) => names.split(' ').map((name) => stowage[name]);
const yes = () => true;

test('every algorithm has its own name, and says it when it is given no range', () => {
  for (const name of ALGORITHMS) {
    assert.equal(stowage[name].name, name);
    for (const args of [[], [5], [null, null]]) assert.throws(() => stowage[name](...args), new RegExp(`^TypeError: ${name} `));
  }
});

test('too weak an iterator is a TypeError', () => {
  const list = new List([2, 1]);
  for (const algorithm of each('sort stableSort shuffle isHeap isHeapUntil makeHeap pushHeap popHeap sortHeap')) {
    assert.throws(() => algorithm(list), /^TypeError: \w+ needs random-access iterators/);
  }
  for (const algorithm of each('partialSort nthElement')) assert.throws(() => algorithm(list, 1), /needs random-access/);
  const forward = ownRange(OwnForward, [2, 1]);
  for (const algorithm of each('reverse reverseCopy copyBackward stablePartition nextPermutation prevPermutation')) {
    assert.throws(() => algorithm(forward), /^TypeError: \w+ needs a bidirectional iterator/);
  }
  assert.throws(() => stowage.inplaceMerge(forward, 1), /needs a bidirectional/);
});

test('a read-only range is refused before anything is written', () => {
  class Viewer extends OwnRandomAccess {
    set = undefined;
  }
  const set = new TreeSet([1, 2]);
  const ranges = [set, stowage.subrange(set.rbegin(), set.rend()), new stowage.FlatSet([1]), new stowage.HashMap([[1, 2]]), new Set([1]),
    'text', new stowage.Stack([1]), ownRange(Viewer, [1])];
  for (const range of ranges) {
    assert.throws(() => stowage.fill(range, 0), /^TypeError: fill writes, but/);
    assert.throws(() => copy([0], range), /^TypeError: copy writes, but/);
  }
});

test('two iterators must make a range, and a middle must lie in it', () => {
  for (const [mine, theirs] of [[new Vector([1, 2]), new Vector([1, 2])], [new List([1, 2]), new List([1, 2])], [[1, 2], [1, 2]]]) {
    assert.throws(() => count(begin(mine), end(theirs), 1), InvalidIteratorError);
    assert.throws(() => count(end(mine), begin(mine), 1), InvalidIteratorError);
    assert.throws(() => count(begin(mine), 1), /^TypeError: count expected an iterator/);
    assert.throws(() => stowage.rotate(begin(mine), end(mine), begin(mine).next()), /the middle of rotate must lie in its range/);
    assert.throws(() => stowage.rotate(mine, 3), /^RangeError: rotate was given index 3 in a range of 2/);
    assert.throws(() => stowage.rotate(mine, -1), RangeError);
    assert.deepEqual([...mine], [1, 2]);
  }
  const own = ownRange(OwnRandomAccess, [1]);
  assert.throws(() => count(own.end(), own.begin(), 1), /must not be after the last/);
});

test('a wrong callback, count or surplus argument is named', () => {
  const mistakes = [
    [() => sort([2, 1], (a, b) => a < b), /^TypeError: The comparator returned (true|false)/],
    [() => sort([2, 1], () => NaN), /^TypeError: The comparator returned NaN/],
    [() => sort([2, 1], 'descending'), /^TypeError: compare must be a function/],
    [() => stowage.unique([1, 1], (a, b) => a - b), /^TypeError: The equality test of unique returned 0/],
    [() => stowage.findIf([], 3), /^TypeError: The callback of findIf must be a function/],
    [() => find([1]), /^TypeError: find is missing an argument/],
    [() => stowage.reverse([1], 1), /^TypeError: reverse has no use for argument 2/],
    [() => stowage.fillN([], -1, 0), /^RangeError: The count of fillN/],
    [() => stowage.shuffle([1, 2], () => 1), /^RangeError: The random source of shuffle returned 1/],
    [() => stowage.clamp(1, 3, 2), /^RangeError: The bounds 3 and 2 are the wrong way round/],
    [() => stowage.iota([0], 'a'), /^TypeError: iota counts from a number/],
    [() => stowage.accumulate([1], ''), /^TypeError: Cannot add "" and 1/],
    [() => stowage.accumulate(BigInt64Array.of(1n), 0), /^TypeError: Cannot add 0 and 1n/],
    [() => stowage.innerProduct(['a'], ['b'], 0), /^TypeError: Cannot multiply/],
  ];
  for (const [mistake, message] of mistakes) assert.throws(mistake, message);
});

test('an output range does not grow, an input does not run on, and a typed array refuses what does not fit', () => {
  for (const algorithm of each('copy copyBackward')) {
    for (const out of [[0], new Vector([0]), new List([0])]) assert.throws(() => algorithm([1, 2], out), /the output range is full/);
  }
  const array = [0, 0, 0];
  assert.throws(() => copy([1, 2], stowage.subrange(begin(array), begin(array).next())), /the output range is full/);
  assert.throws(() => copy([1, 2], end(array).prev()), InvalidIteratorError);
  assert.throws(() => stowage.copyN([1], 2, backInserter([])), /a range ended before/);
  assert.throws(() => stowage.innerProduct([1, 2], [1], 0), /a range ended before/);
  assert.throws(() => stowage.forEach(array, () => array.pop()), InvalidIteratorError);

  const bytes = Uint8Array.of(1, 2);
  for (const write of [() => stowage.fill(bytes, 300), () => copy([1.5], bytes), () => copy(Int8Array.of(-1), bytes)]) {
    assert.throws(write, RangeError);
  }
  assert.deepEqual(bytes, Uint8Array.of(1, 2));
});

test('an iterable is read once, and no further than needed', () => {
  let read = 0;
  function* naturals() {
    for (read = 0; ;) yield read++;
  }
  assert.deepEqual([find(naturals(), 4).value, read], [4, 5]);
  const first = [];
  stowage.copyN(naturals(), 3, backInserter(first));
  assert.deepEqual([first, read], [[0, 1, 2], 3]);
  assert.equal(stowage.search(naturals(), [7, 8]).value, 7);
  assert.equal(stowage.accumulate(new Set('abc'), ''), 'abc');
});

/** How many of `range` equal `value`, by each algorithm that tests for equality. */
function matches(make, value) {
  const { length } = [...make()];
  const kept = (algorithm, ...args) => ((range) => stowage.distance(begin(range), algorithm(range, ...args)))(make());
  const copied = [];
  stowage.removeCopy(make(), backInserter(copied), value);
  const searches = [[find, value], [stowage.searchN, 2, value], [stowage.search, [value, value]], [stowage.findFirstOf, [value]],
    [stowage.adjacentFind]];
  return [count(make(), value), length - kept(stowage.remove, value), length - copied.length, length + 1 - kept(stowage.unique),
    ...searches.map(([algorithm, ...args]) => length - kept(algorithm, ...args))];
}

test('equality is that of the element type, in every algorithm', () => {
  const Point = t.struct({ x: t.f64, tags: t.vector(t.string) });
  const cases = [
    [() => [1, NaN, NaN], NaN], [() => Float64Array.of(1, NaN, NaN), NaN], [() => new List([1, NaN, NaN]), NaN],
    [() => [1, 0, -0], -0], [() => typed(t.f32, [1, -0, 0]), 0],
    [() => typed(t.tuple(t.string, t.f64), [['a', 1], ['a', NaN], ['a', NaN]]), ['a', NaN]],
    [() => typed(Point, [{ x: 1, tags: [] }, { x: 1, tags: ['a'] }, { x: 1, tags: ['a'] }]), { x: 1, tags: new Vector(['a']) }],
    [() => typed(t.date, [new Date(0), new Date(5), new Date(5)]), new Date(5)],
    [() => typed(t.bytes, [[1], [2], [2]].map((bytes) => Uint8Array.from(bytes))), Uint8Array.of(2)],
  ];
  for (const [make, value] of cases) {
    assert.deepEqual(matches(make, value), new Array(9).fill(2));
    assert.ok(equal(make(), make()) && equal([...make()], make()) && stowage.isPermutation([...make()].reverse(), make()));
  }
  assert.deepEqual([count([[1]], [1]), count(new Vector([{ x: 1 }]), { x: 1 }), count([1], '1'), count([1n], 1)], [0, 0, 0, 0]);
  assert.equal(count(new stowage.Queue([new Date(5)], { allocator: new StdAllocator(t.date) }), new Date(5)), 1);
});

test('the algorithms that read work on every container', () => {
  const keys = [5, 3, 8, 1];
  const names = 'Vector Deque List Stack Queue PriorityQueue TreeSet TreeMultiSet FlatSet FlatMultiSet HashSet ' +
    'TreeMap TreeMultiMap FlatMap FlatMultiMap HashMap';
  for (const Class of each(names)) {
    const [type, items] = Class.name.endsWith('Map') ? [t.tuple(t.i32, t.string), keys.map((key) => [key, `${key}`])] : [t.i32, keys];
    for (const options of [undefined, { allocator: new stowage.SegmentAllocator(stowage.Segment.heap({ size: 1 << 17 }), type) }]) {
      const container = new Class(items, options);
      const copied = [];
      copy(container, backInserter(copied));
      assert.deepEqual(copied, container.toArray());
      assert.ok(equal(container, copied) && stowage.isPermutation(items, container) && stowage.allOf(container, yes), Class.name);
      assert.deepEqual([find(container, items[1]).value, count(container, items[0])], [items[1], 1]);
      assert.deepEqual(stowage.minmaxElement(container).map((found) => found.value), [items[3], items[2]]);
      if (!container.erase) continue;
      container.erase(stowage.maxElement(container));
      assert.deepEqual([container.size, count(container, items[2])], [3, 0]);
    }
  }
});

test.run();
