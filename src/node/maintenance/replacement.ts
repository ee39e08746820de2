import { randomBytes } from 'node:crypto';
import { readdirSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { UnsupportedError } from '../../errors.js';
import { system } from '../system/current.js';
import { hasCode } from '../system/errors.js';
import type { OwnHandles } from '../system/system.js';

// A temporary file is named  NAME.PID-RANDOM.partial,  and lies beside the file that it will replace.
const TEMPORARY = /^(.*)\.(\d+)-[0-9a-f]{8}\.partial$/s;
/** So much of NAME that the whole fits the 255 bytes of a file name. */
const NAME_PREFIX = /^.{0,50}/su;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return !hasCode(error, 'ESRCH');
  }
}

/** Deletes the temporary files that killed processes left, which may be what fills the disk. */
function removeLeftovers(directory: string, prefix: string): void {
  try {
    for (const name of readdirSync(directory)) {
      const match = TEMPORARY.exec(name);
      if (match?.[1] === prefix && !isRunning(+match[2])) rmSync(join(directory, name), { force: true });
    }
  } catch (error) {
    // The directory cannot be listed, or the file is another user's. Neither stops the work itself.
    if (!hasCode(error, 'EACCES', 'EPERM')) throw error;
  }
}

/** A new file that is to take the place of another, or of none, all at once. */
export class Replacement {
  /** The path to replace. A symbolic link is followed, as it would be by a write. */
  readonly path: string;
  /** Where the caller is to create the new file. */
  readonly temporaryPath: string;

  constructor(path: string) {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) throw new UnsupportedError(`${path} is not a regular file, so it cannot be replaced by one.`);
    this.path = existing ? system().realPath(path) : join(system().realPath(dirname(path)), basename(path));
    const directory = dirname(this.path);
    const prefix = NAME_PREFIX.exec(basename(this.path))![0];
    this.temporaryPath = join(directory, `${prefix}.${process.pid}-${randomBytes(4).toString('hex')}.partial`);
    removeLeftovers(directory, prefix);
  }

  /** Renames the new file, which has been synced and closed, into place. */
  commit(own?: OwnHandles): void {
    system().replace(this.temporaryPath, this.path, own);
    system().syncDirectory(dirname(this.path));
  }

  /** Deletes the new file, unless it was committed. */
  discard(): void {
    rmSync(this.temporaryPath, { force: true });
  }
}
