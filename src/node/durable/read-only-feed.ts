import { pause } from '../../sync/memory-host.js';
import { Hold } from '../system/system.js';
import { DurableByte, type DataFile } from './data-file.js';
import { hasLeftoverLog, Log, LogReader } from './log.js';
import type { Feed } from './replica.js';
import type { FileState } from './state.js';

/** The feed of a handle that may write nothing, not even to the shared index. It asks the kernel and the files each time. */
export class ReadOnlyFeed implements Feed {
  readonly published = NaN;
  private reader: LogReader | undefined = undefined;
  private pinned: number | undefined = undefined;

  constructor(private readonly data: DataFile) {
    const state = this.state();
    if (!state.logNeeded) this.unlessChanged(state, () => hasLeftoverLog(data.places.log, state));
  }

  state(): FileState {
    const state = this.data.slots.read();
    if (!state.logNeeded || state.logId !== this.reader?.log.id) this.close();
    return state;
  }

  readerFor(state: FileState): LogReader | undefined {
    const { data } = this;
    return (this.reader ??= this.unlessChanged(state, () => new LogReader(Log.open(data.places.log, state, true), data.geometry.maxSize)));
  }

  pin(sequence: number): void {
    if (sequence === this.pinned) return;
    // Where a lock can be tested only by taking it, a checkpoint's test is in the way for an instant.
    while (!this.data.file.lock(DurableByte.Pins + sequence, Hold.Shared)) pause(0.1);
    this.unpin();
    this.pinned = sequence;
  }

  unpin(): void {
    if (this.pinned !== undefined) this.data.file.lock(DurableByte.Pins + this.pinned, Hold.None);
    this.pinned = undefined;
  }

  close(): void {
    this.reader?.log.file.close();
    this.reader = undefined;
  }

  /** A log that does not match `state` is no error if a writer has opened or closed the file since that was read. */
  private unlessChanged<Result>(state: FileState, look: () => Result): Result | undefined {
    try {
      return look();
    } catch (error) {
      if (this.data.slots.read().generation === state.generation) throw error;
      return undefined;
    }
  }
}
