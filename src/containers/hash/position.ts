import type { StowageError } from '../../errors.js';
import type { AddressSpace } from '../../memory/address-space.js';
import { NO_ENTRY } from './hash-schema.js';

/** The place of an element, in a form that can be found again after any change. */
export interface Position {
  /** Where the element was last seen. */
  readonly entry: number;
  readonly serial: number;
  readonly group: number;
  readonly token: number;
}

/** The end is after every element, however many more are added. */
export const END: Position = { entry: NO_ENTRY, serial: Infinity, group: Infinity, token: 0 };

export function isBefore(a: Position, b: Position): boolean {
  return a.group < b.group || (a.group === b.group && a.serial < b.serial);
}

/** A walk that kept a damaged serial might start over for ever. */
export function noSerialError(space: AddressSpace): StowageError {
  return space.damaged('an element of a hash table has no serial.');
}
