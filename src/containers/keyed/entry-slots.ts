import type { Slots } from '../../allocators/slots.js';
import { show } from '../../checks.js';
import type { Stored } from '../../memory/layout.js';
import { ANY } from '../../types/any.js';
import { TupleType } from '../../types/tuple-type.js';

const ANY_PAIR = /* @__PURE__ */ new TupleType([ANY, ANY]);

/** The element slots of a map, for its `Blueprint`. An allocator of `t.any()` stands for any key and any value. */
export function mapSlots(slots: Slots, name: string): Slots {
  const { type } = slots;
  if (type === ANY) return slots.rebind(ANY_PAIR);
  if (type instanceof TupleType && type.parts.length === 2) return slots;
  throw new TypeError(`The allocator of a ${name} must be for t.tuple(key, value), not for ${type.description}.`);
}

/** The keys of a set, or the keys and values of a map, which are kept in separate runs. */
export class EntrySlots<K = unknown, V = unknown> {
  readonly keys: Slots<K>;
  /** Absent in a set. */
  readonly values: Slots<V> | undefined;
  private readonly rounds: boolean;

  constructor(elements: Slots, isMap: boolean) {
    const { parts } = elements.type;
    this.keys = (isMap ? elements.rebind(parts[0]) : elements) as Slots<K>;
    this.values = isMap ? (elements.rebind(parts[1]) as Slots<V>) : undefined;
    this.rounds = this.keys.type.rounds;
  }

  /** The key of an element that a user gave. */
  keyOf(element: unknown): K {
    if (!this.values) return element as K;
    if (Array.isArray(element) && element.length === 2) return element[0] as K;
    throw new TypeError(`The element of a map is a [key, value] pair, not ${show(element)}.`);
  }

  /** The value of an element that `keyOf` has accepted. */
  mappedOf(element: unknown): unknown {
    return this.values && (element as unknown[])[1];
  }

  /** The key as it would be stored, which is what decides its place. */
  rounded(key: K): K {
    return this.rounds ? this.keys.type.rounded(key) : key;
  }

  /** Packs the value that goes with a key just packed. If it throws, it has released the key. */
  packValue(storedKey: Stored, value: unknown): Stored {
    try {
      return this.values?.pack(value);
    } catch (error) {
      this.keys.release(storedKey);
      throw error;
    }
  }

  release(storedKey: Stored, storedValue: Stored): void {
    this.keys.release(storedKey);
    this.values?.release(storedValue);
  }
}
