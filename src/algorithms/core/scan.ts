import { InvalidIteratorError } from '../../errors.js';
import { isBidirectional, isRandomAccess, lengthOf, step, type Bounds, type Cursor } from '../../iterators/cursor.js';
import { IndexIterator } from '../../iterators/index-iterator.js';
import { outsideError } from '../../iterators/iterator-errors.js';
import type { OpenBounds } from './parameters.js';

/** Moves `first` to the first element that passes `test`, or to `last`, and returns it. */
export function seek({ first, last }: Bounds, test: (element: unknown) => unknown): Cursor {
  if (!(first instanceof IndexIterator)) {
    while (!first.equals(last) && !test(first.value)) first.next();
    return first;
  }
  const { source, position } = first;
  const count = first.distanceTo(last);
  let passed = 0;
  for (; passed < count; passed++) {
    // `test` may have changed the container, so the index is computed and checked each time.
    const index = (position + passed - source.origin) | 0;
    if (index < 0 || index >= source.size) throw outsideError('read');
    if (test(source.loadAt(index))) break;
  }
  first.advance(passed);
  return first;
}

/** The last element that passes `test`, or `last`. It searches from the back if the iterators can step back. */
export function seekLast(bounds: Bounds, test: (element: unknown) => unknown): Cursor {
  const { first, last } = bounds;
  if (isBidirectional(first)) {
    for (const cursor = last.clone(); !cursor.equals(first); ) {
      cursor.prev();
      if (test(cursor.value)) return cursor;
    }
    return last;
  }
  let found = last;
  for (; !seek(bounds, test).equals(last); first.next()) found = first.clone();
  return found;
}

/** Calls `visit` with each element, and moves `first` to the end. */
export function scan(bounds: Bounds, visit: (element: unknown) => unknown): void {
  seek(bounds, (element) => void visit(element));
}

/** Whether any element passes `test`. */
export function some(bounds: Bounds, test: (element: unknown) => unknown): boolean {
  return !seek(bounds, test).equals(bounds.last);
}

/** Like {@link seek}, but `test` also gets the element before, and is not asked about the first. */
export function seekPair(bounds: Bounds, test: (previous: unknown, element: unknown) => unknown): Cursor {
  let started = false;
  let previous: unknown;
  return seek(bounds, (element) => {
    const found = started && test(previous, element);
    started = true;
    previous = element;
    return found;
  });
}

export function countMatches(bounds: Bounds, test: (element: unknown) => unknown): number {
  let count = 0;
  seek(bounds, (element) => {
    if (test(element)) count++;
  });
  return count;
}

export function atEnd({ first, last }: OpenBounds): boolean {
  return last !== undefined && first.equals(last);
}

/** The element at `first`, which the algorithm cannot do without. */
export function readWithin(bounds: OpenBounds): unknown {
  if (atEnd(bounds)) throw new InvalidIteratorError('a range ended before the algorithm had read all that it needs from it.');
  return bounds.first.value;
}

/** Binary search: moves `first` past the leading elements that pass `before`, with at most log2 n + 1 tests. */
export function bisect(bounds: Bounds, before: (element: unknown) => unknown): Cursor {
  const { first } = bounds;
  let length = lengthOf(bounds);
  if (isRandomAccess(first)) {
    let low = 0;
    while (low < length) {
      const middle = Math.floor((low + length) / 2);
      if (before(first.get(middle))) low = middle + 1;
      else length = middle;
    }
    return step(first, low);
  }
  while (length > 0) {
    const half = Math.floor(length / 2);
    if (before(step(first.clone(), half).value)) {
      step(first, half + 1);
      length -= half + 1;
    } else {
      length = half;
    }
  }
  return first;
}
