import { checkIdle, checkLive, copy, lock, inlineIfPlain, pack, PLAIN, release, SEGMENT, unlock, unpack } from '#storage';
import { heapLoops } from '../../algorithms/core/heap-loops.js';
import { heapify, placeAbove, placeBelow, siftDown, siftUp, type HeapStore } from '../../algorithms/core/heap-sift.js';
import { WalkBase, type Walk } from '../../iterators/walk.js';
import type { Audit } from '../../memory/audit.js';
import { Kind, type Stored } from '../../memory/layout.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import { outOfLine } from '../../out-of-line.js';
import type { Config, RawOptions } from '../../storage/config.js';
import { whileLocked } from '../../storage/reentrancy.js';
import { checkOrder } from '../../types/order.js';
import { markMatches } from '../indexes.js';
import type { IndexedStructure } from '../sequences/indexed-structure.js';
import type { DynamicArray } from '../vector/dynamic-array.js';
import { inCanonicalOrder } from './canonical-order.js';
import { HeapOrder } from './heap-order.js';
import { NumberArray } from './number-array.js';
import { SequenceWrapper } from './sequence-wrapper.js';
import { pushOnHeap, replaceTop } from './sifts.js';

// A binary heap in a sequence:  the children of element i are elements 2i + 1 and 2i + 2.
// 1. No element comes before its parent in the comparator's order.

/** The structure of a `PriorityQueue`. */
export class BinaryHeap<T = unknown> extends SequenceWrapper<T> implements HeapStore<T> {
  declare order: HeapOrder<T>;
  /** Where the elements are: the sequence, or on plain storage a `NumberArray`, if they are numbers under a built-in order. */
  private elements: IndexedStructure<T>;
  /** The same, if the loops of heap-loops.ts can sift it. */
  private numbers: DynamicArray<T> | undefined = undefined;
  /** The same, if the loops of sifts.ts can. */
  private vector: DynamicArray<T> | undefined = undefined;
  /** A user's subclass of the sequence, whose `popBack` ends each pop. */
  subclass: { popBack(): T | undefined } | undefined = undefined;

  /** @param given - A sequence to take over, which a user may hold too. */
  constructor(config: Config<Config>, header: Pointer, private readonly given?: IndexedStructure<T>) {
    super(config, header, given);
    this.elements = this.sequence;
  }

  get length(): number {
    return this.elements.length;
  }

  override get size(): number {
    checkLive(this.sequence);
    return this.numbers !== undefined ? this.numbers.length : this.elements.length;
  }

  override getOptions(): RawOptions {
    return { compare: this.order.compare };
  }

  override setOptions({ compare }: RawOptions): void {
    this.order = new HeapOrder(this.slots.type, compare);
    this.use(this.elements);
  }

  front(): T | undefined {
    return this.size > 0 ? this.elements.loadAt(0) : undefined;
  }

  push(value: unknown): void {
    inlineIfPlain(this);
    checkIdle(this.sequence);
    if (PLAIN) return void this.insert(value);
    const stored = pack(this, this.slots, value);
    try {
      this.insert(stored);
    } catch (error) {
      release(this.slots, stored);
      throw error;
    }
  }

  pop(): T | undefined {
    inlineIfPlain(this);
    checkIdle(this.sequence);
    const { numbers } = this;
    if (numbers === undefined || (SEGMENT && this.guarded())) return this.popByComparing();
    const last = numbers.length - 1;
    if (last < 0) return undefined;
    numbers.length = last;
    return loopsOf(numbers).pop(arrayOf(numbers), startOf(numbers), last, this.order.direction < 0) as T;
  }

  pushPop(value: unknown): T {
    inlineIfPlain(this);
    checkIdle(this.sequence);
    const { slots, numbers, length } = this;
    let leaving = pack(this, slots, value);
    try {
      if (numbers === undefined || length === 0 || !isOrdered(leaving) || (SEGMENT && this.guarded())) leaving = this.exchangeTop(leaving);
      else leaving = loopsOf(numbers).pushPop(arrayOf(numbers), startOf(numbers), length, leaving, this.order.direction < 0);
      return copy(slots, leaving);
    } finally {
      release(slots, leaving);
    }
  }

  /** Takes all of `packed`. If it throws, it took none, and the heap is as it was. */
  pushPacked(packed: readonly Stored[]): void {
    this.checkRoom(packed.length);
    const places: number[] = [];
    try {
      for (const stored of packed) places.push(this.insert(stored));
    } catch (error) {
      for (const place of places.reverse()) {
        const last = this.length - 1;
        siftDown(this, place, last, this.peekAt(place));
        this.elements.closeGap(last, 1);
      }
      throw error;
    }
  }

  /** The caller holds the lock. If the predicate or the comparator throws, nothing has changed. */
  eraseIf(predicate: (element: T) => unknown): number {
    const { elements } = this;
    const marks = markMatches(this, predicate);
    if (!marks.includes(1)) return 0;
    const before = Array.from(marks, (_, index) => elements.peekAt(index));
    let kept = 0;
    let end = marks.length;
    before.forEach((stored, index) => elements.storeAt(marks[index] ? --end : kept++, stored));
    try {
      this.heapify(kept);
    } catch (error) {
      before.forEach((stored, index) => elements.storeAt(index, stored));
      throw error;
    }
    elements.dropBack(marks.length - kept);
    return marks.length - kept;
  }

  addAll(items: Iterable<unknown>): void {
    this.moveElements(this.sequence);
    this.sequence.addAll(items);
    this.arrange();
  }

  /** Makes a heap of the sequence. */
  arrange(): void {
    const { elements, length } = this;
    if (length === 0) return;
    whileLocked(this, () => {
      let allNumbers = this.unboxes();
      for (let index = this.order.direction === 0 ? 0 : length - 1; index >= 0; index--) {
        const element = elements.loadAt(index);
        this.order.admit(element, length === 1);
        allNumbers &&= typeof element === 'number';
      }
      if (allNumbers) this.moveElements(newNumberArray<T>());
      this.heapify(length);
    });
  }

  clear(): void {
    checkIdle(this.sequence);
    this.elements.clear();
  }

  reserve(capacity: number): void {
    (this.elements as { reserve?(capacity: number): void }).reserve?.(capacity);
  }

  shrinkToFit(): void {
    checkIdle(this.sequence);
    this.elements.shrinkToFit();
  }

  [Symbol.iterator](): Walk<T> {
    return new HeapWalk(this);
  }

  override comparable(): unknown {
    return inCanonicalOrder(this);
  }

  override exchange(other: this): void {
    if (this.given || other.given) for (const heap of [this, other]) heap.moveElements(heap.sequence);
    this.sequence.exchange(other.sequence);
    const mine = this.elements;
    this.use(other.elements === other.sequence ? this.sequence : other.elements);
    other.use(mine === this.sequence ? other.sequence : mine);
  }

  override destroy(): void {
    super.destroy();
    this.elements = this.sequence;
    this.numbers = undefined;
  }

  loadAt(index: number): T {
    return this.elements.loadAt(index);
  }

  peekAt(index: number): Stored {
    return this.elements.peekAt(index);
  }

  putAt(index: number, stored: Stored): void {
    this.elements.storeAt(index, stored);
  }

  protected auditBlocks(audit: Audit): void {
    this.order.audit(audit, 'PriorityQueue', this.length, (index) => this.loadAt(index));
  }

  /** Adds a packed element, and returns its index. If it throws, nothing has changed. */
  private insert(stored: Stored): number {
    const { numbers } = this;
    if (numbers === undefined || !isOrdered(stored) || (SEGMENT && this.guarded())) return this.insertByComparing(stored);
    const { length } = numbers;
    if (length === numbers.capacity) numbers.expect(1);
    numbers.length = length + 1;
    return loopsOf(numbers).push(arrayOf(numbers), startOf(numbers), length, stored, this.order.direction < 0);
  }

  private insertByComparing(stored: Stored): number {
    const { vector } = this;
    return vector === undefined || vector.length === 0 ? this.placeAndInsert(stored) : pushOnHeap(vector, stored, this.order.compare);
  }

  private placeAndInsert(stored: Stored): number {
    outOfLine(this);
    const { sequence, order, length } = this;
    const element = unpack(this.slots, stored);
    lock(sequence);
    try {
      order.admit(element, length === 0);
      const place = placeAbove(this, length, element, order.ordering);
      if (length === 0 && this.unboxes()) this.use(typeof element === 'number' ? (this.numbers ?? newNumberArray()) : sequence);
      this.elements.openGap(length, 1);
      siftUp(this, length, place, stored);
      return place;
    } finally {
      unlock(sequence);
    }
  }

  private popByComparing(): T | undefined {
    const { elements } = this;
    const last = elements.length - 1;
    if (last > 0) this.replaceTop(last, elements.peekAt(last));
    return this.subclass === undefined ? elements.popBack() : this.subclass.popBack();
  }

  /** Gives `stored` back if it would be the top. Otherwise it takes the place of the top, which is returned. */
  private exchangeTop(stored: Stored): Stored {
    const { sequence, length, order } = this;
    const element = unpack(this.slots, stored);
    lock(sequence);
    try {
      order.admit(element, length === 0);
      return length > 0 && checkOrder(order.ordering(this.loadAt(0), element)) < 0 ? this.replaceTop(length, stored) : stored;
    } finally {
      unlock(sequence);
    }
  }

  /** As in sifts.ts. */
  private replaceTop(size: number, stored: Stored): Stored {
    const { vector } = this;
    return vector === undefined ? this.placeAndReplaceTop(size, stored) : replaceTop(vector, size, stored, this.order.compare);
  }

  private placeAndReplaceTop(size: number, stored: Stored): Stored {
    lock(this.sequence);
    try {
      const top = siftDown(this, 0, placeBelow(this, 0, size, unpack(this.slots, stored), this.order.ordering), stored);
      if (size < this.length) this.putAt(size, top);
      return top;
    } finally {
      unlock(this.sequence);
    }
  }

  private heapify(size: number): void {
    const { numbers } = this;
    if (numbers === undefined) return heapify(this, size, this.order.ordering);
    if (SEGMENT) numbers.slots.cells.touch(numbers.run, 0, size);
    loopsOf(numbers).heapify(arrayOf(numbers), startOf(numbers), size, this.order.direction < 0);
  }

  /** The numeric loops write straight to the array, so a transaction would have to journal all of it. */
  private guarded(): boolean {
    return (this.space as SegmentSpace).guard !== undefined;
  }

  /** Whether numbers get an array of their own. */
  private unboxes(): boolean {
    return PLAIN && this.order.direction !== 0 && !this.given && 'expect' in this.sequence;
  }

  private moveElements(target: IndexedStructure<T>): void {
    const { elements } = this;
    if (target === elements) return;
    const { length } = elements;
    target.openGap(0, length);
    for (let index = 0; index < length; index++) target.storeAt(index, elements.peekAt(index));
    elements.reset();
    this.use(target);
  }

  private use(elements: IndexedStructure<T>): void {
    const vector = 'expect' in elements ? (elements as DynamicArray<T>) : undefined;
    const builtIn = this.order.direction !== 0;
    const numeric = PLAIN ? elements !== this.sequence : builtIn && this.slots.plainKind < Kind.Reference && !this.subclass;
    this.elements = elements;
    this.numbers = numeric ? vector : undefined;
    this.vector = builtIn ? undefined : vector;
  }
}

function newNumberArray<T>(): DynamicArray<T> {
  return new NumberArray() as unknown as DynamicArray<T>;
}

/** Whether the numeric loops can place `stored`. Only plain storage has not checked its type yet. */
function isOrdered(stored: Stored): stored is number {
  return (!PLAIN || typeof stored === 'number') && stored === stored;
}

function loopsOf(numbers: DynamicArray): (typeof heapLoops)[number] {
  return heapLoops[PLAIN ? Kind.Number : numbers.slots.cells.kind];
}

function arrayOf(numbers: DynamicArray): number[] {
  return (SEGMENT ? numbers.slots.cells.array(NULL) : numbers.run) as number[];
}

function startOf(numbers: DynamicArray): number {
  return SEGMENT ? numbers.slots.cells.start(numbers.run) : 0;
}

class HeapWalk<T> extends WalkBase {
  private index = 0;

  constructor(private readonly heap: BinaryHeap<T>) {
    super();
  }

  next(): IteratorResult<T, undefined> {
    const { heap, index } = this;
    const done = index < 0 || index >= heap.size;
    this.index = done ? -1 : index + 1;
    return { value: done ? undefined : heap.loadAt(index), done } as IteratorResult<T, undefined>;
  }
}
