import { figure } from '../../checks.js';
import { Granule } from '../../memory/layout.js';
import { GranuleSet } from '../transactions/granule-set.js';
import type { BlockHeap } from './block-heap.js';
import { Flag, payloadBytes, payloadOf, sealOf, Size, type BlockInfo } from './blocks.js';

/** Every block, in the order of addresses. */
export function* blocksOf(heap: BlockHeap): Generator<BlockInfo, void> {
  for (let block = heap.first, next; block < heap.end; block = next) {
    next = heap.blockAfter(block);
    yield { offset: payloadOf(block), bytes: payloadBytes(next - block), free: (heap.tagOf(block) & Flag.Free) !== 0 };
  }
}

/** A check of the whole heap against the invariants in blocks.ts. It keeps the used blocks, to check claims against. */
export class Survey {
  private readonly used = new GranuleSet();

  /** @param deferring - Whether the phase of the journal allows deferred frees. */
  constructor(private readonly heap: BlockHeap, deferring: boolean) {
    const free = this.checkBlocks(deferring);
    heap.space.expect(this.countListed() === free, 'Block heap', 5, 'a free block is on no list');
    heap.checkTable();
  }

  /** The size of the used block whose payload starts at `address`, or 0. Unlike a seal, the walk cannot be fooled by stale bytes. */
  usedSizeAt(address: number): number {
    const block = address / Granule.Bytes - Size.Header;
    return Number.isInteger(block) && this.used.has(block) ? this.heap.sizeOf(block) : 0;
  }

  /** Gives the number of free blocks. */
  private checkBlocks(deferring: boolean): number {
    const { heap } = this;
    let used = 0;
    let free = 0;
    let freeBefore = 0;
    for (let block = heap.first, next; ; block = next) {
      const tag = heap.tagOf(block);
      if (((tag & Flag.AfterFree) !== 0) !== (freeBefore !== 0) || (freeBefore !== 0 && tag & Flag.Free)) heap.broken(3, block);
      if (heap.freeBefore(block) !== freeBefore) heap.broken(4, block);
      if (block === heap.end) break;
      next = heap.blockAfter(block);
      if (tag & Flag.Deferred && (!deferring || tag & Flag.Free)) heap.broken(2, block);
      freeBefore = tag & Flag.Free ? next - block : 0;
      used += next - block - freeBefore;
      if (freeBefore !== 0) free++;
      else if ((tag & Flag.Deferred) === 0) this.used.add(block, block + 1);
    }
    if (heap.sizeOf(heap.end) !== 0 || (heap.tagOf(heap.end) & ~Flag.AfterFree) !== sealOf(heap.end)) heap.broken(1, heap.end);
    heap.space.expect(used === heap.used, 'Block heap', 6, `${figure(used)} granules are used, not ${figure(heap.used)}`);
    return free;
  }

  private countListed(): number {
    const { heap } = this;
    let listed = 0;
    for (let list = 0; list < heap.lists; list++) {
      for (let block = heap.firstOn(list); block !== 0; block = heap.nextOn(block), listed++) {
        const size = heap.sizeOf(block);
        // A header that a merge left behind looks free too, but the block after it does not lead back to it.
        if (heap.listFor(size) !== list || heap.freeBefore(heap.blockAfter(block)) !== size) heap.broken(5, block);
      }
    }
    return listed;
  }
}
