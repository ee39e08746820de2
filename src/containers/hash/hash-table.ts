import type { Allocator } from '../../allocators/allocator.js';
import type { Slots } from '../../allocators/slots.js';
import type { AddressSpace } from '../../memory/address-space.js';
import { HeaderBytes, type Header } from '../../memory/header.js';
import type { Stored } from '../../memory/layout.js';
import { createRunNode } from '../../memory/node.js';
import type { Pointer } from '../../memory/pointer.js';
import { BlockType, NUMBER } from '../../types/block-type.js';
import { i32 } from '../../types/numbers.js';
import { EntrySlots, mapSlots } from '../keyed/entry-slots.js';
import { nextVersion } from '../keyed/keyed.js';
import { Blueprint } from '../plan.js';
import { HashIndex, IndexWord, maskFor, NOT_FOUND, probeLoops } from './hash-index.js';
import { keyRules, type KeyRules } from './key-rules.js';

// The core of HashSet and HashMap. Entries lie side by side in the order of their insertion, and an open-addressed index
// (hash-index.ts) leads to them. An erase leaves a hole, so it moves and allocates nothing; a later insert closes the holes.
//
// Header:   | serial | size | data: entries | capacity | aux: index | cursor: used | version | tag: token | counter |
// Entries:  | keys … | serials … | values … |      Each run has `capacity` slots, of which `used` are elements or holes.
// The version changes whenever elements are added, removed or moved. The token is new whenever an empty container
// gets storage, which tells an iterator that `swap` or `assign` has brought in other entries.
//
// 1. 0 ≤ size ≤ used ≤ capacity, and the capacity is a multiple of 8, so that every run is aligned.
// 2. `data` is null exactly if the capacity is 0. `aux` is null exactly if it is at most 8: so few keys are just scanned.
// 3. An element has a positive serial, and a hole that of its last element, negated. Their magnitudes rise, up to at most
//    `counter + used`. So an iterator that keeps a serial finds its place again after entries have moved.
// 4. The size is the number of elements.
// 5. The note of the first of a stretch of holes is the entry after the stretch; that of the last, if it is another, is
//    the first. No note of a hole leads forward past an element.
// 6. Each element has one bucket, which a search for its note reaches. At most `used` buckets are not empty.
// 7. The note of an element is the hash of its key, and no two keys are equal.

export const enum Capacity {
  /** Every capacity is a multiple of this, and a table of just this has no index. */
  Step = 8,
  /** The buckets, which are twice as many, must leave a bit of a word for the hash. */
  Max = 2 ** 29,
}

/** How to read and change the tables of one element type, key rules and allocator. Each call is given a header. */
export class HashTable<K = unknown, V = unknown> {
  readonly space: AddressSpace;
  readonly keys: Slots<K>;
  readonly values: Slots<V> | undefined;
  readonly serials: Slots<number>;
  readonly index: HashIndex;
  /** It allocates the three runs as one block, by the entry. */
  readonly blocks: Allocator<unknown>;
  /** Present if keys are stored as themselves, and are equal if they are identical. */
  private readonly probe: (typeof probeLoops)[number] | undefined;
  private readonly keyBytes: number;

  constructor(readonly entries: EntrySlots<K, V>, readonly rules: KeyRules) {
    const { keys, values } = entries;
    this.space = keys.space;
    this.keys = keys;
    this.values = values;
    this.serials = keys.rebind(NUMBER);
    this.index = new HashIndex(keys.rebind(i32));
    this.probe = keys.plain && !rules.custom ? probeLoops[keys.cells.kind] : undefined;
    this.keyBytes = keys.type.size;
    const description = `hash entry(${values ? `${keys.type}, ${values.type}` : keys.type})`;
    this.blocks = keys.memo(description, () => {
      const types = values ? [keys.type, NUMBER, values.type] : [keys.type, NUMBER];
      const create = (count: number): object => createRunNode(types.map((type) => type.createBlock(count) as Pointer));
      return keys.allocator.rebind(new BlockType(description, types.reduce((bytes, type) => bytes + type.size, 0), create));
    });
  }

  keyRun(block: Pointer): Pointer {
    return this.space.run(block, 0, 0);
  }

  serialRun(block: Pointer, capacity: number): Pointer {
    return this.space.run(block, 1, capacity * this.keyBytes);
  }

  valueRun(block: Pointer, capacity: number): Pointer {
    return this.space.run(block, 2, capacity * (this.keyBytes + NUMBER.size));
  }

  keyAt(header: Header, entry: number): K {
    return this.keys.load(this.keyRun(header.data), entry);
  }

  /** The value; in a set, the key. */
  valueAt(header: Header, entry: number): V {
    const { values } = this;
    return values ? values.load(this.valueRun(header.data, header.capacity), entry) : (this.keyAt(header, entry) as unknown as V);
  }

  elementAt(header: Header, entry: number): unknown {
    return this.values ? [this.keyAt(header, entry), this.valueAt(header, entry)] : this.keyAt(header, entry);
  }

  serialAt(header: Header, entry: number): number {
    return this.serials.cells.peek(this.serialRun(header.data, header.capacity), entry) as number;
  }

  isHole(header: Header, entry: number): boolean {
    return !(this.serialAt(header, entry) > 0);
  }

  /** The hash of `key` in this table. One without an index has no use for it, but a faulty function should fail at once. */
  hashOf({ aux }: Header, key: K): number {
    const { index, rules } = this;
    if (!aux) return rules.custom ? rules.hash(key, 0, 0) : 0;
    const words = index.words(aux);
    const start = index.start(aux);
    return rules.hash(key, words[start + IndexWord.Seed0], words[start + IndexWord.Seed1]);
  }

  /** The entry of `key`, or `NOT_FOUND`. */
  find(header: Header, key: K, hash: number): number {
    const { probe, index } = this;
    const { aux } = header;
    // NaN is not identical to itself.
    if (!probe || !aux || key !== key) return this.findByMatching(header, key, hash);
    const { cells } = this.keys;
    const run = this.keyRun(header.data);
    const buckets = index.start(aux) + IndexWord.Buckets;
    return probe(index.words(aux), buckets, maskFor(header.capacity), hash, cells.array(run), cells.start(run), header.cursor, key);
  }

  /** Adds an element whose key is not there, and gives its entry. There must be an unused one. */
  append(header: Header, hash: number, storedKey: Stored, storedValue: Stored): number {
    const { data, aux, capacity, cursor: entry } = header;
    if (aux) this.index.add(aux, capacity, entry, hash);
    this.keys.put(this.keyRun(data), entry, storedKey);
    this.values?.put(this.valueRun(data, capacity), entry, storedValue);
    this.serials.cells.put(this.serialRun(data, capacity), entry, header.counter + entry + 1);
    header.cursor = entry + 1;
    header.size++;
    nextVersion(header);
    return entry;
  }

  /** Turns an element into a hole. If `owned`, it frees what the element owns. */
  remove(header: Header, entry: number, owned: boolean): void {
    const { data, aux, capacity } = header;
    if (aux) {
      this.index.remove(aux, capacity, entry);
      this.joinHoles(header, entry);
    }
    this.serials.cells.put(this.serialRun(data, capacity), entry, -this.serialAt(header, entry));
    header.size--;
    nextVersion(header);
    vacate(this.keys, this.keyRun(data), entry, owned);
    if (this.values) vacate(this.values, this.valueRun(data, capacity), entry, owned);
  }

  /** The first element from `entry` on, or `used` if there is none. */
  skipHoles(header: Header, entry: number): number {
    const used = header.cursor;
    let next = entry;
    while (next < used && this.isHole(header, next)) {
      next = header.aux ? Math.max(this.index.note(header.aux, header.capacity, next), next + 1) : next + 1;
    }
    return Math.min(next, used);
  }

  /** The first entry that was added after the one with `serial`, which was last seen at `entry`. */
  entryAfter(header: Header, entry: number, serial: number): number {
    let low = 0;
    let high = header.cursor;
    if (entry < high && Math.abs(this.serialAt(header, entry)) === serial) return entry + 1;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (Math.abs(this.serialAt(header, middle)) <= serial) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private findByMatching(header: Header, key: K, hash: number): number {
    const { keys, rules: { matches } } = this;
    const { data, aux, cursor: used } = header;
    if (!data) return NOT_FOUND;
    const run = this.keyRun(data);
    if (aux) return this.index.search(aux, header.capacity, used, hash, (entry) => matches(keys.peek(run, entry), key));
    const full = used === header.size;
    for (let entry = 0; entry < used; entry++) {
      if ((full || !this.isHole(header, entry)) && matches(keys.peek(run, entry), key)) return entry;
    }
    return NOT_FOUND;
  }

  /** Keeps invariant 5, by which `begin()` and each step are O(1) however many elements were erased. */
  private joinHoles(header: Header, entry: number): void {
    const { index } = this;
    const { aux, capacity } = header;
    const afterHole = entry > 0 && this.isHole(header, entry - 1);
    const start = afterHole ? Math.max(Math.min(index.note(aux, capacity, entry - 1), entry - 1), 0) : entry;
    const end = this.skipHoles(header, entry + 1);
    index.setNote(aux, capacity, entry, end);
    index.setNote(aux, capacity, end - 1, start);
    index.setNote(aux, capacity, start, end);
  }
}

function vacate(slots: Slots, run: Pointer, entry: number, owned: boolean): void {
  if (owned) slots.destroy(run, entry, 1);
  else slots.forget(run, entry, 1);
}

export function hashBlueprint(name: string, isMap: boolean): Blueprint<HashTable> {
  return new Blueprint(name, HeaderBytes.ToCounter, ['hash', 'equals'], (slots, options) => {
    const entries = new EntrySlots(slots, isMap);
    return new HashTable(entries, keyRules(entries.keys, options));
  }, isMap ? mapSlots : undefined);
}
