import type { Allocator } from '../../allocators/allocator.js';
import { checkCount } from '../../checks.js';
import type { SequenceIterator } from '../../iterators/index-iterator.js';
import type { Input } from '../../types/input.js';
import { changesOf, patchOf, type Patch } from '../../types/patch.js';
import { HANDLE, structureOf, type Handle } from '../handle.js';
import { checkIndex } from '../indexes.js';
import type { IndexedStructure } from './indexed-structure.js';
import { Sequence } from './sequence.js';

/**
 * A sequence with access by index in O(1): `Vector` or `Deque`.
 * @category Containers
 */
export abstract class IndexedSequence<T, A extends Allocator<T>> extends Sequence<T, A, SequenceIterator<T>> {
  /** @internal */
  declare readonly [HANDLE]: Handle<IndexedStructure<T>>;

  /**
   * The element at `index`.
   * @throws RangeError if there is none.
   */
  abstract get(index: number): T;
  /**
   * Overwrites the element at `index`.
   * @throws RangeError if there is none.
   */
  abstract set(index: number, value: Input<T>): void;
  /** The element at `index`, counted from the end if negative, or `undefined` if there is none: as on arrays. */
  abstract at(index: number): T | undefined;

  /**
   * Writes the named fields of the record at `index`, and leaves the others. If it throws, nothing has changed.
   * @throws RangeError if there is no such element.
   */
  patch(index: number, fields: Patch<T>): void {
    const structure = structureOf(this);
    structure.set(index, patchOf(structure.slots.codec, changesOf(fields), () => this.get(index)));
  }

  /**
   * Inserts `value` so that it is the element at `index`, which may be the size. If it throws, nothing has changed.
   * @throws RangeError if `index` is beyond that.
   */
  insertAt(index: number, value: Input<T>): void {
    structureOf(this).insertAt(index, value);
  }

  /**
   * Removes `count` elements from `index` on.
   * @throws RangeError if there are not that many; nothing has then changed.
   */
  eraseAt(index: number, count = 1): void {
    checkCount(count, 'count');
    const structure = structureOf(this);
    structure.checkIdle();
    if (count > 0 || index !== structure.length) checkIndex(index, structure.length);
    if (count > 0) checkIndex(index + count - 1, structure.length);
    structure.eraseAt(index, count);
  }

  /** Gives back the memory that the elements do not need. */
  shrinkToFit(): void {
    structureOf(this).shrinkToFit();
  }
}
