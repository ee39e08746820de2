import type { Slots } from '../allocators/slots.js';
import type { Stored } from '../memory/layout.js';
import type { BidirectionalIterator } from './categories.js';
import { foreignError, outsideError } from './iterator-errors.js';
import type { Walk, Walker } from './walk.js';

/** The members through which an iterator may reach its element. A reverse iterator passes on whichever its base has. */
export interface ElementAccess<T> {
  value: T;
  stored?: Stored;
  readonly key?: unknown;
  mapped?: unknown;
  readonly slots?: Slots<T>;
  readonly readOnly?: boolean;
}

/** What all reverse iterators share: they reach their element through a forward iterator. */
export abstract class ReverseIterator<T, It extends BidirectionalIterator<T>> {
  constructor(readonly inner: It) {}

  /** A forward iterator at the element. */
  protected abstract element(): ElementAccess<T>;

  abstract base(): It;
  abstract get atEnd(): boolean | undefined;

  peek(): T | undefined {
    return this.atEnd ? undefined : this.value;
  }

  walkTo(last: this, reverse: boolean): Walk<T> | undefined {
    // A container has no walk for iterators that are reversed twice.
    return reverse ? undefined : (this.inner as Partial<Walker<T>>).walkTo?.(this.innerOf(last), true);
  }

  get value(): T {
    return this.element().value;
  }

  set value(value: T) {
    this.element().value = value;
  }

  get stored(): Stored {
    return this.element().stored;
  }

  set stored(stored: Stored) {
    this.element().stored = stored;
  }

  get key(): unknown {
    return this.element().key;
  }

  get mapped(): unknown {
    return this.element().mapped;
  }

  set mapped(mapped: unknown) {
    this.element().mapped = mapped;
  }

  get slots(): Slots<T> | undefined {
    return (this.inner as ElementAccess<T>).slots;
  }

  get readOnly(): boolean | undefined {
    return (this.inner as ElementAccess<T>).readOnly;
  }

  clone(): this {
    return new (this.constructor as new (inner: unknown) => this)(this.inner.clone());
  }

  equals(other: this): boolean {
    return this.inner.equals(this.innerOf(other));
  }

  protected innerOf(other: this): It {
    if (other?.constructor !== this.constructor) throw foreignError();
    return other.inner;
  }
}

/** An iterator of a list or a tree, seen as going round a ring that joins the last element to the first through `end()`. */
export interface RingIterator<T> extends BidirectionalIterator<T> {
  readonly atEnd: boolean;
  /** One step round the ring. */
  rotate(forward: boolean): void;
}

/** Moves an iterator of a ring one step, in the direction given, unless that would take it onto `end()`. */
export function rotateWithin(iterator: RingIterator<unknown>, forward: boolean): void {
  iterator.rotate(forward);
  if (!iterator.atEnd) return;
  iterator.rotate(!forward);
  throw outsideError('step');
}

/** It stands on its own element rather than on its base, so that it survives the removal of any other. */
export class ReverseRingIterator<T> extends ReverseIterator<T, RingIterator<T>> {
  /** The reverse iterator that has `base` as its base. It takes `base` over. */
  static before<T>(base: RingIterator<T>): ReverseRingIterator<T> {
    base.rotate(false);
    return new ReverseRingIterator(base);
  }

  protected element(): ElementAccess<T> {
    return this.inner;
  }

  get atEnd(): boolean {
    return this.inner.atEnd;
  }

  base(): RingIterator<T> {
    const base = this.inner.clone() as RingIterator<T>;
    base.rotate(true);
    return base;
  }

  next(): this {
    if (this.inner.atEnd) throw outsideError('step');
    this.inner.rotate(false);
    return this;
  }

  prev(): this {
    rotateWithin(this.inner, true);
    return this;
  }
}
