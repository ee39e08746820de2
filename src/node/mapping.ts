import { constants } from 'node:buffer';
import { figure } from '../checks.js';
import { OutOfMemoryError } from '../errors.js';
import { checkViewable } from '../segment/backing.js';
import { system } from './linux.js';
import { hasCode } from './place.js';
import type { Address, MapAccess } from './system.js';

// A buffer over native memory cannot be detached, and touching unmapped memory ends the process. So:
// 1. A range stays mapped for as long as any buffer over it can be reached.
// 2. Closing puts zeros in the place of the file, which is what stale views and handles then read.
// 3. A read-only file is viewed through a private mapping. It shows every change to the file, and a stray write
//    through a view changes a copy of the page instead of ending the process.
const mappingsByBuffer = /* @__PURE__ */ new WeakMap<ArrayBufferLike, Mapping>();
const unreachable = /* @__PURE__ */ new FinalizationRegistry<() => void>((unmap) => unmap());

/** Throws unless the runtime can have a buffer of so many bytes: asking it for a longer one would abort the process. */
export function checkMappable(bytes: number): void {
  if (bytes > constants.MAX_LENGTH) checkViewable(bytes);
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
  if (bytes < LARGE_BYTES || 'bun' in process.versions) return undefined;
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
  /** Where the kernel is to find the file's pages. Waiting on a word of a private mapping would copy its page. */
  readonly sharedAddress: Address;
  private readonly viewedAddress: Address;
  private lastView: ArrayBuffer | undefined = undefined;

  constructor(fd: number, readonly bytes: number, readOnly: boolean) {
    checkMappable(bytes);
    const pages = uncountedPages(bytes);
    this.viewedAddress = this.map(fd, readOnly ? 'private' : 'write', pages && system().addressOf(pages));
    this.sharedAddress = readOnly ? this.map(fd, 'read') : this.viewedAddress;
    this.buffer = pages ?? system().view(this.viewedAddress, bytes);
    mappingsByBuffer.set(this.buffer, this);
  }

  /** A buffer over the first `bytes` only. */
  view(bytes: number): ArrayBuffer {
    if (this.lastView?.byteLength !== bytes) mappingsByBuffer.set((this.lastView = system().view(this.viewedAddress, bytes)), this);
    return this.lastView;
  }

  flush(offset: number, bytes: number): void {
    system().sync(this.sharedAddress + BigInt(offset), bytes);
  }

  close(): void {
    for (const address of new Set([this.sharedAddress, this.viewedAddress])) system().blank(address, this.bytes);
  }

  private map(fd: number, access: MapAccess, over?: Address): Address {
    try {
      const address = system().map(fd, this.bytes, access, over);
      if (!over) unreachable.register(this, system().unmap.bind(undefined, address, this.bytes));
      return address;
    } catch (cause) {
      if (!hasCode(cause, 'ENOMEM')) throw cause;
      throw new OutOfMemoryError(`this process has no room to map ${figure(this.bytes)} bytes. Use a smaller maxSize.`, { cause });
    }
  }
}
