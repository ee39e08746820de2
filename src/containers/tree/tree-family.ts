import type { Slots } from '../../allocators/slots.js';
import { HeaderBytes, type Header } from '../../memory/header.js';
import { ANY } from '../../types/any.js';
import { NUMBER } from '../../types/block-type.js';
import { comparatorOr, directionOf, type Comparator } from '../../types/order.js';
import { EntrySlots, mapSlots } from '../keyed/entry-slots.js';
import { KeySearch } from '../keyed/key-search.js';
import { Blueprint } from '../legacy/plan.js';
import { BTree } from './b-tree.js';

/** The entries in a full node. It is part of the format. */
const DEFAULT_FANOUT = 64;

/** An option for tests: from 4 to 64, since small nodes reach every split and merge in a few steps. */
export const FANOUT: unique symbol = /* @__PURE__ */ Symbol('fanout');

/** How a tree of `t.any` keys holds them. It is `Other` for every other key type. */
export const enum KeyKind {
  Other,
  Number,
  String,
}

/**
 * The built-in orders refuse keys of mixed kinds, so the first key of a `t.any` tree tells what all of them will be.
 * Numbers are then kept unboxed, and strings get hints, as if the type had been declared.
 */
export class TreeFamily<K = unknown, V = unknown> {
  readonly general: BTree<K, V>;
  private readonly adapts: boolean;
  private readonly trees: (BTree<K, V> | undefined)[];

  constructor(readonly entries: EntrySlots<K, V>, compare: Comparator<K>, multi: boolean, fanout: number) {
    this.general = new BTree(new KeySearch(entries.keys, compare), entries.values, multi, fanout);
    this.adapts = entries.keys.type === ANY && directionOf(compare) !== 0;
    this.trees = [this.general, undefined, undefined];
  }

  treeOf(header: Header): BTree<K, V> {
    if (!this.adapts) return this.general;
    return this.trees[header.cursor] ?? this.create(header.cursor);
  }

  /** The tree that `key` is about to be inserted in. */
  treeFor(header: Header, key: K): BTree<K, V> {
    if (this.adapts && !header.data) {
      header.cursor = typeof key === 'number' ? KeyKind.Number : typeof key === 'string' ? KeyKind.String : KeyKind.Other;
    }
    return this.treeOf(header);
  }

  /** The tree to search: an empty one takes any kind of key. */
  treeToSearch(header: Header): BTree<K, V> {
    return header.data ? this.treeOf(header) : this.general;
  }

  private create(kind: KeyKind): BTree<K, V> {
    const { keys, values, order, multi, branch } = this.general;
    const slots = kind === KeyKind.Number ? (keys.rebind(NUMBER) as Slots as Slots<K>) : keys;
    return (this.trees[kind] = new BTree(new KeySearch(slots, order.compare, kind === KeyKind.String), values, multi, branch.capacity));
  }
}

export function treeBlueprint(name: string, isMap: boolean, multi: boolean): Blueprint<TreeFamily> {
  return new Blueprint(name, multi ? HeaderBytes.ToCounter : HeaderBytes.ToTag, ['compare'], (slots, options) => {
    const compare = comparatorOr(options.compare as Comparator<unknown> | undefined);
    return new TreeFamily(new EntrySlots(slots, isMap), compare, multi, (options[FANOUT] as number | undefined) ?? DEFAULT_FANOUT);
  }, isMap ? mapSlots : undefined);
}
