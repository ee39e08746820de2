import type { Slots } from '../allocators/slots.js';
import type { Kind, Stored } from '../memory/layout.js';
import { WalkBase } from './walk.js';

/** Stored elements that lie side by side in one array, from `start` on. */
export interface Span {
  readonly kind: Kind;
  readonly array: Stored[];
  readonly start: number;
}

/** What a random-access iterator walks. Its methods trust their index; `size` throws if the container is disposed. */
export interface Indexed<T> {
  readonly size: number;
  /** The position of element 0, which wraps at 32 bits. Only a deque's is not 0: it moves with pushes at the front. */
  readonly origin: number;
  /** Absent for a native array, whose elements are their own stored form. */
  readonly slots: Slots<T> | undefined;
  loadAt(index: number): T;
  /** Whether `other` is the same sequence, perhaps through another handle. */
  isSame(other: object): boolean;
  /** The array that holds the elements from `index` on, if one holds all `count`. `writing` passes the write seam. */
  span(index: number, count: number, writing: boolean): Span | undefined;
}

/** An indexed sequence whose elements can be overwritten and permuted. */
export interface MutableIndexed<T> extends Indexed<T> {
  set(index: number, value: unknown): void;
  peekAt(index: number): Stored;
  putAt(index: number, stored: Stored): void;
}

/** Walks by index up to the current size, as the iterator of an array does. */
export class IndexWalk<T> extends WalkBase {
  private index = 0;

  constructor(private readonly source: Pick<Indexed<T>, 'size' | 'loadAt'>) {
    super();
  }

  next(): IteratorResult<T, undefined> {
    const { source, index } = this;
    const done = index < 0 || index >= source.size;
    this.index = done ? -1 : index + 1;
    // One object literal for both outcomes lets the engine do without it in a for…of loop.
    return { value: done ? undefined : source.loadAt(index), done } as IteratorResult<T, undefined>;
  }
}
