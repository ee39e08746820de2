import { Slots } from '../allocators/slots.js';
import { show } from '../checks.js';
import type { Stored } from '../memory/layout.js';
import { IndexIterator } from './index-iterator.js';
import { backwardError } from './iterator-errors.js';

/** Any iterator, as the library's own code sees it once it has checked that the members which it needs are there. */
export interface Cursor {
  value: unknown;
  /** Only where {@link slotsAt} finds slots. */
  stored: Stored;
  readonly readOnly?: boolean;
  next(): Cursor;
  prev(): Cursor;
  clone(): Cursor;
  equals(other: Cursor): boolean;
  advance(n: number): Cursor;
  distanceTo(other: Cursor): number;
  compare(other: Cursor): number;
  get(n: number): unknown;
  set(n: number, value: unknown): void;
}

/** The elements from `first` up to `last`. `first` is a private copy, which its holder may move. */
export interface Bounds {
  readonly first: Cursor;
  readonly last: Cursor;
}

export function hasMethod(object: unknown, name: string): boolean {
  return typeof (object as Record<string, unknown> | undefined)?.[name] === 'function';
}

/** A JavaScript iterator has no `clone`, and a container no `next`. */
export function isCursor(value: unknown): value is Cursor {
  const cursor = value as Partial<Cursor> | undefined;
  return typeof cursor?.next === 'function' && typeof cursor.clone === 'function';
}

export function isBidirectional(cursor: Cursor): boolean {
  return typeof cursor.prev === 'function';
}

export function isRandomAccess(cursor: Cursor): boolean {
  return typeof cursor.advance === 'function' && typeof cursor.distanceTo === 'function' && typeof cursor.get === 'function';
}

/** How the elements are stored, if this is an iterator of one of the library's containers. */
export function slotsAt(cursor: Cursor): Slots | undefined {
  const { slots } = cursor as { slots?: unknown };
  return slots instanceof Slots ? slots : undefined;
}

/** `value`, which the function `name` was given as an iterator that reads. */
export function checkCursor(value: unknown, name: string): Cursor {
  if (isCursor(value) && typeof value.equals === 'function') return value;
  throw new TypeError(`${name} expected an iterator, such as begin() and end() give, not ${show(value)}.`);
}

export function checkBidirectional(cursor: Cursor, name: string): void {
  if (!isBidirectional(cursor)) throw new TypeError(`${name} needs a bidirectional iterator, but this one has no prev().`);
}

/** Throws if `first` and `last` are no range, as far as that shows in O(1). */
export function checkBounds({ first, last }: Bounds): void {
  if (first instanceof IndexIterator) {
    if (IndexIterator.indexIn(first.source, first) > IndexIterator.indexIn(first.source, last)) throw backwardError();
  } else if (isRandomAccess(first) && first.distanceTo(last) < 0) {
    throw backwardError();
  }
}

/** Moves `cursor` by `n` positions. */
export function step(cursor: Cursor, n: number): Cursor {
  if (isRandomAccess(cursor)) cursor.advance(n);
  else if (n < 0) for (let i = 0; i > n; i--) cursor.prev();
  else for (let i = 0; i < n; i++) cursor.next();
  return cursor;
}

/** The number of steps from `first` to `last`, neither of which it moves. */
export function lengthOf({ first, last }: Bounds): number {
  if (isRandomAccess(first)) return first.distanceTo(last);
  let length = 0;
  for (const cursor = first.clone(); !cursor.equals(last); cursor.next()) length++;
  return length;
}
