import { UnsupportedError } from '../../errors.js';
import type { Backing } from '../../segment/backing.js';
import { SegmentCore } from '../../segment/core.js';
import type { Geometry } from '../../segment/format.js';
import type { Gate, Recorder } from '../../segment/transactions/seams.js';

/** What the core of a durable file needs from its backing. */
export interface LoggedBacking extends Backing, Gate {
  /** Absent on a read-only handle. */
  readonly recorder: Recorder | undefined;
  reserveSerials(count: number): number;
}

/** The core of a handle on a durable file. It is always strict, and its memory is up to date only in a read or a transaction. */
export class DurableCore extends SegmentCore {
  declare readonly backing: LoggedBacking;

  constructor(backing: LoggedBacking, geometry: Geometry) {
    super(backing, geometry);
    this.access.makeStrict();
    this.transactions.gate = backing;
    if (backing.recorder) this.scopes.recordWith(backing.recorder);
  }

  override get userBuffer(): never {
    this.checkOpen();
    throw new UnsupportedError(
      'a durable file gives no view of its memory, since a write through one would never reach its log. Use get(), set() and ' +
        'toArray() on a container, t.bytes for raw bytes, or snapshot() for a copy.',
    );
  }

  refuseLiveWords(description: string): never {
    throw new UnsupportedError(
      `a durable file cannot hold a ${description}, since other handles see a change only once it is committed. Use a ` +
        'transaction, a NamedMutex or a NamedMessageQueue, or keep it in a SharedMemory.',
    );
  }

  override reserveSerials(count: number): number {
    this.checkWritable();
    return this.backing.reserveSerials(count);
  }

  /** It joins an open read, even an implicit one, but starts none that would outlast it. */
  override inspect<Result>(look: () => Result): Result {
    this.checkOpen();
    return this.space.beforeUse ? this.inspectAll(look) : look();
  }

  override inspectAll<Result>(look: () => Result): Result {
    this.checkOpen();
    return this.transactions.run(false, Infinity, true, (): [Result] => [look()])[0];
  }
}
