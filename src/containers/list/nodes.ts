import { checkBlock, readElement, readLink, readWord, writeElement, writeLink, writeWord } from '#storage';
import type { Allocator } from '../../allocators/allocator.js';
import type { Slots } from '../../allocators/slots.js';
import type { AddressSpace } from '../../memory/address-space.js';
import { alignUp, Granule, type Stored } from '../../memory/layout.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { MAX_SIZE } from '../../storage/structure.js';
import { BlockType } from '../../types/block-type.js';

// A list's header:  | serial | length | first | 0 | last | token |
// A node:           | next | prev | serial | token | element |
// The nodes form a ring with the list's sentinel, so that an iterator needs no more than its node to find its list's end.
// In a segment the sentinel is the header. On the heap it is a node whose element is the list. A place is either.
// 1. `first` and `last` are null exactly if the length is 0. A sentinel has 0 where a node has its token.
// 2. Each link has a link back. So a walk from the sentinel that checks them cannot go round in a circle.
// 3. Each node has the list's token, which is not 0, and a serial, which is not 0 until the node is freed.
// 4. The length is the number of nodes.
export const enum Offset {
  Next = 0,
  Prev = 4,
  Serial = 8,
  Token = 12,
  Element = 16,
}

export function createNode(): object {
  return { next: NULL, prev: NULL, serial: 0, token: 0, element: undefined };
}

/** Reads and writes the nodes of the lists of one allocator. */
export class Nodes<T> {
  readonly space: AddressSpace;
  readonly allocator: Allocator<unknown>;
  readonly bytes: number;
  /** What `maxSize()` gives, for a push to compare with. */
  readonly limit: number;

  constructor(readonly slots: Slots<T>) {
    this.space = slots.space;
    this.limit = Math.min(MAX_SIZE, slots.allocator.maxSize());
    this.bytes = alignUp(Offset.Element + slots.type.size, Granule.Bytes);
    const invalidate = (_space: AddressSpace, node: Pointer): void => writeWord(this.space, node, 'serial', Offset.Serial, 0);
    this.allocator = slots.allocator.rebind(new BlockType(`List node(${slots.type})`, this.bytes, createNode, invalidate));
  }

  next(node: Pointer): Pointer {
    const next = readLink(this.space, node, 'next', Offset.Next);
    // A header is smaller than a node, so only the words that both have are checked.
    checkBlock(this.space, next, Offset.Element);
    return next;
  }

  prev(node: Pointer): Pointer {
    const prev = readLink(this.space, node, 'prev', Offset.Prev);
    checkBlock(this.space, prev, Offset.Element);
    return prev;
  }

  serial(node: Pointer): number {
    return readWord(this.space, node, 'serial', Offset.Serial);
  }

  /** 0 for a sentinel. */
  token(place: Pointer): number {
    return readWord(this.space, place, 'token', Offset.Token);
  }

  element(node: Pointer): Stored {
    checkBlock(this.space, node, this.bytes);
    return readElement(this.slots, node, 'element', Offset.Element);
  }

  setNext(node: Pointer, next: Pointer): void {
    writeLink(this.space, node, 'next', Offset.Next, next);
  }

  setPrev(node: Pointer, prev: Pointer): void {
    writeLink(this.space, node, 'prev', Offset.Prev, prev);
  }

  setToken(node: Pointer, token: number): void {
    writeWord(this.space, node, 'token', Offset.Token, token);
  }

  setElement(node: Pointer, stored: Stored): void {
    writeElement(this.slots, node, 'element', Offset.Element, stored);
  }

  checkLink(linkBack: Pointer, place: Pointer): void {
    if (linkBack !== place) this.space.expect(false, 'List', 2, 'a link has no link back');
  }

  checkMember(node: Pointer, token: number): void {
    const member = token !== 0 && this.token(node) === token && this.serial(node) !== 0;
    if (!member) this.space.expect(false, 'List', 3, 'a node is freed, or belongs to another list');
  }
}

/** A list, as its iterators see it. */
export interface Linked<T> {
  readonly nodes: Nodes<T>;
  readonly sentinel: Pointer;
  readonly first: Pointer;
  readonly last: Pointer;
  readonly token: number;
  readonly length: number;
  readonly alive: boolean;
  checkLive(): void;
  checkIdle(): void;
  lock(): void;
  unlock(): void;
  /** The list, of the same allocator, that has this sentinel. */
  listOf(sentinel: Pointer): Linked<T>;
}
