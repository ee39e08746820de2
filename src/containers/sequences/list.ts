import { mergeSort } from '../../algorithms/core/merge-sort.js';
import type { Allocator } from '../../allocators/allocator.js';
import { allocateNodes } from '../../allocators/bursts.js';
import { checkFunction, show } from '../../checks.js';
import type { Reversed, Unreversed } from '../../iterators/categories.js';
import type { Walk } from '../../iterators/walk.js';
import type { Audit } from '../../memory/audit.js';
import { HeaderBytes, type Header } from '../../memory/header.js';
import type { Stored } from '../../memory/layout.js';
import type { Pointer } from '../../memory/pointer.js';
import type { Input, Nested } from '../../types/input.js';
import { orderFor } from '../../types/null-order.js';
import { checkOrder, comparatorOr, type Comparator } from '../../types/order.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOptions } from '../legacy/container-type.js';
import { Blueprint, type ContainerOptions } from '../legacy/plan.js';
import { ListIterator, listIteratorIn } from './list-iterator.js';
import { listNodesIn, type ListNodes } from './list-nodes.js';
import { countBetween, ListSnapshot, spliceWithin } from './list-ranges.js';
import { listWalkIn } from './list-walk.js';
import { Sequence } from '../legacy/sequence.js';

const LIST = /* @__PURE__ */ new Blueprint('List', HeaderBytes.ToCursor, [], (slots) => new (listNodesIn(slots.space))(slots));

/**
 * A doubly linked list. An insert or erase at an iterator is O(1), and no element ever moves in memory.
 *
 * An iterator survives every change but the removal of its own element. A `for…of` loop may remove the element that it
 * has just been given.
 *
 * @example
 * ```ts
 * import { List } from 'stowage';
 *
 * const recent = new List(['a', 'b', 'c']);
 * const b = recent.begin().next();
 * recent.splice(recent.begin(), recent, b);
 * console.log(recent, b.value); // List(3) [ 'b', 'a', 'c' ] b
 * ```
 * @category Containers
 */
export class List<T = unknown, A extends Allocator<T> = Allocator<T>> extends Sequence<T, A, ListIterator<T>> {
  /** @internal */
  declare core: ListNodes<T>;

  /** An empty list. */
  constructor(options?: ContainerOptions<T, A>);
  /** A list of `items`, whose element type is that of the allocator. */
  constructor(items: Iterable<NoInfer<Input<T>>>, options: Required<ContainerOptions<T, A>>);
  /** A list of `items`. */
  constructor(items?: Iterable<T> | null, options?: ContainerOptions<T, A>);
  constructor(first?: unknown, second?: unknown) {
    super(LIST, first, second);
  }

  override get size(): number {
    return this.live().size;
  }

  front(): T | undefined {
    const node = this.live().data;
    return node ? this.core.load(node) : undefined;
  }

  back(): T | undefined {
    const node = this.live().aux;
    return node ? this.core.load(node) : undefined;
  }

  pushBack(value: Input<T>): void {
    this.pushAt(value, false);
  }

  /** Adds an element at the front. O(1). */
  pushFront(value: Input<T>): void {
    this.pushAt(value, true);
  }

  popBack(): T | undefined {
    return this.take(this.live().aux);
  }

  /** Removes the first element and returns it, or `undefined` if there is none. O(1). */
  popFront(): T | undefined {
    return this.take(this.live().data);
  }

  override clear(): void {
    this.core.free(this.live());
  }

  begin(): ListIterator<T> {
    const header = this.live();
    return this.iteratorAt(this.core.after(header, header.pointer));
  }

  end(): ListIterator<T> {
    return this.iteratorAt(this.live().pointer);
  }

  rbegin(): Reversed<ListIterator<T>> {
    return this.end().reversed();
  }

  rend(): Reversed<ListIterator<T>> {
    return this.begin().reversed();
  }

  [Symbol.iterator](): Walk<T> {
    return new (listWalkIn(this.core.space))<T>(this);
  }

  override forEach(callback: (element: T, index: number, container: this) => void, thisArg?: unknown): void {
    checkFunction(callback, 'The callback');
    new (listWalkIn(this.core.space))<T>(this).visitAll(callback as (element: T, index: number, container: unknown) => void, thisArg);
  }

  /**
   * Moves elements of `other` before `position`: all of them, the one at `first`, or those from `first` up to `last`.
   * `other` may be this list. If the allocators are equal the nodes are relinked, and iterators follow them; otherwise
   * the elements are copied and erased. If it throws, nothing has changed.
   *
   * One element takes O(1), a whole list at most the length of the shorter of the two, and a range at most its own length.
   *
   * @throws {@link InvalidIteratorError} if the range runs backwards, or `position` lies inside it.
   */
  splice(
    position: Unreversed<ListIterator<T>>, other: List<T>, first?: Unreversed<ListIterator<T>>, last?: Unreversed<ListIterator<T>>,
  ): void {
    checkList(other, 'splice');
    const place = ListIterator.placeIn(this, position);
    const { core, header } = this;
    const source = other.live();
    const whole = first === undefined && last === undefined;
    const [from, to] = whole ? [source.data || source.pointer, source.pointer] : other.placesOf(first, last, 'splice');
    if (from === to) return;
    if (this.isSame(other)) return spliceWithin(core, header, place, from, to);
    const count = whole ? source.size : countBetween(other.core, source, from, to);
    this.checkRoom(count);
    if (core.slots.sharesWith(other.core.slots)) {
      core.transfer(header, place, source, from, core.before(source, to), count);
    } else {
      this.insertRange(position, other.copiesBetween(from, to));
      other.eraseBetween(from, to);
    }
  }

  /**
   * Moves all elements of `other` into this list, where both are sorted by `compare`, so that it stays sorted. Of equal
   * elements, those of this list come first. O(n + m). Nodes are relinked or copied as by {@link splice}. If it throws,
   * nothing has changed.
   */
  merge(other: List<T>, compare?: Comparator<T>): void {
    checkList(other, 'merge');
    const order = orderFor(this.elementType, comparatorOr(compare));
    const mine = new ListSnapshot(this);
    if (this.isSame(other)) return;
    const theirs = new ListSnapshot(other);
    let index = 0;
    const places = theirs.values.map((value) => {
      const arriving = this.elementType.rounded(value);
      while (index < mine.values.length && checkOrder(order(arriving, mine.values[index])) >= 0) index++;
      return mine.nodes[index];
    });
    mine.checkUnchanged('The comparator of merge');
    theirs.checkUnchanged('The comparator of merge');
    const { core, header } = this;
    const last = header.aux || header.pointer;
    this.splice(this.end(), other);
    let node = core.after(header, last);
    for (const place of places) {
      if (place === undefined) break;
      const next = core.after(header, node);
      core.relink(header, place, header, node, node);
      node = next;
    }
  }

  /**
   * Sorts by `compare`, or `ascending`, and keeps equal elements in their order. O(n log n). Iterators stay on their
   * elements. If the comparator throws, nothing has changed.
   */
  sort(compare?: Comparator<T>): void {
    const order = orderFor(this.elementType, comparatorOr(compare));
    const snapshot = new ListSnapshot(this);
    const { values, nodes } = snapshot;
    const ranking = values.map((_, index) => index);
    mergeSort(ranking, (a, b) => order(values[a], values[b]));
    snapshot.checkUnchanged('The comparator of sort');
    const { core, header } = this;
    let last = header.pointer;
    for (const index of ranking) core.join(header, last, (last = nodes[index]));
    core.join(header, last, header.pointer);
  }

  /** Reverses the order of the elements. O(n). Iterators stay on their elements. */
  reverse(): void {
    const header = this.live();
    const { space } = this.core;
    const { data, aux } = header;
    for (let node = aux, left = header.size; left > 0; left--) {
      const previous = this.core.prev(node);
      space.setPrev(node, space.next(node));
      space.setNext(node, previous);
      node = previous;
    }
    header.data = aux;
    header.aux = data;
  }

  /**
   * Keeps only the first of each run of equal elements, and returns how many it removed. O(n).
   * @param equals - Is given the last element that was kept, and a later one. By default, the equality of the element type.
   */
  unique(equals: (kept: T, element: T) => unknown = (a, b) => this.elementType.equals(a, b)): number {
    checkFunction(equals, 'The predicate');
    let kept: T;
    return this.eraseWhere('unique', (element, index) => {
      if (index > 0 && equals(kept, element)) return true;
      kept = element;
      return false;
    });
  }

  /** Removes every element that equals `value`, by the equality of the element type, and returns how many that were. O(n). */
  remove(value: T): number {
    return this.eraseWhere('remove', (element) => this.elementType.equals(element, value));
  }

  eraseIf(predicate: (element: T) => unknown): number {
    checkFunction(predicate, 'The predicate');
    return this.eraseWhere('eraseIf', (element) => predicate(element));
  }

  /** A copy, with the same allocator unless `options` gives another. */
  clone<B extends Allocator<T> = A>(options?: ContainerOptions<T, B>): List<T, B> {
    return this.copy(options);
  }

  override swap(other: List<T>): void {
    super.swap(other);
  }

  /** @internal */
  protected insertPacked(position: ListIterator<T>, packed: readonly Stored[], count: number): ListIterator<T> {
    const place = ListIterator.placeIn(this, position);
    const { core, header } = this;
    this.checkRoom(count);
    const nodes = allocateNodes(core.allocator, count);
    let left = core.before(header, place);
    for (let i = 0; i < count; i++) core.link(header, left, (left = nodes[i]), place, packed[i % packed.length]);
    return this.iteratorAt(nodes[0] ?? place);
  }

  /** @internal */
  protected eraseForward(first: ListIterator<T>, last: ListIterator<T> | undefined): ListIterator<T> {
    const { core, header } = this;
    if (last === undefined) return listIteratorIn(core.space).erase(this, first);
    const [from, to] = this.placesOf(first, last, 'erase');
    countBetween(core, header, from, to);
    this.eraseBetween(from, to);
    return this.iteratorAt(to);
  }

  /** @internal */
  protected dropBack(count: number): void {
    const { core, header } = this;
    if (count === header.size) core.free(header);
    else for (let i = 0; i < count; i++) core.erase(header, header.aux);
  }

  /** @internal */
  protected override exchange(other: List<T>): void {
    super.exchange(other);
    this.core.closeRing(this.header);
    other.core.closeRing(other.header);
  }

  /** @internal */
  protected freeStorage(header: Header): void {
    this.core.free(header);
  }

  /** @internal */
  protected checkHeader(header: Header): void {
    this.core.check(header);
  }

  /** @internal */
  protected auditStorage(header: Header, audit: Audit): void {
    this.core.audit(header, audit);
  }

  /** @internal */
  private pushAt(value: unknown, first: boolean): void {
    const { core } = this;
    if (this.live().size >= core.limit) this.checkRoom(1);
    const stored = core.slots.pack(value);
    // Packing can run a getter of the value's, which may dispose of the list.
    core.push(this.live(), stored, first);
  }

  /** @internal */
  private take(node: Pointer): T | undefined {
    if (!node) return undefined;
    const { core } = this;
    const value = core.slots.copy(core.peek(node));
    core.erase(this.header, node);
    return value;
  }

  /** @internal */
  private iteratorAt(place: Pointer): ListIterator<T> {
    return listIteratorIn(this.core.space).at(this, place);
  }

  /** @internal The bounds of a range, or without `last` of one element. */
  private placesOf(first: unknown, last: unknown, action: string): [from: Pointer, to: Pointer] {
    if (last !== undefined) return [ListIterator.placeIn(this, first), ListIterator.placeIn(this, last)];
    const node = ListIterator.nodeIn(this, first, action);
    return [node, this.core.after(this.header, node)];
  }

  /** @internal The elements as values that outlast them. */
  private *copiesBetween(from: Pointer, to: Pointer): Generator<T> {
    const { core, header } = this;
    for (let node = from; node !== to; node = core.after(header, node)) yield core.slots.copy(core.peek(node));
  }

  /** @internal */
  private eraseBetween(from: Pointer, to: Pointer): void {
    const { core, header } = this;
    if (from === header.data && to === header.pointer) core.free(header);
    else for (let node = from; node !== to; ) node = core.erase(header, node);
  }

  /** @internal Asks about every element before any is removed, so that `doomed` may read the list, or throw. */
  private eraseWhere(member: string, doomed: (element: T, index: number) => unknown): number {
    const snapshot = new ListSnapshot(this);
    const nodes = snapshot.nodes.filter((_, index) => doomed(snapshot.values[index], index));
    snapshot.checkUnchanged(`The predicate of ${member}`);
    for (const node of nodes) this.core.erase(this.header, node);
    return nodes.length;
  }
}

function checkList(other: unknown, member: string): void {
  if (!(other instanceof List)) throw new TypeError(`${member} takes elements from a List, not from ${show(other)}.`);
}

/**
 * A nested or named {@link List}.
 * @category Element types
 */
export function list<T>(element: Type<T>, options?: StoredOptions): Type<List<T> & Nested> {
  return containerType<List<T>>('list', List, [element], options);
}
