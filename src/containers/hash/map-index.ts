import { peek } from '#storage';
import type { Slots } from '../../allocators/slots.js';
import type { Stored } from '../../memory/layout.js';
import { outOfLine } from '../../out-of-line.js';
import { NO_ENTRY } from './hash-schema.js';
import { HashIndex, holeMapWords, type IndexedTable } from './hash-index.js';

/** A `Map` holds 2^24 entries, those deleted included, and makes room by dropping them only if they are half of all. */
export const MAX_MAP_CAPACITY = 2 ** 23;

/** Numbers that stay with their keys while entries move, so that a move costs no search of the `Map`. */
class Tickets {
  readonly entryOf: number[];
  readonly ofEntry: number[];
  readonly free: number[] = [];

  /** Until now, the ticket of each key was its entry. */
  constructor(capacity: number) {
    outOfLine(this);
    this.entryOf = Array.from({ length: capacity }, (_, entry) => entry);
    this.ofEntry = this.entryOf.slice();
  }

  issue(entry: number): number {
    return this.assign(this.free.pop() ?? this.entryOf.length, entry);
  }

  assign(ticket: number, entry: number): number {
    this.entryOf[ticket] = entry;
    return (this.ofEntry[entry] = ticket);
  }
}

/**
 * The index of plain storage, unless the user gave a hash function. The runtime keeps the hash of each string and object,
 * but only its own `Map` can read it.
 */
export class MapIndex extends HashIndex {
  private readonly slots: Slots;
  /** From each key to its entry; or to its ticket, once any entry has moved. */
  private readonly map: Map<unknown, number>;
  private tickets: Tickets | undefined;
  /** Whether the map came from the table before, and so needs no filling. */
  private filled: boolean;

  constructor(table: IndexedTable, previous: MapIndex | undefined) {
    super(table, holeMapWords(table.capacity), 0);
    this.slots = table.schema.keys;
    this.map = previous?.map ?? new Map<unknown, number>();
    this.tickets = previous?.tickets;
    this.filled = !!previous;
  }

  find(key: unknown): number {
    const found = this.map.get(key);
    if (found === undefined) return NO_ENTRY;
    return this.tickets === undefined ? found : this.tickets.entryOf[found];
  }

  hashOf(): number {
    return 0;
  }

  hashAt(): number {
    return 0;
  }

  add(entry: number, _hash: number, key: Stored): void {
    this.map.set(key, this.tickets === undefined ? entry : this.tickets.issue(entry));
  }

  remove(entry: number): void {
    this.map.delete(peek(this.slots, this.keys, entry));
    this.tickets?.free.push(this.tickets.ofEntry[entry]);
  }

  redirect(from: number, to: number): void {
    const tickets = (this.tickets ??= new Tickets(this.capacity));
    tickets.assign(tickets.ofEntry[from], to);
  }

  moveEntries(source: MapIndex, from: number, to: number, count: number): void {
    if (from === to || !this.filled) return;
    const tickets = (this.tickets ??= new Tickets(source.capacity));
    for (let i = 0; i < count; i++) {
      const ticket = tickets.ofEntry[from + i];
      // In a multi container, only the first entry of each key has a ticket.
      if (tickets.entryOf[ticket] === from + i) tickets.assign(ticket, to + i);
    }
  }

  rebuild(table: IndexedTable, length: number): void {
    if (this.filled) return;
    for (let entry = 0; entry < length; entry++) if (table.isIndexed(entry)) this.add(entry, 0, peek(this.slots, this.keys, entry));
    this.filled = true;
  }

  audit(): number {
    return this.map.size;
  }
}
