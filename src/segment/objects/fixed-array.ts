import { isIterable, show } from '../../checks.js';
import type { ContainerCodec } from '../../containers/container-type.js';
import { vector, type DataOf, type DataOptions, type Vector } from '../../containers/vector/vector.js';
import type { SequenceIterator } from '../../iterators/index-iterator.js';
import type { Walk } from '../../iterators/walk.js';
import { checkLimits, checkType } from '../../types/check-type.js';
import type { Input, Nested } from '../../types/input.js';
import type { Patch } from '../../types/patch.js';
import { Type, type BlockSource } from '../../types/type.js';

/**
 * An array of objects whose length is set when it is constructed: the value of `t.array`. Its elements are side by
 * side and never move, so threads may write to different ones at once, and a view from `data()` lasts as long as it does.
 * @category Segments
 */
export class FixedArray<T> implements Iterable<T> {
  /** @internal It is stored as a vector that is never resized. */
  readonly elements: Vector<T>;

  /** @internal */
  constructor(elements: Vector<T>) {
    this.elements = elements;
  }

  /** The number of elements. */
  get size(): number {
    return this.elements.size;
  }

  /**
   * The element at `index`.
   * @throws RangeError if there is none.
   */
  get(index: number): T {
    return this.elements.get(index);
  }

  /**
   * Overwrites the element at `index`.
   * @throws RangeError if there is none.
   */
  set(index: number, value: Input<T>): void {
    this.elements.set(index, value);
  }

  /**
   * Writes the named fields of the record at `index`, and leaves the others. If it throws, nothing has changed.
   * @throws RangeError if there is no such element.
   */
  patch(index: number, fields: Patch<T>): void {
    this.elements.patch(index, fields);
  }

  /** The element at `index`, counted from the end if negative, or `undefined` if there is none: as on arrays. */
  at(index: number): T | undefined {
    return this.elements.at(index);
  }

  /** A typed array over the elements themselves, as `Vector.data()` gives. */
  data(options?: DataOptions): DataOf<T> {
    return this.elements.data(options);
  }

  /** An iterator to the first element. */
  begin(): SequenceIterator<T> {
    return this.elements.begin();
  }

  /** The iterator past the last element. */
  end(): SequenceIterator<T> {
    return this.elements.end();
  }

  /** Walks the elements. */
  [Symbol.iterator](): Walk<T> {
    return this.elements[Symbol.iterator]();
  }

  /** The elements, in a new array. */
  toArray(): T[] {
    return this.elements.toArray();
  }

  /** The elements, for `JSON.stringify`. */
  toJSON(): T[] {
    return this.toArray();
  }

  /**
   * Destroys the array, for every thread.
   * @throws TypeError on a nested one, which ends with its element.
   */
  dispose(): void {
    this.elements.dispose();
  }

  /** The same as {@link dispose}, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](depth: number | null, options: object, inspect: (...args: unknown[]) => string): string {
    return inspect(this.elements, { ...options, depth }).replace('Vector', 'FixedArray');
  }
}

export class ArrayType<T> extends Type<FixedArray<T>> {
  constructor(element: Type<T>, private readonly storage: Type<Vector<T>> = vector(element)) {
    super(`array(${element.description})`, storage.size, storage.alignment, storage.kind, [element]);
  }

  override get owning(): boolean {
    return true;
  }

  override get nests(): boolean {
    return true;
  }

  override equals(a: FixedArray<T>, b: FixedArray<T>): boolean {
    return a instanceof FixedArray && b instanceof FixedArray && a.elements.equals(b.elements);
  }

  bind(owner: BlockSource): ContainerCodec<FixedArray<T>> {
    const codec = this.storage.bind(owner) as ContainerCodec<Vector<T>>;
    return {
      ...codec,
      pack: (items) => {
        if (!isIterable(items)) throw new TypeError(`Cannot store ${show(items)} as ${this.description}: it takes an iterable.`);
        const header = codec.pack(items);
        try {
          codec.unpack(header).shrinkToFit();
        } catch (error) {
          codec.release(header);
          throw error;
        }
        return header;
      },
      // A copy of a vector has no spare capacity, so the vector's own draft will do.
      draft: (value) => (value instanceof FixedArray ? codec.draft?.(value.elements) : undefined),
      open: (header, dispose) => new FixedArray(codec.open(header, dispose)),
      unpack: (header) => new FixedArray(codec.unpack(header)),
      copy: (header) => new FixedArray(codec.copy(header)),
    };
  }
}

/**
 * An array of objects, as long as the iterable that it is made from. Finding one does not take its length.
 *
 * @example
 * ```ts
 * import { Segment } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const segment = Segment.heap({ size: 1 << 16 });
 * segment.construct('hits per hour', t.array(t.u32), new Uint32Array(24)).set(9, 120);
 * segment.find('hits per hour', t.array(t.u32))?.size; // => 24
 * ```
 * @category Element types
 */
export function array<T>(element: Type<T>): Type<FixedArray<T> & Nested> {
  checkType(element, 'The argument of t.array');
  return checkLimits(new ArrayType(element)) as Type as Type<FixedArray<T> & Nested>;
}
