import { constants } from 'node:fs';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { StowageError } from '../../errors.js';
import { pause } from '../../sync/memory-host.js';
import type { Descriptor } from '../descriptor.js';
import { system } from '../system/current.js';
import type { SharedIndex } from './shared-index.js';
import { replacedMeanwhile } from './side-file.js';

/** Work that is written once for blocking and for async callers. It yields a promise wherever an async caller has to wait. */
export type Steps = Generator<Promise<void> | void, void>;

/** How work waits. */
export interface Pace {
  readonly blocking: boolean;
  /** Lets the event loop turn, if it has been held up for a while. */
  breathe(): Promise<void> | void;
  sleep(ms: number): Promise<void> | void;
}

/** How long async work may hold up the event loop. */
const SLICE_MS = 4;

export const BLOCKING: Pace = { blocking: true, breathe() {}, sleep: pause };

export function asyncPace(): Pace {
  let since = performance.now();
  return {
    blocking: false,
    breathe: () => (performance.now() - since < SLICE_MS ? undefined : setImmediate().then(() => void (since = performance.now()))),
    sleep: (ms) => setTimeout(ms),
  };
}

export function runBlocking(steps: Steps): void {
  while (!steps.next().done);
}

export async function runAsync(steps: Steps): Promise<void> {
  for (const step of steps) if (step) await step;
}

/**
 * Syncs one file on Node's thread pool, once for all who ask while the sync before is running. It has a descriptor of its
 * own: Linux reports a failed write once to each descriptor, so a blocking sync beside it on the same one could miss that.
 */
class SharedSync {
  private readonly file: Descriptor;
  private last: Promise<unknown> = Promise.resolve();
  private next: Promise<void> | undefined = undefined;
  private pending = 0;
  private closed = false;

  /** @param around - Runs the sync that it is given. */
  constructor(original: Descriptor, private readonly around: (sync: () => Promise<void>) => Promise<void>) {
    const file = original.reopen(constants.O_RDWR);
    if (!file) throw replacedMeanwhile(original);
    this.file = file;
  }

  /** Resolves after a sync that starts later than this call. */
  request(): Promise<void> {
    if (this.next) return this.next;
    this.pending++;
    this.next = this.last.then(() => this.run());
    this.last = this.next.catch(() => {});
    return this.next;
  }

  close(): void {
    this.closed = true;
    if (this.pending === 0) this.file.close();
  }

  private async run(): Promise<void> {
    this.next = undefined;
    try {
      await this.around(() => system().syncDataAsync(this.file.fd));
    } finally {
      if (--this.pending === 0 && this.closed) this.file.close();
    }
  }
}

/** The syncs of one writable handle. After one has failed the system may have dropped the bytes, so no later one counts. */
export class Device {
  private failure: unknown = undefined;
  /** The last commit that this handle knows to be on the device. */
  private synced = -1;
  private closed = false;
  private readonly background: { file: SharedSync; log: SharedSync };

  /** @param latest - Gives the last commit that is in the log. */
  constructor(
    private readonly file: Descriptor,
    private readonly log: Descriptor,
    private readonly index: SharedIndex,
    private readonly latest: () => number,
  ) {
    const fileSync = new SharedSync(file, (sync) => sync().catch((error) => this.fail(error)));
    try {
      this.background = { file: fileSync, log: new SharedSync(log, (sync) => this.syncLogInBackground(sync)) };
    } catch (error) {
      fileSync.close();
      throw error;
    }
  }

  get failed(): boolean {
    return this.failure !== undefined;
  }

  check(): void {
    if (!this.failed) return;
    const problem = `${this.file.path} could not be written to its device, so this handle commits nothing more`;
    throw new StowageError(`${problem}. Close it, and open it again.`, { cause: this.failure });
  }

  /** Makes the handle refuse all further commits. */
  disable(cause: unknown): void {
    this.failure ??= cause;
  }

  /** Waits until the device has the commits up to `sequence`. */
  syncLog(sequence: number, pace: Pace): Promise<void> | void {
    this.check();
    if (sequence <= Math.max(this.synced, this.index.synced)) return;
    if (!pace.blocking) return this.background.log.request();
    const finish = this.beginLogSync();
    try {
      system().syncData(this.log.fd);
    } catch (error) {
      this.failLog(error);
    }
    finish();
  }

  syncFile(pace: Pace): Promise<void> | void {
    this.check();
    if (!pace.blocking) return this.background.file.request();
    try {
      system().syncData(this.file.fd);
    } catch (error) {
      this.fail(error);
    }
  }

  close(): void {
    this.closed = true;
    this.background.file.close();
    this.background.log.close();
  }

  private async syncLogInBackground(sync: () => Promise<void>): Promise<void> {
    // Closing syncs every commit of the handle.
    if (this.closed) return this.check();
    const finish = this.beginLogSync();
    await sync().catch((error) => this.failLog(error));
    finish();
  }

  /** Gives what to call if the sync succeeds. That proves nothing if another handle's failed, until the log has been written again. */
  private beginLogSync(): () => void {
    const { index } = this;
    const sequence = this.latest();
    const repaired = index.repairs;
    return () => {
      if (!this.closed && index.failures !== repaired) this.disable(new StowageError('a sync of the log failed in another handle.'));
      this.check();
      this.synced = Math.max(this.synced, sequence);
      if (!this.closed) index.noteSynced(sequence);
    };
  }

  private failLog(error: unknown): never {
    if (!this.closed) this.index.noteFailure();
    this.fail(error);
  }

  private fail(error: unknown): never {
    this.disable(error);
    throw error;
  }
}
