import { figure } from '../checks.js';
import { OutOfMemoryError, UnsupportedError } from '../errors.js';
import type { SegmentSpace } from '../memory/segment-space.js';
import type { Host } from '../sync/host.js';
import { MemoryHost } from '../sync/memory-host.js';
import type { Durability } from './transactions/seams.js';

/** The memory under a segment. A segment knows nothing else of buffers or files. */
export interface Backing {
  readonly buffer: ArrayBufferLike;
  readonly byteOffset: number;
  /** How many bytes are set aside, which the segment never grows beyond. */
  readonly byteLength: number;
  /** Whether other threads or processes may use the same bytes. */
  readonly shared: boolean;
  readonly readOnly: boolean;
  /** Only a durable file has it. */
  readonly durability?: Durability;
  /** How many bytes exist now: the length of a file. */
  storedBytes(): number;
  /** A buffer over the first `size` bytes, if it is not safe to read all of `buffer`. */
  narrowTo?(size: number): ArrayBuffer;
  /** Makes the first `size` bytes exist, or throws `OutOfMemoryError`. It never shortens. Called under the allocator lock. */
  extend(size: number): void;
  /** Gives back what lies beyond `size`, as far as is safe: stale handles may still read there. Called under the allocator lock. */
  truncate(size: number): void;
  /** Called once. `table` is the address of the participant table. */
  createHost(space: SegmentSpace, table: number): Host;
}

export function isShared(buffer: unknown): buffer is SharedArrayBuffer {
  return Object.prototype.toString.call(buffer) === '[object SharedArrayBuffer]';
}

export function isBuffer(buffer: unknown): buffer is ArrayBufferLike {
  return isShared(buffer) || Object.prototype.toString.call(buffer) === '[object ArrayBuffer]';
}

/** A stretch of a buffer, all of which exists from the start. */
export function bufferBacking(buffer: ArrayBufferLike, byteOffset: number, byteLength: number, participant?: number): Backing {
  checkViewable(byteLength);
  return {
    buffer,
    byteOffset,
    byteLength,
    shared: isShared(buffer),
    readOnly: false,
    storedBytes: () => byteLength,
    extend() {},
    truncate() {},
    createHost: (space, table) => new MemoryHost(space.i32, table, participant),
  };
}

/** A new buffer. The system gives it pages only as they are touched. */
export function newBacking(byteLength: number, shared: boolean): Backing {
  if (shared && typeof SharedArrayBuffer === 'undefined') {
    throw new UnsupportedError(
      'a shared segment needs SharedArrayBuffer, which a page has only if it is served with the headers ' +
        '"Cross-Origin-Opener-Policy: same-origin" and "Cross-Origin-Embedder-Policy: require-corp".',
    );
  }
  checkViewable(byteLength);
  try {
    return bufferBacking(shared ? new SharedArrayBuffer(byteLength) : new ArrayBuffer(byteLength), 0, byteLength);
  } catch (cause) {
    throw new OutOfMemoryError(
      `cannot set aside ${figure(byteLength)} bytes: the system has no memory for them, or limits what this process may have. ` +
        'Use a smaller maxSize.',
      { cause },
    );
  }
}

const GIB = 2 ** 30;

function canView(bytes: number): boolean {
  try {
    return new Uint8Array(bytes).length === bytes;
  } catch (error) {
    // V8 checks the length first, so this says that the length is allowed and memory is short. A mapped file needs none.
    return String(error).includes('allocation failed');
  }
}

/** Throws if the runtime has no typed array of so many bytes. No API tells the limit, so it is found by trying. */
export function checkViewable(bytes: number): void {
  if (bytes <= 4 * GIB || canView(bytes)) return;
  let limit = Math.ceil(bytes / GIB) - 1;
  while (limit > 1 && !canView(limit * GIB)) limit--;
  throw new RangeError(
    `This runtime limits a segment to ${limit} GiB (${figure(limit * GIB)} bytes), so it cannot have ${figure(bytes)}. ` +
      'Use a smaller maxSize.',
  );
}
