export { Deque } from '../../containers/sequences/deque.js';
export { List } from '../../containers/sequences/list.js';
export type { ListIterator } from '../../containers/sequences/list-iterator.js';
