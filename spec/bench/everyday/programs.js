// The everyday programs. Each library has a file here that exports, under the name of a work, that work in its own idiom.

const STEP = '`begin()`/`next()` loop';
const MAKE = 'make one, add four, drop it';

/** For each work: the class, what is done with it, and the peers that have such a container. */
export const WORKS = {
  vector: ['Vector', 'push, then get', 'Array', 'js-sdsl'],
  vectorGet: ['Vector', 'get', 'Array', 'js-sdsl'],
  dequeFlow: ['Deque', 'steady flow', 'denque', 'js-sdsl'],
  listFlow: ['List', 'steady flow', 'js-sdsl'],
  queue: ['Queue', 'fill and drain', 'denque', 'js-sdsl'],
  heap: ['PriorityQueue', 'push all, pop all', 'fastpriorityqueue', 'js-sdsl'],
  tree: ['TreeMap', 'set, get, delete', 'sorted-btree', 'js-sdsl'],
  hash: ['HashMap', 'set, get, delete', 'Map'],
  vectorStep: ['Vector', STEP, 'js-sdsl'],
  dequeStep: ['Deque', STEP, 'js-sdsl'],
  listStep: ['List', STEP, 'js-sdsl'],
  treeStep: ['TreeMap', STEP, 'js-sdsl'],
  vectorForOf: ['Vector', '`for…of`', 'Array', 'js-sdsl'],
  dequeForOf: ['Deque', '`for…of`', 'js-sdsl'],
  listForOf: ['List', '`for…of`', 'js-sdsl'],
  treeForOf: ['TreeMap', '`for…of`', 'sorted-btree', 'js-sdsl'],
  vectorMake: ['Vector', MAKE, 'Array', 'js-sdsl'],
  dequeMake: ['Deque', MAKE, 'denque'],
  treeMake: ['TreeMap', MAKE, 'sorted-btree', 'js-sdsl'],
  hashMake: ['HashMap', MAKE, 'Map'],
};

// How many times as fast as the best peer a program must be, and aims to be.
const LEVEL = [0.85, 1.1];
const HASHING = [0.7, 0.9];
const MAKING = [0.5, 0.8];

export const MEAN_TARGET = [1, 1.25];

const program = (work, size, element, target, more) => ({ work, size, element, target, placement: 'default', ...more });
const inSegment = { placement: 'segment' };
const made = { perRun: 100 };

/** Objects are ordered by a comparator, and the other elements by each library's default order. */
export const PROGRAMS = {
  'vector-integers': program('vector', 1_000, 'integers', LEVEL),
  'vector-floats': program('vector', 50_000, 'floats', LEVEL),
  'vector-objects': program('vector', 100, 'objects', LEVEL),
  'vector-step': program('vectorStep', 1_000, 'integers', LEVEL),
  'vector-for-of': program('vectorForOf', 1_000, 'objects', LEVEL),
  'vector-make': program('vectorMake', 400, 'integers', MAKING, made),
  'deque-integers': program('dequeFlow', 1_000, 'integers', LEVEL),
  'deque-objects': program('dequeFlow', 10, 'objects', LEVEL),
  'deque-step': program('dequeStep', 1_000, 'floats', LEVEL),
  'deque-for-of': program('dequeForOf', 1_000, 'strings', LEVEL),
  'deque-make': program('dequeMake', 400, 'objects', MAKING, made),
  'queue-strings': program('queue', 1_000, 'strings', LEVEL),
  'list-objects': program('listFlow', 1_000, 'objects', LEVEL),
  'list-step': program('listStep', 1_000, 'objects', LEVEL),
  'list-for-of': program('listForOf', 1_000, 'integers', LEVEL),
  'heap-integers': program('heap', 100, 'integers', LEVEL),
  'heap-floats': program('heap', 10_000, 'floats', LEVEL),
  'heap-objects': program('heap', 1_000, 'objects', LEVEL),
  'tree-integers-small': program('tree', 100, 'integers', LEVEL),
  'tree-integers-large': program('tree', 10_000, 'integers', LEVEL),
  'tree-strings': program('tree', 10_000, 'strings', LEVEL),
  'tree-objects-small': program('tree', 100, 'objects', LEVEL),
  'tree-objects-large': program('tree', 10_000, 'objects', LEVEL),
  'tree-step': program('treeStep', 1_000, 'integers', LEVEL),
  'tree-for-of': program('treeForOf', 1_000, 'strings', LEVEL),
  'tree-make': program('treeMake', 400, 'integers', MAKING, made),
  'hash-integers': program('hash', 1_000, 'integers', HASHING),
  'hash-strings': program('hash', 10_000, 'strings', HASHING),
  'hash-objects': program('hash', 100, 'objects', HASHING),
  'hash-make': program('hashMake', 400, 'strings', MAKING, made),
  'segment-vector': program('vectorGet', 1_000, 'floats', [0.5, 0.7], inSegment),
  'segment-deque': program('dequeFlow', 1_000, 'integers', [0.25, 0.5], inSegment),
  'segment-tree': program('tree', 1_000, 'integers', [0.8, 1.2], inSegment),
};
