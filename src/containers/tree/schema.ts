import { PLAIN } from '#storage';
import type { Slots } from '../../allocators/slots.js';
import { outOfLine } from '../../out-of-line.js';
import type { Variant } from '../../storage/config.js';
import { ANY } from '../../types/any.js';
import { LINK, NUMBER } from '../../types/block-type.js';
import { ascending, directionOf, type Comparator } from '../../types/order.js';
import { EntrySlots } from '../keyed/entry-slots.js';
import { KeySearch } from '../keyed/key-search.js';
import { NodeShape } from './node-shape.js';

/** The entries in a full node. In a segment it is part of the format. */
const FANOUT = 64;

/** Entries of a plain array move one at a time, so shorter leaves are faster. Below this, they cost over a tenth more memory. */
const LEAF_CAPACITY = PLAIN ? 40 : FANOUT;

/** A leaf that is the root starts this small and grows fourfold, so that a small tree takes little memory. */
const SMALLEST_LEAF = 4;

/**
 * How a tree of `t.any` keys holds them. The built-in orders refuse keys of mixed kinds, so the first key tells what all
 * will be. Numbers are then kept unboxed, and strings get hints, as if the type had been declared.
 */
export const enum KeyKind {
  /** Also that of an empty tree, of a declared key type, and under a comparator of the user's. */
  Other,
  Number,
  String,
}

/** The order of a tree, and the shapes of its nodes. */
export interface Schema {
  readonly order: KeySearch;
  readonly keyKind: KeyKind;
  readonly branch: NodeShape;
  /** The shape of a leaf of full capacity. */
  readonly leaf: NodeShape;
  /** Every shape of leaf, from the smallest to `leaf`. */
  readonly leaves: readonly NodeShape[];
}

/** The shape of the leaves that have `capacity`. */
export function leafShapeOf({ leaf, leaves }: Schema, capacity: number): NodeShape {
  return capacity === leaf.capacity ? leaf : leaves[capacity === SMALLEST_LEAF * 4 ? 1 : 0] ?? leaf;
}

/** The schemas of the trees of one class and allocator, each made when it is first needed. */
export class Schemas {
  readonly entries: EntrySlots;
  /** That of a new tree, before it gets its options. */
  readonly initial: Schema;
  /** By key kind and direction. That of a user's comparator lends only its shapes, so as not to keep the comparator alive. */
  private readonly known: (Schema | undefined)[] = new Array<undefined>(9).fill(undefined);

  constructor(elements: Slots, private readonly variant: Variant) {
    this.entries = new EntrySlots(elements, !!variant.isMap);
    this.initial = this.get(ascending, KeyKind.Other);
  }

  get(compare: Comparator<unknown>, keyKind: KeyKind): Schema {
    const direction = directionOf(compare);
    const schema = (this.known[keyKind * 3 + direction + 1] ??= this.create(direction === 0 ? unknownOrder : compare, keyKind));
    if (direction !== 0) return schema;
    return { order: new KeySearch(schema.order.keys, compare), keyKind, branch: schema.branch, leaf: schema.leaf, leaves: schema.leaves };
  }

  /** The schema that an empty tree takes on with its first key. */
  forFirstKey(empty: Schema, key: unknown): Schema {
    const { keys, direction, compare } = empty.order;
    if (keys.type !== ANY || direction === 0) return empty;
    return this.get(compare, typeof key === 'number' ? KeyKind.Number : typeof key === 'string' ? KeyKind.String : KeyKind.Other);
  }

  private create(compare: Comparator<unknown>, keyKind: KeyKind): Schema {
    outOfLine(this);
    const { entries, variant: { multi = false, blockSlots } } = this;
    const keys: Slots = keyKind === KeyKind.Number ? entries.keys.rebind(NUMBER) : entries.keys;
    const order = new KeySearch(keys, compare, keyKind === KeyKind.String);
    const traits = { keys, hintSign: order.text ? order.direction : 0, multi };
    // A walk over strings waits for memory, and short leaves make it wait more often.
    const full = blockSlots ?? (order.text ? FANOUT : LEAF_CAPACITY);
    const leaves: NodeShape[] = [];
    for (let capacity = SMALLEST_LEAF; capacity < full; capacity *= 4) {
      leaves.push(new NodeShape(traits, entries.values, false, capacity));
    }
    const leaf = new NodeShape(traits, entries.values, false, full);
    leaves.push(leaf);
    return { order, keyKind, branch: new NodeShape(traits, keys.rebind(LINK), true, blockSlots ?? FANOUT), leaf, leaves };
  }
}

function unknownOrder(): number {
  return 0;
}
