/**
 * Whatever needs the operating system: mapped files, shared memory, and locks and queues that stand alone.
 * @module stowage/node
 */

/// <reference lib="esnext.disposable" preserve="true" />

export { FileLock } from '../node/file-lock.js';
export type { CompactOptions } from '../node/maintenance/compact.js';
export { MappedFile } from '../node/mapped-file.js';
export {
  MappedSegment, type CreateOptions, type FileCreateOptions, type OpenOptions, type PermissionOptions,
} from '../node/mapped-segment.js';
export { NamedMessageQueue, type NamedMessageQueueOptions } from '../node/named-message-queue.js';
export { NamedMutex } from '../node/named-mutex.js';
export { SharedMemory } from '../node/shared-memory.js';
