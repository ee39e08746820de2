import type { Allocator } from '../../allocators/allocator.js';
import { checkOptions, isIterable, show } from '../../checks.js';
import type { BidirectionalIterator } from '../../iterators/categories.js';
import type { Walk } from '../../iterators/walk.js';
import type { Audit } from '../../memory/audit.js';
import type { Pointer } from '../../memory/pointer.js';
import type { Input } from '../../types/input.js';
import type { Comparator } from '../../types/order.js';
import type { Type } from '../../types/type.js';
import { libraryClassOf, optionsAlone, overlay } from '../legacy/construction.js';
import { Container } from '../legacy/container.js';
import { compareContainers } from '../lexicographic.js';
import { Adoption, type RawOptions } from '../legacy/plan.js';
import type { Sequence } from '../legacy/sequence.js';

/** Any of the sequences. */
export type AnySequence<T> = Sequence<T, Allocator<T>, BidirectionalIterator<T>>;

type SequenceClass = new (first?: never, options?: never) => object;

/** What an adaptor class tells its base class about itself. */
export interface AdaptorKind {
  readonly name: string;
  readonly optionNames: readonly string[];
  readonly Default: SequenceClass;
  /** A member that only the sequences which suit it have, and their names. */
  readonly needs: string;
  readonly suitable: string;
}

/** The options of a constructor call, checked. */
export function optionsOf({ name, optionNames }: AdaptorKind, first: unknown, second: unknown): RawOptions {
  if (first instanceof Adoption) return first.site.options;
  const options = isIterable(first) ? second : optionsAlone(name, first, second);
  if (options === undefined) return {};
  checkOptions(options, optionNames, `new ${name}(items?, OPTIONS)`);
  return options as RawOptions;
}

/** Makes the sequence that the options ask for, or takes over the one that they give, and fills it. */
function sequenceFor<T>(kind: AdaptorKind, first: unknown, { allocator, container = kind.Default }: RawOptions): AnySequence<T> {
  const sample: unknown = typeof container === 'function' ? container.prototype : container;
  if (!(sample instanceof Container && kind.needs in sample)) {
    const given = sample instanceof Container ? sample.constructor.name : show(container);
    throw new TypeError(`The container option of ${kind.name} is ${kind.suitable}, or an instance of one, not ${given}.`);
  }
  const items = isIterable(first) ? (first as Iterable<T>) : undefined;
  if (typeof container === 'function') {
    const Class = container as new (first: unknown, options?: RawOptions) => AnySequence<T>;
    if (first instanceof Adoption) return new Class(new Adoption({ options: { allocator } }, first.header, first.dispose));
    return new Class(items, allocator === undefined ? undefined : { allocator });
  }
  const sequence = container as AnySequence<T>;
  if (allocator !== undefined && allocator !== sequence.allocator) {
    throw new TypeError(`The container given to ${kind.name} has an allocator already. Leave the option out, or pass the class.`);
  }
  sequence.insertRange(sequence.end(), items ?? []);
  return sequence;
}

/**
 * A narrow interface to a sequence: `Stack`, `Queue` or `PriorityQueue`. It has no iterators, but `for…of` walks it.
 * @category Containers
 */
export abstract class Adaptor<T, A extends Allocator<T>> extends Container<T, A> {
  /** @internal All state is in this sequence, so a segment holds an adaptor as it holds the sequence. */
  readonly sequence: AnySequence<T>;

  /** @internal */
  protected constructor(kind: AdaptorKind, first: unknown, options: RawOptions) {
    super();
    this.sequence = sequenceFor(kind, first, options);
  }

  /** Adds an element. If it throws, nothing has changed. */
  abstract push(value: Input<T>): void;
  /** Removes the element whose turn it is and returns it, or `undefined` if there is none. */
  abstract pop(): T | undefined;

  override get allocator(): A {
    return this.sequence.allocator as A;
  }

  /** @internal */
  get elementType(): Type<T> {
    return this.sequence.elementType;
  }

  /** @internal */
  get pointer(): Pointer {
    return this.sequence.pointer;
  }

  /** @internal */
  get alive(): boolean {
    return this.sequence.alive;
  }

  override maxSize(): number {
    return this.sequence.maxSize();
  }

  override clear(): void {
    this.sequence.clear();
  }

  override assign(items: Iterable<Input<T>>): void {
    this.sequence.assign(items);
  }

  /**
   * Exchanges elements with an adaptor of the same class, over the same class of sequence. O(1) if the allocators are
   * equal; otherwise the elements are copied. Each keeps its allocator. If it throws, nothing has changed.
   */
  override swap(other: Container<T>): void {
    const name = this[Symbol.toStringTag];
    const inner = this.sequence[Symbol.toStringTag];
    if (!(other instanceof Adaptor) || other[Symbol.toStringTag] !== name || other.sequence[Symbol.toStringTag] !== inner) {
      throw new TypeError(`A ${name} over a ${inner} can only be swapped with another.`);
    }
    this.sequence.swap(other.sequence);
  }

  /** Orders two containers as a dictionary does words: -1, 0 or 1. Elements are compared by `compare`, or `ascending`. */
  compare(other: Container<T>, compare?: Comparator<T>): number {
    return compareContainers(this, other, compare);
  }

  override dispose(): void {
    this.sequence.dispose();
  }

  [Symbol.iterator](): Walk<T> {
    return this.sequence[Symbol.iterator]();
  }

  /** @internal */
  addAll(items: Iterable<unknown>): void {
    this.sequence.addAll(items);
  }

  /** @internal */
  destroy(): void {
    this.sequence.destroy();
  }

  /** @internal */
  audit(audit: Audit): void {
    this.sequence.audit(audit);
  }

  /** @internal A new adaptor like this one, but for `options`. It is what `clone` does. */
  protected sibling<Copy>(kind: AdaptorKind, items: Iterable<unknown>, options: object | undefined, own?: RawOptions): Copy {
    checkOptions(options, kind.optionNames, `${kind.name}.clone(OPTIONS)`);
    this.sequence.live();
    const { allocator, container } = (options ?? {}) as RawOptions;
    const given = container instanceof Container ? (container as Container<unknown>) : undefined;
    const defaults = { ...own, allocator: (given ?? this).allocator, container: libraryClassOf(this.sequence) };
    const elements = items === this ? this.sequence.itemsFor(allocator ?? defaults.allocator) : items;
    return new (libraryClassOf<Copy>(this))(elements, overlay(defaults, options));
  }
}
