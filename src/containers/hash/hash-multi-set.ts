import { MultiTable as HeapMultiTable } from '#heap/containers/hash/multi-table.js';
import type { Allocator } from '../../allocators/allocator.js';
import { Feature } from '../../memory/features.js';
import type { Input, Nested } from '../../types/input.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOptions } from '../container-type.js';
import { copyOf } from '../copying.js';
import { attach, HANDLE, structureOf, type Handle } from '../handle.js';
import { construct, ContainerKind } from '../kind.js';
import type { HashIterator } from './hash-iterator.js';
import { Hashed, type HashOptions } from './hashed.js';
import { hasherFor } from './hashers.js';
import { NativeMulti } from './native-multi.js';

const HASH_MULTI_SET = /* @__PURE__ */ new ContainerKind<HeapMultiTable>({
  name: 'HashMultiSet', multi: true, unordered: true, options: ['hash', 'equals'],
  Plain: NativeMulti, Heap: HeapMultiTable, segment: 'MultiTable', features: Feature.HashMulti,
});

/**
 * A set in a hash table in which a key may occur many times. A walk gives the keys in the order in which they first came,
 * and equal ones together, in the order of their insertion.
 *
 * @example
 * ```ts
 * import { HashMultiSet } from 'stowage';
 *
 * const letters = new HashMultiSet([...'banana']);
 * console.log(letters.count('a'), letters.toArray().join('')); // 3 baaann
 * ```
 * @category Containers
 */
export class HashMultiSet<T = unknown, A extends Allocator<T> = Allocator<T>> extends Hashed<T, T, T, A, HashIterator<T>> {
  /** @internal */
  declare readonly [HANDLE]: Handle<HeapMultiTable<T, T, T, HashIterator<T>>>;

  /** An empty multiset. */
  constructor(options?: HashOptions<T, T, A>);
  /** A multiset of `items`, whose element type is that of the allocator. */
  constructor(items: Iterable<NoInfer<Input<T>>>, options: HashOptions<T, T, A> & { allocator: object });
  /** A multiset of `items`. */
  constructor(items?: Iterable<T> | null, options?: HashOptions<T, T, A>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attach(this, construct(HASH_MULTI_SET, first, second));
  }

  /** Adds `key` after those that equal it, and returns an iterator to it. O(1), however many those are. */
  insert(key: T): HashIterator<T> {
    return this[HANDLE].structure.insertAndPoint(key, undefined);
  }

  /** The iterators that enclose the elements that equal `key`. Both are `end()` if there is none. */
  equalRange(key: T): [first: HashIterator<T>, last: HashIterator<T>] {
    return structureOf(this).equalRange(key);
  }

  /** Removes every element that equals `key`, and returns how many there were. */
  delete(key: T): number {
    return this[HANDLE].structure.deleteAll(key);
  }

  /** A copy, with the same allocator, `hash` and `equals` unless `options` gives others. */
  clone<B extends Allocator<T> = A>(options?: HashOptions<T, T, B>): HashMultiSet<T, B> {
    return new HashMultiSet(copyOf(structureOf(this), options) as never);
  }

  override swap(other: HashMultiSet<T>): void {
    super.swap(other);
  }
}

/**
 * A nested or named {@link HashMultiSet}.
 * @category Element types
 */
export function hashMultiSet<T>(element: Type<T>, options?: StoredOptions): Type<HashMultiSet<T> & Nested> {
  const type = containerType<HashMultiSet<T>>('hashMultiSet', HashMultiSet, HASH_MULTI_SET, [element], options);
  // A key that cannot be hashed is refused now, rather than at the first use.
  hasherFor(element);
  return type;
}
