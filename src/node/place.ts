import { realpathSync } from 'node:fs';
import { dirname, isAbsolute, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { show } from '../checks.js';
import { system } from './system/current.js';
import { hasCode } from './system/errors.js';
import { portableFiles } from './system/portable.js';
import type { FileCalls } from './system/system.js';

/** Where a file is. */
export interface Place {
  /** An absolute path. */
  readonly path: string;
  /** Whether its last part may be a symbolic link. */
  readonly followsLinks: boolean;
}

/** With the longest prefix, it fits the 255 bytes of a file name. */
const MAX_NAME_BYTES = 200;

/** The absolute path of the file that `fs.open` would give. */
function absolute(path: string): string {
  // Windows folds `..` as text, as `resolve` does. Other systems first follow the link that comes before it.
  const [, parent, rest] = (process.platform !== 'win32' && /^((?:.*\/)?\.\.)(\/.*)?$/s.exec(path)) || [];
  if (parent === undefined) return resolve(path);
  try {
    return resolve(realpathSync.native(parent) + (rest ?? ''));
  } catch {
    // Whatever uses the path meets the same failure, and reports it.
    return isAbsolute(path) ? path : `${process.cwd()}/${path}`;
  }
}

/** Not by `instanceof`, since a URL may come from another realm, such as jsdom's. */
function isUrl(path: unknown): path is URL {
  return typeof (path as URL | undefined)?.href === 'string' && typeof (path as URL).protocol === 'string';
}

/** A path of the user's choice, which may lead through links. */
export function placeAt(path: string | URL): Place {
  const text = isUrl(path) ? fileURLToPath(path.href) : path;
  if (typeof text !== 'string' || text === '') throw new TypeError(`Expected a path or a file URL, not ${show(path)}.`);
  return { path: absolute(text), followsLinks: true };
}

/** A name in a directory that other users may write to, so a link there is not to be trusted. */
export function placeNamed(name: string, prefix = ''): Place {
  if (typeof name !== 'string') throw new TypeError(`A name must be a string, not ${show(name)}.`);
  if (/^\.{0,2}$|[/\\\0\p{Surrogate}]/u.test(name)) {
    throw new TypeError(`${show(name)} cannot be a name. Use well-formed text with no slash, backslash or NUL, other than "." and "..".`);
  }
  const bytes = Buffer.byteLength(name);
  if (bytes > MAX_NAME_BYTES) throw new RangeError(`A name may have ${MAX_NAME_BYTES} bytes of UTF-8 at most, not ${bytes}.`);
  return { path: system().pathOfName(prefix + name), followsLinks: false };
}

/** Makes a file's name survive a power cut. The name is in the directory of the file itself, not of a link to it. */
export function syncName(path: string): void {
  try {
    system().syncDirectory(dirname(system().realPath(path)));
  } catch (error) {
    // The file was removed or renamed since it was opened.
    if (!hasCode(error, 'ENOENT')) throw error;
  }
}

/** A file can be removed even where none can be mapped. */
function fileCalls(): Pick<FileCalls, 'remove'> {
  try {
    return system();
  } catch {
    return portableFiles;
  }
}

/** Gives false if there was nothing to remove. */
export function remove({ path }: Place): boolean {
  try {
    fileCalls().remove(path);
    return true;
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return false;
    throw error;
  }
}
