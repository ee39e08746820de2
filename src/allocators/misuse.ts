import { checkCount, figure, show } from '../checks.js';

/** The error for a double free or a foreign pointer, which mostly cannot be told apart. */
export function badFreeError(pointer: unknown, owner: string): RangeError {
  const block = typeof pointer === 'number' ? `the block at offset ${figure(pointer)}` : show(pointer);
  return new RangeError(`Cannot free ${block}: it was freed already, or did not come from this ${owner}.`);
}

/** Throws unless `value` is a whole number from `least` to `most`. */
export function checkBetween(value: number, name: string, least: number, most: number): void {
  checkCount(value, name, least);
  if (value > most) throw new RangeError(`${name} must be from ${figure(least)} to ${figure(most)}, not ${figure(value)}.`);
}
