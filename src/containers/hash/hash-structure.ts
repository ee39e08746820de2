import { lock, peek, unlock } from '#storage';
import { Yield, type Walk } from '../../iterators/walk.js';
import type { Audit } from '../../memory/audit.js';
import { inCanonicalOrder } from '../adaptors/canonical-order.js';
import type { Batch } from '../keyed/batch.js';
import type { KeyedStructure } from '../keyed/keyed-structure.js';
import { auditTable, checkHashHeader } from './hash-audit.js';
import { NO_ENTRY } from './hash-schema.js';
import { HashIterator, HashMapIterator } from './hash-iterator.js';
import { HashTable } from './hash-table.js';
import { HashWalk } from './hash-walk.js';
import type { Position } from './position.js';

/** The structure of a `HashSet` or `HashMap`: a hash table, with its iterators and its operations on many elements. */
export class HashStructure<K = unknown, V = unknown, T = unknown, It = unknown> extends HashTable<K, V, T>
  implements KeyedStructure<K, V, T, It> {
  iteratorAt(entry: number): It {
    const position = this.positionAt(entry);
    return (this.config.variant.isMap ? new HashMapIterator(this, position) : new HashIterator(this, position)) as It;
  }

  begin(): It {
    this.live();
    return this.iteratorAt(this.first());
  }

  end(): It {
    this.checkLive();
    return this.iteratorAt(NO_ENTRY);
  }

  walk(what: Yield, first?: Position, last?: Position): Walk<unknown> {
    this.checkLive();
    return new HashWalk(this, what, first, last);
  }

  [Symbol.iterator](): Walk<T> {
    return this.walk(this.config.variant.isMap ? Yield.Entries : Yield.Keys) as Walk<T>;
  }

  forEach(callback: (value: V, key: K, container: never) => void, thisArg: unknown, container: unknown): void {
    const walk = new HashWalk(this, Yield.Keys, undefined, undefined);
    for (let entry; (entry = walk.step()) >= 0; ) {
      callback.call(thisArg, this.table.valueAt(entry), this.table.keyAt(entry), container as never);
    }
  }

  /** What `insert` does in a unique container: an iterator to the element with the key, and whether that is the new one. */
  insertUnique(element: unknown): [It, boolean] {
    const { size } = this;
    return [this.insertElement(element), this.length > size];
  }

  insertElement(element: unknown): It {
    const { entrySlots } = this;
    let key: K;
    let value: unknown;
    // The members of a pair may be getters.
    lock(this);
    try {
      key = entrySlots.keyOf(element);
      value = entrySlots.mappedOf(element);
    } finally {
      unlock(this);
    }
    return this.insertAndPoint(key, value);
  }

  insertAndPoint(key: K, value: unknown): It {
    return this.iteratorAt(this.insert(key, value, false));
  }

  addAll(items: Iterable<unknown>): void {
    const { entrySlots } = this;
    for (const item of items) this.set(entrySlots.keyOf(item), entrySlots.mappedOf(item));
  }

  erase(first: It, last: It | undefined): It {
    this.idle();
    const from = first as HashIterator<T>;
    const [start, stop] = HashIterator.checkRange(this, from, (last ?? first) as HashIterator<T>);
    if (last === undefined) return this.iteratorAt(this.removeAndStep(from.element(), true));
    for (let entry = start; entry >= 0 && entry !== stop; ) entry = this.removeAndStep(entry, true);
    return this.iteratorAt(stop);
  }

  eraseIf(predicate: (element: T) => unknown): number {
    const table = this.live();
    const { length } = this;
    for (let entry = this.first(); entry >= 0; ) {
      entry = predicate(table.elementAt(entry) as T) ? this.removeAndStep(entry, true) : this.next(entry);
    }
    return length - this.length;
  }

  adoptBatch({ keys, storedKeys, storedValues, taken }: Batch<K>): void {
    for (let i = 0; i < keys.length; i++) {
      const table = this.live();
      const found = table.find(keys[i], this.used);
      if (found >= 0 && !table.schema.multi) continue;
      this.add(found, keys[i], table.index?.lastHash ?? 0, storedKeys[i], storedValues[i]);
      taken[i] = true;
    }
  }

  lend(batch: Batch<K>): void {
    const table = this.live();
    const { keys, values } = table.schema;
    for (let entry = this.first(); entry >= 0; entry = this.next(entry)) {
      batch.push(table.keyAt(entry), peek(keys, table.keys, entry), values && peek(values, table.values, entry));
    }
  }

  abandon(marks: readonly boolean[]): void {
    for (let i = 0, entry = this.first(); entry >= 0; i++) entry = marks[i] ? this.removeAndStep(entry, false) : this.next(entry);
  }

  override comparable(): unknown {
    const { isMap, multi } = this.config.variant;
    // Sorting serves the tools that compare the objects in a Set by their order.
    const elements = inCanonicalOrder(this);
    if (multi) return elements;
    return isMap ? new Map(elements as [K, V][]) : new Set(elements);
  }

  checkHeader(): void {
    checkHashHeader(this);
  }

  protected auditBlocks(audit: Audit): void {
    auditTable(this, audit);
  }

  private removeAndStep(entry: number, owned: boolean): number {
    const next = this.next(entry);
    this.remove(entry, owned);
    return next;
  }
}
