import { perKind } from '../../memory/per-kind.js';

/**
 * The sifts of heap-sift.ts for numbers or bigints, none of them NaN, in a heap that starts at `array[start]`. Each
 * overwrites the element at `hole`. The top is the greatest element if `descending`, else the least.
 */
export const heapLoops = /* @__PURE__ */ perKind(() => {
  function climb(array: number[], start: number, top: number, hole: number, value: number, descending: boolean): void {
    let at = hole;
    while (at > top) {
      const parent = (at - 1) >> 1;
      const above = array[start + parent];
      if (!(descending ? value > above : value < above)) break;
      array[start + at] = above;
      at = parent;
    }
    array[start + at] = value;
  }

  return {
    siftUp(array: number[], start: number, hole: number, value: number, descending: boolean): void {
      climb(array, start, 0, hole, value, descending);
    },

    /** Which child comes first is a coin toss, so it is computed rather than branched on. */
    siftDown(array: number[], start: number, hole: number, size: number, value: number, descending: boolean): void {
      const flip = +descending;
      let at = hole;
      let left = 2 * at + 1;
      for (; left + 1 < size; left = 2 * at + 1) {
        const child = left + 1 - +(array[start + left + flip] < array[start + left + 1 - flip]);
        array[start + at] = array[start + child];
        at = child;
      }
      if (left < size) {
        array[start + at] = array[start + left];
        at = left;
      }
      climb(array, start, hole, at, value, descending);
    },
  };
});
