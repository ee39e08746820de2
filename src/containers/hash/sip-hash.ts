// HalfSipHash-1-3 (Aumasson and Bernstein), with a 64-bit key and a 32-bit result. It is a keyed pseudorandom function:
// without a table's seed, nobody can choose keys that collide in it. It needs only 32-bit operations, which JavaScript has.

/** The last byte of each message, which keeps values of different kinds from colliding. It is part of the format. */
export const enum Domain {
  Text = 1,
  BigInt,
  NegativeBigInt,
  Constant,
  Start,
  Step,
  Member,
  Identity,
  Symbol,
}

/** The rounds after the last word of the message. */
const FINAL_ROUNDS = 3;

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** Hashes `count` words, which are those of `text` or else `low` and `high`, and then the word `last`. */
function halfSipHash(
  seed0: number, seed1: number, text: string | undefined, low: number, high: number, count: number, last: number,
): number {
  let v0 = seed0 | 0;
  let v1 = seed1 | 0;
  let v2 = seed0 ^ 0x6c796765;
  let v3 = seed1 ^ 0x74656462;
  for (let i = 0; i <= count + FINAL_ROUNDS; i++) {
    let word = 0;
    if (i < count) word = text === undefined ? (i === 0 ? low : high) | 0 : text.charCodeAt(2 * i) | (text.charCodeAt(2 * i + 1) << 16);
    else if (i === count) word = last | 0;
    else if (i === count + 1) v2 ^= 0xff;
    v3 ^= word;
    v0 = (v0 + v1) | 0;
    v2 = (v2 + v3) | 0;
    v1 = rotate(v1, 5) ^ v0;
    v3 = rotate(v3, 8) ^ v2;
    v0 = (rotate(v0, 16) + v3) | 0;
    v2 = (v2 + v1) | 0;
    v3 = rotate(v3, 7) ^ v0;
    v1 = rotate(v1, 13) ^ v2;
    v2 = rotate(v2, 16);
    v0 ^= word;
  }
  return v1 ^ v3;
}

/** The hash of nine bytes: two words and a domain. */
export function hashWords(domain: Domain, low: number, high: number, seed0: number, seed1: number): number {
  return halfSipHash(seed0, seed1, undefined, low, high, 2, (9 << 24) | domain);
}

/** The hash of the UTF-16 code units of `text`, and a domain. */
export function hashText(domain: Domain, text: string, seed0: number, seed1: number): number {
  const { length } = text;
  const tail = length & 1 ? text.charCodeAt(length - 1) | (domain << 16) : domain;
  return halfSipHash(seed0, seed1, text, 0, 0, length >>> 1, ((2 * length + 1) << 24) | tail);
}

/** One call to the runtime's generator costs as much as many small tables. */
const seeds = /* @__PURE__ */ new Int32Array(128);
let seedsLeft = 0;

/** One unpredictable word. */
export function drawSeed(): number {
  if (seedsLeft === 0) seedsLeft = crypto.getRandomValues(seeds).length;
  return seeds[--seedsLeft];
}
