import { DisposedError, UnsupportedError } from '../errors.js';
import type { SegmentBytes, WriteGuard } from '../memory/segment-bytes.js';

/** What a handle may do to its segment. Outside a scope, it is the write guard of a handle that is restricted in any way. */
export class Access implements WriteGuard {
  closed = false;
  strict = false;
  /** What guards writes while no scope is open. */
  guard: WriteGuard | undefined = undefined;
  /** Above 0 while a strict handle may write although no scope is open, as in the clean-up after a commit. */
  permits = 0;
  private suspended = false;

  constructor(private readonly space: SegmentBytes, readonly readOnly: boolean) {
    if (readOnly) this.guardWrites();
  }

  /** From now on, a change outside a transaction throws. */
  makeStrict(): void {
    this.strict = true;
    this.guardWrites();
  }

  /** From now on, every call throws `DisposedError`. */
  close(): void {
    this.closed = true;
    this.guardWrites();
  }

  /** Calls a custom memory algorithm, inside which every use of the segment throws: the heap is in the middle of a step. */
  suspendDuring<Result>(call: () => Result): Result {
    const { guard } = this.space;
    this.space.guard = this;
    this.suspended = true;
    try {
      return call();
    } finally {
      this.suspended = false;
      this.space.guard = guard;
    }
  }

  checkOpen(): void {
    if (this.suspended) throw new TypeError('A memory algorithm must not use its segment while it chooses a block.');
    if (this.closed) throw new DisposedError('this segment was closed.');
    if (this.space.i32.length > 0) return;
    throw new DisposedError('the buffer of this segment was transferred, or its WebAssembly memory grew. Attach to the new buffer.');
  }

  checkWritable(): void {
    this.checkOpen();
    if (this.readOnly) throw new UnsupportedError('this segment is read-only. To change it, open it without readOnly.');
  }

  /** Throws unless the handle may change data or allocate at this moment. */
  checkChange(): void {
    if (this.space.guard === this) this.beforeWrite();
  }

  beforeWrite(): void {
    this.checkWritable();
    if (!this.strict || this.permits > 0) return;
    throw new UnsupportedError('this handle is strict, so it changes nothing outside a transaction. Use segment.transaction(() => …).');
  }

  private guardWrites(): void {
    this.space.guard = this.guard = this;
  }
}
