import { figure } from '../../checks.js';
import { OutOfMemoryError } from '../../errors.js';
import { Granule } from '../../memory/layout.js';
import type { WriteGuard } from '../../memory/segment-bytes.js';
import { At } from '../header.js';
import { Saves, type UndoLog } from '../memory/block-heap.js';
import { Size, Word } from '../memory/blocks.js';
import type { Extent } from '../extent.js';
import type { GranuleSet } from './granule-set.js';
import { SavedFilter } from './saved-filter.js';

// The undo journal is a stack of records, in chunks: the first in the header, then blocks, and last the reserve.
// A record:  | old content of `count` granules … | first granule | count |
// A jump:    | top of the chunk before | 0 |      with which every later chunk starts.
// 1. A record is complete before `JournalTop` covers it, and is covered before its granules change.
// 2. A record is applied before `JournalTop` uncovers it. Applying one twice does no harm, so an undo may be cut short.
// 3. A chunk's own allocation is recorded in the chunk before, so it is undone only when the chunk is empty.
const enum Trailer {
  Granules = 1,
  /** Its words, counted from its end. */
  Target = -2,
  Count = -1,
}

const enum Room {
  OneSave = 1 + Trailer.Granules,
  Step = Saves.Step * OneSave,
  /** What is held back in a chunk, to record the allocation of the next. */
  NextChunk = (Saves.Grow + Saves.Take) * OneSave,
  LeastChunk = 128,
  FirstChunk = 512,
  LargestChunk = 32_768,
  /** Once its chunks come to this, or to this share of the segment, a journal takes care to save nothing twice. */
  Long = 262_144,
  LongShare = 32,
}

/** Below this many granules a loop is faster than `copyWithin`. */
const SHORT_COPY = 24;

/** A place in the journal to undo to. */
export interface JournalMark {
  readonly top: number;
  readonly limit: number;
  readonly onLastChunk: boolean;
}

/** Keeps the old content of all that changes. Positions and sizes are in granules. */
export class Journal implements WriteGuard, UndoLog {
  /** Set once a write could not be recorded. Every later write throws it, until an undo. */
  failure: unknown = undefined;
  /** False while the writes are such as can be put off, which must leave the reserve to those that cannot. */
  mayUseReserve = true;
  onLastChunk = false;
  readonly start: JournalMark;
  private top: number;
  private limit: number;
  private nextChunk: number = Room.FirstChunk;
  /** The size of the chunks that were added since the last mark. */
  private added = 0;
  private readonly saved = new SavedFilter();
  private readonly i32: Int32Array;

  /** @param deferFree - Arranges for a chunk to be freed at the commit. */
  constructor(private readonly extent: Extent, private readonly deferFree: (block: number) => void) {
    const { journal, blocks } = extent.geometry;
    this.i32 = extent.space.i32;
    this.top = journal / Granule.Bytes;
    this.limit = blocks / Granule.Bytes - Room.NextChunk;
    this.start = { top: this.top, limit: this.limit, onLastChunk: false };
  }

  /** Whether the segment's journal has no record, of this thread or another. */
  get empty(): boolean {
    return this.storedTop === this.start.top;
  }

  private get storedTop(): number {
    return this.i32[At.JournalTop / 4] >>> 0;
  }

  beforeWrite(address: number, bytes: number): void {
    const first = (address / Granule.Bytes) >>> 0;
    const count = ((address & (Granule.Bytes - 1)) + bytes + Granule.Bytes - 1) / Granule.Bytes >>> 0;
    // A word is saved even in a new block: it may be a serial, which a rollback must take away from its handles.
    if (bytes !== 4 && (bytes === 0 || this.saved.isNew(first, count))) return;
    if (count === 1 && this.saved.has(first)) return;
    const { all } = this.saved;
    if (all !== undefined) this.saveSparingly(all, first, first + count);
    else if (this.top + count >= this.limit) this.saveInParts(first, first + count);
    else if (count === 1) this.save(first);
    else this.push(first, count);
  }

  save(granule: number): void {
    if (!this.saved.add(granule)) return;
    const { i32, top } = this;
    i32[top * Word.PerGranule] = i32[granule * Word.PerGranule];
    i32[top * Word.PerGranule + 1] = i32[granule * Word.PerGranule + 1];
    this.seal(top + Room.OneSave, granule, 1);
  }

  /** Makes room for one call to the heap, inside which no chunk can be added. */
  prepareStep(): void {
    while (this.top + Room.Step > this.limit) this.addChunk();
  }

  /** Notes granules that were free until now, and whose content therefore need not be kept. */
  noteNew(first: number, end: number): void {
    this.saved.noteNew(first, end);
  }

  mark(): JournalMark {
    if (this.failure !== undefined) throw this.failure;
    this.startAfresh();
    return { top: this.top, limit: this.limit, onLastChunk: this.onLastChunk };
  }

  /** Drops every record, in one store: the changes stand. */
  clear(): void {
    this.i32[At.JournalTop / 4] = this.start.top;
    this.resume(this.start);
  }

  /** Applies the records above `mark`, last first. They may be a dead thread's, or damaged. */
  undoTo(mark: JournalMark): void {
    const { i32 } = this;
    const { space } = this.extent;
    const end = Math.floor(this.extent.storedBytes / Granule.Bytes);
    let budget = end;
    for (let top = this.storedTop; top !== mark.top; i32[At.JournalTop / 4] = top) {
      space.expect(top > this.start.top && top <= end, 'Journal', 1, 'a record lies outside the segment');
      const target = i32[top * Word.PerGranule + Trailer.Target] >>> 0;
      const count = i32[top * Word.PerGranule + Trailer.Count] >>> 0;
      const content = top - Trailer.Granules - count;
      budget -= top - content;
      const sound = budget >= 0 && content >= this.start.top && target >= At.Size / Granule.Bytes && target + count <= end;
      space.expect(sound, 'Journal', 1, 'a record is incomplete');
      this.copy(content, target, count);
      top = count === 0 ? target : content;
    }
    this.resume(mark);
  }

  private resume({ top, limit, onLastChunk }: JournalMark): void {
    this.top = top;
    this.limit = limit;
    this.onLastChunk = onLastChunk;
    this.nextChunk = Room.FirstChunk;
    this.failure = undefined;
    this.startAfresh();
  }

  private startAfresh(): void {
    this.added = 0;
    this.saved.clear();
    if (this.onLastChunk) this.saved.stopForgetting();
  }

  private push(first: number, count: number): void {
    this.copy(first, this.top, count);
    this.seal(this.top + count + Trailer.Granules, first, count);
  }

  private seal(top: number, target: number, count: number): void {
    const { i32 } = this;
    i32[top * Word.PerGranule + Trailer.Target] = target;
    i32[top * Word.PerGranule + Trailer.Count] = count;
    i32[At.JournalTop / 4] = this.top = top;
  }

  private copy(from: number, to: number, count: number): void {
    const { i32 } = this;
    const source = from * Word.PerGranule;
    const target = to * Word.PerGranule;
    const words = count * Word.PerGranule;
    if (count >= SHORT_COPY) i32.copyWithin(target, source, source + words);
    else for (let i = 0; i < words; i += Word.PerGranule) {
      i32[target + i] = i32[source + i];
      i32[target + i + 1] = i32[source + i + 1];
    }
  }

  private saveInParts(first: number, end: number): void {
    for (let from = first; from < end; ) {
      const part = Math.min(end - from, this.limit - this.top - Trailer.Granules);
      if (part <= 0) this.addChunk();
      else this.push((from += part) - part, part);
    }
  }

  /** Room is short or the journal is long, so no granule is saved twice, although that is slow to make sure of. */
  private saveSparingly(saved: GranuleSet, first: number, end: number): void {
    for (let from = saved.next(false, first, end), to; from < end; from = saved.next(false, to, end)) {
      to = saved.next(true, from, end);
      this.saveInParts(from, to);
      saved.add(from, to);
    }
  }

  private addChunk(): void {
    if (this.failure !== undefined) throw this.failure;
    try {
      if (this.onLastChunk || !(this.addBlock() || (this.mayUseReserve && this.addLastChunk()))) throw this.noRoom();
    } catch (error) {
      this.failure = error;
      this.limit = 0;
      this.saved.clear();
      throw error;
    }
  }

  /** Chunks double, so that a long transaction allocates few. Each leaves half of the memory to the change that it records. */
  private addBlock(): boolean {
    const { extent } = this;
    const { heap } = extent;
    const most = extent.largestPossible / Granule.Bytes;
    const size = Math.min(this.nextChunk, Math.floor((most - heap.used) / 2));
    if (size < Room.LeastChunk) return false;
    let block = heap.take(size) || (extent.ifRoom(() => extent.growFor(size, 1)) ? heap.take(size) : 0);
    if (block === 0 && heap.largest() >= Room.LeastChunk) block = heap.take(heap.largest());
    if (block === 0) return false;
    this.deferFree(block);
    this.nextChunk = Math.min(size * 2, Room.LargestChunk);
    this.added += heap.sizeOf(block);
    if (this.added > Math.min(Room.Long, most / Room.LongShare)) this.saved.stopForgetting();
    // The links and the closing size of a free block come back when the allocation is undone, and not before.
    this.jumpTo(block + Size.Header, block + heap.sizeOf(block) - Room.NextChunk);
    return true;
  }

  /** Moves on to the reserve, or else to what was held back in this chunk. */
  private addLastChunk(): boolean {
    const { extent } = this;
    const { maxSize, reserve } = extent.geometry;
    // The top of the journal is stored as a link, so in a segment of 32 GiB it must stop short of the end.
    const end = Math.min(Math.floor(maxSize / Granule.Bytes), 2 ** 32 - 1);
    if (extent.openReserve()) this.jumpTo(Math.ceil((maxSize - reserve) / Granule.Bytes), end);
    else this.limit += Room.NextChunk;
    this.saved.stopForgetting();
    return (this.onLastChunk = true);
  }

  private jumpTo(chunk: number, limit: number): void {
    this.seal(chunk + Trailer.Granules, this.top, 0);
    this.limit = limit;
  }

  private noRoom(): OutOfMemoryError {
    return new OutOfMemoryError(
      `the journal has no room to record this change, in a segment of ${figure(this.extent.size)} bytes that cannot grow, so ` +
        'the transaction is rolled back. Change less in one transaction, or create the segment with a larger maxSize.',
    );
  }
}
