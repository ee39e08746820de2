import { randomUUID } from 'node:crypto';
import { chmodSync, closeSync, constants, fstatSync, fsyncSync, lstatSync, mkdirSync, openSync, realpathSync, renameSync, unlinkSync } from 'node:fs';
import { userInfo } from 'node:os';
import { dirname, join } from 'node:path';
import { hasCode, systemError } from '../errors.js';
import { nap, portableFiles, portableName } from '../portable.js';
import type { FileCalls, OpenFile } from '../system.js';
import { Failure, type Kernel32 } from './kernel32.js';

/** libuv's `UV_FS_O_TEMPORARY`, which Node passes on but does not name. */
export const DELETE_ON_CLOSE = 0x40;
const OWNER_WRITES = 0o200;
const FSCTL_SET_ZERO_DATA = 0x980c8;
const FILE_ATTRIBUTE_READONLY = 1;
/** FileBasicInfo and FileEndOfFileInfo. */
const enum Information { Basic = 0, EndOfFile = 6 }

/** A virus scanner or an indexer opens each new file for a moment, which makes a rename fail. */
const RENAME_ATTEMPTS = 10;
const RENAME_NAP_MS = 20;

function rename(from: string, to: string, pathInUse: string): void {
  for (let attempt = 1; ; attempt++) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (!hasCode(error, 'EPERM', 'EACCES', 'EBUSY')) throw error;
      if (attempt < RENAME_ATTEMPTS) nap(RENAME_NAP_MS);
      else throw inUse(pathInUse, error);
    }
  }
}

/** Windows has one error for a file that is in use and for one that may not be changed. */
function inUse(path: string, cause: unknown): Error {
  const error = systemError('EBUSY', 'rename', path);
  error.message += '. Windows cannot replace a file that is open or read-only. Close it everywhere, and try again.';
  return Object.assign(error, { cause });
}

/** Gives the errors of other systems: Windows has no `O_NOFOLLOW`, opens a directory for writing, and says EPERM for EACCES. */
function open(path: string, flags: number, mode: number | undefined, followsLinks: boolean): OpenFile {
  if (!followsLinks && lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) {
    throw systemError(flags & constants.O_EXCL ? 'EEXIST' : 'ELOOP', 'open', path);
  }
  let file: OpenFile;
  try {
    file = portableFiles.open(path, flags, mode, true);
  } catch (error) {
    if (!hasCode(error, 'EPERM', 'EISDIR')) throw error;
    if (flags & constants.O_EXCL && lstatSync(path, { throwIfNoEntry: false })) throw systemError('EEXIST', 'open', path);
    throw hasCode(error, 'EPERM') ? systemError('EACCES', 'open', path) : error;
  }
  if (!(flags & constants.O_RDWR && fstatSync(file.fd).isDirectory())) return file;
  file.close();
  throw systemError('EISDIR', 'open', path);
}

/** Where it works, the name goes at once, though other handles are open. */
function unlinkIfAllowed(path: string): void {
  try {
    unlinkSync(path);
  } catch (error) {
    if (!hasCode(error, 'EPERM', 'EACCES', 'EBUSY', 'ENOENT')) throw error;
  }
}

/**
 * Windows may refuse to delete a file that is mapped, yet agrees to do so when its last handle closes. The file would keep
 * its name until then, so it is given another. That comes second, so that a kill in between leaves nothing behind.
 */
function remove(path: string): void {
  const stats = lstatSync(path);
  if (stats.isDirectory()) throw systemError('EISDIR', 'unlink', path);
  if (stats.isSymbolicLink()) return unlinkSync(path);
  if (!(stats.mode & OWNER_WRITES)) chmodSync(path, OWNER_WRITES);
  const doomed = open(path, constants.O_RDONLY | DELETE_ON_CLOSE, undefined, true);
  const renamed = join(dirname(path), `stowage-removed-${randomUUID()}`);
  try {
    rename(path, renamed, path);
    unlinkIfAllowed(renamed);
  } finally {
    doomed.close();
  }
}

function syncDirectory(path: string): void {
  let fd: number | undefined;
  try {
    fsyncSync((fd = openSync(path, 'r+')));
  } catch (error) {
    // It takes the permission to write to the directory, and a file system that has the call.
    if (!hasCode(error, 'EPERM', 'EACCES', 'ENOENT', 'EINVAL', 'EISDIR', 'ENOTSUP')) throw error;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

export function fileCalls(kernel: Kernel32): FileCalls {
  const setFileInformation = kernel.func('int SetFileInformationByHandle(intptr_t, int, void *, uint32_t)');

  function inform(fd: number, kind: Information, ...fields: number[]): void {
    const record = BigInt64Array.from(fields, BigInt);
    kernel.check(setFileInformation(kernel.handleOf(fd), kind, record, record.byteLength), 'SetFileInformationByHandle');
  }

  return {
    ...portableFiles,
    open,
    remove,
    syncDirectory,
    // The native one fails on some drives, and under Wine for a file that is mapped.
    realPath: (path) => realpathSync(path),
    // All that a mode can say here is that the file is read-only. The four times before the attributes stay as they are.
    setMode(fd, _path, mode) {
      if (!(mode & OWNER_WRITES)) inform(fd, Information.Basic, 0, 0, 0, 0, FILE_ATTRIBUTE_READONLY);
    },
    // Between the closing and the rename, another process could open the old file, commit to it and close it again. So
    // for that time there is an event named after the file, which whoever opens it looks for. It ends with its process.
    replace(from, to, own) {
      const event = own && kernel.check(kernel.createEvent(`replacing.${own.identity}`), 'CreateEvent');
      try {
        own?.close();
        rename(from, to, to);
      } finally {
        if (event) kernel.close(event);
      }
    },
    isBeingReplaced(identity) {
      const event = kernel.openEvent(`replacing.${identity}`);
      if (event) kernel.close(event);
      // Another user's event exists, though it cannot be opened.
      return Boolean(event) || kernel.lastError() === Failure.AccessDenied;
    },
    pathOfName(name) {
      // Not from the environment, which two processes of one user need not share.
      const directory = join(userInfo().homedir, 'AppData', 'Local', 'stowage');
      mkdirSync(directory, { recursive: true });
      return join(directory, portableName(name));
    },
    // `ftruncate` has no code for a file that is mapped.
    truncate: (fd, length) => inform(fd, Information.EndOfFile, length),
    deallocate(fd, offset, bytes) {
      kernel.control(fd, FSCTL_SET_ZERO_DATA, BigInt64Array.of(BigInt(offset), BigInt(offset + bytes)));
    },
  };
}
