import type { Walk, Yield } from '../../iterators/walk.js';
import { checkArrayLength } from '../../memory/heap-cells.js';
import { whileLocked, whilePinned } from '../../storage/reentrancy.js';
import type { CollectionStructure } from '../collection.js';
import { Batch } from './batch.js';
import type { EntrySlots } from './entry-slots.js';

/** The structure of a set or a map. For the last three members, the caller holds the lock. */
export interface KeyedStructure<K = unknown, V = unknown, T = unknown, It = unknown> extends CollectionStructure<T, It> {
  readonly entrySlots: EntrySlots<K, V>;
  /** In a set, a walk over entries gives `[key, key]`. */
  walk(what: Yield): Walk<unknown>;
  /**
   * Takes over those elements of `batch` that belong here, and marks them, also if it then throws.
   * @param mayReorder - Whether the marks matter only to the batch itself.
   */
  adoptBatch(batch: Batch<K>, mayReorder: boolean): void;
  /** Pushes all elements on `batch` as they are stored, in the order of a walk. It still owns them. */
  lend(batch: Batch<K>): void;
  /** Removes the elements that are marked, in the order of a walk, without freeing what they own. It calls no user code. */
  abandon(marks: readonly boolean[]): void;
}

/** What `insertRange` does: it packs all of `items` before it places any. */
export function insertBatch<K>(target: KeyedStructure<K>, items: Iterable<unknown>): void {
  whilePinned(target, () => {
    const batch = Batch.pack(target.entrySlots, items);
    try {
      target.checkIdle();
      whileLocked(target, () => target.adoptBatch(batch, true));
    } finally {
      batch.clear();
    }
  });
}

/** What `merge` does, between any two sets or any two maps. */
export function merge<K>(target: KeyedStructure<K>, source: KeyedStructure<K>): void {
  target.checkIdle();
  source.checkIdle();
  if (target.isSame(source)) return;
  checkArrayLength(source.length);
  whileLocked(target, () => whileLocked(source, () => {
    const originals = new Batch(source.entrySlots);
    source.lend(originals);
    const batch = target.slots.sharesWith(source.slots) ? originals : Batch.pack(target.entrySlots, originals.copies());
    try {
      target.adoptBatch(batch, false);
    } finally {
      source.abandon(batch.taken);
      if (batch !== originals) {
        batch.release(batch.taken, false);
        originals.release(batch.taken, true);
      }
    }
  }));
}
