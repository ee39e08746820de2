import { show } from '../checks.js';
import type { Descriptor } from './descriptor.js';
import { system } from './system/current.js';

export const OWNER_ONLY = 0o600;
const PERMISSION_BITS = 0o777;

export function checkMode(mode: number = OWNER_ONLY): number {
  if (Number.isInteger(mode) && mode >= 0 && mode <= PERMISSION_BITS) return mode;
  const Problem = typeof mode === 'number' ? RangeError : TypeError;
  throw new Problem(`mode must be permission bits from 0 to 0o777, such as 0o660, not ${show(mode)}.`);
}

/** Gives a file that this process has just made exactly `mode`, which the umask may have narrowed. */
export function setMode(file: Descriptor, mode: number): void {
  system().setMode(file.fd, file.path, mode);
}
