// Made the files in format-1. They stand for users' files, so once a release has written that format, never run it again.
import { writeFileSync } from 'node:fs';
import { Segment } from 'stowage';
import { crowdedKeys } from '../containers/support.js';
import { FIXTURES, Settings, Stop, TYPES, urlOf } from './catalogue.js';

function times(length, valueAt) {
  return Array.from({ length }, (_, i) => valueAt(i));
}

function fill(segment) {
  const add = (name, initial) => segment.construct(name, TYPES[name], initial);
  const hole = segment.allocate(200);

  add('numbers', {
    i8: -128, u8: 255, i16: -32768, u16: 65535, i32: -(2 ** 31), u32: 2 ** 32 - 1, i64: -(2n ** 63n), u64: 2n ** 64n - 1n, f32: 0.5, f64: -0,
  });
  add('values', [true, new Date(1e12), 'café\0', '世界\ud800', Uint8Array.of(0, 128, 255), { a: [1, null, 'b'] }, 7, undefined]);
  add('odd name é\u4e16\0', { 'odd field': 1 });
  add('array', [NaN, -Infinity, 1.5]);
  add('flyweights', ['red', 'green', 'red']);
  const harbour = segment.constructAnonymous(Stop, { name: 'Harbour', next: null });
  add('route', segment.handleOf(segment.constructAnonymous(Stop, { name: 'Market', next: segment.handleOf(harbour) })));
  segment.constructUnique(Settings, { retries: 3 });

  add('vector', ['', 'one', 'two']).reserve(8);
  const deque = add('deque', times(400, (i) => i));
  for (let i = 1; i <= 200; i++) deque.pushFront(-i);
  add('list', ['b', 'c']).pushFront('a');
  add('stack', [1, -2, 3]);
  add('queue', [1, 2, 3, 4]).pop();
  add('priorityQueue', [3, 1, 4, 1, 5]);
  add('leastFirst', ['pear', 'apple', 'fig']);

  add('treeSet', times(150, (i) => (i * 7) % 150));
  add('treeMultiSet', ['ccc', 'z', 'bb', 'a']);
  add('treeMap', [...times(70, (i) => [`key ${i + 100}`, i]), ['key 世', 70]]);
  add('treeMultiMap', times(70, (i) => [i % 2, i]));
  add('flatSet', [5n, -5n]);
  add('flatMultiSet', [2, 0.25, 2]);
  add('flatMap', [['b', new Date(2)], ['a', new Date(1)]]);
  add('flatMultiMap', [[[2, 'a'], true], [[1, 'b'], true], [[1, 'b'], false]]);
  add('hashSet', [NaN, ...times(11, (i) => i / 2)]).delete(1);
  add('hashMap', times(12, (i) => ['é世'.repeat(i % 3) + 'k'.repeat(i), i]));
  add('hashOfIntegers', times(10, (i) => (i - 5) * 1000));
  add('hashOfRecords', times(10, (i) => [BigInt(i - 5), i > 4, new Date(i), new Uint8Array(i).fill(i), { n: [i, null] }, i || undefined]));
  const crowded = add('hashWithWideBuckets');
  crowded.reserve(32);
  // With one home, the last of these keys get far buckets.
  crowded.table().index.setSeeds(1, 2);
  const keys = crowdedKeys(crowded, 17, 2 ** 32 - 2000);
  keys.forEach((key, i) => crowded.set(key, 8 - i));
  crowded.delete(keys[0]);
  add('hashWithDoubles', times(10, (i) => [i - 5, i / 4]));
  add('hashWithoutIndex', [[1, 2], [3, 4], [5, 6]]).delete(3);

  add('nested', [['word', [{ line: 1, tags: ['red', 'blue'] }, { line: 9, tags: [] }]], ['none', []]]);
  add('pooled', ['gone', 'in', 'a', 'pool']).popFront();
  add('adaptive', [[0], [1], [2, 3]]).popFront();

  add('mutex').withLock(() => {});
  add('locks', { recursive: null, shared: null, condition: null, semaphore: 2 });
  const messages = add('messageQueue');
  messages.send({ text: 'first' });
  messages.send({ text: 'urgent' }, { priority: 9 });
  messages.send({ text: 'second' });

  segment.deallocate(hole);
}

function snapshotInTransaction(segment) {
  return segment.transaction(() => {
    segment.destroy('treeMap');
    segment.find('deque', TYPES.deque).assign([1]);
    segment.construct('uncommitted', TYPES.vector, ['never seen']);
    return segment.snapshot();
  });
}

for (const fixture of FIXTURES) {
  const segment = Segment.shared({ size: 1 << 14, maxSize: 1 << 22, algorithm: fixture.algorithm, index: fixture.index });
  fill(segment);
  segment.shrinkToFit();
  if (fixture.interrupted) segment.grow(1 << 14);
  segment.zeroFreeMemory();
  writeFileSync(urlOf(fixture), fixture.interrupted ? snapshotInTransaction(segment) : segment.snapshot());
}
