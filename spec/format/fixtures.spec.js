// Every release must pass this with the files in format-1 as they are.
import assert from 'node:assert/strict';
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Segment } from 'stowage';
import { MappedFile } from 'stowage/node';
import { suite } from 'uvu';
import { assertOneFreeBlock } from '../segment/support.js';
import { bytesOf, FIXTURES, Settings, Stop, TYPES, urlOf } from './catalogue.js';

const test = suite('the stored segments of format 1');

function range(from, to, step = 1) {
  return Array.from({ length: (to - from) / step + 1 }, (_, i) => from + i * step);
}

const VALUES = {
  numbers: {
    i8: -128, u8: 255, i16: -32768, u16: 65535, i32: -2147483648, u32: 4294967295, i64: -9223372036854775808n, u64: 18446744073709551615n,
    f32: 0.5, f64: -0,
  },
  values: [true, new Date('2001-09-09T01:46:40Z'), 'café\0', '世界\ud800', Uint8Array.of(0, 128, 255), { a: [1, null, 'b'] }, 7, undefined],
  'odd name é\u4e16\0': { 'odd field': 1 },
};

const SEQUENCES = {
  array: [NaN, -Infinity, 1.5],
  flyweights: ['red', 'green', 'red'],
  vector: ['', 'one', 'two'],
  deque: range(-200, 399),
  list: ['a', 'b', 'c'],
  pooled: ['in', 'a', 'pool'],
};

/** In the order in which they leave. */
const ADAPTORS = { stack: [3, -2, 1], queue: [2, 3, 4], priorityQueue: [5, 4, 3, 1, 1], leastFirst: ['apple', 'fig', 'pear'] };

const SETS = {
  treeSet: range(149, 0, -1),
  treeMultiSet: ['z', 'a', 'bb', 'ccc'],
  flatSet: [-5n, 5n],
  flatMultiSet: [0.25, 2, 2],
  hashSet: [NaN, 0, 0.5, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5],
  hashOfIntegers: range(-5000, 4000, 1000),
  hashOfRecords: range(0, 9).map((i) => [BigInt(i - 5), i > 4, new Date(i), new Uint8Array(i).fill(i), { n: [i, null] }, i || undefined]),
};

const MAPS = {
  treeMap: [...range(100, 169).map((n) => [`key ${n}`, n - 100]), ['key 世', 70]],
  treeMultiMap: [...range(0, 68, 2).map((n) => [0, n]), ...range(1, 69, 2).map((n) => [1, n])],
  flatMap: [['a', new Date(1)], ['b', new Date(2)]],
  flatMultiMap: [[[1, 'b'], true], [[1, 'b'], false], [[2, 'a'], true]],
  hashMap: range(0, 11).map((i) => [['', 'é世', 'é世é世'][i % 3] + 'k'.repeat(i), i]),
  hashWithWideBuckets: [1853, 1838, 1797, 1762, 1566, 1551, 1545, 1304, 1254, 1239, 1193, 1099, 943, 924, 808, 759]
    .map((below, i) => [2 ** 32 - below, 7 - i]),
  hashWithDoubles: range(-5, 4).map((key) => [key, (key + 5) / 4]),
  hashWithoutIndex: [[1, 2], [5, 6]],
};

function finder(segment) {
  return (name) => segment.find(name, TYPES[name]);
}

function assertContents(segment, { algorithm, index }) {
  const find = finder(segment);
  segment.validate();
  assert.deepEqual([segment.algorithm, segment.index, segment.stats().maxSize], [algorithm, index, 4194304]);
  assert.deepEqual(segment.names(), Object.keys(TYPES).sort());
  for (const [name, value] of Object.entries(VALUES)) assert.deepEqual(find(name).value, value);
  for (const [name, elements] of Object.entries({ ...SEQUENCES, ...SETS, ...MAPS })) assert.deepEqual([...find(name)], elements);
  // A search relies on what a walk does not: hashes, hints and the keys in branches.
  for (const [name, keys] of Object.entries(SETS)) assert.deepEqual(keys.filter((key) => !find(name).has(key)), []);
  for (const [name, entries] of Object.entries(MAPS)) assert.deepEqual(entries.filter(([key]) => !find(name).has(key)), []);
  for (const name of ['hashWithWideBuckets', 'hashWithDoubles']) {
    assert.deepEqual(MAPS[name].map(([key]) => [key, find(name).get(key)]), MAPS[name]);
  }
  assert.deepEqual([find('treeSet').rank(20), find('treeMultiMap').count(1), find('deque').get(599)], [129, 35, 399]);
  assert.equal(JSON.stringify(find('nested')), '[["none",[]],["word",[{"line":1,"tags":["red","blue"]},{"line":9,"tags":[]}]]]');
  assert.equal(JSON.stringify(find('adaptive')), '[[1],[2,3]]');
  const market = segment.fromHandle(find('route').value, Stop).value;
  assert.deepEqual([market.name, segment.fromHandle(market.next, Stop).value], ['Market', { name: 'Harbour', next: null }]);
  assert.deepEqual(segment.findUnique(Settings).value, { retries: 3 });
  assert.deepEqual([find('locks').value.semaphore.available, find('messageQueue').size], [2, 3]);
}

/** Uses up what only a change can show, and then frees everything. */
function assertUsable(segment) {
  const find = finder(segment);
  for (const [name, elements] of Object.entries(ADAPTORS)) assert.deepEqual([...elements, 0].map(() => find(name).pop()), [...elements, undefined]);
  assert.deepEqual(range(1, 4).map(() => find('messageQueue').tryReceive()), [
    { value: { text: 'urgent' }, priority: 9 }, { value: { text: 'first' }, priority: 0 }, { value: { text: 'second' }, priority: 0 }, undefined,
  ]);
  const { recursive, shared, condition } = find('locks').value;
  for (const lock of [find('mutex'), recursive, shared]) assert.equal(lock.withLock((guard) => guard.ownerDied, { timeout: 0 }), false);
  condition.notifyAll();
  find('flyweights').pushBack('blue');
  find('pooled').resize(500, 'more');
  find('adaptive').resize(500, [4]);
  find('treeMultiMap').insert([0, 99]);
  assert.equal(find('treeMultiMap').nth(35).mapped, 99);
  segment.validate();
  for (const { handle } of segment.objects()) segment.destroy(handle);
  assertOneFreeBlock(segment);
}

for (const fixture of FIXTURES) {
  test(`${fixture.file} can be restored, read and changed`, () => {
    const segment = Segment.restore(bytesOf(fixture));
    assertContents(segment, fixture);
    assertUsable(segment);
  });

  test(`${fixture.file} can be mapped, read and changed`, () => {
    const directory = mkdtempSync(join(tmpdir(), 'stowage-format-'));
    const path = join(directory, fixture.file);
    const use = (readOnly, check) => {
      const segment = MappedFile.open(path, { readOnly });
      try {
        check(segment, fixture);
      } finally {
        segment.close();
      }
    };
    try {
      copyFileSync(urlOf(fixture), path);
      if (fixture.interrupted) assert.throws(() => use(true, assertContents), { name: 'OwnerDiedError' });
      use(!fixture.interrupted, assertContents);
      use(false, assertUsable);
    } finally {
      rmSync(directory, { recursive: true });
    }
  });
}

test.run();
