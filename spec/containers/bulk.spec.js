// The short cuts that are taken when many numbers arrive at once.
import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { ascending, descending, FlatMultiSet, FlatSet, Segment, Vector } from 'stowage';
import * as t from 'stowage/types';
import { onHeap, spaces, upTo } from './support.js';

const test = suite('numbers in bulk');

for (const [space, optionsFor] of spaces) {
  test(`a Vector copies a typed array or a Vector of its own kind: ${space}`, () => {
    for (const [type, numbers] of [
      [t.f64, Float64Array.of(9, -0, NaN, 0.1)], [t.u8, Buffer.from([9, 255, 0])], [t.i64, BigInt64Array.of(9n, -1n, 2n ** 62n)],
    ]) {
      const vector = new Vector(numbers.subarray(1), optionsFor(type));
      const copy = vector.clone();
      vector.assign(vector.data().subarray(1));
      assert.deepEqual([copy.toArray(), vector.toArray()], [[...numbers.subarray(1)], [...numbers.subarray(2)]]);
      assert.deepEqual(copy.clone(onHeap(type)).toArray(), copy.toArray());
      assert.equal(new Vector(numbers.subarray(0, 0), optionsFor(type)).clone().capacity, 0);
      copy.validate();
    }
  });

  test(`a Vector still checks numbers of another kind: ${space}`, () => {
    assert.throws(() => new Vector(Int8Array.of(-1), optionsFor(t.u8)), RangeError);
    assert.throws(() => new Vector([0.5], optionsFor(t.f64)).clone(optionsFor(t.i32)), RangeError);
    assert.throws(() => new Vector(Uint8Array.of(1), optionsFor(t.bool)), TypeError);
    assert.throws(() => new Vector([new Date(1)], optionsFor(t.date)).clone(optionsFor(t.f64)), TypeError);
  });

  test(`a flat set sorts many numbers stably: ${space}`, () => {
    const numbers = upTo(300, (i) => (i % 2 ? -1 : 1) * ((i * 7) % 25) * 0.1);
    for (const compare of [ascending, descending]) {
      for (const [type, stored] of [[t.f64, numbers], [t.f32, numbers.map(Math.fround)]]) {
        const sorted = stored.toSorted(compare);
        const set = new FlatSet(numbers, { ...optionsFor(type), compare });
        const multi = new FlatMultiSet(numbers.slice(0, 100), { ...optionsFor(type), compare });
        multi.insertRange(numbers.slice(100));
        assert.deepEqual([set.toArray(), multi.toArray()], [sorted.filter((n, i) => n !== sorted[i - 1]), sorted]);
        assert.throws(() => set.insertRange([...numbers, NaN]), /^TypeError: Cannot order/);
      }
    }
  });
}

test('a bulk copy into a Vector is rolled back', () => {
  const segment = Segment.heap({ size: 1 << 16 });
  const vector = segment.construct('numbers', t.vector(t.u16), Uint16Array.of(1, 2));
  assert.throws(() => segment.transaction(() => {
    vector.assign(new Uint16Array(100).fill(7));
    throw new Error('undo');
  }), /undo/);
  assert.deepEqual(vector.toArray(), [1, 2]);
  segment.validate();
});

test.run();
