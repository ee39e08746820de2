/**
 * A test of one element. Any truthy result passes.
 * @category Algorithms
 */
export type Predicate<T> = (element: T) => unknown;

/**
 * Tells whether two elements count as equal. It is not a comparator: one that returns a number gets a TypeError.
 * @category Algorithms
 */
export type Equality<T, U = T> = (a: T, b: U) => boolean;
