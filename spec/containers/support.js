import * as stowage from 'stowage';
import * as t from 'stowage/types';
import { ContainerKind, kindOf, structureOf } from '#internal';

/** How a spec fills, reads and drains any container with plain keys. A map holds each key as its own value. */
function describe(family, name) {
  const Class = stowage[name];
  const isMap = name.endsWith('Map');
  const elementOf = (key) => (isMap ? [key, key] : key);
  const elementType = (type) => (isMap ? t.tuple(type, type) : type);
  const keyOf = (element) => (isMap ? element[0] : element);
  return {
    name,
    Class,
    family,
    isMap,
    multi: name.includes('Multi'),
    elementOf,
    elementType,
    keyOf,
    /** Its type as a named or nested container. */
    storedType: (type, options) => t[name[0].toLowerCase() + name.slice(1)](...(isMap ? [type, type] : [type]), options),
    of: (keys, options) => new Class(keys.map(elementOf), options),
    /** In the order of a walk; sorted for a priority queue, whose walk has none. */
    keysOf(container) {
      const keys = container.toArray().map(keyOf);
      return name === 'PriorityQueue' ? keys.sort(stowage.ascending) : keys;
    },
    add(container, key) {
      if (family === 'sequence') container.pushBack(key);
      else if (family === 'adaptor') container.push(key);
      else container.insert(elementOf(key));
    },
    removeOne: (container) => (family === 'adaptor' ? container.pop() : container.erase(container.begin())),
  };
}

export const containers = Object.entries({
  sequence: ['Vector', 'Deque', 'List'],
  adaptor: ['Stack', 'Queue', 'PriorityQueue'],
  tree: ['TreeSet', 'TreeMultiSet', 'TreeMap', 'TreeMultiMap'],
  flat: ['FlatSet', 'FlatMultiSet', 'FlatMap', 'FlatMultiMap'],
  hash: ['HashSet', 'HashMultiSet', 'HashMap', 'HashMultiMap'],
}).flatMap(([family, names]) => names.map((name) => describe(family, name)));

export const ofFamilies = (...families) => containers.filter(({ family }) => families.includes(family));

/** A subclass whose nodes or chunks have only `blockSlots` slots, so that a few elements reach every case. */
export function withBlockSlots(Class, blockSlots) {
  const kind = new ContainerKind({ ...kindOf(structureOf(new Class())).spec, blockSlots });
  return class extends Class {
    constructor(first, second) {
      super(kind.constructFrom(first, second));
    }
  };
}

/** The numbers from 0 up to `count`, or what `make` makes of them. */
export const upTo = (count, make = (i) => i) => Array.from({ length: count }, (_, i) => make(i));

/** Strings that sort as their numbers do. */
export const word = (i) => `word ${String(i).padStart(6, '0')}`;

/** What an iterator passes on its way to `last`. */
export function walk(first, last) {
  const values = [];
  for (const iterator = first.clone(); !iterator.equals(last); iterator.next()) values.push(iterator.value);
  return values;
}

/** `(a, b) => a - b`, which counts its calls in `calls`. */
export function countingComparator() {
  const compare = (a, b) => (compare.calls++, a - b);
  return Object.assign(compare, { calls: 0 });
}

export const onHeap = (type) => ({ allocator: new stowage.StdAllocator(type) });

export const tracked = (type) => new stowage.TrackingAllocator(new stowage.StdAllocator(type));

/** Options for a container of `type` in each address space: `[name, optionsFor(type)]`. */
export const spaces = [
  ['the heap', onHeap],
  ['a segment', (type) => ({ allocator: new stowage.SegmentAllocator(stowage.Segment.heap({ size: 1 << 16, maxSize: 1 << 24 }), type) })],
];

/** The first `count` integers from `first` on whose home in the present table of `map` is its last bucket. */
export function crowdedKeys(map, count, first = 0) {
  const { index } = structureOf(map).live();
  const keys = [];
  for (let key = first; keys.length < count; key++) if ((~index.hashOf(key) & index.mask) === 0) keys.push(key);
  return keys;
}
