import { figure, show } from '../checks.js';
import { Granule } from '../memory/layout.js';
import type { Access } from './access.js';
import type { Extent } from './extent.js';
import type { BlockCache } from './memory/block-cache.js';
import type { BlockHeap } from './memory/block-heap.js';
import { Flag, payloadBytes, payloadOf, sealOf, Size, sizeFor } from './memory/blocks.js';
import type { Scopes } from './transactions/scopes.js';
import type { Sections } from './transactions/sections.js';

/** Allocates, frees and resizes a segment's blocks, with the locking, journalling and growth that each call needs. */
export class Allocation {
  private readonly heap: BlockHeap;

  /** @param shared - Whether other threads can reach the segment. */
  constructor(
    private readonly extent: Extent,
    private readonly access: Access,
    private readonly scopes: Scopes,
    private readonly sections: Sections,
    private readonly cache: BlockCache | undefined,
    private readonly shared: boolean,
  ) {
    this.heap = extent.heap;
  }

  /** @param alignment - A power of two, in bytes. */
  allocate(bytes: number, alignment: number): number {
    const size = sizeFor(bytes);
    const direct = this.unguarded && alignment <= Granule.Bytes;
    const block = direct ? this.cache?.take(size) || this.heap.take(size) : this.takeInStep(size, alignment);
    return payloadOf(block !== 0 ? block : this.takeByGrowing(bytes, alignment));
  }

  /** @param bytes - What the caller takes the block to hold at least. */
  deallocate(address: number, bytes: number): void {
    if (this.unguarded) return this.releaseDirectly(this.blockAt(address, bytes));
    this.access.checkChange();
    // A deferred free takes no room in the journal, so it works on a full segment.
    if (this.scopes.active) this.scopes.deferFree(this.blockAt(address, bytes));
    else this.releaseInStep(address, bytes);
  }

  /** The payload bytes of a used block. */
  usableBytes(address: number, bytes: number): number {
    this.access.checkOpen();
    return payloadBytes(this.heap.sizeOf(this.blockAt(address, bytes)));
  }

  /** Resizes a block in place to hold `preferred` bytes, or else as many as it can from `least` up. Gives -1 if it cannot. */
  resize(address: number, bytes: number, least: number, preferred: number): number {
    this.access.checkChange();
    return this.sections.step(() => {
      const { heap, scopes } = this;
      const block = this.blockAt(address, bytes);
      const own = heap.sizeOf(block);
      if (!scopes.active) this.extent.growBehind(block, sizeFor(preferred));
      const size = Math.min(sizeFor(preferred), heap.reachOf(block));
      if (size < sizeFor(least)) return -1;
      if (size > own) {
        heap.expand(block, size);
        if (scopes.active) scopes.journal.noteNew(block + own, block + size);
      } else if (own - size >= Size.Least) {
        const rest = heap.split(block, size);
        if (scopes.active) scopes.deferFree(rest);
        else heap.release(rest);
      }
      return Math.min(preferred, payloadBytes(size));
    });
  }

  /** Whether the heap may be changed with no lock and no journal. */
  private get unguarded(): boolean {
    return !this.shared && this.heap.space.guard === undefined;
  }

  /** This and `releaseInStep` spell out `Sections.step`, since a closure for each allocation would be too slow. */
  private takeInStep(size: number, alignment: number): number {
    const { heap, scopes, sections } = this;
    let thrown: unknown;
    this.access.checkChange();
    sections.beginStep();
    try {
      const block = alignment <= Granule.Bytes ? heap.take(size) : heap.takeAligned(size, alignment / Granule.Bytes);
      if (block !== 0 && scopes.active) scopes.journal.noteNew(block + Size.Header, block + size);
      return block;
    } catch (error) {
      throw (thrown = error);
    } finally {
      sections.endStep(thrown);
    }
  }

  private releaseInStep(address: number, bytes: number): void {
    const { sections } = this;
    let thrown: unknown;
    sections.beginStep();
    try {
      this.heap.release(this.blockAt(address, bytes));
    } catch (error) {
      throw (thrown = error);
    } finally {
      sections.endStep(thrown);
    }
  }

  private releaseDirectly(block: number): void {
    if (!this.cache?.keep(block)) this.heap.release(block);
  }

  /** It tries before it grows, since another thread may have grown the segment, and it loops, since the journal may take the new room. */
  private takeByGrowing(bytes: number, alignment: number): number {
    const { extent, sections } = this;
    const size = sizeFor(bytes);
    return sections.burst(() => {
      for (;;) {
        const block = this.takeInStep(size, alignment);
        if (block !== 0) return block;
        if (!sections.step(() => extent.growFor(size, Math.ceil(alignment / Granule.Bytes)))) throw extent.outOfMemory(bytes, alignment);
      }
    });
  }

  private blockAt(address: number, bytes: number): number {
    const block = typeof address === 'number' ? this.heap.usedBlockAt(address) : 0;
    if (block !== 0 && payloadBytes(this.heap.sizeOf(block)) >= bytes) return block;
    this.access.checkOpen();
    if (block === 0) throw this.notAllocated(address);
    throw new RangeError(`The block at offset ${figure(address)} is smaller than ${figure(bytes)} bytes. Pass its own count.`);
  }

  /** The error for an address that `usedBlockAt` refused. */
  private notAllocated(address: number): Error {
    if (typeof address !== 'number') return new TypeError(`Expected an offset in the segment, not ${show(address)}.`);
    const { heap } = this;
    const block = address / Granule.Bytes - Size.Header;
    const freed = block < heap.end && (heap.tagOf(block) & ~Flag.All) === sealOf(block);
    return new RangeError(
      freed
        ? `The block at offset ${figure(address)} was freed already.`
        : `No block of this segment starts at offset ${figure(address)}. Pass what allocate() returned, once.`,
    );
  }
}
