import { Header, pack, release } from '#storage';
import { IndexIterator, type SequenceIterator } from '../../iterators/index-iterator.js';
import type { MutableIndexed, Span } from '../../iterators/indexed.js';
import type { Stored } from '../../memory/layout.js';
import { checkIndex, eraseBounds, markMatches } from '../indexes.js';

/** What the structures of `Vector` and `Deque` share: inserting and erasing, in terms of opening and closing a gap. */
export abstract class IndexedStructure<T = unknown, Shared = unknown> extends Header<T, Shared>
  implements MutableIndexed<T> {
  abstract get origin(): number;
  abstract set(index: number, value: unknown): void;
  abstract pushBack(value: unknown): void;
  abstract popBack(): T | undefined;
  abstract shrinkToFit(): void;
  abstract loadAt(index: number): T;
  abstract peekAt(index: number): Stored;
  /** Overwrites a slot, and frees nothing. */
  abstract storeAt(index: number, stored: Stored): void;
  abstract span(index: number, count: number, writing: boolean): Span | undefined;
  /** Makes `count` empty slots at `index`, and counts them in the length. If it throws, nothing has changed. */
  abstract openGap(index: number, count: number): void;
  /** Removes `count` slots whose elements are destroyed or moved elsewhere. */
  abstract closeGap(index: number, count: number): void;
  abstract iteratorAt(index: number): SequenceIterator<T>;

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
    this.checkLive();
    return this.iteratorAt(0);
  }

  end(): SequenceIterator<T> {
    return this.iteratorAt(this.size);
  }

  /** `storeAt`, for an algorithm that permutes the elements. */
  putAt(index: number, stored: Stored): void {
    this.checkIdle();
    this.storeAt(index, stored);
  }

  addAll(items: Iterable<unknown>): void {
    for (const item of items) this.pushBack(item);
  }

  insertAt(index: number, value: unknown): void {
    this.checkIdle();
    if (index !== this.length) checkIndex(index, this.length);
    const stored = pack(this, this.slots, value);
    try {
      this.openGap(index, 1);
    } catch (error) {
      release(this.slots, stored);
      throw error;
    }
    this.storeAt(index, stored);
  }

  insertPacked(position: SequenceIterator<T>, packed: readonly Stored[], count: number): SequenceIterator<T> {
    const index = IndexIterator.indexIn(this, position);
    if (count > 0) this.openGap(index, count);
    for (let i = 0; i < count; i++) this.storeAt(index + i, packed[i % packed.length]);
    return this.iteratorAt(index);
  }

  erase(first: SequenceIterator<T>, last: SequenceIterator<T> | undefined): SequenceIterator<T> {
    this.checkIdle();
    const [from, to] = eraseBounds(this, first, last);
    this.eraseAt(from, to - from);
    return this.iteratorAt(from);
  }

  eraseAt(index: number, count: number): void {
    const { slots } = this;
    if (slots.owning) for (let i = 0; i < count; i++) slots.release(this.peekAt(index + i));
    if (count > 0) this.closeGap(index, count);
  }

  dropBack(count: number): void {
    this.eraseAt(this.length - count, count);
  }

  eraseIf(predicate: (element: T) => unknown): number {
    const marks = markMatches(this, predicate);
    let kept = 0;
    for (let index = 0; index < marks.length; index++) {
      if (marks[index]) this.slots.release(this.peekAt(index));
      else if (kept++ < index) this.storeAt(kept - 1, this.peekAt(index));
    }
    if (kept < marks.length) this.closeGap(kept, marks.length - kept);
    return marks.length - kept;
  }
}
