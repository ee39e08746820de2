import type { Allocator } from '../allocators/allocator.js';
import { checkFunction } from '../checks.js';
import type { InputIterator, Reversed } from '../iterators/categories.js';
import type { ConstIterator } from '../iterators/const.js';
import { foreignError } from '../iterators/iterator-errors.js';
import { ReverseIterator } from '../iterators/reverse-iterator.js';
import { whileLocked } from '../storage/reentrancy.js';
import type { Structure } from '../storage/structure.js';
import { Container } from './container.js';
import { HANDLE, structureOf, type Handle } from './handle.js';

/** A structure with iterators. */
export interface CollectionStructure<T = unknown, It = unknown> extends Structure<T> {
  begin(): It;
  end(): It;
  /** Checks its arguments too. Without `last`, it erases one element. */
  erase(first: It, last: It | undefined): It;
  /** The caller holds the lock. */
  eraseIf(predicate: (element: T) => unknown): number;
}

/** The reverse iterator that has one of the library's own iterators as its base. */
export function reversed<It>(base: It): Reversed<It> {
  return (base as { reversed(): Reversed<It> }).reversed();
}

/**
 * A container with iterators: any but the adaptors.
 * @typeParam It - Its iterator.
 * @category Containers
 */
export abstract class Collection<T, A extends Allocator<T>, It extends InputIterator<T>> extends Container<T, A> {
  /** @internal */
  declare readonly [HANDLE]: Handle<CollectionStructure<T, It>>;

  /** An iterator to the first element, or `end()` if there is none. */
  abstract begin(): It;
  /** The iterator past the last element. */
  abstract end(): It;

  /** `begin()`, as an iterator that cannot write. */
  cbegin(): ConstIterator<It> {
    return this.begin() as never;
  }

  /** `end()`, as an iterator that cannot write. */
  cend(): ConstIterator<It> {
    return this.end() as never;
  }

  /** Removes the element at a reverse iterator, or those from `first` up to `last`, and returns the next in that direction. */
  erase(first: Reversed<It>, last?: Reversed<It>): Reversed<It>;
  /**
   * Removes the element at `first`, or those from `first` up to `last`, and returns an iterator to the one after.
   *
   * @throws {@link InvalidIteratorError} if there is no element at `first`, or an iterator belongs to another container.
   */
  erase(first: It, last?: It): It;
  erase(first: It, last?: It): It {
    const structure = this[HANDLE].structure;
    if (!(first instanceof ReverseIterator)) return structure.erase(first, last);
    const stop = last ?? first.clone().next();
    if (!(stop instanceof ReverseIterator)) throw foreignError();
    return reversed(structure.erase(stop.base() as It, first.base() as It));
  }

  /**
   * Removes every element for which `predicate` is true, and returns how many that were.
   * @throws TypeError if `predicate` changes the container.
   */
  eraseIf(predicate: (element: T) => unknown): number {
    checkFunction(predicate, 'The predicate');
    const structure = structureOf(this);
    structure.checkIdle();
    return whileLocked(structure, () => structure.eraseIf(predicate));
  }
}
