import type { Cursor } from '../../iterators/cursor.js';
import { IterableCursor } from '../../iterators/iterable-cursor.js';
import { isTypeOfOtherCopy } from '../../types/other-copy.js';
import { findTraits } from '../../types/traits.js';
import { sameValueZero, Type } from '../../types/type.js';
import { elementTypeAt } from './element-type.js';
import type { Binary } from './parameters.js';

/** The element type, unless its equality is that of `Map` anyway. */
function typeAt(cursor: Cursor): Type | undefined {
  // An adaptor has no iterators, but it has an element type.
  const type = cursor instanceof IterableCursor ? findTraits(cursor.iterable)?.type : elementTypeAt(cursor);
  if (isTypeOfOtherCopy(type)) return (type as Type).plain ? undefined : (type as Type);
  return type instanceof Type && !type.plain && type.equals !== Type.prototype.equals ? type : undefined;
}

/** Value equality for the elements at `cursor`. Of two ranges, a type that compares contents wins over one with `t.any` in it. */
export function equalityAt(cursor: Cursor, other?: Cursor): Binary {
  const mine = typeAt(cursor);
  const theirs = other && typeAt(other);
  const type = mine?.portable ? mine : (theirs ?? mine);
  return type ? (a, b) => type.equals(a, b) : sameValueZero;
}

/** A predicate for the elements at `cursor` that equal `value`. */
export function equalTo(cursor: Cursor, value: unknown): (element: unknown) => unknown {
  const equals = equalityAt(cursor);
  return (element) => equals(element, value);
}
