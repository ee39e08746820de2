import { mergeSort } from '../../algorithms/core/merge-sort.js';
import { radixSort } from '../../algorithms/core/radix-sort.js';
import { boundsOf } from '../../iterators/access.js';
import type { Batch } from '../keyed/batch.js';
import type { EntrySlots } from '../keyed/entry-slots.js';
import type { KeySearch } from '../keyed/key-search.js';

/** The flat container that a batch is to join. */
interface Target<K> {
  readonly entrySlots: EntrySlots<K>;
  readonly order: KeySearch<K>;
  readonly multi: boolean;
  readonly length: number;
  search(key: K, upper: boolean): number;
}

/** The elements of a batch that will be inserted, in their order. */
export interface MergePlan {
  /** Their indexes in the batch. */
  readonly picks: number[];
  /** For each, how many of the present elements come before it. */
  readonly places: number[];
}

/** Sorts the batch of a set in O(n), if it holds numbers under a built-in order. Its marks then stand for other elements. */
export function presort<K>({ entrySlots, order }: Target<K>, { keys, storedKeys }: Batch<K>): void {
  if (entrySlots.values || !entrySlots.keys.plain || !radixSort(boundsOf(keys, 'sort'), order.compare)) return;
  for (let i = 0; i < keys.length; i++) storedKeys[i] = keys[i];
}

/**
 * Finds the place of each element of a batch, and changes nothing in the container.
 * @param lastValueWins - Whether the first of several equal keys in the batch gets the value of the last.
 */
export function planMerge<K>(target: Target<K>, { keys, storedValues }: Batch<K>, lastValueWins: boolean): MergePlan {
  const { order, multi } = target;
  for (const key of keys) order.check(key);
  const sorted = keys.map((_, i) => i);
  mergeSort(sorted, (a, b) => order.compareKeys(keys[a], keys[b]));
  const plan: MergePlan = { picks: [], places: [] };
  let first = -1;
  let least = 0;
  for (const i of sorted) {
    if (!multi && first >= 0 && order.compareKeys(keys[first], keys[i]) === 0) {
      if (lastValueWins) [storedValues[first], storedValues[i]] = [storedValues[i], storedValues[first]];
      continue;
    }
    first = i;
    const place = target.length === 0 ? ~0 : target.search(keys[i], multi);
    if (place >= 0) continue;
    plan.picks.push(i);
    // Places that an inconsistent comparator made go backward would lose elements.
    plan.places.push((least = Math.max(least, ~place)));
  }
  return plan;
}
