import type { Slots } from '../../allocators/slots.js';
import { compareText } from '../../memory/compare-text.js';
import type { Pointer } from '../../memory/pointer.js';
import { searchLoops } from '../../types/search-loops.js';
import type { NodeShape } from './node-shape.js';

// Comparing strings costs a cache miss each. So a node of strings records `skip`, the length of a prefix that all its
// keys share, and for each key a hint: a number made of the next few characters. Hints are ordered as their keys are,
// and a search of them leaves about one string to look at, however long the prefix is.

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

export class TextHints {
  /** During a descent: how many characters the key is known to share with the last key of the next node. */
  shared = 0;

  constructor(private readonly keys: Slots<string>, private readonly direction: number) {}

  /** As `KeySearch.search`. */
  search(node: Pointer, shape: NodeShape, key: string, upper: boolean): number {
    const { space } = shape;
    const count = shape.count(node);
    const skip = space.tag(node) & 0x3fffffff;
    const { cells } = shape.hints!.slots;
    const run = shape.run(node, shape.hints!);
    const hints = cells.array(run) as number[];
    const start = cells.start(run);
    const hint = this.direction * hintOf(key, skip);
    let low = searchLoops[cells.kind].lowerBound(hints, start, count, hint);
    if (low < 0) low = ~low;
    let high = low;
    while (high < count && hints[start + high] === hint) high++;

    const { shared } = this;
    this.shared = skip;
    if (skip > shared) {
      // The hint means nothing unless the key has the prefix. Any key of the node can tell: pick one that is in the cache
      // or about to be.
      const witness = shape.isBranch ? count - 1 : Math.min(low, count - 1);
      const order = this.compareAt(node, witness, key, shared);
      if (order === 0 && witness === low && !upper) return low;
      if (order !== 0 && Math.abs(order) <= skip) {
        this.shared = Math.abs(order) - 1;
        return order > 0 ? ~0 : ~count;
      }
    }

    let found = false;
    while (low < high) {
      const middle = (low + high) >>> 1;
      const order = this.compareAt(node, middle, key, skip);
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
  place(node: Pointer, shape: NodeShape, index: number, key = this.keyAt(node, index)): void {
    const skip = shape.space.tag(node);
    const last = shape.space.count(node) - 1;
    if (skip > 0 && (index === 0 || index === last)) {
      const order = this.compareAt(node, last - index, key, 0);
      if (key.length < skip || (order !== 0 && Math.abs(order) <= skip)) return this.rehint(node, shape, this.commonPrefix(node));
    }
    shape.setNumber(node, shape.hints!, index, this.direction * hintOf(key, skip));
  }

  /** Mends the hints of a node after `count` entries have come to `index` from `donor`. */
  receive(node: Pointer, shape: NodeShape, index: number, count: number, donor: Pointer): void {
    const skip = shape.space.tag(node);
    const common = skip > 0 ? this.commonPrefix(node) : 0;
    if (common < skip) this.rehint(node, shape, common);
    else if (skip !== shape.space.tag(donor)) this.rehint(node, shape, skip, index, index + count);
  }

  /** Lengthens the prefix of a node that was split or gained a child, if its hints tell few keys apart. That reads every key. */
  sharpen(node: Pointer, shape: NodeShape): void {
    const count = shape.space.count(node);
    let ties = 0;
    for (let i = 1; i < count; i++) ties += +(shape.number(node, shape.hints!, i - 1) === shape.number(node, shape.hints!, i));
    const common = ties * 8 > count ? this.commonPrefix(node) : 0;
    if (common > shape.space.tag(node)) this.rehint(node, shape, common);
  }

  /** Whether the prefix and the hints of a node are right. */
  hold(node: Pointer, shape: NodeShape): boolean {
    const skip = shape.space.tag(node);
    const prefix = this.keyAt(node, 0).slice(0, skip);
    for (let i = shape.count(node) - 1; i >= 0; i--) {
      const key = this.keyAt(node, i);
      if (!key.startsWith(prefix) || shape.number(node, shape.hints!, i) !== this.direction * hintOf(key, skip)) return false;
    }
    return prefix.length === skip;
  }

  private commonPrefix(node: Pointer): number {
    const first = this.keyAt(node, 0);
    const order = this.compareAt(node, this.keys.space.count(node) - 1, first, 0);
    return order === 0 ? first.length : Math.abs(order) - 1;
  }

  private rehint(node: Pointer, shape: NodeShape, skip: number, from = 0, to = shape.space.count(node)): void {
    shape.space.setTag(node, skip);
    for (let i = from; i < to; i++) shape.setNumber(node, shape.hints!, i, this.direction * hintOf(this.keyAt(node, i), skip));
  }

  private keyAt(node: Pointer, index: number): string {
    return this.keys.load(this.keys.space.firstRun(node), index);
  }

  private compareAt(node: Pointer, index: number, key: string, from: number): number {
    const { keys } = this;
    const stored = keys.peek(keys.space.firstRun(node), index);
    const order = keys.plain ? compareText(stored as string, key, from) : keys.space.compareText(stored as Pointer, key, from);
    return this.direction > 0 ? order : 0 - order;
  }
}
