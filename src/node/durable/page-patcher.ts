import { system } from '../system/current.js';
import type { SegmentFile } from '../segment-file.js';
import type { ChecksumTable } from './checksums.js';
import { BLOCKING, runBlocking, type Pace, type Steps } from './device.js';
import { Page } from './pages.js';
import { readInto } from './read-into.js';
import { copyWords, type LogRecord } from './record.js';

const WORDS_PER_PAGE = Page.Bytes / 4;
/** The most pages that it holds at once: 32 MiB. */
const MOST_PAGES = 2 ** 13;

/** Applies records to a file's pages and their checksums. It gathers the changes to a page, so as to write it once. */
export class PagePatcher {
  /** Where each page is in `bytes`, counted in pages. */
  private readonly places = new Map<number, number>();
  private readonly mismatches: Int32Array;
  private readonly bytes: Uint8Array;
  private readonly words: Int32Array;

  /**
   * @param end - The number of pages that the segment has after the last record. It may have had more before.
   * @param expected - How many different pages the records change, at most.
   */
  constructor(private readonly file: SegmentFile, private readonly table: ChecksumTable, private readonly end: number, expected: number) {
    this.mismatches = new Int32Array(Math.min(Math.max(expected, 1), MOST_PAGES));
    this.bytes = new Uint8Array(this.mismatches.length * Page.Bytes);
    this.words = new Int32Array(this.bytes.buffer);
  }

  apply(record: LogRecord): void {
    record.forEachPiece((page, granule, count, words, from) => {
      if (page >= this.end) return;
      const place = this.places.get(page) ?? this.load(page);
      copyWords(words, from, this.words, place * WORDS_PER_PAGE + (granule & (Page.Granules - 1)) * 2, count * 2);
    });
  }

  /** Writes the pages that it holds. */
  *write(pace: Pace): Steps {
    for (const page of Int32Array.from(this.places.keys()).sort()) {
      const place = this.places.get(page)!;
      const content = this.contentAt(place);
      this.table.set(page, content, this.mismatches[place]);
      system().write(this.file.fd, content, page * Page.Bytes);
      yield pace.breathe();
    }
    this.places.clear();
  }

  private load(page: number): number {
    if (this.places.size === this.mismatches.length) runBlocking(this.write(BLOCKING));
    const place = this.places.size;
    const content = this.contentAt(place);
    readInto(this.file, content, page * Page.Bytes);
    this.mismatches[place] = this.table.mismatch(page, content);
    this.places.set(page, place);
    return place;
  }

  private contentAt(place: number): Uint8Array {
    return this.bytes.subarray(place * Page.Bytes, (place + 1) * Page.Bytes);
  }
}
