import type { Allocator } from '../../allocators/allocator.js';
import type { Slots } from '../../allocators/slots.js';
import { checkCount, checkFunction, checkItems } from '../../checks.js';
import type { BidirectionalIterator, Reversed, Unreversed } from '../../iterators/categories.js';
import type { Stored } from '../../memory/layout.js';
import type { Input } from '../../types/input.js';
import type { Comparator } from '../../types/order.js';
import { Collection } from './collection.js';
import type { Container } from './container.js';
import { compareContainers } from '../lexicographic.js';

function* repeat(value: unknown, count: number): Generator<unknown> {
  for (let i = 0; i < count; i++) yield value;
}

/** What `resize` fills with when it is given nothing: zero for the numeric types, as in C++. */
function zeroOf({ type }: Slots): unknown {
  return type.plain && type.array ? new type.array(1)[0] : undefined;
}

/**
 * A container that keeps its elements in the order that you put them: `Vector`, `Deque` or `List`.
 * @category Containers
 */
export abstract class Sequence<T, A extends Allocator<T>, It extends BidirectionalIterator<T>> extends Collection<T, A, It> {
  /** Adds an element at the end. O(1), amortised. */
  abstract pushBack(value: Input<T>): void;
  /** Removes the last element and returns it, or `undefined` if there is none. O(1). */
  abstract popBack(): T | undefined;
  /** The first element, or `undefined` if there is none. */
  abstract front(): T | undefined;
  /** The last element, or `undefined` if there is none. */
  abstract back(): T | undefined;
  /** A reverse iterator to the last element. */
  abstract rbegin(): Reversed<It>;
  /** The reverse iterator past the first element. */
  abstract rend(): Reversed<It>;

  /** @internal Checks `position`, and puts `count` elements before it, going round `packed`. If it throws, it took none. */
  protected abstract insertPacked(position: It, packed: readonly Stored[], count: number): It;
  /** @internal Removes the last `count` elements. */
  protected abstract dropBack(count: number): void;

  /**
   * Inserts `count` copies of `value` before `position`, and returns an iterator to the first of them (to `position`
   * if there are none). If it throws, nothing has changed.
   */
  insert(position: Unreversed<It>, value: Input<T>, count = 1): It {
    checkCount(count, 'count');
    this.checkRoom(count);
    if (this.slots.owning) return this.insertRange(position, repeat(value, count) as Iterable<T>);
    return this.insertPacked(position, [this.slots.pack(value)], count);
  }

  /**
   * Inserts `items`, which may be this container, before `position`, and returns an iterator to the first of them (to
   * `position` if there are none). If it throws, nothing has changed.
   */
  insertRange(position: Unreversed<It>, items: Iterable<Input<T>>): It {
    checkItems(items);
    this.live();
    const packed = this.slots.packAll(items);
    try {
      return this.insertPacked(position, packed, packed.length);
    } catch (error) {
      this.slots.releaseAll(packed);
      throw error;
    }
  }

  /** Cuts the sequence to `size` elements, or extends it with copies of `fill`, which for numeric types defaults to zero. */
  resize(size: number, fill?: Input<T>): void {
    checkCount(size, 'size');
    const missing = size - this.size;
    if (missing <= 0) return this.dropBack(-missing);
    this.checkRoom(missing);
    const value = (fill === undefined ? zeroOf(this.slots) : fill) as T;
    this.expect(missing);
    for (let added = 0; added < missing; added++) {
      try {
        this.pushBack(value);
      } catch (error) {
        this.dropBack(added);
        throw error;
      }
    }
  }

  /** Calls `callback` with each element, its index and this container. */
  forEach(callback: (element: T, index: number, container: this) => void, thisArg?: unknown): void {
    checkFunction(callback, 'The callback');
    let index = 0;
    for (const element of this) callback.call(thisArg, element, index++, this);
  }

  /** Orders two containers as a dictionary does words: -1, 0 or 1. Elements are compared by `compare`, or `ascending`. */
  compare(other: Container<T>, compare?: Comparator<T>): number {
    return compareContainers(this, other, compare);
  }

  /** @internal Told that `count` elements are about to be pushed. */
  protected expect(_count: number): void {}

  /** @internal */
  addAll(items: Iterable<unknown>): void {
    if (Array.isArray(items) || ArrayBuffer.isView(items)) this.expect((items as unknown[]).length);
    for (const item of items) this.pushBack(item as T);
  }
}
