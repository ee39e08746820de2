import { constants } from 'node:fs';
import { OwnerDiedError } from '../errors.js';
import type { SegmentCore } from '../segment/core.js';
import type { FileBacking } from './file-backing.js';
import type { Mapping } from './mapping.js';
import { LockByte, type SegmentFile } from './segment-file.js';
import { system } from './system/current.js';
import { hasCode } from './system/errors.js';
import { Hold } from './system/system.js';

// A file may be longer than its segment: after `shrinkToFit` or a rollback, and on Windows whenever it is mapped. The
// last handle to leave cuts it, since no stale handle can read there any more.

/** Ends a handle on a mapped file. */
export function closeCore(core: SegmentCore): void {
  const { file, mapping } = core.backing as FileBacking;
  let length: number | undefined;
  try {
    if (mapping.mayResize && file.length > core.size && file.lock(LockByte.Attached, Hold.Exclusive)) length = settledSize(core);
  } finally {
    core.close();
    mapping.close();
    try {
      if (length !== undefined) cut(file, length, core.readOnly);
    } finally {
      file.close();
    }
  }
}

/** Unmaps a file that could not be opened, and gives it back the `length` that it had before it was mapped. */
export function abandonMapping(file: SegmentFile, mapping: Mapping, length: number): void {
  mapping.close();
  if (!system().mappingExtendsFile || file.length <= length || !file.lock(LockByte.Attached, Hold.Exclusive)) return;
  // Another handle may have come, made the segment grow, and gone.
  const size = file.segmentSize;
  cut(file, size > length ? size : length, true);
}

/** The segment's size once a dead writer's change has been undone, if it can be trusted. */
function settledSize(core: SegmentCore): number | undefined {
  try {
    core.settle();
  } catch (error) {
    if (core.readOnly && error instanceof OwnerDiedError) return undefined;
    throw error;
  }
  return core.extent.endIsInside ? core.size : undefined;
}

/** Shortens a file that is no longer mapped, if it can. With `reopen`, `file` need not be writable. */
export function cut(file: SegmentFile, length: number, reopen: boolean): void {
  let writable;
  try {
    writable = reopen ? file.reopen(constants.O_RDWR) : file;
    if (writable) system().truncate(writable.fd, length);
  } catch (error) {
    // Windows refuses while a dying process or another program has a view of it. A later handle cuts the file.
    if (!hasCode(error, 'EBUSY', 'EACCES')) throw error;
  } finally {
    if (reopen) writable?.close();
  }
}
