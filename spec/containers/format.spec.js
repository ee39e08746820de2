// Reads stored containers from their bytes, going only by docs/format/sequences.md and docs/format/associative.md.
import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { Segment } from 'stowage';
import * as t from 'stowage/types';
import { structureOf } from '#internal';
import { crowdedKeys, upTo } from './support.js';

const test = suite('the format of containers');

/** Stores a container, changes it, and gives it with the fields of its header and readers of the segment's bytes. */
function store(type, items, change) {
  const segment = Segment.heap({ size: 1 << 16 });
  const real = segment.construct('stored', type, items);
  change?.(real);
  const view = new DataView(segment.snapshot().buffer);
  const word = (offset) => view.getUint32(offset, true);
  const link = (offset) => word(offset) * 8;
  const at = structureOf(real).pointer;
  const counts = { size: word(at + 4), capacity: word(at + 12), cursor: word(at + 20), tag: word(at + 28) };
  return { real, at, ...counts, data: link(at + 8), aux: link(at + 16), word, link, f64: (offset) => view.getFloat64(offset, true) };
}

test('a vector, a stack and a priority queue are one run', () => {
  for (const type of [t.vector, t.stack, t.priorityQueue]) {
    const { real, size, data, word } = store(type(t.u32), upTo(50));
    const elements = upTo(size, (i) => word(data + 4 * i));
    assert.deepEqual(elements, real.toArray());
    if (type === t.priorityQueue) assert.ok(elements.slice(1).every((child, i) => child <= elements[i >> 1]));
  }
});

test('a deque is a ring, or a map of chunks', () => {
  for (const count of [5, 3000]) {
    const { real, size, data, capacity, aux, cursor, tag, word, link } = store(t.deque(t.u32), upTo(count), (deque) => deque.pushFront(7));
    const slot = (position) => (aux ? link(aux + 4 * (Math.floor(position / capacity) % tag)) : data) + 4 * (position % capacity);
    assert.deepEqual([capacity, tag], count === 5 ? [8, 0] : [1024, 4]);
    assert.deepEqual(upTo(size, (i) => word(slot((cursor + i) % 2 ** 32))), real.toArray());
  }
});

test('a list is a ring through its header', () => {
  const { at, data, aux, capacity, cursor, word, link } = store(t.list(t.u32), [7, 8, 9]);
  const nodes = [data, link(data), aux];
  const ring = [at, ...nodes, at];
  assert.deepEqual(nodes.map((node) => [0, 4].map((field) => link(node + field))), nodes.map((_, i) => [ring[i + 2], ring[i]]));
  assert.deepEqual([capacity, ...nodes.map((node) => [word(node + 12), word(node + 16)])], [0, [cursor, 7], [cursor, 8], [cursor, 9]]);
});

test('a flat map is a run of keys and a run of values', () => {
  const { size, data, aux, word, f64 } = store(t.flatMultiMap(t.u32, t.f64), [[2, 0.5], [1, 9], [2, 0.25]]);
  assert.deepEqual(upTo(size, (i) => [word(data + 4 * i), f64(aux + 8 * i)]), [[1, 9], [2, 0.5], [2, 0.25]]);
});

/** The parts of a stored hash table whose entries have `entryBytes`. */
function tableOf({ data, capacity, word }, entryBytes, wide = false) {
  const index = data + capacity * entryBytes;
  const note = (entry) => word(index + 4 * (2 + entry));
  const holes = index + 8 + capacity * (wide ? 5 : 4);
  return { seed: [word(index), word(index + 4)], note, holes, buckets: holes + capacity, mask: 2 * capacity - 1 };
}

test('a hash map is three runs of entries and an index', () => {
  const items = upTo(20, (i) => [i * 3, i / 2]);
  const erase = (map) => [4, 6, 5].forEach((entry) => map.delete(entry * 3));
  const stored = store(t.hashMap(t.f64, t.f64), items, erase);
  const { real, data, capacity, aux, cursor, word, f64 } = stored;
  const serials = upTo(cursor, (entry) => f64(data + capacity * 8 + 8 * entry));
  const { note, holes, buckets, mask } = tableOf(stored, 24);
  const entries = upTo(cursor).filter((entry) => !(word(holes) & (1 << entry)));
  assert.deepEqual(entries.map((entry) => [f64(data + 8 * entry), f64(data + capacity * 16 + 8 * entry)]), real.toArray());
  assert.ok(serials.every((serial, i) => serial > (serials[i - 1] ?? 0)));

  const bucket = (i) => word(buckets + 4 * (i & mask));
  assert.deepEqual([aux, word(holes)], [0, 0b1110000]);
  for (const entry of entries) {
    let at = note(entry) & mask;
    while (bucket(at) !== ((note(entry) & ~mask) | (entry + 1)) >>> 0) assert.notEqual(bucket(at++), 0);
  }
});

test('a hash table without an index marks a hole by a negative serial', () => {
  const { data, f64 } = store(t.hashSet(t.u8), [1, 2, 3], (set) => set.delete(2));
  assert.deepEqual(upTo(3, (entry) => Math.sign(f64(data + 8 + 8 * entry))), [1, -1, 1]);
});

test('each level of a hole map marks the full words of the one before it', () => {
  const stored = store(t.hashSet(t.u16), upTo(2048), (set) => set.eraseIf((key) => key >= 990 && key !== 1000));
  const { holes } = tableOf(stored, 10);
  const words = upTo(64 + 2 + 1, (i) => stored.word(holes + 4 * i) | 0);
  assert.deepEqual(words, [...Array(30).fill(0), 3 << 30, ~(1 << 8), ...Array(32).fill(-1), 0, -1, 0b10]);
});

for (const [valueType, width, valueOf] of [[t.i16, 2, (i) => -i], [t.alias('Score', t.f64), 3, (i) => i / 3]]) {
  test(`a map from u32 to ${valueType} has wide buckets, and tags`, () => {
    const stored = store(t.hashMap(t.u32, valueType), [], (map) => {
      map.reserve(32);
      crowdedKeys(map, 20, 2 ** 31).forEach((key, i) => map.set(key, valueOf(i + 1)));
    });
    const { real, word, f64 } = stored;
    const { seed, buckets, mask } = tableOf(stored, 12 + valueType.size, true);
    const tags = buckets + 4 * 64 * width;
    const tag = (bucket) => (word(tags + (bucket & ~3)) >>> (8 * (bucket % 4))) & 0xff;
    real.toArray().forEach(([key, value], entry) => {
      const hash = hashOfNumber(seed, key | 0);
      const bucket = (hash + entry) & mask;
      const at = buckets + 4 * width * bucket;
      const near = entry < 14;
      assert.equal(word(at), ((hash & ~mask) | (near ? ((entry & ~7) << 1) | (entry + 1) : 15)) >>> 0);
      assert.equal(near && width === 3 ? f64(at + 4) : word(at + 4) | 0, near ? value : entry);
      assert.equal(tag(bucket), Math.max(hash >>> 27, 1) * 8 + (entry % 8));
    });
    assert.equal(upTo(64).filter(tag).length, 20);
  });
}

/** HalfSipHash of an array of bytes, with any number of rounds. */
function halfSipHash([k0, k1], bytes, rounds = 1, finalRounds = 3) {
  const v = Uint32Array.of(k0, k1, k0 ^ 0x6c796765, k1 ^ 0x74656462);
  const rotate = (i, bits) => (v[i] = (v[i] << bits) | (v[i] >>> (32 - bits)));
  const mix = (into, from, bits) => {
    v[into] += v[from];
    v[from] = rotate(from, bits) ^ v[into];
  };
  const round = () => [mix(0, 1, 5), rotate(0, 16), mix(2, 3, 8), mix(0, 3, 7), mix(2, 1, 13), rotate(2, 16)];
  for (const word of wordsOf([...bytes, ...Array(3 - (bytes.length % 4)).fill(0), bytes.length])) {
    v[3] ^= word;
    upTo(rounds, round);
    v[0] ^= word;
  }
  v[2] ^= 0xff;
  upTo(finalRounds, round);
  return (v[1] ^ v[3]) >>> 0;
}

const wordsOf = (bytes) => [...new Uint32Array(Uint8Array.from({ length: Math.ceil(bytes.length / 4) * 4 }, (_, i) => bytes[i]).buffer)];

test('the HalfSipHash of this spec gives the published results of HalfSipHash-2-4', () => {
  assert.deepEqual(upTo(2, (length) => halfSipHash(wordsOf(upTo(8)), upTo(length), 2, 4)), [0x5b9f35a9, 0xb85a4727]);
});

function hashOfNumber(seed, key) {
  const fold = (x, bits) => x ^ (x >> bits);
  const times = (x, factor) => (x * factor) % 2n ** 32n;
  const S = (word) => Number(fold(times(fold(times(fold(BigInt(word >>> 0), 16n), 0x21f0aaadn), 15n), 0x735a2d97n), 15n));
  const small = Number.isInteger(key) && key >= -(2 ** 31) && key < 2 ** 31;
  const [low, high] = small ? [key, 0] : Number.isNaN(key) ? [0, 0x7ff80000] : new Uint32Array(Float64Array.of(key).buffer);
  return S(S(low ^ seed[0]) ^ high ^ seed[1]);
}

/** The table of the specification. An array stands for a tuple or a struct. */
function specifiedHash(seed, key) {
  const hash = (value) => specifiedHash(seed, value);
  const H = (domain, array) => halfSipHash(seed, [...new Uint8Array(array.buffer), domain]);
  const W = (domain, a, b) => H(domain, Uint32Array.of(a, b));
  const fold = (n, words) => words.reduce((h, word) => W(6, h, word), W(5, n, 0));
  if (typeof key === 'number') return hashOfNumber(seed, key);
  if (key instanceof Date) return hash(key.getTime());
  if (typeof key === 'string') return H(1, Uint16Array.from(key.split(''), (unit) => unit.charCodeAt()));
  if (typeof key === 'bigint') return H(key < 0n ? 3 : 2, BigUint64Array.of(key));
  if ([false, true, null].includes(key)) return W(4, [false, true, null].indexOf(key), 0);
  if (key instanceof Uint8Array) return fold(key.length, wordsOf(key));
  if (Array.isArray(key)) return fold(key.length, key.map(hash));
  return Object.entries(key).reduce((sum, [name, value]) => sum + W(7, hash(name), hash(value)), W(5, 0, 1)) >>> 0;
}

/** `[type, keys, specified]`, where `specified` turns a key into what the specification hashes it as. */
const HASHED = [
  [t.f64, [-0, 1, -2.5, NaN, Infinity, 2 ** 53]],
  [t.u32, [0, 7, 2 ** 32 - 1]],
  [t.i8, [-128, 5]],
  [t.date, [new Date(1e12)]],
  [t.string, ['', 'a', 'ab', 'é€😀', 'x'.repeat(131)]],
  [t.i64, [0n, -1n, 2n ** 62n]],
  [t.u64, [2n ** 64n - 1n]],
  [t.bool, [false, true]],
  [t.bytes, [new Uint8Array(), Uint8Array.of(1, 2, 3, 255, 5)]],
  [t.tuple(t.u8, t.string), [[1, 'a']]],
  [t.struct({ x: t.f32, y: t.bool }), [{ x: 1.5, y: true }], Object.values],
  [t.optional(t.u8), [undefined, 3], (key) => (key === undefined ? [false] : [true, key])],
  [t.pointer(t.u8), [null]],
  [t.flyweight(t.alias('Name', t.string)), ['ada']],
  [t.json(), [null, 'a', 1, [], {}, { a: [1, false], b: { c: null } }]],
];

for (const [type, keys, specified = (key) => key] of HASHED) {
  test(`a key of ${type} has the specified hash`, () => {
    const { seed, note } = tableOf(store(t.hashSet(type), keys, (set) => set.reserve(16)), type.size + 8);
    assert.deepEqual(keys.map((_, entry) => note(entry)), keys.map((key) => specifiedHash(seed, specified(key))));
  });
}

test.run();
