import { SortedArray as HeapSortedArray } from '#heap/containers/flat/sorted-array.js';
import { boundOf, SortedArray } from '#plain/containers/flat/sorted-array.js';
import type { Allocator } from '../../allocators/allocator.js';
import { checkCount, checkFunction } from '../../checks.js';
import { Yield, type Walk } from '../../iterators/walk.js';
import { HANDLE, structureOf, type Handle } from '../handle.js';
import { mapSlots } from '../keyed/entry-slots.js';
import type { Entry } from '../keyed/keyed.js';
import { Ordered } from '../keyed/ordered.js';
import type { OrderedStructure } from '../keyed/scan.js';
import { ContainerKind } from '../kind.js';
import type { FlatIterator } from './flat-iterator.js';

/** @internal */
export function flatKind(name: string, isMap: boolean, multi: boolean): ContainerKind<SortedArray> {
  const copies = { Plain: SortedArray, Heap: HeapSortedArray, segment: 'SortedArray' } as const;
  return new ContainerKind({ name, isMap, multi, options: ['compare'], elementSlots: isMap ? mapSlots : undefined, ...copies });
}

/** @internal What `insert` does: an iterator to the element with the key, and whether that is the new one. */
export function insertElement<It>(array: SortedArray, element: unknown): [It, boolean] {
  const { entrySlots } = array;
  const place = array.insert(entrySlots.keyOf(element), entrySlots.mappedOf(element), false);
  return [array.iteratorAt(boundOf(place)) as It, place < 0];
}

/** @internal The value for `key` after an insert. */
export function valueAfter<K, V>(array: SortedArray<K, V>, key: K, value: unknown, replace: boolean): V {
  const index = boundOf(array.insert(key, value, replace));
  array.checkLive();
  return array.mappedAt(index);
}

/**
 * A set or a map in sorted arrays: the smallest and the quickest to scan, for data that is mostly read. A search is
 * O(log n) and `nth` is O(1), but one insert or erase is O(n). To add m elements, pass them to the constructor,
 * `insertRange` or `merge`, which take O(n + m log(n + m)).
 *
 * Iterators and a loop over the whole container go by position, as on a `Vector`. To erase while walking, loop over
 * `scan()` or `range()`, use `eraseIf`, or carry on from the iterator that `erase` returns.
 * @category Containers
 */
export abstract class Flat<K, V, T, A extends Allocator<T>, It extends FlatIterator<T>> extends Ordered<K, V, T, A, It> {
  /** @internal */
  declare readonly [HANDLE]: Handle<OrderedStructure<K, V, T, It> & SortedArray<K, V, T>>;

  get size(): number {
    return this[HANDLE].structure.size;
  }

  /** How many elements fit before it must reallocate. */
  get capacity(): number {
    const array = structureOf(this);
    array.checkLive();
    return array.capacity;
  }

  begin(): It {
    return this[HANDLE].structure.begin();
  }

  end(): It {
    return this[HANDLE].structure.end();
  }

  find(key: K): It {
    const array = this[HANDLE].structure;
    const index = array.search(key, false);
    return index < 0 ? array.end() : array.iteratorAt(index);
  }

  has(key: K): boolean {
    return this[HANDLE].structure.search(key, false) >= 0;
  }

  count(key: K): number {
    return this[HANDLE].structure.equalRun(key)[1];
  }

  rank(key: K): number {
    return boundOf(this[HANDLE].structure.search(key, false));
  }

  lowerBound(key: K): It {
    const array = this[HANDLE].structure;
    return array.iteratorAt(boundOf(array.search(key, false)));
  }

  upperBound(key: K): It {
    const array = this[HANDLE].structure;
    return array.iteratorAt(boundOf(array.search(key, true)));
  }

  floor(key: K): It {
    return lastBefore(this[HANDLE].structure, key, true) as It;
  }

  lower(key: K): It {
    return lastBefore(this[HANDLE].structure, key, false) as It;
  }

  front(): T | undefined {
    const array = this[HANDLE].structure;
    return array.size > 0 ? array.loadAt(0) : undefined;
  }

  back(): T | undefined {
    const array = this[HANDLE].structure;
    return array.size > 0 ? array.loadAt(array.length - 1) : undefined;
  }

  popFront(): T | undefined {
    return this[HANDLE].structure.pop(false);
  }

  popBack(): T | undefined {
    return this[HANDLE].structure.pop(true);
  }

  [Symbol.iterator](): Walk<T extends Entry<K, V> ? T & [K, V] : T> {
    return this[HANDLE].structure[Symbol.iterator]() as Walk<never>;
  }

  forEach(callback: (value: V, key: K, container: this) => void, thisArg?: unknown): void {
    checkFunction(callback, 'The callback');
    for (const [key, value] of structureOf(this).walk(Yield.Entries) as Walk<[K, V]>) callback.call(thisArg, value, key, this);
  }

  /** Removes all elements, and keeps the capacity; in a transaction, only if the elements own no memory. */
  override clear(): void {
    structureOf(this).clear();
  }

  /** Makes room for `capacity` elements in all. */
  reserve(capacity: number): void {
    checkCount(capacity, 'capacity');
    structureOf(this).reserve(capacity);
  }

  /** Gives back the memory that the elements do not need. */
  shrinkToFit(): void {
    structureOf(this).shrinkToFit();
  }
}

/** An iterator to the element before the lower or upper bound of `key`, or the end if there is none. */
function lastBefore<K, V, T>(array: SortedArray<K, V, T>, key: K, upper: boolean): FlatIterator<T> {
  const bound = boundOf(array.search(key, upper));
  return bound > 0 ? array.iteratorAt(bound - 1) : array.end();
}
