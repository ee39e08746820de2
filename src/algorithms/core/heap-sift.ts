import type { Stored } from '../../memory/layout.js';
import { checkOrder, type Comparator } from '../../types/order.js';

// A binary heap:  the children of element i are elements 2i + 1 and 2i + 2.
// 1. No element comes before its parent in the order of `compare`, so the top is the first in that order.
//
// A sift has two steps. `placeAbove` or `placeBelow` compares, and writes nothing; `siftUp` or `siftDown` then moves
// elements, and calls no comparator. So a comparator that throws changes nothing. The second step reads both ends of its
// path before it writes, so that it cannot stop halfway if the comparator has removed elements.

/** What a sift needs of the elements. It compares what `loadAt` gives, and moves what `peekAt` gives. */
export interface HeapStore<T = unknown> {
  loadAt(index: number): T;
  peekAt(index: number): Stored;
  putAt(index: number, stored: Stored): void;
}

/** Where `value` belongs on the path from `hole` up to the top. */
export function placeAbove<T>(store: HeapStore<T>, hole: number, value: T, compare: Comparator<T>): number {
  let place = hole;
  while (place > 0 && checkOrder(compare(value, store.loadAt((place - 1) >>> 1))) < 0) place = (place - 1) >>> 1;
  return place;
}

/** Moves the elements from `place` down to `hole` one level down, over what `hole` held, and puts `stored` at `place`. */
export function siftUp(store: HeapStore, hole: number, place: number, stored: Stored): void {
  if (place < hole) store.peekAt(place);
  for (let at = hole; at > place; at = (at - 1) >>> 1) store.putAt(at, store.peekAt((at - 1) >>> 1));
  store.putAt(place, stored);
}

/**
 * Where `value` belongs at or below `hole`, in a heap of `size` elements. It goes down to a leaf and climbs back, which
 * takes about half the comparisons of testing `value` at each level, since most elements belong near the leaves.
 */
export function placeBelow<T>(store: HeapStore<T>, hole: number, size: number, value: T, compare: Comparator<T>): number {
  let place = hole;
  for (let left = 2 * place + 1; left < size; left = 2 * place + 1) {
    const leftFirst = left + 1 === size || checkOrder(compare(store.loadAt(left), store.loadAt(left + 1))) < 0;
    place = leftFirst ? left : left + 1;
  }
  while (place > hole && checkOrder(compare(value, store.loadAt(place))) < 0) place = (place - 1) >>> 1;
  return place;
}

/** Moves the elements from `place` up to `hole` one level up, puts `stored` at `place`, and returns what `hole` held. */
export function siftDown(store: HeapStore, hole: number, place: number, stored: Stored): Stored {
  const top = store.peekAt(hole);
  let carried = stored;
  for (let at = place; at > hole; at = (at - 1) >>> 1) {
    const displaced = store.peekAt(at);
    store.putAt(at, carried);
    carried = displaced;
  }
  store.putAt(hole, carried);
  return top;
}

/** Makes a heap of the first `size` elements, in O(n). A comparator that throws loses none of them. */
export function heapify<T>(store: HeapStore<T>, size: number, compare: Comparator<T>): void {
  for (let hole = (size >>> 1) - 1; hole >= 0; hole--) {
    const place = placeBelow(store, hole, size, store.loadAt(hole), compare);
    if (place !== hole) siftDown(store, hole, place, store.peekAt(hole));
  }
}

/** Exchanges the top of a heap of `size` elements with the element at `outside`, beyond the heap, and restores the heap. */
export function exchangeTop<T>(store: HeapStore<T>, size: number, outside: number, compare: Comparator<T>): void {
  const place = placeBelow(store, 0, size, store.loadAt(outside), compare);
  store.putAt(outside, siftDown(store, 0, place, store.peekAt(outside)));
}

/** Turns a heap into a sequence that runs against the order of `compare`. */
export function drainHeap<T>(store: HeapStore<T>, size: number, compare: Comparator<T>): void {
  for (let rest = size - 1; rest > 0; rest--) exchangeTop(store, rest, rest, compare);
}

/** The length of the longest heap that the first `size` values start with. */
export function heapLength<T>(load: (index: number) => T, size: number, compare: Comparator<T>): number {
  let child = Math.min(1, size);
  while (child < size && checkOrder(compare(load(child), load((child - 1) >>> 1))) >= 0) child++;
  return child;
}

/** The opposite order. The heaps of C++ have the last element of their comparator's order on top. */
export function flipped<T>(compare: Comparator<T>): Comparator<T> {
  return (a, b) => compare(b, a);
}
