import { show } from '../checks.js';
import { OutOfMemoryError } from '../errors.js';
import type { AddressSpace } from '../memory/address-space.js';
import { alignUp } from '../memory/layout.js';
import type { Pointer } from '../memory/pointer.js';
import type { Input } from '../types/input.js';
import { u8 } from '../types/numbers.js';
import { isTypeOfOtherCopy, twoCopiesError } from '../types/other-copy.js';
import type { Type } from '../types/type.js';

/**
 * A source of memory for elements of one type. A container gets every block that it owns from its allocator, through
 * `rebind`, and gives each one back. To write one, extend {@link AllocatorAdaptor}.
 *
 * The last four members are optional. Containers use them where they exist, and work without them.
 * @category Allocators
 */
export interface Allocator<T> {
  /** The type of the elements. */
  readonly type: Type<T>;
  /** Where its pointers point: the JavaScript heap or a segment. */
  readonly space: AddressSpace;
  /**
   * A block for `count` elements, none of them constructed. A count of 0 is legal.
   * @throws {@link OutOfMemoryError}
   */
  allocate(count: number): Pointer<T>;
  /** Frees a block, whose elements must be destroyed already. `count` is what it was allocated or last resized with. */
  deallocate(pointer: Pointer<T>, count: number): void;
  // Without `NoInfer`, TypeScript takes `new PoolAllocator(new StdAllocator())` for an allocator of `never`.
  /** Writes a value to an empty slot. With `load` and `destroy` it serves code that uses an allocator directly. */
  construct(pointer: Pointer<T>, index: number, value: NoInfer<Input<T>>): void;
  /** Reads the value in a slot. */
  load(pointer: Pointer<T>, index: number): T;
  /** Empties a slot, and frees what its value owns. */
  destroy(pointer: Pointer<T>, index: number): void;
  /** The largest count that `allocate` could ever accept. */
  maxSize(): number;
  /** An allocator for another element type, with the same memory source and state. */
  rebind<U>(type: Type<U>): Allocator<U>;
  /** Whether either can free what the other allocated. */
  equals(other: Allocator<unknown>): boolean;

  /** How many elements really fit in a block that was allocated with `count`. */
  usableCount?(pointer: Pointer<T>, count: number): number;
  /**
   * Grows or shrinks a block of `count` elements without moving it, to `preferred` elements if it can and to no fewer
   * than `least`. Gives the new count, from `least` to `preferred`, or `undefined` if it changed nothing.
   */
  resizeInPlace?(pointer: Pointer<T>, count: number, least: number, preferred: number): number | undefined;
  /** Allocates a block for each of `counts` in one call: all of them, or none. */
  allocateMany?(counts: readonly number[]): Pointer<T>[];
  /** Frees many blocks in one call. */
  deallocateMany?(pointers: readonly Pointer<T>[], counts: readonly number[]): void;
}

/** Throws unless `allocator` looks like an allocator of this copy of the package. */
export function checkAllocator(allocator: Allocator<unknown>, name: string): void {
  if (isTypeOfOtherCopy(allocator?.type)) throw twoCopiesError(name);
  if (typeof allocator?.rebind === 'function' && allocator.space && allocator.type) return;
  throw new TypeError(`${name} must be an allocator, such as new StdAllocator(t.f64), not ${show(allocator)}.`);
}

/** `allocator.rebind(type)`, checked: blocks that are sized for another type would be overrun. */
export function rebound<U>(allocator: Allocator<unknown>, type: Type<U>): Allocator<U> {
  const result = allocator.rebind(type);
  if (result?.type?.description === type.description) return result;
  throw new TypeError('An allocator\'s rebind(type) must return an allocator of that type. Build it on upstream.rebind(type).');
}

/** The most bytes that an allocator could ever give in one block. */
export function capacityOf(allocator: Allocator<unknown>): number {
  return allocator.rebind(u8).maxSize();
}

/**
 * A block of `preferred` elements or, if memory is short, of half as many, and so on down to `least`.
 * @param step - What the count stays a multiple of.
 */
export function allocateAtLeast<T>(allocator: Allocator<T>, least: number, preferred: number, step: number): [Pointer<T>, count: number] {
  for (let count = Math.max(least, preferred); ; count = Math.max(least, alignUp(count / 2, step))) {
    try {
      return [allocator.allocate(count), count];
    } catch (error) {
      if (!(error instanceof OutOfMemoryError) || count === least) throw error;
    }
  }
}
