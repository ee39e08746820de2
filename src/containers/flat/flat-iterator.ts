import { IndexIterator } from '../../iterators/index-iterator.js';
import type { Indexed } from '../../iterators/indexed.js';
import { readOnlyError } from '../../iterators/iterator-errors.js';
import { Yield, type Walk } from '../../iterators/walk.js';
import type { Input } from '../../types/input.js';
import type { Entry } from '../keyed/keyed.js';
import { SubrangeWalk, type FlatSource } from './flat-cursor.js';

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

  /** @internal */
  walkTo(last: unknown, reverse: boolean): Walk<T> {
    const source = this.source as FlatSource<unknown, unknown, T>;
    const start = IndexIterator.indexIn(source, this);
    const stop = IndexIterator.indexIn(source, last);
    return new SubrangeWalk(source, reverse ? stop : start, reverse ? start : stop, reverse);
  }
}

/**
 * The iterator of a `FlatMap` or a `FlatMultiMap`.
 * @category Iterators
 */
export class FlatMapIterator<K, V> extends FlatIterator<Entry<K, V>> {
  /** @internal */
  declare readonly source: FlatSource<K, V, Entry<K, V>>;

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
    private readonly source: Pick<FlatSource<unknown, unknown, unknown>, 'size' | 'keyAt' | 'mappedAt'>,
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
