import { perKind } from '../../memory/per-kind.js';
import { Bucket, type HashIndex } from './hash-index.js';
import { hashAny, hashNumber } from './hashers.js';

/** What a probe needs of a table whose keys are stored as themselves. */
export interface ProbeSite {
  readonly index: HashIndex | undefined;
  readonly capacity: number;
  readonly keyArray: unknown[] | undefined;
  readonly keyStart: number;
  /** That of the key last sought. */
  hash: number;
}

/**
 * `HashIndex.search` for such a table, with the hashing in line. The fewer instructions a look-up takes, the more of
 * them the processor has under way while it waits for memory.
 */
export const probeLoops = /* @__PURE__ */ perKind(() => (site: ProbeSite, key: unknown): number => {
  const { words, buckets, mask, seed0, seed1 } = site.index!;
  const hash = (site.hash = typeof key === 'number' ? hashNumber(key, seed0, seed1) : hashAny(key, seed0, seed1));
  for (let step = 0; step <= mask; step++) {
    const word = words[buckets + ((hash + step) & mask)];
    if (word === Bucket.Empty) break;
    const entry = ((word ^ (hash & ~mask)) - 1) | 0;
    if (entry < 0 || entry >= site.capacity) continue;
    const stored = site.keyArray![site.keyStart + entry];
    if (stored === key || (stored !== stored && key !== key)) return entry;
  }
  return -1;
});
