import { checkIdle, checkLive, Header, PLAIN, SEGMENT } from '#storage';
import type { Slots } from '../../allocators/slots.js';
import { OutOfMemoryError } from '../../errors.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { outOfLine } from '../../out-of-line.js';
import type { Config, HeaderLayout, RawOptions, Variant } from '../../storage/config.js';
import { whileLocked } from '../../storage/reentrancy.js';
import { EntrySlots } from '../keyed/entry-slots.js';
import { capacityFor, HashSchema } from './hash-schema.js';
import { keyRules } from './key-rules.js';
import { allocateTable, compact, freeTable, moveTo, openTable, planIndex } from './rehash.js';
import { Table } from './table.js';

// Entries lie side by side in the order of their insertion, and an index leads to them. An erase leaves a hole, so it moves
// and allocates nothing; a later insert closes the holes.
//
// Header:  | serial | length | data | capacity | unused | used | version | token | counter |
// `used` counts the entries that are elements or holes. The token is new whenever an empty container gets a block, which
// tells an iterator that `swap` or `assign` has brought in other entries.
//
// 1. 0 ≤ length ≤ used ≤ capacity, and the capacity is 0 or a power of two from 8 up, so that every run is aligned.
// 2. `data`, the block of the table, is null exactly if the capacity is 0.
// 3. An element has a positive serial. A hole keeps that of its last element, negated if there is no index. Their magnitudes
//    rise, up to at most `counter`. So an iterator that keeps a serial finds its place again after entries have moved.
// 4. The length is the number of elements.
// 5. An index marks the holes. The levels of its hole map agree, and it marks no entry that is not in use.
// 6. Each key has one bucket, which a search for its hash reaches. At most `used` buckets are not empty.
// 7. A search for the key of an element finds the first element with that key. In a unique container, that is itself.
// 8. A wide bucket has the value and the tag of its element. Its tag is 0 exactly if it is empty.

export const enum Offset {
  Length = 4,
  Data = 8,
  Capacity = 12,
  Unused = 16,
  Used = 20,
  Version = 24,
  Token = 28,
  Counter = 32,
  End = 40,
}

/** A full table that has more elements than this share grows. Plain storage grows sooner, and so moves its entries less often. */
const MAX_LOAD_TO_COMPACT = PLAIN ? 0.375 : 0.75;

/** What the tables of one class and allocator share. */
interface Shared {
  readonly entrySlots: EntrySlots;
  /** The table of an empty container without a `hash` option. It is made on first use, since not every key type can be hashed. */
  empty: Table | undefined;
}

/** The state of a hash container, and the growth of its table. */
export abstract class HashState<K = unknown, V = unknown, T = unknown> extends Header<T, Shared> {
  declare data: Pointer;
  declare capacity: number;
  declare unused: Pointer;
  declare used: number;
  /** Only in a segment. It changes whenever elements are added, removed or moved, and takes a new serial with each new block. */
  declare version: number;
  declare token: number;
  declare counter: number;
  /** The runs of `data`. In a segment, `live` and `idle` bring it up to date. */
  declare table: Table<K, V>;
  /** Only in a segment: the version at which `table` was last known to be right. */
  declare protected tableVersion: number;

  constructor(config: Config<Shared>, header: Pointer) {
    super(config, header);
    this.table = config.shared.empty as Table<K, V>;
    this.distrustTable();
    if (!header) this.reset();
  }

  static layout(): HeaderLayout {
    return {
      bytes: Offset.End,
      links: { data: Offset.Data, unused: Offset.Unused },
      words: { capacity: Offset.Capacity, used: Offset.Used, version: Offset.Version, token: Offset.Token },
      doubles: { counter: Offset.Counter },
    };
  }

  static prepare(slots: Slots, { isMap = false }: Variant): Shared {
    return { entrySlots: new EntrySlots(slots, isMap), empty: undefined };
  }

  override get size(): number {
    checkLive(this);
    return this.length;
  }

  get entrySlots(): EntrySlots<K, V> {
    return this.config.shared.entrySlots as EntrySlots<K, V>;
  }

  reset(): void {
    this.length = this.capacity = this.used = this.token = this.counter = 0;
    this.data = NULL;
    if (this.table?.capacity) this.table = new Table(this.table.schema, NULL, 0);
  }

  override getOptions(): RawOptions {
    return this.table.schema.rules.custom ?? {};
  }

  override setOptions(options: RawOptions): void {
    const { shared, variant } = this.config;
    const before = this.table as Table<K, V> | undefined;
    const custom = before?.schema.rules.custom;
    if (before && options.hash === custom?.hash && options.equals === custom?.equals) return;
    const { entrySlots } = this;
    const rules = keyRules(entrySlots.keys, options);
    if (custom && rules.custom) {
      before.schema.rules = rules;
    } else {
      this.table = new Table(new HashSchema(entrySlots, rules, variant), NULL, 0);
      if (!rules.custom) shared.empty = this.table;
      this.distrustTable();
    }
  }

  /** A schema goes with its table, whose layout it decides. If both have a user's rules, each keeps its own, as with any option. */
  override exchange(other: this): void {
    super.exchange(other);
    const [mine, theirs] = [this.table.schema, other.table.schema];
    [this.table, other.table] = [other.table, this.table];
    this.distrustTable();
    other.distrustTable();
    if (mine.rules.custom && theirs.rules.custom) [mine.rules, theirs.rules] = [theirs.rules, mine.rules];
  }

  /** The table, for reading. */
  live(): Table<K, V> {
    checkLive(this);
    return SEGMENT && this.version !== this.tableVersion ? this.refreshTable() : this.table;
  }

  /** The table, for a change. */
  idle(): Table<K, V> {
    checkIdle(this);
    return SEGMENT && this.version !== this.tableVersion ? this.refreshTable() : this.table;
  }

  clear(): void {
    checkIdle(this);
    this.freeBlocks();
  }

  override maxSize(): number {
    return this.table.schema.maxCapacity(super.maxSize());
  }

  reserve(count: number): void {
    this.idle();
    const more = count - this.length;
    if (count > this.capacity) {
      this.checkRoom(more);
      this.reallocate(capacityFor(count));
    } else if (this.used + more > this.capacity) {
      this.closeHoles();
    }
  }

  shrinkToFit(): void {
    this.idle();
    if (this.length === 0) this.freeBlocks();
    else if (capacityFor(this.length) < this.capacity) this.reallocate(capacityFor(this.length));
  }

  protected freeBlocks(): void {
    // There is no table if the constructor's options were refused.
    if (!this.table) return;
    const table = this.live();
    const { length, used } = this;
    this.reset();
    if (SEGMENT) this.tableVersion = this.version = this.space.newSerial();
    freeTable(table, length, used);
  }

  /** Frees an entry, and gives the hash of `key` afterwards: the table may have got its seed only now. */
  protected makeRoomFor(key: K): number {
    outOfLine(this);
    this.makeRoom();
    const { index, schema } = this.table;
    if (index === undefined) return 0;
    if (schema.direct) return index.hashOf(key);
    const hash = whileLocked(this, () => index.hashOf(key));
    checkLive(this);
    return hash;
  }

  /** Frees an entry, and gives the place of the element at `entry` afterwards. */
  protected makeRoomKeeping(entry: number): number {
    outOfLine(this);
    const serial = this.table.serialAt(entry);
    this.makeRoom();
    return this.table.entryAfter(entry, serial, this.used) - 1;
  }

  /** Is called just before the holes are closed, when nothing can fail any more. */
  protected beforeClosingHoles(): void {}

  private distrustTable(): void {
    if (SEGMENT) this.tableVersion = ~this.version;
  }

  private refreshTable(): Table<K, V> {
    const { table, data, capacity } = this;
    if (table.block !== data || table.capacity !== capacity) {
      this.checkHeader();
      this.table = openTable(table.schema, data, capacity);
    }
    this.tableVersion = this.version;
    return this.table;
  }

  private makeRoom(): void {
    const { length, capacity } = this;
    if (length < capacity * MAX_LOAD_TO_COMPACT) return this.closeHoles();
    if (length === capacity) this.checkRoom(1);
    // Closing a few holes does not pay, since the next insert must do it again. It is the last resort when memory is short.
    if (length < capacity && capacity >= this.maxSize()) return this.closeHoles();
    try {
      this.reallocate(capacityFor(capacity + 1));
    } catch (error) {
      if (length === capacity || !(error instanceof OutOfMemoryError)) throw error;
      this.closeHoles();
    }
  }

  private closeHoles(): void {
    this.beforeClosingHoles();
    compact(this.table, this.length, this.used);
    this.attach(this.table);
  }

  private reallocate(capacity: number): void {
    const { table: old, length, used } = this;
    const plan = whileLocked(this, () => planIndex(old, used, capacity));
    checkLive(this);
    const table = allocateTable(old, capacity, plan);
    if (length < used) this.beforeClosingHoles();
    moveTo(table, old, length, used, plan);
    this.attach(table);
  }

  /** Takes on a table without holes. */
  private attach(table: Table<K, V>): void {
    if (this.capacity === 0) this.token = this.space.newSerial();
    this.table = table;
    this.data = table.block;
    this.capacity = table.capacity;
    this.used = this.length;
    if (SEGMENT) this.tableVersion = this.version = this.space.newSerial();
  }
}
