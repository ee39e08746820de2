// The stored segments of format 2, and the objects in them that format 1 cannot hold. A durable file is stored beside them.
import * as t from 'stowage/types';
import { bestFit } from '../../docs/examples/best-fit.js';

/** The first also holds an object of every type of format 1. The second was copied in the middle of a transaction. */
export const FIXTURES_2 = [
  { format: 2, file: 'every-type.stowage' },
  { format: 2, file: 'best-fit-interrupted.stowage', custom: bestFit },
];

const times = (length, valueAt) => Array.from({ length }, (_, i) => valueAt(i));
const Colour = t.enum(['red', 'green', 'blue']);
const ManyNames = t.enum(times(300, (i) => `n${i}`));

/**
 * By name: the `type`, and the `value` as a walk gives it, in any order if `unordered`. The object was made from `initial`,
 * if there is one, and then changed by `change`, so that it has holes and wraps round.
 */
export const OBJECTS_2 = {
  record: {
    type: t.struct({
      colour: Colour, wide: ManyNames, absent: t.nullable(t.string), present: t.nullable(t.i16), empty: t.arrayOf(t.u8),
      tags: t.arrayOf(t.string), doubles: t.arrayOf(t.f64), fixed: t.arrayOf(t.u16, { length: 3 }), nested: t.arrayOf(t.arrayOf(t.nullable(Colour))),
    }),
    value: {
      colour: 'blue', wide: 'n299', absent: null, present: -2, empty: [],
      tags: ['a', '世'], doubles: [0.5, -0], fixed: [1, 2, 65535], nested: [['red', null], []],
    },
  },
  pooledArrays: { type: t.vector(t.arrayOf(t.i64), { allocator: 'pool' }), value: [[1n], times(20, BigInt), []] },
  enumKeys: { type: t.treeMap(t.nullable(Colour), t.u8), value: [[null, 0], ['blue', 1], ['green', 2], ['red', 3]] },
  arrayKeys: { type: t.flatSet(t.arrayOf(t.u8)), value: [[], [1], [1, 0], [2]] },
  hashedRecords: {
    type: t.hashSet(t.tuple(Colour, t.nullable(t.i32), t.arrayOf(t.string))),
    value: times(12, (i) => [['red', 'green', 'blue'][i % 3], i || null, times(i % 4, String)]),
  },
  hashMultiSet: { type: t.hashMultiSet(t.u8), initial: [1, 2, 3, 1, 3], change: (set) => set.delete(2), value: [1, 1, 3, 3] },
  hashMultiMap: {
    type: t.hashMultiMap(t.string, t.u8),
    initial: times(20, (i) => [`key ${i % 5}`, i]),
    change: (map) => map.delete('key 1'),
    value: [0, 2, 3, 4].flatMap((key) => times(4, (i) => [`key ${key}`, key + 5 * i])),
  },
  forwardList: { type: t.forwardList(t.string), initial: ['gone', 'a', 'b', 'c'], change: (list) => list.popFront(), value: ['a', 'b', 'c'] },
  priorityMap: {
    type: t.priorityMap(t.string, t.i32),
    initial: times(12, (i) => [`job ${i}`, (i * 5) % 12]),
    change: (map) => map.delete('job 0'),
    value: times(11, (i) => [`job ${i + 1}`, ((i + 1) * 5) % 12]),
    unordered: true,
  },
  ringBuffer: {
    type: t.ringBuffer(t.string, { capacity: 3 }),
    initial: ['a', 'b', 'c'],
    change: (ring) => ring.pushBack('d'),
    value: ['b', 'c', 'd'],
  },
  bitSet: { type: t.bitSet(), value: times(70, (i) => i % 3 === 0) },
};
