import assert from 'node:assert/strict';
import { descending } from 'stowage';
import * as t from 'stowage/types';
import { seededRandom } from '../../support/random.js';

/** An order that no default agrees with, and in which different keys can tie. */
export const BY_LAST_LETTERS = {
  compare: (a, b) => [...`${a}`].reverse().join('').slice(0, 3).localeCompare([...`${b}`].reverse().join('').slice(0, 3)),
  compareName: 'byLastLetters',
};

function tryType(make) {
  try {
    return [make()];
  } catch {
    return [];
  }
}

/**
 * Every container type that `stowage/types` offers for these keys and values, with each option that it takes. They are
 * found by trial, so that a new container is covered without being named here.
 */
export function containerTypes(key, value, ownOrder) {
  const settings = [undefined, { allocator: 'pool' }, { allocator: 'adaptive' }, { compare: descending }, ...(ownOrder ? [ownOrder] : [])];
  const makers = Object.values(t).filter((make) => typeof make === 'function');
  const types = makers.flatMap((make) => [[key], [key, value]].flatMap((parts) => settings.flatMap((options) => tryType(() => make(...parts, options)))));
  return [...new Map(types.filter((type) => type.element && !('length' in type)).map((type) => [type.description, type])).values()];
}

export const Record = t.struct({
  big: t.i64, real: t.f64, short: t.f32, when: t.date, blob: t.bytes, text: t.string, any: t.json(), note: t.optional(t.string),
  state: t.enum(['new', 'sold']), price: t.nullable(t.u32), tags: t.arrayOf(t.flyweight(t.string)), $odd: t.tuple(t.bool, t.optional(t.u8)),
  parts: t.treeMap(t.string, t.array(t.hashSet(t.u16)), BY_LAST_LETTERS),
});

export function recordFor(i) {
  return {
    big: BigInt(i) - 2n ** 62n, real: [NaN, -0, Infinity, i / 7][i % 4], short: i / 3, when: new Date(i * 1e12 - 8e13),
    blob: Uint8Array.of(i, 255), text: `é\ud800\u3164\ufffd\n"${i}`, any: { $date: [i, null], $$: JSON.parse('{"__proto__":1}') },
    note: i % 2 ? undefined : '', state: i % 3 ? 'new' : 'sold', price: i % 5 ? i : null, tags: ['tea', `tag ${i % 4}`],
    $odd: [i % 2 === 0, i % 2 ? 1 : undefined], parts: [['az', [[i, 1], []]], ['za', []], ['mm', [[2]]]],
  };
}

/** A name, a type and contents for one object of each container type, and for some that hold every other type. */
export function sampleObjects(count) {
  const random = seededRandom(count);
  const words = Array.from({ length: count }, () => random.below(count * 20).toString(36));
  const Ranked = t.treeSet(t.struct({ rank: t.f32, names: t.vector(t.string) }), { compare: (a, b) => b.rank - a.rank, compareName: 'byRank' });
  return [
    ...containerTypes(t.string, t.string, BY_LAST_LETTERS).map((type) =>
      [type.description, type, type.parts.length === 1 ? words : words.map((word, i) => [word, `${i}`])]),
    ['records', t.hashMap(t.u32, Record), words.map((_, i) => [i, recordFor(i)])],
    ['one record', t.alias('Record', Record), recordFor(7)],
    ['array', t.array(t.f64), words.map((_, i) => i / 3)],
    ['ranked', t.alias('Ranked', Ranked), words.map((word, i) => ({ rank: i / 3, names: [word] }))],
    ['recent', t.ringBuffer(t.string, { capacity: count + 1, allocator: 'pool' }), words],
    ['bits', t.bitSet(), words.map((word) => word < 'i')],
    ['null keys', t.treeSet(t.nullable(t.string)), [...words, null]],
  ];
}

/** A copy of a value that deep equality can compare, with the elements of containers in their order. */
export function plain(value) {
  if (typeof value !== 'object' || value === null || value instanceof Date || value instanceof Uint8Array) return value;
  if (Symbol.iterator in value) return Array.from(value, plain);
  return 'dispose' in value ? plain(value.value) : Object.entries(value).map(([key, field]) => [key, plain(field)]);
}

/** The contents of the objects, read with the program's own types, and checked with its own comparators. */
export function contentsOf(file, objects) {
  file.validate();
  return objects.map(([name, type]) => {
    const object = file.find(name, type);
    assert.ok(object, name);
    object.validate?.();
    return [name, plain(object)];
  });
}
