import type { Slots } from '../../allocators/slots.js';
import { slotsAt, type Bounds, type Cursor } from '../../iterators/cursor.js';
import { slotsForMoving } from './element-type.js';
import { isTyped, storedRun, viewOf, type Run } from './runs.js';
import { seek } from './scan.js';

// Elements change places by swaps of their stored form: nothing is copied, and at no moment is one lost or owned twice.

export type Swap = (a: Cursor, b: Cursor) => void;

function swapStored(a: Cursor, b: Cursor): void {
  const held = a.stored;
  a.stored = b.stored;
  b.stored = held;
}

function swapValues(a: Cursor, b: Cursor): void {
  const held = a.value;
  a.value = b.value;
  try {
    b.value = held;
  } catch (error) {
    a.value = held;
    throw error;
  }
}

/** Between containers that cannot free each other's elements. If either refuses its new value, neither changes. */
function swapByCopy(a: Cursor, slots: Slots, b: Cursor): void {
  const old = a.stored;
  const theirs = slotsAt(b);
  const packed = slots.pack(theirs ? theirs.copy(b.stored) : b.value);
  try {
    b.value = slots.copy(old);
  } catch (error) {
    slots.release(packed);
    throw error;
  }
  a.stored = packed;
  slots.release(old);
}

/** How to swap an element of the sequence at `left` with one of that at `right`. */
export function swapFor(left: Cursor, right: Cursor = left): Swap {
  const mine = slotsForMoving(left);
  const theirs = slotsForMoving(right);
  if (mine) return theirs && mine.sharesWith(theirs) ? swapStored : (a, b) => swapByCopy(a, mine, b);
  return theirs ? (a, b) => swapByCopy(b, theirs, a) : swapValues;
}

/** Moves the elements that stay to the front, in order, and returns their end. `shouldRemove` sees each element once, in order. */
export function compact(bounds: Bounds, shouldRemove: (element: unknown) => unknown): Cursor {
  const kept = seek(bounds, shouldRemove);
  if (kept.equals(bounds.last)) return kept;
  const swap = swapFor(kept);
  const cursor = kept.clone();
  for (cursor.next(); !cursor.equals(bounds.last); cursor.next()) {
    if (shouldRemove(cursor.value)) continue;
    swap(kept, cursor);
    kept.next();
  }
  return kept;
}

export function reverseRun(run: Run): void {
  if (isTyped(run)) {
    viewOf(run).reverse();
    return;
  }
  const { array } = run;
  for (let low = run.start, high = run.end - 1; low < high; low++, high--) {
    const held = array[low];
    array[low] = array[high];
    array[high] = held;
  }
}

/** Reverses a bidirectional range, and moves neither of its iterators. */
export function reverseRange(bounds: Bounds): void {
  const run = storedRun(bounds, true);
  if (run) return reverseRun(run);
  const low = bounds.first.clone();
  const high = bounds.last.clone();
  const swap = swapFor(low);
  for (; !low.equals(high); low.next()) {
    high.prev();
    if (low.equals(high)) return;
    swap(low, high);
  }
}
