import { Feature } from '../../memory/features.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import type { SegmentCore } from '../../segment/core.js';
import { At, Control, Version } from '../../segment/header.js';
import type { CustomAlgorithm } from '../../segment/memory/custom-fit.js';
import { customAlgorithmOf } from '../../segment/opening.js';
import type { Durability, Recorder } from '../../segment/transactions/seams.js';
import type { Host } from '../../sync/host.js';
import { cut } from '../closing.js';
import { FileHost } from '../file-host.js';
import type { Mapping } from '../mapping.js';
import { LockByte, type SegmentFile } from '../segment-file.js';
import { Hold } from '../system/system.js';
import { lengthWithTable } from './checksums.js';
import { DurableCore, type LoggedBacking } from './core.js';
import type { DataFile } from './data-file.js';
import { ReadOnlyFeed } from './read-only-feed.js';
import { Reads } from './reads.js';
import { Replica } from './replica.js';
import { Writer } from './writer.js';

/** One handle on a durable file, as its segment sees it: private memory, and a gate that keeps it up to date. */
export class DurableBacking implements LoggedBacking, Durability {
  readonly buffer: ArrayBufferLike;
  readonly byteOffset = 0;
  readonly byteLength: number;
  readonly shared = false;
  readonly durability: Durability = this;
  readonly file: SegmentFile;
  readonly recorder: Recorder | undefined;
  private readonly writer: Writer | undefined;
  private readonly feed: ReadOnlyFeed | undefined;
  private readonly replica: Replica;
  private readonly reads: Reads;
  private core: SegmentCore | undefined = undefined;

  constructor(private readonly data: DataFile, private readonly mapping: Mapping, readonly readOnly: boolean) {
    this.buffer = mapping.buffer;
    this.byteLength = mapping.bytes;
    this.file = data.file;
    this.writer = readOnly ? undefined : Writer.open(data, mapping);
    this.feed = readOnly ? new ReadOnlyFeed(data) : undefined;
    this.replica = this.writer?.replica ?? new Replica(data, mapping, this.feed!, true);
    this.recorder = this.writer?.committer.recorder;
    this.reads = new Reads(this.replica);
  }

  /** Makes the core that it serves. */
  attach(algorithm: CustomAlgorithm | undefined): SegmentCore {
    const { geometry } = this.data;
    const core = this.reads.run(() => {
      const opened = new DurableCore(this, { ...geometry, custom: customAlgorithmOf(this, geometry, algorithm) });
      opened.extent.checkEnd();
      opened.space.expect(!opened.scopes.unfinished, 'Scope', 2, 'a durable file has records in its undo journal');
      return opened;
    });
    this.reads.attach(core.space);
    return (this.core = core);
  }

  storedBytes(): number {
    return this.replica.backedBytes;
  }

  extend(size: number): void {
    this.replica.reserve(size);
  }

  /** Other handles may be reading the memory, in earlier commits. The last one to close cuts the file. */
  truncate(): void {}

  /** No lock can be constructed in the file, so nothing uses the host. */
  createHost(space: SegmentSpace, roster: number): Host {
    return new FileHost(space.i32, roster, this.file, this.mapping.address, true);
  }

  enter<Result>(exclusive: boolean, timeout: number, _spin: boolean, action: () => Result, sync: boolean): Result {
    const { reads } = this;
    if (!exclusive) return reads.run(action);
    reads.endImplicit();
    return this.writer!.transact(this.core!, timeout, () => reads.withoutImplicit(action), sync);
  }

  async enterAsync<Result>(
    exclusive: boolean, timeout: number, signal: AbortSignal | undefined, action: () => Result, sync: boolean,
  ): Promise<Result> {
    const { reads } = this;
    if (!exclusive) return reads.run(action);
    return this.writer!.transactAsync(this.core!, timeout, signal, () => reads.withoutImplicit(action), sync, () => reads.endImplicit());
  }

  reserveSerials(count: number): number {
    return this.writer!.index.takeSerials(count);
  }

  verify(): void {
    this.data.verify(this.replica.backlog.pages);
  }

  makeOrdinary(copy: Uint8Array): void {
    const { control } = this.data.geometry;
    const header = new DataView(copy.buffer, copy.byteOffset);
    const features = header.getInt32(At.Features, true) & ~Feature.Durable;
    header.setInt32(At.Features, features, true);
    if (features === Feature.None) header.setInt32(At.Version, Version.Original, true);
    copy.fill(0, control, control + Control.Bytes);
  }

  flush(): void {
    this.writer?.flush();
  }

  /** Leaves the file's readers and writers. */
  detach(): void {
    this.reads.close();
    this.feed?.close();
    this.writer?.close();
  }

  close(): void {
    const { file, mapping } = this;
    try {
      this.detach();
    } finally {
      this.core!.close();
      mapping.close();
      try {
        if (mapping.mayResize || !this.readOnly) this.trim();
      } finally {
        file.close();
      }
    }
  }

  /** The last handle cuts off what `shrinkToFit` or a rollback left, and what mapping added on Windows. */
  private trim(): void {
    const { file, slots } = this.data;
    if (!file.lock(LockByte.Attached, Hold.Exclusive)) return;
    const { logNeeded, tableAt } = slots.read();
    if (!logNeeded && file.length > lengthWithTable(tableAt)) cut(file, lengthWithTable(tableAt), this.readOnly);
  }
}
