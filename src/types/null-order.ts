import { Feature } from '../memory/features.js';
import { ascending, directionOf, type Comparator } from './order.js';
import type { Type } from './type.js';

// `ascending` refuses null, which among values of no declared type is nearly always a mistake. Where the element type
// allows null, the built-in orders are replaced by the two below.

function nullFirst(a: unknown, b: unknown): number {
  if (a === null || b === null) return orderBesideNull(a, b);
  if (!Array.isArray(a) || !Array.isArray(b)) return ascending(a, b);
  for (let i = 0; i < a.length && i < b.length; i++) {
    const order = nullFirst(a[i], b[i]);
    if (order !== 0) return order;
  }
  return Math.sign(a.length - b.length);
}

function orderBesideNull(a: unknown, b: unknown): number {
  if (a === b) return 0;
  // Comparing the other value with itself refuses one that has no order, such as NaN.
  nullFirst(a ?? b, a ?? b);
  return a === null ? -1 : 1;
}

function nullLast(a: unknown, b: unknown): number {
  return nullFirst(b, a);
}

/** The function that orders values of `type` as `compare` means to: `compare` itself, unless it is built in and must place null. */
export function orderFor<T>(type: Type, compare: Comparator<T>): Comparator<T> {
  const direction = directionOf(compare);
  if (direction === 0 || (type.features & Feature.Nullable) === 0) return compare;
  return direction > 0 ? nullFirst : nullLast;
}
