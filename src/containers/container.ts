import type { Allocator } from '../allocators/allocator.js';
import { show } from '../checks.js';
import type { Walk } from '../iterators/walk.js';
import { Audit } from '../memory/audit.js';
import { checkArrayLength } from '../memory/heap-cells.js';
import type { Pointer } from '../memory/pointer.js';
import type { Input } from '../types/input.js';

/** The options that Node passes to a custom inspector, as far as they are used. */
interface InspectOptions {
  readonly depth: number | null;
  readonly maxArrayLength: number | null;
}

type Inspect = (value: unknown, options: InspectOptions) => string;

/** The containers that are being printed. Node cannot see a cycle that passes through a custom inspector. */
const printing: object[] = [];

/**
 * What every container has.
 * @typeParam T - The element type.
 * @typeParam A - The allocator.
 * @category Containers
 */
export abstract class Container<T, A extends Allocator<T> = Allocator<T>> implements Iterable<T> {
  /** The allocator that all its memory comes from. */
  abstract readonly allocator: A;
  /** The number of elements. */
  abstract readonly size: number;
  /** The name of its class. */
  abstract readonly [Symbol.toStringTag]: string;

  /** The most elements that it could hold, were memory no limit. */
  abstract maxSize(): number;
  /** Removes all elements. */
  abstract clear(): void;
  /** Replaces the elements with `items`, which may be or come from this container. If it throws, nothing has changed. */
  abstract assign(items: Iterable<Input<T>>): void;
  /**
   * Exchanges elements with a container of the same class. O(1) if the allocators are equal; otherwise the elements are
   * copied. Each keeps its allocator. If it throws, nothing has changed.
   */
  abstract swap(other: Container<T>): void;
  /** Gives all its memory back to the allocator; any later use throws {@link DisposedError}. On the heap it is optional. */
  abstract dispose(): void;
  /** Walks the elements. */
  abstract [Symbol.iterator](): Walk<T>;

  /** @internal Its header, which is what a parent stores of a nested container. */
  abstract readonly pointer: Pointer;
  /** @internal Whether it has not been disposed of. */
  abstract readonly alive: boolean;
  /** @internal Frees it, whoever owns it. */
  abstract destroy(): void;
  /** @internal Checks its invariants, and claims its blocks. */
  abstract audit(audit: Audit): void;

  /** Whether it has no elements. */
  empty(): boolean {
    return this.size === 0;
  }

  /**
   * Whether both hold equal elements in the same order; in any order if one is a hash container. Equality is that of the
   * element type, and it is enough that one of the two has a type which compares by value.
   */
  equals(other: Container<T>): boolean {
    checkContainer(other);
    if (other.size !== this.size) return false;
    if (other.unordered) return other.equals(this);
    const type = this.elementType.forComparingWith(other.elementType);
    const theirs = other[Symbol.iterator]();
    for (const element of this) if (!type.equals(element, theirs.next().value as T)) return false;
    return true;
  }

  /** @internal Whether the order of a walk means nothing, so that it has an `equals` of its own. */
  get unordered(): boolean {
    return false;
  }

  /** @internal */
  abstract readonly elementType: Allocator<T>['type'];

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
    this.audit(new Audit(this.allocator.space));
  }

  /** The same as {@link dispose}, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  /** @internal The first elements, in the built-in collection that prints most like this one. */
  protected preview(elements: T[]): object {
    return elements;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](depth: number | null, options: InspectOptions, inspect: Inspect): string {
    const name = this[Symbol.toStringTag];
    if (!this.alive) return `${name} <disposed>`;
    if (printing.includes(this)) return '[Circular]';
    if (depth !== null && depth < 0) return `[${name}]`;
    const shown: T[] = [];
    for (const element of this) {
      if (shown.length === options.maxArrayLength) break;
      shown.push(element);
    }
    const more = this.size - shown.length;
    printing.push(this);
    try {
      const body = inspect(this.preview(shown), { ...options, depth }).replace(/^Map\(\d+\) /, '');
      return `${name}(${this.size}) ${body}${more > 0 ? ` ... ${more} more` : ''}`;
    } finally {
      printing.pop();
    }
  }
}

export function checkContainer(other: unknown): void {
  if (!(other instanceof Container)) throw new TypeError(`Expected a Stowage container, not ${show(other)}.`);
}
