import { checkArrayLength } from '../../memory/heap-cells.js';
import type { Stored } from '../../memory/layout.js';
import type { EntrySlots } from './entry-slots.js';

/** Packed elements on their way into a set or map, which marks those that it takes over. */
export class Batch<K = unknown> {
  /** The keys as values, by which the elements are placed. */
  readonly keys: K[] = [];
  readonly storedKeys: Stored[] = [];
  /** Empty for a set. */
  readonly storedValues: Stored[] = [];
  readonly taken: boolean[] = [];

  constructor(private readonly entries: EntrySlots<K>) {}

  /** Packs all of `items`, or keeps nothing. */
  static pack<K>(entries: EntrySlots<K>, items: Iterable<unknown>): Batch<K> {
    const batch = new Batch(entries);
    try {
      for (const item of items) batch.add(item);
    } catch (error) {
      batch.clear();
      throw error;
    }
    return batch;
  }

  /** Packs one more element, or keeps nothing of it. */
  add(item: unknown): void {
    const { entries } = this;
    checkArrayLength(this.keys.length + 1);
    const key = entries.keyOf(item);
    const storedKey = entries.keys.pack(key);
    const storedValue = entries.packValue(storedKey, entries.mappedOf(item));
    // A generator may yield one object again and again, with other contents.
    this.push(typeof key === 'object' ? entries.keys.unpack(storedKey) : entries.rounded(key), storedKey, storedValue);
  }

  push(key: K, storedKey: Stored, storedValue: Stored): void {
    this.keys.push(key);
    this.storedKeys.push(storedKey);
    if (this.entries.values) this.storedValues.push(storedValue);
    this.taken.push(false);
  }

  /** The elements as values that outlast them. */
  *copies(): Iterable<unknown> {
    const { keys, values } = this.entries;
    for (let i = 0; i < this.keys.length; i++) {
      const key = keys.copy(this.storedKeys[i]);
      yield values ? [key, values.copy(this.storedValues[i])] : key;
    }
  }

  /** Frees the elements that were not taken over, and forgets all. */
  clear(): void {
    this.release(this.taken, false);
    this.keys.length = this.storedKeys.length = this.storedValues.length = this.taken.length = 0;
  }

  /** Frees what the elements own whose mark is `which`. */
  release(marks: readonly boolean[], which: boolean): void {
    for (let i = 0; i < marks.length; i++) if (marks[i] === which) this.entries.release(this.storedKeys[i], this.storedValues[i]);
  }
}
