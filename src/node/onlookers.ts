import type { Onlookers } from '../sync/host.js';
import { pause } from '../sync/memory-host.js';
import { Mark, type SegmentFile } from './segment-file.js';
import { Hold } from './system.js';

// A read-only handle cannot write that it is reading, so it tells the kernel. To spare writers a system call each time:
// 1. A writer that finds no read-only handle on the file relies on that for `NOTICE_MS`.
// 2. A read-only handle that finds a writer lets as long pass before it first reads.
const NOTICE_MS = 5;

/** The read-only handles on a file, as one handle sees them. */
export class FileOnlookers implements Onlookers {
  private noneUntil = 0;

  constructor(private readonly file: SegmentFile, readOnly: boolean) {
    if (readOnly) this.giveNotice();
  }

  present(): boolean {
    const now = performance.now();
    if (now < this.noneUntil) return false;
    if (this.file.markedByOthers(Mark.Onlooker)) return this.file.markedByOthers(Mark.Reading);
    this.noneUntil = now + NOTICE_MS;
    return false;
  }

  presentHere(): boolean {
    return this.file.markedHere(Mark.Reading);
  }

  enter(): boolean {
    return this.file.mark(Mark.Reading, Hold.Shared);
  }

  leave(): void {
    if (!this.file.closed) this.file.mark(Mark.Reading, Hold.None);
  }

  private giveNotice(): void {
    this.file.mark(Mark.Onlooker, Hold.Shared);
    if (!this.file.hasOtherWriters()) return;
    for (const end = performance.now() + NOTICE_MS; performance.now() < end; ) pause(end - performance.now());
  }
}
