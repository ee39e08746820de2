// The storage of the default allocator: an element is its value, and a run is an array. storage.ts documents each function.

import type { Allocator } from '../allocators/allocator.js';
import type { Slots } from '../allocators/slots.js';
import type { Stored } from '../memory/layout.js';
import type { Pointer } from '../memory/pointer.js';
import type { Structure } from './structure.js';

export { ObjectHeader as Header } from './object-header.js';
export * from './objects.js';

type Run = Pointer & Stored[];

export const PLAIN = true;

/** @inline */
export function pack(_owner: Structure, _slots: Slots, value: unknown): Stored {
  return value;
}

/** @inline */
export function unpack<T>(_slots: Slots<T>, stored: Stored): T {
  return stored as T;
}

/** @inline */
export function copy<T>(_slots: Slots<T>, stored: Stored): T {
  return stored as T;
}

/** @inline */
export function release(_slots: Slots, _stored: Stored): void {}

/**
 * V8 makes a longer `new Array(n)` a slow dictionary, which the allocator knows how to avoid.
 * @inline
 */
export function allocateRun(slots: Slots, count: number): Pointer {
  return count <= 0x2000000 ? (new Array<Stored>(count) as Run) : slots.allocator.allocate(count);
}

/** @inline */
export function deallocateRun(_slots: Slots, _run: Pointer, _count: number): void {}

/** @inline */
export function peek(_slots: Slots, run: Pointer, index: number): Stored {
  return (run as Run)[index];
}

/** @inline */
export function put(_slots: Slots, run: Pointer, index: number, stored: Stored): void {
  (run as Run)[index] = stored;
}

/** @inline */
export function exchange(slots: Slots, run: Pointer, index: number, stored: Stored): Stored {
  return first(peek(slots, run, index), put(slots, run, index, stored));
}

/** @inline */
function first(value: Stored, _then: void): Stored {
  return value;
}

/** @inline */
export function load<T>(_slots: Slots<T>, run: Pointer, index: number): T {
  return (run as Run)[index] as T;
}

/** @inline */
export function overwrite(_owner: Structure, _slots: Slots, run: Pointer, index: number, value: unknown): void {
  (run as Run)[index] = value;
}

/**
 * Writing 0, and not `undefined`, keeps an array of numbers unboxed.
 * @inline
 */
export function vacate(_slots: Slots, run: Pointer, index: number): void {
  (run as Run)[index] = 0;
}

/** @inline */
export function allocateNode(_nodes: Allocator<unknown>, create: () => object): Pointer {
  return create() as Pointer;
}

/** @inline */
export function deallocateNode(_nodes: Allocator<unknown>, _node: Pointer): void {}

/** @inline */
export function inlineIfPlain(_structure: Structure): void {}
