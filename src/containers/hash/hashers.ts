import { isBytes, isDate } from '../../realms.js';
import type { RecordType } from '../../types/record-type.js';
import { ValueKind, type Type } from '../../types/type.js';
import { identityOf } from './identity.js';
import { Domain, hashText, hashWords } from './sip-hash.js';

// How each type of key is hashed; docs/format/associative.md specifies the same. Keys that the type calls equal have
// equal hashes. A look-up may bring any value at all: one that does not fit the type gets some hash, and equals no key.

export type Hasher = (key: unknown, seed0: number, seed1: number) => number;

const bits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** The high word of the one NaN that stands for all. */
const QUIET_NAN = 0x7ff80000;

/** One to one, and each bit of the result depends on every bit of `word`. */
function scramble(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x21f0aaad);
  const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
  return twice ^ (twice >>> 15);
}

/** Numbers do without SipHash, which would double the time of a look-up. Two seeded rounds are enough for so short a key. */
export function hashNumber(key: number, seed0: number, seed1: number): number {
  // -0 takes the first branch, and so hashes as 0.
  return (key | 0) === key ? hashWord(key | 0, seed0, seed1) : scramble(foldWords(key, seed0) ^ seed1);
}

/** `hashNumber` of an `i32`. No two words have the same. */
export function hashWord(word: number, seed0: number, seed1: number): number {
  return scramble(scramble(word ^ seed0) ^ seed1);
}

function foldWords(key: number, seed0: number): number {
  if (key !== key) return scramble(seed0) ^ QUIET_NAN;
  bits.setFloat64(0, key, true);
  return scramble(bits.getInt32(0, true) ^ seed0) ^ bits.getInt32(4, true);
}

function hashBigInt(key: bigint, seed0: number, seed1: number): number {
  if (key < -0x8000000000000000n || key > 0xffffffffffffffffn) return hashText(Domain.Identity, key.toString(16), seed0, seed1);
  bits.setBigUint64(0, key, true);
  return hashWords(key < 0n ? Domain.NegativeBigInt : Domain.BigInt, bits.getInt32(0, true), bits.getInt32(4, true), seed0, seed1);
}

/** As the keys of a `Map` are told apart: primitives by value, and all else by identity. */
export function hashAny(key: unknown, seed0: number, seed1: number): number {
  if (typeof key === 'string') return hashText(Domain.Text, key, seed0, seed1);
  if (typeof key === 'number') return hashNumber(key, seed0, seed1);
  if (typeof key === 'bigint') return hashBigInt(key, seed0, seed1);
  if (typeof key === 'boolean') return hashWords(Domain.Constant, +key, 0, seed0, seed1);
  if (key === null || key === undefined) return hashWords(Domain.Constant, key === null ? 2 : 3, 0, seed0, seed1);
  const registered = typeof key === 'symbol' ? Symbol.keyFor(key) : undefined;
  if (registered !== undefined) return hashText(Domain.Symbol, registered, seed0, seed1);
  return hashWords(Domain.Identity, identityOf(key) | 0, 0, seed0, seed1);
}

function hashDate(key: unknown, seed0: number, seed1: number): number {
  return isDate(key) ? hashNumber(key.getTime(), seed0, seed1) : 0;
}

function hashBytes(key: unknown, seed0: number, seed1: number): number {
  if (!isBytes(key)) return 0;
  let hash = hashWords(Domain.Start, key.length, 0, seed0, seed1);
  for (let i = 0; i < key.length; i += 4) {
    let word = 0;
    for (let j = Math.min(i + 4, key.length) - 1; j >= i; j--) word = (word << 8) | key[j];
    hash = hashWords(Domain.Step, hash, word, seed0, seed1);
  }
  return hash;
}

/** @param within - The arrays and objects around `key`, by which a cycle is seen. */
function hashJson(key: unknown, seed0: number, seed1: number, within: object[] = []): number {
  if (typeof key !== 'object' || key === null) return hashAny(key, seed0, seed1);
  if (within.includes(key)) return 0;
  within.push(key);
  let hash = hashWords(Domain.Start, Array.isArray(key) ? key.length : 0, Array.isArray(key) ? 0 : 1, seed0, seed1);
  for (const [name, value] of Object.entries(key)) {
    if (value === undefined) continue;
    const inner = hashJson(value, seed0, seed1, within);
    // A sum, because the order of an object's members does not count.
    if (Array.isArray(key)) hash = hashWords(Domain.Step, hash, inner, seed0, seed1);
    else hash = (hash + hashWords(Domain.Member, hashAny(name, seed0, seed1), inner, seed0, seed1)) | 0;
  }
  within.pop();
  return hash;
}

function recordHasher(type: RecordType<unknown>): Hasher {
  const hashers = type.parts.map(hasherFor);
  return (key, seed0, seed1) => {
    const fields = type.split(key) ?? [];
    let hash = hashWords(Domain.Start, fields.length, 0, seed0, seed1);
    for (let i = 0; i < fields.length; i++) hash = hashWords(Domain.Step, hash, hashers[i](fields[i], seed0, seed1), seed0, seed1);
    return hash;
  };
}

function arrayHasher(hashElement: Hasher): Hasher {
  return (key, seed0, seed1) => {
    if (!Array.isArray(key)) return 0;
    let hash = hashWords(Domain.Start, key.length, 0, seed0, seed1);
    for (const element of key) hash = hashWords(Domain.Step, hash, hashElement(element, seed0, seed1), seed0, seed1);
    return hash;
  };
}

/** @throws TypeError if the values of `type` cannot be keys. */
export function hasherFor(type: Type): Hasher {
  switch (type.valueKind) {
    case ValueKind.Primitive: return hashAny;
    case ValueKind.Date: return hashDate;
    case ValueKind.Bytes: return hashBytes;
    case ValueKind.Json: return hashJson;
    case ValueKind.Record: return recordHasher(type as RecordType<unknown>);
    case ValueKind.Array: return arrayHasher(hasherFor(type.parts[0]));
    case ValueKind.Wrapped: return hasherFor(type.parts[0]);
    case ValueKind.Handle:
      throw new TypeError(
        `Cannot hash ${type.description}: it reads as a handle, whose contents may change. ` +
          'Use a key that is a value, such as t.string, t.arrayOf(…), t.tuple(…), t.struct({ … }) or t.json().',
      );
  }
}
