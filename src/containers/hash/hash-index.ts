import { SEGMENT } from '#storage';
import type { Audit } from '../../memory/audit.js';
import { lowestBit, type Stored } from '../../memory/layout.js';
import type { Pointer } from '../../memory/pointer.js';
import type { HashSchema } from './hash-schema.js';
import { WordRun } from './word-run.js';

// The hole map has a bit for each entry, 32 to a word. It is small enough to stay in a cache, so an erase does not wait
// for its entry. A level of more than one word is followed by another, with a bit for each of its words that is set if
// the word is full. So any stretch of holes is skipped in at most six levels.
const BITS = 32;
const SHIFT = 5;
const FULL = -1;

/** What an index needs of its table. */
export interface IndexedTable {
  readonly schema: HashSchema;
  readonly block: Pointer;
  readonly capacity: number;
  readonly keys: Pointer;
  readonly values: Pointer;
  /** Whether the index is to lead to an element. */
  isIndexed(entry: number): boolean;
}

/** What leads from a key to its entry in a table of more than eight, and knows which entries are holes. */
export abstract class HashIndex extends WordRun {
  /** The hash of the key that `find` was last given, which saves the `add` or `remove` after it from hashing again. */
  lastHash = 0;
  protected readonly keys: Pointer;
  protected readonly capacity: number;
  /** Where the hole map starts. */
  protected readonly holes: number;
  /** All entries before this are holes. It stays 0 in a segment, where another handle may close them. */
  private front = 0;

  constructor({ schema, block, capacity, keys }: IndexedTable, length: number, holes: number) {
    super(schema.keys.space, block, 'index', capacity * schema.entryBytes, length);
    this.keys = keys;
    this.capacity = capacity;
    this.holes = holes;
  }

  /** The entry below `used` that has `key`, which may be any value; or `NO_ENTRY`. */
  abstract find(key: unknown, used: number): number;
  abstract hashOf(key: unknown): number;
  /** The hash of an element that the index leads to. It calls no user code. */
  abstract hashAt(entry: number): number;
  /** Enters an element whose key is not there yet. Its key and value are in their slots. */
  abstract add(entry: number, hash: number, storedKey: Stored, storedValue: Stored): void;
  /** Removes an element whose key is still in its slot. */
  abstract remove(entry: number, hash: number): void;
  /** Makes the key of entry `from` lead to entry `to`. Both have it in their slots. */
  abstract redirect(from: number, to: number, hash: number): void;
  /** Is told that `count` entries of `source`, which may be this index, move to `to` in this one's table. */
  abstract moveEntries(source: HashIndex, from: number, to: number, count: number): void;
  /** Is called once the `length` elements of `table` have moved to its front. */
  abstract rebuild(table: IndexedTable, length: number): void;
  /** Checks invariants 6 and 8, and gives the number of entries that it leads to. */
  abstract audit(table: IndexedTable, used: number, audit: Audit): number;

  isHole(entry: number): boolean {
    return this.isSet(this.holes, entry);
  }

  markHole(entry: number): void {
    for (let level = this.holes, bits = this.capacity, bit = entry; ; level += bits >>= SHIFT, bit >>= SHIFT) {
      const at = level + (bit >> SHIFT);
      const word = this.words[at] | (1 << bit);
      this.write(at, word);
      if (word !== FULL || bits <= BITS) return;
    }
  }

  /** Where to start looking for the first element. */
  skipFront(): number {
    return SEGMENT ? 0 : (this.front = this.nextClear(this.front));
  }

  /** @param end - Where the room for the hole map ends. */
  clearHoles(end = this.holes + holeMapWords(this.capacity)): void {
    this.front = 0;
    this.zero(this.holes, end);
  }

  /** The first bit from `from` on that is clear, or `bits`. With one argument: the first entry that is no hole. */
  nextClear(from: number, level = this.holes, bits = this.capacity): number {
    if (from >= bits) return bits;
    const clear = ~this.words[level + (from >> SHIFT)] & (FULL << from);
    if (clear !== 0) return (from & -BITS) + lowestBit(clear);
    const count = bits >> SHIFT;
    const word = count > 1 ? this.nextClear((from >> SHIFT) + 1, level + count, count) : count;
    return word < count ? word * BITS + lowestBit(~this.words[level + word]) : bits;
  }

  /** The last bit up to `from` that is clear, or -1. */
  previousClear(from: number, level = this.holes, bits = this.capacity): number {
    if (from < 0) return -1;
    const clear = ~this.words[level + (from >> SHIFT)] << (BITS - 1 - from);
    if (clear !== 0) return from - Math.clz32(clear);
    const count = bits >> SHIFT;
    const word = count > 1 ? this.previousClear((from >> SHIFT) - 1, level + count, count) : -1;
    return word < 0 ? -1 : word * BITS + BITS - 1 - Math.clz32(~this.words[level + word]);
  }

  /** Whether each level of the hole map agrees with the one below it, and no entry from `used` on is marked. */
  isHoleMapSound(used: number): boolean {
    const { words, capacity } = this;
    for (let entry = used; entry < Math.max(capacity, BITS); entry++) if (this.isHole(entry)) return false;
    for (let level = this.holes, count = capacity >> SHIFT; count > 1; level += count, count >>= SHIFT) {
      for (let i = 0; i < Math.max(count, BITS); i++) {
        if (this.isSet(level + count, i) !== (i < count && words[level + i] === FULL)) return false;
      }
    }
    return true;
  }

  private isSet(level: number, bit: number): boolean {
    return (this.words[level + (bit >> SHIFT)] & (1 << bit)) !== 0;
  }
}

/** Enough words for all levels of a hole map. */
export function holeMapWords(capacity: number): number {
  return capacity >> (SHIFT - 1);
}
