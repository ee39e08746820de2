import { StowageError } from '../errors.js';
import type { InputIterator, Range } from './categories.js';
import { WalkBase, type Walk, type Walker } from './walk.js';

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
 * The runtime's iterator helpers, such as `map` and `take`, where it has them.
 * @category Iterators
 */
export type IteratorHelpers<T> = Omit<Walk<T>, 'next' | 'return' | 'throw' | symbol>;

/** A base class with the iterator helpers, each of which starts a walk of its own. */
const WithHelpers = /* @__PURE__ */ (() => {
  class Base {}
  const helpers = WalkBase.prototype as Record<string, (...args: unknown[]) => unknown>;
  for (const name of Object.getOwnPropertyNames(helpers).filter((name) => name !== 'constructor')) {
    const value = function (this: Iterable<unknown>, ...args: unknown[]): unknown {
      return helpers[name].apply(this[Symbol.iterator](), args);
    };
    Object.defineProperty(Base.prototype, name, { value, writable: true, configurable: true });
  }
  return Base as new <T>() => IteratorHelpers<T>;
})();

/**
 * The elements between two iterators, as a range for algorithms and `for…of`. Make one with {@link subrange}. It can be
 * walked any number of times, and has the runtime's iterator helpers.
 * @category Iterators
 */
export class Subrange<It extends InputIterator<unknown>> extends WithHelpers<It['value']> implements Range<It>, Iterable<It['value']> {
  /** @internal `walk` serves a range that is defined by keys, and not by its two iterators. */
  constructor(
    /** @internal */ private readonly first: It,
    /** @internal */ private readonly last: It,
    /** @internal */ private readonly walk?: () => Walk<It['value']>,
  ) {
    super();
  }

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
    const { first, last } = this;
    return this.walk?.() ?? (first as Partial<Walker<It['value']>>).walkTo?.(last, false) ?? new RangeWalk(this.begin(), last);
  }

  /** @internal A range that can be read only once is not used up by being printed. */
  [Symbol.for('nodejs.util.inspect.custom')](
    depth: number | null, options: { maxArrayLength: number | null }, inspect: (value: unknown, options: object) => string,
  ): string {
    if (!('atEnd' in this.first) || (depth !== null && depth < 0)) return '[Subrange]';
    const shown: unknown[] = [];
    let more = '';
    try {
      for (const element of this) {
        if (shown.length === options.maxArrayLength) {
          more = ' ... more';
          break;
        }
        shown.push(element);
      }
    } catch (error) {
      if (!(error instanceof StowageError)) throw error;
      return 'Subrange <invalid>';
    }
    return `Subrange ${inspect(shown, { ...options, depth })}${more}`;
  }
}
