import type { Slots } from '../../allocators/slots.js';
import { goneError } from '../../iterators/iterator-errors.js';
import { WalkBase, Yield } from '../../iterators/walk.js';
import type { Header } from '../../memory/header.js';
import type { Stored } from '../../memory/layout.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { Bound, type BTree } from './b-tree.js';
import type { Path } from './path.js';
import type { TreeFamily } from './tree-family.js';

/** What a cursor needs of its container. */
export interface TreeOwner {
  readonly core: TreeFamily;
  readonly slots: Slots;
  live(): Header;
  isSame(other: object): boolean;
}

export type Visitor = (value: unknown, key: unknown, container: unknown) => void;

/**
 * A place in a tree, under every iterator and walk. Its leaf and index hold for one version of the tree. It also keeps
 * its element's key and serial, by which it finds its place again when the version has changed.
 */
export class TreeCursor {
  /** `NULL` at the end. */
  leaf = NULL as Pointer;
  index = 0;
  private tree: BTree;
  private version = 0;
  private keyKind = 0;
  private count = 0;
  private keyRun = NULL as Pointer;
  private valueRun = NULL as Pointer;
  private heldKey: unknown = undefined;
  private heldSerial: number = Bound.Lower;
  /** Leaves passed since the last search, less those passed backward. More than there are elements means a cycle. */
  private leavesPassed = 0;

  constructor(readonly owner: TreeOwner) {
    this.tree = owner.core.general;
  }

  clone(): TreeCursor {
    return Object.assign(new TreeCursor(this.owner), this);
  }

  /** Goes to the end of `path`, and finishes it. */
  moveTo(path: Path): this {
    const header = this.owner.live();
    const leaf = path.nodes[0];
    const index = path.indexes[0];
    path.finish();
    this.tree = this.owner.core.treeOf(header);
    this.version = header.version;
    this.keyKind = header.cursor;
    this.leavesPassed = 0;
    this.enter(leaf, 0);
    if (leaf && index >= this.count) this.enter(this.tree.space.next(leaf), 1);
    else this.index = index;
    this.hold();
    return this;
  }

  moveToRank(rank: number): this {
    const header = this.owner.live();
    return this.moveTo(this.owner.core.treeOf(header).seekRank(header, rank));
  }

  /** Finds the element again if the tree has changed. False if it is gone. */
  refresh(): boolean {
    const header = this.owner.live();
    if (header.version === this.version || !this.leaf) return true;
    if (header.cursor !== this.keyKind) return false;
    const path = this.owner.core.treeOf(header).seek(header, this.heldKey, this.heldSerial);
    if (!path.found) return path.finish();
    this.moveTo(path);
    return true;
  }

  /** The path to this place, which must be up to date. */
  path(header: Header): Path {
    if (!this.leaf) return this.owner.core.treeOf(header).seekRank(header, header.size);
    const path = this.tree.seek(header, this.heldKey, this.heldSerial);
    if (!path.found) throw goneError();
    return path;
  }

  /** Steps from an element, in an unchanged tree. */
  forward(): void {
    if (++this.index >= this.count) this.enter(this.tree.space.next(this.leaf), 1);
    this.hold();
  }

  /** Steps back in an unchanged tree: from the first element to the end, and from the end to the last element. */
  backward(): void {
    if (!this.leaf) return void this.moveToRank(Math.max(this.owner.live().size - 1, 0));
    if (--this.index < 0) {
      this.enter(this.tree.space.prev(this.leaf), -1);
      if (this.leaf) this.index = this.count - 1;
    }
    this.hold();
  }

  /** Steps from an element to the next that there is now, whatever has been erased or inserted meanwhile. */
  skip(): void {
    const header = this.owner.live();
    if (header.version === this.version) this.forward();
    else this.seekNext(header);
  }

  /** Calls `visit` with this element and as many after it in the leaf as is safe, and stays on the last of them. */
  visitLeaf(visit: Visitor, thisArg: unknown): void {
    const { owner, keyRun, valueRun, version, tree: { keys, values, multi, hints } } = this;
    // These need more than the key that the callback gets in order to find their place again.
    if (multi || !(keys.plain || hints)) return visit.call(thisArg, this.value(), this.key(), owner);
    const header = owner.live();
    let key = this.heldKey;
    for (let index = this.index, last = this.count - 1; ; key = keys.load(keyRun, ++index)) {
      visit.call(thisArg, values ? values.load(valueRun, index) : key, key, owner);
      if (index < last && header.version === version) continue;
      this.index = index;
      this.heldKey = key;
      return;
    }
  }

  key(): unknown {
    const { heldKey, tree } = this;
    // The held key must stay as it is, and a nested container must be live.
    return typeof heldKey === 'object' && !tree.keys.plain ? tree.keys.load(this.keyRun, this.index) : heldKey;
  }

  /** The value; in a set, the key. */
  value(): unknown {
    const { values } = this.tree;
    return values ? values.load(this.valueRun, this.index) : this.key();
  }

  element(): unknown {
    return this.tree.values ? [this.key(), this.value()] : this.key();
  }

  stored(): [key: Stored, value: Stored] {
    return [this.tree.keys.peek(this.keyRun, this.index), this.tree.values?.peek(this.valueRun, this.index)];
  }

  setValue(value: unknown): void {
    const values = this.tree.values!;
    const stored = values.pack(value);
    // Packing may have run a user's getter or generator.
    if (this.refresh()) return values.replace(this.valueRun, this.index, stored);
    values.release(stored);
    throw goneError();
  }

  private seekNext(header: Header): void {
    const tree = this.owner.core.treeOf(header);
    if (header.cursor !== this.keyKind) this.moveToRank(header.size);
    else this.moveTo(tree.seek(header, this.heldKey, tree.multi ? this.heldSerial + 1 : Bound.Upper));
  }

  private enter(leaf: Pointer, direction: number): void {
    const { tree } = this;
    this.leaf = leaf;
    this.index = 0;
    if (!leaf) return;
    const header = this.owner.live();
    const shape = tree.leafShape(header);
    tree.space.expect(Math.abs((this.leavesPassed += direction)) <= header.size, 'Tree', 5, 'the leaves form a cycle');
    this.count = shape.count(leaf);
    this.keyRun = tree.space.firstRun(leaf);
    this.valueRun = tree.valueRun(leaf, shape);
  }

  private hold(): void {
    const { keys, multi } = this.tree;
    this.heldKey = this.leaf ? keys.copy(keys.peek(this.keyRun, this.index)) : undefined;
    if (multi && this.leaf) this.holdSerial();
  }

  private holdSerial(): void {
    const shape = this.tree.leafShape(this.owner.live());
    this.heldSerial = shape.number(this.leaf, shape.serials!, this.index);
  }
}

/** A `for…of` loop over a tree. It steps only when asked for the next element, so it sees every change until then. */
export class TreeWalk extends WalkBase {
  private cursor: TreeCursor | undefined = undefined;

  /** @param within - Ends the walk at the first key for which it is false. */
  constructor(
    private readonly start: () => TreeCursor,
    private readonly what: Yield,
    private readonly within?: (key: unknown) => boolean,
  ) {
    super();
  }

  next(): IteratorResult<unknown, undefined> {
    let { cursor } = this;
    if (!cursor) cursor = this.cursor = this.start();
    else if (cursor.leaf) cursor.skip();
    if (this.within && cursor.leaf && !this.within(cursor.key())) cursor.leaf = NULL;
    const { what } = this;
    const done = !cursor.leaf;
    const value = done ? undefined : what === Yield.Entries ? [cursor.key(), cursor.value()] : what ? cursor.value() : cursor.key();
    return { value, done } as IteratorResult<unknown, undefined>;
  }
}
