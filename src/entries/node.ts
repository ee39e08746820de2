export { MappedFile } from '../node/mapped-file.js';
export { MappedSegment, type CreateOptions, type OpenOptions, type PermissionOptions } from '../node/mapped-segment.js';
export { SharedMemory } from '../node/shared-memory.js';
