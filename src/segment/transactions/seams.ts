// Where a durable file takes part in transactions. Its memory is the handle's own, and commits reach others through a log.
import type { WriteGuard } from '../../memory/segment-bytes.js';
import type { UndoLog } from '../memory/block-heap.js';

/** What the outermost transaction or read passes through: the locks of a shared segment, or the log of a durable file. */
export interface Gate {
  /**
   * @param spin - Whether a thread that may not block is to spin, instead of throwing.
   * @param sync - Whether a durable commit is to be on the device before this returns.
   */
  enter<Result>(exclusive: boolean, timeout: number, spin: boolean, action: () => Result, sync: boolean): Result;
  enterAsync<Result>(
    exclusive: boolean, timeout: number, signal: AbortSignal | undefined, action: () => Result, sync: boolean,
  ): Promise<Result>;
}

/** Hears of every change to a segment's data and to its heap. */
export type ChangeListener = WriteGuard & UndoLog;

/** Finds out what a transaction changes, for a durable file's log. It listens by itself from the end of the scope on. */
export interface Recorder extends ChangeListener {
  /** Gives what listens while the scope is open, which also tells `journal`. */
  around(journal: ChangeListener): ChangeListener;
  /** Notes memory that is written without notice, and whose content nobody else needs. */
  noteScratch(address: number, bytes: number): void;
  /** From now on the undo journal cannot take the transaction back. */
  noteCommit(): void;
}

/** What the backing of a durable file does for its segment. */
export interface Durability {
  /** Throws if a page of the file fails its checksum. Call it in a read. */
  verify(): void;
  /** Turns a copy of the segment's bytes into an ordinary segment. */
  makeOrdinary(copy: Uint8Array): void;
}
