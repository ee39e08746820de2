import type { Slots } from '../../allocators/slots.js';
import type { Pointer } from '../../memory/pointer.js';

// The index of a hash table, a run of 32-bit words:  | seed | seed | bucket | bucket | … | note | note | … |
//
// The buckets number a power of two, at least twice the capacity; `mask` is one less. A key's home is `hash & mask`, and
// it is in the first bucket from there on that was free. A bucket is empty, a tombstone, or holds
// `(hash & ~mask) | (entry + 1)`: the bits of the hash that the home does not tell spare nearly all reads of other keys.
//
// There is a note for each entry. That of an element is its hash, so that growing and erasing call no hash function.
// That of a hole serves to skip it: see hash-table.ts.
export const enum IndexWord {
  Seed0 = 0,
  Seed1 = 1,
  Buckets = 2,
}

export const enum Bucket {
  Empty = 0,
  /** Its low bits name an entry beyond the capacity, so a search passes it without a test of its own. */
  Tombstone = -1,
}

/** What a search gives for a key that is not there. */
export const NOT_FOUND = -1;

function maskFor(capacity: number): number {
  return -1 >>> (Math.clz32(capacity - 1) - 1);
}

/** The length of the index of a table of `capacity` entries. */
export function indexWords(capacity: number): number {
  return IndexWord.Buckets + maskFor(capacity) + 1 + capacity;
}

/** Reads and writes one index. */
export class HashIndex {
  readonly #words: Int32Array;
  readonly mask: number;
  /** Where in `words` the index, its buckets and its notes start. */
  readonly start: number;
  readonly buckets: number;
  readonly notes: number;
  seed0: number;
  seed1: number;

  constructor(private readonly slots: Slots<number>, private readonly pointer: Pointer, capacity: number) {
    this.#words = slots.cells.array(pointer) as unknown as Int32Array;
    this.mask = maskFor(capacity);
    this.start = slots.cells.start(pointer);
    this.buckets = this.start + IndexWord.Buckets;
    this.notes = this.buckets + this.mask + 1;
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
    this.slots.move(this.pointer, this.notes - this.start + from, target.pointer, target.notes - target.start + to, count);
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

  remove(entry: number, hash = this.note(entry)): void {
    this.write(this.bucketOf(hash, (hash & ~this.mask) | (entry + 1)), Bucket.Tombstone);
  }

  /** Fills the buckets anew from the notes of the first `size` entries. */
  rebuild(size: number): void {
    const { words, buckets, mask, notes } = this;
    this.slots.cells.touch(this.pointer, IndexWord.Buckets, mask + 1);
    words.fill(Bucket.Empty, buckets, notes);
    for (let entry = 0; entry < size; entry++) {
      const hash = words[notes + entry];
      let bucket = hash & mask;
      while (words[buckets + bucket] !== Bucket.Empty) bucket = (bucket + 1) & mask;
      words[buckets + bucket] = (hash & ~mask) | (entry + 1);
    }
  }

  /** The place in `words` of the first bucket from the home of `hash` on that is empty or holds `wanted`. */
  private bucketOf(hash: number, wanted: number): number {
    const { words, buckets, mask } = this;
    for (let step = 0; step <= mask; step++) {
      const at = buckets + ((hash + step) & mask);
      if (words[at] === Bucket.Empty || words[at] === wanted) return at;
    }
    throw this.slots.space.damaged('the index of a hash table has no empty bucket.');
  }

  private write(at: number, word: number): void {
    this.slots.cells.touch(this.pointer, at - this.start, 1);
    this.words[at] = word;
  }
}
