// Growing and freeing the single run of a vector, or of a flat container's keys or values.

import { allocateRun, deallocateRun, peek, PLAIN, put } from '#storage';
import type { Slots } from '../allocators/slots.js';
import { MAX_PREALLOCATED } from '../memory/heap-cells.js';
import type { Stored } from '../memory/layout.js';
import { NULL, type Pointer } from '../memory/pointer.js';

export const FIRST_CAPACITY = 4;

/** How far beyond the end of an array V8 takes a store. */
const MAX_GAP = 1024;

/** The capacity to grow to so that `needed` elements fit. Doubling keeps a push O(1) amortised. */
export function grownCapacity(capacity: number, needed: number, limit: number): number {
  return Math.max(needed, Math.min(limit, Math.max(capacity * 2, FIRST_CAPACITY)));
}

/** A new run of `capacity` slots; `NULL` for none. */
export function newRun(slots: Slots, capacity: number): Pointer {
  return capacity > 0 ? allocateRun(slots, capacity) : NULL;
}

/** Whether any plain run has started with something other than a number. */
let referencesSeen = false;

/**
 * The first run of a plain sequence, which is about to get `sample`. Where V8 has made arrays of doubles it goes on doing so,
 * but once a store has also met references, it converts each one, slowly. From then on, runs are made for references.
 */
export function firstRun(slots: Slots, sample: Stored): Pointer {
  if (typeof sample !== 'number') referencesSeen = true;
  if (!referencesSeen) return allocateRun(slots, FIRST_CAPACITY);
  const run = allocateRun(slots, FIRST_CAPACITY);
  put(slots, run, 0, undefined);
  return run;
}

/** Lengthens a plain run where it is, which the engine does faster than a loop can copy. */
export function lengthenRun(run: Pointer, capacity: number, isFull: boolean): void {
  const array = run as Pointer & Stored[];
  // A store far beyond the end, or in an array of holes, would make it a dictionary. Setting the length costs a call.
  if (isFull && capacity - array.length <= MAX_GAP) array[capacity - 1] = 0;
  else if (capacity <= MAX_PREALLOCATED) array.length = capacity;
}

/** Copies `count` slots, as `memmove` does. Plain storage has a loop of its own, which sees no typed arrays. */
export function moveSlots(slots: Slots, from: Pointer, start: number, to: Pointer, target: number, count: number): void {
  if (!PLAIN) slots.move(from, start, to, target, count);
  else if (target <= start) for (let i = 0; i < count; i++) put(slots, to, target + i, peek(slots, from, start + i));
  else for (let i = count - 1; i >= 0; i--) put(slots, to, target + i, peek(slots, from, start + i));
}

/** Moves the first `length` elements of a run into another, and frees the old one. */
export function replaceRun(slots: Slots, run: Pointer, capacity: number, length: number, replacement: Pointer): void {
  if (!run) return;
  moveSlots(slots, run, 0, replacement, 0, length);
  // A pool may keep the old run.
  if (!PLAIN) slots.forget(run, 0, length);
  deallocateRun(slots, run, capacity);
}

/** Destroys the first `length` elements of a run that its container has let go of, and frees it. */
export function freeRun(slots: Slots, run: Pointer, capacity: number, length: number): void {
  if (PLAIN || !run) return;
  slots.space.reclaim(() => {
    slots.destroy(run, 0, length);
    deallocateRun(slots, run, capacity);
  });
}
