import type { Allocator } from '../../allocators/allocator.js';
import { checkOptions, isIterable, show } from '../../checks.js';
import type { BidirectionalIterator } from '../../iterators/categories.js';
import type { Walk } from '../../iterators/walk.js';
import { outOfLine } from '../../out-of-line.js';
import type { RawOptions } from '../../storage/config.js';
import { Structure } from '../../storage/structure.js';
import type { Input } from '../../types/input.js';
import type { Comparator } from '../../types/order.js';
import { checkOwnCopy, Container } from '../container.js';
import { copyOf, itemsFor } from '../copying.js';
import { attach, SEQUENCE, structureOf } from '../handle.js';
import { construct, kindOf, type ContainerKind } from '../kind.js';
import { compareContainers } from '../lexicographic.js';
import { optionsAlone, overlay } from '../options.js';
import { insertItems, type Sequence, type SequenceStructure } from '../sequences/sequence.js';
import type { WrapperVariant } from './sequence-wrapper.js';

/** Any of the sequences. */
export type AnySequence<T> = Sequence<T, Allocator<T>, BidirectionalIterator<T>>;

/** What an adaptor class says about itself. */
export interface AdaptorKind {
  readonly name: string;
  readonly optionNames: readonly string[];
  /** The default sequence. */
  readonly sequence: ContainerKind;
  /** A member that only the sequences which suit it have, and their names. */
  readonly needs: string;
  readonly suitable: string;
}

/** What an adaptor forwards to. The fields are private so that deep-equality functions do not see them. */
export class Backing<Ends = unknown> {
  readonly #structure: Structure;
  readonly #container: AnySequence<unknown> | undefined;
  readonly #ends: Ends;

  constructor(structure: Structure, container?: AnySequence<unknown>) {
    this.#structure = structure;
    this.#container = container;
    this.#ends = (container ?? structure) as Ends;
  }

  get structure(): Structure {
    return this.#structure;
  }

  /** The sequence of the `container` option. Calls go through it, since a subclass may override them. */
  get container(): AnySequence<unknown> | undefined {
    return this.#container;
  }

  /** That sequence, or else the structure, which has the same members for its ends. */
  get ends(): Ends {
    return this.#ends;
  }
}

/** The options of a constructor call, checked. */
export function optionsOf({ name, optionNames }: AdaptorKind, first: unknown, second: unknown): RawOptions {
  const options = isIterable(first) ? second : optionsAlone(name, first, second);
  checkOptions(options, optionNames, `new ${name}(items?, OPTIONS)`);
  return (options ?? {}) as RawOptions;
}

/** Makes the sequence that the `container` option names, or takes over the one that it gives, and adds `items`. */
export function containerFor(kind: AdaptorKind, items: Iterable<unknown> | undefined, options: RawOptions): AnySequence<unknown> {
  const { allocator, container } = options;
  const sample: unknown = typeof container === 'function' ? container.prototype : container;
  if (!(sample instanceof Container && 'resize' in sample && 'pushBack' in sample && kind.needs in sample)) {
    if (typeof container !== 'function') checkOwnCopy(container);
    const given = sample instanceof Container ? sample.constructor.name : show(container);
    throw new TypeError(`The container option of ${kind.name} is ${kind.suitable}, or an instance of one, not ${given}.`);
  }
  if (typeof container === 'function') {
    const Class = container as new (items: unknown, options?: RawOptions) => AnySequence<unknown>;
    return new Class(items, allocator === undefined ? undefined : { allocator });
  }
  const sequence = container as AnySequence<unknown>;
  if (allocator !== undefined && allocator !== sequence.allocator) {
    throw new TypeError(`The container given to ${kind.name} has an allocator already. Leave the option out, or pass the class.`);
  }
  sequence.insertRange(sequence.end(), items ?? []);
  return sequence;
}

/** The backing of a `Stack` or a `Queue`, for the arguments of its constructor. */
export function backingFor(kind: AdaptorKind, first: unknown, second: unknown): Backing {
  outOfLine(kind);
  if (first instanceof Structure && second === undefined) return new Backing(first);
  if (first === undefined && second === undefined) return new Backing(construct(kind.sequence, first, second));
  const items = isIterable(first) ? first : undefined;
  const options = optionsOf(kind, first, second);
  if (options.container === undefined) return new Backing(kind.sequence.create(kind.sequence.configFor(options.allocator), {}, items));
  const container = containerFor(kind, items, options);
  return new Backing(structureOf(container), container);
}

/** The constructor's arguments that make a copy of `source`, with the same options unless `changes` gives others. */
export function copyFor(kind: AdaptorKind, source: Container<unknown>, changes: object | undefined): [never, never] {
  checkOptions(changes, kind.optionNames, `${kind.name}.clone(OPTIONS)`);
  const structure = structureOf(source);
  const { container, ...others } = (changes ?? {}) as RawOptions;
  if (container === undefined) return [copyOf(structure, others), undefined] as [never, never];
  structure.checkLive();
  const { allocator } = container instanceof Container ? (container as Container<unknown>) : source;
  const options = overlay({ ...structure.getOptions(), allocator }, changes);
  const items = itemsFor(structure, options.allocator!);
  // Given a structure itself, the sequence's constructor would make a handle on it, and no copy.
  return [{ [Symbol.iterator]: () => items[Symbol.iterator]() }, options] as [never, never];
}

/**
 * A narrow interface to a sequence: `Stack`, `Queue` or `PriorityQueue`. It has no iterators, but `for…of` walks it.
 * @category Containers
 */
export abstract class Adaptor<T, A extends Allocator<T>> extends Container<T, A> {
  /** @internal */
  declare readonly [SEQUENCE]: Backing<Pick<AnySequence<T>, 'size' | 'pushBack' | 'popBack' | 'front' | 'back' | 'clear'> & Iterable<T>>;

  /** @internal */
  protected constructor(backing: Backing) {
    super();
    attach(this, backing.structure);
    this[SEQUENCE] = backing as never;
  }

  /** Adds an element. If it throws, nothing has changed. */
  abstract push(value: Input<T>): void;
  /** Removes the element whose turn it is and returns it, or `undefined` if there is none. */
  abstract pop(): T | undefined;

  /** Pushes each of `items`, which may be this container. If it throws, nothing has changed. */
  pushRange(items: Iterable<Input<T>>): void {
    const { container } = this[SEQUENCE];
    if (container) return container.appendRange(items);
    const structure = structureOf(this) as SequenceStructure;
    insertItems(structure, items, (packed) => structure.insertPacked(structure.end(), packed, packed.length));
  }

  /** Gives back the memory that the elements do not need. */
  shrinkToFit(): void {
    structureOf(this).checkIdle();
    (this[SEQUENCE].ends as { shrinkToFit?(): void }).shrinkToFit?.();
  }

  override maxSize(): number {
    return this[SEQUENCE].container?.maxSize() ?? super.maxSize();
  }

  override clear(): void {
    this[SEQUENCE].ends.clear();
  }

  override assign(items: Iterable<Input<T>>): void {
    const { container, structure } = this[SEQUENCE];
    if (container && structureOf(container) === structure) container.assign(items);
    else super.assign(items);
  }

  /**
   * Exchanges elements with an adaptor of the same class, over the same class of sequence. O(1) if the allocators are
   * equal; otherwise the elements are copied. Each keeps its allocator. If it throws, nothing has changed.
   */
  override swap(other: Container<T>): void {
    const name = this[Symbol.toStringTag];
    const { container, structure } = this[SEQUENCE];
    if (!(other instanceof Adaptor) || other[Symbol.toStringTag] !== name || kindOf(structureOf(other)) !== kindOf(structure)) {
      checkOwnCopy(other);
      const { sequence = kindOf(structure) } = structure.config.variant as Partial<WrapperVariant>;
      throw new TypeError(`A ${name} over a ${sequence.spec.name} can only be swapped with another.`);
    }
    const theirs = other[SEQUENCE].container;
    if (container && theirs && structureOf(container) === structure) container.swap(theirs);
    else super.swap(other);
  }

  /** Orders two containers as a dictionary does words: -1, 0 or 1. Elements are compared by `compare`, or `ascending`. */
  compare(other: Container<T>, compare?: Comparator<T>): number {
    return compareContainers(this, other, compare);
  }

  override dispose(): void {
    const { container, structure } = this[SEQUENCE];
    if (!container) return super.dispose();
    if (structure.alive) structure.checkUnused();
    container.dispose();
  }

  [Symbol.iterator](): Walk<T> {
    return this[SEQUENCE].ends[Symbol.iterator]() as Walk<T>;
  }
}
