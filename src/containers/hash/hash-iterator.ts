import type { Slots } from '../../allocators/slots.js';
import type { ForwardIterator } from '../../iterators/categories.js';
import { backwardError, foreignError, goneError, outsideError, readOnlyError } from '../../iterators/iterator-errors.js';
import { Yield, type Walk } from '../../iterators/walk.js';
import type { Input } from '../../types/input.js';
import type { Entry } from '../keyed/keyed.js';
import { NO_ENTRY } from './hash-schema.js';
import type { HashTable } from './hash-table.js';
import { END, isBefore, type Position } from './position.js';

/**
 * The iterator of a hash container. It survives every change but the removal of its own element, growth included.
 * @category Iterators
 */
export class HashIterator<T> implements ForwardIterator<T> {
  /** @internal */
  position: Position;
  // It is in the declarations so that no other iterator type is assignable to this one.
  declare private readonly entry: never;

  /** @internal */
  constructor(/** @internal */ protected readonly owner: HashTable, position: Position) {
    this.position = position;
  }

  /** Its element cannot be overwritten, because that could change its hash. */
  get readOnly(): true {
    return true;
  }

  get value(): T {
    const entry = this.element();
    return this.owner.table.elementAt(entry) as T;
  }

  /** @internal */
  set value(_value: T) {
    throw readOnlyError();
  }

  /** @internal */
  get slots(): Slots<T> {
    return this.owner.slots as Slots<T>;
  }

  /** Whether it stands past the last element. */
  get atEnd(): boolean {
    return this.locate() < 0;
  }

  /** The element, or `undefined` at the end. */
  peek(): T | undefined {
    return this.atEnd ? undefined : this.value;
  }

  next(): this {
    const entry = this.locate();
    if (entry < 0) throw outsideError('step');
    this.position = this.owner.positionAt(this.owner.next(entry));
    return this;
  }

  clone(): this {
    return new (this.constructor as new (owner: HashTable, position: Position) => this)(this.owner, this.position);
  }

  equals(other: HashIterator<T>): boolean {
    return this.locate() === HashIterator.entryIn(this.owner, other);
  }

  /** @internal See `Walker`. */
  walkTo(last: HashIterator<T>): Walk<T> {
    const { owner } = this;
    HashIterator.checkRange(owner, this, last);
    return owner.walk(owner.config.variant.isMap ? Yield.Entries : Yield.Keys, this.position, last.position) as Walk<T>;
  }

  /** @internal The entry of an iterator that must belong to `owner`, and be at an element or the end. */
  static entryIn(owner: HashTable, iterator: unknown): number {
    if (!(iterator instanceof HashIterator) || !owner.isSame(iterator.owner)) throw foreignError();
    return iterator.locate();
  }

  /** @internal The entries at which a range of `owner` starts and ends. */
  static checkRange(owner: HashTable, first: HashIterator<unknown>, last: HashIterator<unknown>): [number, number] {
    const entries: [number, number] = [HashIterator.entryIn(owner, first), HashIterator.entryIn(owner, last)];
    if (isBefore(last.position, first.position)) throw backwardError();
    return entries;
  }

  /** @internal The entry of its element, which must exist. */
  element(): number {
    const entry = this.locate();
    if (entry < 0) throw outsideError('read, write or erase');
    return entry;
  }

  /** @internal The entry of its element, or `NO_ENTRY` at the end. */
  private locate(): number {
    const { owner, position } = this;
    owner.live();
    if (position === END) return NO_ENTRY;
    const entry = owner.locate(position);
    if (entry < 0) throw goneError();
    if (entry !== position.entry) this.position = owner.positionAt(entry);
    return entry;
  }
}

/**
 * The iterator of a `HashMap` or a `HashMultiMap`.
 * @category Iterators
 */
export class HashMapIterator<K, V> extends HashIterator<Entry<K, V>> {
  /** The key of the element. */
  get key(): K {
    const entry = this.element();
    return this.owner.table.keyAt(entry) as K;
  }

  /** The value of the element. Assign to it to change the map. */
  get mapped(): V {
    const entry = this.element();
    return this.owner.table.valueAt(entry) as V;
  }

  set mapped(value: Input<V>) {
    this.owner.checkIdle();
    this.owner.setValue(this.element(), value);
  }
}
