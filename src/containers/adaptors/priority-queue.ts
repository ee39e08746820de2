import { heapLoops } from '../../algorithms/core/heap-loops.js';
import { heapify, placeAbove, placeBelow, siftDown, siftUp } from '../../algorithms/core/heap-sift.js';
import { mergeSort } from '../../algorithms/core/merge-sort.js';
import type { Allocator } from '../../allocators/allocator.js';
import type { Slots } from '../../allocators/slots.js';
import { checkItems } from '../../checks.js';
import type { Audit } from '../../memory/audit.js';
import type { Header } from '../../memory/header.js';
import type { Input, Nested } from '../../types/input.js';
import { orderFor } from '../../types/null-order.js';
import { comparatorOr, descending, directionOf, type Comparator } from '../../types/order.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOrderOptions } from '../legacy/container-type.js';
import { checkContainer, type Container } from '../legacy/container.js';
import { KeySearch } from '../keyed/key-search.js';
import { compareContainers } from '../lexicographic.js';
import { Adoption, type ContainerOptions } from '../legacy/plan.js';
import type { Deque } from '../legacy/deque.js';
import { Vector } from '../legacy/vector.js';
import { Adaptor, optionsOf, type AdaptorKind } from './adaptor.js';

// A binary heap in a sequence:  the children of element i are elements 2i + 1 and 2i + 2.
// 1. No element comes before its parent in the comparator's order.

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
  Default: Vector,
  needs: 'peekAt',
  suitable: 'Vector or Deque',
};

type Sifts = (typeof heapLoops)[number];

/** A comparator, and the fastest way to sift by it. */
class HeapOrder<T> extends KeySearch<T> {
  /** Present if the elements are stored as they are in one array, under a built-in order. */
  private readonly sifts: Sifts | undefined;

  constructor(slots: Slots<T>, compare: Comparator<T>, contiguous: boolean) {
    super(slots, compare);
    this.sifts = contiguous && this.direction !== 0 && slots.plain ? heapLoops[slots.cells.kind] : undefined;
  }

  /**
   * The numeric loops, if they can serve this heap now. They write straight to the array, so a transaction would have to
   * journal all of it. A heap of `t.any` holds values of one kind, so if its top is a number, all are.
   */
  siftsFor(header: Header): Sifts | undefined {
    const { sifts, keys } = this;
    if (!sifts || keys.space.inTransaction) return undefined;
    return !keys.references || (header.size > 0 && typeof keys.peek(header.data, 0) === 'number') ? sifts : undefined;
  }
}

function heapOrderFor<T>(sequence: Vector<T> | Deque<T>, compare: Comparator<T>): HeapOrder<T> {
  const contiguous = sequence instanceof Vector;
  const create = (slots: Slots<T>): HeapOrder<T> => new HeapOrder(slots, compare, contiguous);
  // A user's comparator is often a new closure each time, which a memo would keep for ever.
  return contiguous && directionOf(compare) !== 0 ? sequence.slots.memo(compare, create) : create(sequence.slots);
}

/**
 * A queue whose `top()` is the first element in the order of its comparator: the greatest by default, as in C++, and
 * the least with `ascending` or `(a, b) => a - b`. `top` is O(1), `push` and `pop` are O(log n), and building one from
 * items is O(n). Equal elements leave in no particular order. If the comparator throws, nothing has changed.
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
  declare readonly sequence: Vector<T> | Deque<T>;
  // It stays in the declarations, where it keeps a stack from passing for a priority queue.
  private order: HeapOrder<T>;
  /** @internal Whether a segment or another container owns it, and has its order on record. */
  private readonly stored: boolean;

  /** An empty priority queue. */
  constructor(options?: PriorityQueueOptions<T, A>);
  /** A priority queue of `items`, whose element type is that of the allocator. */
  constructor(items: Iterable<NoInfer<Input<T>>>, options: PriorityQueueOptions<T, A> & Required<ContainerOptions<T, A>>);
  /** A priority queue of `items`. */
  constructor(items?: Iterable<T> | null, options?: PriorityQueueOptions<T, A>);
  constructor(first?: unknown, second?: unknown) {
    const options = optionsOf(PRIORITY_QUEUE, first, second);
    const compare = comparatorOr(options.compare as Comparator<T> | undefined, descending);
    super(PRIORITY_QUEUE, first, options);
    this.order = heapOrderFor(this.sequence, compare);
    this.stored = first instanceof Adoption;
    try {
      if (!this.stored) this.arrange();
    } catch (error) {
      if (this.sequence !== options.container) this.destroy();
      throw error;
    }
  }

  get size(): number {
    return this.sequence.size;
  }

  override get [Symbol.toStringTag](): string {
    return PRIORITY_QUEUE.name;
  }

  /** @internal */
  override get unordered(): boolean {
    return true;
  }

  /** The first element in the comparator's order, or `undefined` if there is none. */
  top(): T | undefined {
    return this.sequence.front();
  }

  /**
   * Adds an element. If it throws, nothing has changed.
   * @throws TypeError if the order has no place for it, as for NaN.
   */
  push(value: Input<T>): void {
    const { sequence, order } = this;
    const header = sequence.live();
    const sifts = order.siftsFor(header);
    const { keys: slots } = order;
    if (!sifts || value !== value || (slots.references && typeof value !== 'number')) return this.pushByComparing(value);
    const number = slots.pack(value) as number;
    const { size } = header;
    if (size < header.capacity) header.size = size + 1;
    else sequence.openGap(size, 1);
    const { data } = header;
    sifts.push(slots.cells.array(data) as number[], slots.cells.start(data), size, number, order.direction < 0);
  }

  /** Removes the top and returns it, or `undefined` if there is none. If the comparator throws, nothing has changed. */
  pop(): T | undefined {
    const { order } = this;
    const header = this.sequence.live();
    const sifts = order.siftsFor(header);
    const { data, size } = header;
    if (!sifts || size === 0) return this.popByComparing();
    const { cells } = order.keys;
    header.size = size - 1;
    return sifts.pop(cells.array(data) as number[], cells.start(data), size - 1, order.direction < 0) as T;
  }

  override assign(items: Iterable<Input<T>>): void {
    checkItems(items);
    const replacement = this.sibling<this>(PRIORITY_QUEUE, items, undefined, { compare: this.order.compare });
    super.swap(replacement);
    replacement.destroy();
  }

  /**
   * Exchanges elements, and comparators with them, with a priority queue over the same class of sequence. O(1) if the
   * allocators are equal; otherwise the elements are copied. If it throws, nothing has changed.
   */
  override swap(other: PriorityQueue<T>): void {
    if (!(other instanceof PriorityQueue) || other.order.compare === this.order.compare) return super.swap(other);
    if (this.stored || other.stored) {
      throw new TypeError('The order of a named or nested container is fixed, so swap needs the same in both.');
    }
    super.swap(other);
    const { compare } = this.order;
    this.adopt(other.order.compare);
    other.adopt(compare);
  }

  /** Whether `other` is a priority queue from which equal elements leave in the same order, ties aside. */
  override equals(other: Container<T>): boolean {
    checkContainer(other);
    if (other.size !== this.size || !(other instanceof PriorityQueue)) return false;
    const { order } = this;
    const elementType = this.elementType.forComparingWith(other.elementType);
    const mine = this.sorted();
    const theirs = other.sorted() as T[];
    let tiesEnd = 0;
    return mine.every((element, index) => {
      if (tiesEnd === index) do tiesEnd++; while (tiesEnd < mine.length && order.compareKeys(element, mine[tiesEnd]) === 0);
      let match = index;
      while (match < tiesEnd && !elementType.equals(element, theirs[match])) match++;
      theirs[match] = theirs[index];
      return match < tiesEnd;
    });
  }

  /** As for other containers, but with the elements of a priority queue in their order of leaving, and ties by `compare`. */
  override compare(other: Container<T>, compare?: Comparator<T>): number {
    const tieBreak = orderFor(this.elementType, comparatorOr(compare));
    const theirs = other instanceof PriorityQueue ? new Vector<T>(other.sorted(tieBreak)) : other;
    return compareContainers(new Vector(this.sorted(tieBreak)), theirs, compare, this.elementType);
  }

  /** A copy, with the same options unless `options` gives others. */
  clone<B extends Allocator<T> = A>(options?: PriorityQueueOptions<T, B>): PriorityQueue<T, B> {
    return this.sibling(PRIORITY_QUEUE, this, options, { compare: this.order.compare });
  }

  /** @internal */
  override addAll(items: Iterable<unknown>): void {
    super.addAll(items);
    this.arrange();
  }

  /** @internal */
  override audit(audit: Audit): void {
    super.audit(audit);
    const { sequence, order } = this;
    if (order.direction === 0 && !audit.hasComparators) return;
    for (let child = sequence.size - 1; child >= 0; child--) {
      // The top is compared with itself, which finds a lone NaN.
      const sound = order.auditPair(sequence.loadAt(child && (child - 1) >>> 1), sequence.loadAt(child)) <= 0;
      audit.space.expect(sound, 'PriorityQueue', 1, 'an element comes before its parent');
    }
  }

  /** @internal Makes a heap of the sequence. */
  private arrange(): void {
    const { sequence, order } = this;
    const { size } = sequence;
    if (size === 0) return;
    const { direction } = order;
    // Only comparing them shows that the values of `t.any` are of one kind.
    const sifts = order.keys.references ? undefined : order.siftsFor(sequence.header);
    for (let index = direction === 0 ? 0 : size - 1; index >= 0; index--) this.admit(sequence.loadAt(index), size === 1);
    if (!sifts) return heapify(sequence, size, order.ordering);
    const { array, start } = sequence.span(0, size, true) as { array: number[]; start: number };
    sifts.heapify(array, start, size, direction < 0);
  }

  /** @internal Refuses an element that has no place in the order. One that is alone has only itself to be tried against. */
  private admit(element: T, alone: boolean): void {
    this.order.check(element);
    if (alone) this.order.compareKeys(element, element);
  }

  /** @internal */
  private pushByComparing(value: Input<T>): void {
    const { sequence, order } = this;
    const slots = order.keys;
    sequence.live();
    const stored = slots.pack(value);
    const { size } = sequence.header;
    let place: number;
    try {
      const element = slots.unpack(stored);
      this.admit(element, size === 0);
      place = placeAbove(sequence, size, element, order.ordering);
      this.checkSize(size);
      sequence.openGap(size, 1);
    } catch (error) {
      slots.release(stored);
      throw error;
    }
    siftUp(sequence, size, place, stored);
  }

  /** @internal */
  private popByComparing(): T | undefined {
    const { sequence } = this;
    const last = sequence.size - 1;
    if (last > 0) {
      const place = placeBelow(sequence, 0, last, sequence.loadAt(last), this.order.ordering);
      this.checkSize(last + 1);
      sequence.putAt(last, siftDown(sequence, 0, place, sequence.peekAt(last)));
    }
    return sequence.popBack();
  }

  /** @internal */
  private checkSize(size: number): void {
    if (this.sequence.size !== size) throw new TypeError('The comparator of a PriorityQueue must not change the queue.');
  }

  /** @internal The elements in their order of leaving. */
  private sorted(tieBreak?: Comparator<T>): T[] {
    const { order } = this;
    const elements = this.toArray();
    mergeSort(elements, tieBreak ? (a, b) => order.compareKeys(a, b) || tieBreak(a, b) : order.ordering);
    return elements;
  }

  /** @internal */
  private adopt(compare: Comparator<T>): void {
    const previous = this.order;
    this.order = heapOrderFor(this.sequence, compare);
    previous.keys.space.onRollback(() => (this.order = previous));
  }
}

/**
 * A nested or named {@link PriorityQueue}.
 * @category Element types
 */
export function priorityQueue<T>(element: Type<T>, options?: StoredOrderOptions<T>): Type<PriorityQueue<T> & Nested> {
  return containerType<PriorityQueue<T>>('priorityQueue', PriorityQueue, [element], options, descending);
}
