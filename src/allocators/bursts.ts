import type { Pointer } from '../memory/pointer.js';
import type { Allocator } from './allocator.js';

/** Allocates `total` blocks of one element, all or none, in one call if the allocator can. */
export function allocateNodes<T>(allocator: Allocator<T>, total: number): Pointer<T>[] {
  if (total > 1 && allocator.allocateMany) return allocator.allocateMany(new Array<number>(total).fill(1));
  const nodes: Pointer<T>[] = [];
  try {
    while (nodes.length < total) nodes.push(allocator.allocate(1));
  } catch (error) {
    deallocateNodes(allocator, nodes);
    throw error;
  }
  return nodes;
}

/** Frees blocks of one element, in one call if the allocator can. */
export function deallocateNodes<T>(allocator: Allocator<T>, nodes: readonly Pointer<T>[]): void {
  if (nodes.length > 1 && allocator.deallocateMany) allocator.deallocateMany(nodes, nodes.map(() => 1));
  else for (const node of nodes) allocator.deallocate(node, 1);
}
