import { checkCount, figure, show } from '../checks.js';
import type { Pointer } from '../memory/pointer.js';
import type { Allocator } from './allocator.js';

// The optional members of `Allocator`: what stands in for them where they are missing, and the checks of their arguments.

/** Allocates a block for each of `counts`, all or none, one at a time. */
export function allocateEach<T>(allocator: Allocator<T>, counts: readonly number[]): Pointer<T>[] {
  const pointers: Pointer<T>[] = [];
  try {
    for (const count of counts) pointers.push(allocator.allocate(count));
  } catch (error) {
    pointers.forEach((pointer, i) => allocator.deallocate(pointer, counts[i]));
    throw error;
  }
  return pointers;
}

/** Allocates a block for each of `counts`, all or none, in one call if the allocator can. */
export function allocateBurst<T>(allocator: Allocator<T>, counts: readonly number[]): Pointer<T>[] {
  return counts.length > 1 && allocator.allocateMany ? allocator.allocateMany(counts) : allocateEach(allocator, counts);
}

/** Frees blocks, in one call if the allocator can. */
export function deallocateBurst<T>(allocator: Allocator<T>, pointers: readonly Pointer<T>[], counts: readonly number[]): void {
  if (pointers.length > 1 && allocator.deallocateMany) allocator.deallocateMany(pointers, counts);
  else for (let i = 0; i < pointers.length; i++) allocator.deallocate(pointers[i], counts[i]);
}

/** Allocates `total` blocks of one element, all or none. */
export function allocateNodes<T>(allocator: Allocator<T>, total: number): Pointer<T>[] {
  return allocateBurst(allocator, new Array<number>(total).fill(1));
}

/** Frees blocks of one element. */
export function deallocateNodes<T>(allocator: Allocator<T>, nodes: readonly Pointer<T>[]): void {
  deallocateBurst(allocator, nodes, nodes.map(() => 1));
}

export function checkList(list: unknown, name: string): void {
  if (!Array.isArray(list)) throw new TypeError(`${name} must be an array, not ${show(list)}.`);
}

/** Checks the arguments of `deallocateMany`. */
export function checkBurst(pointers: readonly Pointer[], counts: readonly number[]): void {
  checkList(pointers, 'pointers');
  checkList(counts, 'counts');
  if (counts.length !== pointers.length) {
    throw new RangeError(`There are ${figure(pointers.length)} pointers but ${figure(counts.length)} counts.`);
  }
}

/** Checks the last two arguments of `resizeInPlace`. */
export function checkResize(least: number, preferred: number): void {
  checkCount(least, 'least');
  checkCount(preferred, 'preferred', least);
}

/** The sum of the counts of a burst, which are checked. */
export function totalOf(counts: readonly number[]): number {
  checkList(counts, 'counts');
  let total = 0;
  for (const count of counts) {
    checkCount(count, 'count');
    total += count;
  }
  return total;
}
