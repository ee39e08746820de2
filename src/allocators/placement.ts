import type { Type } from '../types/type.js';
import type { Allocator } from './allocator.js';

/**
 * Where a named or nested container gets its memory: from the general allocator of its segment (or heap), or from one
 * of the two pools that are kept there.
 * @category Element types
 */
export type AllocatorChoice = 'segment' | 'pool' | 'adaptive';

/** The allocator of the containers of one stored type. Each container holds it from its creation until it is destroyed. */
export interface Placement<T> {
  readonly allocator: Allocator<T>;
  retain(): void;
  release(): void;
}

/** Resolves the `allocator` option of a container type. Without one, a container uses the allocator of its owner. */
export function place<T>(owner: Allocator<unknown>, _choice: AllocatorChoice | undefined, type: Type<T>): Placement<T> {
  return { allocator: owner.rebind(type), retain() {}, release() {} };
}
