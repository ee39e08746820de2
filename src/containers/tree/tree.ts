import { BTree as HeapBTree } from '#heap/containers/tree/b-tree.js';
import { BTree as PlainBTree } from '#plain/containers/tree/b-tree.js';
import type { Allocator } from '../../allocators/allocator.js';
import { checkFunction } from '../../checks.js';
import type { Walk } from '../../iterators/walk.js';
import type { Variant } from '../../storage/config.js';
import { HANDLE, type Handle } from '../handle.js';
import { mapSlots } from '../keyed/entry-slots.js';
import type { Entry } from '../keyed/keyed.js';
import { Ordered } from '../keyed/ordered.js';
import type { OrderedStructure } from '../keyed/scan.js';
import { ContainerKind } from '../kind.js';
import { Bound } from './bound.js';
import type { TreeIterator } from './tree-iterator.js';

/** @internal */
export function treeKind(variant: Variant): ContainerKind<PlainBTree> {
  const elementSlots = variant.isMap ? mapSlots : undefined;
  return new ContainerKind({ ...variant, options: ['compare'], Plain: PlainBTree, Heap: HeapBTree, segment: 'BTree', elementSlots });
}

/**
 * A set or a map in a B+tree. A search, an insert and an erase are O(log n), and building from sorted items is O(n).
 * `for…of` and `forEach` tolerate any change during the loop.
 * @category Containers
 */
export abstract class Tree<K, V, T, A extends Allocator<T>, It extends TreeIterator<T>> extends Ordered<K, V, T, A, It> {
  /** @internal */
  declare readonly [HANDLE]: Handle<PlainBTree & OrderedStructure<K, V, T, It>>;

  get size(): number {
    return this[HANDLE].structure.size;
  }

  begin(): It {
    return this[HANDLE].structure.begin() as It;
  }

  end(): It {
    return this[HANDLE].structure.end() as It;
  }

  find(key: K): It {
    const tree = this[HANDLE].structure;
    const cursor = tree.cursorAtBound(key, Bound.Lower);
    return (tree.slot >= 0 ? tree.iterator(cursor) : tree.end()) as It;
  }

  has(key: K): boolean {
    return this[HANDLE].structure.has(key);
  }

  count(key: K): number {
    const tree = this[HANDLE].structure;
    return tree.config.variant.multi ? tree.rank(key, Bound.Upper) - tree.rank(key, Bound.Lower) : +tree.has(key);
  }

  lowerBound(key: K): It {
    const tree = this[HANDLE].structure;
    return tree.iterator(tree.cursorAtBound(key, Bound.Lower)) as It;
  }

  upperBound(key: K): It {
    const tree = this[HANDLE].structure;
    return tree.iterator(tree.cursorAtBound(key, Bound.Upper)) as It;
  }

  floor(key: K): It {
    const tree = this[HANDLE].structure;
    return tree.iterator(tree.cursorAtBound(key, Bound.Upper).backward()) as It;
  }

  lower(key: K): It {
    const tree = this[HANDLE].structure;
    return tree.iterator(tree.cursorAtBound(key, Bound.Lower).backward()) as It;
  }

  rank(key: K): number {
    return this[HANDLE].structure.rank(key, Bound.Lower);
  }

  front(): T | undefined {
    return this[HANDLE].structure.outermost(false) as T | undefined;
  }

  back(): T | undefined {
    return this[HANDLE].structure.outermost(true) as T | undefined;
  }

  popFront(): T | undefined {
    return this[HANDLE].structure.pop(false) as T | undefined;
  }

  popBack(): T | undefined {
    return this[HANDLE].structure.pop(true) as T | undefined;
  }

  forEach(callback: (value: V, key: K, container: this) => void, thisArg?: unknown): void {
    checkFunction(callback, 'The callback');
    this[HANDLE].structure.forEach(callback, thisArg, this);
  }

  [Symbol.iterator](): Walk<T extends Entry<K, V> ? T & [K, V] : T> {
    return this[HANDLE].structure[Symbol.iterator]() as Walk<never>;
  }
}
