import assert from 'node:assert/strict';
import { DisposedError, HashMap, Segment, StdAllocator, TypeMismatchError, Vector } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { assertOneFreeBlock } from '../support.js';
import { smallSegment } from './support.js';

const test = suite('handles, pointers and aliases');
const Town = t.alias('Town', t.struct({ name: t.string, roads: t.vector(t.pointer('Town')) }));

test('a graph with cycles survives a copy of the segment', () => {
  const segment = smallSegment();
  const towns = ['Ayr', 'Bude', 'Cobh'].map((name) => segment.constructAnonymous(Town, { name, roads: [] }));
  towns.forEach((town, i) => town.value.roads.pushBack(segment.handleOf(towns[(i + 1) % 3])));
  segment.construct('start', t.pointer(Town), segment.handleOf(towns[1]));
  const copy = Segment.restore(segment.snapshot());
  const visited = [];
  for (let handle = copy.find('start', t.pointer(Town)).value; visited.length < 4; ) {
    const { name, roads } = copy.fromHandle(handle, Town).value;
    visited.push(name);
    handle = roads.front();
  }
  assert.deepEqual(visited, ['Bude', 'Cobh', 'Ayr', 'Bude']);
  copy.validate();
});

test('a pointer does not own its target, and a dangling one is refused when it is followed or written', () => {
  const segment = smallSegment();
  const target = segment.constructAnonymous(t.u32, 5);
  const handle = segment.handleOf(target);
  const pointers = segment.construct('pointers', t.vector(t.pointer(t.u32)), [handle, handle, null]);
  assert.deepEqual([pointers.popBack(), pointers.popBack(), target.value], [null, handle, 5]);
  target.dispose();
  const successor = segment.constructAnonymous(t.u32, 6);
  assert.throws(() => segment.fromHandle(pointers.front(), t.u32), { name: 'DisposedError', message: /dangling/ });
  assert.throws(() => pointers.pushBack(handle), DisposedError);
  segment.validate();
  for (const object of [successor, pointers]) object.dispose();
  assertOneFreeBlock(segment);
});

test('a target of another type is refused', () => {
  const segment = smallSegment();
  const handle = segment.handleOf(segment.constructAnonymous(t.alias('Townhouse', t.u8)));
  assert.throws(() => segment.construct('a', t.pointer('Town'), handle), { name: 'TypeMismatchError', message: /Townhouse.*"Town"/ });
  assert.throws(() => segment.construct('b', t.pointer(t.u8), handle), TypeMismatchError);
  assert.throws(() => segment.fromHandle(handle, t.u8), TypeMismatchError);
});

test('no number but a handle leads to an object', () => {
  const segment = smallSegment();
  const handle = segment.handleOf(segment.construct('text', t.string, 'x'.repeat(100)));
  for (let other = handle - 50; other < handle + 50; other++) {
    if (other !== handle) assert.throws(() => segment.fromHandle(other, t.string), DisposedError);
  }
  for (const other of [1, 2 ** 32, handle + 2 ** 32, Number.MAX_SAFE_INTEGER]) assert.equal(segment.destroy(other), false);
  for (const other of [0, -1, 0.5, NaN, 2 ** 53]) assert.throws(() => segment.fromHandle(other, t.string), RangeError);
  for (const other of [null, '1', 1n]) assert.throws(() => segment.fromHandle(other, t.string), TypeError);
  assert.throws(() => segment.construct('p', t.pointer(t.string), segment.find('text', t.string)), /segment\.handleOf/);
});

test('pointers and aliases are keys, in a segment and on the heap', () => {
  const segment = smallSegment();
  const handles = [null, ...Array.from({ length: 30 }, () => segment.handleOf(segment.constructAnonymous(Town)))];
  const cases = [
    [t.pointer('Town'), (i) => handles[i]],
    [t.alias('Id', t.u16), (i) => i],
    [t.alias('Name', t.string), (i) => `name ${i}`],
    [t.alias('Day', t.tuple(t.date, t.pointer(Town))), (i) => [new Date(i), handles[i]]],
  ];
  for (const [key, keyAt] of cases) {
    const entries = handles.map((_, i) => [keyAt(i), i]);
    const onHeap = new HashMap(entries, { allocator: new StdAllocator(t.tuple(key, t.u8)) });
    for (const map of [segment.constructAnonymous(t.hashMap(key, t.u8), entries), onHeap]) {
      handles.forEach((_, i) => assert.equal(map.get(keyAt(i)), i));
      assert.deepEqual([map.has('absent'), map.delete(keyAt(0)), map.size], [false, true, 30]);
      map.validate();
    }
    const sorted = segment.constructAnonymous(t.treeMap(key, t.u8), entries.slice(1));
    assert.equal(sorted.get(keyAt(7)), 7);
  }
  segment.validate();
});

test('an alias behaves as the type that it names', () => {
  const segment = smallSegment();
  const samples = segment.construct('samples', t.alias('Samples', t.vector(t.alias('Volts', t.f32))), [0.1]);
  assert.deepEqual(samples.data(), Float32Array.of(0.1));
  const rounded = segment.construct('rounded', t.treeSet(t.alias('Volts', t.f32)), [0.1, 0.1]);
  assert.equal(rounded.size, 1);
  assert.throws(() => new Vector([300], { allocator: new StdAllocator(t.alias('Byte', t.u8)) }), RangeError);
});

test('bad arguments are refused', () => {
  const calls = [() => t.alias('', t.u8), () => t.alias(t.u8), () => t.alias('Name'), () => t.pointer(''), () => t.pointer(7),
    () => t.pointer(t.any()), () => t.array(4)];
  for (const call of calls) assert.throws(call, TypeError);
});

test.run();
