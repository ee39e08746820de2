import type { Input } from '../types/input.js';

/**
 * Reads a sequence once, from front to back. An iterator is a cursor that moves in place. Any object with these members
 * is one, and works with every algorithm that asks for no more.
 * @category Iterators
 */
export interface InputIterator<T> {
  /** The element at this position. */
  readonly value: T;
  /** Steps to the next element, and returns this iterator. */
  next(): InputIterator<T>;
  /** Another iterator at the same position. */
  clone(): InputIterator<T>;
  /** Whether both stand at the same position of the same sequence. */
  equals(other: InputIterator<T>): boolean;
}

/**
 * Takes values one after another: assign to `value`, then call `next()`.
 * @category Iterators
 */
export interface OutputIterator<T> {
  /** Assign to this to write at the position. */
  set value(value: Input<T>);
  /** Steps to the next position, and returns this iterator. */
  next(): OutputIterator<T>;
  /** Another iterator at the same position. */
  clone(): OutputIterator<T>;
  /** The iterators of sets and maps set this to `true`, which keeps them out of algorithms that write. */
  readonly readOnly?: false;
}

/**
 * An input iterator whose clones move independently, so that a sequence can be read many times.
 * @category Iterators
 */
export interface ForwardIterator<T> extends InputIterator<T> {
  next(): ForwardIterator<T>;
  clone(): ForwardIterator<T>;
}

/**
 * A forward iterator that can also step back.
 * @category Iterators
 */
export interface BidirectionalIterator<T> extends ForwardIterator<T> {
  next(): BidirectionalIterator<T>;
  /** Steps to the previous element, and returns this iterator. */
  prev(): BidirectionalIterator<T>;
  clone(): BidirectionalIterator<T>;
}

/**
 * A bidirectional iterator that can jump in constant time.
 * @category Iterators
 */
export interface RandomAccessIterator<T> extends BidirectionalIterator<T> {
  next(): RandomAccessIterator<T>;
  prev(): RandomAccessIterator<T>;
  clone(): RandomAccessIterator<T>;
  /** Moves by `n` positions, back if `n` is negative, and returns this iterator. */
  advance(n: number): RandomAccessIterator<T>;
  /** How far `other` is ahead of this iterator; negative if it is behind. */
  distanceTo(other: RandomAccessIterator<T>): number;
  /** Negative if this iterator is before `other`, positive if it is after, else zero. */
  compare(other: RandomAccessIterator<T>): number;
  /** The element `n` positions from here. */
  get(n: number): T;
  /** Overwrites the element `n` positions from here. Iterators that cannot write leave it out. */
  set?(n: number, value: Input<T>): void;
}

/**
 * An iterator that walks the other way than `It`, with the same category. Its `base()` stands one element further on in
 * the forward direction, as in C++.
 * @category Iterators
 */
export type Reversed<It> = It & {
  /** The forward iterator just after this one's element. */
  base(): It;
};

/**
 * An iterator that is not a reverse one, as the position of an insert or a splice must be. For a reverse iterator, pass its `base()`.
 * @category Iterators
 */
export type Unreversed<It> = It & {
  /** Only a reverse iterator has one. */
  readonly base?: never;
};

/**
 * Anything with a pair of iterators: a container, a `subrange` or a class of your own.
 * @category Iterators
 */
export interface Range<It> {
  /** An iterator to the first element. */
  begin(): It;
  /** The iterator past the last element. */
  end(): It;
}
