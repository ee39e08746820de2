import { fstatSync, ftruncateSync, readSync, writeSync } from 'node:fs';
import { figure } from '../checks.js';
import { OutOfMemoryError } from '../errors.js';
import { Id } from '../sync/host.js';
import { Descriptor } from './descriptor.js';
import { system } from './linux.js';
import { hasCode } from './place.js';
import { Hold } from './system.js';

// Who uses a file is known to the kernel alone, as locks on bytes far beyond its end. So none of it outlives its
// holder, a reboot or a copy. docs/format/files.md has the protocol.
export const enum Mark {
  /** Shared by all who have the file open. Exclusive while one formats or shortens it. */
  Attached = 2 ** 40,
  /** Shared by all who have it open read-only. */
  Onlooker,
  /** Shared by those of them who are inside a read. */
  Reading,
  /** A writable handle has the byte at this offset plus the number of its id. */
  Ids = 2 ** 41,
}

const CHUNK_BYTES = 2 ** 16;
/** The unit of `Stats.blocks`. */
const BLOCK_BYTES = 512;

/** The file under a segment: its length, its disk blocks and its marks. */
export class SegmentFile extends Descriptor {
  private readonly marks = new Set<number>();

  get length(): number {
    return fstatSync(this.fd).size;
  }

  /** Whether it has lost its name. */
  get removed(): boolean {
    return fstatSync(this.fd).nlink === 0;
  }

  /** Gives false if another's hold is in the way. */
  mark(mark: number, hold: Hold): boolean {
    if (!system().holdByte(this.fd, mark, hold)) return false;
    if (hold === Hold.None) this.marks.delete(mark);
    else this.marks.add(mark);
    return true;
  }

  /** Whether this thread has the mark, through any handle. */
  markedHere(mark: number): boolean {
    for (const file of this.siblings) if (file instanceof SegmentFile && file.marks.has(mark)) return true;
    return false;
  }

  /** Whether any other handle has the mark. */
  markedByOthers(mark: number): boolean {
    return system().isBarred(this.fd, mark, 1, Hold.Exclusive);
  }

  hasOtherWriters(): boolean {
    return system().isBarred(this.fd, Mark.Ids, Id.NumberMask + 1, Hold.Shared);
  }

  /** Up to `bytes` from `offset` on. */
  read(offset: number, bytes: number): Uint8Array {
    const chunk = new Uint8Array(bytes);
    return chunk.subarray(0, readSync(this.fd, chunk, 0, bytes, offset));
  }

  isAllZeros(): boolean {
    const zeros = Buffer.alloc(CHUNK_BYTES);
    for (let offset = 0, chunk; (chunk = this.read(offset, CHUNK_BYTES)).length > 0; offset += chunk.length) {
      if (zeros.compare(chunk, 0, chunk.length, 0, chunk.length) !== 0) return false;
    }
    return true;
  }

  /** Gives the first `size` bytes their disk blocks now, since a write to a mapping has no way to fail but SIGBUS. */
  reserve(size: number): void {
    const { fd, length } = this;
    try {
      if (system().allocate(fd, size)) return;
      const zeros = new Uint8Array(CHUNK_BYTES);
      for (let end = length; end < size; ) end += writeSync(fd, zeros, 0, Math.min(CHUNK_BYTES, size - end), end);
    } catch (cause) {
      // A failed attempt may have taken all the room that there was.
      if (size > length) this.cutTo(length);
      if (!hasCode(cause, 'ENOSPC', 'EDQUOT', 'EFBIG', 'ENOMEM')) throw cause;
      const { code } = cause as NodeJS.ErrnoException;
      const problem = `there is no room for the ${figure(size)} bytes that ${this.path} needs (${code}).`;
      throw new OutOfMemoryError(`${problem} Free some space on its file system, or raise the limit.`, { cause });
    }
  }

  /** A copy of a file may have holes where the original had blocks of zeros. */
  fillHoles(size: number): void {
    if (fstatSync(this.fd).blocks * BLOCK_BYTES < size) this.reserve(size);
  }

  /** Frees the disk blocks from `size` on. Reading there stays safe. */
  releaseFrom(size: number): void {
    const { fd, length } = this;
    if (length > size) system().deallocate(fd, size, length - size);
  }

  cutTo(length: number): void {
    ftruncateSync(this.fd, length);
  }

  override close(): void {
    // A child between fork and exec has a copy of the descriptor, which would keep the marks for that long.
    for (const mark of this.marks) this.mark(mark, Hold.None);
    super.close();
  }
}
