import type { Kind, Stored } from './layout.js';
import type { Pointer } from './pointer.js';

/** Raw access to runs of slots of one layout in one address space. It checks nothing and knows nothing of ownership. */
export interface Cells {
  /** The kind of array that holds the slots, or `Link` or `Record` if no array does. */
  readonly kind: Kind;
  peek(run: Pointer, index: number): Stored;
  put(run: Pointer, index: number, stored: Stored): void;
  /** Copies `count` slots, as `memmove` does. */
  move(from: Pointer, fromIndex: number, to: Pointer, toIndex: number, count: number): void;
  /** The array that holds `run`, for a hot loop. Only for the numeric kinds and `Reference`. */
  array(run: Pointer): Stored[];
  /** The index in that array at which `run` starts. */
  start(run: Pointer): number;
  /** Announces that slots are about to be written straight into the array. */
  touch(run: Pointer, index: number, count: number): void;
}
