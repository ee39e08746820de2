import type { SegmentSpace } from '../memory/segment-space.js';
import type { Backing } from '../segment/backing.js';
import type { Host } from '../sync/host.js';
import { FileHost } from './file-host.js';
import type { Mapping } from './mapping.js';
import { FileOnlookers } from './onlookers.js';
import type { SegmentFile } from './segment-file.js';

/** A file that is mapped once, as far as it can ever grow. It never gets shorter while it is mapped. */
export class FileBacking implements Backing {
  readonly buffer: ArrayBufferLike;
  readonly byteOffset = 0;
  readonly byteLength: number;
  readonly shared = true;

  constructor(readonly file: SegmentFile, readonly mapping: Mapping, readonly readOnly: boolean) {
    this.buffer = mapping.buffer;
    this.byteLength = mapping.bytes;
  }

  storedBytes(): number {
    return this.file.length;
  }

  narrowTo(size: number): ArrayBuffer {
    return this.mapping.view(size);
  }

  extend(size: number): void {
    this.file.reserve(size);
  }

  truncate(size: number): void {
    this.file.releaseFrom(size);
  }

  createHost(space: SegmentSpace, roster: number): Host {
    const { file, mapping, readOnly } = this;
    return new FileHost(space.i32, roster, file, mapping.sharedAddress, readOnly, new FileOnlookers(file, readOnly));
  }
}
