import { constants, unlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { show } from '../checks.js';
import { system } from './linux.js';

/** Where a file is, and the flags that every opening of it takes. */
export interface Place {
  readonly path: string;
  readonly flags: number;
}

/** With the longest prefix, it fits the 255 bytes of a file name. */
const MAX_NAME_BYTES = 200;

/** A path of the user's choice, which may lead through links. */
export function placeAt(path: string | URL): Place {
  const text = path instanceof URL ? fileURLToPath(path) : path;
  if (typeof text !== 'string' || text === '') throw new TypeError(`Expected a path or a file URL, not ${show(path)}.`);
  return { path: resolve(text), flags: 0 };
}

/** A name in a directory that every user may write to, so a link there is not to be trusted. */
export function placeNamed(name: string, prefix = ''): Place {
  if (typeof name !== 'string') throw new TypeError(`A name must be a string, not ${show(name)}.`);
  if (/^\.{0,2}$|[/\\\0\p{Surrogate}]/u.test(name)) {
    throw new TypeError(`${show(name)} cannot be a name. Use well-formed text with no slash, backslash or NUL, other than "." and "..".`);
  }
  const bytes = Buffer.byteLength(name);
  if (bytes > MAX_NAME_BYTES) throw new RangeError(`A name may have ${MAX_NAME_BYTES} bytes of UTF-8 at most, not ${bytes}.`);
  return { path: `${system().namesDirectory}/${prefix}${name}`, flags: constants.O_NOFOLLOW };
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException).code ?? '');
}

/** Gives false if there was nothing to remove. */
export function remove({ path }: Place): boolean {
  try {
    unlinkSync(path);
    return true;
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return false;
    throw error;
  }
}
