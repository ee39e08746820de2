import { checkBlock, checkIdle, checkLive, Header, SEGMENT } from '#storage';
import type { Slots } from '../../allocators/slots.js';
import { show } from '../../checks.js';
import { IndexWalk } from '../../iterators/indexed.js';
import type { Walk } from '../../iterators/walk.js';
import type { Audit } from '../../memory/audit.js';
import { lowestBit } from '../../memory/layout.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import type { Config, HeaderLayout } from '../../storage/config.js';
import { MAX_SIZE, Structure } from '../../storage/structure.js';
import { i32 } from '../../types/numbers.js';
import { checkIndex } from '../indexes.js';
import { freeRun, grownCapacity, newRun, replaceRun } from '../runs.js';
import { combine, countBits, Operation } from './word-loops.js';

// A bit set's header:  | serial | length | run | capacity |      run:  | word | word | … | spare words |
// The length counts bits, and the capacity words of 32 bits. Bit i is bit `i mod 32` of word `i div 32`.
// 1. 0 ≤ length ≤ 32 × capacity.
// 2. `run` is null exactly if the capacity is 0.
// 3. In the last word that is in use, the bits beyond the length are 0.

function wordsFor(bits: number): number {
  return (bits + 31) >>> 5;
}

function checkBit(on: unknown): void {
  if (typeof on !== 'boolean') throw new TypeError(`A bit is true or false, not ${show(on)}.`);
}

/** The structure of a `BitSet`. `shared` is the slots of its words. */
export class BitArray extends Header<boolean, Slots<number>> {
  declare run: Pointer;
  declare capacity: number;

  constructor(config: Config<Slots<number>>, header: Pointer) {
    super(config, header);
    if (!header) this.reset();
  }

  static layout(): HeaderLayout {
    return { bytes: 16, links: { run: 8 }, words: { capacity: 12 } };
  }

  static prepare(slots: Slots): Slots<number> {
    return slots.rebind(i32);
  }

  /** The array that holds the words. On the heap, an empty set has none. */
  get words(): Int32Array {
    return (SEGMENT ? this.config.shared.cells.array(this.run) : this.run) as unknown as Int32Array;
  }

  /** The index of the first word in that array. */
  get start(): number {
    return SEGMENT ? this.config.shared.cells.start(this.run) : 0;
  }

  override get size(): number {
    checkLive(this);
    return this.length;
  }

  reset(): void {
    this.length = 0;
    this.run = NULL;
    this.capacity = 0;
  }

  get(index: number): boolean {
    checkLive(this);
    checkIndex(index, this.length);
    return this.loadAt(index);
  }

  loadAt(index: number): boolean {
    return ((this.words[this.start + (index >>> 5)] >>> index) & 1) !== 0;
  }

  set(index: number, on: boolean): void {
    checkIdle(this);
    checkIndex(index, this.length);
    if (on !== true) checkBit(on);
    this.touch(index >>> 5, 1);
    if (on) this.words[this.start + (index >>> 5)] |= 1 << index;
    else this.words[this.start + (index >>> 5)] &= ~(1 << index);
  }

  flip(index: number): void {
    checkIdle(this);
    checkIndex(index, this.length);
    this.touch(index >>> 5, 1);
    this.words[this.start + (index >>> 5)] ^= 1 << index;
  }

  flipAll(): void {
    checkIdle(this);
    const { words, start } = this;
    const count = wordsFor(this.length);
    this.touch(0, count);
    for (let i = 0; i < count; i++) words[start + i] ^= -1;
    this.clearTail();
  }

  fill(on: boolean): void {
    checkIdle(this);
    checkBit(on);
    this.fillWords(0, wordsFor(this.length), on);
    this.clearTail();
  }

  count(): number {
    // The size comes first, since it checks that the words are still its own.
    const count = wordsFor(this.size);
    return countBits(this.ownWords(), count);
  }

  nextSet(from: number): number {
    const { size, words, start } = this;
    if (from >= size) return -1;
    const count = wordsFor(size);
    let at = from >>> 5;
    let word = words[start + at] & (-1 << from);
    while (word === 0) {
      if (++at === count) return -1;
      word = words[start + at];
    }
    return (at << 5) + lowestBit(word);
  }

  /** `other` has the same length, and may be in any storage. */
  combine(operation: Operation, other: BitArray): void {
    const count = wordsFor(this.length);
    this.touch(0, count);
    combine(operation, this.ownWords(), other.ownWords(), count);
  }

  /** An array that starts with its words. */
  ownWords(): Int32Array {
    return SEGMENT ? this.words.subarray(this.start, this.start + wordsFor(this.length)) : this.words;
  }

  resize(length: number, on: boolean): void {
    checkIdle(this);
    checkBit(on);
    const before = this.length;
    const [used, needed] = [wordsFor(before), wordsFor(length)];
    if (length > before) this.checkRoom(length - before);
    if (needed > this.capacity) this.reallocate(grownCapacity(this.capacity, needed, wordsFor(this.maxSize())));
    this.length = length;
    if (on && length > before && before % 32 !== 0) {
      this.touch(used - 1, 1);
      this.words[this.start + used - 1] |= -1 << before;
    }
    this.fillWords(used, needed, on);
    this.clearTail();
  }

  /** Makes room for `bits` in all. */
  reserve(bits: number): void {
    this.checkRoom(bits - this.size);
    if (wordsFor(bits) > this.capacity) this.reallocate(wordsFor(bits));
  }

  shrinkToFit(): void {
    checkIdle(this);
    if (wordsFor(this.length) < this.capacity) this.reallocate(wordsFor(this.length));
  }

  clear(): void {
    checkIdle(this);
    this.freeBlocks();
  }

  /** A copy of another bit set is made a word at a time. */
  addAll(items: Iterable<unknown>): void {
    if (items instanceof Structure && 'words' in items && this.length === 0) {
      this.resize(items.size, false);
      return this.combine(Operation.Or, items as BitArray);
    }
    for (const on of items) {
      checkBit(on);
      const { length } = this;
      if (length % 32 === 0 || length === this.maxSize()) this.resize(length + 1, false);
      else this.length = length + 1;
      if (on) this.set(length, true);
    }
  }

  override maxSize(): number {
    return Math.min(MAX_SIZE, this.config.shared.allocator.maxSize() * 32);
  }

  [Symbol.iterator](): Walk<boolean> {
    return new IndexWalk(this);
  }

  checkHeader(): void {
    const { space, run, length, capacity } = this;
    space.expect(length >= 0 && length <= capacity * 32, 'BitSet', 1, 'the size exceeds the capacity');
    space.expect(!run === (capacity === 0), 'BitSet', 2, 'the storage does not match the capacity');
    if (run) checkBlock(space, run, capacity * i32.size);
  }

  protected auditBlocks(audit: Audit): void {
    const { run, length } = this;
    if (run) audit.claim(run, this.capacity * i32.size);
    const tail = length % 32 === 0 ? 0 : this.words[this.start + (length >>> 5)] >>> length;
    this.space.expect(tail === 0, 'BitSet', 3, 'a bit beyond the size is set');
  }

  protected freeBlocks(): void {
    const { run, capacity } = this;
    this.reset();
    freeRun(this.config.shared, run, capacity, 0);
  }

  /** Announces that `count` words are about to be written. */
  private touch(first: number, count: number): void {
    if (SEGMENT && count > 0) this.config.shared.cells.touch(this.run, first, count);
  }

  private fillWords(from: number, to: number, on: boolean): void {
    if (from >= to) return;
    this.touch(from, to - from);
    this.words.fill(on ? -1 : 0, this.start + from, this.start + to);
  }

  /** Restores invariant 3. */
  private clearTail(): void {
    const { length } = this;
    if (length % 32 === 0) return;
    this.touch(length >>> 5, 1);
    this.words[this.start + (length >>> 5)] &= ~(-1 << length);
  }

  private reallocate(capacity: number): void {
    const slots = this.config.shared;
    const replacement = newRun(slots, capacity);
    replaceRun(slots, this.run, this.capacity, wordsFor(this.length), replacement);
    this.run = replacement;
    this.capacity = capacity;
  }
}
