import { constants as bufferConstants } from 'node:buffer';
import { constants } from 'node:fs';
import { figure } from '../checks.js';
import { OutOfMemoryError } from '../errors.js';
import { checkViewable } from '../segment/backing.js';
import type { Descriptor } from './descriptor.js';
import { LockByte } from './segment-file.js';
import { system } from './system/current.js';
import { hasCode } from './system/errors.js';
import { Hold, type Address, type MapAccess } from './system/system.js';

// Touching unmapped memory ends the process, and a view may be kept for any length of time. So:
// 1. A range stays mapped for as long as any buffer over it can be reached.
// 2. Closing puts zeros in the place of the file, which is what stale views and handles then read.
// 3. Detaching a view moves its memory to a buffer that cannot be tracked, so its range then stays mapped for good.
// 4. The views of a read-only file are private mappings, so that a stray write changes a copy of the page instead of
//    ending the process. Where such a mapping does not follow its file, it is renewed whenever a view is asked for.
const mappingsByBuffer = /* @__PURE__ */ new WeakMap<ArrayBufferLike, Mapping>();
const unreachable = /* @__PURE__ */ new FinalizationRegistry<() => void>((unmap) => unmap());
/** Open mappings that have given out a view, and closed ones of which a view was detached. */
const pinned = /* @__PURE__ */ new Set<Mapping>();

/** Throws unless the runtime can have a buffer of so many bytes: asking it for a longer one would abort the process. */
export function checkMappable(bytes: number): void {
  if (bytes > bufferConstants.MAX_LENGTH) checkViewable(bytes);
}

/** From here on a buffer's length weighs on the garbage collector. */
const LARGE_BYTES = 2 ** 24;
const WASM_PAGE_BYTES = 2 ** 16;

declare const WebAssembly: { Memory: new (limits: { initial: number; maximum: number; shared: true }) => { buffer: SharedArrayBuffer } };

/**
 * Pages to map a large file over. V8 counts an external buffer as memory in use, so a large one sets off a full garbage
 * collection. It does not count a shared WebAssembly memory, takes its pages straight from the kernel, and unmaps them.
 */
function uncountedPages(bytes: number): SharedArrayBuffer | undefined {
  // Bun's engine may keep the pages for another use.
  if (bytes < LARGE_BYTES || 'bun' in process.versions || !system().addressOf) return undefined;
  const pages = Math.ceil(bytes / WASM_PAGE_BYTES);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true }).buffer;
  } catch {
    // WebAssembly is switched off, or has no memory so large.
    return undefined;
  }
}

/** The start of a file in this process's memory. Only as much of it as the file is long may be touched. */
export class Mapping {
  readonly buffer: ArrayBufferLike;
  readonly address: Address;
  /** The length of each range that is mapped, by its address. */
  private readonly ranges = new Map<Address, number>();
  /** What `view` has given out, by length. */
  private readonly views = new Map<number, { buffer: ArrayBuffer; readonly address: Address }>();
  private viewWasDetached = false;

  /**
   * Maps `file` through a descriptor of its own, since a mapping keeps the locks of its descriptor for as long as it
   * lasts, even past a worker's end. Gives `undefined` if the path no longer leads to the file.
   *
   * On Windows the file becomes `bytes` long. If this process may not write to it, the mapping is only as long as the
   * file, which cannot grow beyond that until `file` is closed.
   */
  static of(file: Descriptor, bytes: number, access: MapAccess): Mapping | undefined {
    checkMappable(bytes);
    const writable = access === 'write' || (system().mappingExtendsFile && mayWrite(file));
    const source = file.reopen(writable ? constants.O_RDWR : constants.O_RDONLY);
    if (!source) return undefined;
    try {
      return new Mapping(source, writable || !system().mappingExtendsFile ? bytes : limitGrowth(file, bytes), access, writable);
    } catch (error) {
      source.close();
      throw error;
    }
  }

  /** @param mayResize - Whether `source` can write. */
  private constructor(private source: Descriptor, readonly bytes: number, private readonly access: MapAccess, readonly mayResize: boolean) {
    const pages = uncountedPages(bytes);
    this.address = this.map(bytes, access, pages && system().addressOf!(pages));
    try {
      this.buffer = pages ?? system().view(this.address, bytes);
    } catch (error) {
      this.close();
      throw error;
    }
    mappingsByBuffer.set(this.buffer, this);
    // The other kinds may have to be mapped again.
    if (access === 'write') source.close();
  }

  /** A buffer over the first `bytes` only, for users. */
  view(bytes: number): ArrayBuffer {
    const known = this.views.get(bytes);
    const isSeparate = this.access === 'read';
    if (known && isSeparate && !system().privateShowsChanges) this.map(bytes, 'private', known.address);
    if (known?.buffer.byteLength === bytes) return known.buffer;
    if (known) this.viewWasDetached = true;
    const address = known?.address ?? (isSeparate ? this.map(bytes, 'private') : this.address);
    const buffer = system().view(address, bytes);
    this.views.set(bytes, { buffer, address });
    mappingsByBuffer.set(buffer, this);
    pinned.add(this);
    return buffer;
  }

  /** Drops the pages that a private mapping has copied, so that all of it shows the file as it is now. */
  discardChanges(): void {
    this.map(this.bytes, this.access, this.address);
  }

  /** Maps the file again, after overlayfs has copied it up. Gives false if the path no longer leads to it. */
  followCopy(): boolean {
    const source = this.source.reopen(constants.O_RDONLY);
    if (!source) return false;
    this.source.close();
    this.source = source;
    for (const [address, bytes] of this.ranges) this.map(bytes, address === this.address ? this.access : 'private', address);
    return true;
  }

  close(): void {
    this.source.close();
    for (const [address, bytes] of this.ranges) system().blank(address, bytes);
    this.ranges.clear();
    for (const [bytes, { buffer }] of this.views) if (buffer.byteLength !== bytes) this.viewWasDetached = true;
    this.views.clear();
    if (!this.viewWasDetached) pinned.delete(this);
  }

  private map(bytes: number, access: MapAccess, over?: Address): Address {
    try {
      const address = system().map(this.source.fd, bytes, access, over);
      if (!over) unreachable.register(this, system().unmap.bind(undefined, address, bytes));
      this.ranges.set(address, bytes);
      return address;
    } catch (cause) {
      if (hasCode(cause, 'ENOSPC')) {
        const problem = `the file system of ${this.source.path} has no sparse files, and no room for all ${figure(bytes)} bytes.`;
        throw new OutOfMemoryError(`${problem} Use a smaller maxSize.`, { cause });
      }
      if (!hasCode(cause, 'ENOMEM')) throw cause;
      const problem = `this process has no room to map ${figure(bytes)} bytes.`;
      throw new OutOfMemoryError(`${problem} Use a smaller maxSize, or raise the limits on its memory.`, { cause });
    }
  }
}

function mayWrite(file: Descriptor): boolean {
  try {
    file.reopen(constants.O_RDWR)?.close();
    return true;
  } catch (error) {
    if (hasCode(error, 'EACCES', 'EROFS', 'EBUSY', 'ERR_ACCESS_DENIED')) return false;
    throw error;
  }
}

/** How much of a file can be mapped without lengthening it. If that is less than `bytes`, writers are told to stay within it. */
function limitGrowth(file: Descriptor, bytes: number): number {
  for (let length; (length = file.length) < bytes; ) {
    // A writer lengthens the file before it looks for the lock, so one that did not see the lock is seen here.
    if (file.lock(LockByte.Limits + length, Hold.Shared) && file.length === length) return length;
    file.lock(LockByte.Limits + length, Hold.None);
  }
  return bytes;
}
