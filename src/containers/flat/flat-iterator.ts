import { IndexIterator } from '../../iterators/index-iterator.js';
import type { Indexed } from '../../iterators/indexed.js';
import { readOnlyError } from '../../iterators/iterator-errors.js';
import { Yield } from '../../iterators/walk.js';
import type { Input } from '../../types/input.js';
import type { Entry } from '../legacy/keyed.js';

/** What the iterator of a flat map needs of its container. */
export interface IndexedEntries<K, V> extends Indexed<Entry<K, V>> {
  keyAt(index: number): K;
  mappedAt(index: number): V;
  setMappedAt(index: number, value: unknown): void;
}

/**
 * The iterator of a flat container. It is a position: after an insert or erase it sees whichever element is then there.
 * @category Iterators
 */
export class FlatIterator<T> extends IndexIterator<T> {
  /** Its element cannot be overwritten, because that could change the order. */
  get readOnly(): true {
    return true;
  }

  get value(): T {
    return this.get(0);
  }

  /** @internal */
  set value(_value: T) {
    throw readOnlyError();
  }

  clone(): this {
    return new (this.constructor as new (source: Indexed<T>, index: number) => this)(this.source, this.index);
  }
}

/**
 * The iterator of a `FlatMap` or a `FlatMultiMap`.
 * @category Iterators
 */
export class FlatMapIterator<K, V> extends FlatIterator<Entry<K, V>> {
  /** @internal */
  declare readonly source: IndexedEntries<K, V>;

  /** The key of the element. */
  get key(): K {
    return this.source.keyAt(this.elementAt(0));
  }

  /** The value of the element. Assign to it to change the map. */
  get mapped(): V {
    return this.source.mappedAt(this.elementAt(0));
  }

  set mapped(value: Input<V>) {
    this.source.setMappedAt(this.elementAt(0), value);
  }
}

/** The keys, values or entries of a flat container, as a sequence to walk. */
export class Projection {
  constructor(
    private readonly source: Pick<IndexedEntries<unknown, unknown>, 'size' | 'keyAt' | 'mappedAt'>,
    private readonly what: Yield,
    private readonly isMap: boolean,
  ) {}

  get size(): number {
    return this.source.size;
  }

  loadAt(index: number): unknown {
    const { source, what } = this;
    const value = this.isMap && what !== Yield.Keys ? source.mappedAt(index) : source.keyAt(index);
    return what === Yield.Entries ? [source.keyAt(index), value] : value;
  }
}
