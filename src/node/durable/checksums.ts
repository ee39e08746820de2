import { alignUp } from '../../memory/layout.js';
import { system } from '../system/current.js';
import type { SegmentFile } from '../segment-file.js';
import { crc32, Page, pagesIn } from './pages.js';
import { readInto } from './read-into.js';
import type { StateSlots } from './state.js';

// A durable file:  | segment | … | table |
// 1. The table has a word for each page of the segment, as the last checkpoint left it in the file. A handle's own pages
//    differ from those in bytes that mean nothing, so only checkpoints change the table.
// 2. The word is the page's CRC-32, XOR that of a page of zeros. So a new file's empty pages need no work.
// 3. The places that a table can have are far enough apart that it never overlaps its next one.
const ENTRY_BYTES = 4;
const ENTRIES_PER_BLOCK = Page.Bytes / ENTRY_BYTES;
/** How many pages are read at once. */
const BATCH_PAGES = 64;

let zeroPageCrc: number | undefined;

/** Where the table of a segment of `size` bytes belongs. */
export function tableFor(size: number): number {
  let spacing: number = Page.Bytes;
  while (spacing * (ENTRIES_PER_BLOCK / 2) < size) spacing *= 2;
  return alignUp(size, spacing);
}

/** How long a file is whose table is at `tableAt`. */
export function lengthWithTable(tableAt: number): number {
  return tableAt + pagesIn(tableAt) * ENTRY_BYTES;
}

/** The checksums of a file's pages. Changes stay in memory until `save`. */
export class ChecksumTable {
  private readonly blocks = new Map<number, Int32Array>();
  private readonly changed = new Set<number>();

  constructor(private readonly file: SegmentFile, private readonly slots: StateSlots, private readonly at: number) {}

  /** The bits in which a page's stored checksum differs from that of `content`: 0 unless it is damaged. */
  mismatch(page: number, content: Uint8Array): number {
    return this.blockOf(page)[page % ENTRIES_PER_BLOCK] ^ this.checksumOf(page, content);
  }

  /** @param mismatch - What the page had before it was patched. It is kept, so that a checkpoint never hides damage. */
  set(page: number, content: Uint8Array, mismatch: number): void {
    this.blockOf(page)[page % ENTRIES_PER_BLOCK] = this.checksumOf(page, content) ^ mismatch;
    this.changed.add(Math.floor(page / ENTRIES_PER_BLOCK));
  }

  /** Takes pages to be right as the file has them. */
  accept(first: number, end: number): void {
    for (const [page, content] of this.read(first, end)) this.set(page, content, 0);
  }

  /** The first page below `end` that does not match its checksum and is not exempt, or -1. */
  findDamage(end: number, exempt: ReadonlySet<number>): number {
    for (const [page, content] of this.read(0, end)) if (!exempt.has(page) && this.mismatch(page, content) !== 0) return page;
    return -1;
  }

  save(): void {
    for (const block of this.changed) {
      const bytes = Math.min(Page.Bytes, lengthWithTable(this.at) - this.at - block * Page.Bytes);
      system().write(this.file.fd, new Uint8Array(this.blocks.get(block)!.buffer, 0, bytes), this.at + block * Page.Bytes);
    }
    this.changed.clear();
  }

  /** Writes the checksums of the first `pages` to a table at another place. */
  copyTo(at: number, pages: number): void {
    const entries = new Uint8Array(pages * ENTRY_BYTES);
    readInto(this.file, entries, this.at);
    system().write(this.file.fd, entries, at);
  }

  private checksumOf(page: number, content: Uint8Array): number {
    zeroPageCrc ??= crc32(new Uint8Array(Page.Bytes));
    return crc32(this.slots.masked(content, page * Page.Bytes)) ^ zeroPageCrc;
  }

  private blockOf(page: number): Int32Array {
    const block = Math.floor(page / ENTRIES_PER_BLOCK);
    let entries = this.blocks.get(block);
    if (entries === undefined) {
      this.blocks.set(block, (entries = new Int32Array(ENTRIES_PER_BLOCK)));
      readInto(this.file, new Uint8Array(entries.buffer), this.at + block * Page.Bytes);
    }
    return entries;
  }

  private *read(first: number, end: number): Generator<[number, Uint8Array], void> {
    const batch = new Uint8Array(Math.max(0, Math.min(BATCH_PAGES, end - first)) * Page.Bytes);
    for (let from = first; from < end; from += BATCH_PAGES) {
      const count = Math.min(BATCH_PAGES, end - from);
      readInto(this.file, batch.subarray(0, count * Page.Bytes), from * Page.Bytes);
      for (let i = 0; i < count; i++) yield [from + i, batch.subarray(i * Page.Bytes, (i + 1) * Page.Bytes)];
    }
  }
}
