import type { Slots } from '../../allocators/slots.js';
import type { Cells } from '../../memory/cells.js';
import { perKind } from '../../memory/per-kind.js';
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

export function maskFor(capacity: number): number {
  return -1 >>> (Math.clz32(capacity - 1) - 1);
}

/** The length of the index of a table of `capacity` entries. */
export function indexWords(capacity: number): number {
  return IndexWord.Buckets + maskFor(capacity) + 1 + capacity;
}

/** Finds the entry of a key that is stored as itself. Like every probe, it ends after one lap of a damaged index. */
export const probeLoops = /* @__PURE__ */ perKind(() => (
  words: Int32Array, buckets: number, mask: number, hash: number, keys: unknown[], start: number, used: number, key: unknown,
): number => {
  for (let step = 0; step <= mask; step++) {
    const word = words[buckets + ((hash + step) & mask)];
    if (word === 0) break;
    const entry = ((word ^ (hash & ~mask)) - 1) | 0;
    if (entry >= 0 && entry < used && keys[start + entry] === key) return entry;
  }
  return -1;
});

/** Reads and writes the indexes of one allocator. */
export class HashIndex {
  private readonly cells: Cells;

  constructor(readonly slots: Slots<number>) {
    this.cells = slots.cells;
  }

  words(index: Pointer): Int32Array {
    return this.cells.array(index) as unknown as Int32Array;
  }

  /** Where in `words(index)` the index starts. */
  start(index: Pointer): number {
    return this.cells.start(index);
  }

  note(index: Pointer, capacity: number, entry: number): number {
    return this.words(index)[this.start(index) + IndexWord.Buckets + maskFor(capacity) + 1 + entry];
  }

  setNote(index: Pointer, capacity: number, entry: number, note: number): void {
    this.write(index, IndexWord.Buckets + maskFor(capacity) + 1 + entry, note);
  }

  /** The first entry below `used` that has `hash` and that `accept` agrees to, or `NOT_FOUND`. */
  search(index: Pointer, capacity: number, used: number, hash: number, accept: (entry: number) => boolean): number {
    const words = this.words(index);
    const buckets = this.start(index) + IndexWord.Buckets;
    const mask = maskFor(capacity);
    for (let step = 0; step <= mask; step++) {
      const word = words[buckets + ((hash + step) & mask)];
      if (word === Bucket.Empty) break;
      const entry = ((word ^ (hash & ~mask)) - 1) | 0;
      if (entry >= 0 && entry < used && accept(entry)) return entry;
    }
    return NOT_FOUND;
  }

  /** Enters an element whose key is not there yet. */
  add(index: Pointer, capacity: number, entry: number, hash: number): void {
    const mask = maskFor(capacity);
    this.write(index, IndexWord.Buckets + this.bucketOf(index, mask, hash, Bucket.Tombstone), (hash & ~mask) | (entry + 1));
    this.write(index, IndexWord.Buckets + mask + 1 + entry, hash);
  }

  remove(index: Pointer, capacity: number, entry: number): void {
    const mask = maskFor(capacity);
    const hash = this.note(index, capacity, entry);
    this.write(index, IndexWord.Buckets + this.bucketOf(index, mask, hash, (hash & ~mask) | (entry + 1)), Bucket.Tombstone);
  }

  /** Fills the buckets anew from the notes of the first `size` entries. */
  rebuild(index: Pointer, capacity: number, size: number): void {
    const words = this.words(index);
    const buckets = this.start(index) + IndexWord.Buckets;
    const mask = maskFor(capacity);
    const notes = buckets + mask + 1;
    this.cells.touch(index, IndexWord.Buckets, mask + 1);
    words.fill(Bucket.Empty, buckets, notes);
    for (let entry = 0; entry < size; entry++) {
      const hash = words[notes + entry];
      let bucket = hash & mask;
      while (words[buckets + bucket] !== Bucket.Empty) bucket = (bucket + 1) & mask;
      words[buckets + bucket] = (hash & ~mask) | (entry + 1);
    }
  }

  /** The first bucket from the home of `hash` on that is empty or holds `wanted`. */
  private bucketOf(index: Pointer, mask: number, hash: number, wanted: number): number {
    const words = this.words(index);
    const buckets = this.start(index) + IndexWord.Buckets;
    for (let step = 0; step <= mask; step++) {
      const bucket = (hash + step) & mask;
      const word = words[buckets + bucket];
      if (word === Bucket.Empty || word === wanted) return bucket;
    }
    throw this.slots.space.damaged('the index of a hash table has no empty bucket.');
  }

  private write(index: Pointer, at: number, word: number): void {
    this.cells.touch(index, at, 1);
    this.words(index)[this.start(index) + at] = word;
  }
}
