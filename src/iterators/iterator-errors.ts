import { show } from '../checks.js';
import { InvalidIteratorError } from '../errors.js';

export function outsideError(action: string): InvalidIteratorError {
  return new InvalidIteratorError(`cannot ${action} outside the container. Compare the iterator with end() or begin() first.`);
}

export function foreignError(): InvalidIteratorError {
  return new InvalidIteratorError('expected an iterator of the same container and direction, such as its begin() or end().');
}

export function goneError(): InvalidIteratorError {
  return new InvalidIteratorError('the element of this iterator was removed. Carry on from the iterator that erase() returns.');
}

export function backwardError(): InvalidIteratorError {
  return new InvalidIteratorError('the first iterator of a range must not be after the last.');
}

export function readOnlyError(): TypeError {
  return new TypeError('The elements of a set or map cannot be overwritten. On a map, assign to the iterator\'s mapped.');
}

/** Passes on how far a random-access iterator is to reach, unless that is no whole number. */
export function checkSteps(n: number): number {
  if (Number.isInteger(n)) return n;
  throw new RangeError(`An iterator moves by a whole number, not by ${show(n)}.`);
}
