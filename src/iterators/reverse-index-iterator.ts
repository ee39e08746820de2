import type { BidirectionalIterator, RandomAccessIterator } from './categories.js';
import { checkSteps, readOnlyError } from './iterator-errors.js';
import { ReverseIterator, type ElementAccess } from './reverse-iterator.js';

/** The reverse iterator of C++, for any bidirectional iterator: it holds its base, and reads the element before that. */
export class ReverseAdaptor<T, It extends BidirectionalIterator<T>> extends ReverseIterator<T, It> {
  protected element(): ElementAccess<T> {
    return this.inner.clone().prev();
  }

  /** Only an iterator of the library's own knows where its sequence starts. */
  get atEnd(): boolean | undefined {
    const { index, source } = this.inner as { index?: number; source?: { size: number } };
    return source && Math.min(index!, source.size) <= 0;
  }

  base(): It {
    return this.inner.clone() as It;
  }

  next(): this {
    this.inner.prev();
    return this;
  }

  prev(): this {
    this.inner.next();
    return this;
  }
}

/** The same for a random-access iterator. */
export class ReverseIndexIterator<T> extends ReverseAdaptor<T, RandomAccessIterator<T>> {
  override get value(): T {
    return this.inner.get(-1);
  }

  override set value(value: T) {
    this.set(0, value);
  }

  advance(n: number): this {
    this.inner.advance(-checkSteps(n));
    return this;
  }

  distanceTo(other: this): number {
    return this.innerOf(other).distanceTo(this.inner);
  }

  compare(other: this): number {
    return this.innerOf(other).compare(this.inner);
  }

  get(n: number): T {
    return this.inner.get(-checkSteps(n) - 1);
  }

  set(n: number, value: T): void {
    if (!this.inner.set) throw readOnlyError();
    this.inner.set(-checkSteps(n) - 1, value);
  }
}
