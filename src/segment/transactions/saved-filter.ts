import { GranuleSet } from './granule-set.js';

const enum Slot {
  Count = 256,
  Granule = 0,
  Era = 1,
  Words = 2,
}

const LAST_ERA = 2 ** 30 - 1;

/**
 * Remembers granules that the journal need not save: those that it has saved, and those that were free. It may forget
 * any of them, which costs only a needless record.
 */
export class SavedFilter {
  /** Direct-mapped. An entry counts only in its own era, so that clearing is O(1). */
  private readonly slots = new Int32Array(Slot.Count * Slot.Words);
  private era = 1;
  /** From `stopForgetting` on, the granules that the journal says it has saved. */
  all: GranuleSet | undefined = undefined;
  private allNew: GranuleSet | undefined = undefined;
  // Two new blocks are kept: the latest, which is about to be filled, and the largest, which may be filled for long.
  private latest = 0;
  private latestEnd = 0;
  private largest = 0;
  private largestEnd = 0;

  has(granule: number): boolean {
    const slot = (granule & (Slot.Count - 1)) * Slot.Words;
    return this.slots[slot + Slot.Granule] === (granule | 0) && this.slots[slot + Slot.Era] === this.era;
  }

  /** Gives false if it had the granule already. */
  add(granule: number): boolean {
    if (this.has(granule)) return false;
    const slot = (granule & (Slot.Count - 1)) * Slot.Words;
    this.slots[slot + Slot.Granule] = granule;
    this.slots[slot + Slot.Era] = this.era;
    return true;
  }

  /** Keeps exact records as well, which are slower, until `clear`. */
  stopForgetting(): void {
    this.all ??= new GranuleSet();
    this.allNew ??= new GranuleSet();
  }

  noteNew(first: number, end: number): void {
    this.allNew?.add(first, end);
    this.latest = first;
    this.latestEnd = end;
    if (end - first < this.largestEnd - this.largest) return;
    this.largest = first;
    this.largestEnd = end;
  }

  isNew(first: number, count: number): boolean {
    const end = first + count;
    if ((first >= this.latest && end <= this.latestEnd) || (first >= this.largest && end <= this.largestEnd)) return true;
    return this.allNew?.next(false, first, end) === end;
  }

  clear(): void {
    this.latest = this.latestEnd = this.largest = this.largestEnd = 0;
    this.all = this.allNew = undefined;
    this.era = (this.era % LAST_ERA) + 1;
    if (this.era === 1) this.slots.fill(0);
  }
}
