import { OutOfMemoryError } from '../../errors.js';
import { alignUp, Granule } from '../../memory/layout.js';
import type { SegmentCore } from '../../segment/core.js';
import { At } from '../../segment/header.js';
import { hasCode } from '../system/errors.js';
import { damagedLog, type LogReader } from './log.js';
import { RecordBuffer, recordBytes } from './record.js';
import { ChangeRecorder } from './recorder.js';
import type { Replica } from './replica.js';
import type { SharedIndex } from './shared-index.js';

/** A larger record gets a buffer that is not kept. */
const KEPT_BUFFER_BYTES = 2 ** 22;

/** Turns a handle's transactions into records of the log. Every method needs the write lock, or the only writer. */
export class Committer {
  readonly recorder: ChangeRecorder;
  private readonly salt = (Math.random() * 2 ** 32) | 0;
  private buffer = new RecordBuffer(0);

  constructor(private readonly replica: Replica, private readonly index: SharedIndex, private readonly reader: LogReader) {
    this.recorder = new ChangeRecorder(replica.mapping.bytes, replica.spentPages);
  }

  /** Brings the handle up to the end of the log, which includes a record that its writer did not live to publish. */
  prepare(): void {
    const { index, replica } = this;
    replica.catchUp();
    index.publish(replica.sequence);
    const { failures } = index;
    if (failures === index.repairs) return;
    this.rewriteLog();
    index.repairs = failures;
  }

  /** After a failed sync Linux counts the bytes as written, so the next sync would pass over them unless they are written again. */
  rewriteLog(): void {
    const { reader, replica } = this;
    let reached = replica.backlog.start;
    for (const record of reader.records(reached, replica.sequence)) {
      reader.log.write(record);
      reached = record.after;
    }
    if (reached.sequence < replica.sequence) throw damagedLog(reader.log, reached);
  }

  /** Runs `transaction`, which commits in the handle's own pages, and appends what it changed. If that fails, nothing has changed. */
  run<Result>(core: SegmentCore, transaction: () => Result): Result {
    const { recorder, replica } = this;
    const { scopes, space } = core;
    try {
      const result = transaction();
      if (recorder.changes.pages.length > 0) this.append(core.size);
      scopes.forgetUndos();
      recorder.reset();
      return result;
    } catch (error) {
      // The first stores come before any call, which a stack overflow could stop.
      const reverting = recorder.irreversible || scopes.midway;
      replica.stale ||= reverting;
      scopes.midway = reverting;
      recorder.abandon();
      if (reverting) this.revert(core);
      throw error;
    } finally {
      space.guard = core.access.guard;
      core.heap.log = undefined;
    }
  }

  /** Goes back to the last commit in the log, and undoes what the transaction did to allocators on the JavaScript heap. */
  private revert({ scopes }: SegmentCore): void {
    const { recorder, replica } = this;
    replica.catchUp();
    scopes.recover();
    replica.stale ||= recorder.irreversible;
    recorder.abandon();
  }

  private append(size: number): void {
    const { replica, index } = this;
    const { changes } = this.recorder;
    const serials = index.takeSerials(0);
    if (replica.words[At.Serials / 4] !== serials) changes.addBytes(At.Serials, 4);
    replica.words[At.Serials / 4] = serials;
    const runs = changes.runs(Math.floor(size / Granule.Bytes));
    const { backlog } = replica;
    const bytes = recordBytes(runs);
    if (backlog.top <= backlog.longestBytes) this.reader.log.limitTo(backlog.longestBytes);
    if (!backlog.hasRoom(bytes)) this.write(new Uint32Array(), [], backlog.top, backlog.end.size);
    this.write(runs, changes.pages, backlog.offsetAfter(bytes), size);
  }

  private write(runs: Uint32Array, pages: readonly number[], next: number, size: number): void {
    const { replica } = this;
    const { log } = this.reader;
    const record = this.bufferFor(recordBytes(runs)).encode(replica.backlog.end, this.salt, next, size, runs, replica.words);
    try {
      log.write(record);
    } catch (cause) {
      if (!hasCode(cause, 'ENOSPC', 'EDQUOT', 'EFBIG')) throw cause;
      const problem = `there is no room for this commit in ${log.file.path} (${(cause as NodeJS.ErrnoException).code}), so it is rolled back.`;
      throw new OutOfMemoryError(`${problem} Free some space on its file system, or raise the limit.`, { cause });
    }
    replica.committed(record, pages);
    this.index.publish(replica.sequence);
  }

  private bufferFor(bytes: number): RecordBuffer {
    if (bytes > KEPT_BUFFER_BYTES) return new RecordBuffer(bytes);
    if (bytes > this.buffer.u8.length) this.buffer = new RecordBuffer(Math.min(alignUp(bytes * 2, Granule.Bytes), KEPT_BUFFER_BYTES));
    return this.buffer;
  }
}
