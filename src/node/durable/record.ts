import { Granule } from '../../memory/layout.js';
import { crc32, Page } from './pages.js';

// A record of the log:  | previous | salt | sequence | bytes | next | size | run … | checksum | zero |
// A run:                | first granule | count | the new content of those granules |
// 1. `previous` is the checksum of the record before, so what earlier records left in a reused log is never taken for new.
// 2. `salt` is random for each handle. Without it, a program that repeats a commit which a power cut tore could make the
//    same checksum again, and so bring back the record that followed it.
const enum Field {
  Previous = 0,
  Salt = 4,
  Sequence = 8,
  Bytes = 16,
  Next = 24,
  Size = 32,
  Runs = 40,
}

export const RECORD_HEADER_BYTES: number = Field.Runs;
const RUN_HEADER_BYTES = 8;
const TRAILER_BYTES = 8;
/** The length of a record without runs. */
export const EMPTY_RECORD_BYTES = Field.Runs + TRAILER_BYTES;
/** Below this many words a loop is faster than making a view to `set` from. */
const SHORT_COPY = 48;

/** The point in a log just after a commit. */
export interface Position {
  /** How many commits the file has had up to here. */
  readonly sequence: number;
  /** Where the next record starts. */
  readonly offset: number;
  /** That of the last record. */
  readonly checksum: number;
  /** The segment's size. */
  readonly size: number;
}

export function copyWords(source: Int32Array, from: number, target: Int32Array, to: number, count: number): void {
  if (count >= SHORT_COPY) target.set(source.subarray(from, from + count), to);
  else for (let i = 0; i < count; i++) target[to + i] = source[from + i];
}

/** Memory that is reused for one record after another. Records start at multiples of 8 in it. */
export class RecordBuffer {
  readonly u8: Uint8Array;
  readonly i32: Int32Array;
  private readonly f64: Float64Array;

  constructor(bytes: number) {
    this.u8 = new Uint8Array(bytes);
    this.i32 = new Int32Array(this.u8.buffer);
    this.f64 = new Float64Array(this.u8.buffer);
  }

  /** The length that the header at `at` claims, or 0 unless it is the header of the record that follows `before`. */
  claimedBytes(at: number, before: Position): number {
    const { i32, f64 } = this;
    const follows = i32[(at + Field.Previous) / 4] >>> 0 === before.checksum && f64[(at + Field.Sequence) / 8] === before.sequence + 1;
    const bytes = f64[(at + Field.Bytes) / 8];
    return follows && bytes >= EMPTY_RECORD_BYTES && bytes % Granule.Bytes === 0 ? bytes : 0;
  }

  /** The record at `at`, or `undefined` if it is torn. */
  decode(at: number, bytes: number, offset: number): LogRecord | undefined {
    const checksum = crc32(this.u8.subarray(at, at + bytes - TRAILER_BYTES));
    return this.i32[(at + bytes - TRAILER_BYTES) / 4] >>> 0 === checksum ? this.recordAt(at, offset, checksum) : undefined;
  }

  /** Makes the record that follows `before`, from the content that `runs` have in `image`. */
  encode(before: Position, salt: number, next: number, size: number, runs: Uint32Array, image: Int32Array): LogRecord {
    const { i32, f64 } = this;
    let word = Field.Runs / 4;
    for (let i = 0; i < runs.length; i += 2) {
      i32[word++] = runs[i];
      i32[word++] = runs[i + 1];
      copyWords(image, runs[i] * 2, i32, word, runs[i + 1] * 2);
      word += runs[i + 1] * 2;
    }
    i32[Field.Previous / 4] = before.checksum;
    i32[Field.Salt / 4] = salt;
    f64[Field.Sequence / 8] = before.sequence + 1;
    f64[Field.Bytes / 8] = word * 4 + TRAILER_BYTES;
    f64[Field.Next / 8] = next;
    f64[Field.Size / 8] = size;
    const checksum = crc32(this.u8.subarray(0, word * 4));
    i32[word] = checksum;
    i32[word + 1] = 0;
    return this.recordAt(0, before.offset, checksum);
  }

  private recordAt(at: number, offset: number, checksum: number): LogRecord {
    const read = (field: Field): number => this.f64[(at + field) / 8];
    const after = { sequence: read(Field.Sequence), offset: read(Field.Next), checksum, size: read(Field.Size) };
    return new LogRecord(this, at, read(Field.Bytes), offset, after);
  }
}

/** The length of a record with these pairs of first granule and count. */
export function recordBytes(runs: Uint32Array): number {
  let bytes = EMPTY_RECORD_BYTES;
  for (let i = 1; i < runs.length; i += 2) bytes += RUN_HEADER_BYTES + runs[i] * Granule.Bytes;
  return bytes;
}

/** One commit. Its content is valid only until its buffer is used again. */
export class LogRecord {
  /** @param offset - Where it is in the log. */
  constructor(
    private readonly buffer: RecordBuffer,
    private readonly at: number,
    readonly bytes: number,
    readonly offset: number,
    readonly after: Position,
  ) {}

  get content(): Uint8Array {
    return this.buffer.u8.subarray(this.at, this.at + this.bytes);
  }

  /** Whether its fields make sense. One that has the right checksum and is not sound was not written by Stowage. */
  isSound(maxSize: number): boolean {
    const { size, offset } = this.after;
    const { i32 } = this.buffer;
    const end = (this.at + this.bytes - TRAILER_BYTES) / 4;
    let word = (this.at + Field.Runs) / 4;
    while (word < end && ((i32[word] >>> 0) + (i32[word + 1] >>> 0)) * Granule.Bytes <= size) word += 2 + (i32[word + 1] >>> 0) * 2;
    return word === end && Number.isInteger(size) && size > 0 && size <= maxSize && Number.isSafeInteger(offset) && offset > 0;
  }

  /** Calls `visit` for each piece of a run that lies in one page. The piece's content is in `words`, from `from` on. */
  forEachPiece(visit: (page: number, granule: number, count: number, words: Int32Array, from: number) => void): void {
    const { i32 } = this.buffer;
    const end = (this.at + this.bytes - TRAILER_BYTES) / 4;
    for (let word = (this.at + Field.Runs) / 4; word < end; ) {
      let granule = i32[word++] >>> 0;
      for (let left = i32[word++] >>> 0, count; left > 0; left -= count) {
        count = Math.min(left, Page.Granules - (granule & (Page.Granules - 1)));
        visit(granule >>> Page.GranuleShift, granule, count, i32, word);
        granule += count;
        word += count * 2;
      }
    }
  }
}
