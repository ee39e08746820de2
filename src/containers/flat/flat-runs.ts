import type { AddressSpace } from '../../memory/address-space.js';
import type { Audit } from '../../memory/audit.js';
import { HeaderBytes, type Header } from '../../memory/header.js';
import type { Stored } from '../../memory/layout.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { comparatorOr, type Comparator } from '../../types/order.js';
import { EntrySlots, mapSlots } from '../keyed/entry-slots.js';
import { KeySearch } from '../keyed/key-search.js';
import { nextVersion } from '../keyed/versions.js';
import { Blueprint } from '../legacy/plan.js';
import { allocateRun, freeRun, replaceRun } from '../legacy/runs.js';

// Two parallel sorted runs, the core of all four flat containers.
//
// Header:  | serial | size | data: keys | capacity | aux: values | | version | |
// keys:    | key | key | … | spare slots |      values:  | value | value | … | spare slots |
// The version changes whenever elements are added, removed or moved.
//
// 1. 0 ≤ size ≤ capacity.
// 2. `data` is null exactly if the capacity is 0. So is `aux` in a map; in a set it is always null.
// 3. Keys are in order, and only a multi container has equal ones.

/** How to read and change the flat containers of one element type, order and allocator. Each call is given a header. */
export class FlatRuns<K = unknown, V = unknown> {
  readonly space: AddressSpace;
  readonly order: KeySearch<K>;

  constructor(readonly entries: EntrySlots<K, V>, compare: Comparator<K>, readonly multi: boolean) {
    this.space = entries.keys.space;
    this.order = new KeySearch(entries.keys, compare);
  }

  /** The lower or upper bound of `key`: as it is if an equal key stands there, and complemented (`~index`) otherwise. */
  search(header: Header, key: K, upper: boolean): number {
    const { size } = header;
    this.order.check(key);
    return size > 0 ? this.order.search(header.data, size, key, upper) : ~0;
  }

  /** The index of the element that keeps `key` out, or else the complement of where it goes: after its equals. */
  placeFor(header: Header, key: K): number {
    const place = this.search(header, key, this.multi);
    // There is nothing to compare the first key with, but a faulty comparator should fail at once.
    if (header.size === 0) this.order.compareKeys(key, key);
    return place;
  }

  put(header: Header, index: number, storedKey: Stored, storedValue: Stored): void {
    this.entries.keys.put(header.data, index, storedKey);
    this.entries.values?.put(header.aux, index, storedValue);
  }

  move({ data, aux }: Header, from: number, to: number, count: number): void {
    this.entries.keys.move(data, from, data, to, count);
    this.entries.values?.move(aux, from, aux, to, count);
  }

  /** Frees what some elements own. Their slots must then be closed up. */
  destroy({ data, aux }: Header, index: number, count: number): void {
    this.entries.keys.destroy(data, index, count);
    this.entries.values?.destroy(aux, index, count);
  }

  /** Ends a change that leaves the first `size` slots in use. */
  setSize(header: Header, size: number): void {
    const vacated = header.size - size;
    this.entries.keys.forget(header.data, size, vacated);
    this.entries.values?.forget(header.aux, size, vacated);
    header.size = size;
    nextVersion(header);
  }

  /** Drops `count` slots at `index`, without freeing what their elements own. */
  close(header: Header, index: number, count: number): void {
    const size = header.size - count;
    this.move(header, index + count, index, size - index);
    this.setSize(header, size);
  }

  /** Drops the marked slots in one pass, without freeing what their elements own. */
  closeMarked(header: Header, marks: ArrayLike<unknown>): void {
    const { size } = header;
    let kept = 0;
    for (let start = 0, end = 0; start < size; start = ++end) {
      while (end < size && !marks[end]) end++;
      if (kept < start) this.move(header, start, kept, end - start);
      kept += end - start;
    }
    if (kept < size) this.setSize(header, kept);
  }

  /** Moves the elements to runs of another capacity. If it throws, nothing has changed. */
  reallocate(header: Header, capacity: number): void {
    const { keys, values } = this.entries;
    const { data, aux, size, capacity: before } = header;
    const keyRun = allocateRun(keys, capacity);
    let valueRun: Pointer = NULL;
    try {
      if (values) valueRun = allocateRun(values, capacity);
    } catch (error) {
      keys.allocator.deallocate(keyRun as Pointer<K>, capacity);
      throw error;
    }
    replaceRun(keys, data, before, size, keyRun);
    if (values) replaceRun(values, aux, before, size, valueRun);
    header.data = keyRun;
    header.aux = valueRun;
    header.capacity = capacity;
    // Not the next version: one that `swap` or `assign` brings in must differ from the one that it replaces.
    header.version = this.space.newSerial();
  }

  free(header: Header): void {
    const { keys, values } = this.entries;
    const { data, aux, size, capacity } = header;
    header.size = header.capacity = 0;
    header.data = header.aux = NULL;
    nextVersion(header);
    freeRun(keys, data, capacity, size);
    if (values) freeRun(values, aux, capacity, size);
  }

  checkHeader({ data, aux, size, capacity }: Header): void {
    const { space, entries: { keys, values } } = this;
    space.expect(size >= 0 && size <= capacity, 'Flat', 1, 'the size exceeds the capacity');
    space.expect(!data === (capacity === 0) && !aux === !(values && data), 'Flat', 2, 'the storage does not match the capacity');
    if (data) space.checkBlock(data, capacity * keys.type.size);
    if (aux) space.checkBlock(aux, capacity * values!.type.size);
  }

  /** Checks the structure first and the order after, so that a bad comparator is told apart from damage. */
  audit({ data, aux, size, capacity }: Header, audit: Audit): void {
    const { order, entries: { keys, values } } = this;
    if (data) audit.claim(data, capacity * keys.type.size);
    if (aux) audit.claim(aux, capacity * values!.type.size);
    keys.audit(data, 0, size, audit);
    values?.audit(aux, 0, size, audit);
    if (order.direction === 0 && !audit.hasComparators) return;
    for (let i = 1; i < size; i++) {
      const result = order.auditPair(keys.load(data, i - 1), keys.load(data, i));
      this.space.expect(result < 0 || (result === 0 && this.multi), 'Flat', 3, 'the keys are out of order, as after a key was changed in place');
    }
  }
}

export function flatBlueprint(name: string, isMap: boolean, multi: boolean): Blueprint<FlatRuns> {
  return new Blueprint(name, HeaderBytes.ToTag, ['compare'], (slots, options) => {
    return new FlatRuns(new EntrySlots(slots, isMap), comparatorOr(options.compare as Comparator<unknown> | undefined), multi);
  }, isMap ? mapSlots : undefined);
}
