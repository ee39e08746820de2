import assert from 'node:assert/strict';
import { Segment, StdAllocator, Vector } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { seededRandom } from '../../support/random.js';
import { assertOneFreeBlock, exhaust, on, rollBack } from '../support.js';
import { smallSegment } from './support.js';

const test = suite('flyweights');
const Word = t.flyweight(t.string);

test('equal values are stored once per segment, and freed with their last user', () => {
  const segment = smallSegment();
  const copiesOf = (letter) => {
    segment.zeroFreeMemory();
    return Buffer.from(segment.snapshot()).toString('latin1').split(letter.repeat(2000)).length - 1;
  };
  const many = segment.construct('many', t.vector(Word), Array(100).fill('a'.repeat(2000)));
  const one = segment.construct('one', t.flyweight(t.string), 'a'.repeat(2000));
  assert.equal(copiesOf('a'), 1);
  many.dispose();
  assert.equal(copiesOf('a'), 1);
  one.value = 'b'.repeat(2000);
  assert.deepEqual([copiesOf('a'), copiesOf('b'), one.value], [0, 1, 'b'.repeat(2000)]);
  one.dispose();
  assertOneFreeBlock(segment);
});

const KINDS = [
  [t.string, (n) => `word ${n}`],
  [t.i64, (n) => BigInt(-n)],
  [t.f64, (n) => (n ? n / 3 : NaN)],
  [t.bytes, (n) => new Uint8Array(n).fill(n)],
  [t.json(), (n) => ({ list: [n] })],
  [t.struct({ day: t.date, note: t.optional(Word) }), (n) => ({ day: new Date(n), note: n % 2 ? 'odd' : undefined })],
];

for (const [inner, valueOf] of KINDS) {
  test(`of ${inner}: a vector follows an array through random changes and rollbacks`, () => {
    const random = seededRandom(inner.description.length);
    const segment = Segment.shared({ size: 1 << 18 });
    const vector = segment.construct('values', t.vector(t.flyweight(inner)));
    const model = [];
    for (let step = 0; step < 400; step++) {
      const value = valueOf(random.below(90));
      const index = random.below(model.length + 2);
      if (random() < 0.2) assert.deepEqual(vector.popBack(), model.pop());
      else if (index < model.length && random() < 0.5) vector.set(index, (model[index] = value));
      else vector.pushBack((model[model.length] = value));
      if (step % 80 !== 79) continue;
      rollBack(segment, () => vector.assign([valueOf(200), valueOf(1)]));
      assert.deepEqual(vector.toArray(), model);
      segment.validate();
    }
    const ballast = exhaust(segment);
    segment.transaction(() => segment.destroy('values'));
    for (const offset of ballast) segment.deallocate(offset);
    assertOneFreeBlock(segment);
  });

  test(`of ${inner}: they are hash keys, and a look-up allocates nothing`, () => {
    const segment = Segment.heap({ size: 1 << 16 });
    const map = segment.construct('map', t.hashMap(t.flyweight(inner), t.u8), Array.from({ length: 40 }, (_, n) => [valueOf(n), n]));
    exhaust(segment);
    for (let n = 0; n < 45; n++) assert.equal(map.get(valueOf(n)), n < 40 ? n : undefined);
    segment.validate();
  });
}

test('they are keys of ordered containers, by value', () => {
  const segment = smallSegment();
  for (const setOf of [t.treeSet, t.flatSet]) {
    const set = segment.constructAnonymous(setOf(Word), ['pear', 'apple', 'fig', 'apple']);
    assert.deepEqual([set.toArray(), set.lowerBound('b').value], [['apple', 'fig', 'pear'], 'fig']);
  }
});

test('values with the same hash stay apart, whichever is freed first', () => {
  const segment = smallSegment();
  const anchor = segment.construct('anchor', Word);
  const table = segment.store.flyweights.tableFor(t.string);
  const address = table.find();
  const seen = new Map();
  let twins;
  // Two of about 80,000 strings share a 32-bit hash.
  for (let n = 0; !twins; n++) {
    const hash = table.hashOf(address, String(n));
    if (seen.has(hash)) twins = [seen.get(hash), String(n)];
    seen.set(hash, String(n));
  }
  for (const first of [0, 1]) {
    const refs = twins.map((value) => segment.constructAnonymous(Word, value));
    assert.deepEqual(refs.map(({ value }) => value), twins);
    for (const ref of [refs[first], refs[1 - first]]) {
      segment.validate();
      ref.dispose();
    }
  }
  anchor.dispose();
  assertOneFreeBlock(segment);
});

test('a value is checked and rounded before it is looked up', () => {
  const segment = smallSegment();
  const volts = new Vector([0.1], on(segment, t.flyweight(t.f32)));
  const { usedBytes } = segment.stats();
  volts.set(0, Math.fround(0.1));
  assert.throws(() => volts.set(0, '1'), TypeError);
  assert.deepEqual([volts.front(), segment.stats().usedBytes], [Math.fround(0.1), usedBytes]);
  segment.validate();
});

test('more strings than are remembered still read right', () => {
  const words = Array.from({ length: 4200 }, (_, i) => `word ${i}`);
  const vector = smallSegment().construct('words', t.vector(Word), words);
  assert.deepEqual([vector.toArray(), vector.toArray()], [words, words]);
});

test('on the heap a flyweight is its inner type', () => {
  const words = new Vector(['a', 'a'], { allocator: new StdAllocator(Word) });
  assert.throws(() => words.pushBack(1), TypeError);
  assert.equal(words.clone(on(smallSegment(), Word)).equals(words), true);
});

test('a type that can change in place is refused', () => {
  for (const inner of [t.vector(t.u8), t.struct({ row: t.array(t.u8) }), t.any(), 'string']) assert.throws(() => t.flyweight(inner), TypeError);
});

test.run();
