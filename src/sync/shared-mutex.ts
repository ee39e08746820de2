import type { Seeded } from '../types/input.js';
import type { Type } from '../types/type.js';
import { Outcome } from './exclusive-lock.js';
import type { LockMode } from './guard.js';
import type { Host } from './host.js';
import { SharedLockable } from './lockable.js';
import { ExclusiveMode } from './mutex.js';
import { PrimitiveType } from './primitive-type.js';
import { SharedLock } from './shared-lock.js';
import type { SyncBlock } from './sync-block.js';
import type { AsyncWaitOptions } from './waiting.js';

// The body of a shared mutex:  | a shared lock | orphaned | unused |
// A reader may not repair what a dead writer left. So the one that finds the death sets `orphaned` to 1, and every
// holder is told until a writer has been.
const enum Offset {
  Orphaned = 576,
  End = 584,
}

function orphanedWord(block: SyncBlock): number {
  return (block.body + Offset.Orphaned) / 4;
}

const LEAST_SWEEP = 64;

/** The shared holds of this thread in one segment, so that any handle on a mutex can add or end one. */
class SharedHolds {
  /** An empty entry stays until the next sweep, since deleting it at every unlock makes a hold several times slower. */
  private readonly bySerial = new Map<number, SharedLock[]>();
  private sweepAt = LEAST_SWEEP;

  /** The lock object of each hold on one mutex. The array is good until the next call. */
  on(serial: number): SharedLock[] {
    const { bySerial } = this;
    let locks = bySerial.get(serial);
    if (locks) return locks;
    if (bySerial.size >= this.sweepAt) {
      for (const [other, { length }] of bySerial) if (length === 0) bySerial.delete(other);
      this.sweepAt = LEAST_SWEEP + 2 * bySerial.size;
    }
    bySerial.set(serial, (locks = []));
    return locks;
  }
}

const holdsByHost = /* @__PURE__ */ new WeakMap<Host, SharedHolds>();

class WriterMode extends ExclusiveMode {
  protected override taken(outcome: Outcome): Outcome {
    if (outcome === Outcome.Busy) return outcome;
    return Atomics.exchange(this.block.host.words, orphanedWord(this.block), 0) === 0 ? outcome : Outcome.OwnerDied;
  }
}

class ReaderMode implements LockMode {
  private readonly holds: SharedHolds;

  constructor(private readonly block: SyncBlock, private readonly ownLock: SharedLock) {
    this.holds = holdsByHost.get(block.host) ?? new SharedHolds();
    holdsByHost.set(block.host, this.holds);
  }

  get held(): boolean {
    return this.holds.on(this.block.serial).length > 0;
  }

  take(timeout: number): Outcome {
    const lock = this.lockToUse();
    return this.taken(lock, lock.lockShared(timeout));
  }

  takeAsync<R>(options: AsyncWaitOptions | undefined, then: (outcome: Outcome) => R): Promise<R> {
    const lock = this.lockToUse();
    return lock.lockSharedAsync(options, (outcome) => then(this.taken(lock, outcome)));
  }

  holders(): string[] {
    return this.ownLock.holders();
  }

  release(): void {
    this.holds.on(this.block.serial).pop()!.unlockShared();
  }

  abandon(): void {
    this.release();
  }

  private lockToUse(): SharedLock {
    this.block.checkWritable();
    return this.holds.on(this.block.serial).at(0) ?? this.ownLock;
  }

  private taken(lock: SharedLock, outcome: Outcome): Outcome {
    if (outcome === Outcome.Busy) return outcome;
    const { block, holds } = this;
    const { words } = block.host;
    if (outcome === Outcome.OwnerDied) {
      Atomics.store(words, orphanedWord(block), 1);
      lock.downgrade();
    }
    holds.on(block.serial).push(lock);
    return words[orphanedWord(block)] === 0 ? Outcome.Acquired : Outcome.OwnerDied;
  }
}

/**
 * A lock for up to 128 reading threads or one writer. Neither starves the other, and a dead reader blocks no one. After
 * a writer has died, every reader is told until the next writer has been.
 *
 * @example
 * ```ts
 * import { Segment } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const segment = Segment.shared({ size: 1 << 16 });
 * const lock = segment.construct('prices lock', t.sharedMutex);
 * const prices = segment.construct('prices', t.treeMap(t.string, t.f64));
 * lock.withLock(() => prices.set('tea', 2.5));
 * lock.withLockShared(() => prices.get('tea')); // => 2.5
 * ```
 * @category Synchronisation
 */
export class SharedMutex extends SharedLockable {
  /** @internal */
  constructor(block: SyncBlock) {
    const lock = new SharedLock(block.host, block.body, () => block.check(), null);
    super(block, new WriterMode(block, lock), new ReaderMode(block, lock));
  }
}

/**
 * A {@link SharedMutex}. Write `null` for a new one, or a handle to refer to the same one.
 * @category Element types
 */
export const sharedMutex = /* @__PURE__ */ new PrimitiveType('sharedMutex', Offset.End, () => ({
  open: (block) => new SharedMutex(block),
})) as Type as Type<SharedMutex & Seeded<null | undefined>>;
