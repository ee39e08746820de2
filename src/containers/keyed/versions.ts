import type { AddressSpace } from '../../memory/address-space.js';
import { versionAfter, type Header } from '../../memory/header.js';

/** No container has had this many inserts, and serials that go on from it stay exact. */
const MAX_COUNTER = 2 ** 52;

/** Records that elements were added, removed or moved. */
export function nextVersion(header: Header): number {
  return (header.version = versionAfter(header.version));
}

/** A serial above `counter`. Going on from the space's last, a rolled-back or swapped-in element never passes for another. */
export function serialAfter(space: AddressSpace, counter: number): number {
  return (space.lastElementSerial = Math.max(space.lastElementSerial, counter) + 1);
}

/** The serial for a new element. */
export function nextSerial(space: AddressSpace, header: Header): number {
  return (header.counter = serialAfter(space, header.counter));
}

/** Whether a stored counter is one that `nextSerial` can go on from. */
export function isCounter(counter: number): boolean {
  return Number.isInteger(counter) && counter >= 0 && counter <= MAX_COUNTER;
}

export function changedError(): TypeError {
  return new TypeError('A comparator, hash function or getter changed the container in the middle of another change, or of a search.');
}
