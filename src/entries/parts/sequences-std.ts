export { Deque as deque } from '../../containers/sequences/deque.js';
export { List as list } from '../../containers/sequences/list.js';
