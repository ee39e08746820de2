import { figure, show } from '../../checks.js';

/** The greatest power of two that a header's signed word holds. */
export const MAX_CAPACITY = 0x40000000;

/** The `capacity` option of a ring buffer, checked. */
export function checkCapacity(capacity: unknown): number {
  if (typeof capacity !== 'number') throw new TypeError(`A RingBuffer needs a capacity, not ${show(capacity)}: pass { capacity: 100 } or the like.`);
  if (Number.isInteger(capacity) && capacity >= 1 && capacity <= MAX_CAPACITY) return capacity;
  throw new RangeError(`The capacity of a RingBuffer is a whole number from 1 to ${figure(MAX_CAPACITY)}, not ${show(capacity)}.`);
}
