import { show } from '../../checks.js';
import type { InputIterator } from '../../iterators/categories.js';
import { isUnorderedError } from '../../types/order.js';
import type { Type } from '../../types/type.js';
import { byValue } from '../by-value.js';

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

// The set methods of ECMAScript, for any unique set. They read their argument, choose the side to walk and order their
// result as those of the built-in `Set` do, and they return a built-in `Set`, as `ReadonlySet` requires. They differ in
// that the set's own comparator or `equals` decides whether a key is one of its elements.

/** The public members of a unique set that these functions use. */
interface UniqueSet<T> extends SetLike<T>, Iterable<T> {
  readonly allocator: { readonly type: Type };
  find(key: T): InputIterator<T>;
  rank?(key: T): number;
}

/** The argument of a set method, with each of its members read once: ECMAScript's Set Record. */
interface SetRecord<T> {
  readonly size: number;
  has(key: unknown): boolean;
  /** Calls the argument's `keys` at once. A `for…of` over the result closes the iterator if it leaves early. */
  keys(): Iterable<T>;
}

function notASet(other: unknown): TypeError {
  return new TypeError(`Expected a set, with size, has() and keys(), not ${show(other)}.`);
}

function readSet<T>(other: SetLike<T>): SetRecord<T> {
  if (Object(other) !== other) throw notASet(other);
  const size = Math.trunc(+other.size);
  if (Number.isNaN(size)) throw notASet(other);
  if (size < 0) throw new RangeError(`The size of a set cannot be ${size}.`);
  const { has } = other;
  if (typeof has !== 'function') throw notASet(other);
  const { keys } = other;
  if (typeof keys !== 'function') throw notASet(other);
  return {
    size,
    has: (key) => isMember(other, key, has),
    keys() {
      const iterator = keys.call(other);
      if (Object(iterator) !== iterator) throw new TypeError(`A set's keys() must return an iterator, not ${show(iterator)}.`);
      return { [Symbol.iterator]: () => iterator };
    },
  };
}

/** `set.has(key)`, except that a key which the set's order cannot place is absent, not an error. */
function isMember<T>(set: SetLike<T>, key: unknown, has = set.has): boolean {
  try {
    return !!has.call(set, key as T);
  } catch (error) {
    if (isUnorderedError(error)) return false;
    throw error;
  }
}

/**
 * The result of a set method while it is being built. A built-in `Set` would not do, because a typed tuple, struct or
 * date is a new object each time that it is read from its set.
 */
class Result<T> {
  private readonly byId = new Map<unknown, T>();
  private readonly readsCopies: boolean;

  constructor(private readonly set: UniqueSet<T>) {
    this.readsCopies = !set.allocator.type.plain;
  }

  static copyOf<T>(set: UniqueSet<T>): Result<T> {
    const result = new Result(set);
    for (const element of set) result.add(element);
    return result;
  }

  /** Adds an element of the set. */
  add(element: T): void {
    this.byId.set(this.idOf(element), element);
  }

  /** Removes an element of the set. */
  delete(element: T): void {
    this.byId.delete(this.idOf(element));
  }

  /** Adds a key that the set does not have. */
  addAbsent(key: unknown): void {
    this.byId.set(typeof key === 'object' && key !== null ? key : this.idOf(key as T), key as T);
  }

  toSet(): Set<T> {
    return new Set(this.byId.values());
  }

  /** A value that is the same for every reading of `element`. Only the rank serves for a key that is a nested container. */
  private idOf(element: T): unknown {
    if (!this.readsCopies) return element;
    return typeof element === 'object' && this.set.rank ? this.set.rank(element) : byValue.hash(element);
  }
}

/** The set's own element for a key that it has. */
function elementFor<T>(set: UniqueSet<T>, key: unknown): T {
  return set.find(key as T).value;
}

export function union<T, U>(set: UniqueSet<T>, other: SetLike<U>): Set<T | U> {
  const keys = readSet(other).keys();
  const result = Result.copyOf(set);
  for (const key of keys) {
    if (isMember(set, key)) result.add(elementFor(set, key));
    else result.addAbsent(key);
  }
  return result.toSet();
}

export function intersection<T, U>(set: UniqueSet<T>, other: SetLike<U>): Set<T & U> {
  const record = readSet(other);
  const result = new Result(set);
  if (set.size <= record.size) {
    for (const element of set) if (record.has(element)) result.add(element);
  } else {
    for (const key of record.keys()) if (isMember(set, key)) result.add(elementFor(set, key));
  }
  return result.toSet() as Set<T & U>;
}

export function difference<T>(set: UniqueSet<T>, other: SetLike<unknown>): Set<T> {
  const record = readSet(other);
  if (set.size <= record.size) return new Set([...set].filter((element) => !record.has(element)));
  const result = Result.copyOf(set);
  for (const key of record.keys()) if (isMember(set, key)) result.delete(elementFor(set, key));
  return result.toSet();
}

export function symmetricDifference<T, U>(set: UniqueSet<T>, other: SetLike<U>): Set<T | U> {
  const keys = readSet(other).keys();
  const result = Result.copyOf(set);
  for (const key of keys) {
    if (isMember(set, key)) result.delete(elementFor(set, key));
    else result.addAbsent(key);
  }
  return result.toSet();
}

export function isSubset(set: SetLike<unknown>, other: SetLike<unknown>): boolean {
  const record = readSet(other);
  if (set.size > record.size) return false;
  for (const element of { [Symbol.iterator]: () => set.keys() }) if (!record.has(element)) return false;
  return true;
}

export function isSuperset(set: SetLike<unknown>, other: SetLike<unknown>): boolean {
  const record = readSet(other);
  if (set.size < record.size) return false;
  for (const key of record.keys()) if (!isMember(set, key)) return false;
  return true;
}

export function areDisjoint<T>(set: UniqueSet<T>, other: SetLike<unknown>): boolean {
  const record = readSet(other);
  if (set.size <= record.size) {
    for (const element of set) if (record.has(element)) return false;
  } else {
    for (const key of record.keys()) if (isMember(set, key)) return false;
  }
  return true;
}
