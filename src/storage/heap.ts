// The storage of every other allocator on the JavaScript heap. storage.ts documents each function.

import type { Slots } from '../allocators/slots.js';
import type { Pointer } from '../memory/pointer.js';

export { AllocatedHeader as Header } from './object-header.js';
export * from './objects.js';
export * from './typed.js';

/** @inline */
export function vacate(slots: Slots, run: Pointer, index: number): void {
  slots.forget(run, index, 1);
}
