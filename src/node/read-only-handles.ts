import { StowageError } from '../errors.js';
import type { ReadOnlyReaders } from '../sync/host.js';
import { pause } from '../sync/memory-host.js';
import type { Mapping } from './mapping.js';
import { LockByte, type SegmentFile } from './segment-file.js';
import { system } from './system/current.js';
import { Hold } from './system/system.js';

// A read-only handle cannot write that it is reading, so it tells the kernel. To spare writers a system call each time:
// 1. A writer that finds no read-only handle on the file relies on that for `NOTICE_MS`.
// 2. A read-only handle that finds a writer lets as long pass before it first reads.
const NOTICE_MS = 5;
const NOTICE_ATTEMPTS = 1000;

/** The read-only handles on a file, as one handle sees them. */
export class ReadOnlyHandles implements ReadOnlyReaders {
  private noneUntil = 0;
  /** Whether this handle may have mapped a file of overlayfs's lower layer, which writers do not change but copy. */
  private mayGoStale = false;

  /** @param table - The offset of the participant table, whose first word each writer changes when it opens the file. */
  constructor(private readonly file: SegmentFile, private readonly mapping: Mapping, private readonly table: number, readOnly: boolean) {
    if (!readOnly) return;
    this.mayGoStale = system().isCopiedOnWrite(file.fd);
    this.giveNotice();
  }

  present(): boolean {
    const now = performance.now();
    if (now < this.noneUntil) return false;
    if (this.isShared(LockByte.ReadOnly)) return this.isShared(LockByte.Reading);
    this.noneUntil = now + NOTICE_MS;
    return false;
  }

  presentHere(): boolean {
    return this.file.isLockedHere(LockByte.Reading);
  }

  enter(): boolean {
    if (!this.file.lock(LockByte.Reading, Hold.Shared)) return false;
    if (this.mayGoStale) this.followFirstWriter();
    return true;
  }

  leave(): void {
    if (!this.file.closed) this.file.lock(LockByte.Reading, Hold.None);
  }

  private isShared(byte: LockByte): boolean {
    return this.file.isLockedByOthers(byte, 1, Hold.Exclusive);
  }

  private giveNotice(): void {
    // On Windows a writer that looks for the lock is in its way for an instant.
    for (let attempt = 0; !this.file.lock(LockByte.ReadOnly, Hold.Shared); attempt++) {
      if (attempt === NOTICE_ATTEMPTS) throw this.file.lockedByAnotherProgram();
      pause(1);
    }
    if (!this.file.hasOtherWriters()) return;
    for (const end = performance.now() + NOTICE_MS; performance.now() < end; ) pause(end - performance.now());
  }

  /** A descriptor follows the file when it is copied up, and a mapping does not, so the two then differ. */
  private followFirstWriter(): void {
    const { file, mapping, table } = this;
    if (Buffer.compare(file.read(table, 4), new Uint8Array(mapping.buffer, table, 4)) === 0) return;
    if (!mapping.followCopy()) {
      this.leave();
      throw new StowageError(`${file.path} was changed and then replaced or removed, so this handle is out of date. Open it again.`);
    }
    this.mayGoStale = false;
  }
}
