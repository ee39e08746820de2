import type { StowageError } from '../errors.js';
import type { Cells } from './cells.js';
import type { Layout, NumericArray } from './layout.js';
import type { Pointer } from './pointer.js';

/**
 * Where an allocator's pointers point: the JavaScript heap, or one segment.
 * @category Allocators
 */
export interface AddressSpace {
  /** Which of the two it is. */
  readonly kind: 'heap' | 'segment';

  /**
   * Registers how to undo a change to state that is kept outside the segment. If the current transaction rolls back,
   * the functions run, last first. Outside a transaction, and on the heap, this does nothing.
   */
  onRollback(undo: () => void): void;

  /** @internal Whether `onRollback` would keep its function; a hot path asks first, to save making the closure. */
  readonly inTransaction: boolean;

  /**
   * Frees a structure that its owner has already let go of. A transaction may undo a run of `teardown` that its journal
   * cannot hold, and run it again after the commit, so `teardown` must not change the variables that it closes over.
   * @internal
   */
  reclaim(teardown: () => void): void;

  /** @internal A positive 30-bit number that nothing else in this space is likely to hold. Rollback never reissues one. */
  newSerial(): number;

  /** @internal The highest serial that this thread has given an element of a multi or hash container here. */
  lastElementSerial: number;

  /** @internal The error for a broken invariant. */
  damaged(problem: string): StowageError;

  /** @internal Throws `damaged` unless `holds`, citing a numbered invariant at the top of the structure's source file. */
  expect(holds: boolean, structure: string, invariant: number, problem: string): void;

  /** @internal Makes a view of elements safe to hand to a user, who may write to it without passing the write seam. */
  expose(view: NumericArray, copyIfReadOnly?: boolean): NumericArray;

  /** @internal Throws `damaged` unless the block lies inside the space. It bounds the work that bad data can cause. */
  checkBlock(pointer: Pointer, bytes: number): void;

  /** @internal Throws `damaged` unless the space is large enough to hold `bytes`, in however many blocks. */
  checkFits(bytes: number): void;

  /** @internal Whether a user's pointer can have a slot at `index`, as far as the space can tell. */
  reaches(pointer: Pointer, index: number, slotBytes: number): boolean;

  /** @internal */
  cells(layout: Layout): Cells;

  /** @internal The size of the body that `content` needs. */
  bodyBytesFor(content: string | Uint8Array): number;
  /** @internal Fills a new body of `bodyBytesFor(content)` bytes with a copy of `content`. */
  writeBody(body: Pointer, bytes: number, content: string | Uint8Array): void;
  /** @internal The size that a filled body was allocated with. */
  bodyBytes(body: Pointer): number;
  /** @internal */
  readText(body: Pointer): string;
  /** @internal `compareText` of a body's string and `text`, without making the string. */
  compareText(body: Pointer, text: string, from: number): number;
  /** @internal A copy of the content. */
  readBytes(body: Pointer): Uint8Array;
  /** @internal Lets the collector have the content of a body that is being freed. */
  forgetBody(body: Pointer): void;
}

export function brokenInvariant(structure: string, invariant: number, problem: string): string {
  return `${structure} invariant ${invariant} is broken: ${problem}.`;
}

/** Spreads consecutive counts over 30 bits, one to one, so that small numbers in reused memory do not pass for serials. */
export function serialFor(count: number): number {
  return Math.imul(count, 0x2545f491) & 0x3fffffff || 1;
}
