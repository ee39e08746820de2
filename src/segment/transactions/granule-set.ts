import { lowestBit } from '../../memory/layout.js';

const enum Page {
  Shift = 13,
  Words = 256,
}

/** A set of granules, as a bitmap of which only the pages in use exist. */
export class GranuleSet {
  private readonly pages = new Map<number, Int32Array>();

  has(granule: number): boolean {
    return this.next(true, granule, granule + 1) === granule;
  }

  add(first: number, end: number): void {
    for (let from = first, count; from < end; from += count) {
      count = Math.min(32 - (from & 31), end - from);
      let page = this.pages.get(from >>> Page.Shift);
      if (page === undefined) this.pages.set(from >>> Page.Shift, (page = new Int32Array(Page.Words)));
      page[(from >>> 5) & (Page.Words - 1)] |= (-1 >>> (32 - count)) << (from & 31);
    }
  }

  /** The first granule from `first` on that is in the set if `member`, and else that is not; at most `end`. */
  next(member: boolean, first: number, end: number): number {
    for (let from = first; from < end; from += 32 - (from & 31)) {
      const word = this.pages.get(from >>> Page.Shift)?.[(from >>> 5) & (Page.Words - 1)] ?? 0;
      const wanted = (member ? word : ~word) >>> (from & 31);
      if (wanted !== 0) return Math.min(end, from + lowestBit(wanted));
    }
    return end;
  }
}
