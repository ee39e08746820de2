import { InvalidIteratorError } from '../../errors.js';
import type { Cursor } from '../../iterators/cursor.js';

/** Writes through an output iterator. If the output was given as a range, it goes no further than `limit`. */
export class Writer {
  constructor(readonly cursor: Cursor, readonly limit: Cursor | undefined) {}

  put(value: unknown): void {
    this.checkRoom();
    this.cursor.value = value;
    this.cursor.next();
  }

  /** Writes before the position, and stays on what it wrote. */
  putBefore(value: unknown): void {
    this.checkRoom();
    this.cursor.prev();
    this.cursor.value = value;
  }

  private checkRoom(): void {
    if (this.limit === undefined || !this.cursor.equals(this.limit)) return;
    throw new InvalidIteratorError('the output range is full, and does not grow. To append, pass backInserter(container).');
  }
}
