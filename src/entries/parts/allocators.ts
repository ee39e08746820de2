export { AllocatorAdaptor, type Upstream } from '../../allocators/allocator-adaptor.js';
export { LimitedAllocator, type LimitOptions } from '../../allocators/limited-allocator.js';
export type { BasePoolAllocator, PoolStats } from '../../allocators/pools/base-pool-allocator.js';
export type { SizeClassStats } from '../../allocators/pools/node-pool.js';
export { AdaptivePoolAllocator, PoolAllocator, type AdaptivePoolOptions, type PoolOptions } from '../../allocators/pools/pool-allocators.js';
export type { PoolOwnership } from '../../allocators/pools/pool-family.js';
export { TrackingAllocator, type TrackingOptions, type TrackingStats } from '../../allocators/tracking-allocator.js';
