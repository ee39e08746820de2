import { Granule } from '../../memory/layout.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import type { Access } from '../access.js';
import type { Extent } from '../extent.js';
import type { FormatFlags } from '../format-flags.js';
import { At, Phase } from '../header.js';
import type { BlockCache } from '../memory/block-cache.js';
import type { BlockHeap } from '../memory/block-heap.js';
import { Journal, type JournalMark } from './journal.js';
import type { ChangeListener, Recorder } from './seams.js';

// A scope is a transaction or an atomic section: changes that stand or fall together. Its holder has the allocator lock.
// 1. A free inside a scope is deferred: the block is only marked, which takes no room, and is freed after the commit.
//    So every block allocated in a scope was free when the scope began.
// 2. `JournalPhase` says what the records and the marks mean to whoever finds them.
// 3. A stack overflow can stop any call, and counts as a death: what it cuts short is left for `recover`. V8 needs a lot
//    of stack to compile a function on its first call. So `leave`, which must not fail near the end of the stack, calls
//    nothing, and runs at the end of every scope, which keeps it compiled.

/** The deferred frees that there is room for between transactions. */
const DEFERRED_ROOM = 256;

interface Savepoint {
  readonly journal: JournalMark;
  readonly deferred: number;
  readonly undos: number;
  readonly teardowns: number;
}

/** Not by `instanceof`: the error belongs to the realm of the function that overflowed, which under Jest is another. */
function isStackOverflow(thrown: unknown): boolean {
  const error = thrown as Partial<Error> | null | undefined;
  return error?.name === 'InternalError' || (typeof error?.message === 'string' && error.message.startsWith('Maximum call stack'));
}

/** Commits, rolls back and recovers the changes to one segment. */
export class Scopes {
  readonly journal: Journal;
  active = false;
  /** Whether `onRollback` keeps its function: in a scope, but not while such functions run. */
  recording = false;
  /** Set while this thread commits, rolls back or changes the heap outside a scope; and afterwards, if that was cut short. */
  midway = false;
  /** What hears of the changes inside a scope. */
  private listener: ChangeListener;
  private recorder: Recorder | undefined = undefined;
  private readonly space: SegmentSpace;
  private readonly i32: Int32Array;
  private readonly heap: BlockHeap;
  private readonly beginning: Savepoint;
  /** The blocks to free at the commit. A large transaction has millions, so they are kept off the JavaScript heap. */
  private deferred = new Uint32Array(DEFERRED_ROOM);
  private deferredCount = 0;
  private readonly undos: (() => void)[] = [];
  /** Those that wait for the commit. */
  private readonly teardowns: (() => void)[] = [];

  constructor(
    private readonly extent: Extent,
    private readonly access: Access,
    private readonly flags: FormatFlags,
    private readonly cache: BlockCache | undefined,
  ) {
    this.space = extent.space;
    this.i32 = extent.space.i32;
    this.heap = extent.heap;
    this.journal = new Journal(extent, (chunk) => {
      this.deferFree(chunk);
      this.recorder?.noteScratch(chunk * Granule.Bytes, this.heap.sizeOf(chunk) * Granule.Bytes);
    });
    this.listener = this.journal;
    this.beginning = { journal: this.journal.start, deferred: 0, undos: 0, teardowns: 0 };
  }

  /** Whether some thread is inside a change, or died there. */
  get unfinished(): boolean {
    return this.phase !== Phase.Idle || !this.journal.empty || this.midway;
  }

  /** Whether a block may be deferred. */
  get marking(): boolean {
    return this.phase !== Phase.Idle;
  }

  /** Whether it is {@link unfinished} in a way that matters to a reader. */
  get unreadable(): boolean {
    return this.unfinished && this.phase !== Phase.Caching;
  }

  private get phase(): Phase {
    return this.i32[At.JournalPhase / 4];
  }

  private set phase(phase: Phase) {
    this.i32[At.JournalPhase / 4] = phase;
  }

  /**
   * For a durable file, whose commit can still fail after the scope has ended. The recorder therefore stays in place as
   * the guard, and the functions of `onRollback` are kept, until the caller of `run` takes them away.
   */
  recordWith(recorder: Recorder): void {
    this.recorder = recorder;
    this.listener = recorder.around(this.journal);
  }

  forgetUndos(): void {
    if (this.undos.length > 0) this.undos.length = 0;
  }

  begin(): void {
    if (this.midway) this.recover();
    this.cache?.flush();
    this.active = this.recording = true;
    this.space.guard = this.heap.log = this.listener;
  }

  /** Commits, unless a write could not be journalled: whoever caught that error may have left a change half made. */
  end(): void {
    const { failure } = this.journal;
    this.leave();
    if (failure === undefined) return this.commit();
    this.rollBackTo(this.beginning);
    throw failure;
  }

  /** Ends a call that changes shared state, and that threw `thrown` unless it is undefined. */
  endCall(thrown: unknown): void {
    const cutShort = isStackOverflow(thrown);
    if (!cutShort && !this.active && this.midway) this.endUnjournalled();
    else if (cutShort && this.active) this.journal.failure ??= thrown;
  }

  /** Runs `change` as a scope, or inside one under a savepoint, and undoes it if it throws. */
  run<Result>(change: () => Result): Result {
    const savepoint = this.active ? this.savepoint() : undefined;
    if (!savepoint) this.begin();
    let result: Result;
    try {
      result = change();
      if (this.journal.failure !== undefined) throw this.journal.failure;
    } catch (error) {
      // Only an undo that ends clears this, so one that is cut short fails the outer scope too.
      this.journal.failure ??= error;
      if (!savepoint) this.leave();
      this.rollBackTo(savepoint ?? this.beginning);
      throw error;
    }
    if (!savepoint) this.end();
    return result;
  }

  onRollback(undo: () => void): void {
    if (this.recording) this.undos.push(undo);
  }

  /** Runs `teardown` now if the journal can hold it without its reserve, and else after the commit. */
  reclaim(teardown: () => void): void {
    const { journal, teardowns } = this;
    if (!this.active || !journal.mayUseReserve) return teardown();
    // Once one has been put off, so are all: a later one may free the pool that an earlier one gives nodes back to.
    if (teardowns.length > 0 || journal.onLastChunk || !this.tryTeardown(teardown)) teardowns.push(teardown);
  }

  deferFree(block: number): void {
    if (this.deferredCount === this.deferred.length) {
      const longer = new Uint32Array(2 * this.deferredCount);
      longer.set(this.deferred);
      this.deferred = longer;
    }
    this.phase = Phase.Deferring;
    this.heap.deferFree(block);
    this.deferred[this.deferredCount++] = block;
  }

  /** Starts a change to the heap outside a scope. After a death inside it, the heap is rebuilt. */
  beginUnjournalled(): void {
    this.phase = Phase.Unjournalled;
    this.midway = true;
  }

  /** Finishes or undoes what a dead thread left. If this thread dies too, the next one carries on. */
  recover(): void {
    const { journal, heap, phase } = this;
    const rebuilding = phase >= Phase.Unjournalled;
    this.space.expect(phase >>> 0 <= Phase.Caching, 'Scope', 2, 'the phase of the journal is unknown');
    this.cache?.forget();
    if (rebuilding) journal.clear();
    else journal.undoTo(journal.start);
    this.flags.afterUndo();
    this.extent.checkEnd();
    if (rebuilding) {
      this.beginUnjournalled();
      heap.rebuild();
    }
    if (phase === Phase.Deferring) for (let block = heap.first; block < heap.end; block = heap.blockAfter(block)) heap.cancelFree(block);
    this.deferredCount = this.teardowns.length = 0;
    this.endUnjournalled();
    this.runUndos(0);
  }

  private endUnjournalled(): void {
    this.phase = Phase.Idle;
    this.midway = false;
  }

  private commit(): void {
    const { deferred, deferredCount, teardowns } = this;
    // This store is the commit.
    this.beginUnjournalled();
    if (this.recorder) this.recorder.noteCommit();
    else this.forgetUndos();
    this.journal.clear();
    const waiting = teardowns.length > 0 ? teardowns.splice(0) : undefined;
    this.deferredCount = 0;
    for (let i = 0; i < deferredCount; i++) this.heap.release(deferred[i]);
    this.endUnjournalled();
    if (deferred.length > DEFERRED_ROOM) this.deferred = new Uint32Array(DEFERRED_ROOM);
    if (waiting) this.runTeardowns(waiting);
  }

  /** They free only what nothing leads to any more, so a death among them leaks and does no damage. */
  private runTeardowns(teardowns: (() => void)[]): void {
    this.access.permits++;
    try {
      for (const teardown of teardowns) teardown();
    } finally {
      this.access.permits--;
    }
  }

  private leave(): void {
    this.midway = true;
    this.active = this.recording = false;
    this.heap.log = this.recorder;
    this.space.guard = this.recorder ?? this.access.guard;
  }

  private savepoint(): Savepoint {
    const { undos, teardowns } = this;
    return { journal: this.journal.mark(), deferred: this.deferredCount, undos: undos.length, teardowns: teardowns.length };
  }

  private rollBackTo(savepoint: Savepoint): void {
    const { deferred } = this;
    this.journal.undoTo(savepoint.journal);
    this.flags.afterUndo();
    for (let i = savepoint.deferred; i < this.deferredCount; i++) this.heap.cancelFree(deferred[i]);
    this.deferredCount = savepoint.deferred;
    this.teardowns.length = savepoint.teardowns;
    if (this.deferredCount === 0) this.phase = Phase.Idle;
    this.midway = false;
    this.runUndos(savepoint.undos);
  }

  /** Runs and drops all but the first `kept`. */
  private runUndos(kept: number): void {
    const undos = this.undos.splice(kept);
    this.recording = false;
    this.access.permits++;
    const errors: unknown[] = [];
    for (const undo of undos.reverse()) {
      try {
        undo();
      } catch (error) {
        errors.push(error);
      }
    }
    this.access.permits--;
    this.recording = this.active;
    if (errors.length > 0) throw errors[0];
  }

  private tryTeardown(teardown: () => void): boolean {
    const { journal } = this;
    const savepoint = this.savepoint();
    journal.mayUseReserve = false;
    try {
      teardown();
    } catch (error) {
      if (journal.failure === undefined) throw error;
    } finally {
      journal.mayUseReserve = true;
    }
    if (journal.failure === undefined) return true;
    this.rollBackTo(savepoint);
    return false;
  }
}
