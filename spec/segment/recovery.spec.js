import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { suite } from 'uvu';
import { Segment, SegmentAllocator } from 'stowage';
import * as t from 'stowage/types';
import { clearLocks } from '#internal';
import { seededRandom } from '../support/random.js';
import { assertOneFreeBlock, exhaust, HEADER, rollBack, watchStores } from './support.js';

const test = suite('a writer that stops at each store in turn');

const COMMITTED = 2;
const Notes = t.treeMap(t.u32, t.string);
const Numbers = t.vector(t.f64);

/** Gives a function that runs an action, and lists the bytes that a death would have left at each of its stores. */
function recorder(segment) {
  let images;
  const record = () => {
    const image = Buffer.from(new Uint8Array(segment.buffer));
    if (!images.at(-1)?.equals(image)) images.push(image);
  };
  watchStores(segment, () => images && record());
  return (action) => {
    images = [];
    action();
    record();
    const recorded = images;
    images = undefined;
    return recorded;
  };
}

function recover(image) {
  const survivor = Segment.restore(image, { shared: true });
  survivor.validate();
  return survivor;
}

/** Asserts that the images show `before` up to one instant, and `after` from then on. */
function assertAtomic(images, stateOf, before, after) {
  let expected = before;
  images.forEach((image, i) => {
    const state = stateOf(recover(image));
    if (i > 0 && isDeepStrictEqual(state, after)) expected = after;
    assert.deepEqual(state, expected);
  });
  assert.equal(expected, after);
}

/** The images that a survivor leaves who dies in turn, while it recovers `image`. */
function imagesOfRecovery(pristine, image) {
  const survivor = Segment.restore(pristine, { shared: true });
  const bytes = new Uint8Array(survivor.buffer);
  bytes.set(image);
  clearLocks(bytes, survivor.core.geometry);
  return recorder(survivor)(() => survivor.stats());
}

function contents(segment) {
  return [segment.stats(), segment.names().map((name) => JSON.stringify(segment.find(name, name === 'notes' ? Notes : Numbers)))];
}

function prepared(algorithm) {
  const segment = Segment.shared({ size: 8192, maxSize: 1 << 15, algorithm });
  const notes = segment.construct('notes', Notes, Array.from({ length: 8 }, (_, i) => [i, `note ${i}`]));
  const numbers = segment.construct('numbers', Numbers, Array.from({ length: 150 }, (_, i) => i));
  const change = () => {
    notes.delete(3);
    numbers.insert(numbers.begin(), -1);
    rollBack(segment, () => notes.clear());
    notes.set(20, 'x'.repeat(9000));
    numbers.data().reverse();
    numbers.shrinkToFit();
    notes.set(5, 'changed');
  };
  return { segment, notes, change };
}

for (const algorithm of ['tlsf', 'sequential']) {
  test(`a transaction that grows the segment and its journal is all or nothing (${algorithm})`, () => {
    const { segment, change } = prepared(algorithm);
    const before = contents(segment);
    const images = recorder(segment)(() => segment.transaction(change));
    assert.ok(images.length > 200, `${images.length} images`);
    assert.ok(segment.stats().size > before[0].size);
    assertAtomic(images, contents, before, contents(segment));
  });

  test(`a rollback can be cut short (${algorithm})`, () => {
    const { segment, change } = prepared(algorithm);
    const before = contents(segment);
    const images = recorder(segment)(() => rollBack(segment, change));
    const tops = images.map((image) => image.readUInt32LE(HEADER.journalTop));
    const rollback = images.slice(tops.lastIndexOf(Math.max(...tops)));
    assert.ok(rollback.length > 100);
    for (const image of rollback) assert.deepEqual(contents(recover(image)), before);
  });

  test(`a recovery can be cut short, before the commit and after it (${algorithm})`, () => {
    const { segment, change } = prepared(algorithm);
    const pristine = segment.snapshot();
    const images = recorder(segment)(() => segment.transaction(change));
    const committed = images.findIndex((image) => image.readUInt32LE(HEADER.phase) === COMMITTED);
    for (const image of [images[committed - 1], images[committed], images[committed + 10]]) {
      const expected = contents(recover(image));
      const attempts = imagesOfRecovery(pristine, image);
      assert.ok(attempts.length > 10);
      for (const attempt of attempts) assert.deepEqual(contents(recover(attempt)), expected);
    }
  });

  test(`a transaction in the reserve of a full segment is all or nothing (${algorithm})`, () => {
    const { segment, notes } = prepared(algorithm);
    const numbers = segment.find('numbers', Numbers);
    exhaust(segment);
    const before = contents(segment);
    const images = recorder(segment)(() => segment.transaction(() => [numbers.erase(numbers.begin()), notes.delete(0)]));
    assertAtomic(images, contents, before, contents(segment));
  });

  test(`outside a transaction, each call to the allocator happens or does not (${algorithm})`, () => {
    const random = seededRandom(6);
    const segment = Segment.shared({ size: 1, maxSize: 1 << 14, algorithm });
    const allocator = new SegmentAllocator(segment, t.u8);
    const record = recorder(segment);
    const offsets = [];
    const calls = [
      () => offsets.push(segment.allocate(random.below(200))),
      () => offsets.push(segment.allocate(random.below(200), { alignment: 64 })),
      () => segment.deallocate(offsets.splice(random.below(offsets.length), 1)[0]),
      () => allocator.resizeInPlace(random.pick(offsets), 0, 0, random.below(300)),
      () => (random() < 0.5 ? segment.shrinkToFit() : segment.grow(random.below(100))),
    ];
    const usedBytes = (target) => target.stats().usedBytes;
    for (let step = 0; step < 70; step++) {
      const before = usedBytes(segment);
      const images = record(calls[offsets.length < 3 ? 0 : random.pick([0, 1, 2, 2, 3, 4])]);
      assertAtomic([images[0], ...images], usedBytes, before, usedBytes(segment));
    }
    for (const offset of offsets) segment.deallocate(offset);
    assertOneFreeBlock(segment);
  });
}

for (const index of ['tree', 'flat', 'hash']) {
  test(`outside a transaction, a name is entered or removed whole (${index})`, () => {
    const segment = Segment.shared({ size: 1 << 14, index });
    segment.construct('first', t.f64);
    const record = recorder(segment);
    const names = (target) => target.names();
    assertAtomic(record(() => segment.construct('second', Numbers, [1])), names, ['first'], ['first', 'second']);
    assertAtomic(record(() => segment.destroy('first')), names, ['first', 'second'], ['second']);
  });
}

test.run();
