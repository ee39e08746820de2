import type { Seeded } from '../types/input.js';
import type { Type } from '../types/type.js';
import { EXCLUSIVE_LOCK_BYTES, ExclusiveLock, type Outcome } from './exclusive-lock.js';
import type { LockMode } from './guard.js';
import { Lockable } from './lockable.js';
import { PrimitiveType } from './primitive-type.js';
import type { SyncBlock } from './sync-block.js';
import type { AsyncWaitOptions } from './waiting.js';

// The body of a mutex:  | an exclusive lock |

/** The exclusive hold on a lock in a sync block. */
export class ExclusiveMode implements LockMode {
  constructor(
    protected readonly block: SyncBlock,
    private readonly lock = new ExclusiveLock(block.host, block.body, () => block.check()),
  ) {}

  get held(): boolean {
    return this.lock.held;
  }

  take(timeout: number): Outcome {
    this.block.checkWritable();
    return this.taken(this.lock.lock(timeout));
  }

  takeAsync<R>(options: AsyncWaitOptions | undefined, then: (outcome: Outcome) => R): Promise<R> {
    this.block.checkWritable();
    return this.lock.lockAsync(options, (outcome) => then(this.taken(outcome)));
  }

  holders(): string[] {
    return this.lock.holders();
  }

  release(): void {
    this.lock.unlock();
  }

  abandon(): void {
    this.lock.abandon();
  }

  /** Follows every attempt, and gives what the caller is told. */
  protected taken(outcome: Outcome): Outcome {
    return outcome;
  }
}

/**
 * A lock that one thread holds at a time, in any worker or process that has the segment. No waiter starves, and with
 * no contention it makes no system call. Its async forms also keep the tasks of one thread apart.
 *
 * @example
 * ```ts
 * import { Segment } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const segment = Segment.shared({ size: 1 << 16 });
 * const mutex = segment.construct('visits lock', t.mutex);
 * const visits = segment.construct('visits', t.u32);
 * mutex.withLock(() => ++visits.value); // => 1
 * ```
 * @category Synchronisation
 */
export class Mutex extends Lockable {
  /** @internal */
  constructor(block: SyncBlock) {
    super(block, new ExclusiveMode(block));
  }
}

/**
 * A {@link Mutex}. Write `null` for a new one, or a handle to refer to the same one.
 * @category Element types
 */
export const mutex = /* @__PURE__ */ new PrimitiveType('mutex', EXCLUSIVE_LOCK_BYTES, () => ({
  open: (block) => new Mutex(block),
})) as Type as Type<Mutex & Seeded<null | undefined>>;
