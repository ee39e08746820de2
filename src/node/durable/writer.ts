import type { SegmentCore } from '../../segment/core.js';
import { At } from '../../segment/header.js';
import { Outcome } from '../../sync/exclusive-lock.js';
import { timedOut } from '../../sync/waiting.js';
import type { Mapping } from '../mapping.js';
import { remove } from '../place.js';
import { system } from '../system/current.js';
import { Checkpointer } from './checkpointer.js';
import { Committer } from './committer.js';
import type { DataFile } from './data-file.js';
import { asyncPace, BLOCKING, Device } from './device.js';
import { hasLeftoverLog, Log, LOG_HEADER_BYTES, LogReader } from './log.js';
import { Replica, type Feed } from './replica.js';
import { hasOtherWriters, removeStaleIndex, SharedIndex } from './shared-index.js';
import { randomId, type FileState } from './state.js';

/** The feed of a writable handle, which makes no system call while nothing has changed. */
class SharedFeed implements Feed {
  constructor(private readonly index: SharedIndex, private readonly reader: LogReader) {}

  get published(): number {
    return this.index.published;
  }

  state(): FileState {
    return this.index.state();
  }

  readerFor(): LogReader {
    return this.reader;
  }

  pin(sequence: number): void {
    this.index.pin(sequence);
  }

  unpin(): void {
    this.index.unpin();
  }
}

/** Makes sure that the device has `state`, which a writer that was killed may have written and not synced. */
function settle({ slots, file }: DataFile, state: FileState): void {
  slots.write(state);
  system().syncData(file.fd);
}

/** For the first writer: gives the log, and a state on the device that says that the file needs it. */
function resumeOrStartLog(data: DataFile, opened: (log: Log) => void): FileState {
  const { places } = data;
  const [newest, older] = data.slots.readAll();
  // A slot that a power cut tore is mended now, since once a leftover log has gone it would count as damage.
  const found = older ? newest : { ...newest, generation: newest.generation + 1 };
  if (found.logNeeded) opened(Log.open(places.log, found, false));
  const leftover = !found.logNeeded && hasLeftoverLog(places.log, found);
  removeStaleIndex(places);
  settle(data, found);
  if (found.logNeeded) return found;
  if (leftover) remove(places.log);
  const folded = { ...found.folded, offset: LOG_HEADER_BYTES, checksum: randomId() >>> 0 };
  const state = { ...found, generation: found.generation + 1, logId: randomId(), logNeeded: true, folded };
  opened(Log.create(places.log, state, data.file));
  settle(data, state);
  return state;
}

/** The part of a handle that commits: it takes the write lock, appends to the log, syncs it and has it folded. */
export class Writer {
  readonly replica: Replica;
  readonly committer: Committer;
  private readonly device: Device;
  private readonly checkpointer: Checkpointer;
  /** The last commit that it has made. */
  private committed = -1;

  private constructor(private readonly data: DataFile, mapping: Mapping, private readonly log: Log, readonly index: SharedIndex) {
    const reader = new LogReader(log, data.geometry.maxSize);
    this.replica = new Replica(data, mapping, new SharedFeed(index, reader), false);
    this.committer = new Committer(this.replica, index, reader);
    this.device = new Device(data.file, log.file, index, () => this.latest);
    this.checkpointer = new Checkpointer(data, log, index, this.device);
  }

  /** Joins a file's writers. The first of them recovers the file, which is only to read its log. */
  static open(data: DataFile, mapping: Mapping): Writer {
    return data.whileSettingUp(() => {
      const first = !hasOtherWriters(data);
      let log: Log | undefined;
      let index: SharedIndex | undefined;
      let writer: Writer | undefined;
      try {
        const state = first ? resumeOrStartLog(data, (opened) => (log = opened)) : data.slots.read();
        log ??= Log.open(data.places.log, state, false);
        index = first ? SharedIndex.create(data, state) : SharedIndex.open(data, state);
        writer = new Writer(data, mapping, log, index);
        if (first) writer.recover();
        return writer;
      } catch (error) {
        writer?.device.close();
        index?.close(first);
        log?.file.close();
        throw error;
      }
    });
  }

  transact<Result>(core: SegmentCore, timeout: number, transaction: () => Result, sync: boolean): Result {
    this.device.check();
    const result = this.commit(core, this.index.writeLock.lock(timeout), timeout, transaction);
    if (sync) this.device.syncLog(this.replica.sequence, BLOCKING);
    this.checkpointer.foldIfDue(this.replica.backlog);
    this.replica.trim();
    return result;
  }

  /** @param begin - Is called just before the transaction, in the same turn. */
  async transactAsync<Result>(
    core: SegmentCore, timeout: number, signal: AbortSignal | undefined, transaction: () => Result, sync: boolean, begin: () => void,
  ): Promise<Result> {
    const { checkpointer, device, replica } = this;
    for (let obstacle; (obstacle = checkpointer.obstacle(replica.backlog)); ) await obstacle;
    core.checkOpen();
    const { result, synced, folded } = await this.index.writeLock.lockAsync({ timeout, signal }, (outcome) => {
      begin();
      return {
        result: this.commit(core, outcome, timeout, transaction),
        synced: sync && device.syncLog(replica.sequence, asyncPace()),
        folded: checkpointer.foldIfDueAsync(replica.backlog),
      };
    });
    await synced;
    await folded;
    if (!core.closed) replica.trim();
    return result;
  }

  /** Returns once the device has every commit so far, of any handle. */
  flush(): void {
    this.device.syncLog(this.latest, BLOCKING);
  }

  /** Syncs its commits. The last writer also folds the log and removes it. */
  close(): void {
    const { data, device, index, log } = this;
    this.checkpointer.cancel();
    let last = false;
    const leave = (): void => {
      device.close();
      index.close(last);
      log.file.close();
    };
    try {
      if (!device.failed) device.syncLog(this.committed, BLOCKING);
      data.whileSettingUp(() => {
        try {
          last = !hasOtherWriters(data);
          if (last && !device.failed) this.retireLog();
        } finally {
          leave();
        }
      });
    } finally {
      if (!log.file.closed) leave();
    }
  }

  /** The last commit that any handle has published. */
  private get latest(): number {
    const { sequence } = this.replica;
    return sequence + Math.max(0, (this.index.published - sequence) | 0);
  }

  private commit<Result>(core: SegmentCore, outcome: Outcome, timeout: number, transaction: () => Result): Result {
    const { committer, replica } = this;
    if (outcome === Outcome.Busy) throw timedOut('the segment\'s lock', timeout, this.index.writeLock.holders());
    try {
      this.device.check();
      committer.prepare();
      const result = committer.run(core, transaction);
      this.committed = replica.sequence;
      return result;
    } finally {
      this.index.writeLock.unlock();
      replica.trim();
    }
  }

  private recover(): void {
    const { committer, index, replica } = this;
    committer.prepare();
    this.data.file.fillHoles(replica.backedBytes);
    // An earlier writer's sync may have failed.
    committer.rewriteLog();
    index.takeSerials(replica.words[At.Serials / 4]);
  }

  private retireLog(): void {
    this.committer.prepare();
    if (this.checkpointer.foldAll(this.replica.backlog) && !this.log.file.removed) remove(this.data.places.log);
  }
}
