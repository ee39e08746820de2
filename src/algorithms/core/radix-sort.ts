import { lengthOf, slotsAt, type Bounds } from '../../iterators/cursor.js';
import { Kind } from '../../memory/layout.js';
import { readNumber } from '../../memory/numeric-access.js';
import { directionOf, unordered, type Comparator } from '../../types/order.js';
import { gather, scatter } from './scratch-copy.js';
import { HIGH, sortKeys } from './radix-keys.js';
import { isPlain, numericRun, viewOf, type Run } from './runs.js';

/** Setting up costs more than comparing fewer elements does. */
const MIN_LENGTH = 48;
/** This many 64-bit keys fill the largest buffer that every runtime offers. */
const MAX_LENGTH = 2 ** 29;
const SIGN = 1 << 31;

function isBig(kind: Kind): boolean {
  return kind === Kind.I64 || kind === Kind.U64;
}

/** Turns the bits of numbers into keys that sort as the numbers do, or turns the keys back. */
function recode(words: Int32Array, kind: Kind, descending: boolean, back: boolean): void {
  const highPart = HIGH;
  const reversal = descending ? -1 : 0;
  const highMask = kind === Kind.U64 ? reversal ^ SIGN : reversal;
  const signOfKey = back ? reversal : 0;
  const floating = isBig(kind) ? 0 : -1;
  for (let i = 0; i < words.length; i += 2) {
    const high = words[i + highPart];
    // The bits of a negative double grow as it falls, so all but its sign are inverted.
    const negative = ((high ^ signOfKey) >> 31) & floating;
    words[i + highPart] = high ^ (negative >>> 1) ^ highMask;
    words[i + 1 - highPart] ^= negative ^ SIGN ^ reversal;
  }
}

/** Refuses NaN, and tells whether there is a -0. */
function hasNegativeZero(doubles: Float64Array): boolean {
  let found = false;
  for (let i = 0; i < doubles.length; i++) {
    const value = doubles[i];
    if (value !== value) throw unordered(value, doubles[i === 0 ? 1 : 0]);
    if (value === 0 && 1 / value < 0) found = true;
  }
  return found;
}

/** Sorts doubles, or 64-bit integers if `kind` is theirs, in place. NaN is refused before any moves. */
function sortNumbers(numbers: Float64Array, kind: Kind, descending: boolean): void {
  const words = new Int32Array(numbers.buffer, numbers.byteOffset, 2 * numbers.length);
  // -0 equals 0 but has another key. To be stable, the zeros are put back in the order that they came in.
  const zeros = !isBig(kind) && hasNegativeZero(numbers) ? numbers.filter((value) => value === 0) : undefined;
  recode(words, kind, descending, false);
  try {
    sortKeys(words);
  } finally {
    recode(words, kind, descending, true);
  }
  if (zeros) numbers.set(zeros, numbers.indexOf(0));
}

/** Integers of 8 or 16 bits are a single digit, so counting them is enough. */
function countingSort(run: Run, bits: number, descending: boolean): void {
  const view = viewOf(run) as Int16Array;
  const least = run.kind === Kind.I8 || run.kind === Kind.I16 ? -(1 << (bits - 1)) : 0;
  const counts = new Uint32Array(1 << bits);
  for (let i = run.start; i < run.end; i++) counts[(readNumber(run.kind, run.array, i) as number) - least]++;
  for (let i = 0, at = 0; i < counts.length; i++) {
    const digit = descending ? counts.length - 1 - i : i;
    if (counts[digit] > 0) view.fill(digit + least, at, (at += counts[digit]));
  }
}

/** Sorts a range stably in O(n) if it holds only numbers and `compare` is a built-in order. Tells whether it did. */
export function radixSort(bounds: Bounds, compare: Comparator<unknown>): boolean {
  const direction = directionOf(compare);
  const length = lengthOf(bounds);
  if (direction === 0 || length < MIN_LENGTH || !isPlain(bounds.first)) return false;
  const run = numericRun(bounds, false);
  const kind = run?.kind ?? slotsAt(bounds.first)?.type.kind ?? Kind.Reference;
  const bits = kind <= Kind.U8 ? 8 : 16;
  if (run && kind <= Kind.U16 && length >= 1 << (bits - 2)) {
    countingSort(numericRun(bounds, true)!, bits, direction < 0);
    return true;
  }
  if (length > MAX_LENGTH || (kind === Kind.Reference && typeof bounds.first.value !== 'number')) return false;
  if (run && (kind === Kind.F64 || isBig(kind))) {
    sortNumbers(viewOf(numericRun(bounds, true)!) as Float64Array, kind, direction < 0);
    return true;
  }
  const values = (run ? viewOf(run) : gather(bounds)) as number[];
  if (kind === Kind.Reference && values.findIndex((value) => typeof value !== 'number') >= 0) return false;
  // Every kind but the 64-bit integers is exact as a double.
  const numbers = new (kind === Kind.I64 ? BigInt64Array : kind === Kind.U64 ? BigUint64Array : Float64Array)(length) as Float64Array;
  numbers.set(values);
  sortNumbers(numbers, kind, direction < 0);
  scatter(bounds, numbers);
  return true;
}
