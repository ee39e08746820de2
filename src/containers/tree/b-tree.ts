import { checkIdle, checkLive, copy, lock, inlineIfPlain, overwrite, pack, PLAIN, release, unlock } from '#storage';
import { backwardError, goneError } from '../../iterators/iterator-errors.js';
import { Yield, type Walk } from '../../iterators/walk.js';
import type { Audit } from '../../memory/audit.js';
import type { Stored } from '../../memory/layout.js';
import type { Pointer } from '../../memory/pointer.js';
import { outOfLine } from '../../out-of-line.js';
import { whileLocked } from '../../storage/reentrancy.js';
import type { Batch } from '../keyed/batch.js';
import type { OrderedStructure } from '../keyed/scan.js';
import { Bound } from './bound.js';
import { partitionPoint, rankOf, search, seek, seekRank } from './descent.js';
import { eraseAll, eraseAt, eraseRanks } from './erasure.js';
import { insertAt } from './insertion.js';
import { loadAll, loadBatch } from './loading.js';
import { auditTree, checkTreeHeader } from './tree-audit.js';
import { TreeCursor, TreeWalk, type Visitor } from './tree-cursor.js';
import { TreeIterator, TreeMapIterator } from './tree-iterator.js';
import { TreeState } from './tree-state.js';

/** The structure of all four tree containers: a B+tree. */
export class BTree extends TreeState implements OrderedStructure<unknown, unknown, unknown, TreeIterator<unknown>> {
  override get size(): number {
    checkLive(this);
    return this.length;
  }

  get(key: unknown): unknown {
    inlineIfPlain(this);
    const leaf = search(this, key, Bound.Lower);
    return this.slot < 0 ? undefined : this.leafShape.value(leaf, this.slot);
  }

  has(key: unknown): boolean {
    inlineIfPlain(this);
    search(this, key, Bound.Lower);
    return this.slot >= 0;
  }

  rank(key: unknown, bound: Bound): number {
    const route: number[] = [];
    search(this, key, bound, route);
    return rankOf(this, route);
  }

  /**
   * Inserts an element, unless keys are unique and its key is there. As after a descent, the leaf and `slot` are those of
   * the element with the key, and `slot` is complemented if the element is new.
   */
  put(given: unknown, value: unknown, replace: boolean): Pointer {
    inlineIfPlain(this);
    checkIdle(this);
    lock(this);
    try {
      const key = PLAIN ? given : this.entrySlots.rounded(given);
      const leaf = seek(this, key, this.schema.leaf.multi === true ? Bound.Upper : Bound.Lower, this.route);
      const { slot } = this;
      if (slot < 0) return this.packAndInsert(leaf, ~slot, key, value);
      const shape = this.leafShape;
      if (replace && shape.payload !== undefined) overwrite(this, shape.payload, shape.payloadRun(leaf), slot, value);
      // A getter of the value's may have searched the tree.
      this.slot = slot;
      return leaf;
    } finally {
      unlock(this);
    }
  }

  /** The value for `key` after a `put`. */
  putAndGet(key: unknown, value: unknown, replace: boolean): unknown {
    const leaf = this.put(key, value, replace);
    checkLive(this);
    return this.leafShape.value(leaf, this.slot < 0 ? ~this.slot : this.slot);
  }

  /** An iterator to the element with the key of `element`, and whether that is the new one. */
  insert(element: unknown): [TreeIterator<unknown>, boolean] {
    const { entrySlots } = this;
    const leaf = this.put(entrySlots.keyOf(element), entrySlots.mappedOf(element), false);
    const inserted = this.slot < 0;
    return [this.iterator(new TreeCursor(this).moveTo(leaf)), inserted];
  }

  /** Removes the element that `seek` finds, if it finds one. */
  delete(key: unknown, bound: number): boolean {
    inlineIfPlain(this);
    checkIdle(this);
    lock(this);
    try {
      const leaf = seek(this, key, bound, this.route);
      if (this.slot < 0) return false;
      eraseAt(this, leaf, this.slot, 1, true);
      return true;
    } finally {
      unlock(this);
    }
  }

  /** Removes every element with `key`, and gives their number. */
  deleteAll(key: unknown): number {
    checkIdle(this);
    return whileLocked(this, () => {
      const from = this.rank(key, Bound.Lower);
      const count = Math.max(this.rank(key, Bound.Upper) - from, 0);
      eraseRanks(this, from, count, true);
      return count;
    });
  }

  /** The first or the last element. */
  outermost(last: boolean): unknown {
    const cursor = this.cursorAt(last ? this.size - 1 : 0);
    return cursor.done ? undefined : cursor.element();
  }

  /** Removes the first or the last element, and gives it. */
  pop(last: boolean): unknown {
    checkIdle(this);
    if (!this.root) return undefined;
    const leaf = seekRank(this, last ? this.length - 1 : 0, this.route);
    const { slot, leafShape: shape } = this;
    const key = copy(shape.keys, shape.storedKey(leaf, slot));
    const element = shape.payload ? [key, copy(shape.payload, shape.storedValue(leaf, slot))] : key;
    eraseAt(this, leaf, slot, 1, true);
    return element;
  }

  erase(first: TreeIterator<unknown>, last: TreeIterator<unknown> | undefined): TreeIterator<unknown> {
    checkIdle(this);
    const from = TreeIterator.cursorIn(this, first);
    if (last === undefined) {
      const { heldKey, heldSerial } = first.element();
      const next = first.clone().next();
      if (!this.delete(heldKey, heldSerial)) throw goneError();
      return next;
    }
    const to = TreeIterator.cursorIn(this, last);
    const start = from.rank();
    const count = to.rank() - start;
    if (count < 0) throw backwardError();
    eraseRanks(this, start, count, true);
    return this.iteratorAt(start);
  }

  eraseIf(predicate: (element: unknown) => unknown): number {
    const before = this.length;
    for (let rank = 0, cursor = this.cursorAt(0); !cursor.done; ) {
      if (predicate(cursor.element())) {
        eraseRanks(this, rank, 1, true);
        cursor.moveToRank(rank);
      } else {
        cursor.step(false);
        rank++;
      }
    }
    return before - this.length;
  }

  clear(): void {
    checkIdle(this);
    eraseAll(this);
  }

  begin(): TreeIterator<unknown> {
    return this.iteratorAt(0);
  }

  end(): TreeIterator<unknown> {
    outOfLine(this);
    checkLive(this);
    return this.iterator(new TreeCursor(this));
  }

  iteratorAt(rank: number): TreeIterator<unknown> {
    outOfLine(this);
    return this.iterator(this.cursorAt(rank));
  }

  iterator(cursor: TreeCursor): TreeIterator<unknown> {
    return this.entrySlots.values ? new TreeMapIterator(cursor) : new TreeIterator(cursor);
  }

  cursorAt(rank: number): TreeCursor {
    return new TreeCursor(this).moveToRank(rank);
  }

  cursorAtBound(key: unknown, bound: Bound): TreeCursor {
    return new TreeCursor(this).moveTo(search(this, key, bound));
  }

  partitionPoint(before: (key: unknown) => boolean): number {
    return partitionPoint(this, before);
  }

  walk(what: Yield): Walk<unknown> {
    checkLive(this);
    return new TreeWalk(this, what);
  }

  [Symbol.iterator](): Walk<unknown> {
    return this.walk(this.entrySlots.values ? Yield.Entries : Yield.Keys);
  }

  forEach(callback: (value: never, key: never, container: never) => void, thisArg: unknown, container: unknown): void {
    for (const cursor = this.cursorAt(0); !cursor.done; cursor.step(false)) cursor.visitLeaf(callback as Visitor, thisArg, container);
  }

  addAll(items: Iterable<unknown>): void {
    loadAll(this, items);
  }

  adoptBatch(batch: Batch): void {
    loadBatch(this, batch, false);
  }

  lend(batch: Batch): void {
    for (const cursor = this.cursorAt(0); !cursor.done; cursor.step(false)) {
      const { shape, leaf, index } = cursor;
      batch.push(cursor.key(), shape.storedKey(leaf, index), shape.payload && shape.storedValue(leaf, index));
    }
  }

  abandon(marks: readonly boolean[]): void {
    for (let end = marks.length, start = end; start >= 0; start--) {
      if (start > 0 && marks[start - 1]) continue;
      eraseRanks(this, start, end - start, false);
      end = start - 1;
    }
  }

  checkHeader(): void {
    checkTreeHeader(this);
  }

  protected auditBlocks(audit: Audit): void {
    auditTree(this, audit);
  }

  protected freeBlocks(): void {
    eraseAll(this);
  }

  private packAndInsert(leaf: Pointer, index: number, key: unknown, value: unknown): Pointer {
    if (PLAIN) return insertAt(this, leaf, index, key, key, value, undefined);
    const { keys, values } = this.entrySlots;
    const storedKey = pack(this, keys, key);
    let storedValue: Stored;
    let hasValue = false;
    try {
      storedValue = values && pack(this, values, value);
      hasValue = values !== undefined;
      return insertAt(this, leaf, index, key, storedKey, storedValue, undefined);
    } catch (error) {
      release(keys, storedKey);
      if (hasValue) release(values!, storedValue);
      throw error;
    }
  }
}
