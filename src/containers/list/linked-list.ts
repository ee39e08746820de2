import {
  allocateNode, checkBlock, checkIdle, checkLive, copy, deallocateNode, Header, inlineIfPlain, pack, PLAIN, readElement, readLink, release,
  SEGMENT, unpack, writeElement, writeLink, writeWord,
} from '#storage';
import { allocateNodes, deallocateNodes } from '../../allocators/bursts.js';
import type { Slots } from '../../allocators/slots.js';
import { InvalidIteratorError } from '../../errors.js';
import { backwardError } from '../../iterators/iterator-errors.js';
import type { Walk } from '../../iterators/walk.js';
import type { Audit } from '../../memory/audit.js';
import { checkArrayLength } from '../../memory/heap-cells.js';
import type { Stored } from '../../memory/layout.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { outOfLine } from '../../out-of-line.js';
import type { Config, HeaderLayout } from '../../storage/config.js';
import type { ListIterator } from './list-iterator.js';
import { ListWalk, NodeIterator } from './node-iterator.js';
import { createNode, Nodes, Offset } from './nodes.js';

/** How many nodes are handed back to the allocator at once. */
const BURST = 256;

/** The structure of a `List`. nodes.ts has the layout and the invariants, and relinking.ts what moves many nodes. */
export class LinkedList<T = unknown> extends Header<T, Nodes<T>> {
  declare first: Pointer;
  declare last: Pointer;
  /** What all its nodes carry. It may be 0 while there are none. */
  declare token: number;
  readonly nodes: Nodes<T>;
  readonly sentinel: Pointer;

  constructor(config: Config<Nodes<T>>, header: Pointer) {
    super(config, header);
    this.nodes = config.shared;
    this.sentinel = SEGMENT ? this.pointer : (createNode() as Pointer);
    if (!SEGMENT) this.nodes.setElement(this.sentinel, this);
    if (!header) this.reset();
  }

  static layout(): HeaderLayout {
    return { bytes: 24, links: { first: 8, last: 16 }, words: { token: 20 } };
  }

  static prepare(slots: Slots): Nodes<unknown> {
    return new Nodes(slots);
  }

  override get size(): number {
    checkLive(this);
    return this.length;
  }

  override checkLive(): void {
    checkLive(this);
  }

  reset(): void {
    this.length = this.token = 0;
    this.first = this.last = NULL;
  }

  front(): T | undefined {
    inlineIfPlain(this);
    checkLive(this);
    return this.length > 0 ? this.valueIn(this.first) : undefined;
  }

  back(): T | undefined {
    inlineIfPlain(this);
    checkLive(this);
    return this.length > 0 ? this.valueIn(this.last) : undefined;
  }

  pushBack(value: unknown): void {
    inlineIfPlain(this);
    this.link(this.newNode(value), this.length > 0 ? this.last : this.sentinel, this.sentinel);
  }

  pushFront(value: unknown): void {
    inlineIfPlain(this);
    this.link(this.newNode(value), this.sentinel, this.length > 0 ? this.first : this.sentinel);
  }

  popBack(): T | undefined {
    inlineIfPlain(this);
    checkIdle(this);
    return this.length > 0 ? this.take(this.last) : undefined;
  }

  popFront(): T | undefined {
    inlineIfPlain(this);
    checkIdle(this);
    return this.length > 0 ? this.take(this.first) : undefined;
  }

  clear(): void {
    checkIdle(this);
    this.freeBlocks();
  }

  addAll(items: Iterable<unknown>): void {
    for (const item of items) this.pushBack(item);
  }

  begin(): ListIterator<T> {
    checkLive(this);
    return this.iteratorAt(this.after(this.sentinel));
  }

  end(): ListIterator<T> {
    checkLive(this);
    return new NodeIterator(this, this.sentinel, 0);
  }

  [Symbol.iterator](): Walk<T> {
    checkLive(this);
    return new ListWalk(this);
  }

  forEach(callback: (element: T, index: number, container: never) => void, thisArg: unknown, container: unknown): void {
    const walk = new ListWalk(this);
    for (let index = 0; walk.step(); index++) callback.call(thisArg, walk.value, index, container as never);
  }

  insertPacked(position: ListIterator<T>, packed: readonly Stored[], count: number): ListIterator<T> {
    const place = this.placeOf(position);
    this.checkRoom(count);
    const nodes = allocateNodes(this.nodes.allocator, count);
    let left = this.before(place);
    for (let i = 0; i < count; i++) {
      this.nodes.setElement(nodes[i], packed[i % packed.length]);
      this.link(nodes[i], left, place);
      left = nodes[i];
    }
    return this.iteratorAt(nodes[0] ?? place);
  }

  erase(first: ListIterator<T>, last: ListIterator<T> | undefined): ListIterator<T> {
    inlineIfPlain(this);
    checkIdle(this);
    if (last === undefined) return this.iteratorAt(this.eraseNode(this.nodeOf(first, 'erase')));
    const from = this.placeOf(first);
    const to = this.placeOf(last);
    this.countBetween(from, to);
    this.eraseBetween(from, to);
    return this.iteratorAt(to);
  }

  /** It asks about every element before any is removed, so that `predicate` may read the list, or throw. */
  eraseIf(predicate: (element: T) => unknown): number {
    const matches = this.allNodes().filter((node) => predicate(this.valueIn(node)));
    for (const node of matches) this.eraseNode(node);
    return matches.length;
  }

  dropBack(count: number): void {
    if (count === this.length) this.freeBlocks();
    else for (let i = 0; i < count; i++) this.eraseNode(this.last);
  }

  eraseBetween(from: Pointer, to: Pointer): void {
    if (from === this.first && to === this.sentinel) this.freeBlocks();
    else for (let node = from; node !== to; ) node = this.eraseNode(node);
  }

  override exchange(other: this): void {
    super.exchange(other);
    for (const list of [this, other]) {
      if (list.length === 0) continue;
      list.nodes.setPrev(list.first, list.sentinel);
      list.nodes.setNext(list.last, list.sentinel);
    }
  }

  listOf(sentinel: Pointer): LinkedList<T> {
    if (sentinel === this.sentinel) return this;
    return (SEGMENT ? LinkedList.open(this.config, sentinel) : this.nodes.element(sentinel)) as LinkedList<T>;
  }

  /** The place of an iterator, which must be one of this list. */
  placeOf(iterator: unknown): Pointer {
    return NodeIterator.placeIn(this, iterator);
  }

  /** The same, for one that must be at an element. */
  nodeOf(iterator: unknown, action: string): Pointer {
    this.placeOf(iterator);
    return (iterator as NodeIterator<T>).node(action);
  }

  valueIn(node: Pointer): T {
    return unpack(this.slots, this.nodes.element(node));
  }

  isNode(place: Pointer): boolean {
    return this.nodes.token(place) !== 0;
  }

  before(place: Pointer): Pointer {
    return this.isNode(place) ? this.nodes.prev(place) : this.last || place;
  }

  after(place: Pointer): Pointer {
    const next = this.isNode(place) ? this.nodes.next(place) : this.first || place;
    if (SEGMENT) this.nodes.checkLink(this.before(next), place);
    return next;
  }

  /** Makes two places neighbours. */
  join(left: Pointer, right: Pointer): void {
    const { sentinel, nodes: { space } } = this;
    checkBlock(space, left, Offset.Element);
    checkBlock(space, right, Offset.Element);
    if (left === sentinel) this.first = right === sentinel ? NULL : right;
    else writeLink(space, left, 'next', Offset.Next, right);
    if (right === sentinel) this.last = left === sentinel ? NULL : left;
    else writeLink(space, right, 'prev', Offset.Prev, left);
  }

  /** A list is given its token when it first needs one. */
  newToken(): number {
    outOfLine(this);
    return (this.token = this.space.newSerial());
  }

  allNodes(): Pointer[] {
    checkArrayLength(this.length);
    const nodes: Pointer[] = [];
    for (let place = this.after(this.sentinel); this.isNode(place); place = this.after(place)) nodes.push(place);
    return nodes;
  }

  /** How many nodes lie from `from` up to `to`. Throws if `to` comes first, or if the range holds `outsider`. */
  countBetween(from: Pointer, to: Pointer, outsider: Pointer = NULL): number {
    let count = 0;
    for (let node = from; node !== to; node = this.after(node)) {
      if (!this.isNode(node) || count++ > this.length) throw backwardError();
      if (node === outsider) throw new InvalidIteratorError('cannot splice a range to a position inside itself.');
    }
    return count;
  }

  checkHeader(): void {
    const { space, nodes, length, first, last } = this;
    const sound = length >= 0 && !this.isNode(this.sentinel) && !first === !length && !last === !length;
    space.expect(sound, 'List', 1, 'the ends do not match the size');
    space.checkFits(length * nodes.bytes);
    if (first) for (const end of [first, last]) checkBlock(space, end, nodes.bytes);
  }

  protected auditBlocks(audit: Audit): void {
    const { nodes, sentinel } = this;
    let count = 0;
    let previous = sentinel;
    for (let node = this.first || sentinel; node !== sentinel; previous = node, node = nodes.next(node), count++) {
      audit.claim(node, nodes.bytes);
      nodes.checkLink(nodes.prev(node), previous);
      nodes.checkMember(node, this.token);
      this.slots.codec.audit(nodes.element(node), audit);
    }
    nodes.checkLink(this.last || sentinel, previous);
    this.space.expect(count === this.length, 'List', 4, 'the size is not the number of nodes');
  }

  protected freeBlocks(): void {
    const { nodes, first, length } = this;
    this.reset();
    if (length === 0) return;
    this.space.reclaim(() => {
      for (let node = first, left = length; left > 0; ) {
        const burst: Pointer[] = [];
        for (; left > 0 && burst.length < BURST; left--) {
          const next = nodes.next(node);
          if (SEGMENT && left > 1) nodes.checkLink(nodes.prev(next), node);
          this.retire(node);
          if (!PLAIN) burst.push(node);
          node = next;
        }
        if (!PLAIN) deallocateNodes(nodes.allocator, burst);
      }
    });
  }

  private iteratorAt(place: Pointer): ListIterator<T> {
    if (!this.isNode(place)) return new NodeIterator(this, place, 0);
    if (SEGMENT) this.nodes.checkMember(place, this.token);
    return new NodeIterator(this, place, this.nodes.serial(place));
  }

  /** A node that holds `value`, and is not yet linked. */
  private newNode(value: unknown): Pointer {
    checkIdle(this);
    const { nodes } = this;
    if (this.length >= nodes.limit) this.checkRoom(1);
    const stored = pack(this, nodes.slots, value);
    let node: Pointer;
    try {
      node = allocateNode(nodes.allocator, createNode);
    } catch (error) {
      release(nodes.slots, stored);
      throw error;
    }
    writeElement(nodes.slots, node, 'element', Offset.Element, stored);
    return node;
  }

  /** Links a new node between two neighbours. */
  private link(node: Pointer, left: Pointer, right: Pointer): void {
    const { sentinel, nodes: { space } } = this;
    // A plain node is never used again, so any serial will do.
    writeWord(space, node, 'serial', Offset.Serial, PLAIN ? 1 : space.newSerial());
    writeWord(space, node, 'token', Offset.Token, this.token || this.newToken());
    writeLink(space, node, 'prev', Offset.Prev, left);
    writeLink(space, node, 'next', Offset.Next, right);
    if (left === sentinel) this.first = node;
    else writeLink(space, left, 'next', Offset.Next, node);
    if (right === sentinel) this.last = node;
    else writeLink(space, right, 'prev', Offset.Prev, node);
    this.length++;
  }

  private take(node: Pointer): T {
    const { nodes } = this;
    checkBlock(nodes.space, node, nodes.bytes);
    const value = copy(nodes.slots, readElement(nodes.slots, node, 'element', Offset.Element));
    this.eraseNode(node);
    return value;
  }

  /** Unlinks and frees a node, and gives the place after it. */
  private eraseNode(node: Pointer): Pointer {
    const { nodes } = this;
    const next = readLink(nodes.space, node, 'next', Offset.Next);
    this.join(readLink(nodes.space, node, 'prev', Offset.Prev), next);
    this.length--;
    this.retire(node);
    deallocateNode(nodes.allocator, node);
    return next;
  }

  /** Marks a node as freed. An object is emptied too, or one stale iterator would keep every later node from the collector. */
  private retire(node: Pointer): void {
    const { nodes } = this;
    if (!PLAIN && nodes.slots.owning) release(nodes.slots, nodes.element(node));
    writeWord(nodes.space, node, 'serial', Offset.Serial, 0);
    if (SEGMENT) return;
    writeLink(nodes.space, node, 'next', Offset.Next, NULL);
    writeLink(nodes.space, node, 'prev', Offset.Prev, NULL);
    writeElement(nodes.slots, node, 'element', Offset.Element, 0);
  }
}
