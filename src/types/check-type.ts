import { figure, show } from '../checks.js';
import { isTypeOfOtherCopy, twoCopiesError } from './other-copy.js';
import { Type } from './type.js';

/** The most characters in a type's description, which a segment stores. */
export const MAX_DESCRIPTION_LENGTH = 65_536;
/** The most levels of types within types. */
export const MAX_TYPE_DEPTH = 32;

/** Throws unless `type` is an element type. */
export function checkType(type: unknown, name: string): asserts type is Type {
  if (!(type instanceof Type)) {
    if (isTypeOfOtherCopy(type)) throw twoCopiesError(name);
    throw new TypeError(`${name} must be an element type from 'stowage/types', such as t.f64 or t.string, not ${show(type)}.`);
  }
}

function depthOf(type: Type): number {
  return type.parts.reduce((depth, part) => Math.max(depth, depthOf(part)), 0) + 1;
}

/** Throws if a type that was just put together exceeds the limits of the format. */
export function checkLimits<X extends Type>(type: X): X {
  const { length } = type.description;
  if (length > MAX_DESCRIPTION_LENGTH) {
    throw new RangeError(`A type's description may have ${figure(MAX_DESCRIPTION_LENGTH)} characters; this has ${figure(length)}.`);
  }
  if (depthOf(type) > MAX_TYPE_DEPTH) throw new RangeError(`Types may nest ${MAX_TYPE_DEPTH} deep at most.`);
  return type;
}

/** Throws unless a segment can hold `type`. */
export function checkPortable(type: Type): void {
  if (type.portable) return;
  throw new TypeError(
    `A segment cannot hold ${type.description}, because t.any refers to the JavaScript heap. ` +
      'Use t.f64, t.string, t.struct({ … }), t.json() or another type from \'stowage/types\'.',
  );
}

/** Says where in a value a write failed, in front of the message of an error that a part of it raised. */
export function prefixMessage(error: unknown, place: string): void {
  if ((error instanceof TypeError || error instanceof RangeError) && !Object.isFrozen(error)) error.message = `${place}: ${error.message}`;
}
