import { IndexIterator } from '../../iterators/index-iterator.js';
import type { Indexed } from '../../iterators/indexed.js';
import { backwardError, outsideError } from '../../iterators/iterator-errors.js';

/** The indexes that `erase(first, last?)` means, checked. */
export function eraseBounds(container: Indexed<unknown>, first: unknown, last: unknown): [from: number, to: number] {
  const from = IndexIterator.indexIn(container, first);
  const to = last === undefined ? from + 1 : IndexIterator.indexIn(container, last);
  if (to > container.size) throw outsideError('erase');
  if (to < from) throw backwardError();
  return [from, to];
}

/** Asks `predicate` about every element before any moves, so that it may read the container, or throw. */
export function markDoomed<T>(container: Indexed<T>, predicate: (element: T) => unknown): Uint8Array {
  const doomed = new Uint8Array(container.size);
  for (let index = 0; index < doomed.length; index++) {
    if (predicate(container.loadAt(index))) doomed[index] = 1;
    if (container.size !== doomed.length) throw new TypeError('The predicate of eraseIf must not change the container.');
  }
  return doomed;
}
