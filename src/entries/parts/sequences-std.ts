export { Deque as deque } from '../../containers/sequences/deque.js';
export { List as list } from '../../containers/sequences/list.js';
export { PriorityQueue as priority_queue } from '../../containers/adaptors/priority-queue.js';
export { Queue as queue } from '../../containers/adaptors/queue.js';
export { Stack as stack } from '../../containers/adaptors/stack.js';
