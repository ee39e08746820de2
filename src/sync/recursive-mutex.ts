import type { Seeded } from '../types/input.js';
import type { Type } from '../types/type.js';
import { Outcome } from './exclusive-lock.js';
import { Lockable } from './lockable.js';
import { ExclusiveMode } from './mutex.js';
import { PrimitiveType } from './primitive-type.js';
import type { SyncBlock } from './sync-block.js';
import type { AsyncWaitOptions } from './waiting.js';

// The body of a recursive mutex:  | an exclusive lock | repeats | unused |
// `repeats` counts the holds after the first. Only the holder uses it, and each new holder starts it at 0.
const enum Offset {
  Repeats = 16,
  End = 24,
}

class RecursiveMode extends ExclusiveMode {
  get nested(): boolean {
    return this.repeats !== 0;
  }

  private get repeats(): number {
    return this.block.space.word(this.block.body + Offset.Repeats);
  }

  private set repeats(repeats: number) {
    this.block.host.words[(this.block.body + Offset.Repeats) / 4] = repeats;
  }

  override take(timeout: number): Outcome {
    if (!this.held) return super.take(timeout);
    this.repeats++;
    return Outcome.Acquired;
  }

  override takeAsync<R>(options: AsyncWaitOptions | undefined, then: (outcome: Outcome) => R): Promise<R> {
    return this.held ? Promise.resolve(then(this.take(0))) : super.takeAsync(options, then);
  }

  override release(): void {
    if (this.nested) this.repeats--;
    else super.release();
  }

  protected override taken(outcome: Outcome): Outcome {
    if (outcome !== Outcome.Busy) this.repeats = 0;
    return outcome;
  }
}

/**
 * A {@link Mutex} that the thread which holds it can lock again. It is free after as many unlocks as locks. The async
 * tasks of one thread count as that thread, so it does not keep them apart.
 *
 * @example
 * ```ts
 * import { Segment } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const mutex = Segment.shared({ size: 1 << 16 }).construct('lock', t.recursiveMutex);
 * mutex.withLock(() => mutex.withLock(() => 'twice')); // => 'twice'
 * ```
 * @category Synchronisation
 */
export class RecursiveMutex extends Lockable {
  /** @internal */
  constructor(block: SyncBlock) {
    super(block, new RecursiveMode(block));
  }
}

/**
 * A {@link RecursiveMutex}. Write `null` for a new one, or a handle to refer to the same one.
 * @category Element types
 */
export const recursiveMutex = /* @__PURE__ */ new PrimitiveType('recursiveMutex', Offset.End, () => ({
  open: (block) => new RecursiveMutex(block),
})) as Type as Type<RecursiveMutex & Seeded<null | undefined>>;
