import type { AddressSpace } from '../../memory/address-space.js';
import type { Header } from '../../memory/header.js';
import { Kind, type Stored } from '../../memory/layout.js';
import { writeNumber } from '../../memory/numeric-access.js';
import { serialAfter } from '../keyed/versions.js';
import type { HashFamily } from './hash-family.js';
import { Bucket, BucketWidth, Capacity, NOT_FOUND, type HashIndex } from './hash-index.js';
import { HashTable, type Storage } from './hash-table.js';
import { hashWord } from './hashers.js';
import {
  addBucket, entryIn, isFar, isNear, nearWord, Rank, readDouble, readTag, sameMark, spreadBuckets, tagOf, writeTag, writeValue,
} from './wide-index.js';

/** Whether `value` is a number that a slot of `kind` takes as it is. Narrower kinds are left to their codec. */
function fits(kind: Kind, value: unknown): value is number {
  if (typeof value !== 'number') return false;
  return kind === Kind.U32 ? value >>> 0 === value : kind === Kind.I32 ? (value | 0) === value : kind === Kind.F64;
}

/** A table with the buckets of wide-index.ts. Only look-ups read the copies of the values; walks read the entries. */
export class WideTable extends HashTable<number, number> {
  declare readonly index: HashIndex;
  private readonly space: AddressSpace;
  private readonly keyKind: Kind;
  readonly #serials: Stored[];
  private readonly serialStart: number;

  constructor(family: HashFamily<number, number>, header: Header, storage: Storage) {
    super(family, header, storage);
    const { space, cells } = family.serials;
    this.space = space;
    this.keyKind = family.entries.keys.plainKind;
    this.#serials = cells.array(this.serialRun);
    this.serialStart = cells.start(this.serialRun);
  }

  override serialAt(entry: number): number {
    return this.#serials[this.serialStart + entry] as number;
  }

  /** A `u32` is hashed as the `i32` with its bits, so that a hash tells its key. */
  override hashOf(key: number): number {
    return hashWord(key | 0, this.index.seed0, this.index.seed1);
  }

  override find(key: number): number {
    return this.ownerOf(this.seek(key));
  }

  override has(key: number): boolean {
    return this.seek(key) >= 0;
  }

  /** It leaves all but near buckets to `find`: the fewer instructions it takes, the more look-ups overlap their waits. */
  override get(key: number): number | undefined {
    if (!fits(this.keyKind, key)) return undefined;
    const { words, buckets, mask, width, seed0, seed1 } = this.index;
    const hash = hashWord(key | 0, seed0, seed1);
    for (let rank = Rank.Home; rank < Rank.Far; rank++) {
      const at = buckets + ((hash + rank - Rank.Home) & mask) * width;
      const word = words[at];
      if (isNear(word, hash, mask, rank)) return this.valueIn(at);
      if (word === Bucket.Empty) return undefined;
    }
    return super.get(key);
  }

  /** It takes only the usual case, in which nothing needs announcing and the key is new. */
  override tryAdd(key: number, value: unknown): number {
    const { header, space, valueKind, index: { words, buckets, tags, mask, width, seed0, seed1 } } = this;
    const entry = header.cursor;
    if (!fits(this.keyKind, key) || entry >= this.capacity || space.guarded) return NOT_FOUND;
    const stored = fits(valueKind, value) ? value : (this.family.entries.values!.pack(value) as number);
    const hash = hashWord(key | 0, seed0, seed1);
    const tag = tagOf(hash, entry);
    let rank = Rank.Home;
    let bucket = hash & mask;
    for (let other; (other = readTag(words, tags, bucket)) !== 0; bucket = (bucket + 1) & mask) {
      if ((sameMark(tag, other) && isNear(words[buckets + bucket * width], hash, mask, rank)) || ++rank === Rank.Far) return NOT_FOUND;
    }
    const at = buckets + bucket * width;
    writeTag(words, tags, bucket, tag);
    words[at] = nearWord(hash, mask, entry, rank);
    writeValue(words, at, width, stored);
    this.keyArray![this.keyStart + entry] = key;
    writeNumber(valueKind, this.valueArray!, this.valueStart + entry, stored);
    const serial = serialAfter(space, header.counter);
    this.#serials[this.serialStart + entry] = serial;
    this.version = header.countAppended(serial);
    return entry;
  }

  override delete(key: number): boolean {
    const bucket = this.seek(key);
    const entry = this.ownerOf(bucket);
    if (entry >= 0) this.remove(entry, true, this.placeOf(bucket));
    return entry >= 0;
  }

  override valueChanged(entry: number): void {
    const { index } = this;
    const at = this.bucketOf(entry);
    if (isFar(index.words[at])) return;
    index.touch(at, index.width);
    writeValue(index.words, at, index.width, this.valueAt(entry));
  }

  override reindex(): void {
    this.index.clear();
    for (let entry = 0, { size } = this.header; entry < size; entry++) this.enter(this, entry);
  }

  override takeBuckets(old: HashTable): boolean {
    if (!(old instanceof WideTable) || old.capacity >= this.capacity || this.header.cursor > this.header.size) return false;
    this.index.clear();
    for (const bucket of spreadBuckets(old.index, this.index)) {
      const entry = old.ownerOf(bucket);
      if (entry >= 0 && entry < this.header.size) this.enter(old, entry);
    }
    return true;
  }

  /** The entry in use that a taken bucket leads to, or `NOT_FOUND`. That also stands for no bucket. */
  ownerOf(bucket: number): number {
    const entry = bucket < 0 ? NOT_FOUND : entryIn(this.index, bucket);
    return entry >= 0 && entry < this.header.cursor && !this.isHole(entry) ? entry : NOT_FOUND;
  }

  /** Whether the bucket at `at` has the value of `entry`, or needs none. */
  hasValueOf(entry: number, at: number): boolean {
    return isFar(this.index.words[at]) || Object.is(this.valueIn(at), this.valueAt(entry));
  }

  protected override link(entry: number, hash: number, value: Stored): void {
    addBucket(this.index, entry, hash, value as number);
  }

  protected override bucketOf(entry: number): number {
    const bucket = this.seek(this.keyArray![this.keyStart + entry] as number);
    if (bucket < 0) throw this.space.damaged('an element of a hash table has no bucket.');
    return this.placeOf(bucket);
  }

  /** Gives a bucket to an entry of `table`, which is this one or has the same entries and seed. */
  private enter(table: WideTable, entry: number): void {
    addBucket(this.index, entry, table.hashOf(table.keyArray![table.keyStart + entry] as number), table.valueAt(entry));
  }

  /** The number of the bucket of `key`, which may be anything, or `NOT_FOUND`. It leaves the key's hash in `hash`. */
  private seek(key: number): number {
    if (!fits(this.keyKind, key)) return NOT_FOUND;
    const { words, buckets, mask, width, seed0, seed1 } = this.index;
    const hash = (this.hash = hashWord(key | 0, seed0, seed1));
    for (let rank = Rank.Home; rank < Rank.Far; rank++) {
      const bucket = (hash + rank - Rank.Home) & mask;
      const word = words[buckets + bucket * width];
      if (isNear(word, hash, mask, rank)) return bucket;
      if (word === Bucket.Empty) return NOT_FOUND;
    }
    return this.seekFar(key, hash);
  }

  private seekFar(key: number, hash: number): number {
    const { words, mask } = this.index;
    for (let step = Rank.Far - Rank.Home; step <= mask; step++) {
      const bucket = (hash + step) & mask;
      const word = words[this.placeOf(bucket)];
      if (word === Bucket.Empty) break;
      const entry = word === ((hash & ~mask) | Rank.Far) ? this.ownerOf(bucket) : NOT_FOUND;
      if (entry >= 0 && this.keyAt(entry) === key) return bucket;
    }
    return NOT_FOUND;
  }

  private placeOf(bucket: number): number {
    return this.index.buckets + bucket * this.index.width;
  }

  private valueIn(at: number): number {
    const { words, width } = this.index;
    if (width === BucketWidth.WithDouble) return readDouble(words, at + 1);
    const word = words[at + 1];
    return this.valueKind === Kind.U32 ? word >>> 0 : word;
  }
}

/** The table that `storage` holds, of the class that its buckets need. */
export function openTable<K, V>(family: HashFamily<K, V>, header: Header, storage: Storage = header): HashTable<K, V> {
  const wide = storage.capacity > (Capacity.Least as number) && family.bucketWidth !== BucketWidth.Narrow;
  if (!wide) return new HashTable(family, header, storage);
  return new WideTable(family as unknown as HashFamily<number, number>, header, storage) as unknown as HashTable<K, V>;
}
