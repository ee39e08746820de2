// Constness is a matter of types alone, as in C++: a const iterator is the container's ordinary iterator at run time.

import type { IteratorHelpers, Subrange } from './subrange.js';
import type { Walk } from './walk.js';

/**
 * An element as a {@link Const} container gives it: nested containers are `Const`, and records, tuples and arrays are
 * read-only. An instance of any other class stays as it is.
 * @category Containers
 */
export type ConstValue<T> = T extends Record<'toArray' | 'dispose', unknown>
  ? Const<T>
  : T extends readonly unknown[] | Record<string, unknown> ? { readonly [Key in keyof T]: ConstValue<T[Key]> } : T;

/**
 * The iterator `It`, without the means to write: what `cbegin()` gives. Algorithms that only read take it, and those that
 * write refuse it at compile time.
 * @category Iterators
 */
export type ConstIterator<It> = {
  readonly [Name in keyof It as Exclude<Name, 'set' | 'readOnly'>]:
    Name extends 'value' | 'key' | 'mapped' ? ConstValue<It[Name]>
    : It[Name] extends (...args: infer Args) => infer Result
      ? Name extends 'equals' | 'distanceTo' | 'compare' ? {
          /** It takes either kind of iterator. Only as a method can an ordinary iterator's member pass for it. */
          method(other: Args[0] | ConstIterator<Args[0]>): Result;
        }['method']
        : Name extends 'get' | 'peek' ? (...args: Args) => ConstValue<Result>
        : (...args: Args) => ConstIterator<Result>
      : It[Name];
} & {
  /** It keeps the iterator out of algorithms that write. */
  readonly readOnly?: true;
};

/**
 * The container `C`, through which any change is a compile error: as `const C&` in C++. A `C` can be passed as one. Its
 * iterators cannot write, and its nested containers are `Const` too. `clone()` gives a container that can be changed.
 *
 * @example
 * ```ts
 * import { TreeMap, type Const } from 'stowage';
 *
 * const cheapest = (prices: Const<TreeMap<number, string>>) => prices.front();
 * cheapest(new TreeMap([[3, 'tea'], [2, 'oat']])); // => [2, 'oat']
 * ```
 * @category Containers
 */
export type Const<C> = {
  // It lists what reads, so that a member which is added later is left out until it is listed.
  readonly [Name in keyof C as Extract<Name,
    | 'size' | 'capacity' | 'comparator' | 'empty' | 'maxSize' | 'validate' | 'clone' | 'equals' | 'compare' | 'has' | 'count' | 'rank'
    | 'full' | 'nextSet' | 'union' | 'intersection' | 'difference' | 'symmetricDifference' | 'isSubsetOf' | 'isSupersetOf' | 'isDisjointFrom'
    | 'cbegin' | 'cend' | 'crbegin' | 'crend' | typeof Symbol.toStringTag
  >]: C[Name];
} & {
  readonly [Name in keyof C as Extract<Name,
    | 'get' | 'at' | 'front' | 'back' | 'top' | 'getAll' | 'toArray' | 'toJSON' | 'keys' | 'values' | 'entries' | 'scan'
    | typeof Symbol.iterator | 'forEach' | 'begin' | 'end' | 'rbegin' | 'rend' | 'beforeBegin' | 'find' | 'lowerBound'
    | 'upperBound' | 'floor' | 'lower' | 'nth' | 'equalRange' | 'range'
  >]: C[Name] extends (...args: infer Args) => infer Result
    ? Name extends 'get' | 'at' | 'front' | 'back' | 'top' ? (...args: Args) => ConstValue<Result>
      : Name extends 'forEach'
        ? Args[0] extends (element: infer Element, place: infer Place, container: never) => void
          ? (callback: (element: ConstValue<Element>, place: ConstValue<Place>, container: Const<C>) => void, thisArg?: unknown) => void
          : never
      : (...args: Args) => Name extends 'equalRange' ? { [Index in keyof Result]: ConstIterator<Result[Index]> }
        : Result extends (infer Element)[] ? ConstValue<Element>[]
        : Result extends Subrange<infer It> ? ConstRange<It>
        : Result extends Walk<infer Element> ? Walk<ConstValue<Element>>
        : ConstIterator<Result>
    : never;
};

/**
 * A subrange of a {@link Const} container.
 * @category Iterators
 */
export type ConstRange<It extends Record<'value', unknown>> = IteratorHelpers<ConstValue<It['value']>> & {
  /** An iterator to the first element. */
  begin(): ConstIterator<It>;
  /** The iterator past the last element. */
  end(): ConstIterator<It>;
  /** Whether it has no elements. */
  empty(): boolean;
  /** Walks the elements. */
  [Symbol.iterator](): Walk<ConstValue<It['value']>>;
};
