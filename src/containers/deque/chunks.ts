import { allocateRun, checkBlock, peek, PLAIN, vacate } from '#storage';
import type { Slots } from '../../allocators/slots.js';
import type { Audit } from '../../memory/audit.js';
import { powerOfTwo } from '../../memory/layout.js';
import { NULL, type Pointer } from '../../memory/pointer.js';
import { MAX_SIZE } from '../../storage/structure.js';
import { LINK } from '../../types/block-type.js';
import { lengthenRun, moveSlots } from '../runs.js';

// ring.ts has the layout and the invariants.

const CHUNK_BYTES = 4096;
/** A ring is half again as fast as a map of chunks, so a queue of references keeps its ring for longer. */
const CHUNK_REFERENCES = 4096;
const MIN_CHUNK_SLOTS = 16;
const MIN_RING_SLOTS = 4;

/** The fields of a header that say where a position is. */
interface Runs {
  run: Pointer;
  capacity: number;
  map: Pointer;
  mapLength: number;
}

interface Ring extends Runs {
  head: number;
  length: number;
}

function chunkSlotsFor({ references, type }: Slots): number {
  return references ? CHUNK_REFERENCES : Math.max(MIN_CHUNK_SLOTS, CHUNK_BYTES / powerOfTwo(type.size || 1));
}

/** Grows and shrinks the deques of one allocator. A push moves no element once a deque has outgrown its ring. */
export class Chunks {
  /** What `maxSize()` gives, for a push to compare with. */
  readonly limit: number;
  private readonly links: Slots<Pointer>;
  private readonly shift: number;
  private readonly chunkBytes: number;

  constructor(
    readonly slots: Slots,
    private readonly chunkSlots = chunkSlotsFor(slots),
  ) {
    this.limit = Math.min(MAX_SIZE, slots.allocator.maxSize());
    this.links = slots.rebind(LINK);
    this.shift = 31 - Math.clz32(chunkSlots);
    this.chunkBytes = chunkSlots * slots.type.size;
  }

  /** The chunk that holds `position`, in a deque that has a map. */
  chunkAt(runs: Runs, position: number): Pointer {
    const chunk = peek(this.links, runs.map, (position >> this.shift) & (runs.mapLength - 1)) as Pointer;
    checkBlock(this.slots.space, chunk, this.chunkBytes);
    return chunk;
  }

  /** Makes room for more elements before the first and after the last. If it throws, nothing has changed. */
  reserve(ring: Ring, front: number, back: number): void {
    const count = ring.length + front + back;
    if (ring.map || count > this.chunkSlots) this.addChunks(ring, front, count);
    else if (count > ring.capacity) this.moveToRing(ring, Math.max(count, Math.min(MIN_RING_SLOTS, this.chunkSlots)));
  }

  /** Takes slots whose elements are destroyed or moved elsewhere off both ends. */
  trim(ring: Ring, front: number, back: number): void {
    const { head, length } = ring;
    const kept = length - front - back;
    this.forget(ring, head, front);
    this.forget(ring, head + length - back, back);
    ring.head = (head + front) | 0;
    ring.length = kept;
    if (!ring.map) return;
    for (let i = this.chunksFor(head, front) - 1; i > 0; i--) this.dropChunk(ring, head + front - i * this.chunkSlots);
    const end = head + front + kept;
    for (let i = this.chunksFor(end, back) - 1; i > 0; i--) this.dropChunk(ring, end + i * this.chunkSlots);
  }

  /** Lets go of the chunk of `position`. One is kept spare, so that a steady queue allocates nothing. */
  dropChunk(ring: Ring, position: number): void {
    const chunk = this.runAt(ring, position);
    this.links.forget(ring.map, (position >> this.shift) & (ring.mapLength - 1), 1);
    if (ring.run) this.slots.allocator.deallocate(chunk, this.chunkSlots);
    else ring.run = chunk;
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
      moveSlots(this.slots, this.runAt(source, start), start & sourceMask, this.runAt(target, goal), goal & targetMask, stretch);
      left -= stretch;
    }
  }

  shrink(ring: Ring): void {
    const { length, map, run } = ring;
    if (map && run) {
      ring.run = NULL;
      this.slots.allocator.deallocate(run, this.chunkSlots);
    }
    if (length > this.chunkSlots) {
      const links = powerOfTwo(this.chunksFor(ring.head, length));
      if (links < ring.mapLength) this.replaceMap(ring, this.links.allocator.allocate(links), links);
    } else if (map || powerOfTwo(length) < ring.capacity) {
      this.moveToRing(ring, length);
    }
  }

  /** Destroys the elements, and frees every run. */
  free(ring: Ring): void {
    const { head, length } = ring;
    const old = this.replaceRuns(ring, { run: NULL, capacity: 0, map: NULL, mapLength: 0 });
    ring.length = 0;
    if (PLAIN) return;
    this.slots.space.reclaim(() => {
      this.eachStretch(old, head, length, (run, slot, count) => this.slots.destroy(run, slot, count));
      this.freeRuns(old, head, length);
    });
  }

  check({ length, run, capacity, map, head, mapLength }: Ring): void {
    const { space, type } = this.slots;
    if (map) {
      const fits = length >= 0 && capacity === this.chunkSlots && mapLength === powerOfTwo(mapLength)
        && mapLength >= this.chunksFor(head, length);
      space.expect(fits, 'Deque', 2, 'the map does not match the size');
      space.checkBlock(map, mapLength * LINK.size);
      space.checkFits(length * type.size);
    } else {
      const fits = length >= 0 && length <= capacity && capacity <= this.chunkSlots && capacity === powerOfTwo(capacity);
      space.expect(fits && mapLength === 0 && !run === !capacity, 'Deque', 1, 'the ring does not match the size');
    }
    if (run) space.checkBlock(run, capacity * type.size);
  }

  audit(ring: Ring, audit: Audit): void {
    const { slots } = this;
    const { length, map, head } = ring;
    this.eachRun(ring, head, length, (run) => {
      slots.space.expect(!!run, 'Deque', 3, 'a chunk is missing');
      audit.claim(run, ring.capacity * slots.type.size);
    });
    if (map) audit.claim(map, ring.mapLength * LINK.size);
    this.eachStretch(ring, head, length, (run, slot, count) => slots.audit(run, slot, count, audit));
  }

  private runAt(runs: Runs, position: number): Pointer {
    return runs.mapLength === 0 ? runs.run : this.chunkAt(runs, position);
  }

  /** How many chunks the positions from `start` to `start + count`, the latter included, lie in. */
  private chunksFor(start: number, count: number): number {
    return (((start & (this.chunkSlots - 1)) + count) >>> this.shift) + 1;
  }

  private addChunks(ring: Ring, front: number, count: number): void {
    const { slots, links, chunkSlots } = this;
    const { head, length, map, run } = ring;
    const start = head - front;
    const total = this.chunksFor(start, count);
    const held = map ? this.chunksFor(head, length) : 0;
    if (total === held) return;
    const chunks = map && run ? [run] : [];
    const spares = chunks.length;
    const mapLength = Math.max(ring.mapLength, powerOfTwo(total));
    let grownMap = map;
    try {
      while (chunks.length < total - held) chunks.push(allocateRun(slots, chunkSlots));
      if (mapLength > ring.mapLength) grownMap = links.allocator.allocate(mapLength);
    } catch (error) {
      for (const chunk of chunks.slice(spares)) slots.allocator.deallocate(chunk, chunkSlots);
      throw error;
    }
    const before = this.chunksFor(start, front) - 1;
    chunks.forEach((chunk, i) => links.put(grownMap, ((start >> this.shift) + (i < before ? i : i + held)) & (mapLength - 1), chunk));
    if (!map) return this.moveTo(ring, { run: NULL, capacity: chunkSlots, map: grownMap, mapLength });
    ring.run = NULL;
    if (grownMap !== map) this.replaceMap(ring, grownMap, mapLength);
  }

  private replaceMap(ring: Ring, newMap: Pointer, newLength: number): void {
    const { links } = this;
    const { head, map, mapLength } = ring;
    for (let i = this.chunksFor(head, ring.length) - 1; i >= 0; i--) {
      const number = (head >> this.shift) + i;
      links.put(newMap, number & (newLength - 1), links.peek(map, number & (mapLength - 1)));
    }
    ring.map = newMap;
    ring.mapLength = newLength;
    this.freeMap(map, mapLength);
  }

  private moveToRing(ring: Ring, count: number): void {
    const capacity = powerOfTwo(count);
    if (PLAIN && !ring.map && ring.length === ring.capacity) {
      if (count > 0 && capacity === ring.length * 2 && capacity <= CHUNK_REFERENCES) return this.double(ring);
    }
    const run = count ? allocateRun(this.slots, capacity) : NULL;
    this.moveTo(ring, { run, capacity, map: NULL, mapLength: 0 });
  }

  /** Doubles a full plain ring where it is. Only the positions that have the new bit of the mask change their slots. */
  private double(ring: Ring): void {
    const { run, capacity, head } = ring;
    const wrap = head & (capacity - 1);
    const start = head & capacity ? wrap : 0;
    const count = head & capacity ? capacity - wrap : wrap;
    lengthenRun(run, capacity * 2, true);
    ring.capacity = capacity * 2;
    moveSlots(this.slots, run, start, run, start + capacity, count);
    for (let i = 0; i < count; i++) vacate(this.slots, run, start + i);
  }

  private moveTo(ring: Ring, runs: Runs): void {
    const { head, length } = ring;
    const old = this.replaceRuns(ring, runs);
    this.move(old, head, runs, head, length);
    if (PLAIN) return;
    this.forget(old, head, length);
    this.freeRuns(old, head, length);
  }

  /** Gives the runs that the deque had. */
  private replaceRuns(ring: Ring, runs: Runs): Runs {
    const { run, capacity, map, mapLength } = ring;
    ring.run = runs.run;
    ring.capacity = runs.capacity;
    ring.map = runs.map;
    ring.mapLength = runs.mapLength;
    return { run, capacity, map, mapLength };
  }

  private freeRuns(runs: Runs, start: number, count: number): void {
    this.eachRun(runs, start, count, (run) => this.slots.allocator.deallocate(run, runs.capacity));
    if (runs.map) this.freeMap(runs.map, runs.mapLength);
  }

  private freeMap(map: Pointer, length: number): void {
    this.links.forget(map, 0, length);
    this.links.allocator.deallocate(map as Pointer<Pointer>, length);
  }

  private forget(runs: Runs, start: number, count: number): void {
    if (this.slots.references) this.eachStretch(runs, start, count, (run, slot, length) => this.slots.forget(run, slot, length));
  }

  private eachRun(runs: Runs, start: number, count: number, visit: (run: Pointer) => void): void {
    if (runs.run) visit(runs.run);
    if (runs.map) for (let i = this.chunksFor(start, count) - 1; i >= 0; i--) visit(this.runAt(runs, start + i * this.chunkSlots));
  }

  private eachStretch(runs: Runs, start: number, count: number, visit: (run: Pointer, slot: number, count: number) => void): void {
    for (let done = 0; done < count; ) {
      const slot = (start + done) & (runs.capacity - 1);
      const length = Math.min(count - done, runs.capacity - slot);
      visit(this.runAt(runs, start + done), slot, length);
      done += length;
    }
  }
}
