import { show } from '../checks.js';
import type { InputIterator, OutputIterator } from './categories.js';
import { checkCursor, hasMethod } from './cursor.js';

/** An output iterator that hands each value to a function. It has no position, so it is its own clone. */
class InsertIterator<T> implements OutputIterator<T> {
  constructor(private readonly insert: (value: T) => void) {}

  set value(value: T) {
    this.insert(value);
  }

  next(): this {
    return this;
  }

  clone(): this {
    return this;
  }
}

function checkMethod(container: unknown, method: string, name: string, examples: string): void {
  if (hasMethod(container, method)) return;
  throw new TypeError(`${name} needs a container with ${method}(), such as ${examples}, not ${show(container)}.`);
}

/**
 * An output iterator that appends to a sequence or an array.
 *
 * @example
 * ```ts
 * import { backInserter, copyIf } from 'stowage';
 *
 * const odd: number[] = [];
 * copyIf([1, 2, 3], backInserter(odd), (n) => n % 2 === 1);
 * console.log(odd); // [ 1, 3 ]
 * ```
 * @category Iterators
 */
export function backInserter<T>(container: T[] | Record<'pushBack', (value: T) => unknown>): OutputIterator<T> {
  if (Array.isArray(container)) return new InsertIterator<T>((value) => container.push(value));
  checkMethod(container, 'pushBack', 'backInserter', 'a Vector, or a plain array');
  return new InsertIterator<T>((value) => container.pushBack(value));
}

/**
 * An output iterator that pushes at the front of a `Deque` or a `List`, so that the values end up in reverse order.
 * @category Iterators
 */
export function frontInserter<T>(container: Record<'pushFront', (value: T) => unknown>): OutputIterator<T> {
  checkMethod(container, 'pushFront', 'frontInserter', 'a Deque or a List');
  return new InsertIterator<T>((value) => container.pushFront(value));
}

/**
 * An output iterator that inserts into a set or a map. A position may be given, as in C++, and is ignored.
 * @category Iterators
 */
export function inserter<T>(container: Record<'insert', (value: T) => unknown>, position?: InputIterator<unknown>): OutputIterator<T>;
/** An output iterator that inserts into a sequence, in order, before `position`. */
export function inserter<T, It extends InputIterator<unknown>>(
  container: Record<'insert', (position: It, value: T) => It>, position: It,
): OutputIterator<T>;
export function inserter(container: { insert(first: unknown, second?: unknown): unknown }, position?: unknown): unknown {
  checkMethod(container, 'insert', 'inserter', 'a TreeSet or a List');
  const keyed = hasMethod(container, 'has') || (position === undefined && !hasMethod(container, 'pushBack'));
  if (keyed) return new InsertIterator((value) => container.insert(value));
  let cursor = checkCursor(position, 'inserter, for a sequence,').clone();
  return new InsertIterator((value) => {
    cursor = checkCursor(container.insert(cursor, value), 'inserter, from insert(),').clone();
    cursor.next();
  });
}
