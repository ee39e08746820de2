import { checkAllocator, type Allocator } from '../../allocators/allocator.js';
import type { Slots } from '../../allocators/slots.js';
import { StdAllocator } from '../../allocators/std-allocator.js';
import { checkItems, checkOptions, figure, isIterable } from '../../checks.js';
import { DisposedError, OutOfMemoryError } from '../../errors.js';
import type { InputIterator, Reversed } from '../../iterators/categories.js';
import { foreignError } from '../../iterators/iterator-errors.js';
import { ReverseIterator } from '../../iterators/reverse-iterator.js';
import type { Audit } from '../../memory/audit.js';
import type { Header } from '../../memory/header.js';
import type { Pointer } from '../../memory/pointer.js';
import type { Input } from '../../types/input.js';
import type { Type } from '../../types/type.js';
import { libraryClassOf, optionsAlone, overlay } from './construction.js';
import { Container } from './container.js';
import { Adoption, sameOptions, type Blueprint, type Plan, type RawOptions } from './plan.js';

/** A header keeps a size in a signed 32-bit word. */
export const MAX_SIZE = 0x7fffffff;

/** One of the library's own iterators that can be turned round. */
export interface Reversible<It> {
  reversed(): Reversed<It>;
}

/**
 * A container with iterators: any but the adaptors.
 * @typeParam It - Its iterator.
 * @category Containers
 */
export abstract class Collection<T, A extends Allocator<T>, It extends InputIterator<T>> extends Container<T, A> {
  // An instance is only a handle. All state is in the header and the blocks that it links to, so that any number of
  // handles, in any thread, see the same container. A subclass may add a cache, but no state.

  /** @internal */
  plan: Plan;
  /** @internal A copy of `plan.core`, which saves the hot paths a load. Subclasses declare its type. */
  core: unknown;
  /** @internal */
  readonly header: Header;
  /** @internal What the header's serial is as long as this container lives. */
  readonly serial: number;
  /** @internal Set if a segment or another container owns this one. */
  private readonly disposeByOwner: (() => void) | undefined;

  /** @internal */
  protected constructor(blueprint: Blueprint, first: unknown, second: unknown) {
    super();
    const adoption = first instanceof Adoption ? first : undefined;
    const items = isIterable(first) ? first : undefined;
    const plan = adoption
      ? (adoption.site.plan ??= blueprint.planFor(adoption.site.options))
      : blueprint.planFor(items !== undefined ? (second as RawOptions) : optionsAlone(blueprint.name, first, second));
    const { space } = plan.slots;
    const existing = adoption?.header;
    const header = space.header(existing || plan.headers.allocate(1));
    if (existing) space.checkBlock(existing, blueprint.headerBytes);
    else header.reset(space.newSerial(), blueprint.headerBytes);
    this.plan = plan;
    this.core = plan.core;
    this.header = header;
    this.serial = header.serial || -1;
    this.disposeByOwner = adoption?.dispose;
    if (existing) this.checkHeader(this.live());
    else if (items) this.fill(items);
  }

  /** An iterator to the first element, or `end()` if there is none. */
  abstract begin(): It;
  /** The iterator past the last element. */
  abstract end(): It;
  /** Removes every element for which `predicate` is true, and returns how many that were. */
  abstract eraseIf(predicate: (element: T) => unknown): number;

  /** @internal Adds `items` as the constructor does. */
  abstract addAll(items: Iterable<unknown>): void;
  /** @internal Checks its arguments too. Without `last`, it erases one element. */
  protected abstract eraseForward(first: It, last: It | undefined): It;
  /** @internal Removes all elements, and frees every block but the header. */
  protected abstract freeStorage(header: Header): void;
  /** @internal Checks, in O(1), enough of a stored header that no later read can hang or exhaust memory. */
  protected abstract checkHeader(header: Header): void;
  /** @internal */
  protected abstract auditStorage(header: Header, audit: Audit): void;

  override get allocator(): A {
    return this.plan.allocator as A;
  }

  get size(): number {
    return this.live().size;
  }

  override get [Symbol.toStringTag](): string {
    return this.plan.blueprint.name;
  }

  /** @internal */
  get slots(): Slots<T> {
    return this.plan.slots as Slots<T>;
  }

  /** @internal */
  get elementType(): Type<T> {
    return this.slots.type;
  }

  /** @internal */
  get pointer(): Pointer {
    return this.header.pointer;
  }

  /** @internal */
  get alive(): boolean {
    return this.header.serial === this.serial;
  }

  /** @internal The header. Every operation starts here. */
  live(): Header {
    const { header } = this;
    if (header.serial !== this.serial) throw disposedError(this);
    return header;
  }

  /** @internal Whether `other` is a handle on the same container. */
  isSame(other: object): boolean {
    if (other === this) return true;
    if (!(other instanceof Collection)) return false;
    return other.serial === this.serial && other.pointer === this.pointer && other.slots.space === this.slots.space;
  }

  override maxSize(): number {
    this.live();
    return Math.min(MAX_SIZE, this.allocator.maxSize());
  }

  /** Removes the element at a reverse iterator, or those from `first` up to `last`, and returns the next in that direction. */
  erase(first: Reversed<It>, last?: Reversed<It>): Reversed<It>;
  /**
   * Removes the element at `first`, or those from `first` up to `last`, and returns an iterator to the one after.
   *
   * @throws {@link InvalidIteratorError} if there is no element at `first`, or an iterator belongs to another container.
   */
  erase(first: It, last?: It): It;
  erase(first: It, last?: It): It {
    if (!(first instanceof ReverseIterator)) return this.eraseForward(first, last);
    const stop = last ?? first.clone().next();
    if (!(stop instanceof ReverseIterator)) throw foreignError();
    return (this.eraseForward(stop.base() as It, first.base() as It) as It & Reversible<It>).reversed();
  }

  override assign(items: Iterable<Input<T>>): void {
    checkItems(items);
    const replacement = this.sibling(items);
    this.exchange(replacement);
    replacement.destroy();
  }

  /**
   * Exchanges elements with a container of the same class. O(1) if the allocators are equal; otherwise the elements are
   * copied. Each keeps its allocator, and comparators go with the elements. If it throws, nothing has changed.
   */
  override swap(other: Container<T>): void {
    if (!(other instanceof Collection) || other.plan.blueprint !== this.plan.blueprint) {
      throw new TypeError(`A ${this[Symbol.toStringTag]} can only be swapped with another.`);
    }
    this.live();
    other.live();
    if (this.isSame(other)) return;
    const myPlan = this.planWithOptionsOf(other);
    const theirPlan = other.planWithOptionsOf(this);
    if (this.slots.sharesWith(other.slots)) this.exchange(other);
    else this.swapByCopy(other);
    this.adopt(myPlan);
    other.adopt(theirPlan);
  }

  /**
   * Gives all its memory back to the allocator; any later use throws {@link DisposedError}. On the heap it is optional.
   * A named container is removed from its segment.
   *
   * @throws TypeError on a nested container, which ends with its element.
   */
  override dispose(): void {
    if (!this.alive) return;
    if (this.disposeByOwner) this.disposeByOwner();
    else this.destroy();
  }

  /** @internal */
  destroy(): void {
    const header = this.live();
    this.freeStorage(header);
    header.reset(0, this.plan.blueprint.headerBytes);
    this.plan.headers.deallocate(header.pointer, 1);
  }

  /** @internal */
  audit(audit: Audit): void {
    const header = this.live();
    audit.claim(header.pointer, this.plan.blueprint.headerBytes);
    this.checkHeader(header);
    this.auditStorage(header, audit);
  }

  /** @internal What `clone` does, whose type each class states for itself. */
  protected copy<Copy>(options: object | undefined): Copy {
    const { name, optionNames } = this.plan.blueprint;
    checkOptions(options, optionNames, `${name}.clone(OPTIONS)`);
    return this.sibling(this.itemsFor((options as RawOptions | undefined)?.allocator), options as RawOptions) as unknown as Copy;
  }

  /** @internal The elements, for a copy on `allocator`. `t.any` takes nested containers by reference, so it gets ones that last. */
  itemsFor(allocator: Allocator<unknown> = this.allocator): Iterable<unknown> {
    checkAllocator(allocator, 'The allocator option');
    const { type, owning } = this.slots;
    const byReference = owning && !allocator.type.portable && allocator.type.description !== type.description;
    return byReference ? this.sibling(this, { allocator: new StdAllocator(type) }) : this;
  }

  /** @internal Throws unless `count` more elements are within the limit. */
  checkRoom(count: number): void {
    if (this.size + count <= this.maxSize()) return;
    throw new OutOfMemoryError(`cannot add ${figure(count)} elements: this container is limited to ${figure(this.maxSize())}.`);
  }

  /** @internal Swaps contents with a container that can free them. */
  protected exchange(other: Collection<T, Allocator<T>, It>): void {
    this.live().exchange(other.live(), this.plan.blueprint.headerBytes);
  }

  /** @internal A new container like this one. */
  private sibling(items: Iterable<unknown>, options?: RawOptions): this {
    this.live();
    return new (libraryClassOf<this>(this))(items, overlay({ ...this.plan.options, allocator: this.allocator }, options));
  }

  /** @internal */
  private fill(items: Iterable<unknown>): void {
    try {
      this.addAll(items);
    } catch (error) {
      this.destroy();
      throw error;
    }
  }

  /** @internal */
  private swapByCopy(other: Collection<T, Allocator<T>, It>): void {
    const forMe = other.copy<this>({ allocator: this.allocator });
    try {
      const forThem = this.copy<this>({ allocator: other.allocator });
      this.exchange(forMe);
      other.exchange(forThem);
      forThem.destroy();
    } finally {
      forMe.destroy();
    }
  }

  /** @internal */
  private planWithOptionsOf(other: Collection<T, Allocator<T>, It>): Plan {
    const { blueprint, options } = this.plan;
    if (sameOptions(options, other.plan.options)) return this.plan;
    if (this.disposeByOwner) throw new TypeError('The order of a named or nested container is fixed, so swap needs the same in both.');
    return blueprint.planFor({ ...other.plan.options, allocator: this.allocator });
  }

  /** @internal */
  private adopt(plan: Plan): void {
    const previous = this.plan;
    if (plan === previous) return;
    this.plan = plan;
    this.core = plan.core;
    plan.slots.space.onRollback(() => this.adopt(previous));
  }
}

function disposedError(container: Container<unknown>): DisposedError {
  const name = container[Symbol.toStringTag];
  return new DisposedError(`this ${name} was disposed of, destroyed, or removed with its owner, or its segment was closed.`);
}
