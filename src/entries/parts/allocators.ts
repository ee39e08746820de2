export { AllocatorAdaptor } from '../../allocators/allocator-adaptor.js';
export { TrackingAllocator, type TrackingOptions, type TrackingStats } from '../../allocators/tracking-allocator.js';
