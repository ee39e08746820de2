import assert from 'node:assert/strict';
import { runInNewContext } from 'node:vm';
import * as stowage from 'stowage';
import { suite } from 'uvu';
import { OwnBidirectional, OwnForward, OwnInput, OwnRandomAccess, ownRange } from './own-iterators.js';

const { advance, backInserter, begin, copy, Deque, distance, end, frontInserter, inserter, InvalidIteratorError, List } = stowage;
const { next, prev, rbegin, rend, reverseIterator, subrange, TreeSet, Vector } = stowage;
const test = suite('iterators');

const from = (Class) => (items) => new Class(items);
const own = (Iterator) => (items) => ownRange(Iterator, items);
const CHECKED_WRITABLE = [(items) => items, from(Float64Array), Buffer.from, from(Vector), from(Deque)];
const WRITABLE = [...CHECKED_WRITABLE, own(OwnRandomAccess)];
const RANDOM_ACCESS = [...WRITABLE, from(stowage.FlatSet)];
const BIDIRECTIONAL = [...RANDOM_ACCESS, from(List), from(TreeSet), own(OwnBidirectional)];
const FORWARD = [...BIDIRECTIONAL, from(Set), from(stowage.HashSet), own(OwnForward)];

const tens = (length) => Array.from({ length }, (_, i) => 10 * i);
const SIZES = [0, 1, 2, 3];
const between = (first, last) => [...subrange(first, last)];

test('begin, end, distance and subrange walk every kind of range, at the least sizes too', () => {
  for (const make of [...FORWARD, own(OwnInput)]) {
    for (const size of SIZES) {
      const range = make(tens(size));
      assert.deepEqual(between(begin(range), end(range)), tens(size));
      assert.deepEqual([distance(range), distance(begin(range), end(range))], [size, size]);
      assert.equal(subrange(begin(range), end(range)).empty(), size === 0);
    }
  }
});

test('next and prev give copies, and advance moves the iterator itself', () => {
  for (const make of FORWARD) {
    const first = begin(make(tens(4)));
    assert.deepEqual([next(first).value, next(first, 3).value, next(first, 0).value, first.value], [10, 30, 0, 0]);
    assert.equal(advance(first, 2), first);
    assert.equal(first.value, 20);
  }
  for (const make of BIDIRECTIONAL) {
    const last = end(make(tens(4)));
    assert.deepEqual([prev(last).value, prev(last, 4).value, next(last, -2).value, prev(prev(last, 3), -1).value], [30, 0, 20, 20]);
    assert.equal(advance(last, -3).value, 10);
  }
});

test('a reverse iterator walks back, keeps the category, and has its base one further on', () => {
  for (const make of BIDIRECTIONAL) {
    for (const size of SIZES) {
      const range = make(tens(size));
      const reversed = subrange(rbegin(range), rend(range));
      assert.deepEqual([...reversed], tens(size).reverse());
      assert.deepEqual(between(rbegin(reversed), rend(reversed)), tens(size));
      assert.equal('advance' in rbegin(range), RANDOM_ACCESS.includes(make));
      for (let i = 0; i <= size; i++) {
        const base = next(begin(range), i);
        assert.ok(reverseIterator(base).base().equals(base) && reverseIterator(base).equals(prev(rend(range), i)));
      }
    }
  }
});

test('random access works in both directions', () => {
  for (const make of RANDOM_ACCESS) {
    const range = make(tens(4));
    for (const [first, last, values] of [[begin(range), end(range), tens(4)], [rbegin(range), rend(range), tens(4).reverse()]]) {
      const second = first.clone().advance(1);
      assert.deepEqual([-1, 0, 1, 2].map((n) => second.get(n)), values);
      assert.deepEqual([first.distanceTo(last), last.distanceTo(second), distance(last, first)], [4, -3, -4]);
      assert.deepEqual([first, second, last].map((other) => Math.sign(second.compare(other))), [1, 0, -1]);
    }
  }
});

test('writes go through iterators of both directions', () => {
  for (const make of [...WRITABLE, from(List), own(OwnBidirectional)]) {
    const range = make(tens(4));
    begin(range).value = 1;
    rbegin(range).value = 4;
    if (WRITABLE.includes(make)) {
      begin(range).set(1, 2);
      rbegin(range).set(1, 3);
    }
    assert.deepEqual(between(begin(range), end(range)), WRITABLE.includes(make) ? [1, 2, 3, 4] : [1, 10, 20, 4]);
  }
});

test('the reverse iterator of a map has its key and mapped value, and that of a set cannot write', () => {
  for (const Class of [stowage.TreeMap, stowage.FlatMap]) {
    const map = new Class([['a', 1], ['b', 2]]);
    const last = rbegin(map);
    last.mapped += 5;
    assert.deepEqual([last.key, last.value, map.get('b')], ['b', ['b', 7], 7]);
    assert.throws(() => (last.value = ['c', 3]), /^TypeError: The elements of a set or map cannot be overwritten/);
  }
});

test('reading or stepping outside, and mixing sequences or directions, throws InvalidIteratorError', () => {
  for (const make of [...CHECKED_WRITABLE, from(List), from(TreeSet), from(stowage.FlatSet)]) {
    const [range, other] = [make(tens(2)), make(tens(2))];
    for (const [first, last] of [[begin, end], [rbegin, rend]]) {
      const misuses = [() => last(range).value, () => last(range).next(), () => first(range).prev(), () => next(first(range), 3),
        () => first(range).equals(first(other)), () => first(range).equals(undefined)];
      for (const misuse of misuses) assert.throws(misuse, InvalidIteratorError);
    }
    assert.throws(() => rbegin(range).equals(end(range)), InvalidIteratorError);
    assert.throws(() => end(range).equals(rbegin(range)), InvalidIteratorError);
  }
  const set = new Set([1]);
  for (const misuse of [() => end(set).value, () => end(set).next(), () => end(set).equals(end(new Set()))]) {
    assert.throws(misuse, InvalidIteratorError);
  }
});

test('an iterator of an array sees its present length', () => {
  const array = tens(3);
  const [second, last] = [next(begin(array)), end(array)];
  array.length = 1;
  assert.throws(() => second.value, InvalidIteratorError);
  assert.throws(() => subrange(second, last), InvalidIteratorError);
  array.push(7);
  assert.equal(second.value, 7);
});

test('a typed array refuses what does not fit, whatever its class or realm', () => {
  for (const bytes of [Uint8Array.of(1), Uint8ClampedArray.of(1), Buffer.of(1), runInNewContext('Uint8Array.of(1)')]) {
    assert.throws(() => (begin(bytes).value = 256), /^RangeError: Cannot store 256 as u8/);
    assert.throws(() => rbegin(bytes).set(0, '2'), TypeError);
    stowage.fill(bytes, 9);
    assert.equal(bytes[0], 9);
  }
});

test('wrong arguments are named', () => {
  const forward = begin(new Set([1, 2]));
  const mistakes = [
    [() => begin(5), /^TypeError: begin expected a range/],
    [() => end({ begin() {}, end() {} }), /^TypeError: end expected an iterator/],
    [() => next([1].values()), /^TypeError: next expected an iterator/],
    [() => distance(forward), /^TypeError: distance expected an iterator/],
    [() => next(forward, 0.5), /^RangeError: next moves by a whole number/],
    [() => advance(forward, '1'), /^TypeError: advance moves by a whole number/],
    [() => begin([1]).advance(NaN), /^RangeError: An iterator moves by a whole number/],
    [() => rbegin([1, 2]).advance('1'), /^RangeError: An iterator moves by a whole number, not by "1"/],
    [() => rbegin([1, 2]).get(0.5), /^RangeError: An iterator moves by a whole number, not by 0.5/],
    [() => prev(forward), /^TypeError: prev, to move back, needs a bidirectional iterator/],
    [() => rbegin(new stowage.HashSet()), /^TypeError: rbegin needs a bidirectional iterator/],
    [() => begin(new Array(2 ** 31)), /^RangeError: Iterators reach 2,147,483,647 elements/],
    [() => backInserter(new TreeSet()), /^TypeError: backInserter needs a container with pushBack/],
    [() => frontInserter(new Vector()), /^TypeError: frontInserter needs a container with pushFront/],
    [() => inserter([]), /^TypeError: inserter needs a container with insert/],
    [() => inserter(new List()), /^TypeError: inserter, for a sequence, expected an iterator/],
  ];
  for (const [mistake, message] of mistakes) assert.throws(mistake, message);
});

test('a subrange keeps its own iterators, and can be walked again', () => {
  const list = new List(tens(4));
  const first = next(list.begin());
  const part = subrange(first, prev(list.end()));
  first.next();
  part.begin().next();
  assert.deepEqual([[...part], [...part], distance(part)], [[10, 20], [10, 20], 2]);
  const walk = part[Symbol.iterator]();
  assert.deepEqual([[...walk], walk.next()], [[10, 20], { value: undefined, done: true }]);
});

test('the clones of an iterator over a generator move independently', () => {
  const letters = (function* () {
    yield* 'abc';
  })();
  const first = begin(letters);
  assert.deepEqual([next(first, 2).value, first.value, distance(first, end(letters))], ['c', 'a', 3]);
  assert.ok(next(first).equals(next(first)) && !first.equals(next(first)));
});

test('inserters add at the back, at the front, before a position, or by key', () => {
  const filled = (container, output) => {
    copy([3, 1, 3], output(container));
    return [...container];
  };
  for (const make of [(items) => items, from(Vector), from(Deque), from(List)]) {
    assert.deepEqual(filled(make([0]), backInserter), [0, 3, 1, 3]);
  }
  for (const Class of [Deque, List]) {
    const container = new Class([0]);
    copy([1, 2], frontInserter(container));
    assert.deepEqual(container.toArray(), [2, 1, 0]);
  }
  for (const Class of [Vector, Deque, List]) {
    for (const index of [0, 1, 2]) {
      const inserting = (container) => inserter(container, next(container.begin(), index));
      assert.deepEqual(filled(new Class([8, 9]), inserting), [8, 9].toSpliced(index, 0, 3, 1, 3));
    }
  }
  assert.deepEqual(filled(new TreeSet(), (set) => inserter(set, set.end())), [1, 3]);
  assert.deepEqual(filled(new stowage.FlatMultiSet(), inserter), [1, 3, 3]);
  const map = new stowage.HashMap([['a', 1]]);
  copy(new Map([['a', 2], ['b', 3]]), inserter(map));
  assert.deepEqual([map.get('a'), map.get('b')], [1, 3]);
});

test.run();
