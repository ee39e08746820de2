import { peek } from '#storage';
import type { Audit } from '../../memory/audit.js';
import { sameValueZero } from '../../types/type.js';
import { BucketWidth, NO_ENTRY, SEED_WORDS, Words, type HashSchema } from './hash-schema.js';
import { HashIndex, type IndexedTable } from './hash-index.js';
import { hashNumber } from './hashers.js';
import { NumberView } from './number-view.js';

// Open addressing with linear probing. There are twice as many buckets as entries; `mask` is one less than that. The home
// of a key is bucket `hash & mask`, and it is in the first bucket from there on that was free.

export const enum Bucket {
  Empty = 0,
  /** Its low bits name an entry beyond the capacity, so a search passes it without a test of its own. */
  Tombstone = -1,
}

/** `sameValueZero`, in a copy that the engine sees called with numbers alone. */
function sameNumber(a: unknown, b: unknown): boolean {
  return a === b || (a !== a && b !== b);
}

/** What the narrow and the wide index share: the seed, and the buckets' place. */
export abstract class BucketIndex extends HashIndex {
  readonly mask: number;
  protected readonly schema: HashSchema;
  /** Where the buckets start. */
  protected readonly buckets: number;

  constructor(table: IndexedTable, notesPerEntry: number) {
    const { schema, capacity } = table;
    // `| 0` keeps the engine from storing these as doubles. Both are below 2^30.
    const holes = (SEED_WORDS + capacity * notesPerEntry) | 0;
    super(table, SEED_WORDS + capacity * schema.indexWordsPerEntry, holes);
    this.mask = capacity * 2 - 1;
    this.schema = schema;
    this.buckets = (holes + capacity * Words.Holes) | 0;
  }

  /** The entry that a taken bucket leads to. */
  protected abstract entryIn(bucket: number): number;
  /** Checks what is particular to the bucket's form. `steps` is its distance from home, or -1 if it holds no element. */
  protected abstract auditBucket(bucket: number, steps: number, hash: number): void;

  get seeds(): readonly number[] {
    return [this.words[0], this.words[1]];
  }

  set seeds([seed0, seed1]: readonly number[]) {
    this.write(0, seed0);
    this.write(1, seed1);
  }

  override clearHoles(): void {
    super.clearHoles(this.buckets);
  }

  /** One lap, starting after an empty bucket, so that it is linear however the buckets are damaged. */
  audit(table: IndexedTable, used: number, { space }: Audit): number {
    const { words, buckets, mask } = this;
    const width: BucketWidth = this.schema.bucketWidth;
    const seen = new Uint8Array(used);
    let taken = 0;
    let elements = 0;
    let origin = 0;
    while (origin < mask && words[buckets + origin * width] !== (Bucket.Empty as number)) origin++;
    for (let step = 1, sinceEmpty = 0; step <= mask + 1; step++) {
      const bucket = (origin + step) & mask;
      const word: Bucket = words[buckets + bucket * width];
      sinceEmpty = word === Bucket.Empty ? 0 : sinceEmpty + 1;
      if (word !== Bucket.Empty) taken++;
      this.auditBucket(bucket, -1, 0);
      if (word === Bucket.Empty || word === Bucket.Tombstone) continue;
      const entry = this.entryIn(bucket);
      const owned = seen[entry]++ === 0 && !this.isHole(entry) && table.isIndexed(entry);
      space.expect(owned, 'Hash', 6, 'a bucket leads to no element of its own');
      const hash = this.hashAt(entry);
      const steps = (bucket - hash) & mask;
      space.expect(((word ^ hash) & ~mask) === 0 && steps < sinceEmpty, 'Hash', 6, 'a bucket is out of reach');
      this.auditBucket(bucket, steps, hash);
      elements++;
    }
    space.expect(taken <= used, 'Hash', 6, 'more buckets are taken than entries');
    return elements;
  }

  /** Empties the buckets and their tags, all of which may then be written. */
  protected clearBuckets(): void {
    this.zero(this.buckets, this.words.length);
  }

  /** The error for a probe that went all the way round. */
  protected fullError(): Error {
    return this.space.damaged('the index of a hash table has no empty bucket.');
  }
}

/**
 * The index for any key. The bucket of an element holds `(hash & ~mask) | (entry + 1)`: the bits of the hash that the home
 * does not tell spare nearly all reads of other keys. Its note is its hash, so that growing and erasing call no hash function.
 */
export class NarrowIndex extends BucketIndex {
  /** Present if the keys are numbers that are compared as they are. */
  private readonly keyView: NumberView | undefined;

  constructor(table: IndexedTable) {
    super(table, Words.NarrowNotes);
    this.keyView = table.schema.direct ? NumberView.of(table.schema.keys, table.keys) : undefined;
  }

  find(key: unknown, used: number): number {
    const { words, buckets, mask, keyView } = this;
    const hash = this.hashOf(key);
    let found = NO_ENTRY;
    for (let step = 0; step <= mask; step++) {
      const word: Bucket = words[buckets + ((hash + step) & mask)];
      if (word === Bucket.Empty) break;
      const entry = ((word ^ (hash & ~mask)) - 1) | 0;
      if (entry < 0 || entry >= used) continue;
      if (keyView === undefined ? this.matches(entry, key) : sameNumber(keyView.at(entry), key)) {
        found = entry;
        break;
      }
    }
    // Only now, because a user's `equals` may search this table too.
    this.lastHash = hash;
    return found;
  }

  hashOf(key: unknown): number {
    const { words } = this;
    if (typeof key === 'number' && this.keyView !== undefined) return hashNumber(key, words[0], words[1]);
    return this.schema.rules.hash(key, words[0], words[1]);
  }

  hashAt(entry: number): number {
    return this.words[SEED_WORDS + entry];
  }

  setNote(entry: number, hash: number): void {
    this.write(SEED_WORDS + entry, hash);
  }

  add(entry: number, hash: number): void {
    this.write(this.probe(hash, Bucket.Tombstone), this.bucketWord(entry, hash));
    this.setNote(entry, hash);
  }

  remove(entry: number, hash: number): void {
    this.write(this.probe(hash, this.bucketWord(entry, hash)), Bucket.Tombstone);
  }

  redirect(from: number, to: number, hash: number): void {
    this.write(this.probe(hash, this.bucketWord(from, hash)), this.bucketWord(to, hash));
    this.setNote(to, hash);
  }

  moveEntries(source: HashIndex, from: number, to: number, count: number): void {
    if (source instanceof NarrowIndex) source.copyTo(this, SEED_WORDS + from, SEED_WORDS + to, count);
  }

  rebuild(table: IndexedTable, length: number): void {
    const { words, buckets, mask } = this;
    this.clearBuckets();
    for (let entry = 0; entry < length; entry++) {
      if (!table.isIndexed(entry)) continue;
      const hash = words[SEED_WORDS + entry];
      let bucket = hash & mask;
      while (words[buckets + bucket] !== (Bucket.Empty as number)) bucket = (bucket + 1) & mask;
      words[buckets + bucket] = this.bucketWord(entry, hash);
    }
  }

  protected entryIn(bucket: number): number {
    return (this.words[this.buckets + bucket] & this.mask) - 1;
  }

  protected auditBucket(): void {}

  private matches(entry: number, key: unknown): boolean {
    const { keys, direct, rules } = this.schema;
    const stored = peek(keys, this.keys, entry);
    return direct ? sameValueZero(stored, key) : rules.matches(stored, key);
  }

  private bucketWord(entry: number, hash: number): number {
    return (hash & ~this.mask) | (entry + 1);
  }

  /** The place in `words` of the first bucket from the home of `hash` on that is empty or holds `wanted`. */
  private probe(hash: number, wanted: number): number {
    const { words, buckets, mask } = this;
    for (let step = 0; step <= mask; step++) {
      const at = buckets + ((hash + step) & mask);
      const word = words[at];
      if (word === (Bucket.Empty as number) || word === wanted) return at;
    }
    throw this.fullError();
  }
}
