// The storage of every other allocator on the JavaScript heap. storage.ts documents each function.

import type { Slots } from '../allocators/slots.js';
import type { Stored } from '../memory/layout.js';
import type { Pointer } from '../memory/pointer.js';

export { AllocatedHeader as Header } from './object-header.js';
export * from './objects.js';
export * from './typed.js';

/** @inline */
export function peek(slots: Slots, run: Pointer, index: number): Stored {
  return slots.cells.peek(run, index);
}

/** @inline */
export function put(slots: Slots, run: Pointer, index: number, stored: Stored): void {
  slots.cells.put(run, index, stored);
}

/** @inline */
export function load<T>(slots: Slots<T>, run: Pointer, index: number): T {
  return slots.unpack(slots.cells.peek(run, index));
}

/** @inline */
export function vacate(slots: Slots, run: Pointer, index: number): void {
  slots.forget(run, index, 1);
}
