// What plain and heap storage share: state and nodes are JavaScript objects. storage.ts documents each function.

import type { Slots } from '../allocators/slots.js';
import type { AddressSpace } from '../memory/address-space.js';
import type { Stored } from '../memory/layout.js';
import type { Pointer } from '../memory/pointer.js';
import type { ObjectHeader } from './object-header.js';
import { deferredFrees, freeDeferred } from './reentrancy.js';
import type { Structure } from './structure.js';

type Fields<Value> = Pointer & Record<string, Value>;

export const SEGMENT = false;

/** @inline */
export function readWord(_space: AddressSpace, node: Pointer, name: string, _offset: number): number {
  return (node as Fields<number>)[name];
}

/** @inline */
export function writeWord(_space: AddressSpace, node: Pointer, name: string, _offset: number, word: number): void {
  (node as Fields<number>)[name] = word;
}

/** @inline */
export function readLink(_space: AddressSpace, node: Pointer, name: string, _offset: number): Pointer {
  return (node as Fields<Pointer>)[name];
}

/** @inline */
export function writeLink(_space: AddressSpace, node: Pointer, name: string, _offset: number, link: Pointer): void {
  (node as Fields<Pointer>)[name] = link;
}

/** @inline */
export function runIn(node: Pointer, name: string, _offset: number): Pointer {
  return (node as Fields<Pointer>)[name];
}

/** @inline */
export function readElement(_slots: Slots, node: Pointer, name: string, _offset: number): Stored {
  return (node as Fields<Stored>)[name];
}

/** @inline */
export function writeElement(_slots: Slots, node: Pointer, name: string, _offset: number, stored: Stored): void {
  (node as Fields<Stored>)[name] = stored;
}

/** @inline */
export function checkBlock(_space: AddressSpace, _block: Pointer, _bytes: number): void {}

/** @inline */
export function checkLive(structure: Structure): void {
  if ((structure as ObjectHeader).locks < 0) structure.refuse();
}

/** @inline */
export function checkIdle(structure: Structure): void {
  if ((structure as ObjectHeader).locks !== 0) structure.refuse();
}

/** @inline */
export function liveLength(structure: Structure): number {
  return structure.length;
}

/** @inline */
export function lock(structure: Structure): void {
  (structure as ObjectHeader).locks++;
}

/** @inline */
export function unlock(structure: Structure): void {
  if (((structure as ObjectHeader).locks--, deferredFrees.length !== 0)) freeDeferred();
}
