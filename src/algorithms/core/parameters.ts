import { checkCount, checkFunction, figure, show } from '../../checks.js';
import { InvalidIteratorError } from '../../errors.js';
import { boundsBetween, boundsOf } from '../../iterators/access.js';
import {
  checkBidirectional, checkCursor, isCursor, isRandomAccess, lengthOf, slotsAt, step, type Bounds, type Cursor,
} from '../../iterators/cursor.js';
import { orderFor } from '../../types/null-order.js';
import { comparatorOr, type Comparator } from '../../types/order.js';
import type { Call } from './algorithm.js';
import { Writer } from './writer.js';

// The parameters that algorithms are declared with. Each iterator that they give is a copy, free to be moved.

/** A range whose end is known only if the caller gave one. */
export interface OpenBounds {
  readonly first: Cursor;
  readonly last: Cursor | undefined;
}

/** A range with a position in it, `offset` elements from `first`. */
export interface SplitBounds extends Bounds {
  readonly middle: Cursor;
  readonly offset: number;
}

export type Unary = (element: unknown) => unknown;
export type Binary = (a: unknown, b: unknown) => unknown;

function writing<B extends OpenBounds>(call: Call, bounds: B): B {
  const { first } = bounds;
  if (first.readOnly !== true && (!isRandomAccess(first) || typeof first.set === 'function')) return bounds;
  throw new TypeError(
    `${call.name} writes, but was given a set, a map, a bare iterable or another read-only range. ` +
      'Copy the elements to a Vector or an array first; to add to a set or map, pass inserter(container).',
  );
}

function steppingBack<B extends OpenBounds>(call: Call, bounds: B): B {
  checkBidirectional(bounds.first, call.name);
  return bounds;
}

function jumping<B extends OpenBounds>(call: Call, bounds: B): B {
  if (isRandomAccess(bounds.first)) return bounds;
  throw new TypeError(
    `${call.name} needs random-access iterators, as a Vector, a Deque and an array have. ` +
      'Copy the elements to one of those first; a List sorts with its own sort().',
  );
}

/** `(first, last)` or `(range)`. */
export function range(call: Call): Bounds {
  const first = call.take();
  return isCursor(first) ? boundsBetween(first, call.take(), call.name) : boundsOf(first, call.name);
}

export function bidirectionalRange(call: Call): Bounds {
  return steppingBack(call, range(call));
}

export function randomAccessRange(call: Call): Bounds {
  return jumping(call, range(call));
}

export function mutableRange(call: Call): Bounds {
  return writing(call, range(call));
}

export function mutableBidirectionalRange(call: Call): Bounds {
  return writing(call, bidirectionalRange(call));
}

export function mutableRandomAccessRange(call: Call): Bounds {
  return writing(call, randomAccessRange(call));
}

/** `(first)` or `(range)`. */
export function start(call: Call): OpenBounds {
  const first = call.take();
  return isCursor(first) ? { first: first.clone(), last: undefined } : boundsOf(first, call.name);
}

/** `(first)`, `(first, last)` or `(range)`. */
export function openRange(call: Call): OpenBounds {
  const bounds = start(call);
  return !bounds.last && isCursor(call.peek()) ? boundsBetween(bounds.first, call.take(), call.name) : bounds;
}

export function mutableOpenRange(call: Call): OpenBounds {
  return writing(call, openRange(call));
}

export function mutableIterator(call: Call): Cursor {
  return writing(call, { first: checkCursor(call.take(), call.name), last: undefined }).first;
}

/** `(out)` or `(range)`. */
export function output(call: Call): Writer {
  const { first, last } = writing(call, start(call));
  return new Writer(first, last);
}

/** `(outLast)` or `(range)`, to be filled from the back. */
export function backwardOutput(call: Call): Writer {
  const { first, last } = writing(call, steppingBack(call, start(call)));
  return last ? new Writer(last, first) : new Writer(first, undefined);
}

function splitAtIndex(call: Call, bounds: Bounds, offset: number): SplitBounds {
  checkCount(offset, `The middle of ${call.name}`);
  const length = lengthOf(bounds);
  if (offset > length) throw new RangeError(`${call.name} was given index ${figure(offset)} in a range of ${figure(length)}.`);
  return { ...bounds, middle: step(bounds.first.clone(), offset), offset };
}

function splitAt(call: Call, bounds: Bounds, position: unknown): SplitBounds {
  const { first, last } = bounds;
  const middle = checkCursor(position, call.name).clone();
  if (isRandomAccess(first)) {
    const offset = first.distanceTo(middle);
    if (offset >= 0 && middle.distanceTo(last) >= 0) return { first, last, middle, offset };
  } else {
    for (let cursor = first.clone(), offset = 0; ; cursor.next(), offset++) {
      if (cursor.equals(middle)) return { first, last, middle, offset };
      if (cursor.equals(last)) break;
    }
  }
  throw new InvalidIteratorError(`the middle of ${call.name} must lie in its range. The order is (first, middle, last).`);
}

/** `(first, middle, last)` or `(range, middle)`, where `middle` may be an index. */
export function splitRange(call: Call): SplitBounds {
  const first = call.take();
  const middle = call.take();
  const bounds = isCursor(first) ? boundsBetween(first, call.take(), call.name) : boundsOf(first, call.name);
  return typeof middle === 'number' ? splitAtIndex(call, bounds, middle) : splitAt(call, bounds, middle);
}

export function mutableSplitRange(call: Call): SplitBounds {
  return writing(call, splitRange(call));
}

export function mutableSplitBidirectionalRange(call: Call): SplitBounds {
  return steppingBack(call, mutableSplitRange(call));
}

export function mutableSplitRandomAccessRange(call: Call): SplitBounds {
  return jumping(call, mutableSplitRange(call));
}

/** Any value, even `undefined`, but it must be given. */
export function value(call: Call): unknown {
  if (call.remaining > 0) return call.take();
  throw new TypeError(`${call.name} is missing an argument: it needs a value after the range.`);
}

export function count(call: Call): number {
  const n = call.take() as number;
  checkCount(n, `The count of ${call.name}`);
  return n;
}

function callable(call: Call): unknown {
  const callback = call.take();
  if (typeof callback !== 'function') checkFunction(callback, `The callback of ${call.name}`);
  return callback;
}

export function nullary(call: Call): () => unknown {
  return callable(call) as () => unknown;
}

export function unary(call: Call): Unary {
  return callable(call) as Unary;
}

export function binary(call: Call): Binary {
  return callable(call) as Binary;
}

export function optionalBinary(call: Call): Binary | undefined {
  return call.peek() === undefined ? (call.take() as undefined) : binary(call);
}

/** An optional comparator. A built-in order places null if the element type of a range before it allows null. */
export function comparator(call: Call): Comparator<unknown> {
  let compare = comparatorOr(call.take() as Comparator<unknown> | undefined);
  for (const parameter of call.values) {
    const first = (parameter as Partial<Bounds> | null | undefined)?.first;
    const slots = isCursor(first) ? slotsAt(first) : undefined;
    if (slots) compare = orderFor(slots.type, compare);
  }
  return compare;
}

/** An optional test of equality. A comparator in its place would mean the opposite, so a number is refused. */
export function equality(call: Call): Binary | undefined {
  const equals = optionalBinary(call);
  return equals && ((a, b) => {
    const same = equals(a, b);
    if (typeof same !== 'number') return same;
    throw new TypeError(
      `The equality test of ${call.name} returned ${show(same)}, but must return a boolean: ` +
        'write (a, b) => a.id === b.id rather than a comparator.',
    );
  });
}
