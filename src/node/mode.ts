import { chmodSync, fchmodSync, fstatSync } from 'node:fs';
import { show } from '../checks.js';
import type { Descriptor } from './descriptor.js';
import { hasCode } from './system/errors.js';

export const OWNER_ONLY = 0o600;
const PERMISSION_BITS = 0o777;

export function checkMode(mode: number = OWNER_ONLY): number {
  if (Number.isInteger(mode) && mode >= 0 && mode <= PERMISSION_BITS) return mode;
  const Problem = typeof mode === 'number' ? RangeError : TypeError;
  throw new Problem(`mode must be permission bits from 0 to 0o777, such as 0o660, not ${show(mode)}.`);
}

/** Gives a file that this process has just made exactly `mode`, which the umask may have narrowed. */
export function setMode(file: Descriptor, mode: number): void {
  if ((fstatSync(file.fd).mode & PERMISSION_BITS) === mode) return;
  try {
    fchmodSync(file.fd, mode);
  } catch (error) {
    // `node --permission` allows the call only by path. A file system without modes, such as FAT, refuses it.
    if (hasCode(error, 'ERR_ACCESS_DENIED')) chmodSync(file.path, mode);
    else if (!hasCode(error, 'EPERM', 'ENOTSUP')) throw error;
  }
}
