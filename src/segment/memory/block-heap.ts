import { figure } from '../../checks.js';
import { Granule } from '../../memory/layout.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import { At } from '../header.js';
import { Flag, gapBefore, payloadOf, sealOf, Size, Word } from './blocks.js';

/** Keeps the old content of a granule. It cannot fail, since room for a whole step is made beforehand. */
export interface UndoLog {
  save(granule: number): void;
}

/** The most granules that one call saves. */
export const enum Saves {
  Step = 20,
  Grow = 15,
  Take = 13,
}

/**
 * The blocks of a segment, which it splits and merges: see blocks.ts for the layout. A memory algorithm is a subclass,
 * which decides on which list a free block goes and which one a request gets. Locks and growth are the caller's.
 */
export abstract class BlockHeap {
  /** Set while changes must be journalled. */
  log: UndoLog | undefined = undefined;
  readonly first: number;
  protected readonly u32: Uint32Array;
  protected readonly i32: Int32Array;

  constructor(readonly space: SegmentSpace) {
    this.u32 = space.u32;
    this.i32 = space.i32;
    this.first = this.u32[At.Blocks / 4];
  }

  /** How many lists of free blocks there are. */
  abstract readonly lists: number;
  protected abstract readonly tableBytes: number;
  /** The list for free blocks of this size. Larger blocks never go on an earlier list. */
  abstract listFor(size: number): number;
  /** The index of the word that holds the first block of a list. */
  protected abstract headWord(list: number): number;
  /** Checks whatever the algorithm adds to invariant 5. */
  abstract checkTable(): void;
  /** A free block of at least `size`; 0 only if there is none. */
  protected abstract find(size: number): number;
  protected abstract insert(block: number, size: number): void;
  protected abstract remove(block: number, size: number): void;

  get end(): number {
    return this.u32[At.End / 4];
  }

  get used(): number {
    return this.u32[At.Used / 4];
  }

  headOf(list: number): number {
    return this.u32[this.headWord(list)];
  }

  sizeOf(block: number): number {
    return this.u32[block * Word.PerGranule];
  }

  tagOf(block: number): number {
    return this.i32[block * Word.PerGranule + Word.Tag];
  }

  /** The block after `block`, which is checked first, so that every walk ends at the end mark. */
  blockAfter(block: number): number {
    const size = this.sizeOf(block);
    if ((this.tagOf(block) & ~Flag.All) !== sealOf(block)) this.broken(2, block);
    if (!(size >= Size.Least && block + size <= this.end)) this.broken(1, block);
    return block + size;
  }

  /** The free block after `block` on its list. Checking the link back makes every walk end. */
  nextOn(block: number): number {
    const next = this.u32[block * Word.PerGranule + Word.Next];
    if (next !== 0) this.checkListed(next, block);
    return next;
  }

  firstOn(list: number): number {
    const head = this.headOf(list);
    if (head !== 0) this.checkListed(head, 0);
    return head;
  }

  /** The size of the free block that ends where `block` starts, or 0. */
  freeBefore(block: number): number {
    if ((this.tagOf(block) & Flag.AfterFree) === 0) return 0;
    const size = this.u32[block * Word.PerGranule + Word.SizeBefore];
    if (!(size >= Size.Least && block - size >= this.first && this.sizeOf(block - size) === size)) this.broken(4, block);
    return size;
  }

  /** The block of a payload that is in use, or 0 if `address` is no such thing. */
  usedBlockAt(address: number): number {
    const block = (address / Granule.Bytes - Size.Header) >>> 0;
    const { end } = this;
    if (payloadOf(block) !== address || block < this.first || !(block < end)) return 0;
    if ((this.tagOf(block) & ~Flag.AfterFree) !== sealOf(block)) return 0;
    const size = this.sizeOf(block);
    return size >= Size.Least && block + size <= end ? block : 0;
  }

  /** A new used block of at least `size`, or 0. */
  take(size: number): number {
    const block = this.find(size);
    if (block === 0) return 0;
    const room = this.freeSizeOf(block);
    if (room - size >= Size.Least && this.listFor(room - size) === this.listFor(room)) this.cutFront(block, room, size);
    else this.occupy(block, this.takeOffList(block), size, 0, 0);
    return block;
  }

  /** As `take`, with the payload at a multiple of `alignment` granules. */
  takeAligned(size: number, alignment: number): number {
    if (!(size < this.end)) return 0;
    const roomy = size + alignment + Size.Least;
    const found = (roomy < this.end && this.find(roomy)) || this.scan(size, alignment);
    if (found === 0) return 0;
    const gap = gapBefore(found, alignment);
    const room = this.takeOffList(found);
    this.occupy(found + gap, room - gap, size, gap === 0 ? 0 : Flag.AfterFree, 0);
    if (gap !== 0) this.addFree(found, gap);
    return found + gap;
  }

  /** Frees a used block, and merges it with its free neighbours. */
  release(block: number): void {
    const own = this.sizeOf(block);
    const before = this.freeBefore(block);
    let size = before + own;
    if ((this.tagOf(block + own) & Flag.Free) !== 0) size += this.takeOffList(block + own);
    else this.setTag(block + own, this.tagOf(block + own) | Flag.AfterFree);
    if (before !== 0) this.remove(block - before, before);
    // First, lest a death leave a used block that covers its neighbour. A second free then finds it, also after a merge.
    this.setTag(block, sealOf(block) | Flag.Free);
    this.addFree(block - before, size);
    this.addUsed(-own);
  }

  /** The size that a used block could have without moving. */
  reachOf(block: number): number {
    const size = this.sizeOf(block);
    return (this.tagOf(block + size) & Flag.Free) !== 0 ? size + this.sizeOf(block + size) : size;
  }

  /** Enlarges a used block to a size within its reach. */
  expand(block: number, size: number): void {
    const own = this.sizeOf(block);
    this.log?.save(block + own);
    this.occupy(block, own + this.takeOffList(block + own), size, this.tagOf(block) & Flag.AfterFree, own);
  }

  /** Cuts a used block in two after `size` granules, and gives the second part, marked as a deferred free. */
  split(block: number, size: number): number {
    this.setHeader(block + size, this.sizeOf(block) - size, Flag.Deferred);
    this.setHeader(block, size, this.tagOf(block) & Flag.AfterFree);
    return block + size;
  }

  /** Starts an empty heap, which is an end mark alone. */
  format(): void {
    this.u32[At.End / 4] = this.first;
    this.setHeader(this.first, 0, 0);
  }

  /** Moves the end mark, so that the free block before it grows, shrinks, appears or goes. */
  moveEnd(end: number): void {
    const old = this.end;
    const start = old - this.freeBefore(old);
    if (start !== old) this.takeOffList(start);
    this.log?.save(old);
    if (end !== start) this.addFree(start, end - start);
    this.setWord(At.End / 4, end);
    this.setHeader(end, 0, end === start ? 0 : Flag.AfterFree);
  }

  /** Makes a whole heap again from the headers alone, after a change that was cut short. Deferred frees are carried out. */
  rebuild(): void {
    const { end } = this;
    const holes: { start: number; end: number }[] = [];
    let used = 0;
    for (let block = this.first, next; block < end; block = next) {
      const free = (this.tagOf(block) & (Flag.Free | Flag.Deferred)) !== 0;
      const hole = holes.at(-1)?.end === block ? holes.at(-1) : undefined;
      // The last free block grows just before the end mark moves.
      next = free && block + this.sizeOf(block) > end ? end : this.blockAfter(block);
      this.setTag(block, sealOf(block) | (free ? Flag.Free : hole ? Flag.AfterFree : 0));
      if (!free) used += next - block;
      else if (hole) hole.end = next;
      else holes.push({ start: block, end: next });
    }
    this.setHeader(end, 0, holes.at(-1)?.end === end ? Flag.AfterFree : 0);
    this.setWord(At.Used / 4, used);
    this.space.u8.fill(0, At.Table, At.Table + this.tableBytes);
    // Backwards, so that a list in the order of addresses only ever grows at its head.
    for (const hole of holes.reverse()) this.addFree(hole.start, hole.end - hole.start);
  }

  /** Marks a block to be freed. The mark is not journalled: recovery looks for marks instead. */
  deferFree(block: number): void {
    this.i32[block * Word.PerGranule + Word.Tag] |= Flag.Deferred;
  }

  /** Clears the mark, unless an undo has just taken away the whole block. Gives whether there was one. */
  cancelFree(block: number): boolean {
    const marked = (this.tagOf(block) & ~Flag.AfterFree) === (sealOf(block) | Flag.Deferred);
    if (marked) this.i32[block * Word.PerGranule + Word.Tag] &= ~Flag.Deferred;
    return marked;
  }

  /** The size of the largest free block. */
  largest(): number {
    let largest = 0;
    for (let list = this.lists - 1; list >= 0 && largest === 0; list--) {
      for (let block = this.firstOn(list); block !== 0; block = this.nextOn(block)) {
        largest = Math.max(largest, this.sizeOf(block));
      }
    }
    return largest;
  }

  /** Throws for an invariant at the top of blocks.ts. */
  broken(invariant: number, block: number): void {
    this.space.expect(false, 'Block heap', invariant, `see the block at offset ${figure(payloadOf(block))}`);
  }

  /** Looks at every free block that may be large enough. */
  protected scan(size: number, alignment: number): number {
    for (let list = this.listFor(size); list < this.lists; list++) {
      for (let block = this.firstOn(list); block !== 0; block = this.nextOn(block)) {
        if (this.sizeOf(block) >= size + gapBefore(block, alignment)) return block;
      }
    }
    return 0;
  }

  protected setWord(index: number, word: number): void {
    if (this.log !== undefined) this.log.save((index - (index & 1)) / Word.PerGranule);
    this.i32[index] = word;
  }

  /** Puts a block on a list between `prev` and `next`. Without a `prev`, it goes in the word `head`. */
  protected link(block: number, prev: number, next: number, head: number): void {
    if (next >= this.end) this.broken(5, block);
    this.log?.save(block + Size.Header);
    this.u32[block * Word.PerGranule + Word.Next] = next;
    this.u32[block * Word.PerGranule + Word.Prev] = prev;
    if (next !== 0) this.setWord(next * Word.PerGranule + Word.Prev, block);
    this.setWord(prev === 0 ? head : prev * Word.PerGranule + Word.Next, block);
  }

  /** Takes a block off the list that starts in the word `head`, and tells whether that emptied the list. */
  protected unlink(block: number, head: number): boolean {
    const { u32, end } = this;
    const next = u32[block * Word.PerGranule + Word.Next];
    const prev = u32[block * Word.PerGranule + Word.Prev];
    if (next >= end || prev >= end) this.broken(5, block);
    if (next !== 0) this.setWord(next * Word.PerGranule + Word.Prev, prev);
    this.setWord(prev === 0 ? head : prev * Word.PerGranule + Word.Next, next);
    return (next | prev) === 0;
  }

  private checkListed(block: number, prev: number): void {
    const listed = block >= this.first && block < this.end && this.tagOf(block) === (sealOf(block) | Flag.Free);
    if (!listed || this.u32[block * Word.PerGranule + Word.Prev] !== prev) this.broken(5, block);
  }

  /** The size of a block that a list leads to, which is checked to be a free one. */
  private freeSizeOf(block: number): number {
    const size = block < this.end ? this.sizeOf(block) : 0;
    if (size < Size.Least || block + size > this.end || this.tagOf(block) !== (sealOf(block) | Flag.Free)) this.broken(5, block);
    return size;
  }

  /** Makes a used block of the first `size` granules of a free one, whose rest belongs on the same list and keeps its place there. */
  private cutFront(block: number, room: number, size: number): void {
    const next = this.u32[block * Word.PerGranule + Word.Next];
    const prev = this.u32[block * Word.PerGranule + Word.Prev];
    if (prev >= this.end) this.broken(5, block);
    this.log?.save(block + Size.Header);
    this.markFree(block + size, room - size);
    this.link(block + size, prev, next, this.headWord(this.listFor(room)));
    this.setHeader(block, size, 0);
    this.addUsed(size);
  }

  /** Takes a free block off its list, and gives its size. */
  private takeOffList(block: number): number {
    const size = this.freeSizeOf(block);
    this.remove(block, size);
    // What is written to a new block may skip the journal, so the words that made it a free block are saved now.
    if (this.log !== undefined) {
      this.log.save(block + Size.Header);
      this.log.save(block + size - 1);
    }
    return size;
  }

  /** Makes a used block of `size` from `room` granules that are on no free list, and frees the rest. */
  private occupy(block: number, room: number, size: number, flags: number, counted: number): void {
    if (room < size) this.broken(5, block);
    const kept = room - size < Size.Least ? room : size;
    if (kept === room) this.setTag(block + room, this.tagOf(block + room) & ~Flag.AfterFree);
    else this.addFree(block + kept, room - kept);
    this.setHeader(block, kept, flags);
    this.addUsed(kept - counted);
  }

  private addFree(block: number, size: number): void {
    this.markFree(block, size);
    this.insert(block, size);
  }

  private markFree(block: number, size: number): void {
    this.setHeader(block, size, Flag.Free);
    this.setWord((block + size) * Word.PerGranule + Word.SizeBefore, size);
  }

  private setHeader(block: number, size: number, flags: number): void {
    this.log?.save(block);
    this.u32[block * Word.PerGranule] = size;
    this.i32[block * Word.PerGranule + Word.Tag] = sealOf(block) | flags;
  }

  private setTag(block: number, tag: number): void {
    this.log?.save(block);
    this.i32[block * Word.PerGranule + Word.Tag] = tag;
  }

  private addUsed(granules: number): void {
    this.setWord(At.Used / 4, this.used + granules);
  }
}
