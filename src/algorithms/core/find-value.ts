import type { Bounds, Cursor } from '../../iterators/cursor.js';
import { perKind } from '../../memory/per-kind.js';
import { equalTo } from './equality.js';
import { plainRun } from './runs.js';
import { seek } from './scan.js';

/** Equality here is `===`, so NaN is left to the general path. */
export const valueLoops = /* @__PURE__ */ perKind(() => ({
  find(array: unknown[], start: number, end: number, value: unknown): number {
    let at = start;
    while (at < end && array[at] !== value) at++;
    return at - start;
  },

  count(array: unknown[], start: number, end: number, value: unknown): number {
    let count = 0;
    for (let at = start; at < end; at++) count += +(array[at] === value);
    return count;
  },
}));

/** Moves `first` to the first element that equals `value`, or to `last`, and returns it. */
export function findValue(range: Bounds, value: unknown): Cursor {
  const run = Number.isNaN(value) ? undefined : plainRun(range, false);
  if (!run) return seek(range, equalTo(range.first, value));
  return range.first.advance(valueLoops[run.kind].find(run.array, run.start, run.end, value));
}
