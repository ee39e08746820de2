import { constants } from 'node:buffer';
import { figure } from '../checks.js';
import { OutOfMemoryError } from '../errors.js';
import { checkViewable } from '../segment/backing.js';
import { system } from './linux.js';
import { hasCode } from './place.js';
import type { Address } from './system.js';

// A buffer over native memory cannot be detached, and touching unmapped memory ends the process. So:
// 1. A range stays mapped for as long as any buffer over it can be reached.
// 2. Closing puts zeros in the place of the file, which is what stale views and handles then read.
// 3. A read-only file is viewed through a private mapping. It shows every change to the file, and a stray write
//    through a view changes a copy of the page instead of ending the process.
const mappingsByBuffer = /* @__PURE__ */ new WeakMap<ArrayBuffer, Mapping>();
const unreachable = /* @__PURE__ */ new FinalizationRegistry<() => void>((unmap) => unmap());

/** Throws unless the runtime can have a buffer of so many bytes: asking it for a longer one would abort the process. */
export function checkMappable(bytes: number): void {
  if (bytes > constants.MAX_LENGTH) checkViewable(bytes);
}

/** The start of a file in this process's memory. Only as much of it as the file is long may be touched. */
export class Mapping {
  readonly buffer: ArrayBuffer;
  /** Where the kernel is to find the file's pages. Waiting on a word of a private mapping would copy its page. */
  readonly sharedAddress: Address;
  private readonly viewedAddress: Address;
  private lastView: ArrayBuffer;

  constructor(fd: number, readonly bytes: number, readOnly: boolean) {
    checkMappable(bytes);
    this.sharedAddress = this.map(fd, readOnly ? 'read' : 'write');
    this.viewedAddress = readOnly ? this.map(fd, 'private') : this.sharedAddress;
    this.buffer = this.lastView = this.newView(bytes);
  }

  /** A buffer over the first `bytes` only. */
  view(bytes: number): ArrayBuffer {
    if (this.lastView.byteLength !== bytes) this.lastView = this.newView(bytes);
    return this.lastView;
  }

  flush(offset: number, bytes: number): void {
    system().sync(this.sharedAddress + BigInt(offset), bytes);
  }

  close(): void {
    for (const address of new Set([this.sharedAddress, this.viewedAddress])) system().blank(address, this.bytes);
  }

  private map(fd: number, access: 'write' | 'read' | 'private'): Address {
    try {
      const address = system().map(fd, this.bytes, access);
      unreachable.register(this, system().unmap.bind(undefined, address, this.bytes));
      return address;
    } catch (cause) {
      if (!hasCode(cause, 'ENOMEM')) throw cause;
      throw new OutOfMemoryError(`this process has no room to map ${figure(this.bytes)} bytes. Use a smaller maxSize.`, { cause });
    }
  }

  private newView(bytes: number): ArrayBuffer {
    const buffer = system().view(this.viewedAddress, bytes);
    mappingsByBuffer.set(buffer, this);
    return buffer;
  }
}
