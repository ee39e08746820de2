// Types are put together at random, each with a twin that it may be migrated to, and checked against plain values.
import assert from 'node:assert/strict';
import { MappedFile } from 'stowage/node';
import { toPlain } from 'stowage';
import * as t from 'stowage/types';
import { scenes } from '../node/support.js';
import { smallSegment } from '../segment/objects/support.js';
import { assertOneFreeBlock } from '../segment/support.js';
import { seededRandom } from '../support/random.js';

const test = scenes('types nested at random');
const RUNS = Number(process.env.STOWAGE_RUNS ?? 90);
const same = (value) => value;

/** Gives `{ type, wider, make(), widen(value) }`, where `widen` is what a migration from `type` to `wider` must do. */
function randomShape(random, depth) {
  const inner = () => randomShape(random, depth - 1);
  const some = (make) => Array.from({ length: random.below(4) }, make);
  const listOf = (typeOf, widerOf) => {
    const { type, wider, make, widen } = inner();
    return { type: typeOf(type), wider: widerOf(wider), make: () => some(make), widen: (list) => list.map(widen) };
  };
  const leaves = [
    () => ({ type: t.u8, wider: t.i64, make: () => random.below(256), widen: BigInt }),
    () => ({ type: t.f64, wider: t.nullable(t.f64), make: random, widen: same }),
    () => ({ type: t.string, wider: t.flyweight(t.string), make: () => random.pick(['é', '世']).repeat(random.below(40)), widen: same }),
    () => ({ type: t.enum(['a', 'b']), wider: t.enum(['c', 'b', 'a']), make: () => random.pick(['a', 'b']), widen: same }),
  ];
  const branches = [
    () => listOf(t.arrayOf, t.deque),
    () => listOf(t.vector, t.arrayOf),
    () => listOf((type) => t.list(type, { allocator: 'pool' }), t.array),
    () => {
      const { type, wider, make, widen } = inner();
      const [Type, Wider] = [t.nullable(t.tuple(type)), t.optional(t.tuple(wider))];
      return { type: Type, wider: Wider, make: () => (random() < 0.3 ? null : [make()]), widen: (value) => value?.map(widen) };
    },
    () => {
      const [a, b] = [inner(), inner()];
      return {
        type: t.struct({ a: a.type, b: b.type }),
        wider: t.struct({ b: b.wider, added: t.nullable(a.type), a: a.wider }),
        make: () => ({ a: a.make(), b: b.make() }),
        widen: (value) => ({ a: a.widen(value.a), b: b.widen(value.b), added: null }),
      };
    },
    () => {
      const { type, wider, make, widen } = inner();
      return {
        type: t.hashMap(t.nullable(t.u8), type),
        wider: t.flatMap(t.nullable(t.u16), wider),
        make: () => new Map(some((_, i) => [i || null, make()])),
        widen: (map) => new Map([...map].map(([key, value]) => [key, widen(value)])),
      };
    },
  ];
  return random.pick(depth === 0 ? leaves : [...branches, ...branches, ...leaves])();
}

/** Writes, writes back, patches and migrates a record of two fields of one random type. Gives its last type and value. */
function exercise(segment, name, seed) {
  const random = seededRandom(seed);
  const { type, wider, make, widen } = randomShape(random, 4);
  const [Old, New] = [type, wider].map((field) => t.struct({ x: field, y: field }));
  let model = { x: make(), y: make() };
  const ref = segment.construct(name, Old, model);
  const changes = [({ x, y }) => ({ x, y }), ({ x, y }) => ({ x: y, y: x }), ({ x }) => ({ y: x }), (_, x) => ({ x })];
  for (let step = 0; step < 6; step++) {
    const [change, fresh] = [random.pick(changes), make()];
    segment.transaction(() => (step % 2 ? ref.patch(change(ref.value, fresh)) : (ref.value = { ...ref.value, ...change(ref.value, fresh) })));
    model = { ...model, ...change(model, fresh) };
    assert.deepEqual(segment.read(() => toPlain(ref)), model, `seed ${seed}: ${type}`);
  }
  const migrated = segment.migrate(name, Old, New);
  model = { x: widen(model.x), y: widen(model.y) };
  assert.deepEqual(segment.read(() => toPlain(migrated)), model, `seed ${seed}: ${wider}`);
  return [New, model];
}

test('values read as they were written, and nothing leaks', () => {
  const segment = smallSegment();
  for (let seed = 1; seed <= RUNS; seed++) {
    exercise(segment, 'object', seed);
    segment.validate();
    segment.destroy('object');
    assertOneFreeBlock(segment);
  }
});

for (const options of [{ strict: true }, { durable: true }]) {
  test(`they last through compaction, in a file with ${JSON.stringify(options)}`, (scene) => {
    const file = MappedFile.create(scene.path, { size: 1 << 16, maxSize: 1 << 26, ...options });
    const objects = Array.from({ length: RUNS / 15 }, (_, seed) => exercise(file, `object ${seed}`, seed));
    file.close();
    MappedFile.compact(scene.path);
    const reader = scene.keep(MappedFile.open(scene.path, { readOnly: true }));
    reader.validate();
    objects.forEach(([type, model], seed) => assert.deepEqual(reader.read(() => toPlain(reader.find(`object ${seed}`, type))), model));
  });
}

test.run();
