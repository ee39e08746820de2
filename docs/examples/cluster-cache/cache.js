import * as t from 'stowage/types';

const Entries = t.hashMap(t.string, t.struct({ value: t.string, usedAt: t.f64 }));
const KeysByUse = t.treeMap(t.f64, t.string);

/** Keeps the `capacity` most recently used strings in a segment. Each call is one transaction, so the two maps always agree. */
export class SharedCache {
  #segment;
  #capacity;
  #entries;
  #keysByUse;

  constructor(segment, capacity) {
    this.#segment = segment;
    this.#capacity = capacity;
    this.#entries = segment.findOrConstruct('entries', Entries);
    this.#keysByUse = segment.findOrConstruct('keys by use', KeysByUse);
  }

  get size() {
    return this.#segment.read(() => this.#entries.size);
  }

  get(key) {
    return this.#segment.transaction(() => {
      const value = this.#entries.get(key)?.value;
      if (value !== undefined) this.#store(key, value);
      return value;
    });
  }

  set(key, value) {
    this.#segment.transaction(() => {
      this.#store(key, value);
      if (this.#entries.size <= this.#capacity) return;
      const oldest = this.#keysByUse.begin();
      this.#entries.delete(oldest.mapped);
      this.#keysByUse.erase(oldest);
    });
  }

  #store(key, value) {
    const usedAt = (this.#keysByUse.back()?.[0] ?? 0) + 1;
    const previous = this.#entries.get(key);
    if (previous) this.#keysByUse.delete(previous.usedAt);
    this.#keysByUse.set(usedAt, key);
    this.#entries.set(key, { value, usedAt });
  }
}
