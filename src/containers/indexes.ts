// Checks and erasure for the structures whose elements are numbered.

import { figure, show } from '../checks.js';
import { IndexIterator } from '../iterators/index-iterator.js';
import type { Indexed } from '../iterators/indexed.js';
import { backwardError, outsideError } from '../iterators/iterator-errors.js';

/**
 * Whether `index` names one of `size` elements.
 * @inline
 */
export function isIndex(index: number, size: number): boolean {
  return typeof index === 'number' && index >>> 0 === index && index < size;
}

export function checkIndex(index: number, size: number): void {
  if (!isIndex(index, size)) throw indexError(index, size);
}

export function indexError(index: number, size: number): Error {
  const Problem = typeof index === 'number' ? RangeError : TypeError;
  return new Problem(`Index ${show(index)} is outside a container of ${figure(size)} elements.`);
}

/** The indexes that `erase(first, last?)` means, checked. */
export function eraseBounds(source: Indexed<unknown>, first: unknown, last: unknown): [from: number, to: number] {
  const from = IndexIterator.indexIn(source, first);
  const to = last === undefined ? from + 1 : IndexIterator.indexIn(source, last);
  if (to > source.size) throw outsideError('erase');
  if (to < from) throw backwardError();
  return [from, to];
}

/** Asks `predicate` about every element before any moves, so that it may read the container, or throw. */
export function markMatches<T>(source: Pick<Indexed<T>, 'size' | 'loadAt'>, predicate: (element: T) => unknown): Uint8Array {
  const marks = new Uint8Array(source.size);
  for (let index = 0; index < marks.length; index++) if (predicate(source.loadAt(index))) marks[index] = 1;
  return marks;
}
