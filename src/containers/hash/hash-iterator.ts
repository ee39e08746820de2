import type { Slots } from '../../allocators/slots.js';
import type { ForwardIterator } from '../../iterators/categories.js';
import { foreignError, goneError, outsideError, readOnlyError } from '../../iterators/iterator-errors.js';
import { WalkBase, Yield } from '../../iterators/walk.js';
import type { Header } from '../../memory/header.js';
import type { Input } from '../../types/input.js';
import type { Entry } from '../keyed/keyed.js';
import type { HashTable } from './hash-table.js';

/** What an iterator needs of its container. */
export interface HashOwner {
  readonly core: HashTable;
  readonly slots: Slots;
  live(): Header;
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
  /** @internal Where the element with that serial was last seen. */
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
    return this.owner.core.elementAt(this.owner.live(), this.element()) as T;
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
    this.moveTo(this.owner.core.skipHoles(this.owner.live(), this.entry + 1));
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
    const { serial, owner: { core } } = this;
    const header = this.owner.live();
    if (serial === END) return -1;
    const entry = core.entryAfter(header, this.entry, serial) - 1;
    if (header.tag !== this.token || entry < 0 || core.serialAt(header, entry) !== serial) throw goneError();
    return (this.entry = entry);
  }

  /** @internal Any entry that is not in use stands for the end. */
  private moveTo(entry: number): void {
    const header = this.owner.live();
    this.entry = entry;
    this.token = header.tag;
    this.serial = entry >= 0 && entry < header.cursor ? this.owner.core.serialAt(header, entry) : END;
  }
}

/**
 * The iterator of a `HashMap`.
 * @category Iterators
 */
export class HashMapIterator<K, V> extends HashIterator<Entry<K, V>> {
  /** The key of the element. */
  get key(): K {
    return this.owner.core.keyAt(this.owner.live(), this.element()) as K;
  }

  /** The value of the element. Assign to it to change the map. */
  get mapped(): V {
    return this.owner.core.valueAt(this.owner.live(), this.element()) as V;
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

  constructor(private readonly owner: HashOwner, private readonly what: Yield) {
    super();
  }

  next(): IteratorResult<unknown, undefined> {
    const { serial, what, owner: { core } } = this;
    const header = this.owner.live();
    const entry = serial < 0 ? header.cursor : core.skipHoles(header, serial && core.entryAfter(header, this.entry, serial));
    const done = entry >= header.cursor;
    this.entry = entry;
    this.serial = done ? -1 : core.serialAt(header, entry);
    let value: unknown;
    if (!done) value = what === Yield.Keys ? core.keyAt(header, entry) : core.valueAt(header, entry);
    if (!done && what === Yield.Entries) value = [core.keyAt(header, entry), value];
    return { value, done } as IteratorResult<unknown, undefined>;
  }
}
