import { peek, put, SEGMENT } from '#storage';
import { brokenInvariant } from '../../memory/address-space.js';
import type { Stored } from '../../memory/layout.js';
import type { HeaderLayout } from '../../storage/config.js';
import { NO_ENTRY, Words } from './hash-schema.js';
import { HashStructure } from './hash-structure.js';
import { isBefore, type Position } from './position.js';
import { Link } from './table.js';

// The entries of a multi container also lie in the order of their insertion, but a walk follows a doubly linked list through
// them, in which the elements with equal keys form a group. The index leads to the first element of each group.
//
// Header:  | that of hash-state.ts | head | tail |        Links of an entry:  | next | previous | other end |
// A link is an entry, or -1. `head` and `tail` are entries plus one, so that a header of zeros is an empty container.
//
//  9. The list holds every element once. Along it the `groups` do not fall, and within a group the entries rise. The number
//     of a group is the serial of the element that began it.
// 10. The first and the last element of a group are each other's `other end`. That of any other element is -1.
// 11. A hole keeps the `previous` that it had when it was erased, so a walk that stood on it finds its way back to the list.

/** The structure of a `HashMultiSet` or `HashMultiMap`. */
export class MultiTable<K = unknown, V = unknown, T = unknown, It = unknown> extends HashStructure<K, V, T, It> {
  declare head: number;
  declare tail: number;

  static override layout(): HeaderLayout {
    const layout = super.layout();
    return { ...layout, bytes: 48, words: { ...layout.words, head: 40, tail: 44 } };
  }

  override reset(): void {
    super.reset();
    this.head = this.tail = 0;
  }

  /** Adds an element after those with its key, of which the first is `found`. */
  override add(found: number, key: K, hash: number, storedKey: Stored, storedValue: Stored): number {
    if (found < 0) {
      const entry = super.add(found, key, hash, storedKey, storedValue);
      this.linkAfter(this.last(), entry, this.table.serialAt(entry));
      this.setEnds(entry, entry);
      return entry;
    }
    const first = this.used < this.capacity ? found : this.makeRoomKeeping(found);
    const last = this.link(first, Link.OtherEnd);
    const entry = this.append(storedKey, storedValue);
    this.linkAfter(last, entry, this.groupAt(first));
    this.setLink(last, Link.OtherEnd, NO_ENTRY);
    this.setEnds(first, entry);
    return entry;
  }

  /** Removes every element with `key`, and gives their number. */
  deleteAll(key: K): number {
    const table = this.idle();
    const first = this.search(table, key);
    if (first < 0) return 0;
    const { length } = this;
    table.index?.remove(first, table.index.lastHash);
    this.join(this.link(first, Link.Previous), this.next(this.link(first, Link.OtherEnd)));
    for (let entry = first; entry >= 0; entry = this.nextEqual(entry)) this.discard(entry, true);
    return length - this.length;
  }

  override remove(entry: number, owned: boolean): void {
    const { index } = this.table;
    const previous = this.link(entry, Link.Previous);
    const next = this.link(entry, Link.Next);
    const otherEnd = this.link(entry, Link.OtherEnd);
    if (otherEnd === entry) {
      index?.remove(entry, index.hashAt(entry));
    } else if (otherEnd > entry) {
      index?.redirect(entry, this.nextEqual(entry), index.hashAt(entry));
      this.setEnds(next, otherEnd);
    } else if (otherEnd >= 0) {
      this.setEnds(otherEnd, previous);
    }
    this.join(previous, next);
    this.discard(entry, owned);
  }

  override count(key: K): number {
    let count = 0;
    for (let entry = this.search(this.live(), key); entry >= 0; entry = this.nextEqual(entry)) count++;
    return count;
  }

  getAll(key: K): V[] {
    const table = this.live();
    const values: V[] = [];
    for (let entry = this.search(table, key); entry >= 0; entry = this.nextEqual(entry)) values.push(table.valueAt(entry));
    return values;
  }

  equalRange(key: K): [It, It] {
    const first = this.search(this.live(), key);
    return [this.iteratorAt(first), this.iteratorAt(first < 0 ? first : this.next(this.link(first, Link.OtherEnd)))];
  }

  override first(): number {
    return this.checked(this.head - 1);
  }

  override last(): number {
    return this.checked(this.tail - 1);
  }

  override next(entry: number): number {
    const next = this.link(entry, Link.Next);
    // This makes a walk end however the links are damaged.
    if (SEGMENT && next >= 0 && !this.isInOrder(entry, next)) throw this.brokenList();
    return next;
  }

  override nextEqual(entry: number): number {
    const otherEnd = this.link(entry, Link.OtherEnd);
    return otherEnd >= 0 && otherEnd <= entry ? NO_ENTRY : this.next(entry);
  }

  override resume(position: Position): number {
    const { table, used } = this;
    let entry = table.entryAfter(position.entry, position.serial, used) - 1;
    if (entry >= 0 && Math.abs(table.serialAt(entry)) === position.serial) {
      for (let steps = 0; entry >= 0 && table.isHole(entry); entry = this.link(entry, Link.Previous)) {
        if (++steps > used) throw this.brokenList();
      }
    } else {
      // Its hole has been closed, which took as long as this search from the start will.
      entry = NO_ENTRY;
    }
    do entry = entry < 0 ? this.first() : this.next(entry);
    while (entry >= 0 && !isBefore(position, { entry, serial: table.serialAt(entry), group: this.groupAt(entry), token: 0 }));
    return entry;
  }

  override groupAt(entry: number): number {
    const { table } = this;
    return peek(table.schema.numbers, table.groups, entry) as number;
  }

  override auditOrder(): void {
    const { table, space } = this;
    let previous = NO_ENTRY;
    let first = NO_ENTRY;
    let count = 0;
    for (let entry = this.first(); entry >= 0; previous = entry, entry = this.link(entry, Link.Next), count++) {
      const group = this.groupAt(entry);
      const inOrder = previous < 0 || this.isInOrder(previous, entry);
      const linked = inOrder && !table.isHole(entry) && this.link(entry, Link.Previous) === previous;
      space.expect(linked && group > 0 && group <= table.serialAt(entry), 'Hash', 9, 'the list of the elements is out of order');
      if (previous < 0 || this.groupAt(previous) !== group) first = entry;
      const next = this.link(entry, Link.Next);
      const isLast = next < 0 || this.groupAt(next) !== group;
      const otherEnd = this.link(entry, Link.OtherEnd);
      const sound = isLast ? otherEnd === first && this.link(first, Link.OtherEnd) === entry : entry === first || otherEnd === NO_ENTRY;
      space.expect(sound, 'Hash', 10, 'the ends of a group do not lead to each other');
    }
    space.expect(count === this.length && previous === this.last(), 'Hash', 9, 'the list misses an element');
  }

  /** Gives the links the numbers that their entries are about to have. */
  protected override beforeClosingHoles(): void {
    const { table, used } = this;
    const links = table.links!;
    // It is indexed by the entry plus one, so that -1 maps to itself.
    const renumbered = new Int32Array(used + 1).fill(NO_ENTRY);
    for (let entry = 0, count = 0; entry < used; entry++) if (!table.isHole(entry)) renumbered[entry + 1] = count++;
    links.touch(0, used * Words.Links);
    for (let at = 0; at < used * Words.Links; at++) links.words[at] = renumbered[links.words[at] + 1];
    this.head = renumbered[this.head] + 1;
    this.tail = renumbered[this.tail] + 1;
  }

  private link(entry: number, link: Link): number {
    return this.checked(this.table.links!.words[entry * Words.Links + link]);
  }

  private setLink(entry: number, link: Link, target: number): void {
    if (SEGMENT && entry < 0) throw this.brokenList();
    this.table.links!.write(entry * Words.Links + link, target);
  }

  private setEnds(first: number, last: number): void {
    this.setLink(first, Link.OtherEnd, last);
    this.setLink(last, Link.OtherEnd, first);
  }

  /** Makes two elements neighbours. `NO_ENTRY` stands for an end of the list. */
  private join(previous: number, next: number): void {
    if (previous < 0) this.head = next + 1;
    else this.setLink(previous, Link.Next, next);
    if (next < 0) this.tail = previous + 1;
    else this.setLink(next, Link.Previous, previous);
  }

  private linkAfter(previous: number, entry: number, group: number): void {
    const { table } = this;
    put(table.schema.numbers, table.groups, entry, group);
    this.join(entry, previous < 0 ? NO_ENTRY : this.link(previous, Link.Next));
    this.join(previous, entry);
  }

  private isInOrder(entry: number, next: number): boolean {
    const rise = this.groupAt(next) - this.groupAt(entry);
    return rise > 0 || (rise === 0 && next > entry);
  }

  private checked(link: number): number {
    if (SEGMENT && !(link >= NO_ENTRY && link < this.used)) throw this.brokenList();
    return link;
  }

  private brokenList(): Error {
    return this.space.damaged(brokenInvariant('Hash', 9, 'the list of the elements is broken'));
  }
}
