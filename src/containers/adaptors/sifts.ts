// The push and the pop of a heap in a vector, under a user's comparator. Those of heap-sift.ts compare first and move
// afterwards, since nothing stops a comparator from changing an algorithm's range. These lock the vector and move as they
// compare, which is half again as fast. If the comparator throws, they move the elements back.

import { lock, peek, put, unlock, unpack, vacate } from '#storage';
import { siftDown, siftUp, type HeapStore } from '../../algorithms/core/heap-sift.js';
import type { Stored } from '../../memory/layout.js';
import { checkOrder, type Comparator } from '../../types/order.js';
import type { DynamicArray } from '../vector/dynamic-array.js';

/** The vector as a store that may be written while it is locked. */
function unlocked(vector: DynamicArray<unknown>): HeapStore {
  return {
    loadAt: (index) => vector.loadAt(index),
    peekAt: (index) => vector.peekAt(index),
    putAt: (index, stored) => vector.storeAt(index, stored),
  };
}

/** Adds `stored`, and returns its index. */
export function pushOnHeap<T>(vector: DynamicArray<T>, stored: Stored, compare: Comparator<T>): number {
  const last = vector.length;
  if (last === vector.capacity) vector.expect(1);
  const { run } = vector;
  const value = unpack(vector.slots, stored);
  let hole = last | 0;
  lock(vector);
  try {
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      const above = peek(vector.slots, run, parent);
      if (checkOrder(compare(value, unpack(vector.slots, above))) >= 0) break;
      put(vector.slots, run, hole, above);
      hole = parent;
    }
    put(vector.slots, run, hole, stored);
    vector.length = last + 1;
    return hole;
  } catch (error) {
    siftDown(unlocked(vector), hole, last, stored);
    vacate(vector.slots, run, last);
    throw error;
  } finally {
    unlock(vector);
  }
}

/**
 * Takes the top off the first `size` elements, adds `stored`, and returns the old top. If the vector has an element after
 * those, the old top takes its slot.
 *
 * The hole goes down to a leaf and climbs back, which takes about half the comparisons of testing `stored` at each level.
 */
export function replaceTop<T>(vector: DynamicArray<T>, size: number, stored: Stored, compare: Comparator<T>): Stored {
  const { run } = vector;
  const value = unpack(vector.slots, stored);
  const top = peek(vector.slots, run, 0);
  let hole = 0;
  // It ends as NaN if any order was, and one test of it is cheaper than a test at each level.
  let squares = 0;
  lock(vector);
  try {
    for (const withTwoChildren = (size - 1) >> 1; hole < withTwoChildren; ) {
      let child = (hole << 1) | 1;
      let first = peek(vector.slots, run, child);
      const right = peek(vector.slots, run, (child + 1) | 0);
      const order = compare(unpack(vector.slots, right), unpack(vector.slots, first));
      if (typeof order !== 'number') checkOrder(order);
      squares += order * order;
      if (order < 0) {
        first = right;
        child = (child + 1) | 0;
      }
      put(vector.slots, run, hole, first);
      hole = child;
    }
    checkOrder(squares);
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
    if (size < vector.length) put(vector.slots, run, size, top);
    put(vector.slots, run, hole, stored);
    return top;
  } catch (error) {
    siftUp(unlocked(vector), hole, 0, top);
    throw error;
  } finally {
    unlock(vector);
  }
}
