import type { SegmentSpace } from '../../memory/segment-space.js';
import { At } from '../header.js';
import type { BlockHeap } from '../memory/block-heap.js';
import { Flag } from '../memory/blocks.js';
import { blockAfter } from '../memory/survey.js';
import type { Storage } from '../storage.js';
import { Journal, type JournalMark } from './journal.js';

// A scope is a transaction or an atomic section: changes that stand or fall together. Its holder has the allocator lock.
// 1. A block freed in a scope is only marked as condemned, which takes no room, and is freed after the commit. So every
//    block allocated in a scope was free when the scope began.
// 2. `JournalPhase` says what the records and the marks mean to whoever finds them.
const enum Phase {
  /** No block is marked. */
  Idle,
  /** The records are to be undone and the marks cleared. */
  Condemning,
  /** The records are void, and the marked blocks are to be freed. */
  Committed,
  /** The records are of one free, and are to be undone; the marked blocks are to be freed. */
  Freeing,
}

interface Savepoint {
  readonly journal: JournalMark;
  readonly condemned: number;
  readonly undos: number;
  readonly teardowns: number;
}

/** Commits, rolls back and recovers the changes to one segment. */
export class Scopes {
  readonly journal: Journal;
  active = false;
  /** Whether `onRollback` keeps its function: in a scope, but not while such functions run. */
  recording = false;
  private readonly space: SegmentSpace;
  private readonly heap: BlockHeap;
  private readonly beginning: Savepoint;
  private readonly condemned: number[] = [];
  private readonly undos: (() => void)[] = [];
  /** Those that wait for the commit. */
  private readonly teardowns: (() => void)[] = [];

  constructor(private readonly storage: Storage) {
    this.space = storage.space;
    this.heap = storage.heap;
    this.journal = new Journal(storage, (block) => this.condemn(block));
    this.beginning = { journal: this.journal.start, condemned: 0, undos: 0, teardowns: 0 };
  }

  /** Whether some thread is inside a change, or died there. */
  get unfinished(): boolean {
    return this.phase !== Phase.Idle || !this.journal.empty;
  }

  private get phase(): Phase {
    return this.space.i32[At.JournalPhase / 4];
  }

  private set phase(phase: Phase) {
    this.space.i32[At.JournalPhase / 4] = phase;
  }

  begin(): void {
    this.active = this.recording = true;
    this.space.guard = this.heap.log = this.journal;
  }

  /** Commits, unless a write could not be journalled: whoever caught that error may have left a change half made. */
  end(): void {
    const { failure } = this.journal;
    if (failure === undefined) return this.commit();
    this.abort();
    throw failure;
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
      if (savepoint) this.rollBackTo(savepoint);
      else this.abort();
      throw error;
    }
    if (!savepoint) this.commit();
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

  condemn(block: number): void {
    this.phase = Phase.Condemning;
    this.heap.condemn(block);
    this.condemned.push(block);
  }

  /** Starts one call to the heap. Outside a scope it is a change of its own, which `endStep` or `abortStep` ends. */
  beginStep(): void {
    if (this.active) this.journal.prepareStep();
    else this.heap.log = this.journal;
  }

  endStep(): void {
    if (this.active) return;
    this.journal.clear();
    this.heap.log = undefined;
  }

  abortStep(): void {
    if (this.active) return;
    this.heap.log = undefined;
    this.journal.undoTo(this.journal.start);
  }

  /** Finishes or undoes what a dead thread left. If this thread dies too, the next one carries on. */
  recover(): void {
    const { journal, heap, storage } = this;
    this.space.expect(this.phase >>> 0 <= Phase.Freeing, 'Scope', 2, 'the phase of the journal is unknown');
    if (this.phase === Phase.Committed) this.dropRecords();
    journal.undoTo(journal.start);
    storage.checkEnd();
    if (this.phase === Phase.Idle) return;
    const marked: number[] = [];
    for (let block = heap.first; block < heap.end; block = blockAfter(heap, block)) {
      if (heap.tagOf(block) & Flag.Condemned) marked.push(block);
    }
    if (this.phase === Phase.Freeing) this.free(marked);
    else for (const block of marked) heap.pardon(block);
    this.phase = Phase.Idle;
  }

  private commit(): void {
    const { condemned, undos, teardowns } = this;
    this.leave();
    if (undos.length > 0) undos.length = 0;
    if (condemned.length > 0) {
      this.phase = Phase.Committed;
      this.dropRecords();
      this.free(condemned.splice(0));
    } else {
      this.journal.clear();
    }
    this.phase = Phase.Idle;
    if (teardowns.length > 0) for (const teardown of teardowns.splice(0)) teardown();
  }

  private abort(): void {
    this.leave();
    this.rollBackTo(this.beginning);
  }

  private leave(): void {
    this.active = this.recording = false;
    this.space.guard = this.heap.log = undefined;
  }

  private dropRecords(): void {
    this.journal.clear();
    this.phase = Phase.Freeing;
  }

  private free(blocks: readonly number[]): void {
    try {
      for (const block of blocks) {
        this.beginStep();
        this.heap.release(block);
        this.endStep();
      }
    } catch (error) {
      this.abortStep();
      throw error;
    }
  }

  private savepoint(): Savepoint {
    const { condemned, undos, teardowns } = this;
    return { journal: this.journal.mark(), condemned: condemned.length, undos: undos.length, teardowns: teardowns.length };
  }

  private rollBackTo(savepoint: Savepoint): void {
    const condemned = this.condemned.splice(savepoint.condemned);
    const undos = this.undos.splice(savepoint.undos);
    this.teardowns.length = savepoint.teardowns;
    this.journal.undoTo(savepoint.journal);
    for (const block of condemned) this.heap.pardon(block);
    if (this.condemned.length === 0) this.phase = Phase.Idle;
    this.recording = false;
    const errors: unknown[] = [];
    for (const undo of undos.reverse()) {
      try {
        undo();
      } catch (error) {
        errors.push(error);
      }
    }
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
