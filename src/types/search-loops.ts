import { perKind } from '../memory/per-kind.js';

/**
 * Searches `count` sorted numbers or bigints that start at `array[from]`. Each gives the index of the bound, counted
 * from `from`, as it is if an equal element stands there, and complemented (`~index`) otherwise.
 */
export const searchLoops = /* @__PURE__ */ perKind(() => ({
  /** The lower bound in ascending order. */
  lowerBound(array: number[], from: number, count: number, key: number): number {
    const index = this.countBelow(array, from, count, key);
    return index < count && array[from + index] === key ? index : ~index;
  },

  /**
   * How many elements in ascending order are below `key`. Each step keeps a quarter. Counting instead of branching avoids mispredictions,
   * and the three reads of a step overlap their cache misses.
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
