import { clearImmediate, clearTimeout, setImmediate, setTimeout } from 'node:timers';
import type { SegmentBytes } from '../../memory/segment-bytes.js';
import type { Replica } from './replica.js';

/**
 * The reads of one handle. Its memory may be looked at only while it is pinned or has the write lock, so whatever is used
 * outside a read starts an implicit one, which lasts until the next transaction or turn of the event loop.
 */
export class Reads {
  /** A stand-in until the segment exists. */
  private space: Pick<SegmentBytes, 'beforeUse'> = { beforeUse: undefined };
  private implicit = false;
  private cancelTimers: (() => void) | undefined = undefined;

  private readonly beginImplicit = (): void => {
    this.implicit = true;
    if (!this.cancelTimers) this.awaitTurn();
    this.replica.pin();
    this.space.beforeUse = undefined;
  };

  private readonly endTurn = (): void => {
    this.cancelTimers?.();
    this.cancelTimers = undefined;
    this.endImplicit();
  };

  constructor(private readonly replica: Replica) {}

  attach(space: SegmentBytes): void {
    this.space = space;
    space.beforeUse = this.beginImplicit;
  }

  /** Runs `look` on the latest commit. An implicit read moves on to that commit too, and goes on afterwards. */
  run<Result>(look: () => Result): Result {
    const { replica, space, implicit } = this;
    this.implicit = false;
    try {
      replica.pin();
      this.implicit = implicit;
      space.beforeUse = undefined;
      return look();
    } finally {
      if (!this.implicit) {
        space.beforeUse = this.beginImplicit;
        replica.unpin();
      }
    }
  }

  /** Runs a transaction, in which no implicit read is needed. */
  withoutImplicit<Result>(transaction: () => Result): Result {
    this.space.beforeUse = undefined;
    try {
      return transaction();
    } finally {
      this.space.beforeUse = this.beginImplicit;
    }
  }

  endImplicit(): void {
    if (!this.implicit) return;
    this.implicit = false;
    this.space.beforeUse = this.beginImplicit;
    this.replica.unpin();
  }

  close(): void {
    this.endTurn();
    this.space.beforeUse = undefined;
  }

  private awaitTurn(): void {
    // Which of the two comes first depends on the phase that the event loop is in.
    const immediate = setImmediate(this.endTurn);
    const timeout = setTimeout(this.endTurn, 0);
    this.cancelTimers = () => {
      clearImmediate(immediate);
      clearTimeout(timeout);
    };
  }
}
