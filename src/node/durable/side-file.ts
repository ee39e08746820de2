import { constants, fchownSync, fstatSync } from 'node:fs';
import { SegmentFormatError, StowageError } from '../../errors.js';
import type { Descriptor } from '../descriptor.js';
import { setMode } from '../mode.js';
import type { Place } from '../place.js';
import { SegmentFile } from '../segment-file.js';
import { system } from '../system/current.js';
import { hasCode } from '../system/errors.js';

/** Where the two files are that a durable file has beside it while it is open for writing. */
export interface SidePlaces {
  readonly log: Place;
  readonly index: Place;
}

/** They are named after the real path, so that every symbolic link to a file leads to the same log. */
export function sidePlaces(path: string): SidePlaces {
  return sidePlacesAt(system().realPath(path));
}

export function sidePlacesAt(path: string): SidePlaces {
  return { log: { path: `${path}-log`, followsLinks: false }, index: { path: `${path}-shm`, followsLinks: false } };
}

export function openIfPresent(place: Place, access: number): SegmentFile | undefined {
  let file: SegmentFile;
  try {
    file = new SegmentFile(place, access);
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return undefined;
    throw error;
  }
  if (file.isRegular) return file;
  file.close();
  throw notOurs(place);
}

/** Makes a new file that the same users may use as `model`. */
export function createBeside(model: Descriptor, place: Place): SegmentFile {
  const { mode, uid, gid } = fstatSync(model.fd);
  const file = new SegmentFile(place, constants.O_RDWR | constants.O_CREAT | constants.O_EXCL, mode & 0o777);
  try {
    setMode(file, mode & 0o777);
    fchownSync(file.fd, process.getuid?.() === 0 ? uid : -1, gid);
  } catch (error) {
    // The file system has no owners, or this user is not in the group.
    if (hasCode(error, 'EPERM', 'EINVAL', 'ENOSYS', 'ENOTSUP', 'ERR_ACCESS_DENIED')) return file;
    file.close();
    throw error;
  }
  return file;
}

/** Whether a file starts with `magic`, or with what a power cut can leave of it. */
export function startsLike(file: SegmentFile, magic: Uint8Array): boolean {
  return file.read(0, magic.length).every((byte, index) => byte === 0 || byte === magic[index]);
}

export function notOurs({ path }: Place): SegmentFormatError {
  return new SegmentFormatError(`${path} was not made by Stowage, and a durable file needs that name. Move it away.`);
}

export function replacedMeanwhile({ path }: Descriptor): StowageError {
  return new StowageError(`${path} was removed or replaced while it was being opened. Open it again.`);
}
