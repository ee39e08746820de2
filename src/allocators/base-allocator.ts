import { checkCount } from '../checks.js';
import type { AddressSpace } from '../memory/address-space.js';
import type { Pointer } from '../memory/pointer.js';
import type { Input } from '../types/input.js';
import type { Type } from '../types/type.js';
import type { Allocator } from './allocator.js';
import { slotsOf, type Slots } from './slots.js';

/**
 * What all of Stowage's allocators have in common. To write your own, extend {@link AllocatorAdaptor}.
 * @category Allocators
 */
export abstract class BaseAllocator<T> implements Allocator<T> {
  /** @internal */
  protected constructor(readonly type: Type<T>, readonly space: AddressSpace) {}

  abstract allocate(count: number): Pointer<T>;
  abstract deallocate(pointer: Pointer<T>, count: number): void;
  abstract maxSize(): number;
  abstract rebind<U>(type: Type<U>): Allocator<U>;
  abstract equals(other: Allocator<unknown>): boolean;

  construct(pointer: Pointer<T>, index: number, value: NoInfer<Input<T>>): void {
    const slots = this.slotsAt(pointer, index);
    slots.put(pointer, index, slots.pack(value));
  }

  load(pointer: Pointer<T>, index: number): T {
    return this.slotsAt(pointer, index).load(pointer, index);
  }

  destroy(pointer: Pointer<T>, index: number): void {
    this.slotsAt(pointer, index).destroy(pointer, index, 1);
  }

  /** @internal */
  private slotsAt(pointer: Pointer<T>, index: number): Slots<T> {
    checkCount(index, 'index');
    if (!this.space.reaches(pointer, index, this.type.size)) {
      throw new RangeError(`The pointer has no slot ${index}. It must come from allocate() of this allocator.`);
    }
    return slotsOf(this);
  }
}
