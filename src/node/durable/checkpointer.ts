import { OutOfMemoryError } from '../../errors.js';
import { hasCode } from '../system/errors.js';
import { Hold } from '../system/system.js';
import type { Backlog } from './backlog.js';
import { Checkpoint } from './checkpoint.js';
import { DurableByte, type DataFile } from './data-file.js';
import { asyncPace, BLOCKING, runAsync, runBlocking, type Device, type Pace, type Steps } from './device.js';
import type { Log } from './log.js';
import type { SharedIndex } from './shared-index.js';

/** At this fullness of the log, writers wait for a checkpoint that is under way. */
const OVERFULL = 2;
/** How long a writer then waits for another handle's, whose process may be stopped. */
const PATIENCE_MS = 2000;

/** Decides when a writable handle folds the log, and how far. */
export class Checkpointer {
  private running: { readonly steps: Steps; readonly done: Promise<void> } | undefined = undefined;
  /** The generation of the state at which another handle's checkpoint outlasted this one's patience. It is not waited for again. */
  private stalledAt = -1;

  constructor(
    private readonly data: DataFile,
    private readonly log: Log,
    private readonly index: SharedIndex,
    private readonly device: Device,
  ) {}

  /** Call it after a commit. It does not throw, since the commit stands: a failure is left for the next one to report. */
  foldIfDue(backlog: Backlog): void {
    if (backlog.fullness < (this.running ? OVERFULL : 1)) return;
    this.cancel();
    try {
      runBlocking(this.steps(backlog, BLOCKING));
    } catch (error) {
      this.report(error);
    }
  }

  /** As `foldIfDue`, without blocking. Other commits go on meanwhile. */
  foldIfDueAsync(backlog: Backlog): Promise<void> | undefined {
    if (this.running || backlog.fullness < 1) return undefined;
    const steps = this.steps(backlog, asyncPace());
    const done = runAsync(steps).catch((error) => this.report(error)).then(() => {
      if (this.running?.steps === steps) this.running = undefined;
    });
    this.running = { steps, done };
    return done;
  }

  /** What an async commit has to wait for first, if anything. */
  obstacle(backlog: Backlog): Promise<void> | undefined {
    return backlog.fullness >= OVERFULL ? this.running?.done : undefined;
  }

  /** Stops the checkpoint in the background, which leaves what a kill would. */
  cancel(): void {
    this.running?.steps.return();
    this.running = undefined;
  }

  /** For the last writer. Gives whether the file can do without its log, which it cannot while a reader is behind. */
  foldAll(backlog: Backlog): boolean {
    const checkpoint = new Checkpoint(this.data, this.log, this.index, this.device, BLOCKING);
    const last = backlog.end.sequence;
    if (last > backlog.start.sequence) {
      if (this.data.oldestPin(last, last) < last) return false;
      runBlocking(checkpoint.fold(backlog, last));
    }
    runBlocking(checkpoint.tighten());
    runBlocking(checkpoint.retireLog());
    return true;
  }

  private *steps(backlog: Backlog, pace: Pace): Steps {
    const { data, index } = this;
    // The commit just made. A read during the wait may add records to the backlog that are not published yet.
    const { sequence } = backlog.end;
    const deadline = performance.now() + PATIENCE_MS;
    while (!data.file.lock(DurableByte.Checkpoint, Hold.Exclusive)) {
      const { generation } = index.state();
      if (performance.now() > deadline) this.stalledAt = generation;
      if (backlog.fullness < OVERFULL || generation === this.stalledAt || data.file.isLockedHere(DurableByte.Checkpoint)) return;
      yield pace.sleep(1);
    }
    try {
      const { folded, folding } = index.state();
      if (folded.sequence !== backlog.start.sequence) return;
      // After a checkpoint every handle applies the rest of the log again, so one that folds little is not worth it.
      const least = Math.max(folding, Math.ceil((folded.sequence + sequence) / 2));
      const last = data.oldestPin(least, index.oldestPin(sequence));
      if (last >= least) yield* new Checkpoint(data, this.log, index, this.device, pace).fold(backlog, last);
    } finally {
      data.file.lock(DurableByte.Checkpoint, Hold.None);
    }
  }

  /** Room may be found by the next commit. Any other failure would let the log grow for ever. */
  private report(error: unknown): void {
    if (!(error instanceof OutOfMemoryError || hasCode(error, 'ENOSPC', 'EDQUOT'))) this.device.disable(error);
  }
}
