import type { Allocator } from '../../allocators/allocator.js';
import { checkFunction, figure, show } from '../../checks.js';
import type { Reversed } from '../../iterators/categories.js';
import { IndexIterator, SequenceIterator } from '../../iterators/index-iterator.js';
import { IndexWalk, type MutableIndexed, type Span } from '../../iterators/indexed.js';
import type { Walk } from '../../iterators/walk.js';
import type { Stored } from '../../memory/layout.js';
import type { Input } from '../../types/input.js';
import { eraseBounds, markDoomed } from './index-erasure.js';
import { Sequence } from './sequence.js';

export function isIndex(index: number, size: number): boolean {
  return typeof index === 'number' && index < size && index >>> 0 === index;
}

/** Throws unless `index` names an element. */
export function checkIndex(index: number, size: number): void {
  if (!isIndex(index, size)) throw indexError(index, size);
}

function indexError(index: number, size: number): Error {
  const Problem = typeof index === 'number' ? RangeError : TypeError;
  return new Problem(`Index ${show(index)} is outside a container of ${figure(size)} elements.`);
}

/**
 * A sequence with access by index in O(1): `Vector` or `Deque`.
 * @category Containers
 */
export abstract class IndexedSequence<T, A extends Allocator<T>> extends Sequence<T, A, SequenceIterator<T>> {
  /**
   * The element at `index`.
   * @throws RangeError if there is none.
   */
  abstract get(index: number): T;
  /** Gives back the memory that the elements do not need. */
  abstract shrinkToFit(): void;

  /** @internal */
  abstract readonly origin: number;
  /** @internal */
  abstract peekAt(index: number): Stored;
  /** @internal */
  abstract putAt(index: number, stored: Stored): void;
  /** @internal */
  abstract span(index: number, count: number, writing: boolean): Span | undefined;
  /** @internal Makes `count` empty slots at `index`, and counts them in the size. If it throws, nothing has changed. */
  abstract openGap(index: number, count: number): void;
  /** @internal Removes `count` slots whose elements are destroyed or moved elsewhere. */
  protected abstract closeGap(index: number, count: number): void;

  /**
   * Overwrites the element at `index`.
   * @throws RangeError if there is none.
   */
  set(index: number, value: Input<T>): void {
    const { slots } = this;
    checkIndex(index, this.size);
    let spare = slots.pack(value);
    try {
      // Packing can run a getter of the value's, which may remove this element.
      checkIndex(index, this.size);
      const old = this.peekAt(index);
      this.putAt(index, spare);
      spare = old;
    } finally {
      slots.release(spare);
    }
  }

  /** The element at `index`, counted from the end if negative, or `undefined` if there is none: as on arrays. */
  at(index: number): T | undefined {
    const { size } = this;
    const whole = Math.trunc(index) || 0;
    const position = whole < 0 ? whole + size : whole;
    return position >= 0 && position < size ? this.loadAt(position) : undefined;
  }

  front(): T | undefined {
    return this.size > 0 ? this.loadAt(0) : undefined;
  }

  back(): T | undefined {
    const { size } = this;
    return size > 0 ? this.loadAt(size - 1) : undefined;
  }

  begin(): SequenceIterator<T> {
    return this.iteratorAt(0);
  }

  end(): SequenceIterator<T> {
    return this.iteratorAt(this.size);
  }

  rbegin(): Reversed<SequenceIterator<T>> {
    return this.end().reversed();
  }

  rend(): Reversed<SequenceIterator<T>> {
    return this.begin().reversed();
  }

  [Symbol.iterator](): Walk<T> {
    return new IndexWalk<T>(this);
  }

  eraseIf(predicate: (element: T) => unknown): number {
    checkFunction(predicate, 'The predicate');
    const doomed = markDoomed(this, predicate);
    let kept = 0;
    for (let index = 0; index < doomed.length; index++) {
      if (doomed[index]) this.slots.release(this.peekAt(index));
      else if (kept++ < index) this.putAt(kept - 1, this.peekAt(index));
    }
    if (kept < doomed.length) this.closeGap(kept, doomed.length - kept);
    return doomed.length - kept;
  }

  /** @internal */
  loadAt(index: number): T {
    return this.slots.unpack(this.peekAt(index));
  }

  /** @internal */
  protected insertPacked(position: SequenceIterator<T>, packed: readonly Stored[], count: number): SequenceIterator<T> {
    const index = IndexIterator.indexIn(this, position);
    if (count > 0) this.openGap(index, count);
    for (let i = 0; i < count; i++) this.putAt(index + i, packed[i % packed.length]);
    return this.iteratorAt(index);
  }

  /** @internal */
  protected eraseForward(first: SequenceIterator<T>, last: SequenceIterator<T> | undefined): SequenceIterator<T> {
    const [from, to] = eraseBounds(this, first, last);
    this.eraseAt(from, to - from);
    return this.iteratorAt(from);
  }

  /** @internal */
  protected dropBack(count: number): void {
    this.eraseAt(this.size - count, count);
  }

  /** @internal */
  private eraseAt(index: number, count: number): void {
    const { slots } = this;
    if (slots.owning) for (let i = 0; i < count; i++) slots.release(this.peekAt(index + i));
    if (count > 0) this.closeGap(index, count);
  }

  /** @internal */
  private iteratorAt(index: number): SequenceIterator<T> {
    this.live();
    return new SequenceIterator<T>(this satisfies MutableIndexed<T>, index);
  }
}
