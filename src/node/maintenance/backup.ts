import { constants, fstatSync, statSync } from 'node:fs';
import { OutOfMemoryError, UnsupportedError } from '../../errors.js';
import type { SegmentCore } from '../../segment/core.js';
import { Control } from '../../segment/header.js';
import { makeDurable } from '../durable/creation.js';
import { checkNoLog } from '../durable/maintenance.js';
import type { FileBacking } from '../file-backing.js';
import { setMode } from '../mode.js';
import { placeAt } from '../place.js';
import { SegmentFile } from '../segment-file.js';
import { system } from '../system/current.js';
import { hasCode } from '../system/errors.js';
import type { OnProgress } from './progress.js';
import { Replacement } from './replacement.js';

const CHUNK_BYTES = 1 << 20;

/** Writes one state of the segment, straight from the mapping. On a read-only handle it may have to start again. */
function writeImage(core: SegmentCore, fd: number, onProgress: OnProgress): void {
  core.inspectAll(() => {
    const { size, space, geometry } = core;
    // The copy gets new checksums, which must not vouch for damaged pages.
    core.backing.durability?.verify();
    for (let offset = 0; offset < size; offset += CHUNK_BYTES) {
      onProgress('Copying', offset, size);
      system().write(fd, space.u8.subarray(offset, Math.min(size, offset + CHUNK_BYTES)), offset);
    }
    // Whoever holds the segment's own locks holds them in the original.
    system().write(fd, new Uint8Array(Control.Participants), geometry.control);
    system().truncate(fd, size);
  });
}

/** Copies a live file to `path`: see `MappedFile.backup`. */
export function backUp(core: SegmentCore, path: string, onProgress: OnProgress): void {
  core.checkOpen();
  if (core.inTransaction) throw new UnsupportedError('backup() cannot be called inside a transaction. Call it afterwards.');
  const original = fstatSync((core.backing as FileBacking).file.fd, { bigint: true });
  const existing = statSync(path, { bigint: true, throwIfNoEntry: false });
  if (existing?.dev === original.dev && existing.ino === original.ino) {
    throw new UnsupportedError(`${path} is the file itself. Give the backup another path.`);
  }
  const replacement = new Replacement(path);
  if (core.backing.durability) checkNoLog(replacement.path);
  const mode = Number(original.mode) & 0o777;
  try {
    const copy = new SegmentFile(placeAt(replacement.temporaryPath), constants.O_RDWR | constants.O_CREAT | constants.O_EXCL, mode);
    try {
      setMode(copy, mode);
      writeImage(core, copy.fd, onProgress);
      onProgress('Syncing', 0, 0);
      if (core.backing.durability) makeDurable(copy);
      else system().syncData(copy.fd);
    } finally {
      copy.close();
    }
    replacement.commit();
  } catch (cause) {
    replacement.discard();
    if (!hasCode(cause, 'ENOSPC', 'EDQUOT', 'EFBIG')) throw cause;
    const { code } = cause as NodeJS.ErrnoException;
    throw new OutOfMemoryError(`there is no room for the backup ${path} (${code}). Free some space on its file system.`, { cause });
  }
}
