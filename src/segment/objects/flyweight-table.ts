import type { Slots } from '../../allocators/slots.js';
import { hasherFor, type Hasher } from '../../containers/hash/hashers.js';
import { drawSeed } from '../../containers/hash/sip-hash.js';
import { OutOfMemoryError } from '../../errors.js';
import type { Audit } from '../../memory/audit.js';
import { pointerAt } from '../../memory/pointer.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import { u32 } from '../../types/numbers.js';
import type { SegmentCore } from '../core.js';
import { IndexMap, indexSlots, type IndexSlots } from './index-map.js';

// A table:   | chains | unused | seed | seed |        `chains` links to a tree from a hash to its first entry.
// An entry:  | next | users | serial | hash | value … |
// 1. The segment has a table for each type that has entries, under the type's description, and no empty table.
// 2. An entry is on the chain for the hash of its value, and equals no other entry there.
// 3. An entry has at least one user, and no fewer than there are elements that link to it.
const enum TableOffset {
  Chains = 0,
  Seed0 = 8,
  Seed1 = 12,
  Bytes = 16,
}

const enum EntryOffset {
  Next = 0,
  Users = 4,
  Serial = 8,
  Hash = 12,
  Value = 16,
}

const MAX_USERS = 2 ** 31 - 1;
/** Strings that were read lately are remembered, within these limits. */
const CACHED_STRINGS = 4096;
const MAX_CACHED_LENGTH = 1024;

/** The flyweights of one type in one segment. An element is a link to its entry. */
export class FlyweightTable {
  private readonly space: SegmentSpace;
  private readonly description: string;
  private readonly entryBytes: number;
  private readonly hasher: Hasher;
  private readonly chainSlots: IndexSlots<number>;
  /** By the serial of their entry, which no later entry has. */
  private readonly strings = new Map<number, string>();

  /**
   * @param tables - The segment's tables, by description.
   * @param values - The slots of the values' type in the segment's general allocator.
   */
  constructor(private readonly core: SegmentCore, private readonly tables: IndexMap<string>, private readonly values: Slots) {
    this.space = core.space;
    this.description = values.type.description;
    this.entryBytes = EntryOffset.Value + values.type.size;
    this.hasher = hasherFor(values.type);
    this.chainSlots = indexSlots(values, 'tree', u32);
  }

  /** Gives the entry for `value`, with one more user. `value` is one that was read back, so it runs no user code. */
  retain(value: unknown): number {
    return this.core.atomically(() => {
      const table = this.find() || this.addTable();
      try {
        return this.retainIn(table, value);
      } catch (error) {
        this.dropIfEmpty(table);
        throw error;
      }
    });
  }

  /** Frees an entry with its last user. It allocates nothing. */
  release(entry: number): void {
    const { core, space } = this;
    core.atomically(() => {
      const users = this.usersOf(entry) - 1;
      if (users > 0) return space.setWord(entry + EntryOffset.Users, users);
      const table = this.find();
      space.expect(table !== 0, 'Flyweight', 1, 'a table is missing');
      this.unlink(this.chainsOf(table), entry);
      space.setWord(entry + EntryOffset.Users, 0);
      this.values.destroy(pointerAt(entry + EntryOffset.Value), 0, 1);
      core.deallocate(entry);
      this.dropIfEmpty(table);
    });
  }

  /** An entry never changes, so this takes no lock. Equal strings come back as one string, which `===` compares in O(1). */
  read(entry: number): unknown {
    this.usersOf(entry);
    const serial = this.space.word(entry + EntryOffset.Serial);
    return this.strings.get(serial) ?? this.decode(entry, serial);
  }

  usersOf(entry: number): number {
    const { space } = this;
    space.checkRange(entry, this.entryBytes);
    const users = space.word(entry + EntryOffset.Users);
    space.expect(users > 0, 'Flyweight', 3, 'an entry has no user');
    return users;
  }

  /** Checks and claims the table, and gives the number of users of each entry. */
  audit(audit: Audit): Map<number, number> {
    const { space, values } = this;
    const table = this.find();
    const users = new Map<number, number>();
    audit.claim(pointerAt(table), TableOffset.Bytes);
    const chains = this.chainsOf(table);
    chains.audit(audit);
    for (const [hash, first] of chains.entries()) {
      for (const entry of this.chain(first)) {
        audit.claim(pointerAt(entry), this.entryBytes);
        values.audit(pointerAt(entry + EntryOffset.Value), 0, 1, audit);
        const value = this.valueOf(entry);
        const placed = this.hashOf(table, value) === hash && space.word(entry + EntryOffset.Hash) >>> 0 === hash;
        space.expect(placed && this.search(first, value) === entry, 'Flyweight', 2, 'an entry is on the wrong chain, or is there twice');
        users.set(entry, this.usersOf(entry));
      }
    }
    space.expect(users.size > 0, 'Flyweight', 1, 'a table is empty');
    return users;
  }

  private find(): number {
    const table = this.tables.get(this.description);
    if (table !== 0) this.space.checkRange(table, TableOffset.Bytes);
    return table;
  }

  private addTable(): number {
    const { core, space } = this;
    core.useFeatures(this.values.type.features);
    const table = core.allocate(TableOffset.Bytes);
    try {
      this.tables.set(this.description, table);
    } catch (error) {
      core.deallocate(table);
      throw error;
    }
    space.fillBytes(table, TableOffset.Bytes, 0);
    // Without the seed, nobody can choose values that make one long chain.
    space.setWord(table + TableOffset.Seed0, drawSeed());
    space.setWord(table + TableOffset.Seed1, drawSeed());
    return table;
  }

  private dropIfEmpty(table: number): void {
    if (this.space.link(table + TableOffset.Chains) !== 0) return;
    this.tables.delete(this.description);
    this.core.deallocate(table);
  }

  private retainIn(table: number, value: unknown): number {
    const chains = this.chainsOf(table);
    const hash = this.hashOf(table, value);
    const first = chains.get(hash);
    const entry = this.search(first, value);
    if (entry === 0) return this.addEntry(chains, hash, first, value);
    const users = this.usersOf(entry);
    if (users === MAX_USERS) throw new OutOfMemoryError('cannot use a flyweight more than 2,147,483,647 times.');
    this.space.setWord(entry + EntryOffset.Users, users + 1);
    return entry;
  }

  private addEntry(chains: IndexMap<number>, hash: number, next: number, value: unknown): number {
    const { core, space, values } = this;
    const stored = values.pack(value);
    let entry = 0;
    try {
      entry = core.allocate(this.entryBytes);
      chains.set(hash, entry);
    } catch (error) {
      if (entry !== 0) core.deallocate(entry);
      values.release(stored);
      throw error;
    }
    space.setLink(entry + EntryOffset.Next, next);
    space.setWord(entry + EntryOffset.Users, 1);
    space.setWord(entry + EntryOffset.Serial, space.newSerial());
    space.setWord(entry + EntryOffset.Hash, hash);
    values.put(pointerAt(entry + EntryOffset.Value), 0, stored);
    return entry;
  }

  private unlink(chains: IndexMap<number>, entry: number): void {
    const { space } = this;
    const hash = space.word(entry + EntryOffset.Hash) >>> 0;
    const chain = [...this.chain(chains.get(hash))];
    const position = chain.indexOf(entry);
    const next = chain[position + 1] ?? 0;
    space.expect(position >= 0, 'Flyweight', 2, 'an entry is on the wrong chain');
    if (position > 0) space.setLink(chain[position - 1] + EntryOffset.Next, next);
    else if (next !== 0) chains.set(hash, next);
    else chains.delete(hash);
  }

  private search(first: number, value: unknown): number {
    for (const entry of this.chain(first)) if (this.values.type.equals(this.read(entry), value)) return entry;
    return 0;
  }

  private *chain(first: number): Generator<number, void> {
    const { space } = this;
    for (let entry = first, length = 1; entry !== 0; entry = space.link(entry + EntryOffset.Next)) {
      space.checkRange(entry, this.entryBytes);
      space.checkFits(length++ * this.entryBytes);
      yield entry;
    }
  }

  private chainsOf(table: number): IndexMap<number> {
    return new IndexMap(this.chainSlots, table + TableOffset.Chains);
  }

  private hashOf(table: number, value: unknown): number {
    return this.hasher(value, this.space.word(table + TableOffset.Seed0), this.space.word(table + TableOffset.Seed1)) >>> 0;
  }

  private valueOf(entry: number): unknown {
    return this.values.load(pointerAt(entry + EntryOffset.Value), 0);
  }

  private decode(entry: number, serial: number): unknown {
    const value = this.valueOf(entry);
    if (typeof value === 'string' && value.length <= MAX_CACHED_LENGTH) {
      if (this.strings.size === CACHED_STRINGS) this.strings.clear();
      this.strings.set(serial, value);
    }
    return value;
  }
}
