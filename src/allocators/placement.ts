import type { Type } from '../types/type.js';
import type { Allocator } from './allocator.js';
import { BasePoolAllocator } from './pools/base-pool-allocator.js';
import { AdaptivePoolAllocator, isGeneral, PoolAllocator, settingsFor } from './pools/pool-allocators.js';
import { PoolResource } from './pools/pool-resource.js';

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

/**
 * Resolves the `allocator` option of a container type. Without one, a container uses the allocator of its owner. So it
 * does under a private pool, an arena, a budget, a tracker or a user's allocator, each of which must see every block.
 */
export function place<T>(owner: Allocator<unknown>, choice: AllocatorChoice | undefined, type: Type<T>): Placement<T> {
  const source = owner instanceof BasePoolAllocator && owner.ownership !== 'private' ? owner.upstream : owner;
  if (choice === undefined || !isGeneral(source)) return uncounted(owner.rebind(type));
  const general = source.rebind(type);
  if (choice === 'segment') return uncounted(general);
  const adaptive = choice === 'adaptive';
  const resource = new PoolResource(general, 'shared', settingsFor(adaptive), false);
  const pools = resource.shared!;
  const allocator = adaptive ? new AdaptivePoolAllocator(general, resource) : new PoolAllocator(general, resource);
  return { allocator, retain: () => pools.addUser(), release: () => pools.removeUser() };
}

function uncounted<T>(allocator: Allocator<T>): Placement<T> {
  return { allocator, retain() {}, release() {} };
}
