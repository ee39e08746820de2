import type { Allocator } from '../../allocators/allocator.js';
import { checkCount } from '../../checks.js';
import type { BidirectionalIterator, Reversed } from '../../iterators/categories.js';
import type { ConstIterator } from '../../iterators/const.js';
import { Subrange } from '../../iterators/subrange.js';
import type { Walk } from '../../iterators/walk.js';
import type { Comparator } from '../../types/order.js';
import { reversed } from '../collection.js';
import type { Container } from '../container.js';
import { HANDLE, structureOf, type Handle } from '../handle.js';
import { indexError } from '../indexes.js';
import { compareContainers } from '../lexicographic.js';
import type { ContainerOptions } from '../options.js';
import { Keyed } from './keyed.js';
import { compareKeys, scan, walkRange, type OrderedStructure, type ScanOptions } from './scan.js';

/**
 * The options of a container that keeps its keys in order.
 * @category Containers
 */
export interface OrderedOptions<K, T, A> extends ContainerOptions<T, A> {
  /** The order of the keys; {@link ascending} by default. */
  readonly compare?: Comparator<K>;
}

/**
 * A set or a map that keeps its keys in order: a tree or a flat container. Every search is O(log n).
 * @category Containers
 */
export abstract class Ordered<K, V, T, A extends Allocator<T>, It extends BidirectionalIterator<T>> extends Keyed<K, V, T, A, It> {
  /** @internal */
  declare readonly [HANDLE]: Handle<OrderedStructure<K, V, T, It>>;

  /** An iterator to the first element whose key is not before `key`, or `end()`. */
  abstract lowerBound(key: K): It;
  /** An iterator to the first element whose key is after `key`, or `end()`. */
  abstract upperBound(key: K): It;
  /** How many elements have a key before `key`. */
  abstract rank(key: K): number;
  /** The first element, or `undefined` if there is none. */
  abstract front(): T | undefined;
  /** The last element, or `undefined` if there is none. */
  abstract back(): T | undefined;
  /** Removes the first element and returns it, or `undefined` if there is none. O(log n) in a tree, and O(n) in a flat container. */
  abstract popFront(): T | undefined;
  /** Removes the last element and returns it, or `undefined` if there is none. O(log n) in a tree, and O(1) in a flat container. */
  abstract popBack(): T | undefined;
  /** An iterator to the last element whose key is not after `key`, or `end()` if there is none. */
  abstract floor(key: K): It;
  /** An iterator to the last element whose key is before `key`, or `end()` if there is none. */
  abstract lower(key: K): It;

  /** The comparator that orders the keys. */
  get comparator(): Comparator<K> {
    return structureOf(this).order.compare;
  }

  /**
   * An iterator to the element that has `index` others before it; `end()` if `index` is the size.
   * @throws RangeError beyond that.
   */
  nth(index: number): It {
    checkCount(index, 'index');
    if (index > this.size) throw indexError(index, this.size);
    return structureOf(this).iteratorAt(index);
  }

  /** The lower and the upper bound of `key`, between which are the elements that have it. */
  equalRange(key: K): [first: It, last: It] {
    return [this.lowerBound(key), this.upperBound(key)];
  }

  /**
   * The elements with keys from `from` up to but not including `to`; none if `to` is before `from`. A loop over them goes
   * by those keys, so it may insert and delete.
   */
  range(from: K, to: K): Subrange<It> {
    const structure = structureOf(this);
    const first = this.lowerBound(from);
    const last = compareKeys(structure, from, to) < 0 ? this.lowerBound(to) : first;
    return new Subrange(first, last, () => walkRange(structure, from, to));
  }

  /**
   * Walks the elements within some bounds, in either direction, in O(log n + m). It is lazy, and the loop may insert and
   * delete. Where the runtime has iterator helpers, it has them.
   *
   * @example
   * ```ts
   * import { TreeSet } from 'stowage';
   *
   * const words = new TreeSet(['tab', 'tea', 'ten', 'tent', 'toe']);
   * [...words.scan({ prefix: 'te', reverse: true, limit: 2 })]; // => ['tent', 'ten']
   * ```
   */
  scan(options?: ScanOptions<K>): Walk<T> {
    return scan(structureOf(this), options);
  }

  /** A reverse iterator to the last element. */
  rbegin(): Reversed<It> {
    return reversed(this.end());
  }

  /** The reverse iterator past the first element. */
  rend(): Reversed<It> {
    return reversed(this.begin());
  }

  /** `rbegin()`, as an iterator that cannot write. */
  crbegin(): ConstIterator<Reversed<It>> {
    return this.rbegin() as never;
  }

  /** `rend()`, as an iterator that cannot write. */
  crend(): ConstIterator<Reversed<It>> {
    return this.rend() as never;
  }

  /** Orders two containers as a dictionary does words: -1, 0 or 1. Elements are compared by `compare`, or `ascending`. */
  compare(other: Container<T>, compare?: Comparator<T>): number {
    return compareContainers(this, other, compare);
  }
}
