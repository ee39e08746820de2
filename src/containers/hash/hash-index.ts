import type { Slots } from '../../allocators/slots.js';
import type { Pointer } from '../../memory/pointer.js';

// The index of a hash table, a run of 32-bit words:  | seed | seed | notes … | holes … | buckets … |
//
// There are twice as many buckets as entries; `mask` is one less than that. A key's home is `hash & mask`, and it is in
// the first bucket from there on that was free. A bucket is empty, a tombstone, or holds
// `(hash & ~mask) | (entry + 1)`: the bits of the hash that the home does not tell spare nearly all reads of other keys.
//
// The note of an element is its hash, so that growing and erasing call no hash function. For the holes, see hole-map.ts.
//
// Some maps have wider buckets with tags after them, and leave their notes unused: see wide-index.ts.
export const enum IndexWord {
  Seed0 = 0,
  Seed1 = 1,
  Notes = 2,
}

/** The words in a bucket. */
export const enum BucketWidth {
  Narrow = 1,
  WithInteger = 2,
  WithDouble = 3,
}

export const enum Bucket {
  Empty = 0,
  /** Its low bits name an entry beyond the capacity, so a search passes it without a test of its own. */
  Tombstone = -1,
}

export const enum Capacity {
  /** A table of just this has no index. */
  Least = 8,
  /** The buckets, which are twice as many, must leave a bit of a word for the hash. */
  Max = 2 ** 29,
}

/** What a search gives for a key that is not there. */
export const NOT_FOUND = -1;

/** The words that the parts of an index take for each entry. */
const enum PerEntry {
  NarrowNotes = 1,
  /** Just enough that the buckets of a table start beyond the end of one with half its capacity. */
  WideNotes = 1.25,
  Holes = 0.25,
  Tags = 0.5,
}

export function indexWordsPerEntry(width: BucketWidth): number {
  return PerEntry.Holes + 2 * width + (width === BucketWidth.Narrow ? PerEntry.NarrowNotes : PerEntry.WideNotes + PerEntry.Tags);
}

/** Reads and writes one index. */
export class HashIndex {
  readonly #words: Int32Array;
  readonly mask: number;
  /** Where in `words` the index, its notes, its holes, its buckets and its tags start. */
  readonly start: number;
  readonly notes: number;
  readonly holes: number;
  readonly buckets: number;
  readonly tags: number;
  seed0: number;
  seed1: number;

  constructor(
    private readonly slots: Slots<number>,
    private readonly pointer: Pointer,
    readonly capacity: number,
    readonly width: BucketWidth,
  ) {
    this.#words = slots.cells.array(pointer) as unknown as Int32Array;
    this.mask = capacity * 2 - 1;
    this.start = slots.cells.start(pointer);
    this.notes = this.start + IndexWord.Notes;
    // `| 0` keeps the engine from storing them as doubles. It must not touch `start`, which is above 2^31 beyond 8 GiB.
    this.holes = this.notes + ((capacity * (width === BucketWidth.Narrow ? PerEntry.NarrowNotes : PerEntry.WideNotes)) | 0);
    this.buckets = this.holes + ((capacity * PerEntry.Holes) | 0);
    this.tags = this.buckets + capacity * 2 * width;
    this.seed0 = this.words[this.start + IndexWord.Seed0];
    this.seed1 = this.words[this.start + IndexWord.Seed1];
  }

  get words(): Int32Array {
    return this.#words;
  }

  setSeeds(seed0: number, seed1: number): void {
    this.write(this.start + IndexWord.Seed0, (this.seed0 = seed0));
    this.write(this.start + IndexWord.Seed1, (this.seed1 = seed1));
  }

  note(entry: number): number {
    return this.words[this.notes + entry];
  }

  setNote(entry: number, note: number): void {
    this.write(this.notes + entry, note);
  }

  /** Copies `count` notes to `target`, which may be this index. */
  moveNotes(from: number, target: HashIndex, to: number, count: number): void {
    this.slots.move(this.pointer, IndexWord.Notes + from, target.pointer, IndexWord.Notes + to, count);
  }

  /** The first entry below `used` with `hash` that `accept` agrees to, or `NOT_FOUND`. It ends after one lap of a damaged index. */
  search(used: number, hash: number, accept: (entry: number) => boolean): number {
    const { words, buckets, mask } = this;
    for (let step = 0; step <= mask; step++) {
      const word = words[buckets + ((hash + step) & mask)];
      if (word === Bucket.Empty) break;
      const entry = ((word ^ (hash & ~mask)) - 1) | 0;
      if (entry >= 0 && entry < used && accept(entry)) return entry;
    }
    return NOT_FOUND;
  }

  /** Enters an element whose key is not there yet. */
  add(entry: number, hash: number): void {
    this.write(this.bucketOf(hash, Bucket.Tombstone), (hash & ~this.mask) | (entry + 1));
    this.setNote(entry, hash);
  }

  /** The place in `words` of the bucket of an element. */
  placeOf(entry: number, hash: number): number {
    return this.bucketOf(hash, (hash & ~this.mask) | (entry + 1));
  }

  /** Fills the buckets anew from the notes of the first `size` entries. */
  rebuild(size: number): void {
    const { words, buckets, mask, notes } = this;
    this.clear();
    for (let entry = 0; entry < size; entry++) {
      const hash = words[notes + entry];
      let bucket = hash & mask;
      while (words[buckets + bucket] !== Bucket.Empty) bucket = (bucket + 1) & mask;
      words[buckets + bucket] = (hash & ~mask) | (entry + 1);
    }
  }

  /** Empties the buckets and their tags, all of which may then be written. */
  clear(): void {
    this.zero(this.buckets, this.notes + this.capacity * indexWordsPerEntry(this.width));
  }

  clearHoles(): void {
    this.zero(this.holes, this.buckets);
  }

  /** Announces a write to `count` of the `words`. */
  touch(at: number, count: number): void {
    this.slots.cells.touch(this.pointer, at - this.start, count);
  }

  write(at: number, word: number): void {
    this.touch(at, 1);
    this.words[at] = word;
  }

  /** The error for a search for room that went all the way round. */
  fullError(): Error {
    return this.slots.space.damaged('the index of a hash table has no empty bucket.');
  }

  private zero(from: number, to: number): void {
    this.touch(from, to - from);
    this.words.fill(0, from, to);
  }

  /** The place in `words` of the first bucket from the home of `hash` on that is empty or holds `wanted`. */
  private bucketOf(hash: number, wanted: number): number {
    const { words, buckets, mask } = this;
    for (let step = 0; step <= mask; step++) {
      const at = buckets + ((hash + step) & mask);
      if (words[at] === Bucket.Empty || words[at] === wanted) return at;
    }
    throw this.fullError();
  }
}
