import { checkLive } from '#storage';
import type { Slots } from '../../allocators/slots.js';
import type { BidirectionalIterator, Reversed } from '../../iterators/categories.js';
import { foreignError, outsideError, readOnlyError } from '../../iterators/iterator-errors.js';
import { ReverseRingIterator, rotateWithin } from '../../iterators/reverse-iterator.js';
import { WalkBase, type Walk } from '../../iterators/walk.js';
import type { Input } from '../../types/input.js';
import type { Entry } from '../keyed/keyed.js';
import type { TreeCursor } from './tree-cursor.js';
import type { TreeState } from './tree-state.js';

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
    return this.cursor.tree.slots as Slots<T>;
  }

  /** Whether it stands past the last element. */
  get atEnd(): boolean {
    checkLive(this.cursor.tree);
    return this.cursor.done;
  }

  /** The element, or `undefined` at the end. */
  peek(): T | undefined {
    return this.atEnd ? undefined : this.value;
  }

  next(): this {
    if (this.cursor.refresh().done) throw outsideError('step');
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
    const mine = this.cursor.refresh();
    return samePlace(mine, TreeIterator.cursorIn(mine.tree, other));
  }

  /** @internal */
  rotate(forward: boolean): void {
    const cursor = this.cursor.refresh();
    if (!forward) cursor.backward();
    else if (!cursor.done) cursor.forward();
    else cursor.moveToRank(0);
  }

  /** @internal */
  reversed(): Reversed<this> {
    return ReverseRingIterator.before(this) as unknown as Reversed<this>;
  }

  /** @internal */
  walkTo(last: unknown, reverse: boolean): Walk<T> {
    return new SubrangeWalk(this.cursor.clone(), last, reverse) as Walk<T>;
  }

  /** @internal The up-to-date cursor of an iterator that must belong to `tree`. */
  static cursorIn(tree: TreeState, iterator: unknown): TreeCursor {
    const cursor = (iterator as TreeIterator<unknown> | undefined)?.cursor;
    if (cursor?.tree !== tree && !(iterator instanceof TreeIterator && tree.isSame(cursor!.tree))) throw foreignError();
    return cursor!.refresh();
  }

  /** @internal The cursor, which must be on an element. */
  element(): TreeCursor {
    if (this.cursor.refresh().done) throw outsideError('read, write or erase');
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

function samePlace(a: TreeCursor, b: TreeCursor): boolean {
  return a.index === b.index && (a.done || a.leaf === b.leaf);
}

/** A loop over a subrange, which may erase any element but that of the iterator which ends it. */
class SubrangeWalk extends WalkBase {
  private state: 'new' | 'walking' | 'done' = 'new';

  constructor(private readonly cursor: TreeCursor, private readonly last: unknown, private readonly reverse: boolean) {
    super();
  }

  next(): IteratorResult<unknown, undefined> {
    const { cursor, state } = this;
    if (state === 'new') cursor.refresh();
    else if (state === 'walking') cursor.step(this.reverse);
    const done = state === 'done' || samePlace(cursor, TreeIterator.cursorIn(cursor.tree, this.last));
    if (!done && cursor.done) throw outsideError('read, write or erase');
    this.state = done ? 'done' : 'walking';
    return { value: done ? undefined : cursor.element(), done } as IteratorResult<unknown, undefined>;
  }
}
