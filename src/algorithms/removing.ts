import type { ForwardIterator, InputIterator } from '../iterators/categories.js';
import type { Bounds, Cursor } from '../iterators/cursor.js';
import type { ElementOf, InputRange, IteratorOf, Mutable, MutableRange, Output } from '../iterators/ranges.js';
import { perKind } from '../memory/per-kind.js';
import type { Input } from '../types/input.js';
import type { Equality, Predicate } from './callbacks.js';
import type { copyIf } from './copying.js';
import { algorithm } from './core/algorithm.js';
import { equalityAt, equalTo } from './core/equality.js';
import { compact } from './core/moves.js';
import * as takes from './core/parameters.js';
import { plainRun } from './core/runs.js';
import { scan } from './core/scan.js';
import type { Writer } from './core/writer.js';

const removalLoops = /* @__PURE__ */ perKind(() => ({
  /** Removes elements that equal `value` or, with `repeats`, the last one kept, as {@link compact} does. Returns how many stay. */
  compact(array: unknown[], start: number, end: number, value: unknown, repeats: boolean): number {
    let unwanted = value;
    let kept = start;
    for (let at = start; at < end; at++) {
      const element = array[at];
      if (element === unwanted || (element !== element && unwanted !== unwanted)) continue;
      array[at] = array[kept];
      array[kept++] = element;
      if (repeats) unwanted = element;
    }
    return kept - start;
  },
}));

/** A stateful predicate: called with each element in turn, it passes those that repeat the last element kept. */
function repeatsOf(equals: takes.Binary): takes.Unary {
  let started = false;
  let kept: unknown;
  return (element) => {
    if (started && equals(kept, element)) return true;
    started = true;
    kept = element;
    return false;
  };
}

function copyUnless(range: Bounds, out: Writer, unwanted: takes.Unary): Cursor {
  scan(range, (element) => unwanted(element) || out.put(element));
  return out.cursor;
}

/**
 * Moves the elements that do not equal `value` to the front, in order, and returns their end. The others are left
 * behind it, in some order, for `erase`.
 *
 * @example
 * ```ts
 * import { remove, Vector } from 'stowage';
 *
 * const readings = new Vector([4, NaN, 7, NaN]);
 * readings.erase(remove(readings, NaN), readings.end());
 * console.log(readings); // Vector(2) [ 4, 7 ]
 * ```
 * @function
 * @category Algorithms
 */
export const remove: {
  <R extends MutableRange>(range: R, value: ElementOf<R>): IteratorOf<R>;
  <It extends Mutable<ForwardIterator<unknown>>>(first: It, last: It, value: It['value']): It;
} = /* @__PURE__ */ algorithm('remove', [takes.mutableRange, takes.value], (range, value) => {
  const run = plainRun(range, true);
  if (!run) return compact(range, equalTo(range.first, value));
  return range.first.advance(removalLoops[run.kind].compact(run.array, run.start, run.end, value, false));
});

/**
 * Like {@link remove}, for the elements that pass `predicate`.
 * @function
 * @category Algorithms
 */
export const removeIf: {
  <R extends MutableRange>(range: R, predicate: Predicate<ElementOf<R>>): IteratorOf<R>;
  <It extends Mutable<ForwardIterator<unknown>>>(first: It, last: It, predicate: Predicate<It['value']>): It;
} = /* @__PURE__ */ algorithm('removeIf', [takes.mutableRange, takes.unary], compact);

/**
 * Copies the elements that do not equal `value`, and returns the end of the output.
 * @function
 * @category Algorithms
 */
export const removeCopy: {
  <T extends Input<ElementOf<Out>>, Out extends Output>(range: InputRange<T>, out: Out, value: NoInfer<T>): IteratorOf<Out>;
  <T extends Input<ElementOf<Out>>, Out extends Output>(
    first: InputIterator<T>, last: InputIterator<T>, out: Out, value: NoInfer<T>
  ): IteratorOf<Out>;
} = /* @__PURE__ */ algorithm('removeCopy', [takes.range, takes.output, takes.value], (range, out, value) =>
  copyUnless(range, out, equalTo(range.first, value)));

/**
 * Copies the elements that fail `predicate`, and returns the end of the output.
 * @function
 * @category Algorithms
 */
export const removeCopyIf: typeof copyIf = /* @__PURE__ */ algorithm('removeCopyIf', [takes.range, takes.output, takes.unary], copyUnless);

/**
 * Moves the first of each group of equal neighbours to the front, in order, and returns their end. The others are left
 * behind it, in some order, for `erase`.
 *
 * @example
 * ```ts
 * import { sort, unique, Vector } from 'stowage';
 *
 * const ids = new Vector([3, 1, 3, 2]);
 * sort(ids);
 * ids.erase(unique(ids), ids.end());
 * console.log(ids); // Vector(3) [ 1, 2, 3 ]
 * ```
 * @function
 * @category Algorithms
 */
export const unique: {
  <R extends MutableRange>(range: R, equals?: Equality<ElementOf<R>>): IteratorOf<R>;
  <It extends Mutable<ForwardIterator<unknown>>>(first: It, last: It, equals?: Equality<It['value']>): It;
} = /* @__PURE__ */ algorithm('unique', [takes.mutableRange, takes.equality], (range, equals) => {
  const run = equals ? undefined : plainRun(range, true);
  if (!run) return compact(range, repeatsOf(equals ?? equalityAt(range.first)));
  const { kind, array, start, end } = run;
  return range.first.advance(1 + removalLoops[kind].compact(array, start + 1, end, array[start], true));
});

/**
 * Copies the first of each group of equal neighbours, and returns the end of the output.
 * @function
 * @category Algorithms
 */
export const uniqueCopy: {
  <T extends Input<ElementOf<Out>>, Out extends Output>(
    range: InputRange<T>, out: Out, equals?: Equality<NoInfer<T>>
  ): IteratorOf<Out>;
  <T extends Input<ElementOf<Out>>, Out extends Output>(
    first: InputIterator<T>, last: InputIterator<T>, out: Out, equals?: Equality<NoInfer<T>>
  ): IteratorOf<Out>;
} = /* @__PURE__ */ algorithm('uniqueCopy', [takes.range, takes.output, takes.equality], (range, out, equals) =>
  copyUnless(range, out, repeatsOf(equals ?? equalityAt(range.first))));
