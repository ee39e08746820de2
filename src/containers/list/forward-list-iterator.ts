import type { Slots } from '../../allocators/slots.js';
import type { ForwardIterator } from '../../iterators/categories.js';
import { foreignError, outsideError } from '../../iterators/iterator-errors.js';
import type { Walk } from '../../iterators/walk.js';
import type { Stored } from '../../memory/layout.js';
import type { Input } from '../../types/input.js';
import type { NodeIterator } from './node-iterator.js';

/**
 * The iterator of a {@link ForwardList}. It stays valid until its own element is removed, and follows that element into
 * another list. `beforeBegin()` and `end()` stay with their list.
 * @category Iterators
 */
export class ForwardListIterator<T> implements ForwardIterator<T> {
  // It is in the declarations alone, where it keeps other iterators from passing for this one.
  declare private readonly ofForwardList: never;

  /** @internal The list is a ring, whose sentinel stands for both `end()` and `beforeBegin()`. `before` tells which. */
  constructor(/** @internal */ readonly inner: NodeIterator<T>, /** @internal */ public before = false) {}

  get value(): T {
    return this.inner.value;
  }

  set value(value: Input<T>) {
    this.inner.value = value;
  }

  /** Whether it stands past the last element. */
  get atEnd(): boolean {
    return this.inner.atEnd && !this.before;
  }

  /** @internal */
  get stored(): Stored {
    return this.inner.stored;
  }

  /** @internal */
  set stored(stored: Stored) {
    this.inner.stored = stored;
  }

  /** @internal */
  get slots(): Slots<T> {
    return this.inner.slots;
  }

  /** The element, or `undefined` at the end or before the first. */
  peek(): T | undefined {
    return this.inner.peek();
  }

  next(): this {
    if (this.before) this.inner.rotate(true);
    else this.inner.next();
    this.before = false;
    return this;
  }

  clone(): this {
    return new ForwardListIterator(this.inner.clone(), this.before) as this;
  }

  equals(other: ForwardListIterator<T>): boolean {
    return this.inner.equals(own(other).inner) && this.before === other.before;
  }

  /** @internal */
  walkTo(last: unknown): Walk<T> {
    return innerOf(this).walkTo(innerOf(last as ForwardListIterator<T>), false);
  }
}

function own<T>(iterator: ForwardListIterator<T>): ForwardListIterator<T> {
  if (!(iterator instanceof ForwardListIterator)) throw foreignError();
  return iterator;
}

/** @internal The list's own iterator at the same element, or at the end. */
export function innerOf<T>(iterator: ForwardListIterator<T>): NodeIterator<T> {
  if (own(iterator).before) throw outsideError('use an iterator');
  return iterator.inner;
}

/** @internal The list's own iterator at the place after `iterator`, which must not be the end. */
export function innerAfter<T>(iterator: ForwardListIterator<T>): NodeIterator<T> {
  return own(iterator).clone().next().inner;
}
