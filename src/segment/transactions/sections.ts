import type { Access } from '../access.js';
import type { BlockCache } from '../memory/block-cache.js';
import type { Locks } from './locks.js';
import type { Scopes } from './scopes.js';

/**
 * The three ways to hold the allocator lock for less than a transaction. Inside a transaction, each becomes part of it.
 * - An atomic section is journalled: if its thread dies, it is undone.
 * - A step is one call to the heap, and is not journalled: if its thread dies, the heap is rebuilt.
 * - A burst only keeps the lock across many of the other two.
 */
export class Sections {
  /** The hold on the allocator lock with which the open atomic section began, or 0. */
  private outermostHold = 0;

  /** @param locks - Absent if no other thread can reach the segment. Nobody can then outlive this thread to recover it. */
  constructor(
    private readonly access: Access,
    private readonly scopes: Scopes,
    private readonly locks: Locks | undefined,
    private readonly cache: BlockCache | undefined,
  ) {}

  /** Gives false after `timeout`. It works on a strict handle too, so the section must be a complete change by itself. */
  tryBeginAtomic(timeout: number): boolean {
    const { access, locks, scopes } = this;
    access.checkWritable();
    if (locks === undefined) {
      access.permits++;
      return true;
    }
    if (!locks.hold(timeout)) return false;
    if (scopes.active) return true;
    try {
      scopes.begin();
    } finally {
      if (scopes.active) this.outermostHold = locks.holds;
      else locks.release();
    }
    return true;
  }

  /** @param thrown - What the section threw, if anything. */
  endAtomic(thrown: unknown): void {
    const { locks, scopes } = this;
    if (locks === undefined) {
      this.access.permits--;
      return;
    }
    try {
      scopes.endCall(thrown);
      if (locks.holds !== this.outermostHold) return;
      this.outermostHold = 0;
      scopes.end();
    } finally {
      locks.release();
    }
  }

  burst<Result>(steps: () => Result): Result {
    this.access.checkWritable();
    this.cache?.flush();
    this.locks?.hold();
    try {
      return steps();
    } finally {
      this.locks?.release();
    }
  }

  step<Result>(call: () => Result): Result {
    let thrown: unknown;
    this.beginStep();
    try {
      return call();
    } catch (error) {
      throw (thrown = error);
    } finally {
      this.endStep(thrown);
    }
  }

  beginStep(): void {
    const { locks, scopes } = this;
    // A scope holds the allocator lock already.
    if (scopes.active) return scopes.journal.prepareStep();
    this.access.checkWritable();
    if (locks === undefined) return;
    locks.hold();
    try {
      scopes.beginUnjournalled();
    } catch (error) {
      locks.release();
      throw error;
    }
  }

  endStep(thrown: unknown): void {
    const { locks, scopes } = this;
    if (scopes.active) return scopes.endCall(thrown);
    if (locks === undefined) return;
    try {
      scopes.endCall(thrown);
    } finally {
      locks.release();
    }
  }
}
