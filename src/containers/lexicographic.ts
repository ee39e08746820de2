import { orderFor } from '../types/null-order.js';
import { ascending, checkOrder, comparatorOr, type Comparator } from '../types/order.js';
import { findTraits } from '../types/traits.js';
import type { Type } from '../types/type.js';
import { traitsOf, type Container } from './container.js';

/** `ascending`, extended to nested containers and to the entries that hold them. */
export function compareElements(a: unknown, b: unknown, natural: Comparator<unknown> = ascending): number {
  const nested = a as { compare?(other: unknown): number };
  if (typeof a === 'object' && findTraits(a) && nested.compare) return nested.compare(b);
  return Array.isArray(a) && Array.isArray(b) ? compareWalks(a, b, (x, y) => compareElements(x, y, natural)) : natural(a, b);
}

function compareWalks<T>(left: Iterable<T>, right: Iterable<T>, compare: Comparator<T>): number {
  const theirs = right[Symbol.iterator]();
  for (const element of left) {
    const other = theirs.next();
    const order = other.done ? 1 : checkOrder(compare(element, other.value));
    if (order !== 0) return Math.sign(order);
  }
  return theirs.next().done ? 0 : -1;
}

/** The `compare` member of every container that has one. */
export function compareContainers<T>(left: Container<T>, right: Container<T>, compare: Comparator<T> | undefined): number {
  traitsOf(right);
  return compareInOrder(left, right, compare, traitsOf(left).type);
}

/** The same for any two walks over elements of `type`. */
export function compareInOrder<T>(left: Iterable<T>, right: Iterable<T>, compare: Comparator<T> | undefined, type: Type): number {
  const natural = orderFor(type, ascending);
  return compareWalks(left, right, orderFor(type, comparatorOr(compare, (a, b) => compareElements(a, b, natural))));
}
