import { LinkedList as HeapList } from '#heap/containers/list/linked-list.js';
import { LinkedList as PlainList } from '#plain/containers/list/linked-list.js';
import type { Allocator } from '../../allocators/allocator.js';
import { checkFunction } from '../../checks.js';
import type { Unreversed } from '../../iterators/categories.js';
import type { Walk } from '../../iterators/walk.js';
import type { Input, Nested } from '../../types/input.js';
import type { Comparator } from '../../types/order.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOptions } from '../container-type.js';
import { copyOf } from '../copying.js';
import { attach, HANDLE, structureOf, type Handle } from '../handle.js';
import { construct, ContainerKind } from '../kind.js';
import type { ContainerOptions } from '../options.js';
import { insertItems, Sequence } from '../sequences/sequence.js';
import type { ListIterator } from './list-iterator.js';
import { changeBoth, isRepeat, mergeLists, reverseList, sortList } from './operations.js';
import { splice } from './relinking.js';

/** @internal */
export const LIST = new ContainerKind({ name: 'List', Plain: PlainList, Heap: HeapList, segment: 'LinkedList' });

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
  declare readonly [HANDLE]: Handle<PlainList<T>>;

  /** An empty list. */
  constructor(options?: ContainerOptions<T, A>);
  /** A list of `items`, whose element type is that of the allocator. */
  constructor(items: Iterable<NoInfer<Input<T>>>, options: Required<ContainerOptions<T, A>>);
  /** A list of `items`. */
  constructor(items?: Iterable<T> | null, options?: ContainerOptions<T, A>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attach(this, construct(LIST, first, second));
  }

  get size(): number {
    return this[HANDLE].structure.size;
  }

  front(): T | undefined {
    return this[HANDLE].structure.front();
  }

  back(): T | undefined {
    return this[HANDLE].structure.back();
  }

  pushBack(value: Input<T>): void {
    this[HANDLE].structure.pushBack(value);
  }

  /** Adds an element at the front. O(1). */
  pushFront(value: Input<T>): void {
    this[HANDLE].structure.pushFront(value);
  }

  popBack(): T | undefined {
    return this[HANDLE].structure.popBack();
  }

  /** Removes the first element and returns it, or `undefined` if there is none. O(1). */
  popFront(): T | undefined {
    return this[HANDLE].structure.popFront();
  }

  begin(): ListIterator<T> {
    return this[HANDLE].structure.begin();
  }

  end(): ListIterator<T> {
    return this[HANDLE].structure.end();
  }

  [Symbol.iterator](): Walk<T> {
    return this[HANDLE].structure[Symbol.iterator]();
  }

  forEach(callback: (element: T, index: number, container: this) => void, thisArg?: unknown): void {
    checkFunction(callback, 'The callback');
    this[HANDLE].structure.forEach(callback, thisArg, this);
  }

  /** Adds `items`, which may be this list, at the front, in their order. If it throws, nothing has changed. */
  prependRange(items: Iterable<Input<T>>): void {
    const list = structureOf(this);
    insertItems(list, items, (packed) => list.insertPacked(list.begin(), packed, packed.length));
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
    const target = structureOf(this);
    changeBoth(target, other, 'splice', (source) => {
      const { sentinel } = source;
      if (first === undefined && last === undefined) return splice(target, position, source, source.after(sentinel), sentinel);
      const from = last === undefined ? source.nodeOf(first, 'splice') : source.placeOf(first);
      splice(target, position, source, from, last === undefined ? source.after(from) : source.placeOf(last));
    });
  }

  /**
   * Moves all elements of `other` into this list, where both are sorted by `compare`, so that it stays sorted. Of equal
   * elements, those of this list come first. O(n + m). Nodes are relinked or copied as by {@link splice}. If it throws,
   * nothing has changed.
   */
  merge(other: List<T>, compare?: Comparator<T>): void {
    mergeLists(structureOf(this), other, compare);
  }

  /**
   * Sorts by `compare`, or `ascending`, and keeps equal elements in their order. O(n log n). Iterators stay on their
   * elements. If the comparator throws, nothing has changed.
   */
  sort(compare?: Comparator<T>): void {
    sortList(structureOf(this), compare);
  }

  /** Reverses the order of the elements. O(n). Iterators stay on their elements. */
  reverse(): void {
    reverseList(structureOf(this));
  }

  /**
   * Keeps only the first of each run of equal elements, and returns how many it removed. O(n).
   * @param equals - Is given the last element that was kept, and a later one. By default, the equality of the element type.
   */
  unique(equals?: (kept: T, element: T) => unknown): number {
    return super.eraseIf(isRepeat(structureOf(this), equals));
  }

  /** Removes every element that equals `value`, by the equality of the element type, and returns how many that were. O(n). */
  remove(value: T): number {
    const { type } = structureOf(this).slots;
    return super.eraseIf((element) => type.equals(element, value));
  }

  /** A copy, with the same allocator unless `options` gives another. */
  clone<B extends Allocator<T> = A>(options?: ContainerOptions<T, B>): List<T, B> {
    return new List(copyOf(structureOf(this), options));
  }

  override swap(other: List<T>): void {
    super.swap(other);
  }
}

/**
 * A nested or named {@link List}.
 * @category Element types
 */
export function list<T>(element: Type<T>, options?: StoredOptions): Type<List<T> & Nested> {
  return containerType<List<T>>('list', List, LIST, [element], options);
}
