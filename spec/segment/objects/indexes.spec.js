import assert from 'node:assert/strict';
import { OutOfMemoryError, Segment } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { seededRandom } from '../../support/random.js';
import { assertOneFreeBlock, exhaust, rollBack, untilFull } from '../support.js';
import { indexKinds } from './support.js';

const test = suite('the name indexes');
const ODD_NAMES = ['\0', '\ud800', '__proto__', 'é', '日本語', ' ', 'x'.repeat(1024)];

for (const [kind, create] of indexKinds) {
  test(`${kind}: follows a Map through random changes and rollbacks`, () => {
    const random = seededRandom(kind.length);
    const segment = create({ size: 1 << 16, maxSize: 1 << 22 });
    const names = [...ODD_NAMES, ...Array.from({ length: 200 }, (_, i) => `name ${i}`)];
    const types = Array.from({ length: 20 }, (_, i) => t.alias(`type ${i}`, t.u32));
    const model = new Map();
    const toggle = (expected, value) => {
      const name = random.pick(names);
      const type = expected.get(name)?.type ?? random.pick(types);
      assert.equal(segment.find(name, type)?.value, expected.get(name)?.value);
      if (expected.delete(name)) return assert.equal(segment.destroy(name), true);
      segment.construct(name, type, value);
      expected.set(name, { type, value });
    };
    for (let step = 0; step < 1000; step++) {
      toggle(model, step);
      if (step % 100 !== 0) continue;
      const scratch = new Map(model);
      rollBack(segment, () => Array.from({ length: 20 }, () => toggle(scratch, 0)));
      const copy = Segment.restore(segment.snapshot());
      assert.equal(copy.index, kind.split(', ')[1]);
      assert.deepEqual(copy.names(), [...model.keys()].sort());
      assert.deepEqual(copy.objects().map(({ name }) => name), [...model.keys()]);
      copy.validate();
    }
    for (const name of model.keys()) segment.destroy(name);
    assertOneFreeBlock(segment);
  });

  test(`${kind}: finding, reading and destroying work on a full segment`, () => {
    for (const size of [1 << 14, 1 << 18]) {
      const segment = create({ size });
      const nameOf = (i) => String(i).padStart(5, '0');
      const typeOf = (i) => (i % 10 ? t.flyweight(t.string) : t.alias(nameOf(i), t.string));
      const count = untilFull((i) => segment.construct(nameOf(i), typeOf(i), `text ${i % 50}`));
      const ballast = exhaust(segment);
      assert.ok(count > 3);
      assert.deepEqual([segment.names().length, segment.objects().length], [count, count]);
      for (let i = 0; i < count; i++) {
        assert.equal(segment.findOrConstruct(nameOf(i), typeOf(i)).value, `text ${i % 50}`);
        assert.equal(i % 2 ? segment.destroy(nameOf(i)) : segment.transaction(() => segment.destroy(nameOf(i))), true);
        assert.equal(segment.find(nameOf(i), typeOf(i)), undefined);
        if (i % 400 === 1) segment.validate();
        while (segment.stats().largestFreeBlock > 0) ballast.push(segment.allocate(segment.stats().largestFreeBlock));
      }
      for (const offset of ballast) segment.deallocate(offset);
      assertOneFreeBlock(segment);
    }
  });

  test(`${kind}: a construction that runs out of memory at any point leaves nothing behind`, () => {
    const type = t.tuple(t.flyweight(t.string), t.array(t.string));
    let failures = 0;
    for (let room = 0, done = false; !done; room += 16) {
      const segment = create({ size: 1 << 15 });
      const ballast = segment.allocate(segment.stats().largestFreeBlock - room);
      try {
        done = segment.destroy(segment.construct('name', type, ['shared', ['a', 'b', 'c']]));
      } catch (error) {
        assert.ok(error instanceof OutOfMemoryError, error.stack);
        failures++;
      }
      segment.deallocate(ballast);
      assertOneFreeBlock(segment);
    }
    assert.ok(failures > 20);
  });
}

test('a name that was destroyed in a full flat index can be used again', () => {
  const segment = Segment.shared({ size: 1 << 18, index: 'flat' });
  const names = Array.from({ length: 1000 }, (_, i) => `name ${i + 1000}`);
  for (const name of names) segment.construct(name, t.u8, 1);
  const ballast = exhaust(segment);
  segment.destroy(names[0]);
  assert.deepEqual(segment.names(), names.slice(1));
  for (const offset of ballast) segment.deallocate(offset);
  assert.equal(segment.construct(names[0], t.u8, 2).value, 2);
  assert.deepEqual(segment.names(), names);
  segment.validate();
});

test.run();
