import { checkCount, checkOptions, show } from '../../checks.js';
import { WalkBase, type Walk } from '../../iterators/walk.js';
import type { KeySearch } from './key-search.js';
import type { KeyedStructure } from './keyed-structure.js';

/**
 * What a `prefix` of a key can be: the start of a string, of a byte array or of a tuple.
 * @category Containers
 */
export type Prefix<K> = K extends string
  ? string
  : K extends readonly unknown[] ? Readonly<Partial<K>> : K extends Uint8Array ? K : unknown extends K ? unknown : never;

/**
 * The options of `scan`. The bounds go by the container's order, and an element must pass all that are given.
 * @category Containers
 */
export interface ScanOptions<K> {
  /** Only keys after this one. */
  readonly gt?: K;
  /** Only keys that are not before this one. */
  readonly gte?: K;
  /** Only keys before this one. */
  readonly lt?: K;
  /** Only keys that are not after this one. */
  readonly lte?: K;
  /** Only keys that start with this. A comparator of your own is given each key cut to the length of the prefix. */
  readonly prefix?: Prefix<K>;
  /** Whether to go from the last element to the first. */
  readonly reverse?: boolean;
  /** The most elements to give. */
  readonly limit?: number;
}

/** A place in a scan, which keeps going whatever is inserted or erased meanwhile. */
export interface ScanCursor<K = unknown, T = unknown> {
  /** Whether it has left the container, in either direction. */
  readonly done: boolean;
  key(): K;
  element(): T;
  /** Steps from an element, which may be gone, to the next or the previous one that there is now. */
  step(reverse: boolean): void;
}

/** The structure of a tree or a flat container. */
export interface OrderedStructure<K = unknown, V = unknown, T = unknown, It = unknown> extends KeyedStructure<K, V, T, It> {
  readonly order: KeySearch<K>;
  /** The iterator at a rank from 0 to the size. */
  iteratorAt(rank: number): It;
  /** The cursor at a rank from -1 to the size. */
  cursorAt(rank: number): ScanCursor<K, T>;
  /** How many keys pass `before`, which all do up to some point and none after it. O(log n). The caller holds the lock. */
  partitionPoint(before: (key: K) => boolean): number;
}

/** Orders two keys by the container's comparator. */
export function compareKeys<K>(structure: OrderedStructure<K>, a: K, b: K): number {
  structure.lock();
  try {
    return structure.order.compareKeys(a, b);
  } finally {
    structure.unlock();
  }
}

type KeyTest<K> = (key: K) => boolean;

class ScanWalk<K, T> extends WalkBase {
  private cursor: ScanCursor<K, T> | undefined = undefined;

  /** `below` and `above` tell the keys before and after the bounds. */
  constructor(
    private readonly structure: OrderedStructure<K, unknown, T>,
    private readonly below: KeyTest<K>,
    private readonly above: KeyTest<K>,
    private readonly reverse: boolean,
    private remaining: number,
  ) {
    super();
  }

  next(): IteratorResult<T, undefined> {
    const found = this.remaining > 0 && this.advance();
    this.remaining = found ? this.remaining - 1 : 0;
    return { value: found ? this.cursor!.element() : undefined, done: !found } as IteratorResult<T, undefined>;
  }

  /** It steps only when asked for the next element, so it sees every change until then. */
  private advance(): boolean {
    const { structure, below, above, reverse } = this;
    structure.checkLive();
    structure.lock();
    try {
      if (this.cursor) this.cursor.step(reverse);
      else this.cursor = structure.cursorAt(reverse ? structure.partitionPoint((key) => !above(key)) - 1 : structure.partitionPoint(below));
      return !this.cursor.done && !(reverse ? below : above)(this.cursor.key());
    } finally {
      structure.unlock();
    }
  }
}

/** The walk of `range(from, to)`. */
export function walkRange<K, T>(structure: OrderedStructure<K, unknown, T>, from: K, to: K): Walk<T> {
  const { order } = structure;
  return new ScanWalk(structure, (key) => order.compareKeys(key, from) < 0, (key) => order.compareKeys(key, to) >= 0, false, Infinity);
}

export function scan<K, T>(structure: OrderedStructure<K, unknown, T>, options: ScanOptions<K> = {}): Walk<T> {
  checkOptions(options, ['gt', 'gte', 'lt', 'lte', 'prefix', 'reverse', 'limit'], 'scan(OPTIONS)');
  structure.checkLive();
  const { order } = structure;
  const { gt, gte, lt, lte, prefix, reverse = false, limit = Infinity } = options;
  if (limit !== Infinity) checkCount(limit, 'limit');
  if (typeof reverse !== 'boolean') throw new TypeError(`reverse must be true or false, not ${show(reverse)}.`);
  for (const bound of [gt, gte, lt, lte]) if (bound !== undefined) order.check(bound);
  const length = prefix === undefined ? 0 : lengthOfPrefix(prefix);
  const againstPrefix = (key: K): number => (prefix === undefined ? 0 : order.compareKeys(startOf(key, length), prefix as K));
  const below = (key: K): boolean =>
    (gt !== undefined && order.compareKeys(key, gt) <= 0) || (gte !== undefined && order.compareKeys(key, gte) < 0) ||
    againstPrefix(key) < 0;
  const above = (key: K): boolean =>
    (lt !== undefined && order.compareKeys(key, lt) >= 0) || (lte !== undefined && order.compareKeys(key, lte) > 0) ||
    againstPrefix(key) > 0;
  return new ScanWalk(structure, below, above, reverse, limit);
}

function hasStart(value: unknown): value is string | unknown[] {
  return typeof value === 'string' || Array.isArray(value) || ArrayBuffer.isView(value);
}

function lengthOfPrefix(prefix: unknown): number {
  if (!hasStart(prefix)) throw new TypeError(`A prefix is the start of a string, a tuple or a byte array, not ${show(prefix)}.`);
  return prefix.length;
}

/** The null of a nullable key stays as it is, and so comes before every prefix. */
function startOf<K>(key: K, length: number): K {
  if (hasStart(key)) return key.slice(0, length) as K;
  if (key === null) return key;
  throw new TypeError(`A prefix needs keys that are strings, tuples or byte arrays, not ${show(key)}.`);
}
