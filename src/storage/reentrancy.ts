// An operation that calls the user's code could be re-entered by it. The rules are the same for every container:
// 1. While it calls a comparator, a hash function, a predicate or a getter, the container is locked. Reading it is
//    allowed. Changing it, through any handle of this thread, throws a TypeError before anything has changed.
// 2. While it reads an iterable of items, before it has begun its own change, the container is pinned. It may be
//    changed, but not swapped or disposed of.
// 3. An owner cannot refuse to free an element half-way through an erase. So if it frees a nested or named container
//    that is locked or pinned, the free is deferred until that ends.

import type { AddressSpace } from '../memory/address-space.js';

/** A structure, as far as these rules go. */
interface Guarded {
  readonly space: AddressSpace;
  readonly alive: boolean;
  readonly locked: boolean;
  checkIdle(): void;
  lock(): void;
  unlock(): void;
  isSame(other: object): boolean;
}

interface DeferredFree {
  readonly structure: Guarded;
  readonly free: () => void;
}

const pinned: Guarded[] = [];

/** Nearly always empty, so that an unlock need only look at its length. */
export const deferredFrees: DeferredFree[] = [];

export function isPinned(structure: Guarded): boolean {
  return pinned.some((other) => other.isSame(structure));
}

function inUse(structure: Guarded): boolean {
  return structure.locked || isPinned(structure);
}

/** Runs `change` with the structure locked. A hot path writes its own `try` and `finally`, to save the closure. */
export function whileLocked<Result>(structure: Guarded, change: () => Result): Result {
  structure.lock();
  try {
    return change();
  } finally {
    structure.unlock();
  }
}

/** Runs `change`, which reads an iterable and then changes the structure. */
export function whilePinned<Result>(structure: Guarded, change: () => Result): Result {
  structure.checkIdle();
  pinned.push(structure);
  try {
    return change();
  } finally {
    pinned.pop();
    if (deferredFrees.length !== 0) freeDeferred();
  }
}

/** Calls `free` at once, or when the operation that is using the structure ends. */
export function freeWhenUnused(structure: Guarded, free: () => void): void {
  if (!inUse(structure)) return free();
  const deferred = { structure, free };
  deferredFrees.push(deferred);
  structure.space.onRollback(() => forget(deferred));
}

export function freeDeferred(): void {
  for (const deferred of deferredFrees.filter(({ structure }) => !inUse(structure))) {
    forget(deferred);
    if (deferred.structure.alive) deferred.free();
  }
}

function forget(deferred: DeferredFree): void {
  const index = deferredFrees.indexOf(deferred);
  if (index >= 0) deferredFrees.splice(index, 1);
}
