import { KeyedHeap as HeapKeyedHeap } from '#heap/containers/priority-map/keyed-heap.js';
import { KeyedHeap as PlainKeyedHeap } from '#plain/containers/priority-map/keyed-heap.js';
import type { Allocator } from '../../allocators/allocator.js';
import type { Walk } from '../../iterators/walk.js';
import { Feature } from '../../memory/features.js';
import { whileLocked } from '../../storage/reentrancy.js';
import type { Input, Nested } from '../../types/input.js';
import { descending, type Comparator } from '../../types/order.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOrderOptions } from '../container-type.js';
import { Container, traitsOf } from '../container.js';
import { copyOf } from '../copying.js';
import { attach, HANDLE, structureOf, type Handle } from '../handle.js';
import type { HashOptions } from '../hash/hashed.js';
import { hasherFor } from '../hash/hashers.js';
import { mapSlots } from '../keyed/entry-slots.js';
import type { Entry } from '../keyed/keyed.js';
import { construct, ContainerKind } from '../kind.js';

const PRIORITY_MAP = /* @__PURE__ */ new ContainerKind({
  name: 'PriorityMap', isMap: true, unordered: true, options: ['compare', 'hash', 'equals'], elementSlots: mapSlots,
  Plain: PlainKeyedHeap, Heap: HeapKeyedHeap, segment: 'KeyedHeap', features: Feature.PriorityMap,
});

/**
 * The options of a {@link PriorityMap}. `hash` and `equals` are for the keys.
 * @category Containers
 */
export interface PriorityMapOptions<K, P, A> extends HashOptions<K, Entry<K, P>, A> {
  /** The order of the priorities, in which elements leave. By default `descending`: the greatest first. */
  readonly compare?: Comparator<P>;
}

/** Whether each element of `other` is equal to a different one of `map`, by the key rules of `map`. */
function pairsWith<K, P>(map: PriorityMap<K, P>, other: PriorityMap<K, P>): boolean {
  const heap = structureOf(map);
  const type = heap.slots.type.parts[1].forComparingWith(traitsOf(other).type.parts[1]);
  return whileLocked(heap, () => {
    const table = heap.live();
    const paired = new Uint8Array(heap.used);
    for (const [key, priority] of other) {
      const entry = heap.search(table, key);
      if (entry < 0 || paired[entry]++ > 0 || !type.equals(table.valueAt(entry), priority)) return false;
    }
    return true;
  });
}

/**
 * A priority queue whose elements are `[key, priority]`, and in which a key occurs once. So a priority can be looked up,
 * changed or removed by its key. `set`, `delete` and `pop` are O(log n); `get`, `has` and `top` are O(1).
 *
 * The order is that of a {@link PriorityQueue}: the greatest priority first, or the least with `ascending`. Keys are told
 * apart as in a {@link HashMap}. A `for…of` loop gives the top first, and the rest in the order of the heap, which is not
 * sorted. If the comparator throws, nothing has changed.
 *
 * @example
 * ```ts
 * import { ascending, PriorityMap } from 'stowage';
 *
 * const due = new PriorityMap([['ship', 9], ['test', 5]], { compare: ascending });
 * due.set('ship', 2);
 * console.log(due.pop(), due.get('test')); // [ 'ship', 2 ] 5
 * ```
 * @category Containers
 */
export class PriorityMap<K = unknown, P = unknown, A extends Allocator<Entry<K, P>> = Allocator<Entry<K, P>>>
  extends Container<Entry<K, P>, A> {
  /** @internal */
  declare readonly [HANDLE]: Handle<PlainKeyedHeap<K, P>>;

  /** An empty map. */
  constructor(options?: PriorityMapOptions<K, P, A>);
  /** A map of `items`, whose key and priority types are those of the allocator. */
  constructor(items: Iterable<NoInfer<Entry<Input<K>, Input<P>>>>, options: PriorityMapOptions<K, P, A> & { allocator: object });
  /** A map of `items`. Of several with one key, the last priority is kept. */
  constructor(items?: Iterable<Entry<K, P>> | null, options?: PriorityMapOptions<K, P, A>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attach(this, construct(PRIORITY_MAP, first, second));
  }

  get size(): number {
    return this[HANDLE].structure.size;
  }

  /** Whether `key` is there. */
  has(key: K): boolean {
    return this[HANDLE].structure.has(key);
  }

  /** The priority of `key`, or `undefined` if it is not there. */
  get(key: K): P | undefined {
    return this[HANDLE].structure.get(key);
  }

  /**
   * Adds `key`, or changes its priority, and returns this map. If it throws, nothing has changed.
   * @throws TypeError if the order has no place for the priority, as for NaN.
   */
  set(key: K, priority: Input<P>): this {
    this[HANDLE].structure.set(key, priority);
    return this;
  }

  /** Removes `key`, and returns whether it was there. */
  delete(key: K): boolean {
    return this[HANDLE].structure.delete(key);
  }

  /** The element whose priority is the first in the comparator's order, or `undefined` if there is none. */
  top(): [key: K, priority: P] | undefined {
    return this[HANDLE].structure.top();
  }

  /** Removes the top and returns it, or `undefined` if there is none. */
  pop(): [key: K, priority: P] | undefined {
    return this[HANDLE].structure.pop();
  }

  [Symbol.iterator](): Walk<[K, P]> {
    return this[HANDLE].structure[Symbol.iterator]();
  }

  /** Whether `other` is a priority map with the same keys, and equal priorities for them. */
  override equals(other: Container<Entry<K, P>>): boolean {
    traitsOf(other);
    // The tag serves for a map of another copy of the package.
    if (other.size !== this.size || !(other instanceof PriorityMap || other[Symbol.toStringTag] === PRIORITY_MAP.spec.name)) return false;
    return pairsWith(this, other as this) || (other instanceof PriorityMap && pairsWith(other as this, this));
  }

  /** A copy, with the same options unless `options` gives others. */
  clone<B extends Allocator<Entry<K, P>> = A>(options?: PriorityMapOptions<K, P, B>): PriorityMap<K, P, B> {
    return new PriorityMap(copyOf(structureOf(this), options) as never);
  }

  override swap(other: PriorityMap<K, P>): void {
    super.swap(other);
  }

  /** @internal Jest and Vitest compare two iterables in order, unless they carry this mark of Immutable.js. */
  get '@@__IMMUTABLE_KEYED__@@'(): boolean {
    return true;
  }
}

/**
 * A nested or named {@link PriorityMap}.
 * @category Element types
 */
export function priorityMap<K, P>(key: Type<K>, priority: Type<P>, options?: StoredOrderOptions<P>): Type<PriorityMap<K, P> & Nested> {
  const type = containerType<PriorityMap<K, P>>('priorityMap', PriorityMap, PRIORITY_MAP, [key, priority], options, descending);
  // A key that cannot be hashed is refused now, rather than at the first use.
  hasherFor(key);
  return type;
}
