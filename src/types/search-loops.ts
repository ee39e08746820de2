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
   * How many elements in ascending order are below `key`. It halves down to 64, and then reads every eighth. Counting instead
   * of branching avoids mispredictions, and lets the cache misses of those reads overlap.
   */
  countBelow(array: number[], from: number, count: number, key: number): number {
    let low = from;
    let span = count;
    while (span > 64) {
      const half = span >>> 1;
      low += half & -+(array[low + half - 1] < key);
      span -= half;
    }
    let eighths = 0;
    for (let i = low + 7, end = low + span; i < end; i += 8) eighths += +(array[i] < key);
    low += eighths * 8;
    const end = from + count;
    if (low + 3 < end) low += +(array[low + 3] < key) << 2;
    if (low + 1 < end) low += +(array[low + 1] < key) << 1;
    if (low < end) low += +(array[low] < key);
    return low - from;
  },

  /**
   * The same for at most 64 elements that are in the cache, in fewer instructions. The steps are written out because V8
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
