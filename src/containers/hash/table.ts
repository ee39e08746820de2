import { allocateRun, load, peek, PLAIN, put, runIn } from '#storage';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { outOfLine } from '../../out-of-line.js';
import { NUMBER } from '../../types/block-type.js';
import { NO_ENTRY, Words, type HashSchema } from './hash-schema.js';
import type { HashIndex } from './hash-index.js';
import { NumberView } from './number-view.js';
import type { WideIndex } from './wide-index.js';
import { WordRun } from './word-run.js';

/** The words of an entry in the `links` of a multi container: see multi-table.ts. */
export const enum Link {
  Next,
  Previous,
  OtherEnd,
}

/** The runs of one block, as hash-schema.ts draws them. It holds no state of its own, so a handle may keep it while the block stays. */
export class Table<K = unknown, V = unknown> {
  readonly keys: Pointer;
  readonly serials: Pointer;
  readonly values: Pointer = NULL;
  readonly groups: Pointer = NULL;
  private readonly valueView: NumberView | undefined;
  readonly links: WordRun | undefined = undefined;
  index: HashIndex | undefined = undefined;
  /** The index again, if it is of this class. */
  wideIndex: WideIndex | undefined = undefined;

  /** Plain storage has no block, and makes the runs here. */
  constructor(readonly schema: HashSchema<K, V>, readonly block: Pointer, readonly capacity: number) {
    const { keys, values, numbers } = schema;
    const serialsAt = PLAIN ? 0 : capacity * keys.type.size;
    const valuesAt = serialsAt + capacity * NUMBER.size;
    this.keys = PLAIN ? allocateRun(keys, capacity) : block && runIn(block, 'keys', 0);
    this.serials = PLAIN ? allocateRun(numbers, capacity) : block && runIn(block, 'serials', serialsAt);
    if (values) this.values = PLAIN ? allocateRun(values, capacity) : block && runIn(block, 'values', valuesAt);
    this.valueView = PLAIN ? undefined : NumberView.of(values, this.values);
    if (schema.multi && capacity > 0) {
      const groupsAt = valuesAt + capacity * (values?.type.size ?? 0);
      this.groups = PLAIN ? allocateRun(numbers, capacity) : runIn(block, 'groups', groupsAt);
      this.links = new WordRun(keys.space, block, 'links', groupsAt + capacity * NUMBER.size, capacity * Words.Links);
    }
  }

  keyAt(entry: number): K {
    return load(this.schema.keys, this.keys, entry);
  }

  /** The value; in a set, the key. */
  valueAt(entry: number): V {
    if (!PLAIN && this.valueView !== undefined) return this.valueView.at(entry) as V;
    const { values } = this.schema;
    return values === undefined ? (this.keyAt(entry) as unknown as V) : load(values, this.values, entry);
  }

  elementAt(entry: number): unknown {
    return this.schema.values === undefined ? this.keyAt(entry) : [this.keyAt(entry), this.valueAt(entry)];
  }

  serialAt(entry: number): number {
    return peek(this.schema.numbers, this.serials, entry) as number;
  }

  /** Whether the index leads to an element. In a multi container it leads only to the first with each key. */
  isIndexed(entry: number): boolean {
    return this.links === undefined || this.links.words[entry * Words.Links + Link.OtherEnd] >= entry;
  }

  isHole(entry: number): boolean {
    return this.index === undefined ? !(this.serialAt(entry) > 0) : this.index.isHole(entry);
  }

  markHole(entry: number): void {
    if (this.index === undefined) put(this.schema.numbers, this.serials, entry, -this.serialAt(entry));
    else this.index.markHole(entry);
  }

  /** The first element from `entry` on and below `used`, or `NO_ENTRY`. It ends whatever a damaged hole map says. */
  elementFrom(entry: number, used: number): number {
    let next = entry;
    while (next < used && this.isHole(next)) next = Math.max(this.index?.nextClear(next) ?? 0, next + 1);
    return next < used ? next : NO_ENTRY;
  }

  /** The last element before `entry`, or `NO_ENTRY`. */
  elementBefore(entry: number): number {
    let previous = entry - 1;
    while (previous >= 0 && this.isHole(previous)) previous = Math.min(this.index?.previousClear(previous) ?? entry, previous - 1);
    return Math.max(previous, NO_ENTRY);
  }

  /** The first entry that was added after the one with `serial`, which was last seen at `hint`. */
  entryAfter(hint: number, serial: number, used: number): number {
    if (hint < used && Math.abs(this.serialAt(hint)) === serial) return hint + 1;
    let low = 0;
    for (let high = used; low < high; ) {
      const middle = (low + high) >>> 1;
      if (Math.abs(this.serialAt(middle)) <= serial) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The first entry below `used` that has `key`, or `NO_ENTRY`. */
  find(key: K, used: number): number {
    return this.index === undefined ? this.scan(key, used) : this.index.find(key, used);
  }

  private scan(key: K, used: number): number {
    outOfLine(this);
    const { keys, direct, rules } = this.schema;
    // The hash is of no use here, but a faulty function should fail with the first key and not with the ninth.
    if (!direct && rules.custom) rules.hash(key, 0, 0);
    for (let entry = 0; entry < used; entry++) {
      if (!(this.serialAt(entry) > 0)) continue;
      const stored = peek(keys, this.keys, entry);
      if (direct ? stored === key || (key !== key && stored !== stored) : rules.matches(stored, key)) return entry;
    }
    return NO_ENTRY;
  }
}
