import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { Segment, toPlain, TreeMap, Vector } from 'stowage';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';
import { scenes } from '../node/support.js';
import { smallSegment } from '../segment/objects/support.js';
import { MAPS } from './model.js';

const test = scenes('toPlain and readInBatches');
const script = fileURLToPath(new URL('peer.js', import.meta.url));

test('toPlain turns each container into an array, a Map or a Set that outlasts the segment', () => {
  const segment = smallSegment();
  const pairs = [[1, [2]], [3, []]];
  const cases = [
    ...['vector', 'deque', 'list', 'forwardList', 'stack', 'queue', 'array', 'treeMultiSet', 'flatMultiSet', 'hashMultiSet', 'priorityQueue'].map((name) => [t[name](t.u8), [1, 1]]),
    ...['treeSet', 'flatSet', 'hashSet'].map((name) => [t[name](t.u8), new Set([1, 2])]),
    ...MAPS.map((name) => [t[name](t.u8, t.vector(t.u8)), name.includes('Multi') ? [pairs[0], ...pairs] : new Map(pairs)]),
    [t.struct({ at: t.date, data: t.bytes, rows: t.arrayOf(t.tuple(t.list(t.i64))) }), { at: new Date(1), data: Uint8Array.of(1), rows: [[[1n]]] }],
    [t.ringBuffer(t.u8, { capacity: 3 }), [1, 1]],
    [t.bitSet(), [true, false]],
    [t.priorityMap(t.string, t.u8), new Map([['a', 1]])],
    [t.json(), JSON.parse('{"__proto__": {"a": [null]}}')],
  ];
  for (const [type, value] of cases) {
    const plain = toPlain(segment.construct('object', type, value));
    segment.destroy('object');
    assert.deepEqual(structuredClone(plain), value, type.description);
  }
});

test('toPlain closes cycles on the heap, and leaves instances of other classes alone', () => {
  const url = new URL('file:///');
  const map = new TreeMap([['url', url]]);
  map.set('self', new Map([['list', new Vector([map])]]));
  const plain = toPlain(map);
  assert.equal(plain.get('self').get('list')[0], plain);
  assert.equal(plain.get('url'), url);
});

test('batches are full but for the last, hold plain elements, and start again in each loop', async () => {
  const segment = Segment.shared({ size: 1 << 16 });
  const rows = [[1], [2], [3], [4], [5]];
  for (const name of ['vector', 'deque', 'list', 'array', 'queue']) {
    const batches = segment.readInBatches(segment.construct(name, t[name](t.vector(t.u8)), rows), { size: 2 });
    const awaited = [];
    for await (const batch of batches) awaited.push(batch);
    for (const seen of [[...batches], awaited]) assert.deepEqual(seen, [rows.slice(0, 2), rows.slice(2, 4), rows.slice(4)]);
  }
  assert.deepEqual([...segment.readInBatches(segment.construct('empty', t.flatSet(t.u8)))], []);
});

test('what cannot be read is refused at once', () => {
  const segment = smallSegment();
  const vector = segment.construct('vector', t.vector(t.u8));
  assert.throws(() => segment.readInBatches([1]), /takes a container/);
  assert.throws(() => segment.readInBatches(new Vector()), /not in this segment/);
  assert.throws(() => segment.readInBatches(vector, { size: 0 }), RangeError);
  assert.throws(() => segment.readInBatches(vector, 10), TypeError);
});

test('no lock is held between batches, and for await lets other tasks run', async () => {
  const segment = Segment.shared({ size: 1 << 16 });
  const other = Segment.attach(segment.buffer);
  const batches = segment.readInBatches(segment.construct('set', t.treeSet(t.u8), [1, 2, 3]), { size: 1 });
  const log = [];
  for (const [key] of batches) other.transaction(() => log.push(key), { timeout: 0 });
  for await (const [key] of batches) setImmediate(() => log.push('task'), other.transaction(() => log.push(key), { timeout: 0 }));
  assert.deepEqual(log, [1, 2, 3, 1, 'task', 2, 'task', 3, 'task']);
});

test('a flat container goes on after a key that its reader has changed, or that is gone', () => {
  const segment = smallSegment();
  const set = segment.construct('set', t.flatSet(t.tuple(t.date)), [1, 2, 3].map((time) => [new Date(time)]));
  const seen = [];
  for (const [key] of segment.readInBatches(set, { size: 1 })) {
    seen.push(+key[0]);
    set.delete(key);
    key[0].setTime(9);
  }
  assert.deepEqual(seen, [1, 2, 3]);
});

for (const name of MAPS) {
  test(`${name}: an element that stays comes exactly once, whatever changes between batches`, () => {
    const key = fc.nat(name.includes('Multi') ? 5 : 80);
    const change = fc.record({ add: fc.array(key, { maxLength: 40, size: 'max' }), remove: fc.array(fc.nat(), { maxLength: 20 }), shrink: fc.boolean() });
    const cases = [fc.array(key, { minLength: 30, maxLength: 150 }), fc.array(change, { maxLength: 20 }), fc.integer({ min: 1, max: 9 })];
    fc.assert(fc.property(...cases, (keys, changes, size) => {
      const segment = smallSegment();
      const map = segment.construct('map', t[name](t.u32, t.u32), keys.map((key, id) => [key, id]));
      const staying = new Set(map.values());
      const seen = [];
      let [id, step] = [keys.length, 0];
      for (const batch of segment.readInBatches(map, { size })) {
        assert.ok(batch.length <= size);
        seen.push(...batch.map(([, id]) => id));
        const { add = [], remove = [], shrink } = changes[step++] ?? {};
        for (const place of remove) {
          if (map.empty()) break;
          const position = map.begin();
          for (let i = place % map.size; i > 0; i--) position.next();
          staying.delete(position.mapped);
          map.erase(position);
        }
        for (const key of add) map.insert([key, id++]);
        if (shrink) map.shrinkToFit?.();
      }
      assert.deepEqual(seen.filter((id) => staying.has(id)).sort(), [...staying].sort());
      assert.equal(new Set(seen).size, seen.length);
    }), { seed: 1, numRuns: Number(process.env.STOWAGE_RUNS ?? 20), includeErrorInReport: true });
  });
}

test('a read-only handle sees each staying element once while another process writes', async (scene) => {
  const [COUNT, KEYS] = [300, 600];
  const file = scene.keep(MappedFile.create(scene.path, { size: 1 << 20, maxSize: 1 << 28 }));
  const ids = Array.from({ length: COUNT }, (_, id) => id);
  for (const name of MAPS) file.construct(name, t[name](t.u32, t.u32), ids.map((id) => [name.includes('Multi') ? id % 7 * 80 : 2 * id, id]));
  file.construct('changes', t.u32);
  const reader = scene.keep(MappedFile.open(scene.path, { readOnly: true }));
  const changes = reader.find('changes', t.u32);
  const count = () => reader.read(() => changes.value);
  await scene.processWith({ script }, 'churner', scene.path, COUNT, KEYS).next();
  for (const name of MAPS) {
    const seen = [];
    for await (const batch of reader.readInBatches(reader.read(() => reader.find(name, t[name](t.u32, t.u32))), { size: 50 })) {
      seen.push(...batch.map(([, id]) => id).filter((id) => id < COUNT));
      // Each pause sees a change, until all the elements that stay have come.
      for (const before = count(); seen.length < COUNT && count() === before; ) await new Promise(setImmediate);
    }
    assert.deepEqual(seen.sort((a, b) => a - b), ids, name);
  }
});

test.run();
