import { perKind } from '../memory/per-kind.js';

/**
 * Searches `count` sorted numbers or bigints that start at `array[from]`. Each gives the index of the bound, counted
 * from `from`, as it is if an equal element stands there, and complemented (`~index`) otherwise.
 */
export const searchLoops = /* @__PURE__ */ perKind(() => ({
  /** The lower bound in ascending order. Counting instead of branching avoids mispredictions, and overlaps cache misses. */
  lowerBound(array: number[], from: number, count: number, key: number): number {
    const end = from + count;
    let low = from;
    let span = count;
    while (span > 64) {
      const half = span >>> 1;
      low += half & -+(array[low + half - 1] < key);
      span -= half;
    }
    let eighths = 0;
    for (let i = low + 7, stop = low + span; i < stop; i += 8) eighths += +(array[i] < key);
    low += eighths * 8;
    let index = low;
    for (let i = low, stop = Math.min(low + 7, end); i < stop; i++) index += +(array[i] < key);
    return index < end && array[index] === key ? index - from : ~(index - from);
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
