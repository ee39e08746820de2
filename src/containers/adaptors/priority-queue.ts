import { BinaryHeap as HeapBinaryHeap } from '#heap/containers/adaptors/binary-heap.js';
import { BinaryHeap } from '#plain/containers/adaptors/binary-heap.js';
import { mergeSort } from '../../algorithms/core/merge-sort.js';
import type { Allocator } from '../../allocators/allocator.js';
import { checkFunction, isIterable } from '../../checks.js';
import { NULL } from '../../memory/pointer.js';
import { outOfLine } from '../../out-of-line.js';
import type { RawOptions } from '../../storage/config.js';
import { whileLocked } from '../../storage/reentrancy.js';
import { Structure } from '../../storage/structure.js';
import type { Input, Nested } from '../../types/input.js';
import { orderFor } from '../../types/null-order.js';
import { checkOrder, comparatorOr, descending, type Comparator } from '../../types/order.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOrderOptions } from '../container-type.js';
import { traitsOf, type Container } from '../container.js';
import type { Deque } from '../deque/deque.js';
import { HANDLE, SEQUENCE, structureOf, type Handle } from '../handle.js';
import { ContainerKind, kindOf, type KindSpec } from '../kind.js';
import { compareInOrder } from '../lexicographic.js';
import type { ContainerOptions } from '../options.js';
import { insertItems } from '../sequences/sequence.js';
import { Vector, VECTOR } from '../vector/vector.js';
import { Adaptor, Backing, containerFor, copyFor, optionsOf, type AdaptorKind, type AnySequence } from './adaptor.js';

/**
 * The options of a {@link PriorityQueue}.
 * @category Containers
 */
export interface PriorityQueueOptions<T, A extends Allocator<T>> extends ContainerOptions<T, A> {
  /** The order in which elements leave. By default `descending`: the greatest first. */
  readonly compare?: Comparator<T>;
  /** The class of sequence that holds the elements, `Vector` by default; or a sequence for the queue to take over. */
  readonly container?: typeof Vector | typeof Deque | Vector<T, A> | Deque<T, A>;
}

const PRIORITY_QUEUE: AdaptorKind = {
  name: 'PriorityQueue',
  optionNames: ['allocator', 'compare', 'container'],
  sequence: VECTOR,
  needs: 'insertAt',
  suitable: 'Vector or Deque',
};

const heapKinds = /* @__PURE__ */ new Map<ContainerKind, ContainerKind<BinaryHeap>>();

/** The kind of the heaps that lie in one kind of sequence. */
function heapKindOver(sequence: ContainerKind): ContainerKind<BinaryHeap> {
  let kind = heapKinds.get(sequence);
  if (kind) return kind;
  const spec = { name: PRIORITY_QUEUE.name, options: ['compare'], unordered: true, Plain: BinaryHeap, Heap: HeapBinaryHeap, segment: 'BinaryHeap', sequence };
  heapKinds.set(sequence, (kind = new ContainerKind(spec as KindSpec<BinaryHeap>)));
  return kind;
}

const OVER_VECTOR = /* @__PURE__ */ heapKindOver(VECTOR);

function heapBacking(first: unknown, second: unknown): Backing {
  outOfLine(PRIORITY_QUEUE);
  if (first instanceof Structure && second === undefined) return new Backing(first);
  const items = isIterable(first) ? first : undefined;
  const options = optionsOf(PRIORITY_QUEUE, first, second);
  if (options.container === undefined || options.container === Vector) {
    return new Backing(OVER_VECTOR.create(OVER_VECTOR.configFor(options.allocator), options, items));
  }
  comparatorOr(options.compare as Comparator<unknown> | undefined);
  const container = containerFor(PRIORITY_QUEUE, items, options);
  try {
    return new Backing(heapIn(container, options), container);
  } catch (error) {
    if (container !== options.container) container.dispose();
    throw error;
  }
}

/** Makes a heap of the elements of a user's sequence. */
function heapIn(container: AnySequence<unknown>, options: RawOptions): BinaryHeap {
  const sequence = structureOf(container);
  const config = heapKindOver(kindOf(sequence)).configFor(container.allocator);
  const heap = new (config.Class as typeof BinaryHeap)(config as never, NULL, sequence as never);
  if (container.popBack !== Vector.prototype.popBack) heap.subclass = container;
  heap.setOptions(options);
  heap.arrange();
  return heap;
}

/** The elements in their order of leaving. */
function sorted<T>(queue: PriorityQueue<T>, tieBreak?: Comparator<T>): T[] {
  const elements = queue.toArray();
  const heap = structureOf(queue);
  const { ordering } = heap.order;
  whileLocked(heap, () => mergeSort(elements, tieBreak ? (a, b) => checkOrder(ordering(a, b)) || tieBreak(a, b) : ordering));
  return elements;
}

/**
 * A queue whose `top()` is the first element in the order of its comparator: the greatest by default, as in C++, and
 * the least with `ascending` or `(a, b) => a - b`. `top` is O(1), `push` and `pop` are O(log n), and building one from
 * items is O(n). Equal elements leave in no particular order. If the comparator throws, nothing has changed. It may
 * read the queue, but then sees a sift half done, with one element in the place of another.
 *
 * A `for…of` loop and `toArray()` give the top first, and the rest in the order of the heap, which is not sorted.
 * `equals` and `compare` go by the order of leaving instead, and take O(n log n).
 *
 * @example
 * ```ts
 * import { PriorityQueue } from 'stowage';
 *
 * const tasks = new PriorityQueue([{ due: 9, name: 'ship' }], { compare: (a, b) => a.due - b.due });
 * tasks.push({ due: 2, name: 'test' });
 * console.log(tasks.pop()?.name); // test
 * ```
 * @category Containers
 */
export class PriorityQueue<T = unknown, A extends Allocator<T> = Allocator<T>> extends Adaptor<T, A> {
  /** @internal */
  declare readonly [HANDLE]: Handle<BinaryHeap<T>>;
  // It is only in the declarations, where it keeps a stack from passing for a priority queue.
  declare private readonly firstInOrderOut: true;

  /** An empty priority queue. */
  constructor(options?: PriorityQueueOptions<T, A>);
  /** A priority queue of `items`, whose element type is that of the allocator. */
  constructor(items: Iterable<NoInfer<Input<T>>>, options: PriorityQueueOptions<T, A> & Required<ContainerOptions<T, A>>);
  /** A priority queue of `items`. */
  constructor(items?: Iterable<T> | null, options?: PriorityQueueOptions<T, A>);
  constructor(first?: unknown, second?: unknown) {
    super(heapBacking(first, second));
  }

  get size(): number {
    return this[SEQUENCE].ends.size;
  }

  override get [Symbol.toStringTag](): string {
    return PRIORITY_QUEUE.name;
  }

  /** The first element in the comparator's order, or `undefined` if there is none. */
  top(): T | undefined {
    return this[SEQUENCE].ends.front();
  }

  /**
   * Adds an element. If it throws, nothing has changed.
   * @throws TypeError if the order has no place for it, as for NaN.
   */
  push(value: Input<T>): void {
    this[HANDLE].structure.push(value);
  }

  /** Removes the top and returns it, or `undefined` if there is none. If the comparator throws, nothing has changed. */
  pop(): T | undefined {
    return this[HANDLE].structure.pop();
  }

  /**
   * Pushes `value` and then pops, in one step that never grows the queue: O(1) if `value` comes no later than the top, and
   * so is what leaves; else O(log n). If it throws, nothing has changed.
   */
  pushPop(value: Input<T>): T {
    return this[HANDLE].structure.pushPop(value);
  }

  override pushRange(items: Iterable<Input<T>>): void {
    const heap = structureOf(this);
    insertItems(heap, items, (packed) => heap.pushPacked(packed));
  }

  /**
   * Removes every element for which `predicate` is true, and returns how many that were. O(n). If it throws, nothing has changed.
   * @throws TypeError if `predicate` changes the queue.
   */
  eraseIf(predicate: (element: T) => unknown): number {
    checkFunction(predicate, 'The predicate');
    const heap = structureOf(this);
    heap.checkIdle();
    return whileLocked(heap, () => heap.eraseIf(predicate));
  }

  /**
   * Exchanges elements, and comparators with them, with a priority queue over the same class of sequence. O(1) if the
   * allocators are equal; otherwise the elements are copied. If it throws, nothing has changed.
   */
  override swap(other: PriorityQueue<T>): void {
    super.swap(other);
  }

  /** Whether `other` is a priority queue from which equal elements leave in the same order, ties aside. */
  override equals(other: Container<T>): boolean {
    const traits = traitsOf(other);
    // The tag serves for a queue of another copy of the package.
    if (other.size !== this.size || !(other instanceof PriorityQueue || other[Symbol.toStringTag] === PRIORITY_QUEUE.name)) return false;
    const { order: { ordering }, slots } = structureOf(this);
    const type = slots.type.forComparingWith(traits.type);
    const mine = sorted(this);
    const theirs = other instanceof PriorityQueue ? sorted(other as PriorityQueue<T>) : drained(other as PriorityQueue<T>);
    let tiesEnd = 0;
    return mine.every((element, index) => {
      if (tiesEnd === index) do tiesEnd++; while (tiesEnd < mine.length && checkOrder(ordering(element, mine[tiesEnd])) === 0);
      let match = index;
      while (match < tiesEnd && !type.equals(element, theirs[match])) match++;
      theirs[match] = theirs[index];
      return match < tiesEnd;
    });
  }

  /** As for other containers, but with the elements of a priority queue in their order of leaving, and ties by `compare`. */
  override compare(other: Container<T>, compare?: Comparator<T>): number {
    traitsOf(other);
    const { type } = structureOf(this).slots;
    const tieBreak = orderFor(type, comparatorOr(compare));
    const theirs = other instanceof PriorityQueue ? sorted(other as PriorityQueue<T>, tieBreak) : other;
    return compareInOrder(sorted(this, tieBreak), theirs, compare, type);
  }

  /** A copy, with the same options unless `options` gives others. */
  clone<B extends Allocator<T> = A>(options?: PriorityQueueOptions<T, B>): PriorityQueue<T, B> {
    return new PriorityQueue(...copyFor(PRIORITY_QUEUE, this, options));
  }
}

/** What `sorted` gives, for a queue of another copy of the package, whose comparator is out of reach. */
function drained<T>(queue: PriorityQueue<T>): T[] {
  const copy = queue.clone();
  try {
    return Array.from({ length: copy.size }, () => copy.pop()!);
  } finally {
    copy.dispose();
  }
}

/**
 * A nested or named {@link PriorityQueue}.
 * @category Element types
 */
export function priorityQueue<T>(element: Type<T>, options?: StoredOrderOptions<T>): Type<PriorityQueue<T> & Nested> {
  return containerType<PriorityQueue<T>>('priorityQueue', PriorityQueue, OVER_VECTOR, [element], options, descending);
}
