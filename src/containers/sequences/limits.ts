import type { Slots } from '../../allocators/slots.js';
import type { AddressSpace } from '../../memory/address-space.js';
import { Granule } from '../../memory/layout.js';
import { pointerAt } from '../../memory/pointer.js';
import { MAX_SIZE } from '../collection.js';

/** What `maxSize()` gives, for a push to compare with at the cost of one load. */
export function sizeLimit({ allocator }: Slots): number {
  return Math.min(MAX_SIZE, allocator.maxSize());
}

/** Throws unless the space has room for blocks of `bytes` in all. It bounds a size that no single block vouches for. */
export function checkFits(space: AddressSpace, bytes: number): void {
  space.checkBlock(pointerAt(Granule.Bytes), bytes);
}
