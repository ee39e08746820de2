import { goneError } from '../../iterators/iterator-errors.js';
import { WalkBase } from '../../iterators/walk.js';
import type { Header } from '../../memory/header.js';
import { perSpace } from '../../memory/per-space.js';
import type { Pointer } from '../../memory/pointer.js';
import type { Linked } from './list-nodes.js';

/**
 * Walks a list. It remembers the last two places, so that the loop may remove the element that it has been given.
 * The serial 0 stands for the header.
 */
class ListWalk<T> extends WalkBase {
  private previous: Pointer;
  private previousSerial = 0;
  private current: Pointer;
  private currentSerial = 0;
  private done = false;

  constructor(private readonly list: Linked<T>) {
    super();
    this.previous = this.current = list.live().pointer;
  }

  next(): IteratorResult<T, undefined> {
    const done = this.done || (this.done = !this.step());
    // One object literal for both outcomes lets the engine do without it in a for…of loop.
    return { value: done ? undefined : this.list.core.load(this.current), done } as IteratorResult<T, undefined>;
  }

  /** Calls `visit` with each element. While the list leaves its places alone, they stay in variables, which is much faster. */
  visitAll(visit: (element: T, index: number, list: unknown) => void, thisArg: unknown): void {
    const { list } = this;
    const nodes = list.core;
    const { space } = nodes;
    for (let index = 0; this.step(); ) {
      let { previous, previousSerial, current, currentSerial } = this;
      const token = space.tag(current);
      for (;;) {
        visit.call(thisArg, nodes.load(current), index++, list);
        if (!this.holds(current, currentSerial, token) || list.live().cursor !== token) break;
        const next = nodes.next(current);
        const serial = space.tag(next) === token ? space.count(next) : 0;
        if (serial === 0) break;
        if (nodes.damageable) nodes.checkLink(space.prev(next), current);
        previous = current;
        previousSerial = currentSerial;
        current = next;
        currentSerial = serial;
      }
      this.previous = previous;
      this.previousSerial = previousSerial;
      this.current = current;
      this.currentSerial = currentSerial;
    }
  }

  private step(): boolean {
    const header = this.list.live();
    const nodes = this.list.core;
    const token = header.cursor;
    if (this.holds(this.current, this.currentSerial, token)) {
      this.previous = this.current;
      this.previousSerial = this.currentSerial;
    } else if (!this.holds(this.previous, this.previousSerial, token)) {
      if (header.size === 0) return false;
      throw goneError();
    }
    const { previous } = this;
    const node = this.previousSerial === 0 ? header.data || previous : nodes.next(previous);
    const tag = nodes.space.tag(node);
    const serial = tag ? nodes.space.count(node) : 0;
    if (nodes.damageable) this.checkStep(header, node, tag, serial);
    this.current = node;
    this.currentSerial = serial;
    return serial !== 0;
  }

  private checkStep(header: Header, place: Pointer, tag: number, serial: number): void {
    const nodes = this.list.core;
    nodes.checkLink(tag ? nodes.space.prev(place) : header.aux || place, this.previous);
    if (tag && (tag !== header.cursor || serial === 0)) nodes.strayNode();
  }

  private holds(place: Pointer, serial: number, token: number): boolean {
    const { space } = this.list.core;
    return serial === 0 || (space.count(place) === serial && space.tag(place) === token);
  }
}

export const listWalkIn = /* @__PURE__ */ perSpace(ListWalk);
