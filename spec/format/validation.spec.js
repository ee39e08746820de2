// STOWAGE_FLIPS sets how many damaged segments are tried, and STOWAGE_SEED the first of them.
import assert from 'node:assert/strict';
import { Segment } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { tryDamage, tryIntact } from './validated.js';

const test = suite('what validates can be used');
const FLIPS = Number(process.env.STOWAGE_FLIPS ?? 400);
const FIRST = Number(process.env.STOWAGE_SEED ?? 1);

test(`of ${FLIPS} damaged segments, each that validates can be read, changed and destroyed`, () => {
  tryIntact();
  let valid = 0;
  for (let seed = FIRST; seed < FIRST + FLIPS; seed++) {
    try {
      if (tryDamage(seed)) valid++;
    } catch (cause) {
      throw new Error(`With STOWAGE_SEED=${seed}: ${cause.stack}`, { cause });
    }
  }
  assert.ok(FLIPS < 100 || (valid > FLIPS / 10 && valid < FLIPS / 2), `Some damage must pass, and most must not: ${valid} passed.`);
});

/** A segment with one object, and the means to damage it. `bodyOf(text)` is the index of the length word before a text. */
function holding(type, initial) {
  const segment = Segment.heap({ size: 1 << 16 });
  segment.construct('it', type, initial);
  const bytes = Buffer.from(segment.buffer);
  const refuses = (message) => assert.throws(() => segment.validate(), { name: 'SegmentFormatError', message });
  segment.validate();
  return { segment, bytes, words: new Uint32Array(segment.buffer), bodyOf: (text) => bytes.indexOf(text) / 4 - 1, refuses };
}

test('a block that has swallowed its neighbour', () => {
  const { words, bodyOf, refuses } = holding(t.vector(t.string), ['first', 'second', 'third', 'fourth']);
  const [own, next] = [bodyOf('second') - 2, bodyOf('third') - 2];
  assert.equal(own + 2 * words[own], next);
  words[own] += words[next];
  refuses(/but the block there has 40/);
});

test('a link into the middle of a block', () => {
  const { words, bodyOf, refuses } = holding(t.vector(t.string), ['text\0\0\0\0\0\0\0\0']);
  const link = words.findIndex((word) => word === bodyOf('text') / 2);
  words[link]++;
  refuses(/no used block holds/);
});

test('a pooled string whose length would send it back to another pool', () => {
  const { words, bodyOf, refuses } = holding(t.vector(t.string, { allocator: 'pool' }), ['twenty characters...']);
  words[bodyOf('twenty')] = 2 * 4;
  refuses(/but the pool node there has 24/);
});

test('a long string whose length would send it to a pool, and a pool that does not count a container', () => {
  const pooled = () => holding(t.vector(t.string, { allocator: 'pool' }), ['long'.padEnd(130)]);
  const [shortened, uncounted] = [pooled(), pooled()];
  shortened.words[shortened.bodyOf('long')] = 2 * 124;
  shortened.refuses(/would free into a pool/);
  const POOLS_ROOT = 20;
  uncounted.words[uncounted.words[POOLS_ROOT] * 2 + 1] = 0;
  uncounted.refuses(/a user is not counted/);
});

test('JSON that cannot be read, or not stored again', () => {
  for (const [text, message] of [['[1234}', /not JSON/], ['1e9999', /too large/]]) {
    const { bytes, refuses } = holding(t.json(), [1234]);
    bytes.write(text, bytes.indexOf('[1234]'));
    refuses(message);
  }
});

test('a date that no Date can be', () => {
  for (const time of [NaN, 9e15, 0.5]) {
    const { segment, refuses } = holding(t.vector(t.date), [new Date(12_345)]);
    const doubles = new Float64Array(segment.buffer);
    doubles[doubles.indexOf(12_345)] = time;
    refuses(/no valid time/);
  }
});

test.run();
