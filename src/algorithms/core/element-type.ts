import type { Slots } from '../../allocators/slots.js';
import { slotsAt, type Cursor } from '../../iterators/cursor.js';
import { isTypeOfOtherCopy, twoCopiesError } from '../../types/other-copy.js';
import type { Type } from '../../types/type.js';

// The iterators of another copy of the package are used like a user's own, through their public members. Only their
// element type is looked at, because it decides which elements are equal and whether they can be moved as values.

/** The element type, if `cursor` is the iterator of a container of either copy of the package. */
export function elementTypeAt(cursor: Cursor): Type | undefined {
  const theirs = (cursor as { slots?: { type?: Type } }).slots?.type;
  return slotsAt(cursor)?.type ?? (isTypeOfOtherCopy(theirs) ? theirs : undefined);
}

/** Whether an element is, or contains, a live handle such as a nested container. Records and wrappers only hold their parts. */
function readsAsHandle(type: Type): boolean {
  return type.fields || 'inner' in type ? type.parts.some(readsAsHandle) : type.parts.length > 0;
}

/**
 * `slotsAt`, for an algorithm that moves elements about. Without slots they are read and written back as values.
 * @throws TypeError if that would lose elements: overwriting a nested container destroys it while its handle is held.
 */
export function slotsForMoving(cursor: Cursor): Slots | undefined {
  const slots = slotsAt(cursor);
  const type = slots ? undefined : elementTypeAt(cursor);
  if (type && readsAsHandle(type)) throw twoCopiesError(`Cannot move elements of ${type.description}, because their container`);
  return slots;
}
