// What the model suites leave out of PriorityMap, RingBuffer and BitSet, and of the heap of a PriorityQueue.
import assert from 'node:assert/strict';
import { ascending, BitSet, Deque, DisposedError, HashMap, PriorityMap, PriorityQueue, Queue, RingBuffer, Segment, sort, Stack, toPlain, Vector } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { parseType } from '#internal';
import { seededRandom } from '../support/random.js';
import { placements } from './placements.js';
import { onHeap, upTo } from './support.js';

const test = suite('PriorityMap, RingBuffer, BitSet and heaps');

const drain = (queue) => upTo(queue.size, () => queue.pop());
const newSegment = () => Segment.heap({ size: 1 << 16, maxSize: 1 << 22 });

test('on the default allocator, a PriorityMap agrees with a Map through many changes', () => {
  const random = seededRandom(1);
  const keys = upTo(300, (i) => [i, `${i}`, { i }][i % 3]);
  const map = new PriorityMap({ compare: ascending });
  const model = new Map();
  for (let step = 0; step < 5000; step++) {
    const [key, priority, action] = [random.pick(keys), random(), random.below(4)];
    if (action < 2) {
      map.set(key, priority);
      model.set(key, priority);
    } else if (action === 2) {
      assert.equal(map.delete(key), model.delete(key));
    } else if (step % 3 === 0 && model.size > 0) {
      const [first, least] = map.pop();
      assert.deepEqual([least, model.get(first)], [Math.min(...model.values()), least]);
      model.delete(first);
    }
  }
  map.validate();
  assert.deepEqual(drain(map), [...model].sort((a, b) => a[1] - b[1]));
});

test('a PriorityMap refuses a priority without a place, and takes rules for its keys', () => {
  const map = new PriorityMap([['a', 1], ['B', 2]], { hash: (key) => key.toLowerCase(), equals: (a, b) => a.toLowerCase() === b.toLowerCase() });
  for (const key of ['a', 'c']) for (const misfit of [NaN, '3', undefined]) assert.throws(() => map.set(key, misfit), /^TypeError: Cannot order/);
  assert.deepEqual(drain(map.clone().set('A', 3)), [['a', 3], ['B', 2]]);
  assert.deepEqual([map.equals(new PriorityMap([['B', 2], ['a', 1]])), map.equals(new PriorityMap([['B', 2], ['a', 0]]))], [true, false]);
  assert.deepEqual([map.equals(new HashMap(map)), new HashMap(map).equals(map)], [false, false]);
  assert.throws(() => new PriorityMap([[1, 2]], { compare: (a, b) => a < b }), /a - b/);
});

test('a PriorityMap whose keys come and go does not grow', () => {
  const segment = newSegment();
  const map = segment.construct('timers', t.priorityMap(t.u32, t.f64));
  const churn = (from) => upTo(2000, (i) => map.set(from + i, i % 7).size > 50 && map.pop());
  churn(0);
  const before = segment.stats().usedBytes;
  churn(2000);
  assert.ok(before > 0);
  assert.equal(segment.stats().usedBytes, before);
});

const CHANGES = {
  PriorityMap: [(map) => map.set(99, 1), (map) => map.delete(3), (map) => map.pop()],
  PriorityQueue: [(queue) => queue.push(1), (queue) => queue.pop(), (queue) => queue.pushPop(30), (queue) => queue.pushRange([2, 1]), (queue) => queue.eraseIf((n) => n === 0)],
};

for (const placement of placements) {
  for (const [name, changes] of Object.entries(CHANGES)) {
    test(`${placement.name}: the comparator of a ${name} cannot change it, and a throw leaves it as it was`, () => {
      const { optionsFor, finish } = placement.open();
      const isMap = name === 'PriorityMap';
      let onCall = () => {};
      const options = { ...optionsFor({ elementType: (type) => (isMap ? t.tuple(type, type) : type) }), compare: (a, b) => (onCall(), a - b) };
      const make = () => (isMap ? new PriorityMap(upTo(20, (i) => [i, 2 * i]), options) : new PriorityQueue(upTo(20, (i) => 2 * i), options));
      const [heap, other] = upTo(2, make);
      const before = heap.toArray();
      const intrusions = [...changes, () => heap.clear(), () => heap.assign([]), () => other.swap(heap), () => heap.dispose()];
      for (const change of changes) {
        for (const [i, intrude] of intrusions.entries()) {
          let calls = 0;
          onCall = () => calls++ === i % 3 && intrude(heap);
          assert.throws(() => change(heap), new RegExp(`^TypeError: .* must not change the ${name}`));
          assert.deepEqual(heap.toArray(), before);
        }
      }
      heap.dispose();
      other.dispose();
      finish();
    });
  }
}

test('a default PriorityQueue changes between numbers and other values, and swaps with one over a given vector', () => {
  const queue = new PriorityQueue([1, 3, 2]);
  const vector = new Vector(['b', 'a']);
  const other = new PriorityQueue({ container: vector });
  queue.swap(other);
  assert.deepEqual([vector.front(), vector.size, drain(queue)], [3, 3, ['b', 'a']]);
  queue.pushRange([0.5, 4]);
  assert.throws(() => queue.pushRange([7, 9, 'x']), /Cannot order/);
  assert.throws(() => queue.pushPop(NaN), /Cannot order/);
  assert.deepEqual([queue.pushPop(5), queue.pushPop(1), queue.eraseIf((n) => n < 1), queue.toArray()], [5, 4, 1, [1]]);
  queue.assign([2n, 5n]);
  assert.equal(queue.top(), 5n);
  queue.assign([8]);
  queue.dispose();
  for (const use of [() => queue.size, () => queue.push(1), () => queue.pop(), () => [...queue]]) assert.throws(use, DisposedError);
});

test('an adaptor calls the overrides of a subclass of its sequence', () => {
  for (const [Adaptor, Base, expected] of [[Stack, Vector, 'pushBack popBack'], [Queue, Deque, 'pushBack popFront'], [PriorityQueue, Vector, 'popBack']]) {
    const calls = [];
    class Logged extends Base {}
    for (const name of ['pushBack', 'popBack', 'popFront', 'clear'].filter((member) => member in Base.prototype)) {
      Logged.prototype[name] = function (...values) {
        calls.push(name);
        return Base.prototype[name].apply(this, values);
      };
    }
    const adaptor = new Adaptor({ container: Logged, ...onHeap(t.i32) });
    adaptor.push(4);
    assert.equal(adaptor.pop(), 4);
    adaptor.clear();
    assert.equal(calls.join(' '), `${expected} clear`);
  }
});

test('deep equality ignores the order inside a heap, ties included, but not repetitions', () => {
  const heapOf = (...ids) => new PriorityQueue(ids.map((id) => ({ rank: 0, tags: [id] })), { compare: (a, b) => a.rank - b.rank });
  assert.deepEqual(heapOf(1, 2, 2, 3), heapOf(2, 3, 1, 2));
  assert.notDeepEqual(heapOf(1, 1, 2), heapOf(1, 2, 2));
  assert.deepEqual(new Stack([1], { container: Deque }), new Stack([1]));
});

test('a RingBuffer drops elements only in its constructor and its pushes', () => {
  const ring = new RingBuffer([5, 3, 1, 2], { capacity: 3 });
  const overfills = [() => ring.assign([1, 2, 3, 4]), () => ring.resize(4), () => ring.insertAt(1, 0), () => ring.clone({ capacity: 2 })];
  for (const overfill of overfills) assert.throws(overfill, /^RangeError: \d elements do not fit a RingBuffer/);
  sort(ring);
  assert.deepEqual([ring.toArray(), ring.capacity, ring.maxSize()], [[1, 2, 3], 3, 3]);
  const larger = ring.clone({ capacity: 9 });
  larger.swap(ring);
  assert.deepEqual([ring.pushBack(4), larger.pushBack(4)], [undefined, 1]);
  assert.throws(() => new RingBuffer(), /^TypeError: A RingBuffer needs a capacity/);
  assert.throws(() => t.ringBuffer(t.u8), /^TypeError: A RingBuffer needs a capacity/);
  for (const capacity of [0, 1.5, NaN, 2 ** 30 + 1]) assert.throws(() => new RingBuffer({ capacity }), RangeError);
});

test('a RingBuffer larger than a chunk of a deque keeps the newest elements', () => {
  for (const options of [{}, onHeap(t.f64)]) {
    const ring = new RingBuffer(upTo(12_000), { capacity: 5000, ...options });
    ring.validate();
    assert.deepEqual(ring.toArray(), upTo(5000, (i) => 7000 + i));
  }
});

test('a BitSet names bad input', () => {
  const bits = new BitSet([true], { size: 40 });
  for (const index of [-1, 40, 0.5, NaN]) for (const name of ['get', 'set', 'flip']) assert.throws(() => bits[name](index), RangeError);
  assert.throws(() => bits.flip(undefined), TypeError);
  assert.throws(() => bits.set(1, 1), /A bit is true or false/);
  assert.throws(() => bits.nextSet(-1), RangeError);
  assert.throws(() => bits.or(new BitSet({ size: 41 })), /^RangeError: Cannot combine bit sets of 40 and 41 bits/);
  assert.throws(() => bits.and([true]), /Expected a BitSet/);
  assert.throws(() => new BitSet([true, true], { size: 1 }), RangeError);
  assert.throws(() => new BitSet(onHeap(t.u8)), /has the type t\.bool/);
  assert.deepEqual([bits.count(), bits.nextSet(2 ** 40), bits.xor(bits).count()], [1, -1, 0]);
});

test('each is stored under a description that reads back, and migrates without loss', () => {
  const segment = newSegment();
  const objects = [
    ['priorityMap(string, f64, { compare: ascending })', t.priorityMap(t.string, t.f64, { compare: ascending }), new Map([['a', 1], ['b', 2]])],
    ['ringBuffer(u8, { allocator: "pool", capacity: 3 })', t.ringBuffer(t.u8, { capacity: 3, allocator: 'pool' }), [1, 2, 3]],
    ['bitSet', t.bitSet(), [true, false]],
    ['bitSet({ allocator: "pool" })', t.bitSet({ allocator: 'pool' }), [false, true]],
  ];
  for (const [description, type, contents] of objects) {
    assert.deepEqual([type.description, parseType(description).description], [description, description]);
    assert.deepEqual(toPlain(segment.construct(description, type, contents)), contents);
  }
  const [[mapName, Map1], [ringName, Ring3], [bitsName, Bits]] = objects;
  assert.throws(() => segment.migrate(ringName, Ring3, t.ringBuffer(t.u8, { capacity: 2 })), /do not fit a RingBuffer/);
  assert.throws(() => segment.construct('overfull', Ring3, [1, 2, 3, 4]), /do not fit a RingBuffer/);
  assert.throws(() => segment.find(ringName, Ring3).swap(new RingBuffer({ capacity: 4 })), /capacity .* is fixed/);
  assert.deepEqual(segment.migrate(ringName, Ring3, t.ringBuffer(t.u16, { capacity: 4 })).toArray(), [1, 2, 3]);
  assert.deepEqual(segment.migrate(mapName, Map1, t.priorityMap(t.string, t.f64)).top(), ['b', 2]);
  assert.deepEqual(segment.migrate(bitsName, Bits, t.vector(t.bool)).toArray(), [true, false]);
  segment.validate();
});

test.run();
