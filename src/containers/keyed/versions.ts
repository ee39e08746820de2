import type { AddressSpace } from '../../memory/address-space.js';
import type { Header } from '../../memory/header.js';

/** No container has had this many inserts, and serials that go on from it stay exact. */
const MAX_COUNTER = 2 ** 52;

/** Records that elements were added, removed or moved. The version stays a small integer in every engine. */
export function nextVersion(header: Header): number {
  return (header.version = (header.version + 1) & 0x3fffffff);
}

/** The serial for a new element. Going on from the space's last, a rolled-back or swapped-in element never passes for another. */
export function nextSerial(space: AddressSpace, header: Header): number {
  return (header.counter = space.lastElementSerial = Math.max(space.lastElementSerial, header.counter) + 1);
}

/** Whether a stored counter is one that `nextSerial` can go on from. */
export function isCounter(counter: number): boolean {
  return Number.isInteger(counter) && counter >= 0 && counter <= MAX_COUNTER;
}

export function changedError(): TypeError {
  return new TypeError('A comparator, hash function or getter changed the container in the middle of another change, or of a search.');
}
