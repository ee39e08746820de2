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
