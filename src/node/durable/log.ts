import { constants } from 'node:fs';
import { dirname } from 'node:path';
import { SegmentFormatError } from '../../errors.js';
import { alignUp } from '../../memory/layout.js';
import type { Descriptor } from '../descriptor.js';
import { system } from '../system/current.js';
import { remove, type Place } from '../place.js';
import type { SegmentFile } from '../segment-file.js';
import { crc32 } from './pages.js';
import { readInto } from './read-into.js';
import { RECORD_HEADER_BYTES, RecordBuffer, type LogRecord, type Position } from './record.js';
import { createBeside, notOurs, openIfPresent, startsLike } from './side-file.js';
import type { FileState } from './state.js';

// A log:  | magic | file id | log id | checksum | zero | record … |
// The header never changes. Where the first record is, the file's state says.
const enum Field {
  FileId = 8,
  LogId = 16,
  Checksum = 24,
}

export const LOG_HEADER_BYTES = 32;
export const LOG_MAGIC = /* @__PURE__ */ Buffer.from('STOWLOG\0', 'latin1');

/** A log is lengthened by as much as it has, within these limits. */
const enum Step {
  Least = 2 ** 14,
  Most = 2 ** 20,
}

/** Most reads find one small record or none. One that finds more goes on in larger steps. */
const enum ReadAhead {
  First = 2 ** 12,
  Most = 2 ** 18,
}

function headerFor({ fileId, logId }: Pick<FileState, 'fileId' | 'logId'>): Buffer {
  const header = Buffer.alloc(LOG_HEADER_BYTES);
  LOG_MAGIC.copy(header);
  header.writeDoubleLE(fileId, Field.FileId);
  header.writeDoubleLE(logId, Field.LogId);
  header.writeUInt32LE(crc32(header.subarray(0, Field.Checksum)), Field.Checksum);
  return header;
}

/** The ids in a log's header, or `undefined` if it has no whole one. */
function idsOf(file: SegmentFile): Pick<FileState, 'fileId' | 'logId'> | undefined {
  const header = Buffer.from(file.read(0, LOG_HEADER_BYTES));
  if (header.length < LOG_HEADER_BYTES) return undefined;
  const ids = { fileId: header.readDoubleLE(Field.FileId), logId: header.readDoubleLE(Field.LogId) };
  return header.equals(headerFor(ids)) ? ids : undefined;
}

function foreign({ path }: Place, needed: boolean): SegmentFormatError {
  const remedy = needed ? 'Put the right log in its place' : 'Put it back beside its own file, or remove it';
  return new SegmentFormatError(`the log ${path} belongs to another file, or to another copy of this one. ${remedy}.`);
}

/** Whether a writer that died as it opened or closed the file left a log that is not needed. It throws for any other log. */
export function hasLeftoverLog(place: Place, state: FileState | undefined): boolean {
  const file = openIfPresent(place, constants.O_RDONLY);
  if (!file) return false;
  try {
    const ids = idsOf(file);
    const unused = file.length <= LOG_HEADER_BYTES;
    if (!startsLike(file, LOG_MAGIC) || (!ids && !unused)) throw notOurs(place);
    if (ids && !(ids.fileId === state?.fileId && (unused || ids.logId === state.logId))) throw foreign(place, false);
    return true;
  } finally {
    file.close();
  }
}

/** The file to which commits are appended. */
export class Log {
  /** It is out of date if another handle has changed it, which costs only time. */
  private knownLength = 0;

  private constructor(readonly file: SegmentFile, readonly id: number) {}

  /** Opens the log that `state` says the file needs. */
  static open(place: Place, state: FileState, readOnly: boolean): Log {
    const file = openIfPresent(place, readOnly ? constants.O_RDONLY : constants.O_RDWR);
    if (!file) {
      throw new SegmentFormatError(
        `the log ${place.path} is missing, and it may hold commits that the file lacks. Put it back: until its last writer has ` +
          'closed it, a durable file can be copied or moved only together with its log.',
      );
    }
    const ids = idsOf(file);
    if (ids?.fileId === state.fileId && ids.logId === state.logId) return new Log(file, ids.logId);
    file.close();
    throw ids ? foreign(place, true) : new SegmentFormatError(`the log ${place.path} is damaged: it has no header. Put the right log in its place.`);
  }

  /** Makes an empty log, and returns once it would be found after a power cut. */
  static create(place: Place, state: FileState, model: Descriptor): Log {
    const file = createBeside(model, place);
    try {
      system().write(file.fd, headerFor(state), 0);
      system().syncData(file.fd);
      system().syncDirectory(dirname(place.path));
      return new Log(file, state.logId);
    } catch (error) {
      file.close();
      remove(place);
      throw error;
    }
  }

  /** Call it under the write lock. */
  write({ content, offset, bytes }: LogRecord): void {
    system().write(this.file.fd, content, offset);
    if (offset + bytes >= this.knownLength) this.prepare(offset + bytes);
  }

  /** Cuts off what a large transaction or a long read made it grow by. Call it under the write lock. */
  limitTo(bytes: number): void {
    if (this.knownLength <= bytes) return;
    this.knownLength = this.file.length;
    if (this.knownLength > bytes) this.file.cutTo(bytes);
    this.knownLength = Math.min(this.knownLength, bytes);
  }

  /** Writes zeros ahead of the records, so that most syncs have no length and no blocks to store. */
  private prepare(end: number): void {
    const { file } = this;
    try {
      this.knownLength = file.length;
      if (end < this.knownLength) return;
      const length = alignUp(end + Math.min(Math.max(end, Step.Least), Step.Most), Step.Least);
      const zeros = new Uint8Array(Step.Least);
      // One long write would make Linux cache the range in large pieces, which take longer to sync.
      for (let from = end; from < length; from = this.knownLength) {
        system().write(file.fd, zeros.subarray(from % Step.Least), from);
        this.knownLength = alignUp(from + 1, Step.Least);
      }
    } catch {
      // The record is whole, so its commit stands. If the next one does not fit, its own write says why.
    }
  }
}

/** Reads records, while others may be appending. */
export class LogReader {
  private buffer = new RecordBuffer(ReadAhead.First);
  /** The range of the log that `buffer` holds. */
  private start = 0;
  private end = 0;
  private ahead: number = ReadAhead.First;

  constructor(readonly log: Log, private readonly maxSize: number) {}

  /** The records after `position`, up to the first that is missing or torn, or up to the commit `last`. */
  *records(position: Position, last = Infinity): Generator<LogRecord, void> {
    this.start = this.end = 0;
    this.ahead = ReadAhead.First;
    for (let record; position.sequence < last && (record = this.after(position)); position = record.after) yield record;
    if (this.buffer.u8.length > ReadAhead.Most) this.buffer = new RecordBuffer(ReadAhead.First);
  }

  private after(position: Position): LogRecord | undefined {
    const { offset } = position;
    const bytes = this.load(offset, RECORD_HEADER_BYTES) ? this.buffer.claimedBytes(offset - this.start, position) : 0;
    // A torn header can claim any length.
    if (bytes === 0 || (bytes > ReadAhead.Most && offset + bytes > this.log.file.length) || !this.load(offset, bytes)) return undefined;
    const record = this.buffer.decode(offset - this.start, bytes, offset);
    if (record?.isSound(this.maxSize) === false) throw damagedLog(this.log, position);
    return record;
  }

  /** Gives false if the log ends too soon. */
  private load(offset: number, bytes: number): boolean {
    if (offset >= this.start && offset + bytes <= this.end) return true;
    const wanted = Math.max(bytes, this.ahead);
    this.ahead = Math.min(this.ahead * 4, ReadAhead.Most);
    if (wanted > this.buffer.u8.length) this.buffer = new RecordBuffer(wanted);
    this.start = offset;
    this.end = offset + readInto(this.log.file, this.buffer.u8.subarray(0, wanted), offset);
    return offset + bytes <= this.end;
  }
}

export function damagedLog(log: Log, lastGood: Position): SegmentFormatError {
  return new SegmentFormatError(`the log ${log.file.path} is damaged: commit ${lastGood.sequence + 1} cannot be read. Restore a backup.`);
}
