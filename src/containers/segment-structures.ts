import { DynamicArray } from '#segment/containers/vector/dynamic-array.js';
import { Ring } from '#segment/containers/deque/ring.js';

/** The segment copy of every structure. A segment brings them, and each container class finds its own by name. */
export const SEGMENT_STRUCTURES = {
  DynamicArray,
  Ring,
};
