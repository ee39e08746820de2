import assert from 'node:assert/strict';
import fc from 'fast-check';
import { suite } from 'uvu';
import * as stowage from 'stowage';
import * as t from 'stowage/types';
import { allocatorKinds } from '../support/allocators.js';

const { descending, HashSet, List, PriorityQueue, Segment, SegmentAllocator, SegmentFormatError, StdAllocator, TreeSet, Vector } = stowage;
const test = suite('arrayOf, enum and nullable');

const smallSegment = () => Segment.heap({ size: 1 << 16, maxSize: 1 << 24 });
const PLACES = [(type) => new StdAllocator(type), (type) => new SegmentAllocator(smallSegment(), type)];
const State = t.enum(['sold', 'new', 'broken']);

/** Key types, each with distinct values in ascending order. */
const KEYS = [
  [State, ['broken', 'new', 'sold']],
  [t.nullable(t.f64), [null, -Infinity, 0, 1]],
  [t.nullable(t.string), [null, '', 'a', 'null']],
  [t.nullable(State), [null, 'broken', 'new']],
  [t.arrayOf(t.string), [[], [''], ['', ''], ['a'], ['a', 'b'], ['ab']]],
  [t.nullable(t.arrayOf(t.nullable(t.i64))), [null, [], [null], [null, 0n], [-1n], [0n, null]]],
  [t.tuple(t.nullable(t.date), State), [[null, 'new'], [null, 'sold'], [new Date(0), 'broken']]],
  [t.alias('Code', t.flyweight(t.nullable(t.u8))), [null, 0, 1]],
];

for (const [type, sorted] of KEYS) {
  const check = (property) => {
    const shuffled = fc.shuffledSubarray(sorted, { minLength: sorted.length });
    for (const place of PLACES) fc.assert(fc.property(shuffled, (keys) => property(keys, place)), { seed: 1, numRuns: 3, includeErrorInReport: true });
  };

  test(`${type} is a key of every set and map`, () => check((keys, place) => {
    const twice = [...keys, ...structuredClone(keys)];
    for (const family of ['Tree', 'Flat', 'Hash']) {
      const set = new stowage[`${family}Set`](twice, { allocator: place(type) });
      const map = new stowage[`${family}Map`]({ allocator: place(t.tuple(type, t.u8)) });
      for (const key of keys) map.set(key, sorted.indexOf(key));
      assert.deepEqual([...set], family === 'Hash' ? keys : sorted);
      assert.deepEqual(structuredClone(sorted).map((key) => map.get(key)), [...sorted.keys()]);
      map.validate();
      assert.ok(keys.every((key) => set.delete(key) && !set.has(key)));
    }
    for (const Multi of [stowage.TreeMultiSet, stowage.FlatMultiSet]) {
      const multi = new Multi(twice, { allocator: place(type), compare: descending });
      assert.deepEqual([...multi], sorted.flatMap((key) => [key, key]).reverse());
      assert.equal(multi.count(sorted[0]), 2);
    }
  }));

  test(`${type} has the same order in sequences, heaps and algorithms`, () => check((keys, place) => {
    const allocator = place(type);
    const vector = new Vector(keys, { allocator });
    const list = new List(keys, { allocator });
    const heap = new PriorityQueue(keys, { allocator });
    stowage.sort(vector);
    list.sort();
    assert.deepEqual([[...vector], [...list]], [sorted, sorted]);
    assert.ok(stowage.binarySearch(vector, sorted[0]));
    assert.equal(heap.compare(heap.clone()), 0);
    assert.deepEqual(keys.map(() => heap.pop()), sorted.toReversed());
    assert.equal(vector.compare(new Vector(sorted.slice(1), { allocator })), -1);
  }));
}

test('a key that has no order is refused beside null too', () => {
  const set = new TreeSet([null], { allocator: new StdAllocator(t.nullable(t.f64)) });
  for (const key of [NaN, undefined, {}]) assert.throws(() => set.add(key), TypeError);
  assert.deepEqual([...set], [null]);
});

test('an array key may be written as any iterable, and is placed by its rounded value', () => {
  for (const Class of [TreeSet, HashSet]) {
    const set = new Class({ allocator: new StdAllocator(t.arrayOf(t.f32)) });
    for (const key of [[0.1], Float32Array.of(0.1), new Set([0.1]), [0.1].values()]) set.add(key);
    assert.deepEqual([...set], [[Math.fround(0.1)]]);
  }
});

test('an array is a frozen copy that outlasts its element, under every allocator', () => {
  for (const kind of allocatorKinds) {
    const { allocatorFor, finish } = kind.create();
    const given = ['a', 'b'];
    const rows = new Vector([{ tags: given, none: [] }], { allocator: allocatorFor(t.struct({ tags: t.arrayOf(t.string), none: t.arrayOf(t.f64) })) });
    given.push('c');
    const { tags, none } = rows.get(0);
    rows.validate();
    rows.dispose();
    finish();
    assert.deepEqual([tags, none], [['a', 'b'], []], kind.name);
    assert.ok(Object.isFrozen(tags) && Object.isFrozen(none) && !Object.isFrozen(given));
  }
});

test('an error says which element did not fit, and an endless iterable is cut off', () => {
  const ref = smallSegment().construct('row', t.struct({ states: t.arrayOf(State, { length: 2 }) }));
  assert.deepEqual(ref.value, { states: ['sold', 'sold'] });
  assert.throws(() => (ref.value = { states: ['new', 'lost'] }), /^RangeError: Field "states": Element 1: .*"lost".*"sold", "new", "broken"/);
  assert.throws(() => (ref.value = { states: (function* () { for (;;) yield 'new'; })() }), /exactly 2 elements/);
});

test('an enum takes one byte up to 256 strings, and two beyond', () => {
  const names = Array.from({ length: 257 }, (_, i) => `n${i}`);
  assert.deepEqual([t.enum(names.slice(1)).size, t.enum(names).size], [1, 2]);
  assert.deepEqual(smallSegment().construct('all', t.vector(t.enum(names)), names).toArray(), names);
});

test('each of the three types moves a segment to format 2, with a flag of its own', () => {
  const headerAfter = (type) => {
    const segment = smallSegment();
    segment.construct('object', t.vector(t.struct({ field: type })));
    return [segment.core.flags.version, segment.core.flags.features];
  };
  assert.deepEqual([t.optional(t.u8), t.arrayOf(t.u8), State, t.nullable(t.u8)].map(headerAfter), [[1, 0], [2, 4], [2, 8], [2, 16]]);
});

test('validation finds an enum out of range and an array of a wrong length', () => {
  const damage = (type, value, change) => {
    const segment = smallSegment();
    const ref = segment.construct('object', type, value);
    const view = new DataView(segment.buffer, segment.byteOffset);
    change(view, (segment.handleOf(ref) % 2 ** 32) * 8 + 24);
    assert.throws(() => segment.validate(), SegmentFormatError);
    return () => ref.value;
  };
  const setLength = (length) => (view, slot) => view.setInt32(view.getUint32(slot, true) * 8, length, true);
  for (const read of [
    damage(State, 'new', (view, slot) => view.setUint8(slot, 3)),
    damage(t.arrayOf(State), ['new'], (view, slot) => view.setUint8(view.getUint32(slot, true) * 8 + 4, 3)),
    damage(t.arrayOf(t.u8, { length: 2 }), [1, 2], setLength(1)),
    ...[0, -1, 2 ** 20, 2 ** 30].map((length) => damage(t.arrayOf(t.u8), [1, 2], setLength(length))),
  ]) assert.throws(read, SegmentFormatError);
});

test.run();
