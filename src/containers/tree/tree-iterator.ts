import type { Slots } from '../../allocators/slots.js';
import type { BidirectionalIterator, Reversed } from '../../iterators/categories.js';
import { foreignError, goneError, outsideError, readOnlyError } from '../../iterators/iterator-errors.js';
import { ReverseRingIterator, rotateWithin } from '../../iterators/reverse-iterator.js';
import type { Input } from '../../types/input.js';
import type { Entry } from '../legacy/keyed.js';
import type { TreeCursor } from './tree-cursor.js';

/**
 * The iterator of a tree. It survives every change but the removal of its own element; after a change, its first use
 * costs O(log n). On a tree with unique keys it stands for its key, and is valid again if that key returns.
 * @category Iterators
 */
export class TreeIterator<T> implements BidirectionalIterator<T> {
  // It is in the declarations alone, where it keeps other iterators from passing for this one.
  declare private readonly ofTree: never;

  /** @internal */
  constructor(/** @internal */ readonly cursor: TreeCursor) {}

  /** Its element cannot be overwritten, because that could change the order. */
  get readOnly(): true {
    return true;
  }

  get value(): T {
    return this.element().element() as T;
  }

  /** @internal */
  set value(_value: T) {
    throw readOnlyError();
  }

  /** @internal */
  get slots(): Slots<T> {
    return this.cursor.owner.slots as Slots<T>;
  }

  /** @internal */
  get atEnd(): boolean {
    return !this.cursor.leaf;
  }

  next(): this {
    if (!this.current().leaf) throw outsideError('step');
    this.cursor.forward();
    return this;
  }

  prev(): this {
    rotateWithin(this, false);
    return this;
  }

  clone(): this {
    return new (this.constructor as new (cursor: TreeCursor) => this)(this.cursor.clone());
  }

  equals(other: TreeIterator<T>): boolean {
    const mine = this.current();
    const theirs = TreeIterator.cursorIn(mine.owner, other);
    return mine.index === theirs.index && mine.leaf === theirs.leaf;
  }

  /** @internal */
  rotate(forward: boolean): void {
    const cursor = this.current();
    if (!forward) cursor.backward();
    else if (cursor.leaf) cursor.forward();
    else cursor.moveToRank(0);
  }

  /** @internal */
  reversed(): Reversed<this> {
    return ReverseRingIterator.before(this) as unknown as Reversed<this>;
  }

  /** @internal The up-to-date cursor of an iterator that must belong to `owner`. */
  static cursorIn(owner: TreeCursor['owner'], iterator: unknown): TreeCursor {
    if (!(iterator instanceof TreeIterator) || !owner.isSame(iterator.cursor.owner)) throw foreignError();
    return iterator.current();
  }

  /** @internal The cursor, which must be on an element. */
  element(): TreeCursor {
    if (!this.current().leaf) throw outsideError('read, write or erase');
    return this.cursor;
  }

  /** @internal */
  private current(): TreeCursor {
    if (!this.cursor.refresh()) throw goneError();
    return this.cursor;
  }
}

/**
 * The iterator of a `TreeMap` or a `TreeMultiMap`.
 * @category Iterators
 */
export class TreeMapIterator<K, V> extends TreeIterator<Entry<K, V>> {
  /** The key of the element. */
  get key(): K {
    return this.element().key() as K;
  }

  /** The value of the element. Assign to it to change the map. */
  get mapped(): V {
    return this.element().value() as V;
  }

  set mapped(value: Input<V>) {
    this.element().setValue(value);
  }
}
