import { figure } from '../../checks.js';
import { OutOfMemoryError } from '../../errors.js';
import { isRandomAccess, lengthOf, slotsAt, type Bounds } from '../../iterators/cursor.js';
import { checkArrayLength, createReferences, MAX_REFERENCES } from '../../memory/heap-cells.js';
import type { Stored } from '../../memory/layout.js';
import { readNumber } from '../../memory/numeric-access.js';
import type { Comparator } from '../../types/order.js';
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
 * A new order for a range, worked out on the side. The range is untouched until `commit`, so a callback that throws
 * changes nothing, and each element is decoded once however often it is compared.
 */
export class Draft {
  /** What to rearrange: the values themselves where they are stored so, else their indexes. */
  readonly items: unknown[];
  /** The elements, in their old order. */
  private readonly values: unknown[];
  private readonly plain: boolean;

  constructor(private readonly bounds: Bounds) {
    const items = (this.items = gather(bounds));
    const plain = (this.plain = isPlain(bounds.first));
    const values = (this.values = plain ? items.slice() : createList(items.length));
    if (plain) return;
    const slots = slotsAt(bounds.first)!;
    for (let i = 0; i < items.length; i++) {
      values[i] = slots.unpack(items[i]);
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
      // Read anew: had a callback overwritten an element, its old stored form would refer to freed memory.
      const stored = gather(bounds);
      for (let i = 0; i < items.length; i++) items[i] = stored[items[i] as number];
    }
    scatter(bounds, items);
  }

  /** Whether the range now holds other values, which committing would lose. */
  private overwritten(): boolean {
    const { bounds: { first, last }, values } = this;
    let index = 0;
    return some({ first: first.clone(), last }, (element) => !Object.is(element, values[index++]));
  }
}

/** Lets `arrange` reorder a draft of a range with a comparator, and commits it. */
export function rearrange(
  bounds: Bounds, compare: Comparator<unknown>, arrange: (items: unknown[], compare: Comparator<unknown>) => void,
): void {
  const draft = new Draft(bounds);
  arrange(draft.items, draft.comparing(compare));
  draft.commit();
}

/** Refuses at once to keep `count` elements of a range in an array that cannot hold them, if that shows in O(1). */
export function checkKept(bounds: Bounds, count: number): void {
  if (isRandomAccess(bounds.first)) checkArrayLength(Math.min(count, lengthOf(bounds)));
}
