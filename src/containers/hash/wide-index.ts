import { peek } from '#storage';
import { Kind, type Stored } from '../../memory/layout.js';
import type { Pointer } from '../../memory/pointer.js';
import { BucketIndex } from './bucket-index.js';
import { BucketWidth, NO_ENTRY, Words } from './hash-schema.js';
import type { IndexedTable } from './hash-index.js';
import { hashWord } from './hashers.js';

// A look-up in a large table waits for memory twice: for the bucket, and then for the entry. A map from 32-bit integers to
// numbers saves the second wait, with buckets that tell their key and hold a copy of its value.
//
// Near bucket:  | hash & ~mask, entry / 8, rank | value: one word for an integer, two for a double |
// Far bucket:   | hash & ~mask, 0, 15           | entry |
//
// A bucket's rank is 1 at the key's home, and rises by one with each step from there. So a near bucket gives the whole
// hash, and no two 32-bit keys share one. About one bucket in a thousand is too far from home for that.
//
// Tag:          | five bits of the hash, never 0 | entry % 8 |
//
// Each bucket also has a tag of one byte, four to a word, which is 0 if it is empty. The tags are small enough to stay in
// a cache, so an insert of a new key need not wait for its bucket.
const HOME = 1;
const FAR = 15;
const RANK_BITS = 15;
const TAG_ENTRY_BITS = 7;
const EMPTY = 0;
const TOMBSTONE = -1;

const double = /* @__PURE__ */ new Float64Array(1);
const halves = /* @__PURE__ */ (() => new Int32Array(double.buffer))();

function tagOf(hash: number, entry: number): number {
  return (Math.max(hash >>> 27, 1) << 3) | (entry & TAG_ENTRY_BITS);
}

function isFar(word: number): boolean {
  return (word & RANK_BITS) === FAR;
}

/** The index of a map from `i32` or `u32` to numbers. Only `get` reads the copies of the values; walks read the entries. */
export class WideIndex extends BucketIndex {
  private readonly values: Pointer;
  private readonly width: BucketWidth;
  private readonly keyKind: Kind;
  private readonly valueKind: Kind;
  /** Where the tags start. */
  private readonly tags: number;

  constructor(table: IndexedTable) {
    super(table, Words.WideNotes);
    const { keys, values, bucketWidth } = table.schema;
    this.values = table.values;
    this.width = bucketWidth;
    this.keyKind = keys.plainKind;
    this.valueKind = values!.plainKind;
    this.tags = this.buckets + (this.mask + 1) * bucketWidth;
  }

  /** The value for `key`. The fewer instructions this takes, the more look-ups overlap their waits for memory. */
  get(key: unknown): number | undefined {
    if (!this.isKey(key)) return undefined;
    const { words, buckets, mask, width } = this;
    const hash = this.hashOf(key);
    for (let rank = HOME; rank < FAR; rank++) {
      const at = buckets + ((hash + rank - HOME) & mask) * width;
      const word = words[at];
      if (this.isNear(word, hash, rank)) return this.readValue(at);
      if (word === EMPTY) return undefined;
    }
    const entry = this.find(key, this.capacity);
    return entry < 0 ? undefined : this.valueAt(entry);
  }

  find(key: unknown, used: number): number {
    if (!this.isKey(key)) return NO_ENTRY;
    const bucket = this.bucketOf(key, (this.lastHash = this.hashOf(key)));
    const entry = bucket < 0 ? NO_ENTRY : this.entryIn(bucket);
    return entry < used ? entry : NO_ENTRY;
  }

  /** A `u32` is hashed as the `i32` with its bits, so that a hash tells its key. */
  hashOf(key: number): number {
    return hashWord(key | 0, this.words[0], this.words[1]);
  }

  hashAt(entry: number): number {
    return this.hashOf(this.keyAt(entry));
  }

  /** It goes by the tags alone, and so never reuses a tombstone. */
  add(entry: number, hash: number, _storedKey: Stored, value: Stored): void {
    const { words, mask, width } = this;
    let steps = 0;
    while (this.readTag((hash + steps) & mask) !== 0) if (++steps > mask) throw this.fullError();
    const bucket = (hash + steps) & mask;
    const at = this.buckets + bucket * width;
    this.writeTag(bucket, tagOf(hash, entry));
    this.touch(at, width);
    if (steps + HOME < FAR) {
      words[at] = (hash & ~mask) | ((entry & ~TAG_ENTRY_BITS) << 1) | (steps + HOME);
      this.writeValue(at, value as number);
    } else {
      words[at] = (hash & ~mask) | FAR;
      words[at + 1] = entry;
    }
  }

  remove(entry: number, hash: number): void {
    this.write(this.placeOf(entry, hash), TOMBSTONE);
  }

  redirect(from: number, to: number, hash: number): void {
    this.remove(from, hash);
    this.add(to, hash, undefined, this.valueAt(to));
  }

  /** Must follow a write to the value of an element. */
  valueChanged(entry: number): void {
    const at = this.placeOf(entry, this.hashAt(entry));
    if (isFar(this.words[at])) return;
    this.touch(at, this.width);
    this.writeValue(at, this.valueAt(entry));
  }

  moveEntries(): void {}

  rebuild(_table: IndexedTable, length: number): void {
    this.clearBuckets();
    for (let entry = 0; entry < length; entry++) this.add(entry, this.hashAt(entry), undefined, this.valueAt(entry));
  }

  /**
   * Does the work of `rebuild` from the index of a smaller table without holes. It passes the buckets of both in order,
   * which is several times as fast. It reads only `source` and its table, so the entries need not have moved yet.
   */
  spread(source: WideIndex, length: number): void {
    const { words, mask, width } = source;
    this.clearBuckets();
    for (let bucket = 0, at = source.buckets; bucket <= mask; bucket++, at += width) {
      const word = words[at];
      if (word === EMPTY || word === TOMBSTONE) continue;
      const entry = source.entryIn(bucket);
      if (entry < 0 || entry >= length) continue;
      if (isFar(word)) this.add(entry, source.hashAt(entry), undefined, source.valueAt(entry));
      else this.add(entry, (word & ~mask) | ((bucket - (word & RANK_BITS) + HOME) & mask), undefined, source.readValue(at));
    }
  }

  protected entryIn(bucket: number): number {
    const { words } = this;
    const at = this.buckets + bucket * this.width;
    const word = words[at];
    return isFar(word) ? words[at + 1] : ((word & this.mask & ~RANK_BITS) >> 1) | (this.readTag(bucket) & TAG_ENTRY_BITS);
  }

  protected auditBucket(bucket: number, steps: number, hash: number): void {
    const { space } = this;
    const at = this.buckets + bucket * this.width;
    const word = this.words[at];
    const tag = this.readTag(bucket);
    if (steps < 0) return space.expect((tag === 0) === (word === EMPTY), 'Hash', 8, 'a bucket and its tag disagree on whether it is empty');
    const entry = this.entryIn(bucket);
    space.expect((word & RANK_BITS) === Math.min(steps + HOME, FAR), 'Hash', 6, 'a bucket has a wrong rank');
    const rightValue = isFar(word) || Object.is(this.readValue(at), this.valueAt(entry));
    space.expect(rightValue && tag === tagOf(hash, entry), 'Hash', 8, 'a bucket has a wrong value or tag');
  }

  private isKey(key: unknown): key is number {
    return typeof key === 'number' && (this.keyKind === Kind.U32 ? key >>> 0 === key : (key | 0) === key);
  }

  /** Whether `word` is the near bucket of the key with `hash`, given that it lies at `rank` for that key. */
  private isNear(word: number, hash: number, rank: number): boolean {
    return (word & (~this.mask | RANK_BITS)) === ((hash & ~this.mask) | rank);
  }

  /** The number of the bucket with `hash`, or -1. Only a far bucket needs the key, which is otherwise that of `entry`. */
  private bucketOf(key: number | undefined, hash: number, entry = NO_ENTRY): number {
    const { words, buckets, mask, width } = this;
    const wanted = tagOf(hash, 0);
    for (let step = 0; step <= mask; step++) {
      const bucket = (hash + step) & mask;
      const tag = this.readTag(bucket);
      if (tag === 0) break;
      if ((tag & ~TAG_ENTRY_BITS) !== wanted) continue;
      const at = buckets + bucket * width;
      const rank = step + HOME;
      if (rank < FAR ? this.isNear(words[at], hash, rank) : this.isFarBucketOf(at, key ?? this.keyAt(entry), hash)) return bucket;
    }
    return -1;
  }

  private isFarBucketOf(at: number, key: number, hash: number): boolean {
    const entry = this.words[at + 1];
    return this.words[at] === ((hash & ~this.mask) | FAR) && entry >= 0 && entry < this.capacity && this.keyAt(entry) === key;
  }

  /** The place in `words` of the bucket of an element. */
  private placeOf(entry: number, hash: number): number {
    const bucket = this.bucketOf(undefined, hash, entry);
    if (bucket < 0) throw this.space.damaged('an element of a hash table has no bucket.');
    return this.buckets + bucket * this.width;
  }

  private keyAt(entry: number): number {
    return peek(this.schema.keys, this.keys, entry) as number;
  }

  private valueAt(entry: number): number {
    return peek(this.schema.values!, this.values, entry) as number;
  }

  private readTag(bucket: number): number {
    return (this.words[this.tags + (bucket >> 2)] >>> (bucket << 3)) & 0xff;
  }

  /** The bucket must be empty. */
  private writeTag(bucket: number, tag: number): void {
    const at = this.tags + (bucket >> 2);
    this.write(at, this.words[at] | (tag << (bucket << 3)));
  }

  private readValue(at: number): number {
    const { words } = this;
    if (this.width === BucketWidth.WithInteger) return this.valueKind === Kind.U32 ? words[at + 1] >>> 0 : words[at + 1];
    halves[0] = words[at + 1];
    halves[1] = words[at + 2];
    return double[0];
  }

  private writeValue(at: number, value: number): void {
    const { words } = this;
    if (this.width === BucketWidth.WithInteger) {
      words[at + 1] = value;
    } else {
      double[0] = value;
      words[at + 1] = halves[0];
      words[at + 2] = halves[1];
    }
  }
}
