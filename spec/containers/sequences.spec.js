import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { Deque, descending, DisposedError, InvalidIteratorError, List, Segment, Vector } from 'stowage';
import * as t from 'stowage/types';
import { structureOf } from '#internal';
import { rollBack } from '../segment/support.js';
import { assertNothingLive } from '../support/allocators.js';
import { seededRandom } from '../support/random.js';
import { countingComparator, onHeap, spaces, tracked, upTo } from './support.js';

const test = suite('sequences');

for (const Class of [Vector, Deque, List]) {
  test(`${Class.name}.resize fills with zero where there is one, and checks its arguments`, () => {
    const resized = (options, ...args) => {
      const sequence = new Class(options);
      sequence.resize(...args);
      return sequence.toArray();
    };
    assert.deepEqual([resized(onHeap(t.f64), 2), resized(onHeap(t.u64), 1), resized(undefined, 1)], [[0, 0], [0n], [undefined]]);
    assert.deepEqual(resized(onHeap(t.string), 2, 'x'), ['x', 'x']);
    assert.throws(() => resized(onHeap(t.string), 2), TypeError);
    assert.throws(() => resized(undefined, 2 ** 31), { code: 'ERR_OUT_OF_MEMORY', message: /is limited to [\d,]+\./ });
    for (const count of [-1, 1.5, NaN]) {
      const sequence = new Class();
      assert.throws(() => sequence.resize(count), RangeError);
      assert.throws(() => sequence.insert(sequence.end(), 1, count), RangeError);
    }
  });

  test(`${Class.name} takes an element from itself`, () => {
    for (const [, optionsFor] of spaces) {
      const rows = new Class([['a']], optionsFor(t.vector(t.string)));
      rows.begin().value = rows.front();
      rows.insert(rows.begin(), rows.front(), 20);
      rows.resize(30, rows.back());
      rows.pushBack(rows.front());
      assert.deepEqual(JSON.parse(JSON.stringify(rows)), Array(31).fill(['a']));
    }
  });

  test(`${Class.name} refuses a getter that removes the element that is being overwritten`, () => {
    const allocator = tracked(t.struct({ name: t.string }));
    const sequence = new Class([{ name: 'old' }], { allocator });
    const treacherous = { get name() { return sequence.popBack().name; } };
    assert.throws(() => (sequence.begin().value = treacherous), { name: 'TypeError', message: /must not change/ });
    assert.deepEqual(sequence.toArray(), [{ name: 'old' }]);
    sequence.dispose();
    assertNothingLive(allocator);
  });

  test(`${Class.name}.eraseIf refuses a predicate that changes it`, () => {
    const sequence = new Class([1, 2, 3]);
    assert.throws(() => sequence.eraseIf(() => sequence.popBack()), /must not change/);
    sequence.validate();
  });
}

for (const Class of [Vector, Deque]) {
  test(`${Class.name}: get and set are strict, and at is as on an array`, () => {
    for (const options of [undefined, onHeap(t.u8), onHeap(t.json())]) {
      const items = [10, 20, 30];
      const sequence = new Class(items, options);
      for (const index of [-1, 3, 0.5, NaN, Infinity, 2 ** 32]) {
        assert.throws(() => sequence.get(index), { name: 'RangeError', message: /of 3 elements/ });
        assert.throws(() => sequence.set(index, 1), RangeError);
      }
      assert.throws(() => sequence.get('0'), TypeError);
      for (const index of [-4, -3, -1, -0, 1.9, -1.9, 3, NaN, undefined, '1', Infinity]) assert.equal(sequence.at(index), items.at(index));
    }
  });

  test(`for…of over a ${Class.name} sees what the loop pushes, as over an array`, () => {
    const sequence = new Class([1]);
    for (const value of sequence) if (value < 40) sequence.pushBack(value + 1);
    assert.equal(sequence.size, 40);
  });
}

test('a Vector grows geometrically, and not at all within what was reserved', () => {
  const allocator = tracked(t.u32);
  const vector = new Vector({ allocator });
  for (let i = 0; i < 50_000; i++) vector.pushBack(i);
  assert.ok(allocator.stats().allocations < 20);
  vector.reserve(100_000);
  const { allocations } = allocator.stats();
  vector.resize(100_000);
  vector.clear();
  assert.deepEqual([vector.capacity, allocator.stats().allocations], [100_000, allocations]);
});

test('Vector.data() is a view of the elements', () => {
  for (const [, optionsFor] of spaces) {
    for (const [type, View, make] of [[t.i8, Int8Array, Number], [t.f64, Float64Array, Number], [t.u64, BigUint64Array, BigInt]]) {
      const vector = new Vector([3, 1, 2].map(make), optionsFor(type));
      assert.deepEqual(vector.data().sort(), View.from([1, 2, 3].map(make)));
      assert.equal(vector.get(2), make(3));
      vector.clear();
      assert.deepEqual(vector.data(), new View(0));
    }
    for (const type of [t.string, t.date, t.bool]) assert.throws(() => new Vector(optionsFor(type)).data(), /numeric element type/);
  }
  assert.throws(() => new Vector([1]).data(), /StdAllocator\(t\.f64\)/);
});

test('a write through Vector.data() is rolled back with its transaction', () => {
  const segment = Segment.heap({ size: 1 << 16 });
  const vector = segment.construct('samples', t.vector(t.f64), [1, 2]);
  rollBack(segment, () => vector.data().fill(9));
  assert.deepEqual(vector.toArray(), [1, 2]);
});

test('a Deque follows an array across many chunks', () => {
  for (const options of [undefined, ...spaces.map(([, optionsFor]) => optionsFor(t.f64))]) {
    const random = seededRandom(3);
    const deque = new Deque(options);
    const model = [];
    for (let round = 0; round < 60; round++) {
      const [ours, theirs] = random.pick([['pushBack', 'push'], ['pushFront', 'unshift'], ['popBack', 'pop'], ['popFront', 'shift']]);
      for (let i = random.below(1500); i > 0; i--) {
        const [actual, expected] = [deque[ours](i), model[theirs](i)];
        if (ours.startsWith('pop')) assert.equal(actual, expected);
      }
      const index = random.below(model.length);
      deque.insert(deque.begin().advance(index), -1, round);
      model.splice(index, 0, ...Array(round).fill(-1));
      deque.validate();
    }
    assert.deepEqual(deque.toArray(), model);
  }
});

test('a Deque that is used as a steady queue allocates nothing', () => {
  const allocator = tracked(t.f64);
  const deque = new Deque(upTo(2000), { allocator });
  const turn = () => upTo(5000, () => deque.pushBack(deque.popFront()));
  turn();
  const before = allocator.stats();
  turn();
  assert.equal(allocator.stats().allocations, before.allocations);
});

test('the positions of a Deque wrap round 32 bits', () => {
  const deque = new Deque(onHeap(t.u16));
  structureOf(deque).head = 2 ** 31 - 2500;
  for (let i = 0; i < 2000; i++) deque.pushBack(i);
  const last = deque.end().prev();
  for (let i = 2000; i < 9000; i++) deque.pushBack(i);
  deque.erase(deque.begin().advance(8000), deque.end());
  for (let i = 0; i < 1000; i++) deque.popFront();
  deque.shrinkToFit();
  deque.validate();
  assert.deepEqual([last.value, deque.toArray()], [1999, upTo(7000, (i) => i + 1000)]);
});

test('a List relinks between equal allocators, without allocating', () => {
  const allocator = tracked(t.string);
  const [left, right] = [['a', 'c'], ['b', 'd']].map((items) => new List(items, { allocator: allocator.rebind(t.string) }));
  const b = right.begin();
  const { allocations } = allocator.stats();
  left.merge(right);
  right.splice(right.end(), left, b);
  left.swap(right);
  assert.deepEqual([left.toArray(), right.toArray(), allocator.stats().allocations], [['b'], ['a', 'c', 'd'], allocations]);
  assert.ok(b.equals(left.begin()));
  right.dispose();
  assert.equal(b.value, 'b');
  left.dispose();
  assert.throws(() => b.value, DisposedError);
});

test('List.splice and merge check their arguments', () => {
  const list = new List([1, 2, 3]);
  const other = new List([4, 5]);
  for (const call of [() => list.splice(list.end(), [4]), () => list.merge(new Vector())]) assert.throws(call, /from a List/);
  const misuses = [
    () => list.splice(other.end(), other),
    () => list.splice(list.end(), other, list.begin()),
    () => list.splice(list.end(), other, other.end()),
    () => list.splice(list.end(), other, other.begin().next(), other.begin()),
  ];
  for (const misuse of misuses) assert.throws(misuse, InvalidIteratorError, String(misuse));
  list.merge(list);
  assert.deepEqual([list.toArray(), other.toArray()], [[1, 2, 3], [4, 5]]);
});

test('List.sort takes n log n comparisons on the hard inputs, and refuses a comparator that changes the list', () => {
  const size = 1024;
  for (const make of [() => 1, (i) => i, (i) => -i, (i) => Math.min(i, size - i)]) {
    const compare = countingComparator();
    const list = new List(upTo(size, make));
    list.sort(compare);
    assert.deepEqual(list.toArray(), upTo(size, make).sort((a, b) => a - b));
    assert.ok(compare.calls <= size * 11);
  }
  const list = new List([1, 3, 2]);
  list.sort(descending);
  assert.deepEqual(list.toArray(), [3, 2, 1]);
  assert.throws(() => list.sort(() => list.popBack() ?? 0), /must not change/);
});

test('List.unique and remove go by the equality of the element type', () => {
  const pairs = new List([[1, 2], [1, 2], [3, 4], [1, 2]], onHeap(t.tuple(t.u8, t.u8)));
  assert.deepEqual([pairs.unique(), pairs.remove([1, 2]), pairs.toArray()], [1, 2, [[3, 4]]]);
  const loose = new List([NaN, NaN, [1], [1]]);
  assert.deepEqual([loose.unique(), loose.remove([1]), loose.remove(NaN)], [1, 0, 1]);
  const readings = new List([1, 2, 3, 4, 5]);
  readings.unique((kept, reading) => reading - kept < 3);
  assert.deepEqual(readings.toArray(), [1, 4]);
});

test('for…of over a List may remove the element that it was given', () => {
  for (const [, optionsFor] of spaces) {
    const list = new List(upTo(6), optionsFor(t.u8));
    const seen = [];
    for (const value of list) if (seen.push(value) && value !== 3) list.remove(value);
    assert.deepEqual([seen, list.toArray()], [upTo(6), [3]]);

    list.assign(upTo(6));
    const walker = list[Symbol.iterator]();
    upTo(3, () => walker.next());
    list.eraseIf((value) => value < 3);
    assert.throws(() => walker.next(), InvalidIteratorError);
    list.clear();
    assert.ok(walker.next().done);
  }
});

test.run();
