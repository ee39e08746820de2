import type {
  BidirectionalIterator, ForwardIterator, InputIterator, OutputIterator, RandomAccessIterator, Range,
} from './categories.js';
import type { SequenceIterator } from './index-iterator.js';

/**
 * An array or a typed array.
 * @category Iterators
 */
export interface NativeArray<T> extends ArrayLike<T>, Iterable<T> {
  /** Tells it from a string. */
  join(): string;
}

/**
 * An array that is not `readonly`, or a typed array.
 * @category Iterators
 */
export interface MutableArray<T> extends NativeArray<T> {
  /** Tells it from a `readonly` array. */
  reverse(): unknown;
}

/**
 * An iterator through which an algorithm may write: any but those of sets and maps.
 * @category Iterators
 */
export type Mutable<It> = It & {
  /** Set to `true` by an iterator that cannot write. */
  readonly readOnly?: false;
};

/**
 * What an algorithm that only reads forward takes: any range or iterable.
 * @category Iterators
 */
export type InputRange<T = unknown> = Iterable<T> | Range<InputIterator<T>>;

/**
 * A range that can be read backward too.
 * @category Iterators
 */
export type BidirectionalRange<T = unknown> = NativeArray<T> | Range<BidirectionalIterator<T>>;

/**
 * A range that can be read in any order.
 * @category Iterators
 */
export type RandomAccessRange<T = unknown> = NativeArray<T> | Range<RandomAccessIterator<T>>;

/**
 * A range whose elements can be overwritten, and whose iterators are at least of the category `It`.
 * @category Iterators
 */
export type MutableRange<It extends InputIterator<unknown> = ForwardIterator<unknown>> =
  | MutableArray<It['value']>
  | Range<Mutable<It>>;

/**
 * Where an algorithm writes: an output iterator, or a range that is overwritten from its start and does not grow.
 * @category Iterators
 */
export type Output = OutputIterator<unknown> | MutableRange;

/**
 * The iterator of a range, an array or an iterable. Of an iterator, it is that iterator.
 * @category Iterators
 */
export type IteratorOf<R> =
  R extends Record<'next' | 'clone', unknown> ? R
  : R extends Range<infer It> ? It
  : R extends MutableArray<infer T> ? SequenceIterator<T>
  : R extends NativeArray<infer T> ? RandomAccessIterator<T> & Readonly<Record<'readOnly', true>>
  : R extends Iterable<infer T> ? ForwardIterator<T> & Readonly<Record<'readOnly', true>>
  : never;

/**
 * The element type of a range, an array, an iterable or an iterator.
 * @category Iterators
 */
export type ElementOf<R> = IteratorOf<R> extends Record<'value', infer T> ? T : never;
