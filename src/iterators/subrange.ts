import type { InputIterator, Range } from './categories.js';
import { WalkBase, type Walk } from './walk.js';

class RangeWalk<T> extends WalkBase {
  private started = false;

  constructor(private readonly cursor: InputIterator<T>, private readonly last: InputIterator<T>) {
    super();
  }

  next(): IteratorResult<T, undefined> {
    const { cursor, last } = this;
    // Stepping late means that a single-pass iterator reads nothing that the loop does not ask for.
    if (this.started) cursor.next();
    const done = cursor.equals(last);
    this.started = !done;
    return { value: done ? undefined : cursor.value, done } as IteratorResult<T, undefined>;
  }
}

/**
 * The elements between two iterators, as a range for algorithms and `for…of`. Make one with {@link subrange}.
 * @category Iterators
 */
export class Subrange<It extends InputIterator<unknown>> implements Range<It>, Iterable<It['value']> {
  /** @internal */
  constructor(/** @internal */ private readonly first: It, /** @internal */ private readonly last: It) {}

  begin(): It {
    return this.first.clone() as It;
  }

  end(): It {
    return this.last.clone() as It;
  }

  /** Whether it has no elements. */
  empty(): boolean {
    return this.first.equals(this.last);
  }

  /** Walks the elements. */
  [Symbol.iterator](): Walk<It['value']> {
    return new RangeWalk(this.begin(), this.last);
  }
}
