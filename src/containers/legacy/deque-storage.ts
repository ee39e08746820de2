import type { Slots } from '../../allocators/slots.js';
import type { Audit } from '../../memory/audit.js';
import type { Header } from '../../memory/header.js';
import { powerOfTwo, type Stored } from '../../memory/layout.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { LINK } from '../../types/block-type.js';
import { MAX_SIZE } from './collection.js';

// Header:  | serial | size | data | capacity | aux | cursor | version | tag |
// Element i is at position `cursor + i`, which wraps at 32 bits, in slot `position mod capacity` of its run.
// A small deque has one run, a ring:    data → | c | d |   | a | b |
// A large one has a map of chunks:      aux  → | link | link | … |   with `tag` links; `data` is a spare chunk, or null.
// The map is a ring too: the chunk of a position is at link `(position div capacity) mod tag`.
// 1. Without a map, the capacity is 0 or a power of two up to the chunk size, 0 ≤ size ≤ capacity, `tag` is 0, and `data` is
//    null exactly if the capacity is 0.
// 2. With a map, the capacity is the chunk size, and `tag` is a power of two with room for the chunks of invariant 3.
// 3. Each position from `cursor` to `cursor + size`, the latter included, has a chunk. Other links mean nothing.
// `version` is how far the positions of iterators are ahead of these.

const CHUNK_BYTES = 4096;
/** A ring is half again as fast as a map of chunks, so a queue of references keeps its ring for longer. */
const CHUNK_REFERENCES = 4096;
const MIN_CHUNK_SLOTS = 16;
const MIN_RING_SLOTS = 4;

/** The fields of a header that say where a position is. */
type Runs = Pick<Header, 'data' | 'capacity' | 'aux' | 'tag'>;

function chunkSlotsFor({ references, type }: Slots): number {
  return references ? CHUNK_REFERENCES : Math.max(MIN_CHUNK_SLOTS, CHUNK_BYTES / powerOfTwo(type.size || 1));
}

/** The runs of the deques of one allocator. A push moves no element once a deque has outgrown its ring. */
export class DequeStorage<T> {
  /** What `maxSize()` gives, for a push to compare with. */
  readonly limit: number;
  /** The size up to which a push may take the short way for `t.any`: the same, or 0 for any other type. */
  readonly bareLimit: number;
  private readonly links: Slots<Pointer>;
  private readonly shift: number;
  private readonly chunkBytes: number;

  constructor(
    readonly slots: Slots<T>,
    private readonly chunkSlots = chunkSlotsFor(slots),
  ) {
    this.limit = Math.min(MAX_SIZE, slots.allocator.maxSize());
    this.bareLimit = slots.bare ? this.limit : 0;
    this.links = slots.rebind(LINK);
    this.shift = 31 - Math.clz32(chunkSlots);
    this.chunkBytes = chunkSlots * slots.type.size;
  }

  /** The ring or chunk that holds `position`. */
  run(runs: Runs, position: number): Pointer {
    const { tag } = runs;
    if (!tag) return runs.data;
    const chunk = this.links.peek(runs.aux, (position >> this.shift) & (tag - 1)) as Pointer;
    // Reading through a damaged link that leads beyond the end of a mapped file would kill the process.
    this.slots.space.checkBlock(chunk, this.chunkBytes);
    return chunk;
  }

  /** The same, as the array that it is for `t.any`. */
  array(header: Header, position: number): Stored[] {
    const { tag } = header;
    return (tag ? (header.aux as unknown as Stored[])[(position >> this.shift) & (tag - 1)] : header.data) as Stored[];
  }

  /** Makes room for more elements before the first and after the last. If it throws, nothing has changed. */
  reserve(header: Header, front: number, back: number): void {
    const count = header.size + front + back;
    if (header.aux || count > this.chunkSlots) this.addChunks(header, front, count);
    else if (count > header.capacity) this.moveToRing(header, Math.max(count, Math.min(MIN_RING_SLOTS, this.chunkSlots)));
  }

  /** Takes slots whose elements are destroyed or moved elsewhere off both ends. */
  vacate(header: Header, front: number, back: number): void {
    const { cursor, size } = header;
    const kept = size - front - back;
    this.forget(header, cursor, front);
    this.forget(header, cursor + size - back, back);
    header.cursor = (cursor + front) | 0;
    header.size = kept;
    if (!header.aux) return;
    for (let i = this.chunksFor(cursor, front) - 1; i > 0; i--) this.dropChunk(header, cursor + front - i * this.chunkSlots);
    const end = cursor + front + kept;
    for (let i = this.chunksFor(end, back) - 1; i > 0; i--) this.dropChunk(header, end + i * this.chunkSlots);
  }

  /** Lets go of the chunk of `position`. One is kept spare, so that a steady queue allocates nothing. */
  dropChunk(header: Header, position: number): void {
    const chunk = this.run(header, position);
    this.links.forget(header.aux, (position >> this.shift) & (header.tag - 1), 1);
    if (header.data) this.slots.allocator.deallocate(chunk as Pointer<T>, this.chunkSlots);
    else header.data = chunk;
  }

  /** Copies `count` slots between positions, as `memmove` does, a stretch within one run at a time. */
  move(source: Runs, from: number, target: Runs, to: number, count: number): void {
    const sourceMask = source.capacity - 1;
    const targetMask = target.capacity - 1;
    for (let left = count; left > 0; ) {
      const stretch = to <= from
        ? Math.min(left, (~(from + count - left) & sourceMask) + 1, (~(to + count - left) & targetMask) + 1)
        : Math.min(left, ((from + left - 1) & sourceMask) + 1, ((to + left - 1) & targetMask) + 1);
      const skip = to <= from ? count - left : left - stretch;
      const [start, goal] = [from + skip, to + skip];
      this.slots.move(this.run(source, start), start & sourceMask, this.run(target, goal), goal & targetMask, stretch);
      left -= stretch;
    }
  }

  shrink(header: Header): void {
    const { size, aux, data } = header;
    if (aux && data) {
      header.data = NULL;
      this.slots.allocator.deallocate(data as Pointer<T>, this.chunkSlots);
    }
    if (size > this.chunkSlots) {
      const length = powerOfTwo(this.chunksFor(header.cursor, size));
      if (length < header.tag) this.replaceMap(header, this.links.allocator.allocate(length), length);
    } else if (aux || powerOfTwo(size) < header.capacity) {
      this.moveToRing(header, size);
    }
  }

  /** Destroys the elements, and frees every run. */
  free(header: Header): void {
    const { cursor, size } = header;
    const old = this.replaceRuns(header, { data: NULL, capacity: 0, aux: NULL, tag: 0 });
    header.size = 0;
    this.slots.space.reclaim(() => {
      this.eachStretch(old, cursor, size, (run, slot, count) => this.slots.destroy(run, slot, count));
      this.freeRuns(old, cursor, size);
    });
  }

  check({ size, data, capacity, aux, cursor, tag }: Header): void {
    const { space, type } = this.slots;
    if (aux) {
      const fits = size >= 0 && capacity === this.chunkSlots && tag === powerOfTwo(tag) && tag >= this.chunksFor(cursor, size);
      space.expect(fits, 'Deque', 2, 'the map does not match the size');
      space.checkBlock(aux, tag * LINK.size);
      space.checkFits(size * type.size);
    } else {
      const fits = size >= 0 && size <= capacity && capacity <= this.chunkSlots && capacity === powerOfTwo(capacity);
      space.expect(fits && tag === 0 && !data === !capacity, 'Deque', 1, 'the ring does not match the size');
    }
    if (data) space.checkBlock(data, capacity * type.size);
  }

  audit(header: Header, audit: Audit): void {
    const { slots } = this;
    const { size, aux, cursor } = header;
    this.eachRun(header, cursor, size, (run) => {
      slots.space.expect(!!run, 'Deque', 3, 'a chunk is missing');
      audit.claim(run, header.capacity * slots.type.size);
    });
    if (aux) audit.claim(aux, header.tag * LINK.size);
    this.eachStretch(header, cursor, size, (run, slot, count) => slots.audit(run, slot, count, audit));
  }

  /** How many chunks the positions from `start` to `start + count`, the latter included, lie in. */
  private chunksFor(start: number, count: number): number {
    return (((start & (this.chunkSlots - 1)) + count) >>> this.shift) + 1;
  }

  private addChunks(header: Header, front: number, count: number): void {
    const { slots, links, chunkSlots } = this;
    const { cursor, size, aux, data } = header;
    const start = cursor - front;
    const total = this.chunksFor(start, count);
    const held = aux ? this.chunksFor(cursor, size) : 0;
    if (total === held) return;
    const chunks = aux && data ? [data] : [];
    const spares = chunks.length;
    const tag = Math.max(header.tag, powerOfTwo(total));
    let map = aux;
    try {
      while (chunks.length < total - held) chunks.push(slots.allocator.allocate(chunkSlots));
      if (tag > header.tag) map = links.allocator.allocate(tag);
    } catch (error) {
      for (const chunk of chunks.slice(spares)) slots.allocator.deallocate(chunk as Pointer<T>, chunkSlots);
      throw error;
    }
    const before = this.chunksFor(start, front) - 1;
    chunks.forEach((chunk, i) => links.put(map, ((start >> this.shift) + (i < before ? i : i + held)) & (tag - 1), chunk));
    if (!aux) return this.moveTo(header, { data: NULL, capacity: chunkSlots, aux: map, tag });
    header.data = NULL;
    if (map !== aux) this.replaceMap(header, map, tag);
  }

  private replaceMap(header: Header, map: Pointer, length: number): void {
    const { links } = this;
    const { cursor, aux, tag } = header;
    for (let i = this.chunksFor(cursor, header.size) - 1; i >= 0; i--) {
      const number = (cursor >> this.shift) + i;
      links.put(map, number & (length - 1), links.peek(aux, number & (tag - 1)));
    }
    header.aux = map;
    header.tag = length;
    this.freeMap(aux, tag);
  }

  private moveToRing(header: Header, count: number): void {
    const capacity = powerOfTwo(count);
    this.moveTo(header, { data: count ? this.slots.allocator.allocate(capacity) : NULL, capacity, aux: NULL, tag: 0 });
  }

  private moveTo(header: Header, runs: Runs): void {
    const { cursor, size } = header;
    const old = this.replaceRuns(header, runs);
    this.move(old, cursor, runs, cursor, size);
    this.forget(old, cursor, size);
    this.freeRuns(old, cursor, size);
  }

  /** Gives the runs that the header had. */
  private replaceRuns(header: Header, runs: Runs): Runs {
    const { data, capacity, aux, tag } = header;
    header.data = runs.data;
    header.capacity = runs.capacity;
    header.aux = runs.aux;
    header.tag = runs.tag;
    return { data, capacity, aux, tag };
  }

  private freeRuns(runs: Runs, start: number, count: number): void {
    this.eachRun(runs, start, count, (run) => this.slots.allocator.deallocate(run as Pointer<T>, runs.capacity));
    if (runs.aux) this.freeMap(runs.aux, runs.tag);
  }

  private freeMap(map: Pointer, length: number): void {
    this.links.forget(map, 0, length);
    this.links.allocator.deallocate(map as Pointer<Pointer>, length);
  }

  private forget(runs: Runs, start: number, count: number): void {
    if (this.slots.references) this.eachStretch(runs, start, count, (run, slot, length) => this.slots.forget(run, slot, length));
  }

  private eachRun(runs: Runs, start: number, count: number, visit: (run: Pointer) => void): void {
    if (runs.data) visit(runs.data);
    if (runs.aux) for (let i = this.chunksFor(start, count) - 1; i >= 0; i--) visit(this.run(runs, start + i * this.chunkSlots));
  }

  private eachStretch(runs: Runs, start: number, count: number, visit: (run: Pointer, slot: number, count: number) => void): void {
    for (let done = 0; done < count; ) {
      const slot = (start + done) & (runs.capacity - 1);
      const length = Math.min(count - done, runs.capacity - slot);
      visit(this.run(runs, start + done), slot, length);
      done += length;
    }
  }
}
