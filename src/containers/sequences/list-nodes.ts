import type { Allocator } from '../../allocators/allocator.js';
import { deallocateNodes } from '../../allocators/bursts.js';
import type { Slots } from '../../allocators/slots.js';
import type { AddressSpace } from '../../memory/address-space.js';
import type { Audit } from '../../memory/audit.js';
import type { Cells } from '../../memory/cells.js';
import type { Header } from '../../memory/header.js';
import { alignUp, Granule, type Stored } from '../../memory/layout.js';
import { createValueNode, NodeOffset } from '../../memory/node.js';
import { perSpace } from '../../memory/per-space.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { BlockType } from '../../types/block-type.js';
import { MAX_SIZE } from '../legacy/collection.js';

// Header:  | serial | size | data: first node | capacity: 0 | aux: last node | cursor: token |
// Node:    | next | prev | count: serial | tag: token | element |
// The header and the nodes form a ring, so that an iterator needs no more than its node to find its list's end.
// 1. `data` and `aux` are null exactly if the size is 0. The word of the header that lies where a node has its tag is 0,
//    which tells a header from a node.
// 2. Each link has a link back. So a walk from the header that checks them cannot go round in a circle.
// 3. Each node has the list's token, which is not 0, and a serial, which is not 0 until the node is freed.
// 4. The size is the number of nodes.

/** How many nodes are handed back to the allocator at once. */
const BURST = 256;

/** A list, as its iterators see it. */
export interface Linked<T> {
  readonly core: ListNodes<T>;
  live(): Header;
}

/** The nodes of the lists of one allocator. A place in a ring is a node, or the header, which stands for `end()`. */
export class ListNodes<T> {
  readonly space: AddressSpace;
  readonly allocator: Allocator<unknown>;
  /** What `maxSize()` gives, for a push to compare with. */
  readonly limit: number;
  /** Whether anything but this code can have written the links, so that a walk must check them. */
  readonly damageable: boolean;
  private readonly cells: Cells;
  private readonly nodeBytes: number;

  constructor(readonly slots: Slots<T>) {
    this.space = slots.space;
    this.damageable = slots.space.kind !== 'heap';
    this.cells = slots.cells;
    this.limit = Math.min(MAX_SIZE, slots.allocator.maxSize());
    this.nodeBytes = alignUp(NodeOffset.Payload + slots.type.size, Granule.Bytes);
    const invalidate = (space: AddressSpace, node: Pointer): void => space.setCount(node, 0);
    this.allocator = slots.allocator.rebind(new BlockType(`List node(${slots.type})`, this.nodeBytes, createValueNode, invalidate));
  }

  peek(node: Pointer): Stored {
    this.space.checkBlock(node, this.nodeBytes);
    return this.space.value(node, this.cells);
  }

  put(node: Pointer, stored: Stored): void {
    this.space.setValue(node, this.cells, stored);
  }

  load(node: Pointer): T {
    return this.slots.unpack(this.peek(node));
  }

  /** Comparing with the header would do too, but a `===` that has seen both kinds of pointer becomes a call. */
  isNode(place: Pointer): boolean {
    return !!this.space.tag(place);
  }

  /** The place after a node, which is checked to lie inside the space. So is the one that `prev` gives. */
  next(node: Pointer): Pointer {
    return this.reach(this.space.next(node));
  }

  prev(node: Pointer): Pointer {
    return this.reach(this.space.prev(node));
  }

  before(header: Header, place: Pointer): Pointer {
    return this.isNode(place) ? this.prev(place) : header.aux || place;
  }

  /** The next place, which is checked to link back. */
  after(header: Header, place: Pointer): Pointer {
    const next = this.isNode(place) ? this.next(place) : header.data || place;
    if (this.damageable) this.checkLink(this.before(header, next), place);
    return next;
  }

  checkLink(linkBack: Pointer, place: Pointer): void {
    if (linkBack !== place) this.space.expect(false, 'List', 2, 'a link has no link back');
  }

  strayNode(): void {
    this.space.expect(false, 'List', 3, 'a node is freed, or belongs to another list');
  }

  /** Makes two places neighbours. */
  join(header: Header, left: Pointer, right: Pointer): void {
    const leftIsNode = this.isNode(left);
    const rightIsNode = this.isNode(right);
    if (leftIsNode) this.space.setNext(left, right);
    else header.data = rightIsNode ? right : NULL;
    if (rightIsNode) this.space.setPrev(right, left);
    else header.aux = leftIsNode ? left : NULL;
  }

  /** The list's token, which it is given when it first needs one. */
  tokenOf(header: Header): number {
    return header.cursor || (header.cursor = this.space.newSerial());
  }

  /** Fills a new node, and links it between two neighbours. */
  link(header: Header, left: Pointer, node: Pointer, right: Pointer, stored: Stored): void {
    const { space } = this;
    this.put(node, stored);
    space.setCount(node, space.newSerial());
    space.setTag(node, this.tokenOf(header));
    space.setPrev(node, left);
    space.setNext(node, right);
    if (this.isNode(left)) space.setNext(left, node);
    else header.data = node;
    if (this.isNode(right)) space.setPrev(right, node);
    else header.aux = node;
    header.size++;
  }

  /** Adds an element at either end. If there is no node for it, it is released. */
  push(header: Header, stored: Stored, first: boolean): void {
    let node: Pointer;
    try {
      node = this.allocator.allocate(1);
    } catch (error) {
      this.slots.release(stored);
      throw error;
    }
    const end = header.pointer;
    this.link(header, first ? end : header.aux || end, node, first ? header.data || end : end, stored);
  }

  /** Unlinks and frees a node, and gives the place after it. */
  erase(header: Header, node: Pointer): Pointer {
    const next = this.next(node);
    this.join(header, this.prev(node), next);
    header.size--;
    this.retire(node);
    this.allocator.deallocate(node, 1);
    return next;
  }

  /** Moves the nodes from `first` to `last`, both included, before `place`. Sizes and tokens are left to the caller. */
  relink(target: Header, place: Pointer, source: Header, first: Pointer, last: Pointer): void {
    this.join(source, this.prev(first), this.next(last));
    this.join(target, this.before(target, place), first);
    this.join(target, last, place);
  }

  /** Moves `count` nodes, from `first` to `last`, before `place` in another list. */
  transfer(target: Header, place: Pointer, source: Header, first: Pointer, last: Pointer, count: number): void {
    if (count === source.size && count > target.size) {
      // The shorter list takes the token of the longer.
      this.retag(target.data, target.size, source.cursor);
      target.cursor = source.cursor;
      source.cursor = 0;
    } else {
      this.retag(first, count, this.tokenOf(target));
    }
    this.relink(target, place, source, first, last);
    source.size -= count;
    target.size += count;
  }

  /** Closes the ring of a header that has just been given the nodes of another. */
  closeRing(header: Header): void {
    if (header.size === 0) return;
    this.space.setPrev(header.data, header.pointer);
    this.space.setNext(header.aux, header.pointer);
  }

  /** Destroys the elements, and frees every node. */
  free(header: Header): void {
    const { space } = this;
    const { data, size } = header;
    header.size = header.cursor = 0;
    header.data = header.aux = NULL;
    if (size === 0) return;
    space.reclaim(() => {
      for (let node = data, left = size; left > 0; ) {
        const burst: Pointer[] = [];
        for (; left > 0 && burst.length < BURST; left--) {
          const next = this.next(node);
          if (left > 1 && this.damageable) this.checkLink(space.prev(next), node);
          this.retire(node);
          burst.push(node);
          node = next;
        }
        deallocateNodes(this.allocator, burst);
      }
    });
  }

  check({ size, data, aux, capacity }: Header): void {
    const sound = size >= 0 && capacity === 0 && !data === !size && !aux === !size;
    this.space.expect(sound, 'List', 1, 'the ends do not match the size');
    this.space.checkFits(size * this.nodeBytes);
    if (data) for (const end of [data, aux]) this.space.checkBlock(end, this.nodeBytes);
  }

  audit(header: Header, audit: Audit): void {
    const { space, slots } = this;
    const end = header.pointer;
    let count = 0;
    let previous = end;
    for (let node = header.data || end; node !== end; previous = node, node = space.next(node), count++) {
      audit.claim(node, this.nodeBytes);
      this.checkLink(space.prev(node), previous);
      if (!header.cursor || space.tag(node) !== header.cursor || !space.count(node)) this.strayNode();
      slots.codec.audit(this.peek(node), audit);
    }
    this.checkLink(header.aux || end, previous);
    space.expect(count === header.size, 'List', 4, 'the size is not the number of nodes');
  }

  /** A header may be smaller than a node, so only the words that both have are checked here. */
  private reach(place: Pointer): Pointer {
    this.space.checkBlock(place, NodeOffset.Payload);
    return place;
  }

  private retag(first: Pointer, count: number, token: number): void {
    for (let node = first, left = count; left > 0; left--, node = this.next(node)) this.space.setTag(node, token);
  }

  /** Empties a node. Otherwise one stale iterator would keep every later node from the collector. */
  private retire(node: Pointer): void {
    const { space, slots } = this;
    if (slots.owning) slots.release(this.peek(node));
    space.forgetNode(node);
    space.setCount(node, 0);
  }
}

export const listNodesIn = /* @__PURE__ */ perSpace(ListNodes);
