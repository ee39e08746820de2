import { LinkedList as HeapList } from '#heap/containers/list/linked-list.js';
import { LinkedList as PlainList } from '#plain/containers/list/linked-list.js';
import type { Allocator } from '../../allocators/allocator.js';
import { checkFunction } from '../../checks.js';
import type { Walk } from '../../iterators/walk.js';
import { Feature } from '../../memory/features.js';
import type { Stored } from '../../memory/layout.js';
import type { Input, Nested } from '../../types/input.js';
import type { Comparator } from '../../types/order.js';
import type { Type } from '../../types/type.js';
import { Collection } from '../collection.js';
import { containerType, type StoredOptions } from '../container-type.js';
import type { Container } from '../container.js';
import { copyOf } from '../copying.js';
import { attach, HANDLE, structureOf, type Handle } from '../handle.js';
import { construct, ContainerKind } from '../kind.js';
import { compareContainers } from '../lexicographic.js';
import type { ContainerOptions } from '../options.js';
import { insertCopies, insertItems, resize } from '../sequences/sequence.js';
import { ForwardListIterator, innerAfter, innerOf } from './forward-list-iterator.js';
import type { ListIterator } from './list-iterator.js';
import type { NodeIterator } from './node-iterator.js';
import { changeBoth, isRepeat, mergeLists, reverseList, sortList } from './operations.js';
import { splice } from './relinking.js';

const FORWARD_LIST = new ContainerKind({
  name: 'ForwardList', features: Feature.ForwardList, Plain: PlainList, Heap: HeapList, segment: 'LinkedList',
});

function wrap<T>(inner: ListIterator<T>, before = false): ForwardListIterator<T> {
  return new ForwardListIterator(inner as NodeIterator<T>, before);
}

/** Puts `count` elements after `position`, going round `packed`, and gives an iterator to the last of them. */
function insertPacked<T>(
  list: PlainList<T>, position: ForwardListIterator<T>, packed: readonly Stored[], count: number,
): ForwardListIterator<T> {
  const next = innerAfter(position);
  list.insertPacked(next, packed, count);
  return count > 0 ? wrap(next.prev()) : position.clone();
}

/**
 * A list with the interface of `std::forward_list`: it is walked one way, and changed after a position. It has the nodes
 * of a {@link List}, so it takes as much memory, and its iterators are as lasting.
 *
 * @example
 * ```ts
 * import { ForwardList } from 'stowage';
 *
 * const stops = new ForwardList(['Oslo', 'Rome']);
 * stops.insertAfter(stops.begin(), 'Bonn');
 * stops.eraseAfter(stops.beforeBegin());
 * stops.toArray(); // => ['Bonn', 'Rome']
 * ```
 * @category Containers
 */
export class ForwardList<T = unknown, A extends Allocator<T> = Allocator<T>> extends Collection<T, A, ForwardListIterator<T>> {
  /** @internal */
  declare readonly [HANDLE]: Handle<PlainList<T> & Collection<T, A, ForwardListIterator<T>>[typeof HANDLE]['structure']>;

  /** An empty list. */
  constructor(options?: ContainerOptions<T, A>);
  /** A list of `items`, whose element type is that of the allocator. */
  constructor(items: Iterable<NoInfer<Input<T>>>, options: Required<ContainerOptions<T, A>>);
  /** A list of `items`. */
  constructor(items?: Iterable<T> | null, options?: ContainerOptions<T, A>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attach(this, construct(FORWARD_LIST, first, second));
  }

  get size(): number {
    return this[HANDLE].structure.size;
  }

  /** The first element, or `undefined` if there is none. */
  front(): T | undefined {
    return this[HANDLE].structure.front();
  }

  /** Adds an element at the front. O(1). */
  pushFront(value: Input<T>): void {
    this[HANDLE].structure.pushFront(value);
  }

  /** Removes the first element and returns it, or `undefined` if there is none. O(1). */
  popFront(): T | undefined {
    return this[HANDLE].structure.popFront();
  }

  /** The position before the first element, for the members that work after one. It has no element. */
  beforeBegin(): ForwardListIterator<T> {
    return wrap(this[HANDLE].structure.end(), true);
  }

  begin(): ForwardListIterator<T> {
    return wrap(this[HANDLE].structure.begin());
  }

  end(): ForwardListIterator<T> {
    return wrap(this[HANDLE].structure.end());
  }

  [Symbol.iterator](): Walk<T> {
    return this[HANDLE].structure[Symbol.iterator]();
  }

  /** Calls `callback` with each element, its index and this container. */
  forEach(callback: (element: T, index: number, container: this) => void, thisArg?: unknown): void {
    checkFunction(callback, 'The callback');
    this[HANDLE].structure.forEach(callback, thisArg, this);
  }

  /**
   * Inserts `count` copies of `value` after `position`, and returns an iterator to the last of them (to `position` if there
   * are none). If it throws, nothing has changed.
   */
  insertAfter(position: ForwardListIterator<T>, value: Input<T>, count = 1): ForwardListIterator<T> {
    const list = structureOf(this);
    return insertCopies(list, value, count, (packed) => insertPacked(list, position, packed, count));
  }

  /** As {@link insertAfter}, for `items`, which may be this list. */
  insertRangeAfter(position: ForwardListIterator<T>, items: Iterable<Input<T>>): ForwardListIterator<T> {
    const list = structureOf(this);
    return insertItems(list, items, (packed) => insertPacked(list, position, packed, packed.length));
  }

  /** Adds `items`, which may be this list, at the front, in their order. If it throws, nothing has changed. */
  prependRange(items: Iterable<Input<T>>): void {
    this.insertRangeAfter(this.beforeBegin(), items);
  }

  /**
   * Removes the element after `position`, or all between `position` and `last`, and returns an iterator to the one after.
   * @throws {@link InvalidIteratorError} if there is no such element, or an iterator belongs to another container.
   */
  eraseAfter(position: ForwardListIterator<T>, last?: ForwardListIterator<T>): ForwardListIterator<T> {
    const list: PlainList<T> = structureOf(this);
    list.checkIdle();
    return wrap(list.erase(innerAfter(position), last === undefined ? undefined : innerOf(last)));
  }

  /** Removes the element at `first`, or those from `first` up to `last`, and returns an iterator to the one after. */
  override erase<It extends ForwardListIterator<T>>(first: It, last?: It): It {
    const list: PlainList<T> = structureOf(this);
    list.checkIdle();
    return wrap(list.erase(innerOf(first), last === undefined ? undefined : innerOf(last))) as It;
  }

  /**
   * Moves elements of `other`, which may be this list, after `position`: all of them, the one after `before`, or those
   * between `before` and `last`. Nodes are relinked or copied as by {@link List.splice}, at the same cost.
   */
  spliceAfter(
    position: ForwardListIterator<T>, other: ForwardList<T>, before?: ForwardListIterator<T>, last?: ForwardListIterator<T>,
  ): void {
    const target: PlainList<T> = structureOf(this);
    changeBoth(target, other, 'spliceAfter', (source) => {
      const whole = before === undefined && last === undefined;
      const first = whole ? source.begin() : innerAfter(before!);
      const to = whole ? source.sentinel : last === undefined ? source.after(source.nodeOf(first, 'splice')) : source.placeOf(innerOf(last));
      splice(target, innerAfter(position), source, source.placeOf(first), to);
    });
  }

  /** As {@link List.merge}. */
  merge(other: ForwardList<T>, compare?: Comparator<T>): void {
    mergeLists(structureOf(this), other, compare);
  }

  /** As {@link List.sort}. */
  sort(compare?: Comparator<T>): void {
    sortList(structureOf(this), compare);
  }

  /** As {@link List.reverse}. */
  reverse(): void {
    reverseList(structureOf(this));
  }

  /** As {@link List.unique}. */
  unique(equals?: (kept: T, element: T) => unknown): number {
    return super.eraseIf(isRepeat(structureOf(this), equals));
  }

  /** As {@link List.remove}. */
  remove(value: T): number {
    const { type } = structureOf(this).slots;
    return super.eraseIf((element) => type.equals(element, value));
  }

  /** Cuts the list to `size` elements, or extends it with copies of `fill`, which for numeric types defaults to zero. */
  resize(size: number, fill?: Input<T>): void {
    resize(structureOf(this), size, fill);
  }

  /** Orders two containers as a dictionary does words: -1, 0 or 1. Elements are compared by `compare`, or `ascending`. */
  compare(other: Container<T>, compare?: Comparator<T>): number {
    return compareContainers(this, other, compare);
  }

  /** A copy, with the same allocator unless `options` gives another. */
  clone<B extends Allocator<T> = A>(options?: ContainerOptions<T, B>): ForwardList<T, B> {
    return new ForwardList(copyOf(structureOf(this), options));
  }

  override swap(other: ForwardList<T>): void {
    super.swap(other);
  }
}

/**
 * A nested or named {@link ForwardList}.
 * @category Element types
 */
export function forwardList<T>(element: Type<T>, options?: StoredOptions): Type<ForwardList<T> & Nested> {
  return containerType<ForwardList<T>>('forwardList', ForwardList, FORWARD_LIST, [element], options);
}
