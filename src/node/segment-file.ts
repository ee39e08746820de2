import { fstatSync } from 'node:fs';
import { figure } from '../checks.js';
import { OutOfMemoryError, StowageError } from '../errors.js';
import { At } from '../segment/header.js';
import { Id } from '../sync/host.js';
import { Descriptor } from './descriptor.js';
import { system } from './system/current.js';
import { hasCode } from './system/errors.js';
import { Hold } from './system/system.js';

// Who uses a file is known to the kernel alone, as locks on bytes far beyond its end. So none of it outlives its
// holder, a reboot or a copy. docs/format/files.md has the protocol.
export const enum LockByte {
  /** Shared by all who have the file open. Exclusive while one formats or shortens it. */
  Attached = 2 ** 40,
  /** Shared by all who have it open read-only. */
  ReadOnly,
  /** Shared by those of them who are inside a read. */
  Reading,
  /** A writable handle has the byte at this offset plus the number of its id. */
  Ids = 2 ** 41,
  /** A handle that could map only the first n bytes shares the byte at this offset plus n. */
  Limits = 2 ** 42,
}

const CHUNK_BYTES = 2 ** 16;
/** The unit of `Stats.blocks`. */
const BLOCK_BYTES = 512;

/** The file under a segment: its length and its disk blocks. */
export class SegmentFile extends Descriptor {
  /** The size that the header states, unchecked, or 0 before there is a header. */
  get segmentSize(): number {
    return new Float64Array(this.read(At.Size, 8).buffer)[0];
  }

  hasOtherWriters(): boolean {
    return this.isLockedByOthers(LockByte.Ids, Id.NumberMask + 1, Hold.Shared);
  }

  lockedByAnotherProgram(): Error {
    return new StowageError(`another program has locked all of ${this.path}. Open it once that program has let go.`);
  }

  isAllZeros(): boolean {
    const zeros = Buffer.alloc(CHUNK_BYTES);
    for (let offset = 0, chunk; (chunk = this.read(offset, CHUNK_BYTES)).length > 0; offset += chunk.length) {
      if (zeros.compare(chunk, 0, chunk.length, 0, chunk.length) !== 0) return false;
    }
    return true;
  }

  /**
   * Gives the first `size` bytes their disk blocks now, since a write to a mapping has no way to fail but a crash.
   * @param inUse - How many of them have their blocks already. Nobody else may be writing beyond those.
   */
  reserve(size: number, inUse: number): void {
    const { length } = this;
    const { mappingExtendsFile } = system();
    if (mappingExtendsFile && size > inUse && this.isLockedByOthers(LockByte.Limits, size, Hold.Exclusive)) {
      throw new OutOfMemoryError(`${this.path} cannot grow while a reader with no permission to write has it open. Reopen that reader.`);
    }
    try {
      if (!system().allocate(this.fd, size)) this.rewrite(mappingExtendsFile ? Math.min(inUse, length) : length, size);
    } catch (cause) {
      // A failed attempt may have taken all the room that there was.
      if (mappingExtendsFile) this.releaseFrom(inUse);
      else if (size > length) this.cutTo(length);
      throw this.explainNoRoom(cause, size);
    }
  }

  /** A copy of a file may have holes where the original had blocks of zeros. */
  fillHoles(size: number): void {
    try {
      if (fstatSync(this.fd).blocks * BLOCK_BYTES < size) system().allocate(this.fd, size);
    } catch (cause) {
      throw this.explainNoRoom(cause, size);
    }
  }

  /** Frees the disk blocks from `size` on. Reading there stays safe. */
  releaseFrom(size: number): void {
    const { fd, length } = this;
    if (length > size) system().deallocate(fd, size, length - size);
  }

  cutTo(length: number): void {
    system().truncate(this.fd, length);
  }

  /** An `OutOfMemoryError` if `cause` says that the file cannot have `size` bytes, or else `cause` itself. */
  private explainNoRoom(cause: unknown, size: number): unknown {
    if (!hasCode(cause, 'ENOSPC', 'EDQUOT', 'EFBIG', 'ENOMEM')) return cause;
    const { code } = cause as NodeJS.ErrnoException;
    const problem = `there is no room for the ${figure(size)} bytes that ${this.path} needs (${code}).`;
    return new OutOfMemoryError(`${problem} Free some space on its file system, or raise the limit.`, { cause });
  }

  /** Writes a range with what it holds, which a rollback of `shrinkToFit` may still need, and with zeros past the end. */
  private rewrite(start: number, end: number): void {
    for (let offset = start; offset < end; offset += CHUNK_BYTES) {
      const bytes = Math.min(CHUNK_BYTES, end - offset);
      system().write(this.fd, new Uint8Array(this.read(offset, bytes).buffer), offset);
    }
  }
}
