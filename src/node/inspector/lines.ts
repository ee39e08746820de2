import { constants, isAscii, isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { figure } from '../../checks.js';
import type { OnProgress } from '../maintenance/progress.js';
import { system } from '../system/current.js';
import { whenReady } from './output.js';

const CHUNK_BYTES = 1 << 16;
const STANDARD_INPUT = 0;

type Encoding = 'utf8' | 'utf16le' | 'utf16be';

/** The input in chunks, each of which is full but for the last, and lasts until the next is read. */
function* chunksOf(fd: number, start: number | null): Generator<Buffer> {
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  for (let position = start, filled = CHUNK_BYTES; filled === CHUNK_BYTES; ) {
    let read;
    filled = 0;
    do {
      filled += read = whenReady(() => readSync(fd, chunk, filled, CHUNK_BYTES - filled, position));
      if (position !== null) position += read;
    } while (read > 0 && filled < CHUNK_BYTES);
    yield chunk.subarray(0, filled);
  }
}

/** Without a byte-order mark, UTF-16 shows by a zero byte, since JSON starts with an ASCII character. */
function encodingOf(start: Buffer): Encoding {
  const [first, second, third, fourth] = start;
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) {
    throw new TypeError('The input is UTF-32, or is not text. Save it as UTF-8 or UTF-16.');
  }
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf16le';
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf16be' : 'utf8';
}

/** The lines of a text file in UTF-8 or UTF-16, with any line ending. Only one of them is in memory at a time. */
export class LineReader implements Iterable<string> {
  /** The number of the line that is being read, from 1. */
  number = 1;
  private encoding: Encoding | undefined = undefined;

  constructor(private readonly fd: number, private readonly start: number | null, private readonly onProgress: OnProgress) {}

  /** Gives each line that is not blank, without the white space and any byte-order mark around it. */
  *[Symbol.iterator](): Generator<string> {
    const { size } = fstatSync(this.fd);
    let pending = '';
    let afterReturn = false;
    let bytes = 0;
    for (const chunk of chunksOf(this.fd, this.start)) {
      this.onProgress('Loading', bytes, size);
      bytes += chunk.length;
      const text = this.unitsOf(chunk);
      // The end of a chunk may fall between a CR and its LF.
      const pieces = text.slice(afterReturn && text.startsWith('\n') ? 1 : 0).split(/\r\n?|\n/);
      afterReturn = text.endsWith('\r');
      for (const [i, piece] of pieces.entries()) {
        if (i > 0) {
          yield* this.finish(pending);
          pending = '';
          this.number++;
        }
        if (pending.length + piece.length > constants.MAX_STRING_LENGTH) {
          throw new RangeError(`A line may have ${figure(constants.MAX_STRING_LENGTH)} characters at most.`);
        }
        pending += piece;
      }
    }
    if (this.encoding !== 'utf8' && bytes % 2 !== 0) throw new TypeError('The input ends in the middle of a UTF-16 character.');
    yield* this.finish(pending);
  }

  /** A character for each code unit. UTF-8 is decoded later, line by line, so that a bad byte is blamed on its line. */
  private unitsOf(chunk: Buffer): string {
    this.encoding ??= encodingOf(chunk);
    if (this.encoding === 'utf8') return chunk.toString('latin1');
    const whole = chunk.subarray(0, chunk.length - (chunk.length % 2));
    return (this.encoding === 'utf16be' ? whole.swap16() : whole).toString('utf16le');
  }

  private finish(units: string): string[] {
    const bytes = this.encoding === 'utf8' ? Buffer.from(units, 'latin1') : undefined;
    if (bytes && !isUtf8(bytes)) throw new TypeError('It is not valid UTF-8. Save the input as UTF-8 or UTF-16.');
    const line = (bytes && !isAscii(bytes) ? bytes.toString() : units).trim();
    return line === '' ? [] : [line];
  }
}

/** A file with no name, whose space is freed however this process ends. */
function openScratchFile(): number {
  const path = join(tmpdir(), `stowage-${randomUUID()}`);
  const fd = openSync(path, 'wx+', 0o600);
  system().remove(path);
  return fd;
}

/**
 * Calls `use` with the lines of a file, or of standard input if there is no path. A pipe or a terminal is first copied
 * to a temporary file: `use` takes the segment's lock, which a `dump` at the other end of the pipe may be holding.
 */
export function withLines<Result>(path: string | undefined, onProgress: OnProgress, use: (lines: LineReader) => Result): Result {
  const input = path === undefined ? STANDARD_INPUT : openSync(path, 'r');
  let scratch: number | undefined;
  try {
    const stats = fstatSync(input);
    if (stats.isDirectory()) throw new TypeError(`the input ${path ?? ''} is a directory.`);
    if (stats.isFile()) return use(new LineReader(input, null, onProgress));
    scratch = openScratchFile();
    for (const chunk of chunksOf(input, null)) {
      onProgress('Reading the input', 0, 0);
      writeFileSync(scratch, chunk);
    }
    return use(new LineReader(scratch, 0, onProgress));
  } finally {
    if (scratch !== undefined) closeSync(scratch);
    if (path !== undefined) closeSync(input);
  }
}
