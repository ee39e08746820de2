import type { Allocator } from '../../allocators/allocator.js';
import type { Slots } from '../../allocators/slots.js';
import { checkCount, checkItems } from '../../checks.js';
import type { BidirectionalIterator, Reversed, Unreversed } from '../../iterators/categories.js';
import type { ConstIterator } from '../../iterators/const.js';
import type { Stored } from '../../memory/layout.js';
import { whilePinned } from '../../storage/reentrancy.js';
import type { Structure } from '../../storage/structure.js';
import type { Input } from '../../types/input.js';
import type { Comparator } from '../../types/order.js';
import { Collection, reversed, type CollectionStructure } from '../collection.js';
import type { Container } from '../container.js';
import { HANDLE, structureOf, type Handle } from '../handle.js';
import { compareContainers } from '../lexicographic.js';

/** The structure of a sequence. */
export interface SequenceStructure<T = unknown, It = unknown> extends CollectionStructure<T, It> {
  pushBack(value: unknown): void;
  popBack(): T | undefined;
  front(): T | undefined;
  back(): T | undefined;
  /** Checks `position`, and puts `count` elements before it, going round `packed`. If it throws, it took none. */
  insertPacked(position: It, packed: readonly Stored[], count: number): It;
  /** Removes the last `count` elements. */
  dropBack(count: number): void;
  /** Told that `count` elements are about to be pushed. */
  expect?(count: number): void;
}

function* repeat(value: unknown, count: number): Generator<unknown> {
  for (let i = 0; i < count; i++) yield value;
}

/** What `resize` fills with when it is given nothing: zero for the numeric types, as in C++. */
function zeroOf({ type }: Slots): unknown {
  return type.plain && type.array ? new type.array(1)[0] : undefined;
}

/** Packs all of `items`, and only then has `insert` take them. If either throws, nothing has changed. */
export function insertItems<Result>(
  structure: Structure, items: Iterable<unknown>, insert: (packed: readonly Stored[]) => Result,
): Result {
  checkItems(items);
  return whilePinned(structure, () => {
    const packed = structure.slots.packAll(items);
    try {
      structure.checkIdle();
      return insert(packed);
    } catch (error) {
      structure.slots.releaseAll(packed);
      throw error;
    }
  });
}

/** Has `insert` take `count` copies of `value`, going round `packed`. If it throws, nothing has changed. */
export function insertCopies<Result>(
  structure: CollectionStructure, value: unknown, count: number, insert: (packed: readonly Stored[]) => Result,
): Result {
  checkCount(count, 'count');
  structure.checkIdle();
  structure.checkRoom(count);
  const { slots } = structure;
  return slots.owning ? insertItems(structure, repeat(value, count), insert) : insert([structure.pack(slots, value)]);
}

export function resize(structure: SequenceStructure, size: number, fill: unknown): void {
  checkCount(size, 'size');
  structure.checkIdle();
  const missing = size - structure.length;
  if (missing <= 0) return structure.dropBack(-missing);
  structure.checkRoom(missing);
  const value = fill === undefined ? zeroOf(structure.slots) : fill;
  structure.expect?.(missing);
  for (let added = 0; added < missing; added++) {
    try {
      structure.pushBack(value);
    } catch (error) {
      if (structure.alive) structure.dropBack(added);
      throw error;
    }
  }
}

/**
 * A container that keeps its elements in the order that you put them: `Vector`, `Deque` or `List`.
 * @category Containers
 */
export abstract class Sequence<T, A extends Allocator<T>, It extends BidirectionalIterator<T>> extends Collection<T, A, It> {
  /** @internal */
  declare readonly [HANDLE]: Handle<SequenceStructure<T, It>>;

  /** Adds an element at the end. O(1), amortised. */
  abstract pushBack(value: Input<T>): void;
  /** Removes the last element and returns it, or `undefined` if there is none. O(1). */
  abstract popBack(): T | undefined;
  /** The first element, or `undefined` if there is none. */
  abstract front(): T | undefined;
  /** The last element, or `undefined` if there is none. */
  abstract back(): T | undefined;
  /** Calls `callback` with each element, its index and this container. */
  abstract forEach(callback: (element: T, index: number, container: this) => void, thisArg?: unknown): void;

  /** A reverse iterator to the last element. */
  rbegin(): Reversed<It> {
    return reversed(this.end());
  }

  /** The reverse iterator past the first element. */
  rend(): Reversed<It> {
    return reversed(this.begin());
  }

  /** `rbegin()`, as an iterator that cannot write. */
  crbegin(): ConstIterator<Reversed<It>> {
    return this.rbegin() as never;
  }

  /** `rend()`, as an iterator that cannot write. */
  crend(): ConstIterator<Reversed<It>> {
    return this.rend() as never;
  }

  /**
   * Inserts `count` copies of `value` before `position`, and returns an iterator to the first of them (to `position`
   * if there are none). If it throws, nothing has changed.
   */
  insert(position: Unreversed<It>, value: Input<T>, count = 1): It {
    const structure = structureOf(this);
    return insertCopies(structure, value, count, (packed) => structure.insertPacked(position, packed, count));
  }

  /**
   * Inserts `items`, which may be this container, before `position`, and returns an iterator to the first of them (to
   * `position` if there are none). If it throws, nothing has changed.
   */
  insertRange(position: Unreversed<It>, items: Iterable<Input<T>>): It {
    const structure = structureOf(this);
    return insertItems(structure, items, (packed) => structure.insertPacked(position, packed, packed.length));
  }

  /** Adds `items`, which may be this container, at the end. If it throws, nothing has changed. */
  appendRange(items: Iterable<Input<T>>): void {
    const structure = structureOf(this);
    insertItems(structure, items, (packed) => structure.insertPacked(structure.end(), packed, packed.length));
  }

  /** Cuts the sequence to `size` elements, or extends it with copies of `fill`, which for numeric types defaults to zero. */
  resize(size: number, fill?: Input<T>): void {
    resize(structureOf(this), size, fill);
  }

  /** Orders two containers as a dictionary does words: -1, 0 or 1. Elements are compared by `compare`, or `ascending`. */
  compare(other: Container<T>, compare?: Comparator<T>): number {
    return compareContainers(this, other, compare);
  }
}
