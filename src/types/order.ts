import { checkFunction, show } from '../checks.js';
import { isBytes, isDate } from '../realms.js';

/**
 * A three-way comparison, as for `Array.prototype.sort`: negative if `a` comes first, positive if `b` does, else zero.
 * @category Ordering
 */
export type Comparator<T> = (a: T, b: T) => number;

/**
 * The default order. It orders numbers, bigints, strings (as `<` does), booleans, dates, and tuples and byte arrays
 * place by place. -0 equals 0.
 *
 * @throws TypeError for NaN, for values of two kinds, and for any other object.
 * @category Ordering
 */
export function ascending<T>(a: T, b: T): number {
  if (typeof a === 'number' && typeof b === 'number') {
    if (a < b) return -1;
    if (a > b) return 1;
    if (a === b) return 0;
  } else if (typeof a === 'string' && typeof b === 'string') {
    return a < b ? -1 : a === b ? 0 : 1;
  }
  return compareOthers(a, b);
}

/**
 * The reverse of {@link ascending}.
 * @category Ordering
 */
export function descending<T>(a: T, b: T): number {
  return ascending(b, a);
}

/**
 * A comparator that orders values by a key of theirs. For several keys, return a tuple.
 *
 * @param order - The order of the keys: {@link ascending} by default.
 * @example
 * ```ts
 * import { by, descending, sort } from 'stowage';
 *
 * const words = ['fig', 'apple', 'pear'];
 * sort(words, by((word) => word.length, descending));
 * console.log(words); // [ 'apple', 'pear', 'fig' ]
 * ```
 * @category Ordering
 */
export function by<T, K>(keyOf: (value: T) => K, order: Comparator<K> = ascending): Comparator<T> {
  checkFunction(keyOf, 'The first argument of by');
  checkFunction(order, 'The order of by');
  return (a, b) => order(keyOf(a), keyOf(b));
}

function compareOthers(a: unknown, b: unknown): number {
  if (typeof a === typeof b && (typeof a === 'bigint' || typeof a === 'boolean')) {
    return a === b ? 0 : (a as bigint) < (b as bigint) ? -1 : 1;
  }
  if ((Array.isArray(a) && Array.isArray(b)) || (isBytes(a) && isBytes(b))) {
    for (let i = 0; i < a.length && i < b.length; i++) {
      const order = ascending<unknown>(a[i], b[i]);
      if (order !== 0) return order;
    }
    return Math.sign(a.length - b.length);
  }
  if (isDate(a) && isDate(b)) return ascending(a.getTime(), b.getTime());
  throw unordered(a, b);
}

/** Marks the errors that mean "the order has no place for this key". It is registered, so that two copies of the package agree. */
const UNORDERED = /* @__PURE__ */ Symbol.for('stowage.unordered');

function unorderedError(message: string): TypeError {
  return Object.defineProperty(new TypeError(message), UNORDERED, { value: true });
}

/** Whether `error` says that an order cannot place a key, as opposed to a fault in a comparator. */
export function isUnorderedError(error: unknown): boolean {
  return UNORDERED in Object(error);
}

/** The error for two values that the built-in orders cannot compare. */
export function unordered(a: unknown, b: unknown): TypeError {
  return cannotOrder(`${show(a)} and ${show(b)}`);
}

/** The same, for what `subject` describes. */
export function cannotOrder(subject: string): TypeError {
  return unorderedError(
    `Cannot order ${subject}: the default order takes values of one kind (numbers other than NaN, bigints, ` +
      'strings, booleans, dates or tuples). For others pass a comparator, such as (a, b) => a.id - b.id.',
  );
}

/** 1 for `ascending`, -1 for `descending`, and 0 for a comparator that the fast paths know nothing of. */
export function directionOf<T>(compare: Comparator<T>): number {
  return compare === ascending ? 1 : compare === descending ? -1 : 0;
}

/** `compare`, or `fallback` if it was left out. */
export function comparatorOr<T>(compare: Comparator<T> | undefined, fallback: Comparator<T> = ascending): Comparator<T> {
  if (compare === undefined) return fallback;
  checkFunction(compare, 'compare');
  return compare;
}

/** Passes on what a comparator returned, unless it is no order at all. Wrap every call of a user's comparator in it. */
export function checkOrder(order: number): number {
  if (typeof order === 'number' && order === order) return order;
  throw notAnOrder(order);
}

/**
 * Tries a user's comparator on a first element, which there is nothing else to compare with, so that one that returns a
 * boolean fails at once. NaN passes: a subtraction gives it for an infinity and itself.
 */
export function probeComparator<T>(compare: Comparator<T>, element: T): void {
  const order = compare(element, element);
  if (typeof order !== 'number') throw notAnOrder(order);
}

function notAnOrder(order: unknown): TypeError {
  if (Number.isNaN(order)) {
    return unorderedError(
      'The comparator returned NaN. A subtraction gives that for two equal infinities, and for a value that is no number: ' +
        'write (a, b) => ascending(a, b), which orders infinities, rather than (a, b) => a - b.',
    );
  }
  return new TypeError(
    `The comparator returned ${show(order)}, but must return a negative number, zero or a positive number: ` +
      'write (a, b) => a - b, or (a, b) => ascending(a.name, b.name), rather than (a, b) => a < b.',
  );
}
