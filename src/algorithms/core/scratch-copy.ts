import { figure } from '../../checks.js';
import { OutOfMemoryError } from '../../errors.js';
import { isRandomAccess, lengthOf, slotsAt, type Bounds } from '../../iterators/cursor.js';
import { checkArrayLength, createReferences, MAX_REFERENCES } from '../../memory/heap-cells.js';
import type { Stored } from '../../memory/layout.js';
import { readNumber } from '../../memory/numeric-access.js';
import type { Comparator } from '../../types/order.js';
import { elementTypeAt, slotsForMoving } from './element-type.js';
import { isPlain, isTyped, storedRun, viewOf } from './runs.js';
import { some } from './scan.js';

/** Beyond this, numbers are rearranged in a typed array, which does not count against the engine's heap limit. */
const MAX_LISTED_NUMBERS = 2 ** 22;

function createList(length: number): unknown[] {
  if (length <= MAX_REFERENCES) return createReferences(length);
  throw new OutOfMemoryError(
    `cannot rearrange ${figure(length)} elements: the limit is ${figure(MAX_REFERENCES)}, except for contiguous numbers.`,
  );
}

/** The stored elements of a range, in a new array. */
export function gather(bounds: Bounds): Stored[] {
  const run = storedRun(bounds, false);
  if (run && !isTyped(run)) return run.array.slice(run.start, run.end);
  const length = lengthOf(bounds);
  if (run && length > MAX_LISTED_NUMBERS && isPlain(bounds.first)) return viewOf(run).slice() as unknown as Stored[];
  const list = createList(length);
  if (run) {
    for (let i = 0; i < length; i++) list[i] = readNumber(run.kind, run.array, run.start + i);
  } else {
    const cursor = bounds.first.clone();
    const hasSlots = slotsAt(cursor) !== undefined;
    for (let i = 0; i < length; i++, cursor.next()) list[i] = hasSlots ? cursor.stored : cursor.value;
  }
  return list;
}

/** Puts the stored elements of a range back, in a new order. */
export function scatter(bounds: Bounds, list: ArrayLike<Stored>): void {
  const run = storedRun(bounds, true);
  if (run && isTyped(run)) {
    (viewOf(run) as Float64Array).set(list as ArrayLike<number>);
  } else if (run) {
    const { array, start } = run;
    for (let i = 0; i < list.length; i++) array[start + i] = list[i];
  } else {
    const cursor = bounds.first.clone();
    const hasSlots = slotsAt(cursor) !== undefined;
    for (let i = 0; i < list.length; i++, cursor.next()) {
      if (hasSlots) cursor.stored = list[i];
      else cursor.value = list[i];
    }
  }
}

/**
 * A copy of a range in which its new order is worked out. The range is untouched until `commit`, so a callback that throws
 * changes nothing, and each element is decoded once however often it is compared.
 */
export class ScratchCopy {
  /** What to rearrange: the values themselves where they are stored so, else their indexes. */
  readonly items: unknown[];
  /** The elements, in their old order. */
  private readonly values: unknown[];
  private readonly plain: boolean;

  constructor(private readonly bounds: Bounds) {
    const slots = slotsForMoving(bounds.first);
    const items = (this.items = gather(bounds));
    const plain = (this.plain = isPlain(bounds.first));
    const values = (this.values = plain ? items.slice() : createList(items.length));
    if (plain) return;
    for (let i = 0; i < items.length; i++) {
      values[i] = slots!.unpack(items[i]);
      items[i] = i;
    }
  }

  elementOf(item: unknown): unknown {
    return this.plain ? item : this.values[item as number];
  }

  /** `compare`, for items. */
  comparing(compare: Comparator<unknown>): Comparator<unknown> {
    const { values } = this;
    return this.plain ? compare : (a, b) => compare(values[a as number], values[b as number]);
  }

  commit(): void {
    const { bounds, items } = this;
    if (lengthOf(bounds) !== items.length || (this.plain && this.overwritten())) {
      throw new TypeError('A callback must not change the range that is being rearranged.');
    }
    if (!this.plain) {
      // Gathered again: if a callback overwrote an element, its old stored form refers to freed memory.
      const stored = gather(bounds);
      for (let i = 0; i < items.length; i++) items[i] = stored[items[i] as number];
    }
    scatter(bounds, items);
  }

  /** Whether the range now holds other values, which committing would lose. */
  private overwritten(): boolean {
    const { bounds: { first, last }, values } = this;
    // The container of another copy of the package gives a new object each time that a tuple or a date is read.
    const type = elementTypeAt(first);
    const same = type && !type.plain ? (a: unknown, b: unknown): boolean => type.equals(a, b) : Object.is;
    let index = 0;
    return some({ first: first.clone(), last }, (element) => !same(element, values[index++]));
  }
}

/** Lets `arrange` reorder a scratch copy of a range with a comparator, and commits it. */
export function rearrange(
  bounds: Bounds, compare: Comparator<unknown>, arrange: (items: unknown[], compare: Comparator<unknown>) => void,
): void {
  const scratch = new ScratchCopy(bounds);
  arrange(scratch.items, scratch.comparing(compare));
  scratch.commit();
}

/** Refuses at once to keep `count` elements of a range in an array that cannot hold them, if that shows in O(1). */
export function checkKept(bounds: Bounds, count: number): void {
  if (isRandomAccess(bounds.first)) checkArrayLength(Math.min(count, lengthOf(bounds)));
}
