import assert from 'node:assert/strict';
import { parseType } from '#internal';
import { Segment, SegmentFormatError } from 'stowage';
import * as t from 'stowage/types';
import { suite } from 'uvu';
import { TYPES } from '../../format/catalogue.js';

const test = suite('stored descriptions');

const SINCE_FORMAT_2 = [
  t.arrayOf(t.u8), t.enum(['a']), t.nullable(t.u8), t.bitSet(), t.forwardList(t.u8), t.hashMultiSet(t.u8),
  t.hashMultiMap(t.u8, t.u8), t.priorityMap(t.u8, t.u8), t.ringBuffer(t.u8, { capacity: 2 }),
];

test('every type can be rebuilt from its description', () => {
  const words = new Set(Object.values(TYPES).join().match(/\w+/g));
  for (const type of SINCE_FORMAT_2) words.add(parseType(type.description).description.match(/\w+/)[0]);
  assert.deepEqual(Object.keys(t).filter((word) => !words.has(word)), ['any']);
});

test('awkward names and the deepest nesting are rebuilt exactly', () => {
  const nest = (wrap, depth) => (depth === 1 ? t.u8 : wrap(nest(wrap, depth - 1)));
  const types = [
    t.struct({ 7: t.u8, '': t.u8, ascending: t.u8, compareName: t.string, 'a": u8 })\\': t.u8, '\n\ud800': t.u8, constructor: t.u8 }),
    t.alias('"), \\', t.pointer('u8')),
    t.flatMap(t.u8, t.u8, { allocator: 'adaptive', compare: () => 0, compareName: ' })' }),
    t.enum(['', 'a", "b', '])', '\ud800']),
    t.arrayOf(t.nullable(t.arrayOf(t.u8, { length: 0 })), { length: 12 }),
    nest((inner) => t.arrayOf(inner, { length: 1 }), 32),
    nest((inner) => t.struct({ inner }), 32),
    nest((inner) => t.vector(inner, { allocator: 'pool' }), 32),
  ];
  for (const { description, size } of types) assert.deepEqual([parseType(description).description, parseType(description).size], [description, size]);
});

test('any other text is a SegmentFormatError', () => {
  const texts = [
    '', 'any', 'ascending', '"u8"', '7', 'u8 ', 'u8()', 'json()', 'vector', 'vector(u8', 'vector(u8))', 'vector( u8)', 'tuple(u8,u8)', 'toString',
    'struct({ __proto__: u8 })', 'struct({ "a": u8 })', 'struct({ a: u8, a: u8 })', 'struct({', 'treeSet(u8, { compare: ascending })',
    'flyweight(vector(u8))', 'messageQueue(u8, { capacity: 0 })', 'skipList(u8)', 'enum([])', 'enum(["a", "a"])', 'enum([u8])', 'arrayOf(u8, {  })',
    `${'vector('.repeat(32)}u8${')'.repeat(32)}`, 'tuple('.repeat(10_000), '"\\'.repeat(32_000), `alias("${'x'.repeat(65_536)}", u8)`,
  ];
  for (const text of texts) assert.throws(() => parseType(text), SegmentFormatError, text.slice(0, 40));
});

test('more types than a thread remembers are validated and destroyed', () => {
  const segment = Segment.heap({ size: 1 << 18 });
  const names = Array.from({ length: 300 }, (_, i) => `type ${i}`);
  for (const name of names) segment.construct(name, t.alias(name, t.string), name);
  segment.validate();
  for (const name of names) segment.destroy(name);
  assert.equal(segment.stats().usedBytes, 0);
});

test.run();
