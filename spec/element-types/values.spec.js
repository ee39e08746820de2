import assert from 'node:assert/strict';
import fc from 'fast-check';
import { suite } from 'uvu';
import { Segment, SegmentAllocator, StdAllocator, TrackingAllocator, TreeMap, TreeSet, Vector } from 'stowage';
import * as t from 'stowage/types';
import { assertNothingLive } from '../support/allocators.js';

const test = suite('element types');

const SPACES = {
  heap: (type) => new TrackingAllocator(new StdAllocator(type)),
  segment: (type) => new TrackingAllocator(new SegmentAllocator(Segment.shared({ size: 1 << 16, maxSize: 1 << 24 }), type)),
};
const integer = (min, max) => fc.integer({ min, max });
const anyString = fc.array(fc.oneof(integer(0, 255), integer(0, 0xffff)), { maxLength: 200, size: 'large' })
  .map((units) => String.fromCharCode(...units));
const Mixed = t.struct({ flag: t.bool, id: t.u64, 'odd name': t.optional(t.string), pair: t.tuple(t.i16, t.bytes) });

/** For each type: values that fit, and values that must be refused with a TypeError and with a RangeError. */
const CASES = [
  [t.bool, fc.boolean(), [0, 'true', null], []],
  [t.i8, integer(-128, 127), ['1', 1n], [128, -129, 0.5, NaN]],
  [t.u8, integer(0, 255), [true], [300, -1]],
  [t.i16, integer(-32768, 32767), [null], [32768]],
  [t.u16, integer(0, 65535), [[1]], [65536]],
  [t.i32, integer(-(2 ** 31), 2 ** 31 - 1), [undefined], [1.5, 2 ** 31, Infinity]],
  [t.u32, integer(0, 2 ** 32 - 1), [{}], [2 ** 32, -1]],
  [t.f32, fc.float(), ['0.5'], [1e39]],
  [t.f64, fc.double(), ['1', 1n, undefined], []],
  [t.i64, fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), [1], [2n ** 63n]],
  [t.u64, fc.bigInt(0n, 2n ** 64n - 1n), [1], [-1n, 2n ** 64n]],
  [t.date, fc.date({ noInvalidDate: true }), [0, '2020-01-01'], [new Date(NaN)]],
  [t.string, anyString, [1, null, Symbol('s'), () => ''], []],
  [t.bytes, fc.uint8Array(), ['ab', [1], new Uint16Array(1)], []],
  [t.json(), fc.json().map(JSON.parse), [undefined, NaN, 1n, new Map(), { at: new Date(0) }, [undefined], { toJSON: () => 1 }], []],
  [t.optional(t.f64), fc.option(fc.double(), { nil: undefined }), [null], []],
  [t.nullable(t.string), fc.option(anyString), [undefined, 1], []],
  [t.nullable(t.optional(t.u8)), fc.constantFrom(null, undefined, 0, 7), ['0'], [256]],
  [t.enum(['new', 'sold', '']), fc.constantFrom('new', 'sold', ''), [0, null, undefined], ['New']],
  [t.arrayOf(t.string), fc.array(anyString, { maxLength: 4 }), ['ab', new String('ab'), null, {}, ['leak', 1], new Array(1)], []],
  [t.arrayOf(t.f64, { length: 2 }), fc.tuple(fc.double(), fc.double()), [[1], [1, 2, 3], []], []],
  [
    t.arrayOf(t.arrayOf(t.tuple(t.string, t.nullable(t.u8)))),
    fc.array(fc.array(fc.tuple(fc.string(), fc.option(integer(0, 255))), { maxLength: 3 }), { maxLength: 3 }),
    [[[['leak', 1]], 'ab']],
    [[[['leak', 1]], [['leak', 256]]]],
  ],
  [t.tuple(t.string, t.u8), fc.tuple(anyString, integer(0, 255)), [['a'], ['a', 1, 2], 'ab'], [['leak', 256]]],
  [
    Mixed,
    fc.tuple(fc.boolean(), fc.bigInt(0n, 99n), fc.option(anyString, { nil: undefined }), integer(-9, 9), fc.uint8Array())
      .map(([flag, id, name, ...pair]) => ({ flag, id, 'odd name': name, pair })),
    [null, { flag: true, id: 1n, 'odd name': 'leak' }, { flag: true, id: 1n, pair: [1, new Uint8Array()], extra: 1 }],
    [{ flag: true, id: 1n, 'odd name': 'leak', pair: [1e6, new Uint8Array()] }],
  ],
];

for (const [space, allocatorFor] of Object.entries(SPACES)) {
  for (const [type, fitting, wrongKind, outOfRange] of CASES) {
    test(`${type} round-trips, and refuses what does not fit, on the ${space}`, () => {
      const allocator = allocatorFor(type);
      fc.assert(fc.property(fc.array(fitting, { minLength: 1 }), (values) => {
        const vector = new Vector(values, { allocator });
        for (const [misfits, Problem] of [[wrongKind, TypeError], [outOfRange, RangeError]]) {
          for (const misfit of misfits) {
            assert.throws(() => vector.pushBack(misfit), Problem);
            assert.throws(() => vector.set(0, misfit), Problem);
          }
        }
        vector.set(0, vector.get(0));
        assert.deepEqual(vector.toArray(), values);
        const twin = vector.clone();
        assert.ok(twin.equals(vector));
        vector.validate();
        twin.dispose();
        vector.dispose();
        assertNothingLive(allocator);
      }), { seed: 1, numRuns: 30 });
    });
  }

  const one = (type, value) => new Vector([value], { allocator: allocatorFor(type) });

  test(`long strings round-trip on the ${space}`, () => {
    for (const text of ['é\0'.repeat(100_000), '\ud800x'.repeat(100_000)]) assert.equal(one(t.string, text).get(0), text);
  });

  test(`reads are copies, and structs and tuples are frozen, on the ${space}`, () => {
    const given = Buffer.from([1, 2]);
    const bytes = one(t.bytes, given);
    given[0] = bytes.get(0)[1] = 9;
    assert.deepEqual(bytes.get(0), new Uint8Array([1, 2]));
    const dates = one(t.date, new Date(5));
    dates.get(0).setTime(6);
    assert.equal(+dates.get(0), 5);
    assert.throws(() => (one(t.struct({ x: t.u8 }), { x: 1 }).get(0).x = 2), TypeError);
    assert.throws(() => (one(t.tuple(t.u8), [1]).get(0)[0] = 2), TypeError);
  });

  test(`equality is by value, and tells values apart, on the ${space}`, () => {
    for (const [type, a, same, other] of [
      [t.f64, NaN, NaN, 1],
      [t.f64, 0, -0, 1],
      [t.date, new Date(1), new Date(1), new Date(2)],
      [t.bytes, Uint8Array.of(1), Uint8Array.of(1), Uint8Array.of(2)],
      [t.json(), { a: [1], b: 2 }, { b: 2, a: [1], c: undefined }, { a: { 0: 1 }, b: 2 }],
      [t.optional(t.u8), undefined, undefined, 0],
      [t.struct({ at: t.date }), { at: new Date(1) }, { at: new Date(1) }, { at: new Date(2) }],
      [t.arrayOf(t.date), [new Date(1)], new Set([new Date(1)]), [new Date(1), new Date(1)]],
      [t.nullable(t.u8), null, null, 0],
      [t.vector(t.u8), [1, 2], [1, 2], [1, 3]],
    ]) {
      assert.ok(one(type, a).equals(one(type, same)), `${type}`);
      assert.ok(!one(type, a).equals(one(type, other)), `${type}`);
    }
  });

  test(`a key is placed by its rounded value on the ${space}`, () => {
    const floats = new TreeSet([0.1, 0.1, Math.fround(0.1)], { allocator: allocatorFor(t.f32) });
    assert.deepEqual(floats.toArray(), [Math.fround(0.1)]);
    const pairs = new TreeSet([[0.1, 'b'], [0.1, 'a'], [0.1, 'b']], { allocator: allocatorFor(t.tuple(t.f32, t.string)) });
    assert.deepEqual(pairs.toArray().map(([, letter]) => letter), ['a', 'b']);
    assert.throws(() => floats.add(1e39), RangeError);
  });

  test(`a nested container is a live handle that ends with its element, on the ${space}`, () => {
    const allocator = allocatorFor(t.tuple(t.string, t.vector(t.struct({ name: t.string, tags: t.treeSet(t.string) }))));
    const map = new TreeMap([['a', [{ name: 'x', tags: new Set(['p']) }]]], { allocator });
    const list = map.get('a');
    const { tags } = list.get(0);
    for (let i = 0; i < 200; i++) map.set(`key ${i}`, list);
    tags.add('q');
    assert.deepEqual(JSON.parse(JSON.stringify(map.get('a'))), [{ name: 'x', tags: ['p', 'q'] }]);
    assert.throws(() => tags.dispose(), /ends with its element/);
    assert.throws(() => map.set('b', 5), /takes an iterable/);
    assert.throws(() => map.set('b', [{ name: 'y', tags: ['fine', 5] }]), TypeError);
    const popped = list.popBack();
    assert.throws(() => tags.size, { name: 'DisposedError' });
    map.dispose();
    assert.throws(() => list.size, { name: 'DisposedError' });
    assertNothingLive(allocator);
    assert.deepEqual(popped.tags.toArray(), ['p', 'q']);
  });
}

test('an error in a field names the field', () => {
  const points = new Vector({ allocator: new StdAllocator(t.struct({ x: t.f64, y: t.f64 })) });
  assert.throws(() => points.pushBack({ x: 1 }), /^TypeError: Field "y": Cannot store undefined as f64/);
  assert.throws(() => points.pushBack({ x: 1, y: 2, z: 3 }), /it has no field "z"/);
});

test('fields are laid out as in C, and a description says all', () => {
  assert.deepEqual([Mixed.size, Mixed.alignment], [32, 8]);
  assert.equal(`${Mixed}`, 'struct({ flag: bool, id: u64, "odd name": optional(string), pair: tuple(i16, bytes) })');
  const byLength = { allocator: 'pool', compare: (a, b) => a.length - b.length, compareName: 'length' };
  assert.equal(`${t.treeMap(t.string, t.json(), byLength)}`, 'treeMap(string, json, { allocator: "pool", compareName: "length" })');
});

test('a type that makes no sense is refused', () => {
  for (const [make, message] of [
    [() => t.struct({}), /at least one field/],
    [() => t.struct([t.u8]), /at least one field/],
    [() => t.struct({ x: 'f64' }), /The field "x" must be an element type/],
    [() => t.struct({ ['__proto__']: t.u8 }), /__proto__/],
    [() => t.tuple(), /at least one type/],
    [() => t.optional(t.json), /not a function/],
    [() => t.nullable(null), /must be an element type/],
    [() => t.enum([]), /at least one string/],
    [() => t.enum('new', 'sold'), /takes an array/],
    [() => t.enum(['a', 1]), /takes strings, not 1/],
    [() => t.enum(['a', 'a']), /"a" twice/],
    [() => t.arrayOf(t.u8, 3), /Expected options/],
    [() => t.arrayOf(t.u8, { length: -1 }), /length must be a whole number/],
    [() => t.hashSet(t.arrayOf(t.vector(t.u8))), /Cannot hash vector/],
    [() => t.vector(), /must be an element type/],
    [() => t.vector(t.u8, { compare: () => 0 }), /Unknown option "compare"/],
    [() => t.vector(t.u8, { allocator: 'fast' }), /'segment', 'pool' or 'adaptive'/],
    [() => t.treeSet(t.u8, { compare: (a, b) => a - b }), /needs a name/],
    [() => t.treeSet(t.u8, { compareName: 'lonely' }), /goes with a comparator/],
    [() => Array.from({ length: 32 }).reduce((type) => t.vector(type), t.u8), /32 deep/],
    [() => t.struct({ ['x'.repeat(70_000)]: t.u8 }), /65,536 characters/],
    [() => new SegmentAllocator(Segment.heap({ size: 1 << 16 }), t.vector(t.any())), /cannot hold vector\(any\).*t\.json/],
  ]) assert.throws(make, message);
});

test.run();
