import type { Slots } from '../allocators/slots.js';
import type { Stored } from '../memory/layout.js';
import type { Input } from '../types/input.js';
import type { RandomAccessIterator, Reversed } from './categories.js';
import type { Indexed, MutableIndexed } from './indexed.js';
import { checkSteps, foreignError, outsideError } from './iterator-errors.js';
import { ReverseIndexIterator } from './reverse-index-iterator.js';

/**
 * A position in a container whose elements are numbered. It stays at its position when elements move.
 * @category Iterators
 */
export abstract class IndexIterator<T> implements RandomAccessIterator<T> {
  /** @internal */
  position: number;

  /** @internal */
  constructor(/** @internal */ readonly source: Indexed<T>, index: number) {
    this.position = (source.origin + index) | 0;
  }

  /** @internal */
  get index(): number {
    return (this.position - this.source.origin) | 0;
  }

  /** @internal */
  get slots(): Slots<T> | undefined {
    return this.source.slots;
  }

  abstract readonly value: T;

  /** Whether it stands past the last element. */
  get atEnd(): boolean {
    return this.index >= this.source.size;
  }

  /** The element, or `undefined` at the end. */
  peek(): T | undefined {
    return this.atEnd ? undefined : this.value;
  }

  next(): this {
    if (this.index >= this.source.size) throw outsideError('step');
    this.position = (this.position + 1) | 0;
    return this;
  }

  prev(): this {
    return this.advance(-1);
  }

  advance(n: number): this {
    const target = this.index + checkSteps(n);
    if (target > this.source.size || target < 0) throw outsideError('step');
    this.position = (this.position + n) | 0;
    return this;
  }

  get(n: number): T {
    return this.source.loadAt(this.elementAt(n));
  }

  abstract clone(): this;

  equals(other: IndexIterator<T>): boolean {
    return this.distanceTo(other) === 0;
  }

  distanceTo(other: IndexIterator<T>): number {
    const { source } = this;
    if (!(other instanceof IndexIterator) || (other.source !== source && !source.isSame(other.source))) throw foreignError();
    return (other.position - this.position) | 0;
  }

  compare(other: IndexIterator<T>): number {
    return Math.sign(0 - this.distanceTo(other));
  }

  /** @internal The reverse iterator that has this one as its base. */
  reversed(): Reversed<this> {
    return new ReverseIndexIterator(this) as unknown as Reversed<this>;
  }

  /** @internal The index of the element `n` positions from here, which must exist. */
  elementAt(n: number): number {
    const index = this.index + checkSteps(n);
    if (index >= this.source.size || index < 0) throw outsideError('read or write');
    return index;
  }

  /** @internal Throws for a position that has no element, or first for a container that was disposed of. */
  refuse(action: string): never {
    void this.source.size;
    throw outsideError(action);
  }

  /** @internal This position's index in `container`, from 0 to its size. */
  static indexIn(container: Indexed<unknown>, iterator: unknown): number {
    const { size } = container;
    if (!(iterator instanceof IndexIterator) || !container.isSame(iterator.source)) throw foreignError();
    const { index } = iterator;
    if (index > size || index < 0) throw outsideError('use an iterator');
    return index;
  }
}

/**
 * The iterator of a `Vector`, a `Deque`, an array or a typed array.
 * @category Iterators
 */
export class SequenceIterator<T> extends IndexIterator<T> {
  /** @internal */
  declare readonly source: MutableIndexed<T>;

  get value(): T {
    return this.source.loadAt(this.elementAt(0));
  }

  set value(value: Input<T>) {
    this.source.set(this.elementAt(0), value);
  }

  /** @internal The element as it is stored, for algorithms that permute. */
  get stored(): Stored {
    return this.source.peekAt(this.elementAt(0));
  }

  /** @internal */
  set stored(stored: Stored) {
    this.source.putAt(this.elementAt(0), stored);
  }

  /** Overwrites the element `n` positions from here. */
  set(n: number, value: Input<T>): void {
    this.source.set(this.elementAt(n), value);
  }

  clone(): this {
    return new (this.constructor as new (source: Indexed<T>, index: number) => this)(this.source, this.index);
  }
}
