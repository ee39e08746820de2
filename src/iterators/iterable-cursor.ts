import type { ForwardIterator } from './categories.js';
import { foreignError, outsideError } from './iterator-errors.js';

/** One position. Until it is read, it has no `next` and is not `done`. */
class Link<T> {
  value: T | undefined = undefined;
  next: Link<T> | undefined = undefined;

  constructor(public done: boolean) {}
}

/**
 * A forward iterator over any iterable, a generator included. What has been read forms a chain that clones share, so
 * the iterable is walked once, no further than needed, and only what lies ahead of the hindmost clone is kept.
 */
export class IterableCursor<T> implements ForwardIterator<T> {
  readonly readOnly = true;

  private constructor(
    readonly iterable: Iterable<T>,
    private readonly walk: Iterator<T> | undefined,
    private link: Link<T>,
    private index: number,
  ) {}

  static begin<T>(iterable: Iterable<T>): IterableCursor<T> {
    return new IterableCursor(iterable, iterable[Symbol.iterator](), new Link(false), 0);
  }

  static end<T>(iterable: Iterable<T>): IterableCursor<T> {
    return new IterableCursor(iterable, undefined, new Link(true), -1);
  }

  get value(): T {
    if (this.atEnd()) throw outsideError('read');
    return this.link.value as T;
  }

  next(): this {
    if (this.atEnd()) throw outsideError('step');
    this.link = this.link.next!;
    this.index++;
    return this;
  }

  clone(): IterableCursor<T> {
    return new IterableCursor(this.iterable, this.walk, this.link, this.index);
  }

  equals(other: IterableCursor<T>): boolean {
    if (!(other instanceof IterableCursor) || other.iterable !== this.iterable) throw foreignError();
    return this.walk && other.walk ? this.index === other.index : this.atEnd() === other.atEnd();
  }

  private atEnd(): boolean {
    const { link } = this;
    if (link.done || link.next) return link.done;
    const result = this.walk!.next();
    if (result.done) return (link.done = true);
    link.value = result.value;
    link.next = new Link(false);
    return false;
  }
}
