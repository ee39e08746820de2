import type { Allocator } from '../../allocators/allocator.js';
import { checkCount, figure } from '../../checks.js';
import type { BidirectionalIterator, Reversed } from '../../iterators/categories.js';
import { Subrange } from '../../iterators/subrange.js';
import type { Comparator } from '../../types/order.js';
import type { Reversible } from './collection.js';
import type { Container } from './container.js';
import { compareContainers } from '../lexicographic.js';
import type { ContainerOptions } from './plan.js';
import type { KeySearch } from '../keyed/key-search.js';
import { Keyed } from './keyed.js';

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
  /** An iterator to the first element whose key is not before `key`, or `end()`. */
  abstract lowerBound(key: K): It;
  /** An iterator to the first element whose key is after `key`, or `end()`. */
  abstract upperBound(key: K): It;
  /** How many elements have a key before `key`. */
  abstract rank(key: K): number;

  /** @internal */
  protected abstract readonly order: KeySearch<K>;
  /** @internal The iterator at an index from 0 to the size. */
  protected abstract iteratorAt(index: number): It;

  /** The comparator that orders the keys. */
  get comparator(): Comparator<K> {
    return this.order.compare;
  }

  /**
   * An iterator to the element that has `index` others before it; `end()` if `index` is the size.
   * @throws RangeError beyond that.
   */
  nth(index: number): It {
    checkCount(index, 'index');
    if (index > this.size) throw new RangeError(`Index ${figure(index)} is outside a container of ${figure(this.size)} elements.`);
    return this.iteratorAt(index);
  }

  /** The lower and the upper bound of `key`, between which are the elements that have it. */
  equalRange(key: K): [first: It, last: It] {
    return [this.lowerBound(key), this.upperBound(key)];
  }

  /** An iterator to the last element whose key is not after `key`, or `end()` if there is none. */
  floor(key: K): It {
    const position = this.upperBound(key);
    return position.equals(this.begin()) ? this.end() : (position.prev() as It);
  }

  /** The elements with keys from `from` up to but not including `to`; none if `to` is before `from`. */
  range(from: K, to: K): Subrange<It> {
    const first = this.lowerBound(from);
    return new Subrange(first, this.order.compareKeys(from, to) < 0 ? this.lowerBound(to) : first);
  }

  /** The first element, or `undefined` if there is none. */
  front(): T | undefined {
    return this.size > 0 ? this.begin().value : undefined;
  }

  /** The last element, or `undefined` if there is none. */
  back(): T | undefined {
    return this.size > 0 ? this.end().prev().value : undefined;
  }

  /** A reverse iterator to the last element. */
  rbegin(): Reversed<It> {
    return (this.end() as It & Reversible<It>).reversed();
  }

  /** The reverse iterator past the first element. */
  rend(): Reversed<It> {
    return (this.begin() as It & Reversible<It>).reversed();
  }

  /** Orders two containers as a dictionary does words: -1, 0 or 1. Elements are compared by `compare`, or `ascending`. */
  compare(other: Container<T>, compare?: Comparator<T>): number {
    return compareContainers(this, other, compare);
  }
}
