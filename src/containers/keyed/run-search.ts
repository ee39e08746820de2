import { load, PLAIN } from '#storage';
import type { Pointer } from '../../memory/pointer.js';
import { checkOrder } from '../../types/order.js';
import { plainSearchLoops } from '../../types/search-loops.js';
import type { KeySearch } from './key-search.js';

/**
 * The lower or upper bound of `key` in a sorted run: as it is if an equal key stands there, and complemented (`~index`)
 * otherwise. The key must have passed `order.check`.
 * @param repeats - Whether a key may occur more than once. If not, the search ends at the first equal key that it meets.
 */
export function searchRun<K>(order: KeySearch<K>, run: Pointer, count: number, key: K, upper: boolean, repeats: boolean): number {
  if (order.loops !== undefined) return searchNumbers(order, run, count, key as number, upper);
  const { keys, ordering } = order;
  let low = 0;
  let high = count;
  let equal = -1;
  while (low < high) {
    const middle = ((low + high) >>> 1) | 0;
    const result = PLAIN ? ordering(load(keys, run, middle), key) : order.compareAt(run, middle, key);
    if (typeof result !== 'number') checkOrder(result);
    if (result < 0) low = (middle + 1) | 0;
    else if (result > 0) high = middle;
    else if (result !== 0) checkOrder(result);
    else if (upper === true) low = (middle + 1) | 0;
    else if (repeats === true) high = equal = middle;
    else return middle;
  }
  return equal === low ? low : ~low;
}

function searchNumbers<K>(order: KeySearch<K>, run: Pointer, count: number, key: number, upper: boolean): number {
  const loops = PLAIN ? plainSearchLoops : order.loops!;
  const array = (PLAIN ? run : order.keys.cells.array(run)) as number[];
  const start = PLAIN ? 0 : order.keys.cells.start(run);
  if (upper || order.direction < 0) return loops.bound(array, start, count, key, order.direction < 0, upper);
  return loops.lowerBound(array, start, count, key);
}
