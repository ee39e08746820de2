// What heap and segment storage share: elements have a type, and blocks come from an allocator. storage.ts documents each function.

import type { Allocator } from '../allocators/allocator.js';
import type { Slots } from '../allocators/slots.js';
import { Kind, type Stored } from '../memory/layout.js';
import type { Pointer } from '../memory/pointer.js';
import type { Structure } from './structure.js';

export { outOfLine as inlineIfPlain } from '../out-of-line.js';

export const PLAIN = false;

/**
 * Whether `value` is a number that fits one of the commonest types as it is.
 * @inline
 */
function isOwnForm(kind: Kind, value: unknown): boolean {
  return typeof value === 'number' && (kind === Kind.F64 || (kind === Kind.I32 ? (value | 0) === value : kind === Kind.U32 && value >>> 0 === value));
}

/** @inline */
export function pack(owner: Structure, slots: Slots, value: unknown): Stored {
  return isOwnForm(slots.plainKind, value) ? value : owner.pack(slots, value);
}

/** @inline */
export function unpack<T>(slots: Slots<T>, stored: Stored): T {
  return slots.unpack(stored);
}

/** @inline */
export function copy<T>(slots: Slots<T>, stored: Stored): T {
  return slots.copy(stored);
}

/** @inline */
export function release(slots: Slots, stored: Stored): void {
  slots.release(stored);
}

/** @inline */
export function allocateRun(slots: Slots, count: number): Pointer {
  return slots.allocator.allocate(count);
}

/** @inline */
export function deallocateRun(slots: Slots, run: Pointer, count: number): void {
  slots.allocator.deallocate(run, count);
}

/** @inline */
export function overwrite(owner: Structure, slots: Slots, run: Pointer, index: number, value: unknown): void {
  owner.overwrite(slots, run, index, value);
}

export function exchange(slots: Slots, run: Pointer, index: number, stored: Stored): Stored {
  const old = slots.peek(run, index);
  slots.put(run, index, stored);
  return old;
}

/** @inline */
export function allocateNode(nodes: Allocator<unknown>, _create: () => object): Pointer {
  return nodes.allocate(1);
}

/** @inline */
export function deallocateNode(nodes: Allocator<unknown>, node: Pointer): void {
  nodes.deallocate(node, 1);
}
