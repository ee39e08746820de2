import { ArraySource } from '../../iterators/array-source.js';
import { checkOrder, type Comparator } from '../../types/order.js';
import { drainHeap, flipped, heapify } from './heap-sift.js';
import { splitBySample } from './sample-split.js';

// Pattern-defeating quicksort, after Orson Peters. Unlike the original, every scan checks its index instead of relying on
// a sentinel, so an inconsistent comparator cannot lead one out of its range. `items` is a ScratchCopy's list.

const INSERTION_LENGTH = 12;
const NINTHER_LENGTH = 128;
/** How many moves an insertion sort may spend on a range that only looks sorted. */
const HOPEFUL_MOVES = 8;

class Quicksort<T> {
  /** Whether the last partition found every element on its side already. */
  private undisturbed = false;

  constructor(private readonly items: T[], private readonly compare: Comparator<T>) {}

  /** Sorts a range; or, if `nth` is not -1, only until that position holds the right element. */
  run(start: number, end: number, nth: number, badSplitsLeft: number): void {
    let from = start;
    let to = end;
    while (to - from > INSERTION_LENGTH) {
      this.choosePivot(from, to);
      // No element here is less than the one before the range. If the pivot equals that one, so do all up to it.
      if (from > 0 && !this.less(from - 1, from)) {
        const rest = this.skipEquals(from, to);
        if (nth >= 0 && nth < rest) return;
        if (rest - from < (to - from) >>> 3 && --badSplitsLeft < 0) return this.heapSort(rest, to);
        from = rest;
        continue;
      }
      const pivot = this.partition(from, to);
      if (Math.min(pivot - from, to - pivot - 1) < (to - from) >>> 3) {
        if (--badSplitsLeft < 0) return this.heapSort(from, to);
        this.breakPattern(from, pivot);
        this.breakPattern(pivot + 1, to);
      } else if (this.undisturbed && this.insert(from, pivot, HOPEFUL_MOVES) && this.insert(pivot + 1, to, HOPEFUL_MOVES)) {
        return;
      }
      if (nth === pivot) return;
      if (nth < 0) this.run(from, pivot, nth, badSplitsLeft);
      if (nth < 0 || nth > pivot) from = pivot + 1;
      else to = pivot;
    }
    this.insert(from, to, Infinity);
  }

  private less(i: number, j: number): boolean {
    const { items, compare } = this;
    return checkOrder(compare(items[i], items[j])) < 0;
  }

  private swap(i: number, j: number): void {
    const { items } = this;
    const held = items[i];
    items[i] = items[j];
    items[j] = held;
  }

  private sortThree(a: number, b: number, c: number): void {
    if (this.less(b, a)) this.swap(a, b);
    if (!this.less(c, b)) return;
    this.swap(b, c);
    if (this.less(b, a)) this.swap(a, b);
  }

  /** Puts a median of three, or of nine, at `from`. */
  private choosePivot(from: number, to: number): void {
    const middle = (from + to) >>> 1;
    if (to - from <= NINTHER_LENGTH) return this.sortThree(middle, from, to - 1);
    for (let i = 0; i < 3; i++) this.sortThree(from + i, middle - 1 + i, to - 1 - i);
    this.sortThree(middle - 1, middle, middle + 1);
    this.swap(from, middle);
  }

  /** Puts the elements that are less than the pivot before it, and returns where it ends up. */
  private partition(from: number, to: number): number {
    const { items, compare } = this;
    const pivot = items[from];
    let low = from + 1;
    let high = to - 1;
    this.undisturbed = true;
    for (;;) {
      while (low <= high && checkOrder(compare(items[low], pivot)) < 0) low++;
      while (low < high && checkOrder(compare(items[high], pivot)) >= 0) high--;
      if (low >= high) break;
      this.swap(low++, high--);
      this.undisturbed = false;
    }
    this.swap(from, low - 1);
    return low - 1;
  }

  /** Gathers the elements that do not exceed the pivot at the front, and returns their end. */
  private skipEquals(from: number, to: number): number {
    let rest = from + 1;
    for (let i = rest; i < to; i++) if (!this.less(from, i)) this.swap(rest++, i);
    return rest;
  }

  /** Moves other elements to where the next pivot will be picked from. */
  private breakPattern(from: number, to: number): void {
    if (to - from <= INSERTION_LENGTH) return;
    const quarter = (to - from) >>> 2;
    for (let i = to - from > NINTHER_LENGTH ? 2 : 0; i >= 0; i--) {
      this.swap(from + i, from + quarter + i);
      this.swap(to - 1 - i, to - 1 - quarter - i);
    }
  }

  /** Insertion sort, which gives up and returns false once it has made more than `allowance` moves. */
  private insert(from: number, to: number, allowance: number): boolean {
    const { items, compare } = this;
    for (let next = from + 1, moves = 0; next < to; next++) {
      if (moves > allowance) return false;
      const item = items[next];
      let at = next;
      for (; at > from && checkOrder(compare(item, items[at - 1])) < 0; at--) items[at] = items[at - 1];
      items[at] = item;
      moves += next - at;
    }
    return true;
  }

  private heapSort(from: number, to: number): void {
    const range = this.items.slice(from, to);
    const store = new ArraySource(range);
    const lastOnTop = flipped(this.compare);
    heapify(store, range.length, lastOnTop);
    drainHeap(store, range.length, lastOnTop);
    for (let i = from; i < to; i++) this.items[i] = range[i - from];
  }
}

/** How many bad splits a range may have before it goes to the heapsort. */
function patienceFor(length: number): number {
  return 31 - Math.clz32(length);
}

/** Sorts `items`, in O(n log n) at worst. */
export function quicksort<T>(items: T[], compare: Comparator<T>): void {
  const sorter = new Quicksort(items, compare);
  let from = 0;
  for (const to of splitBySample(items, compare, (sample) => quicksort(sample, compare))) {
    sorter.run(from, to, -1, patienceFor(to - from));
    from = to;
  }
}

/** Quickselect: puts at `nth` the element that a sort would, in O(n) on average and O(n log n) at worst. */
export function quickselect<T>(items: T[], compare: Comparator<T>, nth: number): void {
  new Quicksort(items, compare).run(0, items.length, nth, patienceFor(items.length));
}
