import type { Slots } from '../../allocators/slots.js';
import type { Container } from '../../containers/container.js';
import { FlatMap, flatMap } from '../../containers/flat/flat-map.js';
import { structureOf } from '../../containers/handle.js';
import { hashMap } from '../../containers/hash/hash-map.js';
import { treeMap } from '../../containers/tree/tree-map.js';
import type { Audit } from '../../memory/audit.js';
import { Granule } from '../../memory/layout.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import { u32 } from '../../types/numbers.js';
import type { Type } from '../../types/type.js';
import type { NameIndex } from '../header.js';

/** What the three kinds of map have in common, as far as an index uses it. */
interface LinkMap<K> extends Container<readonly [K, number]> {
  get(key: K): number | undefined;
  set(key: K, link: number): unknown;
  delete(key: K): boolean;
}

/** How to open the indexes of one kind and key type. */
export type IndexSlots<K> = Slots<LinkMap<K>>;

/** The link of an entry that counts as absent. */
const VACANT = 0;

/** @param general - Any slots of the segment's general allocator. They keep the result, so make it once. */
export function indexSlots<K>(general: Slots, kind: NameIndex, key: Type<K>): IndexSlots<K> {
  const mapOf = { tree: treeMap, flat: flatMap, hash: hashMap }[kind];
  return general.rebind(mapOf(key, u32) as Type as Type<LinkMap<K>>);
}

/**
 * A map from keys to addresses, which hangs from one link of the segment. It exists only while it has entries, so that
 * a segment whose objects are gone is one free block again. Callers see to it that no other thread is changing it.
 */
export class IndexMap<K> {
  private readonly space: SegmentSpace;

  constructor(private readonly slots: IndexSlots<K>, private readonly root: number) {
    this.space = slots.space as SegmentSpace;
  }

  /** The address for `key`, or 0. */
  get(key: K): number {
    return (this.open()?.get(key) ?? VACANT) * Granule.Bytes;
  }

  /** If it throws, nothing has changed. For a key that is there it allocates nothing. */
  set(key: K, address: number): void {
    const map = this.open();
    if (map) map.set(key, address / Granule.Bytes);
    else this.space.setLink(this.root, this.slots.pack([[key, address / Granule.Bytes]]) as number);
  }

  /** It allocates nothing, and journals little enough to work on a full segment. */
  delete(key: K): void {
    const map = this.open();
    if (!map?.get(key)) throw this.space.damaged('an entry is missing from an index.');
    const header = structureOf(map).pointer;
    if (map instanceof FlatMap) this.vacate(map, key);
    else map.delete(key);
    if (!map.empty()) return;
    this.space.setLink(this.root, 0);
    this.slots.release(header);
  }

  entries(): [key: K, address: number][] {
    const entries: [K, number][] = [];
    for (const [key, link] of this.open() ?? []) if (link !== VACANT) entries.push([key, link * Granule.Bytes]);
    return entries;
  }

  audit(audit: Audit): void {
    const map = this.open();
    if (map) structureOf(map).audit(audit);
  }

  private open(): LinkMap<K> | undefined {
    const header = this.space.link(this.root);
    return header === 0 ? undefined : this.slots.unpack(header);
  }

  /**
   * Erasing from a flat map moves every later entry, and the journal of a full segment may have no room for that. `reclaim`
   * then runs the erase after the commit, where a kill could damage the index, so there it does nothing. The entry stays,
   * marked vacant, until its key is used again or it becomes the last one.
   */
  private vacate(map: FlatMap<K, number>, key: K): void {
    const { space } = this;
    const journalled = space.inTransaction;
    map.set(key, VACANT);
    space.reclaim(() => void (space.inTransaction === journalled && map.delete(key)));
    while (map.back()?.[1] === VACANT) map.erase(map.end().prev());
  }
}
