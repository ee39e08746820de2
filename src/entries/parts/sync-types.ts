export { condition } from '../../sync/condition.js';
export { messageQueue, type MessageQueueOptions } from '../../sync/message-queue.js';
export { mutex } from '../../sync/mutex.js';
export { recursiveMutex } from '../../sync/recursive-mutex.js';
export { semaphore } from '../../sync/semaphore.js';
export { sharedMutex } from '../../sync/shared-mutex.js';
