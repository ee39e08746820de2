import { Header, SEGMENT } from '#storage';
import type { Slots } from '../../allocators/slots.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import type { Config, HeaderLayout, RawOptions, Variant } from '../../storage/config.js';
import { MAX_SIZE } from '../../storage/structure.js';
import { comparatorOr, type Comparator } from '../../types/order.js';
import type { EntrySlots } from '../keyed/entry-slots.js';
import type { KeySearch } from '../keyed/key-search.js';
import type { NodeShape } from './node-shape.js';
import { leafShapeOf, Schemas, type Schema } from './schema.js';

// A tree's header:  | serial | length | root | leafCapacity | (8 unused bytes) | version | height | counter |
// The version changes with every insert and erase. The counter, which only multi containers have, is the last serial.
// Elements are in the leaves; node-shape.ts draws the nodes.
//
// 1. The root is null exactly if the length is 0. Every leaf is `height` levels below it. Only a leaf that is the root may
//    be smaller than full capacity.
// 2. A node has at most `capacity` entries, and at least `minimum`, unless it is at the left or right edge of the tree:
//    there a leaf needs one entry and a branch two. That is what lets sorted input fill every other node.
// 3. A branch's key and serial for a child are those of the last element under it. The key is not a copy: it shares the
//    leaf's string bodies, so that an erase allocates nothing.
// 4. A branch's total for a child is the number of elements under it, and the length is the number under the root.
// 5. The leaves form a doubly linked list, in order.
// 6. Keys are in order. In a multi container equal keys are in the order of their serials, and so of their insertion.
// 7. Hints are as text-hints.ts describes.

/** The state of a B+tree, on which the other files of this folder work. */
export abstract class TreeState extends Header<unknown, Schemas> {
  declare root: Pointer;
  declare leafCapacity: number;
  declare version: number;
  declare height: number;
  declare counter: number;
  declare schema: Schema;
  /** The second result of a descent, whose first is a leaf: see descent.ts. */
  declare slot: number;
  /** The route of the change in progress. Only one can be, since a change holds the lock. */
  declare readonly route: number[];
  /** It saves a look-up, except in a segment, where another handle may change the capacity. */
  declare private knownLeafShape: NodeShape;

  constructor(config: Config<Schemas>, header: Pointer) {
    super(config, header);
    this.schema = config.shared.initial;
    this.knownLeafShape = this.schema.leaf;
    this.slot = 0;
    this.route = [];
    if (!header) this.reset();
  }

  static layout({ multi }: Variant): HeaderLayout {
    const layout = { bytes: 32, links: { root: 8 }, words: { leafCapacity: 12, version: 24, height: 28 } };
    return multi ? { ...layout, bytes: 40, doubles: { counter: 32 } } : layout;
  }

  static prepare(slots: Slots, variant: Variant): Schemas {
    return new Schemas(slots, variant);
  }

  get entrySlots(): EntrySlots {
    return this.config.shared.entries;
  }

  get order(): KeySearch {
    return this.schema.order;
  }

  get leafShape(): NodeShape {
    return SEGMENT ? leafShapeOf(this.schema, this.leafCapacity) : this.knownLeafShape;
  }

  /** @param leafCapacity - 0 for an empty tree. */
  setShape(schema: Schema, leafCapacity: number): void {
    this.schema = schema;
    this.leafCapacity = leafCapacity;
    this.knownLeafShape = leafShapeOf(schema, leafCapacity);
  }

  reset(): void {
    this.length = this.leafCapacity = this.version = this.height = 0;
    this.root = NULL;
    if (!SEGMENT || this.config.variant.multi) this.counter = 0;
  }

  /** On the heap, its version then matches no cursor's, so a cursor has only that to check. */
  override invalidate(): void {
    super.invalidate();
    this.version = -1;
  }

  /** Gives the tree a version that no cursor holds. In a segment, a count would come round again after a rollback. */
  markChanged(): void {
    this.version = SEGMENT ? this.space.newSerial() : (this.version + 1) & 0x3fffffff;
  }

  /** Tells the branches of the route, and the header, that its leaf has gained `count` elements, or lost some. */
  recordChange(count: number): void {
    const { route, schema: { branch } } = this;
    for (let level = this.height, node = this.root; level > 0; level--) {
      branch.addToTotal(node, route[level], count);
      if (level > 1) node = branch.child(node, route[level]);
    }
    this.length += count;
    this.markChanged();
  }

  override getOptions(): RawOptions {
    return { compare: this.order.compare };
  }

  override setOptions(options: RawOptions): void {
    const compare = comparatorOr(options.compare as Comparator<unknown> | undefined);
    if (compare !== this.order.compare) this.schema = this.config.shared.get(compare, this.schema.keyKind);
  }

  /** The order and the kind of key decide the shape of the nodes, so they go with them. */
  override exchange(other: this): void {
    super.exchange(other);
    if (!SEGMENT) {
      // Each goes on with its own count of changes.
      [this.version, other.version] = [other.version, this.version];
      this.markChanged();
      other.markChanged();
    }
    const [mine, theirs] = [this.schema, other.schema];
    this.setShape(this.config.shared.get(theirs.order.compare, theirs.keyKind), this.leafCapacity);
    other.setShape(other.config.shared.get(mine.order.compare, mine.keyKind), other.leafCapacity);
  }

  override maxSize(): number {
    // The elements are spread over many blocks, so the longest block that the allocator can give is no limit.
    const { allocator, capacity } = this.schema.leaf;
    return Math.max(super.maxSize(), Math.min(MAX_SIZE, allocator.maxSize() * capacity));
  }
}
