import { checkBounds, slotsAt, type Bounds, type Cursor } from '../../iterators/cursor.js';
import { IndexIterator } from '../../iterators/index-iterator.js';
import type { Span } from '../../iterators/indexed.js';
import { Kind, type NumericArray } from '../../memory/layout.js';

/**
 * The stored elements of a range, where they lie side by side. A callback could move or free them, so no run is kept
 * across a call to the user's code.
 */
export interface Run extends Span {
  readonly end: number;
}

/** Whether the elements at `cursor` are stored as the values themselves. */
export function isPlain(cursor: Cursor): boolean {
  return slotsAt(cursor)?.plain ?? true;
}

/** The run of a range that is contiguous and not empty. Pass `writing` before changing it, so that a transaction saves it first. */
export function storedRun(bounds: Bounds, writing: boolean): Run | undefined {
  const { first, last } = bounds;
  if (!(first instanceof IndexIterator)) return undefined;
  checkBounds(bounds);
  const count = first.distanceTo(last);
  const span = count > 0 ? first.source.span(first.index, count, writing) : undefined;
  return span && { kind: span.kind, array: span.array, start: span.start, end: span.start + count };
}

/** The same, if it holds the values themselves. */
export function plainRun(bounds: Bounds, writing: boolean): Run | undefined {
  return isPlain(bounds.first) ? storedRun(bounds, writing) : undefined;
}

/** The same, if they are in a typed array. */
export function numericRun(bounds: Bounds, writing: boolean): Run | undefined {
  const run = plainRun(bounds, false);
  if (!run || !isTyped(run)) return undefined;
  return writing ? storedRun(bounds, true) : run;
}

export function isTyped(span: Span): boolean {
  return span.kind < Kind.Number;
}

/** A view of a run that is in a typed array. */
export function viewOf({ array, start, end }: Run): NumericArray {
  return (array as unknown as NumericArray).subarray(start, end);
}
