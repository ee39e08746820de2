import { checkOrder, type Comparator } from '../../types/order.js';

/** Below this length, testing whether two halves are in order already would cost more comparisons than it saves. */
const SHORTCUT_LENGTH = 8;

/**
 * Merges the sorted ranges on either side of `middle`, stably, with fewer comparisons than they have elements.
 * `spare` has room for the left one.
 */
export function mergeAdjacent<T>(items: T[], from: number, middle: number, to: number, spare: T[], compare: Comparator<T>): void {
  const leftLength = middle - from;
  for (let i = 0; i < leftLength; i++) spare[i] = items[from + i];
  let left = 0;
  let right = middle;
  let out = from;
  try {
    while (left < leftLength && right < to) {
      items[out] = checkOrder(compare(items[right], spare[left])) < 0 ? items[right++] : spare[left++];
      out++;
    }
  } finally {
    while (left < leftLength) items[out++] = spare[left++];
  }
}

function sortRange<T>(items: T[], from: number, to: number, spare: T[], compare: Comparator<T>): void {
  if (to - from < 2) return;
  const middle = (from + to) >>> 1;
  sortRange(items, from, middle, spare, compare);
  sortRange(items, middle, to, spare, compare);
  if (to - from >= SHORTCUT_LENGTH && checkOrder(compare(items[middle], items[middle - 1])) >= 0) return;
  mergeAdjacent(items, from, middle, to, spare, compare);
}

/**
 * Sorts an array stably, with at most n log2 n comparisons, and O(n) if it is sorted already. It checks what `compare`
 * returns. If that throws, the array still holds every item.
 */
export function mergeSort<T>(items: T[], compare: Comparator<T>): void {
  sortRange(items, 0, items.length, items.slice(0, items.length >>> 1), compare);
}
