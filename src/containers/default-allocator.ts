import { checkAllocator, rebound, type Allocator } from '../allocators/allocator.js';
import { isDefaultAllocator, StdAllocator } from '../allocators/std-allocator.js';
import { ANY } from '../types/any.js';
import { defaults } from './kind.js';

let current: Allocator<unknown> | undefined;

/**
 * Chooses the allocator of the containers that this thread makes afterwards without naming one, as
 * `std::pmr::set_default_resource` does. They rebind it to `t.any`. Containers that exist keep theirs.
 *
 * @returns The previous one, which you can pass in to restore it.
 * @throws TypeError unless `allocator` is on the heap: a segment cannot hold `t.any`.
 *
 * @example
 * ```ts
 * import { Deque, setDefaultAllocator, StdAllocator, TrackingAllocator } from 'stowage';
 *
 * const tracking = new TrackingAllocator(new StdAllocator());
 * const previous = setDefaultAllocator(tracking);
 * new Deque([1, 2, 3]);
 * setDefaultAllocator(previous);
 * tracking.stats().allocations > 0; // => true
 * ```
 * @category Allocators
 */
export function setDefaultAllocator(allocator: Allocator<unknown>): Allocator<unknown> {
  checkAllocator(allocator, 'The argument of setDefaultAllocator');
  if (allocator.space.kind !== 'heap') {
    throw new TypeError('The default allocator must be on the heap, because a segment cannot hold t.any. Pass { allocator } to each container.');
  }
  const forAnything = rebound(allocator, ANY);
  const previous = current ?? new StdAllocator();
  current = allocator;
  defaults.allocator = isDefaultAllocator(forAnything) ? undefined : forAnything;
  return previous;
}
