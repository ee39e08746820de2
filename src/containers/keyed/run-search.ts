import { load, PLAIN } from '#storage';
import { Kind } from '../../memory/layout.js';
import type { Pointer } from '../../memory/pointer.js';
import { checkOrder } from '../../types/order.js';
import { searchLoops } from '../../types/search-loops.js';
import type { KeySearch } from './key-search.js';

/**
 * The lower or upper bound of `key` in a sorted run: as it is if an equal key stands there, and complemented (`~index`)
 * otherwise. The key must have passed `order.check`.
 */
export function searchRun<K>(order: KeySearch<K>, run: Pointer, count: number, key: K, upper: boolean): number {
  if (order.loops === undefined) return searchByComparing(order, run, count, key, upper);
  const { cells } = order.keys;
  const loops = PLAIN ? searchLoops[Kind.Number] : order.loops;
  const array = (PLAIN ? run : cells.array(run)) as number[];
  const start = PLAIN ? 0 : cells.start(run);
  return upper || order.direction < 0
    ? loops.bound(array, start, count, key as number, order.direction < 0, upper)
    : loops.lowerBound(array, start, count, key as number);
}

function searchByComparing<K>(order: KeySearch<K>, run: Pointer, count: number, key: K, upper: boolean): number {
  const { keys, ordering } = order;
  let low = 0;
  let high = count;
  let found = false;
  while (low < high) {
    const middle = (low + high) >>> 1;
    const result = PLAIN ? checkOrder(ordering(load(keys, run, middle), key)) : order.compareAt(run, middle, key);
    if (result < 0 || (upper && result === 0)) {
      low = middle + 1;
    } else {
      high = middle;
      found = result === 0;
    }
  }
  return found ? low : ~low;
}
