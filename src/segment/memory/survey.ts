import { figure } from '../../checks.js';
import { Granule } from '../../memory/layout.js';
import type { BlockHeap } from './block-heap.js';
import { Flag, payloadBytes, payloadOf, sealOf, type BlockInfo } from './blocks.js';

/** Every block, in the order of addresses. */
export function* blocksOf(heap: BlockHeap): Generator<BlockInfo, void> {
  for (let block = heap.first, next; block < heap.end; block = next) {
    next = heap.blockAfter(block);
    yield { offset: payloadOf(block), bytes: payloadBytes(next - block), free: (heap.tagOf(block) & Flag.Free) !== 0 };
  }
}

/** A check of the whole heap against the invariants in blocks.ts. It keeps the used blocks, to check claims against. */
export class Survey {
  private starts = new Uint32Array(64);
  private count = 0;

  /** @param deferring - Whether the phase of the journal allows blocks to be deferred. */
  constructor(private readonly heap: BlockHeap, deferring: boolean) {
    const free = this.checkBlocks(deferring);
    heap.space.expect(this.countListed() === free, 'Block heap', 5, 'a free block is on no list');
    heap.checkTable();
  }

  /** Throws unless the bytes lie in the payload of one used block. */
  checkUsed(address: number, bytes: number): void {
    const { heap, starts } = this;
    let low = 0;
    for (let high = this.count; low < high; ) {
      const middle = (low + high) >>> 1;
      if (payloadOf(starts[middle]) <= address) low = middle + 1;
      else high = middle;
    }
    if (low > 0 && address + bytes <= (starts[low - 1] + heap.sizeOf(starts[low - 1])) * Granule.Bytes) return;
    throw heap.space.damaged(`an object owns ${figure(bytes)} bytes at offset ${figure(address)}, which no used block holds.`);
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
      if (tag & Flag.Deferred && !deferring) heap.broken(2, block);
      freeBefore = tag & Flag.Free ? next - block : 0;
      used += next - block - freeBefore;
      if (freeBefore !== 0) free++;
      else if ((tag & Flag.Deferred) === 0) this.keep(block);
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

  private keep(block: number): void {
    if (this.count === this.starts.length) {
      const longer = new Uint32Array(this.count * 2);
      longer.set(this.starts);
      this.starts = longer;
    }
    this.starts[this.count++] = block;
  }
}
