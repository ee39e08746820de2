import type { Slots } from '../../allocators/slots.js';
import type { BidirectionalIterator, Reversed } from '../../iterators/categories.js';
import { foreignError, goneError, outsideError } from '../../iterators/iterator-errors.js';
import { ReverseRingIterator, rotateWithin } from '../../iterators/reverse-iterator.js';
import type { Header } from '../../memory/header.js';
import type { Stored } from '../../memory/layout.js';
import { perSpace } from '../../memory/per-space.js';
import type { Pointer } from '../../memory/pointer.js';
import type { Input } from '../../types/input.js';
import type { Linked, ListNodes } from './list-nodes.js';

/**
 * The iterator of a {@link List}. It stays valid until its own element is removed, and follows that element into
 * another list through `swap`, `splice` and `merge`. An `end()` stays with its list.
 * @category Iterators
 */
export class ListIterator<T> implements BidirectionalIterator<T> {
  // It stays in the declarations, where it keeps other iterators from passing for this one.
  private readonly nodes: ListNodes<T>;

  /** @internal */
  constructor(
    /** @internal The list that made it, which its element may since have left. */
    private readonly maker: Linked<T>,
    /** @internal A node, or at the end a header. */
    private place: Pointer,
    /** @internal What the serial of that place is as long as it lasts. */
    private serial: number,
    /** @internal Set at the end. */
    private header: Header | undefined,
  ) {
    this.nodes = maker.core;
  }

  get value(): T {
    return this.nodes.load(this.node());
  }

  set value(value: Input<T>) {
    const { slots } = this.nodes;
    this.node();
    let spare = slots.pack(value);
    try {
      // Packing can run a getter of the value's, which may remove this element.
      const old = this.stored;
      this.stored = spare;
      spare = old;
    } finally {
      slots.release(spare);
    }
  }

  /** @internal The element as it is stored, for algorithms that permute. */
  get stored(): Stored {
    return this.nodes.peek(this.node());
  }

  /** @internal */
  set stored(stored: Stored) {
    this.nodes.put(this.node(), stored);
  }

  /** @internal */
  get slots(): Slots<T> {
    return this.nodes.slots;
  }

  /** @internal */
  get atEnd(): boolean {
    this.check();
    return this.header !== undefined;
  }

  next(): this {
    if (this.atEnd) throw outsideError('step');
    this.arrive(this.nodes.next(this.place), true);
    return this;
  }

  prev(): this {
    rotateWithin(this, false);
    return this;
  }

  clone(): this {
    return new ListIterator(this.maker, this.place, this.serial, this.header) as this;
  }

  equals(other: ListIterator<T>): boolean {
    if (!(other instanceof ListIterator) || other.nodes.space !== this.nodes.space) throw foreignError();
    const token = this.token();
    const same = this.serial === other.serial && this.place === other.place;
    // Lists that have never had an element all have the token 0.
    if (other.token() !== token || (token === 0 && !same)) throw foreignError();
    return same;
  }

  /** @internal */
  rotate(forward: boolean): void {
    this.check();
    const { header, place, nodes } = this;
    if (header) this.arrive((forward ? header.data : header.aux) || place, forward);
    else this.arrive(forward ? nodes.next(place) : nodes.prev(place), forward);
  }

  /** @internal The reverse iterator that has this one as its base. */
  reversed(): Reversed<ListIterator<T>> {
    return ReverseRingIterator.before(this.clone()) as unknown as Reversed<ListIterator<T>>;
  }

  /** @internal */
  static at<T>(list: Linked<T>, place: Pointer): ListIterator<T> {
    const { core } = list;
    const header = core.isNode(place) ? undefined : list.live();
    return new ListIterator(list, place, header ? header.serial : core.space.count(place), header);
  }

  /** @internal Erases the element of `iterator` from `list`, and gives an iterator to the next. */
  static erase<T>(list: Linked<T>, iterator: unknown): ListIterator<T> {
    return ListIterator.at(list, list.core.erase(list.live(), ListIterator.nodeIn(list, iterator, 'erase')));
  }

  /** @internal As `placeIn`, for an iterator that must be at an element. */
  static nodeIn<T>(list: Linked<T>, iterator: unknown, action: string): Pointer {
    const node = ListIterator.placeIn(list, iterator);
    if ((iterator as ListIterator<T>).header) throw outsideError(action);
    return node;
  }

  /** @internal The place of `iterator`, which must be one of `list`. */
  static placeIn<T>(list: Linked<T>, iterator: unknown): Pointer {
    const header = list.live();
    if (!(iterator instanceof ListIterator) || iterator.nodes.space !== list.core.space) throw foreignError();
    if (iterator.token() !== header.cursor || (iterator.header && iterator.place !== header.pointer)) throw foreignError();
    return iterator.place;
  }

  /** @internal */
  private check(): void {
    const { header } = this;
    if ((header ? header.serial : this.nodes.space.count(this.place)) !== this.serial) this.lost();
  }

  /** @internal */
  private lost(): never {
    this.maker.live();
    throw goneError();
  }

  /** @internal */
  private node(): Pointer {
    if (this.atEnd) throw outsideError('read or write');
    return this.place;
  }

  /** @internal The token of the list that it is in now. */
  private token(): number {
    this.check();
    return this.header ? this.header.cursor : this.nodes.space.tag(this.place);
  }

  /** @internal */
  private arrive(place: Pointer, forward: boolean): void {
    const { nodes } = this;
    const { space } = nodes;
    if (nodes.isNode(place)) {
      if (nodes.damageable) nodes.checkLink(forward ? space.prev(place) : space.next(place), this.place);
      this.header = undefined;
      this.serial = space.count(place);
    } else {
      this.header = space.header(place);
      this.serial = this.header.serial;
    }
    this.place = place;
  }
}

/** @internal */
export const listIteratorIn = /* @__PURE__ */ perSpace(ListIterator);
