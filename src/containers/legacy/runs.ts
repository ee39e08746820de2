import type { Slots } from '../../allocators/slots.js';
import { NULL, type Pointer } from '../../memory/pointer.js';

const FIRST_CAPACITY = 4;

/** The capacity to grow to so that `needed` elements fit. Doubling keeps a push O(1) amortised. */
export function grownCapacity(capacity: number, needed: number, limit: number): number {
  return Math.max(needed, Math.min(limit, Math.max(capacity * 2, FIRST_CAPACITY)));
}

/** A new run of `capacity` slots; `NULL` for none. */
export function allocateRun(slots: Slots, capacity: number): Pointer {
  return capacity > 0 ? slots.allocator.allocate(capacity) : NULL;
}

/** Moves the first `size` elements of a run into another, and frees the old one. */
export function replaceRun(slots: Slots, run: Pointer, capacity: number, size: number, replacement: Pointer): void {
  if (!run) return;
  slots.move(run, 0, replacement, 0, size);
  slots.forget(run, 0, size);
  slots.allocator.deallocate(run, capacity);
}

/** Destroys the first `size` elements of a run that its container has let go of, and frees it. */
export function freeRun(slots: Slots, run: Pointer, capacity: number, size: number): void {
  if (!run) return;
  slots.space.reclaim(() => {
    slots.destroy(run, 0, size);
    slots.allocator.deallocate(run, capacity);
  });
}
