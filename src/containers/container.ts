import type { Allocator } from '../allocators/allocator.js';
import { checkItems, show } from '../checks.js';
import type { Walk } from '../iterators/walk.js';
import { Audit } from '../memory/audit.js';
import { checkArrayLength } from '../memory/heap-cells.js';
import type { Structure } from '../storage/structure.js';
import type { Input } from '../types/input.js';
import { findTraits, type Traits } from '../types/traits.js';
import { assign, swap } from './copying.js';
import { HANDLE, SEQUENCE, structureOf, type Handle } from './handle.js';
import { kindOf } from './kind.js';
import { print, type Inspect, type InspectOptions } from './printing.js';

/**
 * What every container has.
 * @typeParam T - The element type.
 * @typeParam A - The allocator.
 * @category Containers
 */
export abstract class Container<T, A extends Allocator<T> = Allocator<T>> implements Iterable<T> {
  /** @internal All state is behind this. */
  declare readonly [HANDLE]: Handle<Structure<T>>;

  /** @internal */
  constructor() {}

  /** The number of elements. */
  abstract readonly size: number;

  /** Walks the elements. */
  abstract [Symbol.iterator](): Walk<T>;

  /** The allocator that all its memory comes from. */
  get allocator(): A {
    return structureOf(this).config.allocator as A;
  }

  /** The name of its class. */
  get [Symbol.toStringTag](): string {
    return structureOf(this).config.variant.name;
  }

  /** @internal */
  get [Symbol.for('stowage.container')](): Traits {
    const { slots, config } = structureOf(this);
    return { type: slots.type, unordered: !!config.variant.unordered };
  }

  /** Whether it has no elements. */
  empty(): boolean {
    return this.size === 0;
  }

  /** The most elements that it could hold, were memory no limit. */
  maxSize(): number {
    const structure = structureOf(this);
    structure.checkLive();
    return structure.maxSize();
  }

  /** Removes all elements. */
  clear(): void {
    structureOf(this).clear();
  }

  /** Replaces the elements with `items`, which may be or come from this container. If it throws, nothing has changed. */
  assign(items: Iterable<Input<T>>): void {
    checkItems(items);
    assign(structureOf(this), items);
  }

  /**
   * Exchanges elements with a container of the same class. O(1) if the allocators are equal; otherwise the elements are
   * copied. Each keeps its allocator, and comparators go with the elements. If it throws, nothing has changed.
   */
  swap(other: Container<T>): void {
    const sameKind = other instanceof Container && kindOf(structureOf(other)) === kindOf(structureOf(this));
    if (!sameKind || (SEQUENCE in other) !== (SEQUENCE in this)) {
      checkOwnCopy(other);
      throw new TypeError(`A ${this[Symbol.toStringTag]} can only be swapped with another.`);
    }
    swap(structureOf(this), structureOf(other));
  }

  /**
   * Whether both hold equal elements in the same order; in any order if one is a hash container. Equality is that of the
   * element type, and it is enough that one of the two has a type which compares by value.
   */
  equals(other: Container<T>): boolean {
    const traits = traitsOf(other);
    if (other.size !== this.size) return false;
    if (traits.unordered) return other.equals(this);
    const type = traitsOf(this).type.forComparingWith(traits.type);
    const theirs = other[Symbol.iterator]();
    for (const element of this) if (!type.equals(element, theirs.next().value as T)) return false;
    return true;
  }

  /** The elements, in a new array. */
  toArray(): T[] {
    checkArrayLength(this.size);
    const elements: T[] = [];
    // A loop is several times as fast as spreading an iterator that is not built in.
    for (const element of this) elements.push(element);
    return elements;
  }

  /** The elements, for `JSON.stringify`. A map gives an array of pairs. */
  toJSON(): T[] {
    return this.toArray();
  }

  /** Checks its structure, and that of its elements, in O(n). Throws an error that names the broken invariant. */
  validate(): void {
    const structure = structureOf(this);
    structure.audit(new Audit(structure.space));
  }

  /**
   * Gives all its memory back to the allocator; any later use throws {@link DisposedError}. On the heap it is optional.
   * A named container is removed from its segment.
   *
   * @throws TypeError on a nested container, which ends with its element.
   */
  dispose(): void {
    const structure = structureOf(this);
    if (!structure.alive) return;
    structure.checkUnused();
    if (structure.disposeByOwner) structure.disposeByOwner();
    else structure.destroy();
  }

  /** The same as {@link dispose}, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](depth: number | null, options: InspectOptions, inspect: Inspect): string {
    return print(this[Symbol.toStringTag], structureOf(this), depth, options, inspect);
  }
}

export function traitsOf<T>(container: Container<T>): Traits<T> {
  const traits = findTraits<T>(container);
  if (!traits) throw new TypeError(`Expected a Stowage container, not ${show(container)}.`);
  return traits;
}

/** Throws if `value` is a container of another copy of the package, whose insides this one cannot reach. */
export function checkOwnCopy(value: unknown): void {
  if (value instanceof Container || !findTraits(value)) return;
  throw new TypeError('Two copies of Stowage are loaded, and this container is of the other. Copy its elements, or load one copy.');
}
