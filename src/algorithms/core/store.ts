import type { Slots } from '../../allocators/slots.js';
import type { Cursor } from '../../iterators/cursor.js';
import { SequenceIterator } from '../../iterators/index-iterator.js';
import type { Stored } from '../../memory/layout.js';
import { slotsForMoving } from './element-type.js';

/** Stored elements by index. A `Vector` and a `Deque` are stores. */
export interface Store {
  /** Absent where the elements are their own stored form. */
  readonly slots: Slots | undefined;
  loadAt(index: number): unknown;
  peekAt(index: number): Stored;
  putAt(index: number, stored: Stored): void;
}

/** The elements from a random-access iterator on. Each access is checked, since a callback may change the container. */
export class CursorStore implements Store {
  readonly slots: Slots | undefined;

  constructor(private readonly first: Cursor) {
    const slots = slotsForMoving(first);
    this.slots = slots?.plain ? undefined : slots;
  }

  loadAt(index: number): unknown {
    const stored = this.peekAt(index);
    return this.slots === undefined ? stored : this.slots.unpack(stored);
  }

  peekAt(index: number): Stored {
    const { first } = this;
    if (first instanceof SequenceIterator) return first.source.peekAt(first.elementAt(index));
    return this.slots ? first.clone().advance(index).stored : first.get(index);
  }

  putAt(index: number, stored: Stored): void {
    const { first } = this;
    if (first instanceof SequenceIterator) first.source.putAt(first.elementAt(index), stored);
    else if (this.slots) first.clone().advance(index).stored = stored;
    else first.set(index, stored);
  }
}

export function swapAt(store: Store, i: number, j: number): void {
  const held = store.peekAt(i);
  store.putAt(i, store.peekAt(j));
  store.putAt(j, held);
}
