import type { BidirectionalIterator } from '../../iterators/categories.js';
import type { Input } from '../../types/input.js';

/**
 * The iterator of a {@link List}. It stays valid until its own element is removed, and follows that element into
 * another list through `swap`, `splice` and `merge`. An `end()` stays with its list.
 * @category Iterators
 */
export abstract class ListIterator<T> implements BidirectionalIterator<T> {
  // It is in the declarations alone, where it keeps other iterators from passing for this one.
  declare private readonly ofList: never;

  abstract get value(): T;
  abstract set value(value: Input<T>);
  /** Whether it stands past the last element. */
  abstract get atEnd(): boolean;
  abstract next(): this;
  abstract prev(): this;
  abstract clone(): this;
  abstract equals(other: ListIterator<T>): boolean;

  /** The element, or `undefined` at the end. */
  peek(): T | undefined {
    return this.atEnd ? undefined : this.value;
  }
}
