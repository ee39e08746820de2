// The storage of a segment: a pointer is a byte offset, and every write passes the write seam. storage.ts documents each function.

import type { Slots } from '../allocators/slots.js';
import type { AddressSpace } from '../memory/address-space.js';
import { Kind, type Stored } from '../memory/layout.js';
import type { Pointer } from '../memory/pointer.js';
import type { SegmentSpace } from '../memory/segment-space.js';
import { deferredFrees, freeDeferred } from './reentrancy.js';
import type { SegmentHeader } from './segment-header.js';
import type { Structure } from './structure.js';

export { SegmentHeader as Header } from './segment-header.js';
export * from './typed.js';

type Address = Pointer & number;

export const SEGMENT = true;

/**
 * The commonest numbers are read from the segment's own views, so that each access in a structure sees one kind of array.
 * @inline
 */
export function peek(slots: Slots, run: Pointer, index: number): Stored {
  return slots.cellKind === Kind.F64 ? (slots.space as SegmentSpace).f64[(run as Address) / 8 + index]
    : slots.cellKind === Kind.I32 ? (slots.space as SegmentSpace).i32[(run as Address) / 4 + index] : slots.cells.peek(run, index);
}

/** @inline */
export function put(slots: Slots, run: Pointer, index: number, stored: Stored): void {
  void ((slots.space as SegmentSpace).guard !== undefined ? slots.cells.put(run, index, stored)
    : slots.cellKind === Kind.F64 ? ((slots.space as SegmentSpace).f64[(run as Address) / 8 + index] = stored as number)
      : slots.cellKind === Kind.I32 ? ((slots.space as SegmentSpace).i32[(run as Address) / 4 + index] = stored as number)
        : slots.cells.put(run, index, stored));
}

/** @inline */
export function load<T>(slots: Slots<T>, run: Pointer, index: number): T {
  return slots.plainKind === Kind.F64 ? (slots.space as SegmentSpace).f64[(run as Address) / 8 + index] as T
    : slots.plainKind === Kind.I32 ? (slots.space as SegmentSpace).i32[(run as Address) / 4 + index] as T : slots.load(run, index);
}

/** @inline */
export function vacate(_slots: Slots, _run: Pointer, _index: number): void {}

/** @inline */
export function readWord(space: AddressSpace, node: Pointer, _name: string, offset: number): number {
  return (space as SegmentSpace).i32[((node as Address) + offset) / 4];
}

/** @inline */
export function writeWord(space: AddressSpace, node: Pointer, _name: string, offset: number, word: number): void {
  (space as SegmentSpace).setWord((node as Address) + offset, word);
}

/**
 * A link counts granules of 8 bytes.
 * @inline
 */
export function readLink(space: AddressSpace, node: Pointer, _name: string, offset: number): Pointer {
  return ((space as SegmentSpace).u32[((node as Address) + offset) / 4] * 8) as Address;
}

/** @inline */
export function writeLink(space: AddressSpace, node: Pointer, _name: string, offset: number, link: Pointer): void {
  (space as SegmentSpace).setLink((node as Address) + offset, link as Address);
}

/** @inline */
export function runIn(node: Pointer, _name: string, offset: number): Pointer {
  return ((node as Address) + offset) as Address;
}

/** @inline */
export function readElement(slots: Slots, node: Pointer, _name: string, offset: number): Stored {
  return slots.cells.peek(((node as Address) + offset) as Address, 0);
}

/** @inline */
export function writeElement(slots: Slots, node: Pointer, _name: string, offset: number, stored: Stored): void {
  slots.cells.put(((node as Address) + offset) as Address, 0, stored);
}

/** @inline */
export function checkBlock(space: AddressSpace, block: Pointer, bytes: number): void {
  (space as SegmentSpace).checkRange(block as Address, bytes);
}

/** @inline */
export function checkLive(structure: Structure): void {
  if (!isAlive(structure as SegmentHeader)) structure.refuse();
}

/** @inline */
export function checkIdle(structure: Structure): void {
  if (!isAlive(structure as SegmentHeader) || (structure as SegmentHeader).segment.lockDepth !== 0) structure.checkIdle();
}

/** @inline */
export function liveLength(structure: Structure): number {
  return isAlive(structure as SegmentHeader) ? structure.length : 0;
}

/** @inline */
export function lock(structure: Structure): void {
  pushLock((structure as SegmentHeader).segment, (structure as SegmentHeader).firstWord);
}

/** @inline */
export function unlock(structure: Structure): void {
  if (((structure as SegmentHeader).segment.lockDepth--, deferredFrees.length !== 0)) freeDeferred();
}

/** @inline */
function isAlive(header: SegmentHeader): boolean {
  return (header.segment.beforeUse?.(), header.segment.i32[header.firstWord] === header.serial);
}

/** @inline */
function pushLock(segment: SegmentSpace, firstWord: number): void {
  segment.lockedHeaders[segment.lockDepth++] = firstWord;
}
