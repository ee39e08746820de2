import { mergeSort } from '../../algorithms/core/merge-sort.js';
import { radixSort } from '../../algorithms/core/radix-sort.js';
import { boundsOf } from '../../iterators/access.js';
import type { Header } from '../../memory/header.js';
import type { Batch } from '../keyed/batch.js';
import type { FlatRuns } from './flat-runs.js';

// Many elements join a flat container in two steps. The first does all the comparing and changes nothing; the second
// moves each element that is there at most once, and cannot fail.

/** The elements of a batch that will be inserted, in their order. */
export interface MergePlan {
  /** Their indexes in the batch. */
  readonly picks: number[];
  /** For each, how many of the present elements come before it. */
  readonly places: number[];
}

/** Sorts the batch of a set in O(n), if it holds numbers under a built-in order. Its marks then stand for other elements. */
export function presort<K>({ entries, order }: FlatRuns<K>, { keys, storedKeys }: Batch<K>): void {
  if (entries.values || !entries.keys.plain || !radixSort(boundsOf(keys, 'sort'), order.compare)) return;
  for (let i = 0; i < keys.length; i++) storedKeys[i] = keys[i];
}

/** @param lastValueWins - Whether the first of several equal keys in the batch gets the value of the last. */
export function planMerge<K>(runs: FlatRuns<K>, header: Header, { keys, storedValues }: Batch<K>, lastValueWins: boolean): MergePlan {
  const { order, multi } = runs;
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
    const place = header.size === 0 && keys.length > 1 ? ~0 : runs.placeFor(header, keys[i]);
    if (place >= 0) continue;
    plan.picks.push(i);
    // Places that an inconsistent comparator made go backward would lose elements.
    plan.places.push((least = Math.max(least, ~place)));
  }
  return plan;
}

/** Carries out a plan from the back. The runs must have the room. */
export function applyMerge<K>(runs: FlatRuns<K>, header: Header, batch: Batch<K>, { picks, places }: MergePlan): void {
  const { size } = header;
  for (let i = picks.length - 1, end = size; i >= 0; end = places[i--]) {
    const pick = picks[i];
    runs.move(header, places[i], places[i] + i + 1, end - places[i]);
    runs.put(header, places[i] + i, batch.storedKeys[pick], batch.storedValues[pick]);
    batch.taken[pick] = true;
  }
  runs.setSize(header, size + picks.length);
}
