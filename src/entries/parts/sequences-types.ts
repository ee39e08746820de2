export { deque } from '../../containers/sequences/deque.js';
export { list } from '../../containers/sequences/list.js';
