import { Kind } from '../memory/layout.js';
import { perKind } from '../memory/per-kind.js';

/**
 * Searches `count` sorted numbers or bigints that start at `array[from]`. Each gives the index of the bound, counted
 * from `from`, as it is if an equal element stands there, and complemented (`~index`) otherwise.
 */
export const searchLoops = /* @__PURE__ */ perKind(() => ({
  /** The lower bound in ascending order. */
  lowerBound(array: number[], from: number, count: number, key: number): number {
    const index = count > 64 ? this.countBelow(array, from, count, key) : this.countBelowInCache(array, from, count, key);
    return index < count && array[from + index] === key ? index : ~index;
  },

  /**
   * How many elements in ascending order are below `key`. Each step keeps a quarter. Counting instead of branching avoids
   * mispredictions, and the three reads of a step overlap their cache misses.
   */
  countBelow(array: number[], from: number, count: number, key: number): number {
    if (count === 0) return 0;
    // The last element before `key`, if there is one, is among the `span` from `low` on.
    let low = from;
    for (let span = count; span > 1; ) {
      const quarter = span >> 2;
      const rest = span & 3;
      const next = quarter + ((rest + 3) >> 2);
      const before = +(array[low + quarter] < key) + +(array[low + (span >> 1)] < key) + +(array[low + span - next] < key);
      low += before * quarter + ((before * rest) >> 2);
      span = next;
    }
    return low - from + +(array[low] < key);
  },

  /**
   * The same for at most 64 elements that are in the cache, in half the instructions. The steps are written out because V8
   * checks the array and the key anew in each turn of a loop. The last three do not branch, since they are the least predictable.
   */
  countBelowInCache(array: number[], from: number, count: number, key: number): number {
    if (count === 0 || !(array[from] < key)) return 0;
    let low = 32 < count && array[from + 32] < key ? 32 : 0;
    if (low + 16 < count && array[from + low + 16] < key) low += 16;
    if (low + 8 < count && array[from + low + 8] < key) low += 8;
    if (low + 4 < count) low += +(array[from + low + 4] < key) << 2;
    if (low + 2 < count) low += +(array[from + low + 2] < key) << 1;
    if (low + 1 < count) low += +(array[from + low + 1] < key);
    return low + 1;
  },

  /** Either bound, in either order. */
  bound(array: number[], from: number, count: number, key: number, descending: boolean, upper: boolean): number {
    let low = 0;
    for (let span = count; span > 0; span >>>= 1) {
      const element = array[from + low + ((span - 1) >>> 1)];
      const before = descending === upper ? +(element < key) : +(element > key);
      low += ((span + 1) >>> 1) & -(before ^ +upper);
    }
    return !upper && low < count && array[from + low] === key ? low : ~low;
  },
}));

/** The loops for the plain arrays in which a structure keeps numbers. */
export const plainSearchLoops = searchLoops[Kind.Number];
