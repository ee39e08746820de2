import type { ForwardIterator, InputIterator } from '../iterators/categories.js';
import { slotsAt, type Bounds, type Cursor } from '../iterators/cursor.js';
import type { ElementOf, InputRange, IteratorOf, Mutable, MutableRange, Output } from '../iterators/ranges.js';
import type { Input } from '../types/input.js';
import type { Predicate } from './callbacks.js';
import { algorithm } from './core/algorithm.js';
import { equalityAt, equalTo } from './core/equality.js';
import * as takes from './core/parameters.js';
import { plainRun } from './core/runs.js';
import { scan } from './core/scan.js';
import type { Writer } from './core/writer.js';

/**
 * `value`, which equals the element at `cursor`, in a form that no later write can free. As given, it may be a handle
 * on a nested container in the very range that is being overwritten.
 */
function outlasting(cursor: Cursor, value: unknown): unknown {
  const slots = slotsAt(cursor);
  return slots?.owning ? slots.copy(cursor.stored) : value;
}

/** Overwrites the elements that pass `test`. */
function overwrite({ first, last }: Bounds, test: (cursor: Cursor) => unknown, given: unknown): void {
  let value = given;
  for (let written = false; !first.equals(last); first.next()) {
    if (!test(first)) continue;
    first.value = value;
    if (!written) value = outlasting(first, value);
    written = true;
  }
}

function copyReplacing(range: Bounds, out: Writer, test: takes.Unary, replacement: unknown): Cursor {
  scan(range, (element) => out.put(test(element) ? replacement : element));
  return out.cursor;
}

/**
 * Overwrites every element with `value`.
 * @function
 * @category Algorithms
 */
export const fill: {
  <R extends MutableRange>(range: R, value: Input<ElementOf<R>>): void;
  <It extends Mutable<ForwardIterator<unknown>>>(first: It, last: It, value: Input<It['value']>): void;
} = /* @__PURE__ */ algorithm('fill', [takes.mutableRange, takes.value], (range, value) => {
  const run = plainRun(range, true);
  if (!run) return overwrite(range, () => true, value);
  // One ordinary write checks that the value fits.
  range.first.value = value;
  run.array.fill(value, run.start, run.end);
});

/**
 * Writes `value` `count` times, and returns the end of the output.
 * @function
 * @category Algorithms
 */
export const fillN: <Out extends Output>(out: Out, count: number, value: Input<ElementOf<Out>>) => IteratorOf<Out> =
  /* @__PURE__ */ algorithm('fillN', [takes.output, takes.count, takes.value], (out, count, given) => {
    if (count === 0) return out.cursor;
    const start = slotsAt(out.cursor) && out.cursor.clone();
    out.put(given);
    const value = start ? outlasting(start, given) : given;
    for (let i = 1; i < count; i++) out.put(value);
    return out.cursor;
  });

/**
 * Overwrites each element with what `generator` returns next.
 * @function
 * @category Algorithms
 */
export const generate: {
  <R extends MutableRange>(range: R, generator: () => Input<ElementOf<R>>): void;
  <It extends Mutable<ForwardIterator<unknown>>>(first: It, last: It, generator: () => Input<It['value']>): void;
} = /* @__PURE__ */ algorithm('generate', [takes.mutableRange, takes.nullary], ({ first, last }, generator) => {
  for (; !first.equals(last); first.next()) first.value = generator();
});

/**
 * Writes `count` results of `generator`, and returns the end of the output.
 * @function
 * @category Algorithms
 */
export const generateN: <Out extends Output>(out: Out, count: number, generator: () => Input<ElementOf<Out>>) => IteratorOf<Out> =
  /* @__PURE__ */ algorithm('generateN', [takes.output, takes.count, takes.nullary], (out, count, generator) => {
    for (let i = 0; i < count; i++) out.put(generator());
    return out.cursor;
  });

/**
 * Overwrites the elements that equal `value` with `replacement`.
 * @function
 * @category Algorithms
 */
export const replace: {
  <R extends MutableRange>(range: R, value: ElementOf<R>, replacement: Input<ElementOf<R>>): void;
  <It extends Mutable<ForwardIterator<unknown>>>(first: It, last: It, value: It['value'], replacement: Input<It['value']>): void;
} = /* @__PURE__ */ algorithm('replace', [takes.mutableRange, takes.value, takes.value], (range, given, replacement) => {
  const equals = equalityAt(range.first);
  let value = given;
  let found = false;
  const matches = (cursor: Cursor): boolean => {
    if (!equals(cursor.value, value)) return false;
    if (!found) value = outlasting(cursor, value);
    return (found = true);
  };
  overwrite(range, matches, replacement);
});

/**
 * Overwrites the elements that pass `predicate` with `replacement`.
 * @function
 * @category Algorithms
 */
export const replaceIf: {
  <R extends MutableRange>(range: R, predicate: Predicate<ElementOf<R>>, replacement: Input<ElementOf<R>>): void;
  <It extends Mutable<ForwardIterator<unknown>>>(
    first: It, last: It, predicate: Predicate<It['value']>, replacement: Input<It['value']>
  ): void;
} = /* @__PURE__ */ algorithm('replaceIf', [takes.mutableRange, takes.unary, takes.value], (range, predicate, replacement) =>
  overwrite(range, (cursor) => predicate(cursor.value), replacement));

/**
 * Copies a range with `replacement` for each element that equals `value`, and returns the end of the output.
 * @function
 * @category Algorithms
 */
export const replaceCopy: {
  <T extends Input<ElementOf<Out>>, Out extends Output>(
    range: InputRange<T>, out: Out, value: NoInfer<T>, replacement: Input<ElementOf<Out>>
  ): IteratorOf<Out>;
  <T extends Input<ElementOf<Out>>, Out extends Output>(
    first: InputIterator<T>, last: InputIterator<T>, out: Out, value: NoInfer<T>, replacement: Input<ElementOf<Out>>
  ): IteratorOf<Out>;
} = /* @__PURE__ */ algorithm(
  'replaceCopy', [takes.range, takes.output, takes.value, takes.value],
  (range, out, value, replacement) => copyReplacing(range, out, equalTo(range.first, value), replacement),
);

/**
 * Copies a range with `replacement` for each element that passes `predicate`, and returns the end of the output.
 * @function
 * @category Algorithms
 */
export const replaceCopyIf: {
  <T extends Input<ElementOf<Out>>, Out extends Output>(
    range: InputRange<T>, out: Out, predicate: Predicate<NoInfer<T>>, replacement: Input<ElementOf<Out>>
  ): IteratorOf<Out>;
  <T extends Input<ElementOf<Out>>, Out extends Output>(
    first: InputIterator<T>, last: InputIterator<T>, out: Out, predicate: Predicate<NoInfer<T>>, replacement: Input<ElementOf<Out>>
  ): IteratorOf<Out>;
} = /* @__PURE__ */ algorithm('replaceCopyIf', [takes.range, takes.output, takes.unary, takes.value], copyReplacing);
