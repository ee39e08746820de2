import type { AddressSpace } from '../../memory/address-space.js';

/** No container has had this many inserts, and serials that go on from it stay exact. */
const MAX_COUNTER = 2 ** 52;

/** A serial above `counter`. Going on from the space's last, a rolled-back or swapped-in element never passes for another. */
export function serialAfter(space: AddressSpace, counter: number): number {
  return (space.lastElementSerial = Math.max(space.lastElementSerial, counter) + 1);
}

/** Whether a stored counter is one that `serialAfter` can go on from. */
export function isCounter(counter: number): boolean {
  return Number.isInteger(counter) && counter >= 0 && counter <= MAX_COUNTER;
}
