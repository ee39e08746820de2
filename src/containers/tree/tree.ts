import type { Allocator } from '../../allocators/allocator.js';
import { checkFunction } from '../../checks.js';
import { backwardError } from '../../iterators/iterator-errors.js';
import type { Subrange } from '../../iterators/subrange.js';
import { Yield, type Walk } from '../../iterators/walk.js';
import type { Audit } from '../../memory/audit.js';
import type { Header } from '../../memory/header.js';
import type { Stored } from '../../memory/layout.js';
import { MAX_SIZE } from '../legacy/collection.js';
import { Batch } from '../keyed/batch.js';
import type { EntrySlots } from '../keyed/entry-slots.js';
import type { KeySearch } from '../keyed/key-search.js';
import { Ordered } from '../legacy/ordered.js';
import { ABSENT, Bound, type BTree } from './b-tree.js';
import { eraseAll, eraseAt, eraseRanks } from './erasure.js';
import { insertAt, seekPlace } from './insertion.js';
import { loadBatch } from './loading.js';
import type { Path } from './path.js';
import { auditTree, checkTreeHeader } from './tree-audit.js';
import { TreeCursor, TreeWalk, type Visitor } from './tree-cursor.js';
import type { TreeFamily } from './tree-family.js';
import { TreeIterator, TreeMapIterator } from './tree-iterator.js';

/** How many items a tree that is being built packs before it places them. */
const LOAD_STEP = 1024;

/**
 * A set or a map in a B+tree. A search, an insert and an erase are O(log n), and building from sorted items is O(n).
 * `for…of` and `forEach` tolerate any change during the loop.
 * @category Containers
 */
export abstract class Tree<K, V, T, A extends Allocator<T>, It extends TreeIterator<T>> extends Ordered<K, V, T, A, It> {
  /** @internal */
  declare core: TreeFamily<K, V>;

  /** @internal */
  get entrySlots(): EntrySlots<K, V> {
    return this.core.entries;
  }

  /** @internal */
  protected get order(): KeySearch<K> {
    return this.core.general.order;
  }

  begin(): It {
    return this.iteratorAt(0);
  }

  end(): It {
    this.live();
    return this.iterator(new TreeCursor(this));
  }

  find(key: K): It {
    const path = this.seek(key, Bound.Lower);
    if (path.found) return this.iteratorOn(path);
    path.finish();
    return this.end();
  }

  has(key: K): boolean {
    const header = this.live();
    return this.core.treeToSearch(header).lookUp(header, key) !== ABSENT;
  }

  count(key: K): number {
    return this.core.general.multi ? this.rankOf(this.seek(key, Bound.Upper)) - this.rank(key) : +this.has(key);
  }

  lowerBound(key: K): It {
    return this.iteratorOn(this.seek(key, Bound.Lower));
  }

  upperBound(key: K): It {
    return this.iteratorOn(this.seek(key, Bound.Upper));
  }

  rank(key: K): number {
    return this.rankOf(this.seek(key, Bound.Lower));
  }

  override range(from: K, to: K): Subrange<It> {
    const range = super.range(from, to);
    const start = (): TreeCursor => this.lowerBound(from).cursor;
    const within = (key: unknown): boolean => this.order.compareKeys(key as K, to) < 0;
    // Going by keys rather than by the two iterators lets a loop erase as it goes.
    range[Symbol.iterator] = () => new TreeWalk(start, this.entrySlots.values ? Yield.Entries : Yield.Keys, within) as Walk<T>;
    return range;
  }

  override forEach(callback: (value: V, key: K, container: this) => void, thisArg?: unknown): void {
    checkFunction(callback, 'The callback');
    for (const cursor = this.cursorAt(0); cursor.leaf; cursor.skip()) cursor.visitLeaf(callback as Visitor, thisArg);
  }

  eraseIf(predicate: (element: T) => unknown): number {
    checkFunction(predicate, 'The predicate');
    let erased = 0;
    for (const cursor = this.cursorAt(0); cursor.leaf; cursor.skip()) {
      if (!predicate(cursor.element() as T) || !cursor.refresh()) continue;
      eraseAt(this.tree, this.header, cursor.path(this.header), 1);
      erased++;
    }
    return erased;
  }

  override clear(): void {
    this.freeStorage(this.live());
  }

  override maxSize(): number {
    // The elements are spread over many blocks, so the longest block that the allocator can give is no limit.
    const { allocator, capacity } = this.core.general.leaf;
    return Math.max(super.maxSize(), Math.min(MAX_SIZE, allocator.maxSize() * capacity));
  }

  /** @internal */
  addAll(items: Iterable<unknown>): void {
    const { entries } = this.core;
    const batch = new Batch(entries);
    let batching = true;
    try {
      for (const item of items) {
        if (batching) batch.add(item);
        else this.put(entries.keyOf(item), entries.mappedOf(item), true).finish();
        if (batch.keys.length < LOAD_STEP) continue;
        // Unsorted input gains nothing from a batch, which packs repeated keys for nothing. But a key with parts may hold
        // a nested container, which the comparator must get as one and not as the iterable that was given.
        batching = loadBatch(this, batch, true) || entries.keys.type.parts.length > 0;
        batch.clear();
      }
      loadBatch(this, batch, true);
    } finally {
      batch.clear();
    }
  }

  /**
   * Inserts an element, unless keys are unique and its key is there. The caller finishes the path, which leads to the
   * element with that key.
   * @internal
   */
  protected put(given: K, value: unknown, overwrite: boolean): Path {
    const header = this.live();
    const { entries } = this.core;
    const key = entries.rounded(given);
    const { version } = header;
    const tree = this.core.treeFor(header, key);
    const path = seekPlace(tree, header, key);
    if (path.found) {
      if (overwrite && tree.values) {
        this.replaceValue(tree.valueRun(path.nodes[0], tree.leafShape(header)), path.indexes[0], value, version);
      }
      return path;
    }
    const storedKey = entries.keys.pack(key);
    const storedValue = entries.packValue(storedKey, value);
    try {
      this.checkVersion(version);
      if (header.size === MAX_SIZE) this.checkRoom(1);
      insertAt(tree as BTree, header, path, key, storedKey, storedValue);
    } catch (error) {
      entries.release(storedKey, storedValue);
      throw error;
    }
    return path;
  }

  /** @internal What `insert` does: an iterator to the element with the key, and whether that is the new one. */
  protected insertElement(element: unknown): [It, boolean] {
    const { entries } = this.core;
    const path = this.put(entries.keyOf(element), entries.mappedOf(element), false);
    const inserted = !path.found;
    return [this.iteratorOn(path), inserted];
  }

  /** @internal Removes the first element with `key`, if there is one. */
  protected deleteOne(key: K): boolean {
    const header = this.live();
    const { version } = header;
    const tree = this.core.treeToSearch(header);
    const path = tree.seek(header, key, Bound.Lower);
    if (!path.found) return path.finish();
    this.checkVersion(version);
    eraseAt(tree as BTree, header, path, 1);
    return true;
  }

  /** @internal Removes every element with `key`, and gives their number. */
  protected deleteAll(key: K): number {
    const from = this.rank(key);
    const to = this.rankOf(this.seek(key, Bound.Upper));
    eraseRanks(this.tree, this.header, from, to);
    return Math.max(to - from, 0);
  }

  /** @internal An iterator to the end of `path`, which it finishes. */
  protected iteratorOn(path: Path): It {
    return this.iterator(new TreeCursor(this).moveTo(path));
  }

  /** @internal */
  protected iteratorAt(index: number): It {
    return this.iterator(this.cursorAt(index));
  }

  /** @internal */
  protected walk(what: Yield): Walk<unknown> {
    this.live();
    return new TreeWalk(() => this.cursorAt(0), what);
  }

  /** @internal */
  protected eraseForward(first: It, last: It | undefined): It {
    const header = this.live();
    const from = TreeIterator.cursorIn(this, first);
    if (last === undefined) {
      const path = first.element().path(header);
      const next = first.clone().next();
      eraseAt(this.tree, header, path, 1);
      return next;
    }
    const to = TreeIterator.cursorIn(this, last);
    const [start, stop] = [from, to].map((cursor) => this.rankOf(cursor.path(header)));
    if (stop < start) throw backwardError();
    eraseRanks(this.tree, header, start, stop);
    return this.iteratorAt(start);
  }

  /** @internal */
  protected storedAt(position: It): [Stored, Stored] {
    return position.element().stored();
  }

  /** @internal */
  protected adoptBatch(batch: Batch<K>): void {
    loadBatch(this, batch, false);
  }

  /** @internal */
  protected abandon(_position: It, index: number): It {
    eraseAt(this.tree, this.header, this.tree.seekRank(this.header, index), 1, false);
    return this.iteratorAt(index);
  }

  /** @internal */
  protected freeStorage(header: Header): void {
    eraseAll(this.tree, header);
  }

  /** @internal */
  protected checkHeader(header: Header): void {
    checkTreeHeader(this.tree, header);
  }

  /** @internal */
  protected auditStorage(header: Header, audit: Audit): void {
    auditTree(this.tree, header, audit);
  }

  /** @internal */
  private get tree(): BTree {
    return this.core.treeOf(this.header) as BTree;
  }

  /** @internal */
  private seek(key: K, bound: Bound): Path {
    const header = this.live();
    return this.core.treeToSearch(header).seek(header, key, bound);
  }

  /** @internal */
  private rankOf(path: Path): number {
    return this.tree.rankOf(this.header, path);
  }

  /** @internal */
  private cursorAt(index: number): TreeCursor {
    return new TreeCursor(this).moveToRank(index);
  }

  /** @internal */
  private iterator(cursor: TreeCursor): It {
    return (this.core.entries.values ? new TreeMapIterator(cursor) : new TreeIterator(cursor)) as unknown as It;
  }
}
