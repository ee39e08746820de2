import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { Segment, StowageError } from 'stowage';
import * as t from 'stowage/types';
import { seededRandom } from '../support/random.js';
import { HEADER, segmentKinds } from './support.js';

const test = suite('a damaged segment');

const [SIZE, TAG, NEXT, PREV] = [0, 1, 2, 3];
const [FREE, AFTER_FREE, CONDEMNED] = [1, 2, 4];
const BLOCK_WORDS = 12;

/** Six equal blocks, of which the second and the fourth are free. A block is given as the index of its first word. */
function striped(create) {
  const segment = create({ size: 1 << 15 });
  const offsets = Array.from({ length: 6 }, () => segment.allocate(40, { zero: true }));
  for (const i of [3, 1]) segment.deallocate(offsets[i]);
  const [used, free, after, otherFree] = offsets.map((offset) => offset / 4 - 2);
  const words = new Uint32Array(segment.buffer);
  return { segment, offsets, words, used, free, after, otherFree, end: words[HEADER.end / 4] * 2 };
}

const DAMAGE = [
  ['a size of zero', 1, ({ words, used }) => (words[used + SIZE] = 0)],
  ['a size past the end', 1, ({ words, used }) => (words[used + SIZE] = 1 << 30)],
  ['an end mark with a size', 1, ({ words, end }) => (words[end + SIZE] = 3)],
  ['an end outside', 1, ({ words }) => (words[HEADER.end / 4] = 1 << 30)],
  ['a wrong seal', 2, ({ words, used }) => (words[used + TAG] ^= 64)],
  ['a condemned block outside a transaction', 2, ({ words, used }) => (words[used + TAG] |= CONDEMNED)],
  ['a missing flag', 3, ({ words, after }) => (words[after + TAG] ^= AFTER_FREE)],
  ['free neighbours', 3, ({ words, after }) => (words[after + TAG] |= FREE)],
  ['a wrong closing size', 4, ({ words, free }) => words[free + BLOCK_WORDS - 1]++],
  ['a list that is cut short', 5, ({ words, free }) => (words[free + NEXT] = 0)],
  ['a list in a circle', 5, ({ words, free, otherFree }) => (words[otherFree + NEXT] = free / 2)],
  ['a used block on a list', 5, ({ words, free, used }) => (words[free + NEXT] = used / 2)],
  ['a wrong link back', 5, ({ words, otherFree }) => (words[otherFree + PREV] = 0)],
  ['a wrong count', 6, ({ words }) => words[HEADER.used / 4]++],
];

for (const [kind, create] of segmentKinds) {
  test(`validate names the invariant that is broken (${kind})`, () => {
    striped(create).segment.validate();
    for (const [name, invariant, damage] of DAMAGE) {
      const heap = striped(create);
      damage(heap);
      const message = new RegExp(`Block heap.* ${invariant}\\b`);
      assert.throws(() => heap.segment.validate(), { name: 'SegmentFormatError', message }, name);
    }
  });

  test(`allocating and freeing stop at a link that leads outside (${kind})`, () => {
    for (const call of [({ segment }) => segment.allocate(40), ({ segment, offsets }) => segment.deallocate(offsets[0])]) {
      const heap = striped(create);
      heap.words[heap.free + NEXT] = 1 << 30;
      assert.throws(() => call(heap), { name: 'SegmentFormatError' });
    }
  });

  test(`random damage gives a result or a StowageError, also to an unfinished transaction (${kind})`, () => {
    const random = seededRandom(4);
    const { segment, offsets } = striped(create);
    const change = (target) => {
      target.deallocate(target.allocate(40));
      target.allocate(300, { alignment: 64 });
    };
    const images = [segment.snapshot(), segment.transaction(() => (change(segment), segment.deallocate(offsets[2]), segment.snapshot()))];
    const targets = images.map((image) => [...new Uint32Array(image.buffer).entries()].filter(([, word]) => word !== 0));
    let refused = 0;
    for (let round = 0; round < 600; round++) {
      const words = new Uint32Array(images[round % 2].slice().buffer);
      const [index, word] = random.pick(targets[round % 2]);
      words[index] = random.pick([0, -1, word + 1, word ^ (1 << random.below(32)), random.pick(targets[round % 2])[1]]);
      try {
        const copy = Segment.restore(words.buffer, { shared: kind.startsWith('shared') });
        for (const step of [change, () => copy.transaction(() => change(copy))]) step(copy);
        copy.zeroFreeMemory();
        copy.shrinkToFit();
        copy.validate();
      } catch (error) {
        if (!(error instanceof StowageError)) throw error;
        refused++;
      }
    }
    assert.ok(refused > 200);
  });
}

test('validate checks the table of each algorithm', () => {
  for (const word of [0, 1]) {
    const { segment, words } = striped(Segment.heap);
    words[HEADER.table / 4 + word] ^= 8;
    assert.throws(() => segment.validate(), /TLSF.* 1\b/);
  }
  const { segment, words, free, otherFree } = striped((options) => Segment.heap({ ...options, algorithm: 'sequential' }));
  const last = words[otherFree + NEXT] * 2;
  [otherFree, free, last].forEach((block, i, list) => words.set([(list[i + 1] ?? 0) / 2, (list[i - 1] ?? 0) / 2], block + NEXT));
  words[HEADER.table / 4] = otherFree / 2;
  assert.throws(() => segment.validate(), /Sequential fit.* 1\b/);
});

test('validate finds an object whose storage was freed under it', () => {
  const segment = Segment.heap({ size: 1 << 15 });
  segment.deallocate(segment.construct('numbers', t.vector(t.f64), [1, 2, 3]).data().byteOffset);
  assert.throws(() => segment.validate(), /which no used block holds/);
});

test('a journal that cannot be undone is refused each time, and leaves no lock held', () => {
  for (const [field, word, message] of [['phase', 9, /Scope.* 2\b/], ['journalTop', 1 << 30, /Journal.* 1\b/]]) {
    const { segment, words } = striped(Segment.shared);
    const sound = words[HEADER[field] / 4];
    words[HEADER[field] / 4] = word;
    for (const call of [() => segment.allocate(8), () => segment.transaction(() => {}), () => segment.validate()]) {
      assert.throws(call, { name: 'SegmentFormatError', message });
    }
    words[HEADER[field] / 4] = sound;
    Segment.attach(structuredClone(segment.buffer)).transaction(() => {}, { timeout: 0 });
  }
});

test.run();
