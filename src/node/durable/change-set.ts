import { Granule, lowestBit } from '../../memory/layout.js';
import { Page } from './pages.js';

const WORD_BITS = 32;
const WORDS_PER_PAGE = Page.Granules / WORD_BITS;
/** How many pages' worth of bits are kept from one transaction to the next. */
const KEPT_PAGES = 2048;
const KEPT_WORDS = 2 ** 15;
/** Runs that are no more granules apart than this are joined: the header of a run takes one granule, and more time than two. */
const BRIDGED_GAP = 2;

/** The granules that a transaction has changed: a bitmap for each page that has any. Adding to it is on every write's path. */
export class ChangeSet {
  /** The pages with a change, in the order in which they got their bitmaps. */
  readonly pages: number[] = [];
  /** For each page of the segment, its index in `pages` plus one, or 0. The system gives it memory only where it is touched. */
  private readonly ranks: Int32Array;
  private bits = new Int32Array(KEPT_PAGES * WORDS_PER_PAGE);
  /** A large transaction has millions of runs, so they are kept off the JavaScript heap. */
  private pairs = new Uint32Array(KEPT_WORDS);

  constructor(maxSize: number) {
    this.ranks = new Int32Array(Math.ceil(maxSize / Page.Bytes));
  }

  addBytes(address: number, bytes: number): void {
    if (bytes === 0) return;
    const first = (address / Granule.Bytes) >>> 0;
    const end = first + Math.ceil(((address & (Granule.Bytes - 1)) + bytes) / Granule.Bytes);
    for (let from = first, count; from < end; from += count) {
      count = Math.min(WORD_BITS - (from & (WORD_BITS - 1)), end - from);
      this.setBits(from, -1 >>> (WORD_BITS - count));
    }
  }

  add(granule: number): void {
    this.setBits(granule, 1);
  }

  /** The runs of changed granules below `limit`, in ascending order, as pairs of first granule and count. `clear` ends the view. */
  runs(limit: number): Uint32Array {
    const { bits, ranks } = this;
    let length = 0;
    let lastEnd = -Infinity;
    for (const page of Int32Array.from(this.pages).sort()) {
      for (let index = 0; index < WORDS_PER_PAGE; index++) {
        const base = page * Page.Granules + index * WORD_BITS;
        for (let word = bits[(ranks[page] - 1) * WORDS_PER_PAGE + index]; word !== 0; ) {
          // Adding the lowest set bit carries through its run, and leaves a bit just after it.
          const carried = (word + (word & -word)) | 0;
          const first = base + lowestBit(word);
          const end = Math.min(limit, base + (carried === 0 ? WORD_BITS : lowestBit(carried)));
          if (first >= limit) break;
          if (first - lastEnd > BRIDGED_GAP) length = this.startRun(length, first);
          this.pairs[length - 1] = end - this.pairs[length - 2];
          lastEnd = end;
          word &= carried;
        }
      }
    }
    return this.pairs.subarray(0, length);
  }

  clear(): void {
    const { pages } = this;
    if (pages.length > KEPT_PAGES) this.bits = new Int32Array(KEPT_PAGES * WORDS_PER_PAGE);
    else this.bits.fill(0, 0, pages.length * WORDS_PER_PAGE);
    if (this.pairs.length > KEPT_WORDS) this.pairs = new Uint32Array(KEPT_WORDS);
    for (const page of pages) this.ranks[page] = 0;
    pages.length = 0;
  }

  /** `mask` must not reach beyond the word of `granule`. */
  private setBits(granule: number, mask: number): void {
    const page = granule >>> Page.GranuleShift;
    const rank = this.ranks[page] || this.addPage(page);
    this.bits[(rank - 1) * WORDS_PER_PAGE + ((granule >>> 5) & (WORDS_PER_PAGE - 1))] |= mask << (granule & (WORD_BITS - 1));
  }

  /** Gives the new length of `pairs`. */
  private startRun(length: number, first: number): number {
    const { pairs } = this;
    if (length === pairs.length) {
      this.pairs = new Uint32Array(length * 2);
      this.pairs.set(pairs);
    }
    this.pairs[length] = first;
    return length + 2;
  }

  private addPage(page: number): number {
    const { bits, pages } = this;
    if (pages.length * WORDS_PER_PAGE === bits.length) {
      this.bits = new Int32Array(bits.length * 2);
      this.bits.set(bits);
    }
    return (this.ranks[page] = pages.push(page));
  }
}
