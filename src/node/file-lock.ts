import { constants } from 'node:fs';
import { checkOptions } from '../checks.js';
import { SharedLockable } from '../sync/lockable.js';
import { FileMode, LockedFile } from './locked-file.js';
import type { PermissionOptions } from './mapped-segment.js';
import { checkMode, setMode } from './mode.js';
import { placeAt, type Place } from './place.js';
import { hasCode } from './system/errors.js';
import { Hold } from './system/system.js';

/**
 * An advisory lock on any file or directory, exclusive or shared, which other programs see as that of `flock`. It
 * belongs to the handle: any two exclude each other, even in one thread, and closing another descriptor of the file
 * leaves it alone. The kernel ends it with its holder and keeps no record, so `ownerDied` is never set.
 * Windows cannot lock a directory, and on macOS the file must not be that of an open segment.
 *
 * @example
 * ```ts
 * import { appendFileSync } from 'node:fs';
 * import { FileLock } from 'stowage/node';
 *
 * const lock = FileLock.openOrCreate('events.log');
 * lock.withLock(() => appendFileSync('events.log', 'started\n'));
 * lock.close();
 * ```
 * @category Sharing between processes
 */
export class FileLock extends SharedLockable {
  /** The absolute path by which it was opened. */
  readonly path: string;

  private constructor(file: LockedFile) {
    super(file, new FileMode(file, Hold.Exclusive), new FileMode(file, Hold.Shared));
    this.path = file.path;
  }

  /** A handle, unlocked, on a file that this process may read. It throws with the code `ENOENT` if there is none. */
  static open(path: string | URL): FileLock {
    return new FileLock(openFile(placeAt(path), 0));
  }

  /** As {@link open}, but it makes an empty file if there is none. */
  static openOrCreate(path: string | URL, options?: PermissionOptions): FileLock {
    checkOptions(options, ['mode'], 'FileLock.openOrCreate(path, OPTIONS)');
    return new FileLock(createFile(placeAt(path), checkMode(options?.mode)));
  }

  /** Ends this handle and its holds. A second call does nothing. */
  close(): void {
    this.dispose();
  }
}

function openFile(place: Place, flags: number, mode?: number): LockedFile {
  return new LockedFile(place, constants.O_RDONLY | flags, mode);
}

function createFile(place: Place, mode: number): LockedFile {
  let file: LockedFile | undefined;
  try {
    file = openFile(place, constants.O_CREAT | constants.O_EXCL, mode);
    setMode(file, mode);
    return file;
  } catch (error) {
    file?.close();
    if (hasCode(error, 'EEXIST')) return openFile(place, 0);
    throw error;
  }
}
