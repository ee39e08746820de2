// What a structure may ask of its storage. A module that imports '#storage' is a template: the build compiles it once
// for each of plain.ts, heap.ts and segment.ts, and this file stands for all three when it is type-checked.
//
// | Storage | Allocator                 | State                | A run              | A node             |
// | plain   | the default one           | fields               | an array           | an object          |
// | heap    | any other on the heap     | fields               | from the allocator | from the allocator |
// | segment | any in a segment          | words of the header  | an offset          | an offset          |
//
// The build expands these functions where they are called, so their arguments must have no side effects.

import type { Allocator } from '../allocators/allocator.js';
import type { Slots } from '../allocators/slots.js';
import type { AddressSpace } from '../memory/address-space.js';
import type { Stored } from '../memory/layout.js';
import type { Pointer } from '../memory/pointer.js';
import type { ObjectHeader } from './object-header.js';
import type { Structure } from './structure.js';

/** Whether elements are any values at all, as they are, in arrays that no allocator sees. */
export declare const PLAIN: boolean;
/** Whether the bytes can be damaged, rolled back, or changed by another thread. */
export declare const SEGMENT: boolean;

/** The base class of a structure. It keeps the fields that the structure's `layout` names. */
export declare const Header: typeof ObjectHeader;

// The methods of `Structure` with these names, for a hot path. A method that all structures share has seen too many classes
// to be fast, unless the engine happens to inline it.

export declare function checkLive(structure: Structure): void;
export declare function checkIdle(structure: Structure): void;
/** The length, or 0 if it was disposed of. So a read that finds its index in range has nothing more to check. */
export declare function liveLength(structure: Structure): number;
export declare function lock(structure: Structure): void;
export declare function unlock(structure: Structure): void;

/**
 * Starts a hot method that a public class forwards to, and keeps its heap and segment copies from being inlined there. A
 * public method that has taken in all three copies is too large to be inlined itself, which would halve the speed of default
 * containers in a program that also uses allocators.
 */
export declare function inlineIfPlain(structure: Structure): void;

// Elements

/** Checks `value` and allocates what it will own. `owner` is locked while a getter or an iterable of the value's runs. */
export declare function pack(owner: Structure, slots: Slots, value: unknown): Stored;
/** The value of a stored element, in which a nested container is a live handle. */
export declare function unpack<T>(slots: Slots<T>, stored: Stored): T;
/** The value in a form that outlasts the element. */
export declare function copy<T>(slots: Slots<T>, stored: Stored): T;
/** Frees what a stored element owns. */
export declare function release(slots: Slots, stored: Stored): void;

// Runs of slots

export declare function allocateRun(slots: Slots, count: number): Pointer;
export declare function deallocateRun(slots: Slots, run: Pointer, count: number): void;
export declare function peek(slots: Slots, run: Pointer, index: number): Stored;
/** Fills an empty slot. */
export declare function put(slots: Slots, run: Pointer, index: number, stored: Stored): void;
/** Puts `stored` in a slot, and gives what was there. */
export declare function exchange(slots: Slots, run: Pointer, index: number, stored: Stored): Stored;
/** `unpack` of `peek`. */
export declare function load<T>(slots: Slots<T>, run: Pointer, index: number): T;
/** Packs `value` in the place of an element, and frees the old one. If it throws, nothing has changed. */
export declare function overwrite(owner: Structure, slots: Slots, run: Pointer, index: number, value: unknown): void;
/** Lets the collector have what a vacated slot still refers to. */
export declare function vacate(slots: Slots, run: Pointer, index: number): void;

// Nodes. A field has a name, for an object, and an offset, for a segment.

/** A node from `nodes`, whose block type makes the same object as `create`. */
export declare function allocateNode(nodes: Allocator<unknown>, create: () => object): Pointer;
export declare function deallocateNode(nodes: Allocator<unknown>, node: Pointer): void;
/** A signed 32-bit word. */
export declare function readWord(space: AddressSpace, node: Pointer, name: string, offset: number): number;
export declare function writeWord(space: AddressSpace, node: Pointer, name: string, offset: number, word: number): void;
export declare function readLink(space: AddressSpace, node: Pointer, name: string, offset: number): Pointer;
export declare function writeLink(space: AddressSpace, node: Pointer, name: string, offset: number, link: Pointer): void;
/** A run that is a part of the node. */
export declare function runIn(node: Pointer, name: string, offset: number): Pointer;
/** One stored element that is a part of the node. */
export declare function readElement(slots: Slots, node: Pointer, name: string, offset: number): Stored;
export declare function writeElement(slots: Slots, node: Pointer, name: string, offset: number, stored: Stored): void;

/** Throws unless a block lies inside the segment: following a damaged link beyond a mapped file would kill the process. */
export declare function checkBlock(space: AddressSpace, block: Pointer, bytes: number): void;
