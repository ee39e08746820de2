import { UnsupportedError } from '../../errors.js';
import { Granule } from '../../memory/layout.js';
import type { Mapping } from '../mapping.js';
import { system } from '../system/current.js';
import { Backlog, Limit } from './backlog.js';
import { lengthWithTable, tableFor } from './checksums.js';
import type { DataFile } from './data-file.js';
import { damagedLog, type LogReader } from './log.js';
import { copyWords, type LogRecord } from './record.js';
import type { FileState } from './state.js';

// Each handle maps the file privately, and applies the log to its own pages. Pages that it has not changed show the file.
// 1. A checkpoint writes only pages that the commits which it folds have changed, and folds no further than the oldest pin.
//    So a pinned handle has its own copy of every page that changes in the file, and sees nothing move.
// 2. A handle that is not pinned may hold a mixture, which nothing must read. Catching up mends that, since every byte that
//    a checkpoint has changed is in a record that the handle lacks.

const LARGEST_SYSTEM_PAGE = 2 ** 16;

/** How a handle learns of commits and keeps checkpoints from passing it. */
export interface Feed {
  state(): FileState;
  /** The reader of the log that `state` needs, or `undefined` if the state has changed meanwhile. */
  readerFor(state: FileState): LogReader | undefined;
  /** The low 32 bits of the last commit's number, or NaN if only the log can tell. */
  readonly published: number;
  /** Keeps checkpoints from folding any commit after `sequence`. A second call moves the pin. */
  pin(sequence: number): void;
  unpin(): void;
}

/** One handle's own image of a durable file. */
export class Replica {
  readonly words: Int32Array;
  /** The commits that it has applied since the last checkpoint that it knows of. */
  backlog: Backlog;
  /** How far the mapping may be touched. */
  backedBytes = 0;
  /** Whether its pages are anything but the file with `backlog` applied. */
  stale = true;
  /** Its other private pages: those of folded commits, of the undo journal, and of transactions that rolled back. */
  readonly spentPages = new Set<number>();
  private pinned = false;
  /** The feed's `published` when it last caught up. */
  private seen = NaN;
  private logId = 0;
  private readonly applyPiece = (page: number, granule: number, count: number, words: Int32Array, from: number): void => {
    this.backlog.pages.add(page);
    copyWords(words, from, this.words, granule * (Granule.Bytes / 4), count * (Granule.Bytes / 4));
  };

  constructor(private readonly data: DataFile, readonly mapping: Mapping, private readonly feed: Feed, private readonly readOnly: boolean) {
    this.words = new Int32Array(mapping.buffer, 0, Math.floor(mapping.bytes / 4));
    this.backlog = new Backlog(feed.state().folded);
  }

  /** The last commit that it has. */
  get sequence(): number {
    return this.backlog.end.sequence;
  }

  /** Moves on to the latest commit, and stays there until `unpin`, which must follow even if this throws. */
  pin(): void {
    const { feed, sequence } = this;
    feed.pin(sequence);
    this.pinned = true;
    if (feed.published === this.seen && !this.stale) return;
    this.catchUp();
    if (this.sequence !== sequence) feed.pin(this.sequence);
  }

  unpin(): void {
    this.pinned = false;
    this.feed.unpin();
  }

  catchUp(): void {
    const { feed } = this;
    const { published } = feed;
    this.seen = NaN;
    for (let state = feed.state(), latest; ; state = latest) {
      if (!this.keepsPages(state)) this.restart(state);
      const reader = state.logNeeded ? feed.readerFor(state) : undefined;
      this.stale = true;
      for (const record of reader?.records(this.backlog.end) ?? []) this.apply(record);
      this.stale = false;
      // A checkpoint that began before the pin may have let the records be overwritten that were still to be read.
      latest = feed.state();
      if (latest.logId !== state.logId || latest.folded.sequence > this.sequence || (state.logNeeded && !reader)) continue;
      const endsEarly = this.sequence < state.folding || ((published - this.sequence) | 0) > 0;
      if (reader && endsEarly) throw damagedLog(reader.log, this.backlog.end);
      this.seen = published;
      return;
    }
  }

  /** Gives disk blocks to a segment of `size` bytes and its table, so that a checkpoint never has to lengthen the file. */
  reserve(size: number): void {
    if (size <= this.backedBytes) return;
    const inUse = lengthWithTable(Math.max(tableFor(this.backedBytes), this.feed.state().tableAt));
    const needed = lengthWithTable(tableFor(size));
    if (needed > Math.min(inUse, this.data.file.length)) this.data.file.reserve(needed, inUse);
    this.backedBytes = size;
  }

  /** Takes note of a commit that was made in its own pages. */
  committed(record: LogRecord, pages: readonly number[]): void {
    const { backlog } = this;
    backlog.add(record);
    for (const page of pages) backlog.pages.add(page);
    this.seen = record.after.sequence | 0;
  }

  /** Gives its pages back to the system now, if the next read or transaction would. */
  trim(): void {
    if (this.pinned || this.stale || this.keepsPages(this.feed.state())) return;
    this.stale = true;
    this.mapping.discardChanges();
  }

  /** Whether it can go on from `state` with the pages that it has. Dropping them costs a page fault for each that is used again. */
  private keepsPages({ folded, logId }: FileState): boolean {
    const { backlog, spentPages } = this;
    if (this.stale || logId !== this.logId) return false;
    if (folded.sequence !== backlog.start.sequence) {
      if (folded.sequence !== backlog.end.sequence) return false;
      for (const page of backlog.pages) spentPages.add(page);
      this.backlog = new Backlog(folded);
    }
    return spentPages.size < Limit.Pages;
  }

  private restart(state: FileState): void {
    this.stale = true;
    this.mapping.discardChanges();
    this.backlog = new Backlog(state.folded);
    this.spentPages.clear();
    this.logId = state.logId;
    this.backedBytes = state.folded.size;
  }

  private apply(record: LogRecord): void {
    if (record.after.size > this.backedBytes) this.back(record.after.size);
    record.forEachPiece(this.applyPiece);
    this.backlog.add(record);
  }

  /** Growth is not synced with a commit, so after a power cut the file may be shorter than the segment in its log. */
  private back(size: number): void {
    const { length } = this.data.file;
    if (length >= (this.readOnly ? size : lengthWithTable(tableFor(size)))) this.backedBytes = size;
    else if (this.readOnly) this.zeroFrom(length);
    else this.reserve(size);
  }

  /** Puts zeros in the place of the part of the mapping that the file does not reach, which it would be fatal to touch. */
  private zeroFrom(length: number): void {
    const { mapping } = this;
    // Windows can replace only a whole mapping.
    if (system().mappingExtendsFile) {
      throw new UnsupportedError(`${this.data.file.path} is shorter than the segment in its log. Open it for writing once.`);
    }
    const start = length - (length % LARGEST_SYSTEM_PAGE);
    const image = new Uint8Array(mapping.buffer);
    const kept = image.slice(start, length);
    system().blank(mapping.address + BigInt(start), mapping.bytes - start);
    image.set(kept, start);
    this.backedBytes = mapping.bytes;
  }
}
