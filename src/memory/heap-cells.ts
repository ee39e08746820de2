import { figure } from '../checks.js';
import { OutOfMemoryError } from '../errors.js';
import type { Cells } from './cells.js';
import { Kind, type Stored } from './layout.js';
import { numericLoops, readNumber, writeNumber } from './numeric-access.js';
import type { Pointer } from './pointer.js';

/** Engines end the process rather than throw when a plain array gets much longer than this. */
export const MAX_REFERENCES = 2 ** 26;

/** V8 turns a longer `new Array(n)` into a slow dictionary. */
export const MAX_PREALLOCATED = 2 ** 25;

export function checkArrayLength(length: number): void {
  if (length > MAX_REFERENCES) throw new OutOfMemoryError(`an array is limited to ${figure(MAX_REFERENCES)} elements.`);
}

/** A block of `count` references. */
export function createReferences(count: number): Stored[] {
  if (count <= MAX_PREALLOCATED) return new Array<Stored>(count);
  checkArrayLength(count);
  return new Array<Stored>(MAX_PREALLOCATED).concat(new Array(count - MAX_PREALLOCATED));
}

/** Lengthens a block of `count` references to `length`, and tells whether it could. */
export function lengthenReferences(block: unknown, count: number, length: number): boolean {
  // The engine would give a short array more room than it was asked for.
  if (!Array.isArray(block) || block.length !== count || count < 64 || length < count || length > MAX_PREALLOCATED) return false;
  block.length = length;
  return true;
}

/** Slots on the heap: a run is an array of its own. */
export class HeapCells implements Cells {
  constructor(readonly kind: Kind) {}

  peek(run: Pointer, index: number): Stored {
    return this.kind === Kind.Reference ? this.array(run)[index] : readNumber(this.kind, this.array(run), index);
  }

  put(run: Pointer, index: number, stored: Stored): void {
    if (this.kind === Kind.Reference) this.array(run)[index] = stored;
    else writeNumber(this.kind, this.array(run), index, stored);
  }

  move(from: Pointer, fromIndex: number, to: Pointer, toIndex: number, count: number): void {
    numericLoops[this.kind].move(this.array(from), fromIndex, this.array(to), toIndex, count);
  }

  array(run: Pointer): Stored[] {
    return run as unknown as Stored[];
  }

  start(): number {
    return 0;
  }

  touch(): void {}
}
