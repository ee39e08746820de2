// The members that `List` and `ForwardList` have in common, on their structure. Each checks its arguments and takes the locks.

import { checkFunction, show } from '../../checks.js';
import { whileLocked } from '../../storage/reentrancy.js';
import { orderFor } from '../../types/null-order.js';
import { comparatorOr, type Comparator } from '../../types/order.js';
import { checkOwnCopy, Container } from '../container.js';
import { SEQUENCE, structureOf } from '../handle.js';
import { kindOf } from '../kind.js';
import type { LinkedList } from './linked-list.js';
import { merge, reverse, sort } from './relinking.js';

/** Checks that `other` is a list of the same class, and runs `change` with both locked. */
export function changeBoth<T>(target: LinkedList<T>, other: unknown, member: string, change: (source: LinkedList<T>) => void): void {
  const { name } = target.config.variant;
  if (!(other instanceof Container) || SEQUENCE in other || kindOf(structureOf(other)) !== kindOf(target)) {
    checkOwnCopy(other);
    throw new TypeError(`${member} takes elements from a ${name}, not from ${show(other)}.`);
  }
  const source = structureOf(other) as LinkedList<T>;
  target.checkIdle();
  source.checkIdle();
  whileLocked(target, () => whileLocked(source, () => change(source)));
}

export function mergeLists<T>(target: LinkedList<T>, other: unknown, compare: Comparator<T> | undefined): void {
  changeBoth(target, other, 'merge', (source) => {
    const order = orderFor(target.slots.type, comparatorOr(compare));
    if (!target.isSame(source)) merge(target, source, order);
  });
}

export function sortList<T>(list: LinkedList<T>, compare: Comparator<T> | undefined): void {
  const order = orderFor(list.slots.type, comparatorOr(compare));
  list.checkIdle();
  whileLocked(list, () => sort(list, order));
}

export function reverseList<T>(list: LinkedList<T>): void {
  list.checkIdle();
  reverse(list);
}

/** The predicate by which `unique` erases: true for an element that equals the last one kept. */
export function isRepeat<T>(
  list: LinkedList<T>, equals: (kept: T, element: T) => unknown = (a, b) => list.slots.type.equals(a, b),
): (element: T) => boolean {
  checkFunction(equals, 'The predicate');
  let kept: [T] | undefined;
  return (element) => {
    if (kept && equals(kept[0], element)) return true;
    kept = [element];
    return false;
  };
}
