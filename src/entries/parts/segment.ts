export type { AllocateOptions, BaseSegment } from '../../segment/base-segment.js';
export type { FormatOptions, SegmentOptions } from '../../segment/format.js';
export type { MemoryAlgorithm, NameIndex } from '../../segment/header.js';
export type { AttachOptions, ExternalOptions, RestoreOptions } from '../../segment/in-memory.js';
export { SegmentAllocator } from '../../segment/segment-allocator.js';
export { Segment } from '../../segment/segment.js';
export type { SegmentStats } from '../../segment/storage.js';
