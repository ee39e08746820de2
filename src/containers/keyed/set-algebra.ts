import { isIterable, show } from '../../checks.js';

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

function keysOf<T>(set: SetLike<T>): T[] {
  if (typeof set?.has !== 'function' || typeof set.keys !== 'function') {
    throw new TypeError(`Expected a set, with size, has() and keys(), not ${show(set)}.`);
  }
  const keys = set.keys();
  return [...(isIterable(keys) ? (keys as Iterable<T>) : { [Symbol.iterator]: () => keys })];
}

/** The keys of `from` that are, or are not, in `other`. */
function select(from: SetLike<unknown>, other: SetLike<unknown>, present: boolean): never[] {
  if (typeof other?.has !== 'function') keysOf(other);
  return keysOf(from).filter((key) => other.has(key) === present) as never[];
}

export function union<T, U>(a: SetLike<T>, b: SetLike<U>): Set<T | U> {
  return new Set([...keysOf(a), ...select(b, a, false)]);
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
  return select(a, b, false).length === 0;
}

export function areDisjoint(a: SetLike<unknown>, b: SetLike<unknown>): boolean {
  return select(a, b, true).length === 0;
}
