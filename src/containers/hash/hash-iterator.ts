import type { Slots } from '../../allocators/slots.js';
import type { ForwardIterator } from '../../iterators/categories.js';
import { foreignError, goneError, outsideError, readOnlyError } from '../../iterators/iterator-errors.js';
import { WalkBase, Yield } from '../../iterators/walk.js';
import type { Input } from '../../types/input.js';
import type { Entry } from '../legacy/keyed.js';
import type { HashTable } from './hash-table.js';

/** What an iterator needs of its container. */
export interface HashOwner {
  readonly slots: Slots;
  table(): HashTable;
  isSame(other: object): boolean;
  setMappedAt(entry: number, value: unknown): void;
}

/** The serial that `end()` stands for: it is after every element, however many more are added. */
const END = Infinity;

/**
 * The iterator of a hash container. It survives every change but the removal of its own element, growth included.
 * @category Iterators
 */
export class HashIterator<T> implements ForwardIterator<T> {
  /** @internal */
  serial = END;
  // Where the element with that serial was last seen. It stays in the declarations, where it keeps other iterators from
  // passing for this one.
  private entry = 0;
  /** @internal */
  private token = 0;

  /** @internal */
  constructor(/** @internal */ protected readonly owner: HashOwner, entry: number) {
    this.moveTo(entry);
  }

  /** Its element cannot be overwritten, because that could change its hash. */
  get readOnly(): true {
    return true;
  }

  get value(): T {
    return this.owner.table().elementAt(this.element()) as T;
  }

  /** @internal */
  set value(_value: T) {
    throw readOnlyError();
  }

  /** @internal */
  get slots(): Slots<T> {
    return this.owner.slots as Slots<T>;
  }

  next(): this {
    if (this.locate() < 0) throw outsideError('step');
    this.moveTo(this.owner.table().skipHoles(this.entry + 1));
    return this;
  }

  clone(): this {
    return Object.assign(new (this.constructor as new (owner: HashOwner, entry: number) => this)(this.owner, -1), this);
  }

  equals(other: HashIterator<T>): boolean {
    return this.locate() === HashIterator.in(this.owner, other).locate();
  }

  /** @internal An iterator that must belong to `owner`, and be at an element or the end. */
  static in(owner: HashOwner, iterator: unknown): HashIterator<unknown> {
    if (!(iterator instanceof HashIterator) || !owner.isSame(iterator.owner)) throw foreignError();
    iterator.locate();
    return iterator;
  }

  /** @internal The entry of its element, which must exist. */
  element(): number {
    const entry = this.locate();
    if (entry < 0) throw outsideError('read, write or erase');
    return entry;
  }

  /** @internal The entry of its element, or -1 at the end. */
  private locate(): number {
    const table = this.owner.table();
    if (this.serial === END) return -1;
    const entry = table.entryOf(this.entry, this.serial, this.token);
    if (entry < 0) throw goneError();
    return (this.entry = entry);
  }

  /** @internal Any entry that is not in use stands for the end. */
  private moveTo(entry: number): void {
    const table = this.owner.table();
    this.entry = entry;
    this.token = table.header.tag;
    this.serial = entry >= 0 && entry < table.header.cursor ? table.elementSerial(entry) : END;
  }
}

/**
 * The iterator of a `HashMap`.
 * @category Iterators
 */
export class HashMapIterator<K, V> extends HashIterator<Entry<K, V>> {
  /** The key of the element. */
  get key(): K {
    return this.owner.table().keyAt(this.element()) as K;
  }

  /** The value of the element. Assign to it to change the map. */
  get mapped(): V {
    return this.owner.table().valueAt(this.element()) as V;
  }

  set mapped(value: Input<V>) {
    this.owner.setMappedAt(this.element(), value);
  }
}

/** A `for…of` loop over a hash container. It steps only when asked for the next element, so it sees every change until then. */
export class HashWalk extends WalkBase {
  private entry = 0;
  /** That of the last element given; 0 before the first, and -1 after the last. */
  private serial = 0;
  private token = 0;

  constructor(private readonly owner: HashOwner, private readonly what: Yield) {
    super();
  }

  /** Goes to the next element, and gives its entry, or -1 at the end. */
  step(table: HashTable): number {
    const { serial } = this;
    const { tag, cursor: used } = table.header;
    // Under another token all the entries are new to this walk.
    const entry = serial < 0 ? used : table.skipHoles(serial > 0 && tag === this.token ? table.entryAfter(this.entry, serial) : 0);
    this.token = tag;
    this.entry = entry;
    this.serial = entry < used ? table.elementSerial(entry) : -1;
    return entry < used ? entry : -1;
  }

  /** The entry of the element that `step` went to, or -1 if that is gone. */
  current(table: HashTable): number {
    return table.entryOf(this.entry, this.serial, this.token);
  }

  next(): IteratorResult<unknown, undefined> {
    const { what } = this;
    const table = this.owner.table();
    const entry = this.step(table);
    const done = entry < 0;
    let value: unknown;
    if (!done) value = what === Yield.Keys ? table.keyAt(entry) : table.valueAt(entry);
    if (!done && what === Yield.Entries) value = [table.keyAt(entry), value];
    return { value, done } as IteratorResult<unknown, undefined>;
  }
}
