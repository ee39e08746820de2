import { At, Phase } from '../header.js';
import type { BlockHeap } from './block-heap.js';

// Small blocks that were freed lately wait here, on a stack for each size, for the next request of that size.
// 1. A waiting block is marked as a deferred free, and the phase is `Caching`. So whoever opens a copy of the bytes frees it.
// 2. None waits in a transaction, or when the segment is measured, checked, grown on demand or found to be full.
const enum Limit {
  /** Blocks of fewer granules are kept. */
  Size = 130,
  Depth = 16,
  /** A heap with fewer granules in use fits in the processor's cache, where merging costs little. */
  LeastUsed = 1 << 17,
  /** A block is kept only while those that wait are under this fraction of the used memory. */
  Share = 32,
}

/** Puts off merging, whose look at both neighbours is most of the cost of a free in a large heap. For one thread only. */
export class BlockCache {
  private stacks: Uint32Array | undefined = undefined;
  private readonly depths = new Uint8Array(Limit.Size);
  private granules = 0;
  private readonly i32: Int32Array;

  constructor(private readonly heap: BlockHeap) {
    this.i32 = heap.space.i32;
  }

  /** Takes over a used block, unless it gives false. */
  keep(block: number): boolean {
    const { heap, depths } = this;
    const size = heap.sizeOf(block);
    const { used } = heap;
    if (used < Limit.LeastUsed || size >= Limit.Size || depths[size] === Limit.Depth || this.granules * Limit.Share > used) return false;
    this.i32[At.JournalPhase / 4] = Phase.Caching;
    heap.deferFree(block);
    (this.stacks ??= new Uint32Array(Limit.Size * Limit.Depth))[size * Limit.Depth + depths[size]++] = block;
    this.granules += size;
    return true;
  }

  /** A used block of exactly `size`, or 0. */
  take(size: number): number {
    const { depths } = this;
    if (size >= Limit.Size || depths[size] === 0) return 0;
    const block = this.stacks![size * Limit.Depth + --depths[size]];
    this.granules -= size;
    // The mark is gone if the buffer has been overwritten or detached.
    return this.heap.sizeOf(block) === size && this.heap.cancelFree(block) ? block : 0;
  }

  /** Frees every block that waits. */
  flush(): void {
    if (this.i32[At.JournalPhase / 4] !== Phase.Caching) return;
    for (let size = 0; this.granules > 0; size++) {
      while (this.depths[size] > 0) {
        const block = this.take(size);
        if (block !== 0) this.heap.release(block);
      }
    }
    this.i32[At.JournalPhase / 4] = Phase.Idle;
  }

  /** Leaves the blocks that wait to a rebuilding of the heap. */
  forget(): void {
    this.depths.fill(0);
    this.granules = 0;
  }
}
