export { Deque } from '../../containers/sequences/deque.js';
export { List } from '../../containers/sequences/list.js';
export type { ListIterator } from '../../containers/sequences/list-iterator.js';

export type { Adaptor } from '../../containers/adaptors/adaptor.js';
export { PriorityQueue, type PriorityQueueOptions } from '../../containers/adaptors/priority-queue.js';
export { Queue, type QueueOptions } from '../../containers/adaptors/queue.js';
export { Stack, type StackOptions } from '../../containers/adaptors/stack.js';
