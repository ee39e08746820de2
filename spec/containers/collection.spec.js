import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { suite } from 'uvu';
import * as stowage from 'stowage';
import * as std from 'stowage/std';
import * as t from 'stowage/types';
import { assertNothingLive } from '../support/allocators.js';

const { descending, Segment, SegmentAllocator, StdAllocator, TrackingAllocator, TreeMap, TreeMultiMap, TreeSet, Vector } = stowage;
const test = suite('what all containers share');

test('stowage/std has the same classes under their C++ names', () => {
  const renamed = { set: 'TreeSet', multiset: 'TreeMultiSet', map: 'TreeMap', multimap: 'TreeMultiMap' };
  const pascal = (name) =>
    name.replace('unordered', 'hash').replace('multi', 'multi_').replace(/(?:^|_)(.)/g, (_, first) => first.toUpperCase());
  assert.equal(new Set(Object.values(std)).size, 19);
  for (const [name, Class] of Object.entries(std)) assert.equal(Class, stowage[renamed[name] ?? pascal(name)], name);
});

for (const Class of Object.values(std)) {
  test(`a wrong call of ${Class.name} shows the right one`, () => {
    const alone = [5, (a, b) => a - b, new StdAllocator(), { size: 5 }, Promise.resolve([])].map((first) => [first]);
    for (const args of [...alone, [[], { alocator: 1 }], [[], (a, b) => a - b], [{}, {}]]) {
      assert.throws(() => new Class(...args), { name: 'TypeError', message: new RegExp(`new ${Class.name}\\(`) });
    }
    assert.throws(() => new Class({ allocator: t.f64 }), /must be an allocator/);
    assert.throws(() => new Class().assign(5), /iterable/);
    assert.throws(() => new Class().equals([]), /Stowage container/);
    assert.throws(() => new Class().swap(Class === Vector ? new TreeSet() : new Vector()), TypeError);
    assert.equal(new Class(null).size, 0);
  });

  test(`an empty string gives an empty ${Class.name}, with its options`, () => {
    const allocator = new StdAllocator();
    const container = new Class('', { allocator });
    container.assign('');
    assert.deepEqual([new Class('').size, container.size], [0, 0]);
    assert.equal(container.allocator, allocator);
  });
}

test('containers print readably', () => {
  assert.equal(inspect(new Vector([1, 'a'])), "Vector(2) [ 1, 'a' ]");
  assert.equal(inspect(new TreeMap([['b', new TreeSet([1])]])), "TreeMap(1) { 'b' => TreeSet(1) [ 1 ] }");
  assert.equal(inspect(new TreeMultiMap([[1, 2], [1, 3]])), 'TreeMultiMap(2) [ [ 1, 2 ], [ 1, 3 ] ]');
  assert.equal(inspect(new Vector([1, 2, 3]), { maxArrayLength: 2 }), 'Vector(3) [ 1, 2 ] ... 1 more');
  const cyclic = new Vector();
  cyclic.pushBack(cyclic);
  assert.equal(inspect(cyclic, { depth: null }), 'Vector(1) [ [Circular] ]');
  assert.equal(inspect(new Vector([new Vector()]), { depth: 0 }), 'Vector(1) [ [Vector] ]');
  cyclic[Symbol.dispose]();
  assert.equal(inspect(cyclic), 'Vector <disposed>');
});

test('comparators go with the elements through swap, whether they are relinked or copied', () => {
  for (const allocator of [new StdAllocator(), new TrackingAllocator(new StdAllocator(t.u8))]) {
    const up = new TreeSet([1, 2]);
    const down = new TreeSet([3, 4], { compare: descending, allocator });
    up.swap(down);
    assert.deepEqual([up.add(5).toArray(), down.add(0).toArray()], [[5, 4, 3], [0, 1, 2]]);
    assert.equal(down.allocator, allocator);
  }
});

test('a nested container keeps the order of its type', () => {
  const sets = new Vector([[1, 2]], { allocator: new StdAllocator(t.treeSet(t.u8)) });
  const down = new TreeSet([3, 4], { compare: descending });
  assert.throws(() => down.swap(sets.get(0)), /is fixed/);
  sets.get(0).swap(sets.get(0));
  assert.deepEqual([sets.get(0).toArray(), down.toArray()], [[1, 2], [4, 3]]);
});

test('a swap that one side cannot hold changes nothing and leaks nothing', () => {
  const allocator = new TrackingAllocator(new StdAllocator(t.u8));
  const bytes = new Vector([1], { allocator });
  const words = new Vector(['a']);
  assert.throws(() => bytes.swap(words), TypeError);
  assert.throws(() => words.swap(bytes), TypeError);
  assert.deepEqual([bytes.toArray(), words.toArray()], [[1], ['a']]);
  bytes.dispose();
  assertNothingLive(allocator);
});

test('compare is lexicographic, through nested containers and entries', () => {
  const nested = (rows) => new TreeMap(rows, { allocator: new StdAllocator(t.tuple(t.u8, t.vector(t.u8))) });
  const sorted = [[], [[1, []]], [[1, [1]]], [[1, [1]], [2, []]], [[1, [2]]]].map(nested);
  sorted.forEach((a, i) => sorted.forEach((b, j) => assert.equal(a.compare(b), Math.sign(i - j))));
  assert.equal(new Vector([{ n: 1 }]).compare(new Vector([{ n: 9 }]), (a, b) => a.n - b.n), -1);
});

test('an allocator serves code that uses it directly', () => {
  for (const base of [new StdAllocator(t.string), new SegmentAllocator(Segment.heap({ size: 1 << 16 }), t.string)]) {
    const allocator = new TrackingAllocator(base);
    const pointer = allocator.allocate(2);
    allocator.construct(pointer, 1, 'kept');
    assert.equal(allocator.load(pointer, 1), 'kept');
    assert.throws(() => base.load(pointer, 1e6), RangeError);
    assert.throws(() => base.load(undefined, 0), RangeError);
    allocator.destroy(pointer, 1);
    allocator.deallocate(pointer, 2);
    assertNothingLive(allocator);
  }
});

test('a request beyond the limit of the heap states the limit', () => {
  assert.throws(() => new StdAllocator().allocate(2 ** 26 + 1), { code: 'ERR_OUT_OF_MEMORY', message: /67,108,864/ });
  assert.throws(() => new Vector().reserve(2 ** 27), { code: 'ERR_OUT_OF_MEMORY', message: /67,108,864/ });
  assert.equal(new StdAllocator().allocate(2 ** 25 + 1).length, 2 ** 25 + 1);
});

test('equals gives one answer from either side', () => {
  const { HashSet, PriorityQueue } = stowage;
  const dates = { allocator: new StdAllocator(t.date) };
  for (const [a, b, expected] of [
    [new TreeSet([1, 2]), new HashSet([2, 1]), true],
    [new Vector([1, 1]), new HashSet([2, 1]), false],
    [new Vector([[1, 2]]), new TreeMap([[1, 2]]), true],
    [new Vector([new Date(5)]), new Vector([new Date(5)], dates), true],
    [new Vector([new Date(5)]), new Vector([new Date(5)]), false],
    [new Vector([5]), new Vector([new Date(5)], dates), false],
    [new PriorityQueue([new Date(5)]), new PriorityQueue([new Date(5)], dates), true],
    [new HashSet([2, 1]), new PriorityQueue([2, 1]), false],
    [new Vector([2, 1]), new PriorityQueue([2, 1]), false],
  ]) {
    assert.deepEqual([a.equals(b), b.equals(a)], [expected, expected], inspect([a, b]));
  }
});

test('an adaptor names the container that does not suit it', () => {
  for (const container of [Vector, new Vector()]) assert.throws(() => new stowage.Queue({ container }), /Deque or List.*not Vector\./);
});

test.run();
