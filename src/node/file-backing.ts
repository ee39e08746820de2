import type { SegmentSpace } from '../memory/segment-space.js';
import type { Backing } from '../segment/backing.js';
import type { Host } from '../sync/host.js';
import { FileHost } from './file-host.js';
import type { Mapping } from './mapping.js';
import { ReadOnlyHandles } from './read-only-handles.js';
import type { SegmentFile } from './segment-file.js';
import { system } from './system/current.js';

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
    this.file.reserve(size, this.file.segmentSize);
  }

  truncate(size: number): void {
    this.file.releaseFrom(size);
  }

  flush(offset: number, bytes: number): void {
    system().syncMapping(this.file.fd, this.mapping.address + BigInt(offset), bytes);
  }

  createHost(space: SegmentSpace, table: number): Host {
    const { file, mapping, readOnly } = this;
    return new FileHost(space.i32, table, file, mapping.address, readOnly, new ReadOnlyHandles(file, mapping, table, readOnly));
  }
}
