import { isDate } from '../../realms.js';
import { findTraits } from '../../types/traits.js';

/** How many values of one element are read. It bounds the work on a large or cyclic graph. */
const BUDGET = 256;

function isTypedArray(value: unknown): boolean {
  return ArrayBuffer.isView(value) && Symbol.iterator in value;
}

/** A text that deep-equal values share. It reads breadth first, since elements mostly differ in their own fields. */
function fingerprint(element: unknown): string {
  const queue = [element];
  let text = '';
  for (let i = 0; i < queue.length && i < BUDGET; i++) {
    const value = queue[i];
    const traits = findTraits(value);
    if (Object(value) !== value) {
      text += `${typeof value} ${Object.is(value, -0) ? '-0' : String(value)},`;
    } else if (isDate(value)) {
      text += `${value.getTime()},`;
    } else if (Array.isArray(value) || isTypedArray(value) || (traits && !traits.unordered)) {
      for (const item of value as Iterable<unknown>) if (queue.push(item) > BUDGET) break;
      text += `[${queue.length}],`;
    } else {
      const keys = traits ? [] : Object.keys(value as object).sort().slice(0, BUDGET);
      for (const key of keys) queue.push((value as Record<string, unknown>)[key]);
      text += `{${keys.join()} ${(value as { size?: number }).size}},`;
    }
  }
  return text;
}

/**
 * The elements of a heap in an order that depends on their values alone, for deep equality. Sorting by the comparator would
 * leave ties in the order of the heap, and some tools ignore how often a `Set` holds equal objects.
 */
export function inCanonicalOrder<T>(elements: Iterable<T>): T[] {
  return Array.from(elements, (element) => ({ element, text: fingerprint(element) }))
    .sort((a, b) => (a.text < b.text ? -1 : +(a.text > b.text)))
    .map(({ element }) => element);
}
