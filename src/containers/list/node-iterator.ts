import { checkBlock, PLAIN, readElement, readLink, readWord, SEGMENT, unpack } from '#storage';
import type { Slots } from '../../allocators/slots.js';
import { foreignError, goneError, outsideError } from '../../iterators/iterator-errors.js';
import { ReverseRingIterator, rotateWithin } from '../../iterators/reverse-iterator.js';
import { WalkBase, type Walk } from '../../iterators/walk.js';
import type { Stored } from '../../memory/layout.js';
import type { Pointer } from '../../memory/pointer.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import { outOfLine } from '../../out-of-line.js';
import { draftOf, writeDraft } from '../../types/draft.js';
import type { Input } from '../../types/input.js';
import { ListIterator } from './list-iterator.js';
import { Offset, type Linked, type Nodes } from './nodes.js';

/** A list's iterator in one storage. */
export class NodeIterator<T> extends ListIterator<T> {
  private readonly nodes: Nodes<T>;

  /**
   * @param list - At the end, its list. Elsewhere the list that it came from, which its element may since have left.
   * @param serial - What the serial of the node is as long as that lasts; 0 at the end.
   */
  constructor(private list: Linked<T>, public place: Pointer, private serial: number) {
    super();
    this.nodes = list.nodes;
  }

  get value(): T {
    const place = this.node('read or write');
    checkBlock(this.nodes.space, place, this.nodes.bytes);
    return unpack(this.nodes.slots, readElement(this.nodes.slots, place, 'element', Offset.Element));
  }

  set value(value: Input<T>) {
    if (PLAIN) {
      this.stored = value;
      return;
    }
    const { list } = this;
    this.checkWritable();
    list.lock();
    try {
      // If the element has moved to another list, a getter of the value's can remove it, so the node is checked anew.
      const peek = (): Stored => this.stored;
      const put = (_run: Pointer, _index: number, stored: Stored): void => this.nodes.setElement(this.place, stored);
      writeDraft(draftOf(this.slots.codec, value), { peek, put }, this.place, 0);
    } finally {
      list.unlock();
    }
  }

  /** The element as it is stored, for algorithms that permute. */
  get stored(): Stored {
    return this.nodes.element(this.node('read or write'));
  }

  set stored(stored: Stored) {
    this.checkWritable();
    this.nodes.setElement(this.place, stored);
  }

  get slots(): Slots<T> {
    return this.nodes.slots;
  }

  get atEnd(): boolean {
    this.token();
    return this.serial === 0;
  }

  /** Whether its element has been removed. */
  get gone(): boolean {
    return this.serial !== 0 && this.nodes.serial(this.place) !== this.serial;
  }

  next(): this {
    this.arrive(readLink(this.nodes.space, this.node('step'), 'next', Offset.Next), true);
    return this;
  }

  prev(): this {
    rotateWithin(this, false);
    return this;
  }

  clone(): this {
    return new NodeIterator(this.list, this.place, this.serial) as this;
  }

  equals(given: ListIterator<T>): boolean {
    const other = given as NodeIterator<T>;
    if (other?.nodes !== this.nodes) checkSameStorage(other, this.nodes);
    const token = this.token();
    const same = this.place === other.place;
    // Lists that have never had an element all have the token 0.
    if (other.token() !== token || (token === 0 && !same)) throw foreignError();
    return same;
  }

  rotate(forward: boolean): void {
    const { list, place, nodes } = this;
    if (this.atEnd) this.arrive((forward ? list.first : list.last) || place, forward);
    else this.arrive(forward ? nodes.next(place) : nodes.prev(place), forward);
  }

  /** The reverse iterator that has this one as its base. */
  reversed(): unknown {
    return ReverseRingIterator.before(this.clone());
  }

  walkTo(last: unknown, reverse: boolean): Walk<T> {
    return new SubrangeWalk(this, last as NodeIterator<T>, reverse);
  }

  /** The place of `iterator`, which must be one of `list`. */
  static placeIn<T>(list: Linked<T>, iterator: unknown): Pointer {
    const own = iterator as NodeIterator<T>;
    if (own?.nodes !== list.nodes) checkSameStorage(own, list.nodes);
    if (own.token() !== list.token || (own.serial === 0 && own.place !== list.sentinel)) throw foreignError();
    return own.place;
  }

  /** Its place, which must be a node. */
  node(action: string): Pointer {
    if (SEGMENT) (this.nodes.space as SegmentSpace).beforeUse?.();
    const { place, serial } = this;
    if (serial === 0 || readWord(this.nodes.space, place, 'serial', Offset.Serial) !== serial) this.refuse(action);
    return place;
  }

  private refuse(action: string): never {
    outOfLine(this);
    this.list.checkLive();
    throw this.serial === 0 ? outsideError(action) : goneError();
  }

  private checkWritable(): void {
    const { list } = this;
    const token = this.nodes.token(this.node('read or write'));
    if (list.alive && list.token === token) list.checkIdle();
  }

  /** The token of the list that it is in now. It throws if that list or its element is gone. */
  private token(): number {
    if (this.serial !== 0) return readWord(this.nodes.space, this.node(''), 'token', Offset.Token);
    this.list.checkLive();
    return this.list.token;
  }

  private arrive(place: Pointer, forward: boolean): void {
    const { nodes } = this;
    checkBlock(nodes.space, place, Offset.Element);
    const token = readWord(nodes.space, place, 'token', Offset.Token);
    if (token !== 0) {
      if (SEGMENT) nodes.checkLink(forward ? nodes.prev(place) : nodes.next(place), this.place);
      if (SEGMENT) nodes.checkMember(place, token);
      this.serial = readWord(nodes.space, place, 'serial', Offset.Serial);
    } else {
      this.list = this.list.listOf(place);
      this.serial = 0;
    }
    this.place = place;
  }
}

/** Lists whose allocators are equal, but not the same object, have `Nodes` of their own and yet pass nodes to each other. */
function checkSameStorage<T>(iterator: unknown, nodes: Nodes<T>): void {
  if (!(iterator instanceof NodeIterator) || iterator.slots.space !== nodes.space) throw foreignError();
}

/** A loop over a subrange. Like that of the list, it may remove any element but both the current one and the one before it. */
class SubrangeWalk<T> extends WalkBase {
  private previous: NodeIterator<T>;
  private current: NodeIterator<T>;
  private done = false;

  constructor(first: NodeIterator<T>, private readonly last: NodeIterator<T>, private readonly reverse: boolean) {
    super();
    this.previous = this.current = first.clone();
    this.current.rotate(reverse);
  }

  next(): IteratorResult<T, undefined> {
    if (!this.done) {
      if (!this.current.gone) this.previous = this.current;
      this.current = this.previous.clone();
      this.current.rotate(!this.reverse);
      this.done = this.current.equals(this.last);
    }
    return { value: this.done ? undefined : this.current.value, done: this.done } as IteratorResult<T, undefined>;
  }
}

/** A loop over a whole list. It remembers the last two places, so that it may remove the element that it has been given. */
export class ListWalk<T> extends WalkBase {
  private readonly nodes: Nodes<T>;
  private previous: Pointer;
  private previousSerial = 0;
  private current: Pointer;
  /** 0 stands for the sentinel. */
  private currentSerial = 0;
  private done = false;

  constructor(private readonly list: Linked<T>) {
    super();
    this.nodes = list.nodes;
    this.previous = this.current = list.sentinel;
  }

  get value(): T {
    checkBlock(this.nodes.space, this.current, this.nodes.bytes);
    return unpack(this.nodes.slots, readElement(this.nodes.slots, this.current, 'element', Offset.Element));
  }

  next(): IteratorResult<T, undefined> {
    const done = this.done === true || !this.step();
    if (done) this.done = true;
    // One object literal for both outcomes lets the engine do without it in a for…of loop.
    return { value: done ? undefined : this.value, done } as IteratorResult<T, undefined>;
  }

  /** Moves on, and tells whether there is an element. */
  step(): boolean {
    const { list, nodes } = this;
    list.checkLive();
    if (this.holds(this.current, this.currentSerial)) {
      this.previous = this.current;
      this.previousSerial = this.currentSerial;
    } else if (!this.holds(this.previous, this.previousSerial)) {
      if (list.length === 0) return false;
      throw goneError();
    }
    const { previous } = this;
    const place = this.previousSerial === 0 ? list.first || previous : readLink(nodes.space, previous, 'next', Offset.Next);
    checkBlock(nodes.space, place, Offset.Element);
    const isNode = readWord(nodes.space, place, 'token', Offset.Token) !== 0;
    if (SEGMENT) nodes.checkLink(isNode ? nodes.prev(place) : list.last || place, previous);
    if (SEGMENT && isNode) nodes.checkMember(place, list.token);
    this.current = place;
    this.currentSerial = isNode ? readWord(nodes.space, place, 'serial', Offset.Serial) : 0;
    return isNode;
  }

  /** Whether a place is still in the list. */
  private holds(place: Pointer, serial: number): boolean {
    if (serial === 0) return true;
    const { space } = this.nodes;
    return readWord(space, place, 'serial', Offset.Serial) === serial && readWord(space, place, 'token', Offset.Token) === this.list.token;
  }
}
