export { deque } from '../../containers/sequences/deque.js';
export { list } from '../../containers/sequences/list.js';
export { priorityQueue } from '../../containers/adaptors/priority-queue.js';
export { queue } from '../../containers/adaptors/queue.js';
export { stack } from '../../containers/adaptors/stack.js';
