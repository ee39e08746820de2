import assert from 'node:assert/strict';
import * as stowage from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { seededRandom } from '../support/random.js';

const { ascending, Deque, descending, makeHeap, nthElement, partialSort, rbegin, rend, sort, sortHeap, stableSort, Vector } = stowage;
const test = suite('sorting');

const PATTERNS = {
  random: (i, n, random) => random.below(n),
  'all equal': () => 7,
  'two values': (i, n, random) => random.below(2),
  'few values': (i, n, random) => random.below(40),
  sorted: (i) => i,
  reversed: (i, n) => n - i,
  'organ pipe': (i, n) => Math.min(i, n - i),
  sawtooth: (i) => i % 100,
  'sorted but for the last': (i, n) => (i === n - 1 ? -1 : i),
  'sorted with noise': (i, n, random) => (random() < 0.01 ? random.below(n) : i),
};

function patterned(pattern, n) {
  const random = seededRandom(n);
  return Array.from({ length: n }, (_, i) => PATTERNS[pattern](i, n, random));
}

/** How often `work` calls the comparator that it is given. */
function comparisons(work, order = (a, b) => a - b) {
  let count = 0;
  work((a, b) => {
    count++;
    return order(a, b);
  });
  return count;
}

const sortedCopy = (numbers) => Array.from(Float64Array.from(numbers).sort());
const assertAtMost = (count, bound, what) => assert.ok(count <= bound, `${what}: ${count} comparisons, where ${bound} are allowed`);

// The longer length is split by a sample first.
for (const n of [1000, 17_000]) {
  test(`sort takes O(n log n) comparisons on hard inputs of ${n}, and O(n) on the plainest`, () => {
    for (const pattern of Object.keys(PATTERNS)) {
      const values = patterned(pattern, n);
      const expected = sortedCopy(values);
      const linear = ['all equal', 'two values', 'sorted', 'reversed'].includes(pattern);
      assertAtMost(comparisons((compare) => sort(values, compare)), linear ? 5 * n : 1.7 * n * Math.log2(n), pattern);
      assert.deepEqual(values, expected);
    }
  });
}

test('the other sorts and the heaps keep their bounds on hard inputs', () => {
  const n = 2000;
  for (const pattern of Object.keys(PATTERNS)) {
    const expected = sortedCopy(patterned(pattern, n));
    const after = (name, bound, work) => {
      const values = patterned(pattern, n);
      assertAtMost(comparisons((compare) => work(values, compare)), bound, `${name}, ${pattern}`);
      return values;
    };
    assert.deepEqual(after('stableSort', n * Math.log2(n), stableSort), expected);
    assert.equal(after('nthElement', 10 * n, (values, compare) => nthElement(values, n / 2, compare))[n / 2], expected[n / 2]);
    assert.deepEqual(after('partialSort', 2 * n * Math.log2(16), (values, compare) => partialSort(values, 16, compare)).slice(0, 16),
      expected.slice(0, 16));
    const heap = after('makeHeap', 3 * n, makeHeap);
    assertAtMost(comparisons((compare) => sortHeap(heap, compare)), 2 * n * Math.log2(n), `sortHeap, ${pattern}`);
    assert.deepEqual(heap, expected);
  }
});

test('stableSort keeps records with equal keys in order', () => {
  for (const pattern of Object.keys(PATTERNS)) {
    const records = patterned(pattern, 500).map((key, serial) => ({ key, serial }));
    const expected = records.toSorted((a, b) => a.key - b.key);
    stableSort(records, (a, b) => a.key - b.key);
    assert.deepEqual(records, expected);
  }
});

/** McIlroy's adversary settles an element's value only when it must, and so that each pivot turns out among the least. */
function adversary(n) {
  const values = new Array(n).fill(n);
  let settled = 0;
  let candidate = 0;
  const order = (a, b) => {
    if (values[a] === n && values[b] === n) values[a === candidate ? a : b] = settled++;
    if (values[a] === n) candidate = a;
    else if (values[b] === n) candidate = b;
    return values[a] - values[b];
  };
  return { values, order, items: [...values.keys()] };
}

test('an adversary cannot make sort or nthElement quadratic', () => {
  for (const n of [3000, 17_000]) {
    const { values, order, items } = adversary(n);
    assertAtMost(comparisons((compare) => sort(items, compare), order), 4 * n * Math.log2(n), 'sort');
    assert.deepEqual(items.map((item) => values[item]), sortedCopy(values));
  }
  const { values, order, items } = adversary(3000);
  assertAtMost(comparisons((compare) => nthElement(items, 2900, compare), order), 4 * 3000 * Math.log2(3000), 'nthElement');
  assert.equal(values[items[2900]], sortedCopy(values)[2900]);
});

test('nthElement settles every position among many duplicates', () => {
  const values = patterned('few values', 300);
  const expected = sortedCopy(values);
  for (let nth = 0; nth < values.length; nth++) {
    const copy = values.slice();
    nthElement(copy, nth);
    assert.ok(copy[nth] === expected[nth] && copy.every((value, i) => (value - copy[nth]) * (i - nth) >= 0), `at ${nth}`);
  }
});

const NUMERIC_ARRAYS = [Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array, Float32Array,
  Float64Array, BigInt64Array, BigUint64Array];

/** Every bit is random, so every sign and magnitude occurs; NaN is replaced. */
function randomBits(Class, length, random) {
  const array = new Class(Uint8Array.from({ length: length * Class.BYTES_PER_ELEMENT }, () => random.below(256)).buffer);
  return array.map((value) => (Number.isNaN(value) ? 1 : value));
}

/** The built-in sort puts -0 before 0, so this is for numbers without -0. */
function assertSortsAsBuiltIn(array) {
  const expected = array.slice().sort();
  const [up, down] = [array.slice(), array.slice()];
  sort(up);
  sort(down, descending);
  assert.deepEqual(up, expected);
  assert.deepEqual(down, expected.reverse());
}

test('every kind of typed array sorts over its whole span of values', () => {
  const random = seededRandom(1);
  for (const Class of NUMERIC_ARRAYS) {
    for (const length of [47, 48, 1000, 34_000]) assertSortsAsBuiltIn(randomBits(Class, length, random));
  }
});

test('the radix sort copes with keys that are clustered, nested or alike', () => {
  const random = seededRandom(2);
  const shapes = [
    () => 1.5, (i) => i, (i) => -i - 1, () => random.below(3) - 1.5, () => 1 + random.below(2 ** 20) * Number.EPSILON,
    (i) => (i === 0 ? -1e300 : 1e9 + random()), () => 2 ** (random.below(2000) - 1000),
  ];
  for (const shape of shapes) assertSortsAsBuiltIn(Float64Array.from({ length: 40_000 }, (_, i) => shape(i)));
  const edges = [0n, 1n, -1n, 2n ** 31n, 2n ** 32n, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)];
  for (const Class of [BigInt64Array, BigUint64Array]) {
    assertSortsAsBuiltIn(Class.from({ length: 500 }, () => random.pick(edges) + BigInt(random.below(3) - 1)));
  }
});

test('infinities and the least numbers sort, and a stable sort keeps -0 and 0 in their order, in every kind of range', () => {
  const random = seededRandom(3);
  const values = Array.from({ length: 300 }, () =>
    random.pick([0, -0, Infinity, -Infinity, 5e-324, -5e-324, Number.MAX_VALUE, -Number.MAX_VALUE, 1, -1, -2.5]));
  const allocator = new stowage.SegmentAllocator(stowage.Segment.heap({ size: 1 << 18 }), t.f64);
  const makers = [() => values.slice(), () => Float64Array.from(values), () => new Vector(values, { allocator }), () => new Deque(values)];
  for (const make of makers) {
    for (const compare of [ascending, descending]) {
      const [forward, backward] = [make(), make()];
      stableSort(forward, compare);
      stableSort(rbegin(backward), rend(backward), compare);
      assert.deepEqual([...forward], values.toSorted(compare));
      assert.deepEqual([...backward], values.toReversed().sort(compare).reverse());
    }
  }
});

test('the default order compares strings as strings, and refuses NaN and mixed kinds with nothing changed', () => {
  const words = ['24x', '3', '10'];
  sort(words);
  assert.deepEqual(words, ['10', '24x', '3']);
  for (const length of [5, 100]) {
    const numbers = patterned('reversed', length);
    const spoilt = [numbers.with(0, NaN), Float64Array.from(numbers).with(3, NaN), Float32Array.from(numbers).with(3, NaN),
      numbers.with(3, '3'), numbers.with(0, 1n), numbers.with(2, undefined), numbers.map((id) => ({ id }))];
    for (const range of spoilt) {
      const before = range.slice();
      for (const algorithm of [sort, stableSort]) assert.throws(() => algorithm(range), /^TypeError: Cannot order/);
      assert.deepEqual(range, before);
      for (const name of ['makeHeap', 'minElement', 'maxElement']) assert.throws(() => stowage[name](range), /^TypeError: Cannot order/);
    }
  }
  for (const name of ['pushHeap', 'popHeap']) assert.throws(() => stowage[name](Float64Array.of(3, 1, NaN)), /^TypeError: Cannot order/);
});

test('a Buffer too long to be listed is rearranged on a copy, although its slice is none', () => {
  const bytes = Buffer.alloc(2 ** 22 + 1, 1).fill(2, 0, 2);
  assert.equal(stowage.stablePartition(bytes, (byte) => byte === 1).distanceTo(stowage.end(bytes)), 2);
  assert.deepEqual([bytes.indexOf(2), bytes.at(-1)], [bytes.length - 2, 2]);
});

test('a range that is too long for a scratch copy gets an error that states the limit', () => {
  const bytes = new Uint8Array(2 ** 26 + 1);
  assert.throws(() => sort(rbegin(bytes), rend(bytes), (a, b) => a - b), { name: 'OutOfMemoryError', message: /the limit is 67,108,864/ });
});

test('the fast paths of every kind of array agree with the general ones', () => {
  const random = seededRandom(7);
  for (const Class of NUMERIC_ARRAYS) {
    const choices = randomBits(Class, 4, random);
    const array = Class.from({ length: 40 }, () => random.pick(choices));
    const calls = [['find', choices[0]], ['count', choices[1]], ['remove', choices[2]], ['unique'], ['minElement'], ['maxElement'],
      ['reduce'], ['equal', array], ['equal', array.toReversed()]];
    for (const [name, ...args] of calls) {
      const [fast, general] = [array.slice(), new stowage.List(array)].map((range) => {
        const result = stowage[name](range, ...args);
        return [result.next ? stowage.distance(stowage.begin(range), result) : result, [...range]];
      });
      assert.deepEqual(fast, general, `${name} on ${Class.name}`);
    }
  }
});

test('the numeric heap loops order long heaps, also in the middle of an array', () => {
  const random = seededRandom(4);
  for (const Class of NUMERIC_ARRAYS) {
    for (const compare of [ascending, descending]) {
      const array = randomBits(Class, 1100, random);
      const expected = Class.of(...array.slice(0, 100), ...array.slice(100).sort(compare));
      const at = (index) => stowage.next(stowage.begin(array), index);
      makeHeap(at(100), at(700), compare);
      for (let last = 701; last <= 1100; last++) stowage.pushHeap(at(100), at(last), compare);
      for (let last = 1100; last > 100; last--) stowage.popHeap(at(100), at(last), compare);
      assert.deepEqual(array, expected);
    }
  }
});

test('the numeric heap loops reach beyond 2^31 elements into a segment', () => {
  const segment = stowage.Segment.heap({ size: 2 ** 31 + 2 ** 20 });
  segment.allocate(2 ** 31);
  const values = Array.from(randomBits(Uint8Array, 200, seededRandom(5)));
  const queue = new stowage.PriorityQueue(values.slice(100), { allocator: new stowage.SegmentAllocator(segment, t.u8) });
  for (const value of values.slice(0, 100)) queue.push(value);
  assert.deepEqual(values.map(() => queue.pop()), values.toSorted(descending));
});

test('a PriorityQueue of any values takes the numeric loops only for numbers', () => {
  const numbers = new stowage.PriorityQueue([2, 9, 4]);
  for (const misfit of ['5', 5n, NaN, undefined]) assert.throws(() => numbers.push(misfit), /^TypeError: Cannot order/);
  numbers.push(5);
  assert.deepEqual([1, 2, 3, 4, 5].map(() => numbers.pop()), [9, 5, 4, 2, undefined]);
  numbers.push('b');
  assert.throws(() => numbers.push(5), /^TypeError: Cannot order/);
  assert.throws(() => new stowage.PriorityQueue([2, '9']), /^TypeError: Cannot order/);
  assert.deepEqual(numbers.toArray(), ['b']);

  const values = patterned('random', 500);
  const queue = new stowage.PriorityQueue({ compare: ascending });
  for (const value of values) queue.push(value);
  assert.deepEqual(values.map(() => queue.pop()), sortedCopy(values));
});

test('shuffle and sample make every outcome about as likely as any other', () => {
  const random = seededRandom(6);
  const draws = {
    shuffle(letters) {
      letters.push(...'abc');
      stowage.shuffle(letters, random);
    },
    sample: (letters) => stowage.sample('abcd', stowage.backInserter(letters), 2, random),
  };
  for (const draw of Object.values(draws)) {
    const tallies = {};
    for (let i = 0; i < 6000; i++) {
      const letters = [];
      draw(letters);
      tallies[letters] = (tallies[letters] ?? 0) + 1;
    }
    assert.deepEqual(Object.values(tallies).map((tally) => Math.abs(tally - 1000) < 100), new Array(6).fill(true));
  }
});

test.run();
