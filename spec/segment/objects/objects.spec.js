import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { DisposedError, OutOfMemoryError, Segment, sort, TypeMismatchError, Vector } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { assertOneFreeBlock, on, oops, rollBack } from '../support.js';
import { smallSegment } from './support.js';

const test = suite('objects');
const Prices = t.treeMap(t.string, t.f64);

test('find gives the same container, in a copy of the segment too', () => {
  const segment = smallSegment();
  const prices = segment.construct('prices', Prices, [['tea', 2.5]]);
  segment.find('prices', t.treeMap(t.string, t.f64)).set('jam', 4);
  assert.equal(prices.get('jam'), 4);
  assert.deepEqual(Segment.restore(segment.snapshot()).find('prices', Prices).toArray(), [['jam', 4], ['tea', 2.5]]);
  assert.equal(segment.find('Prices', Prices), undefined);
});

test('a name that is taken is refused before the initial value is read', () => {
  const segment = smallSegment();
  segment.construct('taken', t.u8, 1);
  const unread = { [Symbol.iterator]: () => assert.fail('it was read') };
  assert.throws(() => segment.construct('taken', Prices, unread), { code: 'ERR_STOWAGE', message: /named "taken" already/ });
  assert.equal(segment.findOrConstruct('taken', t.u8, 2).value, 1);
  assert.equal(segment.findOrConstruct('free', t.u8, 2).value, 2);
});

test('a name that is taken while the value is built is refused, and the value is freed', () => {
  const segment = smallSegment();
  function* words() {
    yield 'lost';
    segment.construct('name', t.u8, 7);
  }
  assert.throws(() => segment.construct('name', t.vector(t.string), words()), /already/);
  segment.find('name', t.u8).dispose();
  assertOneFreeBlock(segment);
});

test('another type is refused with both descriptions', () => {
  const segment = smallSegment();
  const byLength = (a, b) => a.length - b.length;
  segment.construct('prices', Prices);
  segment.construct('words', t.treeSet(t.string, { compare: byLength, compareName: 'byLength' }), ['ccc', 'z', 'bb']);
  const message = /"prices" is stored as treeMap\(string, f64\), not as treeMap\(string, f32\)/;
  assert.throws(() => segment.find('prices', t.treeMap(t.string, t.f32)), { name: 'TypeMismatchError', message });
  assert.throws(() => segment.findOrConstruct('prices', t.u8), TypeMismatchError);
  assert.throws(() => segment.find('words', t.treeSet(t.string)), TypeMismatchError);
  assert.throws(() => segment.find('words', t.treeSet(t.string, { compare: byLength, compareName: 'other' })), TypeMismatchError);
  segment.validate();
  assert.deepEqual([segment.destroy('words'), segment.destroy('prices')], [true, true]);
  assertOneFreeBlock(segment);
});

test('a type that passed once is checked again when the name has another object', () => {
  const segment = smallSegment();
  segment.construct('name', t.u32);
  segment.find('name', t.u32).dispose();
  segment.construct('name', t.i32);
  assert.throws(() => segment.find('name', t.u32), TypeMismatchError);
});

test('bad arguments are refused', () => {
  const segment = smallSegment();
  for (const method of ['construct', 'find', 'findOrConstruct']) {
    assert.throws(() => segment[method](7, t.u8), { name: 'TypeError', message: /must be a string/ });
    assert.throws(() => segment[method]('', t.u8), RangeError);
    assert.throws(() => segment[method]('x'.repeat(1025), t.u8), { name: 'RangeError', message: /1,024 characters; this has 1,025/ });
    assert.throws(() => segment[method]('name', Vector), { name: 'TypeError', message: /element type/ });
    assert.throws(() => segment[method]('name', t.vector(t.any())), { name: 'TypeError', message: /t\.json/ });
  }
  for (const target of [undefined, null, {}]) assert.throws(() => segment.destroy(target), TypeError);
  for (const target of ['', 0, -8, 1.5, NaN]) assert.throws(() => segment.destroy(target), RangeError);
  assertOneFreeBlock(segment);
});

test('an object without an initial value is zero or empty, field by field', () => {
  const Everything = t.struct({
    flag: t.bool, count: t.u16, big: t.i64, when: t.date, text: t.string, raw: t.bytes, doc: t.json(), maybe: t.optional(t.u8),
    pair: t.tuple(t.f32, t.flyweight(t.string)), next: t.pointer('Node'), id: t.alias('Id', t.u32), list: t.list(t.u8), row: t.array(t.u8),
  });
  const { list, row, ...rest } = smallSegment().construct('all', Everything).value;
  assert.deepEqual([list.size, row.size], [0, 0]);
  assert.deepEqual(rest, {
    flag: false, count: 0, big: 0n, when: new Date(0), text: '', raw: new Uint8Array(), doc: null, maybe: undefined, pair: [0, ''],
    next: null, id: 0,
  });
});

test('a Ref reads and writes its value, and a refused write changes nothing', () => {
  const segment = smallSegment();
  const ref = segment.construct('user', t.struct({ name: t.string, age: t.u8 }), { name: 'Ada', age: 36 });
  ref.value = { ...ref.value, name: 'Ada King' };
  assert.throws(() => (ref.value = { name: 'Nobody', age: 300 }), RangeError);
  assert.equal(JSON.stringify(ref), '{"name":"Ada King","age":36}');
  assert.equal(inspect(ref), "Ref({ name: 'Ada King', age: 36 })");
  ref[Symbol.dispose]();
  assert.equal(inspect(ref), 'Ref <disposed>');
  assertOneFreeBlock(segment);
});

test('a getter that destroys the object it is written to leaks nothing', () => {
  const segment = smallSegment();
  const ref = segment.construct('name', t.struct({ text: t.string }));
  const treacherous = { get text() { return String(segment.destroy('name')); } };
  assert.throws(() => (ref.value = treacherous), DisposedError);
  assertOneFreeBlock(segment);
});

test('every way to destroy ends every handle, and spares the next object in the same place', () => {
  const ways = [
    (segment) => assert.equal(segment.destroy('name'), true),
    (segment, object) => assert.equal(segment.destroy(object), true),
    (segment, object) => assert.equal(segment.destroy(segment.handleOf(object)), true),
    (_, object) => object.dispose(),
  ];
  for (const type of [t.string, t.vector(t.string), t.priorityQueue(t.string), t.array(t.string)]) {
    for (const destroy of ways) {
      const segment = smallSegment();
      const object = segment.construct('name', type, 'abc');
      const other = segment.find('name', type);
      const handle = segment.handleOf(other);
      destroy(segment, object);
      assertOneFreeBlock(segment);
      segment.construct('name', type, 'abc');
      assert.throws(() => other.toJSON(), DisposedError);
      assert.throws(() => segment.handleOf(other), DisposedError);
      assert.throws(() => segment.fromHandle(handle, type), DisposedError);
      other.dispose();
      assert.deepEqual([segment.destroy(other), segment.destroy(handle), segment.destroy('absent')], [false, false, false]);
      assert.deepEqual(segment.names(), ['name']);
    }
  }
});

test('only an object of this segment has a handle', () => {
  const segment = smallSegment();
  const outer = segment.construct('outer', t.vector(t.vector(t.u8)), [[1]]);
  assert.throws(() => segment.handleOf(outer.get(0)), { name: 'TypeError', message: /nested/ });
  assert.throws(() => segment.handleOf(new Vector(on(segment, t.u8))), { name: 'TypeError', message: /constructAnonymous/ });
  assert.throws(() => smallSegment().destroy(outer), { name: 'TypeError', message: /another segment/ });
});

test('there is one unique object of each type, beside any number of others', () => {
  const segment = smallSegment();
  const Port = t.alias('Port', t.u16);
  segment.construct('named', t.u16, 1);
  segment.constructAnonymous(t.u16, 2);
  assert.equal(segment.findUnique(t.u16), undefined);
  segment.constructUnique(t.u16, 3);
  assert.throws(() => segment.constructUnique(t.u16), /a unique u16 already.*findOrConstructUnique/);
  assert.deepEqual([segment.findOrConstructUnique(t.u16, 4).value, segment.findOrConstructUnique(Port, 80).value], [3, 80]);
  assert.deepEqual([segment.destroy(t.u16), segment.destroy(t.u16), segment.findUnique(Port).value], [true, false, 80]);
  assert.deepEqual(segment.objects().map(({ kind }) => kind), ['named', 'anonymous', 'unique']);
  segment.validate();
});

test('objects() lists kinds, types, lengths and bytes, oldest first', () => {
  const segment = smallSegment();
  const handles = [
    segment.construct('row', t.array(t.f64), [1, 2, 3]),
    segment.constructUnique(t.string, 'four'),
    segment.constructAnonymous(t.struct({ size: t.u32 }), { size: 9 }),
  ].map((object) => segment.handleOf(object));
  // An object is 24 bytes and its slot; a vector's header is 16; a string's body is 4 and its units.
  assert.deepEqual(segment.objects(), [
    { kind: 'named', name: 'row', handle: handles[0], type: 'array(f64)', length: 3, bytes: 28 + 16 + 24 },
    { kind: 'unique', name: undefined, handle: handles[1], type: 'string', length: undefined, bytes: 28 + 8 },
    { kind: 'anonymous', name: undefined, handle: handles[2], type: 'struct({ size: u32 })', length: undefined, bytes: 28 },
  ]);
});

test('a construction that throws leaves nothing behind', () => {
  const segment = smallSegment();
  const Lists = t.hashMap(t.flyweight(t.string), t.list(t.string));
  function* entries() {
    yield ['key', ['a', 'b']];
    throw oops;
  }
  assert.throws(() => segment.construct('name', Lists, entries()), oops);
  assert.throws(() => segment.findOrConstruct('name', Lists, entries()), oops);
  assert.throws(() => segment.constructUnique(Lists, [['key', ['a', 1]]]), TypeError);
  assert.throws(() => segment.constructAnonymous(t.bytes, new Uint8Array(1 << 23)), OutOfMemoryError);
  assertOneFreeBlock(segment);
});

test('a rollback takes back a construction and brings back a destroyed object', () => {
  const segment = smallSegment();
  const prices = segment.construct('prices', Prices, [['tea', 2.5]]);
  const handle = segment.handleOf(prices);
  let made, madeHandle;
  rollBack(segment, () => {
    prices.dispose();
    made = [segment.construct('prices', t.u8), segment.constructUnique(Prices)];
    madeHandle = segment.handleOf(made[0]);
  });
  for (const object of made) assert.throws(() => object.toJSON(), DisposedError);
  assert.throws(() => segment.fromHandle(madeHandle, t.u8), DisposedError);
  assert.deepEqual([prices.get('tea'), segment.fromHandle(handle, Prices).size, segment.findUnique(Prices)], [2.5, 1, undefined]);
  prices.dispose();
  assertOneFreeBlock(segment);
});

test('an array has a fixed length, and works with the algorithms', () => {
  const segment = smallSegment();
  const row = segment.construct('row', t.array(t.i16), new Set([3, 1, 2]));
  row.set(0, 9);
  sort(row);
  row.data()[0] = -1;
  assert.deepEqual([[...row], row.size, row.get(1), row.at(-1), row.at(3)], [[-1, 2, 9], 3, 2, 9, undefined]);
  assert.equal(row.begin().distanceTo(row.end()), 3);
  assert.equal(inspect(row), 'FixedArray(3) [ -1, 2, 9 ]');
  assert.throws(() => row.set(3, 0), RangeError);
  assert.throws(() => segment.find('row', t.vector(t.i16)), TypeMismatchError);
  assert.throws(() => segment.construct('ten', t.array(t.i16), 10), { name: 'TypeError', message: /as array\(i16\): it takes an iterable/ });
  row[Symbol.dispose]();
  assertOneFreeBlock(segment);
});

test('a nested array compares by its elements, and is popped as a copy', () => {
  const segment = smallSegment();
  const rows = segment.construct('rows', t.vector(t.array(t.string)), [['a'], ['b', 'c']]);
  const copy = rows.clone();
  assert.equal(rows.equals(copy), true);
  copy.get(0).set(0, 'z');
  assert.equal(rows.equals(copy), false);
  assert.throws(() => rows.get(0).dispose(), TypeError);
  const popped = rows.popBack();
  for (const vector of [rows, copy]) vector.dispose();
  assert.deepEqual(popped.toArray(), ['b', 'c']);
  assertOneFreeBlock(segment);
});

test.run();
