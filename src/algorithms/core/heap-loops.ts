import { perKind } from '../../memory/per-kind.js';

/** The loops compute indexes in 32 bits, which spares the engine a check for overflow at every step. */
const MAX_PLACE = 0x7fffffff;

/** A smaller heap stays in the processor's caches. */
const WORTH_PREFETCHING = 1 << 15;

/** JavaScript cannot ask for a prefetch. A load does the same, as long as its result is stored somewhere. */
const prefetched = /* @__PURE__ */ new Int32Array(1);

/** A view that starts with a heap which lies far into a segment. */
function rebased(array: number[], start: number, size: number): number[] {
  return (array as unknown as Uint8Array).subarray(start, start + size) as unknown as number[];
}

/**
 * The sifts of heap-sift.ts for numbers or bigints, none of them NaN, in a heap that starts at `array[start]`. The top is
 * the greatest element if `descending`, else the least.
 */
export const heapLoops = /* @__PURE__ */ perKind(() => {
  /** Puts `value` at `hole` or above it, but not above `top`, and returns where. */
  function climb(array: number[], start: number, top: number, hole: number, value: number, descending: boolean): number {
    let at = hole;
    while (at > top) {
      const parent = (at - 1) >> 1;
      const above = array[start + parent];
      if (!(descending ? value > above : value < above)) break;
      array[(start + at) | 0] = above;
      at = parent;
    }
    array[(start + at) | 0] = value;
    return at;
  }

  /** Moves up the child of `array[place]` that comes first, and returns its index. That is unpredictable, so it does not branch. */
  function promote(array: number[], start: number, place: number, flip: number): number {
    const left = ((place << 1) + (1 - start)) | 0;
    const child = (left + (+(array[(left + 1) | 0] < array[left]) ^ flip)) | 0;
    array[place] = array[child];
    return child;
  }

  /** Puts the element at `source` at `hole` or below it. */
  function siftDown(array: number[], start: number, hole: number, size: number, source: number, descending: boolean): void {
    const value = array[start + source];
    const flip = descending ? 1 : 0;
    let place = (start + hole) | 0;
    // The 16 elements four levels down lie side by side, and are fetched on the way. Loading a bigint would allocate it.
    if (size >= WORTH_PREFETCHING && typeof value === 'number') {
      let loaded = 0;
      for (const stop = start + (size >> 4) - 2; place < stop; place = promote(array, start, place, flip)) {
        const ahead = (((place - start) << 4) + start) | 0;
        loaded |= +(array[(ahead + 16) | 0] < array[(ahead + 29) | 0]);
      }
      prefetched[0] = loaded;
    }
    for (const stop = start + ((size - 1) >> 1); place < stop;) place = promote(array, start, place, flip);
    let at = place - start;
    if (at < size >> 1) {
      array[place] = array[start + size - 1];
      at = size - 1;
    }
    climb(array, start, hole, at, value, descending);
  }

  /** Adds `value` to a heap of `size` elements, and returns its index. */
  function push(array: number[], start: number, size: number, value: number, descending: boolean): number {
    if (start + size > MAX_PLACE) return push(rebased(array, start, size + 1), 0, size, value, descending);
    return climb(array, start | 0, 0, size, value, descending);
  }

  /** Moves the top to `last`, makes a heap of the elements before that, and returns the old top. */
  function pop(array: number[], start: number, last: number, descending: boolean): number {
    if (start + last > MAX_PLACE) return pop(rebased(array, start, last + 1), 0, last, descending);
    const top = array[start | 0];
    siftDown(array, start | 0, 0, last, last, descending);
    array[(start + last) | 0] = top;
    return top;
  }

  /** Returns `value` if it would be the top. Otherwise it takes the place of the top, which is returned. */
  function pushPop(array: number[], start: number, size: number, value: number, descending: boolean): number {
    if (start + size > MAX_PLACE) return pushPop(rebased(array, start, size), 0, size, value, descending);
    const top = array[start | 0];
    if (!(descending ? top > value : top < value)) return value;
    array[start | 0] = value;
    siftDown(array, start | 0, 0, size, 0, descending);
    return top;
  }

  function heapify(array: number[], start: number, size: number, descending: boolean): void {
    if (start + size > MAX_PLACE) return heapify(rebased(array, start, size), 0, size, descending);
    for (let hole = (size >> 1) - 1; hole >= 0; hole--) siftDown(array, start | 0, hole, size, hole, descending);
  }

  return { push, pop, pushPop, heapify };
});
