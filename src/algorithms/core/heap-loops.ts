import { perKind } from '../../memory/per-kind.js';

/** JavaScript cannot ask for a prefetch. A load does the same, as long as its result is stored somewhere. */
const prefetched = /* @__PURE__ */ new Int32Array(1);

/**
 * The sifts of heap-sift.ts for numbers or bigints, none of them NaN, in a heap that starts at `array[start]`. A sift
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

  /** Moves the first child of `at` up, and returns its index. Which comes first is a coin toss, so it is not branched on. */
  function promote(array: number[], start: number, at: number, flip: number): number {
    const left = ((at << 1) + 1) | 0;
    const index = start + left;
    const side = +(array[index + 1] < array[index]) ^ flip;
    array[start + at] = array[index + side];
    return (left + side) | 0;
  }

  function siftDown(array: number[], start: number, hole: number, size: number, value: number, descending: boolean): void {
    const flip = +descending;
    let at = hole;
    let loaded = 0;
    // The 16 elements four levels down lie side by side, and are fetched on the way. Loading a bigint would allocate it.
    for (const stop = typeof value === 'number' ? (size >> 4) - 2 : 0; at < stop; at = promote(array, start, at, flip)) {
      const ahead = start + (at << 4);
      loaded |= +(array[ahead + 16] < array[ahead + 29]);
    }
    prefetched[0] = loaded;
    for (const stop = (size - 1) >> 1; at < stop;) at = promote(array, start, at, flip);
    if (at < size >> 1) {
      array[start + at] = array[start + size - 1];
      at = size - 1;
    }
    climb(array, start, hole, at, value, descending);
  }

  return {
    siftUp(array: number[], start: number, hole: number, value: number, descending: boolean): void {
      climb(array, start, 0, hole, value, descending);
    },

    heapify(array: number[], start: number, size: number, descending: boolean): void {
      for (let hole = (size >> 1) - 1; hole >= 0; hole--) siftDown(array, start, hole, size, array[start + hole], descending);
    },

    /** Exchanges the top with the element at `last`, makes a heap of those before that, and returns the old top. */
    pop(array: number[], start: number, last: number, descending: boolean): number {
      const top = array[start];
      siftDown(array, start, 0, last, array[start + last], descending);
      array[start + last] = top;
      return top;
    },
  };
});
