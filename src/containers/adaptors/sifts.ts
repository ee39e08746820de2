// The push and the pop of a heap in a vector that is locked, under a user's comparator. Those of heap-sift.ts compare first and
// move afterwards, since nothing stops a comparator from changing an algorithm's range. These move as they compare, which is
// half again as fast, and move the elements back if the comparator throws.

import { peek, put, unpack } from '#storage';
import { siftDown, siftUp, type HeapStore } from '../../algorithms/core/heap-sift.js';
import type { Stored } from '../../memory/layout.js';
import { checkOrder, type Comparator } from '../../types/order.js';
import type { DynamicArray } from '../vector/dynamic-array.js';

/** The vector as a store that may be written while it is locked. */
function unlocked(vector: DynamicArray<unknown>): HeapStore {
  return { loadAt: (index) => vector.loadAt(index), peekAt: (index) => vector.peekAt(index), putAt: (index, stored) => vector.storeAt(index, stored) };
}

/** Adds `stored` to the `last` elements before the spare slot at `last`, and returns its index. */
export function raiseLast<T>(vector: DynamicArray<T>, last: number, stored: Stored, compare: Comparator<T>): number {
  const { run } = vector;
  const value = unpack(vector.slots, stored);
  let hole = last | 0;
  try {
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      const above = peek(vector.slots, run, parent);
      if (checkOrder(compare(value, unpack(vector.slots, above))) >= 0) break;
      put(vector.slots, run, hole, above);
      hole = parent;
    }
  } catch (error) {
    siftDown(unlocked(vector), hole, last, stored);
    throw error;
  }
  put(vector.slots, run, hole, stored);
  return hole;
}

/**
 * Takes the top off a heap of `size` elements, adds `stored`, and returns the old top. The hole goes down to a leaf and
 * climbs back, which takes about half the comparisons of testing `stored` at each level, since most belong near the leaves.
 */
export function replaceTop<T>(vector: DynamicArray<T>, size: number, stored: Stored, compare: Comparator<T>): Stored {
  const { run } = vector;
  const value = unpack(vector.slots, stored);
  const top = peek(vector.slots, run, 0);
  let hole = 0;
  try {
    for (const withTwoChildren = (size - 1) >> 1; hole < withTwoChildren; ) {
      let child = (hole << 1) | 1;
      let first = peek(vector.slots, run, child);
      const right = peek(vector.slots, run, (child + 1) | 0);
      if (checkOrder(compare(unpack(vector.slots, first), unpack(vector.slots, right))) >= 0) {
        first = right;
        child = (child + 1) | 0;
      }
      put(vector.slots, run, hole, first);
      hole = child;
    }
    if (hole < size >> 1) {
      put(vector.slots, run, hole, peek(vector.slots, run, size - 1));
      hole = (size - 1) | 0;
    }
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      const above = peek(vector.slots, run, parent);
      if (checkOrder(compare(value, unpack(vector.slots, above))) >= 0) break;
      put(vector.slots, run, hole, above);
      hole = parent;
    }
  } catch (error) {
    siftUp(unlocked(vector), hole, 0, top);
    throw error;
  }
  put(vector.slots, run, hole, stored);
  return top;
}
