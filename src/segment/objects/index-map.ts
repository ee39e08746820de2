import type { Slots } from '../../allocators/slots.js';
import type { Container } from '../../containers/container.js';
import { treeMap } from '../../containers/tree/tree-map.js';
import type { Audit } from '../../memory/audit.js';
import { Granule } from '../../memory/layout.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import { u32 } from '../../types/numbers.js';
import type { Type } from '../../types/type.js';
import type { NameIndex } from '../header.js';

/** What the three kinds of map have in common, as far as an index uses it. */
interface GranuleMap<K> extends Container<readonly [K, number]> {
  get(key: K): number | undefined;
  set(key: K, granule: number): unknown;
  delete(key: K): boolean;
}

const MAP_TYPES = { tree: treeMap, flat: treeMap, hash: treeMap };

/**
 * A map from keys to addresses, which hangs from one link of the segment. It exists only while it has entries, so that
 * a segment whose objects are gone is one free block again. Callers see to it that no other thread is changing it.
 */
export class IndexMap<K> {
  private readonly slots: Slots<GranuleMap<K>>;
  private readonly space: SegmentSpace;

  /** @param general - Any slots of the segment's general allocator. */
  constructor(general: Slots, private readonly root: number, kind: NameIndex, key: Type<K>) {
    this.slots = general.rebind(MAP_TYPES[kind](key, u32) as Type as Type<GranuleMap<K>>);
    this.space = general.space as SegmentSpace;
  }

  get size(): number {
    return this.open()?.size ?? 0;
  }

  /** The address for `key`, or 0. */
  get(key: K): number {
    return (this.open()?.get(key) ?? 0) * Granule.Bytes;
  }

  /** If it throws, nothing has changed. For a key that is there it allocates nothing. */
  set(key: K, address: number): void {
    const map = this.open();
    if (map) map.set(key, address / Granule.Bytes);
    else this.space.setLink(this.root, this.slots.pack([[key, address / Granule.Bytes]]) as number);
  }

  /** It allocates nothing. */
  delete(key: K): void {
    const map = this.open();
    if (!map?.delete(key) || !map.empty()) return;
    this.space.setLink(this.root, 0);
    this.slots.release(map.pointer);
  }

  *[Symbol.iterator](): Generator<[key: K, address: number], void> {
    for (const [key, granule] of this.open() ?? []) yield [key, granule * Granule.Bytes];
  }

  audit(audit: Audit): void {
    this.open()?.audit(audit);
  }

  private open(): GranuleMap<K> | undefined {
    const header = this.space.link(this.root);
    return header === 0 ? undefined : this.slots.unpack(header);
  }
}
