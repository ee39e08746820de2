import { Bucket, BucketWidth, type HashIndex } from './hash-index.js';

// A look-up in a large table waits for memory twice: for the bucket, and then for the entry. A map from 32-bit integers to
// numbers saves the second wait, with buckets that tell their key and hold a copy of its value.
//
// Near bucket:  | hash & ~mask, entry / 8, rank | value: one word for an integer, two for a double |
// Far bucket:   | hash & ~mask, 0, 15           | entry |
//
// A bucket's rank is 1 at the key's home, and rises by one with each step from there. So a near bucket gives the whole
// hash, and no two 32-bit keys share one. About one bucket in a thousand is too far from home for that.
//
// Tag:          | mark: five bits from the hash, never 0 | entry % 8 |
//
// Each bucket also has a tag of one byte, four to a word, which is 0 if it is empty. It holds the bits that the rank takes
// from the entry. The tags are small enough to stay in a cache, so an insert of a new key need not wait for its bucket.
export const enum Rank {
  Home = 1,
  Far = 15,
  Mask = Far,
}

const enum Tag {
  EntryMask = 7,
}

const double = /* @__PURE__ */ new Float64Array(1);
const halves = /* @__PURE__ */ (() => new Int32Array(double.buffer))();

export function nearWord(hash: number, mask: number, entry: number, rank: number): number {
  return (hash & ~mask) | ((entry & ~Tag.EntryMask) << 1) | rank;
}

/** Whether `word` is the near bucket of the key with `hash`, given that it lies at `rank` for that key. */
export function isNear(word: number, hash: number, mask: number, rank: number): boolean {
  return (word & (~mask | Rank.Mask)) === ((hash & ~mask) | rank);
}

export function isFar(word: number): boolean {
  return (word & Rank.Mask) === (Rank.Far as number);
}

/** The entry of a near bucket, but for the bits in its tag. */
function groupOf(word: number, mask: number): number {
  return (word & mask & ~Rank.Mask) >> 1;
}

/** The entry that bucket number `bucket` leads to. It must be taken. */
export function entryIn({ words, buckets, tags, mask, width }: HashIndex, bucket: number): number {
  const at = buckets + bucket * width;
  const word = words[at];
  return isFar(word) ? words[at + 1] : groupOf(word, mask) | (readTag(words, tags, bucket) & Tag.EntryMask);
}

/** The hash that the near bucket number `bucket` tells. */
function hashIn(word: number, bucket: number, mask: number): number {
  return (word & ~mask) | ((bucket - (word & Rank.Mask) + Rank.Home) & mask);
}

export function tagOf(hash: number, entry: number): number {
  return (Math.max(hash >>> 27, 1) << 3) | (entry & Tag.EntryMask);
}

/** Whether two tags may be those of one key. */
export function sameMark(a: number, b: number): boolean {
  return (a ^ b) <= (Tag.EntryMask as number);
}

export function readTag(words: Int32Array, tags: number, bucket: number): number {
  return (words[tags + (bucket >> 2)] >>> (bucket << 3)) & 0xff;
}

export function writeTag(words: Int32Array, tags: number, bucket: number, tag: number): void {
  const at = tags + (bucket >> 2);
  words[at] = (words[at] & ~(0xff << (bucket << 3))) | (tag << (bucket << 3));
}

export function readDouble(words: Int32Array, at: number): number {
  halves[0] = words[at];
  halves[1] = words[at + 1];
  return double[0];
}

export function writeValue(words: Int32Array, at: number, width: BucketWidth, value: number): void {
  if (width === BucketWidth.WithInteger) {
    words[at + 1] = value;
  } else {
    double[0] = value;
    words[at + 1] = halves[0];
    words[at + 2] = halves[1];
  }
}

/** Enters an element whose key is not there yet. */
export function addBucket(index: HashIndex, entry: number, hash: number, value: number): void {
  const { words, buckets, tags, mask, width } = index;
  for (let step = 0; step <= mask; step++) {
    const bucket = (hash + step) & mask;
    const at = buckets + bucket * width;
    if (words[at] !== Bucket.Empty && words[at] !== Bucket.Tombstone) continue;
    index.touch(at, width);
    index.touch(tags + (bucket >> 2), 1);
    writeTag(words, tags, bucket, tagOf(hash, entry));
    if (step + Rank.Home < (Rank.Far as number)) {
      words[at] = nearWord(hash, mask, entry, step + Rank.Home);
      writeValue(words, at, width, value);
    } else {
      words[at] = (hash & ~mask) | Rank.Far;
      words[at + 1] = entry;
    }
    return;
  }
  throw index.fullError();
}

/**
 * Fills the empty index `to` from the smaller `from`, whose entries keep their places. Both are passed in order, which is
 * several times as fast as going by the entries. Gives the buckets of `from` that it left out, since they are or would be far.
 */
export function spreadBuckets(from: HashIndex, to: HashIndex): number[] {
  const { words: source, buckets: start, tags: oldTags, mask: oldMask, width } = from;
  const { words, buckets, tags, mask } = to;
  const left: number[] = [];
  for (let bucket = 0, origin = start; bucket <= oldMask; bucket++, origin += width) {
    const word = source[origin];
    if (word === Bucket.Empty || word === Bucket.Tombstone) continue;
    const hash = hashIn(word, bucket, oldMask);
    let rank = isFar(word) ? Rank.Far : Rank.Home;
    let at = buckets + (hash & mask) * width;
    while (rank < Rank.Far && words[at] !== Bucket.Empty) at = buckets + ((hash + rank++) & mask) * width;
    if (rank === Rank.Far) {
      left.push(bucket);
      continue;
    }
    writeTag(words, tags, (hash + rank - Rank.Home) & mask, readTag(source, oldTags, bucket));
    words[at] = nearWord(hash, mask, groupOf(word, oldMask), rank);
    words[at + 1] = source[origin + 1];
    if (width === BucketWidth.WithDouble) words[at + 2] = source[origin + 2];
  }
  return left;
}
