import type { Slots } from '../../allocators/slots.js';
import type { Header } from '../../memory/header.js';
import { Kind, type Stored } from '../../memory/layout.js';
import { readNumber } from '../../memory/numeric-access.js';
import type { Pointer } from '../../memory/pointer.js';
import { NUMBER } from '../../types/block-type.js';
import { changedError, serialAfter } from '../keyed/versions.js';
import type { HashFamily } from './hash-family.js';
import { Bucket, Capacity, HashIndex, NOT_FOUND } from './hash-index.js';
import type { ProbeSite } from './hash-probe.js';
import { isMarked, markHole, nextUnmarked } from './hole-map.js';

// The core of HashSet and HashMap. Entries lie side by side in the order of their insertion, and an open-addressed index
// (hash-index.ts) leads to them. An erase leaves a hole, so it moves and allocates nothing; a later insert closes the holes.
//
// Header:   | serial | size | data: table | capacity | aux: unused | cursor: used | version | tag: token | counter |
// Table:    | keys … | serials … | values … | index |
// Each run has `capacity` slots, of which `used` are elements or holes. All are one block, so that it can grow where it is.
// The version changes whenever elements are added, removed or moved. The token is new whenever an empty container
// gets storage, which tells an iterator that `swap` or `assign` has brought in other entries.
//
// 1. 0 ≤ size ≤ used ≤ capacity, and the capacity is 0 or a power of two from 8 up, so that every run is aligned.
// 2. `data` is null exactly if the capacity is 0. A table of 8 has no index: so few keys are just scanned.
// 3. An element has a positive serial. A hole keeps that of its last element, negated if there is no index. Their magnitudes
//    rise, up to at most `counter`. So an iterator that keeps a serial finds its place again after entries have moved.
// 4. The size is the number of elements.
// 5. An index marks the holes (hole-map.ts). Its levels agree, and it marks no entry that is not in use.
// 6. Each element has one bucket, which a search for its hash reaches. At most `used` buckets are not empty.
// 7. No two keys are equal. Where buckets are narrow, the note of an element is the hash of its key.
// 8. A wide bucket has the value and the tag of its element. Its tag is 0 exactly if it is empty.

/** The block of a table. */
export type Storage = Pick<Header, 'data' | 'capacity'>;

/** One table, with the places of its runs at hand. Working those out costs as much as a search, so a handle keeps one. */
export class HashTable<K = unknown, V = unknown> implements ProbeSite {
  /** The version of the container up to which those places are known to be right. */
  version: number;
  hash = 0;
  readonly capacity: number;
  readonly keyRun: Pointer;
  readonly serialRun: Pointer;
  readonly valueRun: Pointer;
  readonly index: HashIndex | undefined;
  // A table with an index also keeps the arrays that hold plain keys and numeric values, and where in them they start.
  readonly #keyArray: Stored[] | undefined = undefined;
  readonly keyStart: number = 0;
  private readonly probe: HashFamily['probe'] = undefined;
  readonly #valueArray: Stored[] | undefined = undefined;
  protected readonly valueStart: number = 0;
  protected readonly valueKind: Kind = Kind.Reference;

  constructor(readonly family: HashFamily<K, V>, readonly header: Header, { data, capacity }: Storage) {
    const { keys: { space, type, cells }, values } = family.entries;
    const indexed = capacity > Capacity.Least;
    this.version = header.version;
    this.capacity = capacity;
    this.keyRun = data && space.run(data, 0, 0);
    this.serialRun = data && space.run(data, 1, capacity * type.size);
    this.valueRun = data && space.run(data, 2, capacity * (type.size + NUMBER.size));
    this.index = indexed
      ? new HashIndex(family.indexWords, space.run(data, 3, capacity * family.entryBytes), capacity, family.bucketWidth)
      : undefined;
    if (indexed && family.probe) {
      this.probe = family.probe;
      this.#keyArray = cells.array(this.keyRun);
      this.keyStart = cells.start(this.keyRun);
    }
    if (indexed && values?.plain && !values.references) {
      this.valueKind = values.cells.kind;
      this.#valueArray = values.cells.array(this.valueRun);
      this.valueStart = values.cells.start(this.valueRun);
    }
  }

  get keyArray(): Stored[] | undefined {
    return this.#keyArray;
  }

  protected get valueArray(): Stored[] | undefined {
    return this.#valueArray;
  }

  keyAt(entry: number): K {
    return this.family.entries.keys.load(this.keyRun, entry);
  }

  /** The value; in a set, the key. */
  valueAt(entry: number): V {
    const kind = this.valueKind;
    return kind === Kind.Reference ? this.loadValue(entry) : (readNumber(kind, this.#valueArray!, this.valueStart + entry) as V);
  }

  elementAt(entry: number): unknown {
    return this.family.entries.values ? [this.keyAt(entry), this.valueAt(entry)] : this.keyAt(entry);
  }

  serialAt(entry: number): number {
    return this.family.serials.cells.peek(this.serialRun, entry) as number;
  }

  /** The serial of an element. A walk that kept a damaged one might start over for ever. */
  elementSerial(entry: number): number {
    const serial = this.serialAt(entry);
    if (!(serial > 0)) throw this.family.serials.space.damaged('an element of a hash table has no serial.');
    return serial;
  }

  isHole(entry: number): boolean {
    return this.index ? isMarked(this.index, entry) : !(this.serialAt(entry) > 0);
  }

  /** The hash of `key` in this table. One without an index has no use for it, but a faulty function should fail at once. */
  hashOf(key: K): number {
    const { index, family: { rules } } = this;
    return index ? rules.hash(key, index.seed0, index.seed1) : rules.custom ? rules.hash(key, 0, 0) : 0;
  }

  /** The entry of `key`, or `NOT_FOUND`. It leaves the key's hash in `hash`. */
  find(key: K): number {
    const { probe } = this;
    return probe === undefined ? this.findByMatching(key) : probe(this, key);
  }

  has(key: K): boolean {
    return this.find(key) >= 0;
  }

  get(key: K): V | undefined {
    const entry = this.find(key);
    return entry < 0 ? undefined : this.valueAt(entry);
  }

  /** A table that can add a new key in one go does so, and gives its entry. Else it changes nothing, and gives `NOT_FOUND`. */
  tryAdd(_key: K, _value: unknown): number {
    return NOT_FOUND;
  }

  /** Adds an element whose key is not there, and gives its entry. There must be an unused one. */
  append(hash: number, storedKey: Stored, storedValue: Stored): number {
    const { header, family: { serials, entries: { keys, values } } } = this;
    const entry = header.cursor;
    this.link(entry, hash, storedValue);
    keys.put(this.keyRun, entry, storedKey);
    values?.put(this.valueRun, entry, storedValue);
    const serial = serialAfter(keys.space, header.counter);
    serials.cells.put(this.serialRun, entry, serial);
    this.version = header.countAppended(serial);
    return entry;
  }

  delete(key: K): boolean {
    const entry = this.find(key);
    if (entry >= 0) this.remove(entry, true, this.index?.placeOf(entry, this.hash));
    return entry >= 0;
  }

  /** Turns an element into a hole. If `owned`, it frees what the element owns. The place of its `bucket` saves a cache miss. */
  remove(entry: number, owned: boolean, bucket?: number): void {
    const { header, index, family } = this;
    if (index) {
      index.write(bucket ?? this.bucketOf(entry), Bucket.Tombstone);
      markHole(index, entry);
    } else {
      family.serials.cells.put(this.serialRun, entry, -this.serialAt(entry));
    }
    this.version = header.countRemoved();
    if (family.vacates) this.vacate(entry, owned);
  }

  /** Must follow a write to the value of an element. */
  valueChanged(_entry: number): void {}

  /** Fills the buckets anew. There must be no holes. */
  reindex(): void {
    this.index?.rebuild(this.header.size);
  }

  /** Fills the buckets from those of the table that this one is to replace, if that is faster than `reindex`, and says whether. */
  takeBuckets(_old: HashTable): boolean {
    return false;
  }

  /** The first element from `entry` on, or `used` if there is none. */
  skipHoles(entry: number): number {
    const { index, header: { cursor: used } } = this;
    let next = entry;
    while (next < used && this.isHole(next)) next = Math.max(index ? nextUnmarked(index, next) : 0, next + 1);
    return Math.min(next, used);
  }

  /** The first entry that was added after the one with `serial`, which was last seen at `entry`. */
  entryAfter(entry: number, serial: number): number {
    let low = 0;
    let high = this.header.cursor;
    if (entry < high && Math.abs(this.serialAt(entry)) === serial) return entry + 1;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (Math.abs(this.serialAt(middle)) <= serial) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Where the element with `serial` is now, which was last seen at `entry` and under `token`; or `NOT_FOUND`. */
  entryOf(entry: number, serial: number, token: number): number {
    const now = this.header.tag === token ? this.entryAfter(entry, serial) - 1 : NOT_FOUND;
    return now >= 0 && this.serialAt(now) === serial && !this.isHole(now) ? now : NOT_FOUND;
  }

  /** Gives a new element its bucket. */
  protected link(entry: number, hash: number, _value: Stored): void {
    this.index?.add(entry, hash);
  }

  /** The place in the index of the bucket of an element. */
  protected bucketOf(entry: number): number {
    return this.index!.placeOf(entry, this.index!.note(entry));
  }

  private loadValue(entry: number): V {
    const { values } = this.family.entries;
    return values ? values.load(this.valueRun, entry) : (this.keyAt(entry) as unknown as V);
  }

  /** Hashing and matching may run a user's code, which may move the table. */
  private findByMatching(key: K): number {
    const { header, index, keyRun, version, family: { entries: { keys }, rules: { matches } } } = this;
    const hash = this.hashOf(key);
    const used = header.cursor;
    const accept = (entry: number): boolean => header.version === version && matches(keys.peek(keyRun, entry), key);
    let found = index ? index.search(used, hash, accept) : NOT_FOUND;
    for (let entry = 0; !index && entry < used && found < 0 && header.version === version; entry++) {
      if ((used === header.size || !this.isHole(entry)) && accept(entry)) found = entry;
    }
    if (header.version !== version) throw changedError();
    this.hash = hash;
    return found;
  }

  private vacate(entry: number, owned: boolean): void {
    const { keys, values } = this.family.entries;
    vacateSlot(keys, this.keyRun, entry, owned);
    if (values) vacateSlot(values, this.valueRun, entry, owned);
  }
}

function vacateSlot(slots: Slots, run: Pointer, entry: number, owned: boolean): void {
  if (owned) slots.destroy(run, entry, 1);
  else slots.forget(run, entry, 1);
}
