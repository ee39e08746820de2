import { checkCount, figure } from '../checks.js';
import { OutOfMemoryError } from '../errors.js';
import { lengthenReferences, MAX_REFERENCES } from '../memory/heap-cells.js';
import { heap } from '../memory/heap-space.js';
import { Kind } from '../memory/layout.js';
import type { Pointer } from '../memory/pointer.js';
import { ANY } from '../types/any.js';
import { checkType } from '../types/check-type.js';
import type { Type } from '../types/type.js';
import type { Allocator } from './allocator.js';
import { BaseAllocator } from './base-allocator.js';
import { checkResize } from './bursts.js';

/**
 * The default allocator. Its blocks are on the JavaScript heap and are garbage-collected, so its containers need no
 * `dispose()`. Numeric types are held in typed arrays.
 *
 * @example
 * ```ts
 * import { StdAllocator, Vector } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const samples = new Vector([0.5, 0.25], { allocator: new StdAllocator(t.f32) });
 * console.log(samples.data()); // Float32Array(2) [ 0.5, 0.25 ]
 * ```
 * @category Allocators
 */
export class StdAllocator<T = unknown> extends BaseAllocator<T> {
  /** @param type - The element type; `t.any()` by default. */
  constructor(type: Type<T> = ANY as Type<T>) {
    checkType(type, 'The argument of StdAllocator');
    super(type, heap);
  }

  allocate(count: number): Pointer<T> {
    checkCount(count, 'count');
    try {
      return this.type.createBlock(count) as Pointer<T>;
    } catch (cause) {
      const limit = count > this.maxSize() ? `the limit is ${figure(this.maxSize())}` : 'the runtime has no memory left';
      throw new OutOfMemoryError(`cannot allocate ${figure(count)} elements of ${this.type.description}: ${limit}.`, { cause });
    }
  }

  deallocate(_pointer: Pointer<T>, count: number): void {
    checkCount(count, 'count');
  }

  /**
   * Lengthens a long plain array, which the engine does several times faster than elements can be moved to a new one: see
   * {@link Allocator.resizeInPlace}. In a subclass with an `allocate` of its own, it leaves every request to that.
   */
  resizeInPlace(pointer: Pointer<T>, count: number, least: number, preferred: number): number | undefined {
    checkResize(least, preferred);
    return this.allocate === StdAllocator.prototype.allocate && lengthenReferences(pointer, count, preferred) ? preferred : undefined;
  }

  maxSize(): number {
    return this.type.kind < Kind.Number ? 2 ** 32 - 1 : MAX_REFERENCES;
  }

  rebind<U>(type: Type<U>): StdAllocator<U> {
    return new StdAllocator(type);
  }

  equals(other: Allocator<unknown>): boolean {
    return other instanceof StdAllocator;
  }
}

/** Whether `allocator` is `new StdAllocator()`, or does the same: then a container need not call it at all. */
export function isDefaultAllocator(allocator: Allocator<unknown>): boolean {
  const members = ['allocate', 'deallocate', 'resizeInPlace', 'maxSize', 'rebind'] as const;
  return allocator.type === ANY && members.every((member) => allocator[member] === StdAllocator.prototype[member]);
}
