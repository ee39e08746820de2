import { checkIdle, checkLive, copy, overwrite, PLAIN, SEGMENT } from '#storage';
import { goneError } from '../../iterators/iterator-errors.js';
import { WalkBase, Yield } from '../../iterators/walk.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { outOfLine } from '../../out-of-line.js';
import type { ScanCursor } from '../keyed/scan.js';
import { Bound } from './bound.js';
import { rankOf, search, seekRank } from './descent.js';
import type { NodeShape } from './node-shape.js';
import { KeyKind } from './schema.js';
import type { TreeState } from './tree-state.js';

export type Visitor = (value: unknown, key: unknown, container: unknown) => void;

/**
 * A place in a tree, under every iterator and walk. Its leaf and index hold for one version of the tree. It also keeps
 * its element's key and serial, by which it finds its place again when the version has changed.
 */
export class TreeCursor implements ScanCursor {
  leaf = NULL as Pointer;
  /** -1 at the end. */
  index = -1;
  shape: NodeShape;
  heldKey: unknown = undefined;
  /** Where keys are unique, the lower bound serves. */
  heldSerial: number = Bound.Lower;
  private version: number;
  private keyKind = KeyKind.Other;
  private count = 0;
  /** Leaves passed since the last search, less those passed backward. More than there are elements means a cycle. */
  private leavesPassed = 0;

  constructor(readonly tree: TreeState) {
    this.shape = tree.schema.leaf;
    this.version = tree.version;
  }

  get done(): boolean {
    return this.index < 0;
  }

  clone(): TreeCursor {
    return Object.assign(new TreeCursor(this.tree), this);
  }

  /** Goes to where a descent has just ended. */
  moveTo(leaf: Pointer): this {
    const { tree } = this;
    const index = tree.slot < 0 ? ~tree.slot : tree.slot;
    checkLive(tree);
    if (leaf) this.shape = tree.leafShape;
    this.version = tree.version;
    this.keyKind = tree.schema.keyKind;
    this.leavesPassed = 0;
    this.enter(leaf, 0);
    if (leaf && index >= this.count) this.enter(this.shape.next(leaf), 1);
    else if (leaf) this.index = index;
    this.hold();
    return this;
  }

  /** Goes to the element of that rank, or to the end if there is none. */
  moveToRank(rank: number): this {
    outOfLine(this);
    return this.moveTo(rank < this.tree.size && rank >= 0 ? seekRank(this.tree, rank, undefined) : NULL);
  }

  /** Finds the element again if the tree has changed, and throws if it is gone. */
  refresh(): this {
    if (SEGMENT) checkLive(this.tree);
    if (this.tree.version !== this.version) this.findAgain();
    return this;
  }

  /** The rank of a place that is up to date. */
  rank(): number {
    const { tree } = this;
    if (this.done) return tree.length;
    const route: number[] = [];
    search(tree, this.heldKey, this.heldSerial, route);
    if (tree.slot < 0) throw goneError();
    return rankOf(tree, route);
  }

  /** Steps from an element, in an unchanged tree. */
  forward(): void {
    if (++this.index >= this.count) this.enter(this.shape.next(this.leaf), 1);
    this.hold();
  }

  /** Steps back in an unchanged tree: from the first element to the end, and from the end to the last element. */
  backward(): this {
    if (this.done) return this.moveToRank(this.tree.length - 1);
    if (--this.index < 0) {
      this.enter(this.shape.prev(this.leaf), -1);
      if (!this.done) this.index = this.count - 1;
    }
    this.hold();
    return this;
  }

  step(reverse: boolean): void {
    if (SEGMENT) checkLive(this.tree);
    if (this.tree.version !== this.version) this.stepAfterChange(reverse);
    else if (reverse) this.backward();
    else this.forward();
  }

  /** Calls `visit` with this element, and those after it in the leaf until the tree changes. It stays on the last of them. */
  visitLeaf(visit: Visitor, thisArg: unknown, container: unknown): void {
    const { tree, shape, leaf, version } = this;
    // To find its place again, a cursor of these needs more than the key that the callback gets.
    if (!PLAIN || shape.multi) return visit.call(thisArg, this.value(), this.key(), container);
    for (let index = this.index, last = this.count - 1; ; index++) {
      const key = shape.key(leaf, index);
      visit.call(thisArg, shape.payload !== undefined ? shape.value(leaf, index) : key, key, container);
      if (index < last && tree.version === version) continue;
      this.index = index;
      this.heldKey = key;
      return;
    }
  }

  key(): unknown {
    const { heldKey } = this;
    // The held key must stay as it is, and a nested container must be live.
    return !PLAIN && typeof heldKey === 'object' ? this.shape.key(this.leaf, this.index) : heldKey;
  }

  /** The value; in a set, the key. */
  value(): unknown {
    return this.shape.payload !== undefined ? this.shape.value(this.leaf, this.index) : this.key();
  }

  element(): unknown {
    return this.shape.payload !== undefined ? [this.key(), this.shape.value(this.leaf, this.index)] : this.key();
  }

  setValue(value: unknown): void {
    const { tree, shape } = this;
    checkIdle(tree);
    overwrite(tree, shape.payload!, shape.payloadRun(this.leaf), this.index, value);
  }

  private findAgain(): void {
    outOfLine(this);
    const { tree } = this;
    checkLive(tree);
    if (this.done) return void (this.version = tree.version);
    const leaf = tree.schema.keyKind === this.keyKind ? search(tree, this.heldKey, this.heldSerial) : NULL;
    if (!leaf || tree.slot < 0) throw goneError();
    this.moveTo(leaf);
  }

  private stepAfterChange(reverse: boolean): void {
    outOfLine(this);
    const { tree, heldKey, heldSerial } = this;
    if (tree.schema.keyKind !== this.keyKind) this.moveTo(NULL);
    else if (reverse) this.moveTo(search(tree, heldKey, heldSerial)).backward();
    else this.moveTo(search(tree, heldKey, this.shape.multi ? heldSerial + 1 : Bound.Upper));
  }

  private enter(leaf: Pointer, direction: number): void {
    outOfLine(this);
    this.leaf = leaf;
    this.index = leaf ? 0 : -1;
    if (!leaf) return;
    this.shape.space.expect(Math.abs((this.leavesPassed += direction)) <= this.tree.length, 'Tree', 5, 'the leaves form a cycle');
    this.count = this.shape.checkedCount(leaf);
  }

  private hold(): void {
    const { shape, leaf, index } = this;
    this.heldKey = index < 0 ? undefined : copy(shape.keys, shape.storedKey(leaf, index));
    if (shape.multi === true && index >= 0) this.heldSerial = shape.serial(leaf, index);
  }
}

/** A `for…of` loop over a tree. It steps only when asked for the next element, so it sees every change until then. */
export class TreeWalk extends WalkBase {
  private readonly cursor: TreeCursor;
  private started = false;

  constructor(tree: TreeState, private readonly what: Yield) {
    super();
    this.cursor = new TreeCursor(tree);
  }

  next(): IteratorResult<unknown, undefined> {
    const { cursor, what } = this;
    if (!cursor.done) cursor.step(false);
    else this.start();
    const { done } = cursor;
    const value = done ? undefined : what === Yield.Entries ? [cursor.key(), cursor.value()] : what ? cursor.value() : cursor.key();
    return { value, done } as IteratorResult<unknown, undefined>;
  }

  private start(): void {
    if (!this.started) this.cursor.moveToRank(0);
    this.started = true;
  }
}
