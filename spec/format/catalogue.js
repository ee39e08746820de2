// The stored segments of format 1, and the types of their named objects.
import { readFileSync } from 'node:fs';
import { ascending, descending } from 'stowage';
import * as t from 'stowage/types';

/** All hold the same objects. The last was copied in the middle of a transaction, so it holds a journal too. */
export const FIXTURES = [
  { file: 'tlsf-tree.stowage', algorithm: 'tlsf', index: 'tree', interrupted: false },
  { file: 'sequential-flat.stowage', algorithm: 'sequential', index: 'flat', interrupted: false },
  { file: 'tlsf-hash-interrupted.stowage', algorithm: 'tlsf', index: 'hash', interrupted: true },
];

export function urlOf({ format = 1, file }) {
  return new URL(`./format-${format}/${file}`, import.meta.url);
}

export function bytesOf(fixture) {
  return new Uint8Array(readFileSync(urlOf(fixture)));
}

export const Settings = t.alias('Settings', t.struct({ retries: t.u8 }));
export const Stop = t.alias('Stop', t.struct({ name: t.string, next: t.pointer('Stop') }));

export const TYPES = {
  numbers: t.struct({ i8: t.i8, u8: t.u8, i16: t.i16, u16: t.u16, i32: t.i32, u32: t.u32, i64: t.i64, u64: t.u64, f32: t.f32, f64: t.f64 }),
  values: t.tuple(t.bool, t.date, t.string, t.string, t.bytes, t.json(), t.optional(t.u16), t.optional(t.string)),
  'odd name é\u4e16\0': t.struct({ 'odd field': t.u8 }),
  array: t.array(t.f64),
  flyweights: t.vector(t.flyweight(t.string)),
  route: t.pointer(Stop),

  vector: t.vector(t.string),
  deque: t.deque(t.f64),
  list: t.list(t.string),
  stack: t.stack(t.i16),
  queue: t.queue(t.u8),
  priorityQueue: t.priorityQueue(t.i32),
  leastFirst: t.priorityQueue(t.string, { compare: ascending }),

  treeSet: t.treeSet(t.u16, { compare: descending }),
  treeMultiSet: t.treeMultiSet(t.string, { compare: (a, b) => a.length - b.length, compareName: 'byLength' }),
  treeMap: t.treeMap(t.string, t.u8),
  treeMultiMap: t.treeMultiMap(t.u8, t.u8),
  flatSet: t.flatSet(t.i64),
  flatMultiSet: t.flatMultiSet(t.f32),
  flatMap: t.flatMap(t.string, t.date),
  flatMultiMap: t.flatMultiMap(t.tuple(t.u8, t.string), t.bool),
  hashSet: t.hashSet(t.f64),
  hashMap: t.hashMap(t.string, t.u8),
  hashOfIntegers: t.hashSet(t.i32),
  hashOfRecords: t.hashSet(t.tuple(t.i64, t.bool, t.date, t.bytes, t.json(), t.optional(t.u8))),
  hashWithWideBuckets: t.hashMap(t.u32, t.i16),
  hashWithDoubles: t.hashMap(t.i32, t.f64),
  hashWithoutIndex: t.hashMap(t.u8, t.u8),

  nested: t.treeMap(t.string, t.vector(t.struct({ line: t.u32, tags: t.hashSet(t.flyweight(t.string)) }))),
  pooled: t.list(t.string, { allocator: 'pool' }),
  adaptive: t.list(t.vector(t.u8, { allocator: 'segment' }), { allocator: 'adaptive' }),

  mutex: t.mutex,
  locks: t.struct({ recursive: t.recursiveMutex, shared: t.sharedMutex, condition: t.condition, semaphore: t.semaphore }),
  messageQueue: t.messageQueue(t.struct({ text: t.string }), { capacity: 4 }),
};
