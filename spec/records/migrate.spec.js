import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { descending, DisposedError, OutOfMemoryError, Segment, toPlain, TypeMismatchError, UnsupportedError } from 'stowage';
import { MappedFile } from 'stowage/node';
import * as t from 'stowage/types';
import { scenes } from '../node/support.js';
import { indexKinds, smallSegment } from '../segment/objects/support.js';
import { assertOneFreeBlock } from '../segment/support.js';
import { seededRandom } from '../support/random.js';
import { entries, Narrow, narrow, SHAPES, Wide, wide } from './model.js';

const test = scenes('migrate and rename');
const script = fileURLToPath(new URL('peer.js', import.meta.url));
const KILLS = Number(process.env.STOWAGE_KILLS ?? 5);
const [Old, New] = [Narrow, Wide].map(SHAPES.treeMap);

/** The plain value after a migration, which must leave a sound segment and leak nothing. */
function migrated(from, value, to, convert) {
  const segment = smallSegment();
  segment.construct('object', from, value);
  const result = toPlain(segment.migrate('object', from, to, convert));
  segment.validate();
  segment.destroy('object');
  assertOneFreeBlock(segment);
  return result;
}

function assertRefused(from, value, to, message, convert) {
  const segment = smallSegment();
  const object = segment.construct('object', from, value);
  const before = [toPlain(object), segment.stats().usedBytes];
  assert.throws(() => segment.migrate('object', from, to, convert), (error) => (assert.match(String(error), message), true));
  assert.deepEqual([toPlain(object), segment.stats().usedBytes], before);
  segment.validate();
}

test('fields are reordered, widened and added in every shape of container', () => {
  for (const shape of Object.values(SHAPES)) {
    assert.deepEqual([...migrated(shape(Narrow), entries(1500, narrow), shape(Wide))], [...entries(1500, wide)]);
  }
});

test('a number is widened exactly if the new type holds all values of the old', () => {
  const extremes = {
    i8: [-128, 127], u8: [255], i16: [-32768, 32767], u16: [65535], i32: [-(2 ** 31), 2 ** 31 - 1], u32: [2 ** 32 - 1],
    i64: [-(2n ** 63n), 2n ** 63n - 1n], u64: [2n ** 64n - 1n], f32: [0.5, Infinity], f64: [0.1],
  };
  for (const [from, values] of Object.entries(extremes)) {
    for (const to of Object.keys(extremes)) {
      // The model: the type can store each extreme, and gives it back unchanged.
      const cast = (value) => (/[iu]64/.test(to) ? BigInt(value) : Number(value));
      let expected;
      try {
        expected = smallSegment().construct('model', t.vector(t[to]), values.map(cast)).toArray();
      } catch (error) {
        assert.ok(error instanceof RangeError);
      }
      const exact = expected?.every((value, i) => value <= values[i] && value >= values[i]);
      if (exact) assert.deepEqual(migrated(t.vector(t[from]), values, t.vector(t[to])), expected);
      else assertRefused(t.vector(t[from]), values, t.vector(t[to]), new RegExp(`^TypeMismatchError: .* is ${from}, .* fit ${to}`));
    }
  }
});

test('other changes that lose nothing need no function, at any depth', () => {
  const point = (fields) => t.struct({ at: t.optional(t.arrayOf(t.struct(fields))) });
  for (const [from, value, to, expected = value] of [
    [t.u8, 7, t.nullable(t.i64), 7n],
    [t.vector(t.optional(t.u8)), [undefined, 1], t.deque(t.nullable(t.u16)), [null, 1]],
    [t.vector(t.nullable(t.u8)), [null, 1], t.vector(t.optional(t.nullable(t.u8)))],
    [t.arrayOf(t.enum(['a', 'b'])), ['b', 'a'], t.arrayOf(t.enum(['c', 'b', 'a']))],
    [t.enum(['a', 'b']), 'b', t.flyweight(t.string)],
    [t.alias('Name', t.flyweight(t.string)), 'x', t.string],
    [t.struct({ tags: t.vector(t.string) }), { tags: ['x'] }, t.struct({ tags: t.arrayOf(t.string) })],
    [t.arrayOf(t.u8, { length: 2 }), [1, 2], t.array(t.f32)],
    [t.ringBuffer(t.u8, { capacity: 2 }), [1, 2], t.forwardList(t.u16)],
    [t.bitSet(), [true, false], t.arrayOf(t.bool)],
    [t.tuple(t.u8), [1], t.tuple(t.u16, t.optional(t.u8)), [1, undefined]],
    [point({ x: t.u8 }), { at: [{ x: 1 }] }, point({ y: t.nullable(t.u8), x: t.f64 }), { at: [{ x: 1, y: null }] }],
    [t.hashMap(t.u8, t.treeSet(t.u8)), [[1, [2]]], t.treeMap(t.u64, t.hashSet(t.u16)), new Map([[1n, new Set([2])]])],
    [t.treeMultiSet(t.u8), [1, 1, 2], t.flatMultiSet(t.u8, { compare: descending }), [2, 1, 1]],
  ]) assert.deepEqual(migrated(from, value, to), expected);
});

test('what would lose data is refused, by the name of the field, and nothing changes', () => {
  const inMap = (fields) => t.treeMap(t.u8, t.struct({ size: t.struct(fields) }));
  const refuse = (from, value, fields, message) => assertRefused(inMap({ id: t.u8, w: from }), [[1, { size: { id: 1, w: value } }]], inMap({ id: t.u8, ...fields }), message);
  refuse(t.u8, 1, {}, /^TypeMismatchError: cannot migrate "object": the field "size.w" would be dropped/);
  refuse(t.u8, 1, { w: t.u8, h: t.u8 }, /"size.h" is new/);
  refuse(t.f64, 1, { w: t.f32 }, /"size.w" is f64/);
  refuse(t.optional(t.u8), 1, { w: t.u8 }, /"size.w" is optional/);
  refuse(t.optional(t.json()), 1, { w: t.nullable(t.json()) }, /"size.w" .* cannot tell null from undefined/);
  refuse(t.enum(['a', 'b']), 'a', { w: t.enum(['a']) }, /"size.w" may hold "b"/);
  refuse(t.string, 'a', { w: t.enum(['a']) }, /"size.w" is string/);
  refuse(t.bool, true, { w: t.u8 }, /"size.w" is bool/);
  refuse(t.date, new Date(0), { w: t.f64 }, /"size.w" is date/);
  refuse(t.arrayOf(t.u8), [1], { w: t.arrayOf(t.u8, { length: 1 }) }, /"size.w" is arrayOf/);
  refuse(t.tuple(t.u8, t.u8), [1, 2], { w: t.tuple(t.u8) }, /"size.w" is tuple/);
  refuse(t.vector(t.u8), [2, 1], { w: t.treeMultiSet(t.u8) }, /"size.w" would lose the order/);
  refuse(t.treeMultiSet(t.u8), [1, 1], { w: t.treeSet(t.u8) }, /"size.w" would keep only 1 of its 2 elements/);
  assertRefused(t.deque(t.u8), [1, 2, 3], t.ringBuffer(t.u8, { capacity: 2 }), /3 elements do not fit/);
  assertRefused(t.treeMap(t.u16, t.u8), [], t.treeMap(t.u8, t.u8), /"\(key\)" is u16/);
});

test('convert maps each element between containers, and otherwise the value', () => {
  assert.deepEqual(migrated(t.treeMap(t.u8, t.u8), [[1, 5], [2, 4]], t.flatMap(t.u8, t.string), ([k, v]) => [v, `${k}`]), new Map([[4, '2'], [5, '1']]));
  assert.deepEqual(migrated(t.array(t.u8), [1, 2], t.list(t.string), String), ['1', '2']);
  assert.deepEqual(migrated(t.string, 'a,b', t.vector(t.string), (text) => text.split(',')), ['a', 'b']);
  assert.equal(migrated(t.vector(t.u8), [1, 2], t.u32, (vector) => vector.size), 2);
});

test('a convert that fails, is async or makes keys repeat changes nothing', () => {
  const values = [...entries(50, narrow)];
  assertRefused(Old, values, New, /oops/, ([id]) => (id < 40 ? [id, wide(id)] : assert.fail('oops')));
  assertRefused(Old, values, New, /^TypeError: Field "note"/, ([id]) => [id, id < 40 ? wide(id) : narrow(id)]);
  assertRefused(Old, values, New, /keep only 25 of its 50/, ([id]) => [id >> 1, wide(id)]);
  assertRefused(t.u8, 1, t.struct({ x: t.optional(t.u8) }), /must not be async/, async (x) => ({ x }));
  assertRefused(Old, values, New, /must be a function/, {});
});

test('a convert that destroys or renames the object changes nothing', () => {
  for (const meddle of [(segment) => segment.destroy('object'), (segment) => segment.rename('object', 'other')]) {
    const segment = smallSegment();
    segment.construct('object', t.string, 'kept');
    assert.throws(() => segment.migrate('object', t.string, t.u8, () => (meddle(segment), 1)), /destroyed|no object named/);
    assert.deepEqual([segment.names(), segment.find('object', t.string).value], [['object'], 'kept']);
  }
});

test('an object of the new type is returned, also by a read-only handle; any other is an error', (scene) => {
  const file = scene.keep(MappedFile.create(scene.path, { size: 1 << 16, strict: true }));
  const reader = scene.keep(MappedFile.open(scene.path, { readOnly: true }));
  const old = file.construct('products', Old, entries(3, narrow));
  assert.throws(() => reader.migrate('products', Old, New), UnsupportedError);
  const handle = file.handleOf(file.migrate('products', Old, New));
  assert.throws(() => old.size, DisposedError);
  for (const segment of [file, reader]) assert.equal(segment.handleOf(segment.migrate('products', Old, New, assert.fail)), handle);
  assert.throws(() => file.migrate('products', Old, t.u8), TypeMismatchError);
  assert.throws(() => file.migrate('produce', Old, New), /no object named "produce"/);
  assert.throws(() => file.migrate('products', New, t.any()), /cannot hold any/);
  file.rename('products', 'goods');
  assert.deepEqual(reader.names(), ['goods']);
});

test('locks, queued messages and pointers are carried over, dangling ones too', () => {
  const segment = smallSegment();
  const fields = { lock: t.mutex, inbox: t.messageQueue(t.u8, { capacity: 2 }), links: t.arrayOf(t.pointer(t.u8)) };
  const links = [1, 2].map((value) => segment.handleOf(segment.constructAnonymous(t.u8, value)));
  const { lock, inbox } = segment.construct('object', t.struct(fields), { lock: null, inbox: null, links }).value;
  segment.destroy(links[1]);
  inbox.send(9);
  lock.lock();
  const ref = segment.migrate('object', t.struct(fields), t.struct({ added: t.optional(t.u8), ...fields }));
  ref.value.lock.unlock();
  assert.deepEqual([ref.value.links, ref.value.inbox.receive().value], [links, 9]);
  assert.throws(() => (ref.value = { ...ref.value }), /dangling/);
  segment.validate();
});

test('a segment without room for both objects keeps the old one, in format 1', () => {
  const segment = Segment.heap({ size: 1 << 16 });
  const numbers = segment.construct('numbers', t.vector(t.u32), new Uint32Array(8000).fill(7));
  assert.throws(() => segment.migrate('numbers', t.vector(t.u32), t.vector(t.nullable(t.f64))), OutOfMemoryError);
  assert.deepEqual([numbers.size, numbers.back(), segment.core.flags.version], [8000, 7, 1]);
  segment.validate();
});

test('an outer transaction undoes a migration and a renaming', () => {
  const segment = smallSegment();
  const products = segment.construct('products', Old, entries(3, narrow));
  assert.throws(() => segment.transaction(() => {
    segment.migrate('products', Old, New);
    segment.rename('products', 'goods');
    throw new Error('regret');
  }), /regret/);
  assert.deepEqual([segment.names(), [...products]], [['products'], [...entries(3, narrow)]]);
  segment.validate();
});

test('the JavaScript heap does not grow with the object', async (scene) => {
  // Keeping as little as one number for each of a record's four blocks would take 0.9 MB. A flat map holds a batch of up to
  // 4,096 elements, and at this count has just merged one.
  const growth = await scene.processWith({ script, flags: ['--expose-gc'] }, 'heapGrowth', 7 * 4096 + 1).next();
  assert.deepEqual(growth.filter(([, bytes]) => bytes > 500_000), []);
});

test('a kill leaves the old object or the new one, and leaks nothing', async (scene) => {
  const random = seededRandom(1);
  const file = scene.keep(MappedFile.create(scene.path, { size: 1 << 16, maxSize: 1 << 26 }));
  for (let kill = 0; kill < KILLS; kill++) {
    file.construct('products', Old, entries(500, narrow));
    const peer = scene.processWith({ script }, 'migrator', scene.path);
    await peer.next();
    await setTimeout(5 + random.below(60));
    assert.equal(await peer.kill(), 'SIGKILL');
    file.validate();
    const [type, make] = file.objects()[0].type === Old.description ? [Old, narrow] : [New, wide];
    assert.deepEqual([...file.find('products', type)], [...entries(500, make)]);
    file.destroy('products');
    assert.equal(file.stats().usedBytes, 0);
  }
});

test('a renamed object keeps its handle, under every index', () => {
  for (const [, create] of indexKinds) {
    const segment = create({ size: 1 << 16 });
    const [first] = ['a', 'b'].map((name) => segment.construct(name, t.string, name));
    const handle = segment.handleOf(first);
    segment.rename('a', 'a');
    segment.rename('a', 'c');
    assert.throws(() => segment.rename('c', 'b'), /named "b" already/);
    assert.throws(() => segment.rename('a', 'd'), /no object named "a"/);
    assert.throws(() => segment.rename('c', ''), RangeError);
    assert.deepEqual([segment.names(), segment.handleOf(segment.find('c', t.string)), first.value], [['b', 'c'], handle, 'a']);
    segment.validate();
    for (const name of segment.names()) segment.destroy(name);
    assertOneFreeBlock(segment);
  }
});

test.run();
