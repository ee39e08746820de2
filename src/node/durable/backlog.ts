import { LOG_HEADER_BYTES } from './log.js';
import { EMPTY_RECORD_BYTES, type LogRecord, type Position } from './record.js';

/** A stretch of the log that is full of records. */
interface Stretch {
  readonly start: number;
  end: number;
}

/** A file's log is folded into it when it has as many bytes as the segment, within these limits, or has changed so many pages. */
export const enum Limit {
  LeastLogBytes = 2 ** 16,
  MostLogBytes = 2 ** 24,
  Pages = 2 ** 13,
}

/**
 * The commits since a checkpoint: which pages they change, and where their records are. The log is reused like a ring,
 * since with busy readers there may never be a moment at which all of it has been folded.
 */
export class Backlog {
  readonly pages = new Set<number>();
  end: Position;
  private bytes = 0;
  private readonly stretches: Stretch[] = [];
  /** The positions at which the segment's size changed. */
  private readonly resizes: Position[] = [];

  constructor(readonly start: Position) {
    this.end = start;
  }

  /** The length of log at which a checkpoint is due. */
  get dueBytes(): number {
    return Math.min(Math.max(this.end.size, Limit.LeastLogBytes), Limit.MostLogBytes);
  }

  /** A checkpoint is due from 1 on. */
  get fullness(): number {
    // A log that a large transaction made long can be cut back only once nothing at its end is needed.
    const overlong = this.stretches.some(({ end }) => end > this.longestBytes);
    return Math.max(this.bytes / this.dueBytes, this.pages.size / Limit.Pages, Number(overlong));
  }

  /** The length to which the log's file is cut back. */
  get longestBytes(): number {
    return 3 * this.dueBytes;
  }

  /** The offset from which the log holds nothing that is needed. */
  get top(): number {
    let top = this.end.offset + EMPTY_RECORD_BYTES;
    for (const { end } of this.stretches) top = Math.max(top, end);
    return top;
  }

  /** Its pages are the caller's to add. */
  add({ offset, bytes, after }: LogRecord): void {
    const last = this.stretches.at(-1);
    if (last?.end === offset) last.end += bytes;
    else this.stretches.push({ start: offset, end: offset + bytes });
    if (after.size !== this.end.size) this.resizes.push(after);
    this.bytes += bytes;
    this.end = after;
  }

  /** The segment's size after one of the commits. */
  sizeAt(sequence: number): number {
    return (this.resizes.filter((resize) => resize.sequence <= sequence).at(-1) ?? this.start).size;
  }

  /** Whether a record fits at the end, and leaves room for the empty one that would lead on to `top`. */
  hasRoom(bytes: number): boolean {
    const { offset } = this.end;
    return this.stretches.every(({ start }) => start < offset || start >= offset + bytes + EMPTY_RECORD_BYTES);
  }

  /** Where the record after one of `bytes` is to go: back at the start, once enough is free there. */
  offsetAfter(bytes: number): number {
    const { offset } = this.end;
    let lowest = offset;
    for (const { start } of this.stretches) lowest = Math.min(lowest, start);
    return lowest >= this.dueBytes / 2 ? LOG_HEADER_BYTES : offset + bytes;
  }
}
