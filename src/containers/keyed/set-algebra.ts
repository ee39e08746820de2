import { show } from '../../checks.js';

/**
 * What the methods of the built-in `Set` take as their argument: a `Set`, a `Map` or any Stowage set or map.
 * @category Containers
 */
export interface SetLike<T> {
  /** The number of keys. */
  readonly size: number;
  /** Whether it has `key`. */
  has(key: T): boolean;
  /** Walks the keys. */
  keys(): Iterator<T>;
}

// The methods that let a unique set stand in for a built-in one. They decide membership through `has`, so keys that are
// equal by value or by comparator count as one, and they give built-in sets, as the signatures of `ReadonlySet` demand.

function checkSet(set: SetLike<unknown>): void {
  if (typeof set?.has === 'function' && typeof set.keys === 'function' && typeof set.size === 'number') return;
  throw new TypeError(`Expected a set, with size, has() and keys(), not ${show(set)}.`);
}

/** The keys of `from` that are, or are not, in `other`. It is lazy, so that a test can stop at the first. */
function* select(from: SetLike<unknown>, other: SetLike<unknown>, present: boolean): Generator<never> {
  checkSet(from);
  checkSet(other);
  for (const key of { [Symbol.iterator]: () => from.keys() }) if (!!other.has(key) === present) yield key as never;
}

export function union<T, U>(a: SetLike<T> & Iterable<T>, b: SetLike<U>): Set<T | U> {
  return new Set([...a, ...select(b, a, false)]);
}

export function intersection<T, U>(a: SetLike<T>, b: SetLike<U>): Set<T & U> {
  return new Set(select(a, b, true));
}

export function difference<T>(a: SetLike<T>, b: SetLike<unknown>): Set<T> {
  return new Set(select(a, b, false));
}

export function symmetricDifference<T, U>(a: SetLike<T>, b: SetLike<U>): Set<T | U> {
  return new Set([...select(a, b, false), ...select(b, a, false)]);
}

export function isSubset(a: SetLike<unknown>, b: SetLike<unknown>): boolean {
  return !!select(a, b, false).next().done;
}

export function areDisjoint(a: SetLike<unknown>, b: SetLike<unknown>): boolean {
  return !!select(a, b, true).next().done;
}
