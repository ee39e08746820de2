import { show } from '../checks.js';
import { boundsOf } from './access.js';
import type { BidirectionalIterator, InputIterator } from './categories.js';
import { checkBidirectional, checkCursor, isCursor, lengthOf, step, type Cursor } from './cursor.js';
import type { InputRange } from './ranges.js';

function move(cursor: Cursor, n: number, sign: number, name: string): unknown {
  if (!Number.isSafeInteger(n)) {
    throw new (typeof n === 'number' ? RangeError : TypeError)(`${name} moves by a whole number, not by ${show(n)}.`);
  }
  if (n * sign < 0) checkBidirectional(cursor, `${name}, to move back,`);
  return n === 0 ? cursor : step(cursor, n * sign);
}

/**
 * Moves `iterator` itself by `n` positions, back if `n` is negative, and returns it. O(1) with random access, else O(n).
 * @category Iterators
 */
export function advance<It extends InputIterator<unknown>>(iterator: It, n: number): It {
  return move(checkCursor(iterator, 'advance'), n, 1, 'advance') as It;
}

/**
 * A copy of `iterator`, `n` positions further on.
 * @category Iterators
 */
export function next<It extends InputIterator<unknown>>(iterator: It, n = 1): It {
  return move(checkCursor(iterator, 'next').clone(), n, 1, 'next') as It;
}

/**
 * A copy of `iterator`, `n` positions further back.
 * @category Iterators
 */
export function prev<It extends BidirectionalIterator<unknown>>(iterator: It, n = 1): It {
  return move(checkCursor(iterator, 'prev').clone(), n, -1, 'prev') as It;
}

/**
 * The number of steps from `first` to `last`. With random access it is O(1), and negative if `last` comes first; else O(n).
 * @category Iterators
 */
export function distance<It extends InputIterator<unknown>>(first: It, last: It): number;
/** The number of elements in a range. */
export function distance(range: InputRange): number;
export function distance(first: unknown, last?: unknown): number {
  if (!isCursor(first) && last === undefined) return lengthOf(boundsOf(first, 'distance'));
  return lengthOf({ first: checkCursor(first, 'distance'), last: checkCursor(last, 'distance') });
}
