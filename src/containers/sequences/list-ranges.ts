import { figure } from '../../checks.js';
import { InvalidIteratorError, OutOfMemoryError } from '../../errors.js';
import { backwardError } from '../../iterators/iterator-errors.js';
import type { Header } from '../../memory/header.js';
import { MAX_REFERENCES } from '../../memory/heap-cells.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import type { Linked, ListNodes } from './list-nodes.js';

/** How many nodes lie from `from` up to `to`. Throws if `to` comes first, or if the range holds `outsider`. */
export function countBetween<T>(nodes: ListNodes<T>, header: Header, from: Pointer, to: Pointer, outsider: Pointer = NULL): number {
  let count = 0;
  for (let node = from; node !== to; node = nodes.after(header, node)) {
    if (!nodes.isNode(node) || count++ > header.size) throw backwardError();
    if (node === outsider) throw new InvalidIteratorError('cannot splice a range to a position inside itself.');
  }
  return count;
}

/** Moves the nodes from `from` up to `to`, of which there is at least one, before another place of the same list. */
export function spliceWithin<T>(nodes: ListNodes<T>, header: Header, place: Pointer, from: Pointer, to: Pointer): void {
  const { pointer: end, data: first } = header;
  // A rotation is sound whatever its length. Anything else is walked, since a bad range would cut the ring in two.
  const rotation = (from === first && place === end) || (to === end && place === first);
  if (!rotation) countBetween(nodes, header, from, to, place === from ? NULL : place);
  if (place !== from && place !== to) nodes.relink(header, place, header, from, nodes.before(header, to));
}

/** The nodes and elements of a list, taken before a user's function runs on them, and checked afterwards. */
export class ListSnapshot<T> {
  readonly nodes: Pointer[] = [];
  readonly values: T[] = [];
  private readonly serials: number[] = [];

  constructor(private readonly list: Linked<T>) {
    const header = list.live();
    const { core } = list;
    if (header.size > MAX_REFERENCES) {
      throw new OutOfMemoryError(`cannot rearrange ${figure(header.size)} elements at once: the limit is ${figure(MAX_REFERENCES)}.`);
    }
    for (let node = core.after(header, header.pointer); core.isNode(node); node = core.after(header, node)) {
      this.nodes.push(node);
      this.values.push(core.load(node));
      this.serials.push(core.space.count(node));
    }
  }

  /** Throws unless the list still has these nodes, in this order. */
  checkUnchanged(culprit: string): void {
    const header = this.list.live();
    const { core } = this.list;
    let place = header.pointer;
    const unchanged = this.nodes.every((node, index) => {
      place = core.after(header, place);
      return place === node && core.space.count(node) === this.serials[index];
    });
    if (!unchanged || core.after(header, place) !== header.pointer) throw new TypeError(`${culprit} must not change the list.`);
  }
}
