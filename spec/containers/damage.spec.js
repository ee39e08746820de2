// validate() is tested too. The trees have their own cases, in tree/structure.spec.js.
import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { suite } from 'uvu';
import { Deque, FlatMap, FlatMultiSet, HashMap, HashSet, List, Segment, StowageError, Vector } from 'stowage';
import * as t from 'stowage/types';
import { structureOf } from '#internal';
import { seededRandom } from '../support/random.js';
import { containers, onHeap, tracked, upTo, withBlockSlots, word } from './support.js';

const test = suite('damaged containers');

// An allocator with a type gives the heap the layout of a segment.
const withHoles = () => {
  const set = new HashSet(upTo(20, (i) => [i]), { hash: ([key]) => key, equals: ([a], [b]) => a === b, allocator: tracked(t.any()) });
  set.eraseIf(([key]) => key >= 4 && key < 8);
  return set;
};
const withManyHoles = () => {
  const set = new HashSet(upTo(100), onHeap(t.u8));
  set.eraseIf((key) => key < 40);
  return set;
};
const holesOf = ({ data, capacity }) => data.index.subarray(2 + capacity);
const bucketsOf = ({ data }) => data.index.subarray(2 + 40);
const takenBucket = (header) => bucketsOf(header).findIndex((bucket) => bucket !== 0 && bucket !== -1);
const wideMap = () => new HashMap(upTo(20, (i) => [i, i]), onHeap(t.tuple(t.u32, t.u32)));
const wideBucketsOf = ({ data }) => data.index.subarray(2 + 48, 2 + 48 + 128);
const tagsOf = ({ data }) => new Uint8Array(data.index.buffer, 4 * (2 + 48 + 128));
const nearBucket = (header) => wideBucketsOf(header).findIndex((word, i) => i % 2 === 0 && word !== 0 && (word & 15) !== 15);

/** `[structure, make, cases]`, where a case is an invariant and a change to the header, or what it links to, that breaks it. */
const DAMAGE = [
  ['Vector', () => new Vector([1, 2]), [
    [1, (array) => (array.length = 99)],
    [1, (array) => (array.length = -1)],
    [2, (array) => (array.length = array.capacity = 0)],
  ]],
  ['Deque', () => new Deque([1, 2]), [
    [1, (ring) => (ring.capacity = 3)],
    [1, (ring) => (ring.length = 5)],
  ]],
  ['Deque', () => new (withBlockSlots(Deque, 4))(upTo(10)), [
    [2, (ring) => (ring.mapLength = 2)],
    [3, (ring) => (ring.map[1] = 0)],
  ]],
  ['List', () => new List([1, 2, 3]), [
    [1, (list) => (list.length = 0)],
    [2, ({ first }) => (first.next.prev = first.next)],
    [2, (list) => (list.last = list.first)],
    [3, ({ first }) => first.token++],
    [3, ({ first }) => (first.serial = 0)],
    [4, (list) => list.length++],
  ]],
  ['Flat', () => new FlatMap([[1, 1], [2, 2]]), [
    [1, (array) => (array.length = 99)],
    [2, (array) => (array.values = 0)],
    [3, ({ keys }) => (keys[0] = 2)],
    [3, ({ keys }) => (keys[0] = NaN)],
  ]],
  ['Flat', () => new FlatMultiSet([[1], [1]]), [[3, ({ keys }) => keys[0][0]++]]],
  ['Hash', withHoles, [
    [1, (header) => (header.used = 99)],
    [1, (header) => (header.capacity = 24)],
    [2, (header) => (header.unused = header.data)],
    [3, ({ data }) => (data.serials[1] = data.serials[0])],
    [3, (header) => (header.counter = NaN)],
    [4, (header) => header.length--],
    [3, ({ data }) => (data.serials[5] *= -1)],
    [4, (header) => (holesOf(header)[0] ^= 1 << 4)],
    [5, (header) => (holesOf(header)[0] |= 1 << 20)],
    [6, (header) => (bucketsOf(header)[takenBucket(header)] = -1)],
    [6, (header) => (bucketsOf(header)[takenBucket(header)] ^= 1 << 20)],
    [6, (header) => bucketsOf(header).fill(bucketsOf(header)[takenBucket(header)])],
    [7, ({ data }) => (data.keys[0][0] = 77)],
  ]],
  ['Hash', withManyHoles, [
    [5, (header) => (holesOf(header)[0] ^= 1)],
    [5, (header) => (holesOf(header)[4] |= 2)],
    [5, (header) => (holesOf(header)[4] |= 1 << 4)],
  ]],
  ['Hash', wideMap, [
    [6, (header) => (wideBucketsOf(header)[nearBucket(header)] = -1)],
    [6, (header) => (wideBucketsOf(header)[nearBucket(header)] ^= 1 << 20)],
    [6, (header) => (wideBucketsOf(header)[nearBucket(header)] ^= 1 << 5)],
    [6, (header) => (wideBucketsOf(header)[nearBucket(header)] |= 15)],
    [6, ({ data }) => (data.keys[0] = 77)],
    [8, (header) => wideBucketsOf(header)[nearBucket(header) + 1]++],
    [8, ({ data }) => data.values.reverse()],
    [6, (header) => (tagsOf(header)[nearBucket(header) / 2] ^= 1)],
    [8, (header) => (tagsOf(header)[nearBucket(header) / 2] ^= tagsOf(header)[nearBucket(header) / 2] < 128 ? 128 : 64)],
    [8, (header) => (tagsOf(header)[nearBucket(header) / 2] = 0)],
    [8, (header) => (tagsOf(header)[tagsOf(header).indexOf(0)] = 1)],
  ]],
];

for (const [structure, make, cases] of DAMAGE) {
  for (const [invariant, damage] of cases) {
    test(`validate() names ${structure} invariant ${invariant} after ${damage}`, () => {
      const container = make();
      container.validate();
      damage(container.header ?? structureOf(container));
      assert.throws(() => container.validate(), { name: 'StowageError', message: new RegExp(`${structure} invariant ${invariant} `) });
    });
  }
}

test('a walk over a hash container ends, whatever the upper level of its hole map says', () => {
  for (const upper of [0, -1, 0b1010]) {
    const set = withManyHoles();
    set.eraseIf((key) => key < 70);
    holesOf(structureOf(set))[4] = upper;
    assert.ok([...set].every((key, i, keys) => key >= 70 && key > (keys[i - 1] ?? 0)));
  }
});

test('a walk over a hash container refuses an element whose serial is damaged', () => {
  for (const serial of [0, -1, NaN]) {
    const set = withHoles();
    structureOf(set).data.serials[10] = serial;
    assert.throws(() => [...set], { name: 'StowageError', message: /has no serial/ });
    assert.throws(() => set.find([10]), { name: 'StowageError', message: /has no serial/ });
  }
});

/** The indexes of the words in which two snapshots differ. */
function changedWords(before, after) {
  const [old, current] = [before, after].map((snapshot) => new Int32Array(snapshot.buffer));
  return upTo(current.length).filter((index) => old[index] !== current[index]);
}

for (const kind of containers) {
  test(`with any word of a stored ${kind.name} overwritten, a read ends, or throws an error of the library's`, () => {
    const random = seededRandom(6);
    const segment = Segment.heap({ size: 1 << 15 });
    const type = kind.storedType(t.string);
    const container = segment.construct('victim', type);
    const empty = segment.snapshot();
    for (const key of upTo(70, word)) kind.add(container, key);
    kind.removeOne(container);
    const sound = segment.snapshot();
    const targets = changedWords(empty, sound).filter((index) => index * 4 >= structureOf(container).pointer);
    const reads = [
      (found) => found.validate(),
      (found) => inspect(found),
      (found) => [found.has?.(word(30)), found.has?.('absent'), found.back?.(), found.at?.(30)],
      (found) => {
        if (found.rbegin) for (const position = found.rbegin(), end = found.rend(); !position.equals(end); ) position.next();
      },
    ];
    let refusals = 0;
    for (let trial = 0; trial < 80; trial++) {
      const bytes = sound.slice();
      const words = new Int32Array(bytes.buffer);
      // The header and the first blocks are hit most.
      const index = targets[Math.floor(random() ** 3 * targets.length)];
      words[index] = random.pick([0, -1, 2 ** 31 - 1, words[index] + 1, words[index] - 1, words[random.pick(targets)]]);
      const damaged = Segment.restore(bytes);
      for (const read of reads) {
        try {
          read(damaged.find('victim', type));
        } catch (error) {
          assert.ok(error instanceof StowageError, `word ${index - structureOf(container).pointer / 4} = ${words[index]}: ${error.stack}`);
          refusals++;
        }
      }
    }
    assert.ok(refusals > 10);
  });
}

test('a link to a chunk of a Deque that leads out of the segment is not followed', () => {
  const segment = Segment.heap({ size: 1 << 16 });
  const deque = segment.construct('samples', t.deque(t.f64), upTo(2000));
  new Uint32Array(segment.buffer)[structureOf(deque).map / 4] = 1 << 20;
  assert.throws(() => deque.front(), { code: 'ERR_SEGMENT_FORMAT' });
});

test.run();
