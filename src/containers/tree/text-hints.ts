import { PLAIN, SEGMENT } from '#storage';
import { compareText } from '../../memory/compare-text.js';
import { Kind } from '../../memory/layout.js';
import type { Pointer } from '../../memory/pointer.js';
import { searchLoops } from '../../types/search-loops.js';
import { numberAt, setNumber, type NodeShape } from './node-shape.js';
import { prefetchValue } from './prefetch.js';

// Comparing strings costs a cache miss each. So a node of strings records `skip`, the length of a prefix that all its
// keys share, and for each key a hint: a number made of the next few characters. Hints are ordered as their keys are,
// and a search of them leaves about one string to look at, however long the prefix is.

const hintLoops = searchLoops[SEGMENT ? Kind.F64 : Kind.Number];

const HINT_BYTES = 6;
/** The first of the three bytes of a wide character. */
const WIDE = 0xff;

/** The characters from `from` on, as the digits of a whole number: one byte each below U+00FF, else three; cut or padded. */
function hintOf(text: string, from: number): number {
  let hint = 0;
  for (let i = from, room = HINT_BYTES; room > 0; i++) {
    const unit = i < text.length ? text.charCodeAt(i) : 0;
    hint = hint * 256 + Math.min(unit, WIDE);
    room--;
    if (unit >= WIDE) for (let shift = 8; shift >= 0 && room > 0; shift -= 8, room--) hint = hint * 256 + ((unit >> shift) & 0xff);
  }
  return hint;
}

const enum Sought {
  /** How many characters the key is known to share with the last key of the next node. */
  Shared,
  /** The `skip` of the last node, and the key's hint there. */
  Skip,
  Hint,
}

/** What a descent has learnt about its key. No user code runs during one. A typed array keeps the hint unboxed. */
const sought = /* @__PURE__ */ new Float64Array(3);

/** As `searchRun`, for each node of a descent in turn. */
export function searchHints(
  shape: NodeShape, node: Pointer, count: number, key: string, upper: boolean, isRoot: boolean, inCache: boolean,
): number {
  const { cells } = shape.numbers;
  const skip = shape.skip(node) & 0x3fffffff;
  const run = shape.hintRun(node);
  const hints = (SEGMENT ? cells.array(run) : run) as number[];
  const start = SEGMENT ? cells.start(run) : 0;
  if (isRoot || skip !== sought[Sought.Skip]) {
    sought[Sought.Skip] = skip;
    sought[Sought.Hint] = shape.hintSign * hintOf(key, skip);
  }
  const hint = sought[Sought.Hint];
  let low = inCache ? hintLoops.countBelowInCache(hints, start, count, hint) : hintLoops.countBelow(hints, start, count, hint);
  if (SEGMENT && !inCache && !shape.isBranch) prefetchValue(shape, node, low);
  let high = low;
  while (high < count && hints[start + high] === hint) high++;

  const shared = isRoot ? 0 : sought[Sought.Shared] | 0;
  sought[Sought.Shared] = skip;
  if (skip > shared) {
    // The hint means nothing unless the key has the prefix. Any key of the node can tell: pick one that is in the cache
    // or about to be.
    const witness = shape.isBranch ? count - 1 : Math.min(low, count - 1);
    const order = compareAt(shape, node, witness, key, shared);
    if (order === 0 && witness === low && !upper) return low;
    if (order !== 0 && Math.abs(order) <= skip) {
      sought[Sought.Shared] = Math.abs(order) - 1;
      return order > 0 ? ~0 : ~count;
    }
  }

  let found = false;
  while (low < high) {
    const middle = (low + high) >>> 1;
    const order = compareAt(shape, node, middle, key, skip);
    if (order < 0 || (upper && order === 0)) {
      low = middle + 1;
    } else {
      high = middle;
      found = order === 0;
    }
  }
  return found ? low : ~low;
}

/** Sets the hint of a key that was just written. A new first or last key may shorten the prefix. */
export function placeHint(shape: NodeShape, node: Pointer, index: number, key = textAt(shape, node, index)): void {
  const skip = shape.skip(node);
  const last = shape.count(node) - 1;
  if (skip > 0 && (index === 0 || index === last)) {
    const order = compareAt(shape, node, last - index, key, 0);
    if (key.length < skip || (order !== 0 && Math.abs(order) <= skip)) return setHints(shape, node, commonPrefix(shape, node));
  }
  setNumber(shape.numbers, shape.hintRun(node), index, shape.hintSign * hintOf(key, skip));
}

/** Mends the hints of a node after `count` entries have come to `index` from `donor`. */
export function receiveHints(shape: NodeShape, node: Pointer, index: number, count: number, donor: Pointer): void {
  const skip = shape.skip(node);
  const common = skip > 0 ? commonPrefix(shape, node) : 0;
  if (common < skip) setHints(shape, node, common);
  else if (skip !== shape.skip(donor)) setHints(shape, node, skip, index, index + count);
}

/** Lengthens the prefix of a node that was split or gained a child, if its hints tell few keys apart. That reads every key. */
export function lengthenPrefix(shape: NodeShape, node: Pointer): void {
  const count = shape.count(node);
  let ties = 0;
  for (let i = 1; i < count; i++) ties += +(hintAt(shape, node, i - 1) === hintAt(shape, node, i));
  const common = ties * 8 > count ? commonPrefix(shape, node) : 0;
  if (common > shape.skip(node)) setHints(shape, node, common);
}

export function hintsAreRight(shape: NodeShape, node: Pointer): boolean {
  const skip = shape.skip(node);
  const prefix = textAt(shape, node, 0).slice(0, skip);
  for (let i = shape.count(node) - 1; i >= 0; i--) {
    const key = textAt(shape, node, i);
    if (!key.startsWith(prefix) || hintAt(shape, node, i) !== shape.hintSign * hintOf(key, skip)) return false;
  }
  return prefix.length === skip;
}

function commonPrefix(shape: NodeShape, node: Pointer): number {
  const first = textAt(shape, node, 0);
  const order = compareAt(shape, node, shape.count(node) - 1, first, 0);
  return order === 0 ? first.length : Math.abs(order) - 1;
}

function setHints(shape: NodeShape, node: Pointer, skip: number, from = 0, to = shape.count(node)): void {
  shape.setSkip(node, skip);
  for (let i = from; i < to; i++) setNumber(shape.numbers, shape.hintRun(node), i, shape.hintSign * hintOf(textAt(shape, node, i), skip));
}

function hintAt(shape: NodeShape, node: Pointer, index: number): number {
  return numberAt(shape.numbers, shape.hintRun(node), index);
}

function textAt(shape: NodeShape, node: Pointer, index: number): string {
  return shape.key(node, index) as string;
}

/** `compareText` of a stored key and `key`, in the tree's direction. */
function compareAt(shape: NodeShape, node: Pointer, index: number, key: string, from: number): number {
  const stored = shape.storedKey(node, index);
  const isString = PLAIN || shape.keys.plain;
  const order = isString ? compareText(stored as string, key, from) : shape.space.compareText(stored as Pointer, key, from);
  return shape.hintSign > 0 ? order : 0 - order;
}
