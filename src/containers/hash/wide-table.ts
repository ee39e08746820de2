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
  addBucket, Group, groupOf, hashIn, isFar, nearWord, Rank, readDouble, readTag, spreadBuckets, tagOf, writeTag, writeValue,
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
    const at = this.seek(key);
    return at < 0 ? NOT_FOUND : this.entryIn(at, key);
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
      if ((word & (~mask | Rank.Mask)) === ((hash & ~mask) | rank)) return this.valueIn(at);
      if (word === Bucket.Empty) return undefined;
    }
    return super.get(key);
  }

  /** It takes only the usual case, in which nothing needs announcing and the tags show that the key is new. */
  override tryAdd(key: number, value: unknown): number {
    const { header, space, valueKind, index: { words, buckets, tags, mask, width, seed0, seed1 } } = this;
    const entry = header.cursor;
    if (!fits(this.keyKind, key) || entry >= this.capacity || space.guarded) return NOT_FOUND;
    const stored = fits(valueKind, value) ? value : (this.family.entries.values!.pack(value) as number);
    const hash = hashWord(key | 0, seed0, seed1);
    let rank = Rank.Home;
    let bucket = hash & mask;
    for (let tag; (tag = readTag(words, tags, bucket)) !== 0; bucket = (bucket + 1) & mask) {
      if (tag === tagOf(hash) || ++rank === Rank.Far) return NOT_FOUND;
    }
    const at = buckets + bucket * width;
    writeTag(words, tags, bucket, hash);
    words[at] = nearWord(hash, mask, entry, rank);
    writeValue(words, at, width, stored);
    this.keyArray![this.keyStart + entry] = key;
    writeNumber(valueKind, this.valueArray!, this.valueStart + entry, stored);
    const serial = serialAfter(space, header.counter);
    this.#serials[this.serialStart + entry] = serial;
    this.version = header.countAppended(serial);
    return entry;
  }

  override valueChanged(entry: number): void {
    const { index } = this;
    const at = this.seek(this.keyAt(entry));
    if (at < 0 || isFar(index.words[at])) return;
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

  /** The entry that a taken bucket leads to, or `NOT_FOUND`. */
  ownerOf(bucket: number): number {
    const { words, buckets, mask, width } = this.index;
    const at = buckets + bucket * width;
    const word = words[at];
    if (isFar(word)) return (word & mask) === (Rank.Far as number) ? words[at + 1] : NOT_FOUND;
    const first = groupOf(word, mask);
    let entry = Math.min(first + Group.Size, this.header.cursor) - 1;
    while (entry >= first && this.hashOf(this.keyAt(entry)) !== hashIn(word, bucket, mask)) entry--;
    return entry < first ? NOT_FOUND : entry;
  }

  /** Whether the bucket at `at` has the value of `entry`, or needs none. */
  hasValueOf(entry: number, at: number): boolean {
    return isFar(this.index.words[at]) || Object.is(this.valueIn(at), this.valueAt(entry));
  }

  protected override link(entry: number, hash: number, value: Stored): void {
    addBucket(this.index, entry, hash, value as number);
  }

  protected override unlink(entry: number): void {
    const at = this.seek(this.keyArray![this.keyStart + entry] as number);
    if (at >= 0) this.index.write(at, Bucket.Tombstone);
  }

  /** Gives a bucket to an entry of `table`, which is this one or has the same entries and seed. */
  private enter(table: WideTable, entry: number): void {
    addBucket(this.index, entry, table.hashOf(table.keyArray![table.keyStart + entry] as number), table.valueAt(entry));
  }

  /** The place of the bucket of `key`, which may be anything, or `NOT_FOUND`. It leaves the key's hash in `hash`. */
  private seek(key: number): number {
    if (!fits(this.keyKind, key)) return NOT_FOUND;
    const { words, buckets, mask, width, seed0, seed1 } = this.index;
    const hash = (this.hash = hashWord(key | 0, seed0, seed1));
    for (let step = 0; step <= mask; step++) {
      const at = buckets + ((hash + step) & mask) * width;
      const word = words[at];
      if (word === Bucket.Empty) break;
      if (step + Rank.Home < (Rank.Far as number)) {
        if ((word & (~mask | Rank.Mask)) === ((hash & ~mask) | (step + Rank.Home))) return at;
      } else if (word === ((hash & ~mask) | Rank.Far) && this.entryIn(at, key) >= 0) {
        return at;
      }
    }
    return NOT_FOUND;
  }

  /** The element with `key` that the bucket at `at` may mean. Callers need its serial next, so it waits for both at once. */
  private entryIn(at: number, key: number): number {
    const { keyArray, keyStart, index: { words, mask } } = this;
    const far = isFar(words[at]);
    const first = far ? Math.max(words[at + 1], 0) : groupOf(words[at], mask);
    let entry = Math.min(first + (far ? 1 : Group.Size), this.header.cursor) - 1;
    while (entry >= first && (this.isHole(entry) || keyArray![keyStart + entry] !== key)) entry--;
    return entry < first ? NOT_FOUND : entry;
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
