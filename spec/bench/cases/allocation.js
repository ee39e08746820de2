import { seededRandom } from '../../support/random.js';
import { PLACEMENTS } from '../harness/placements.js';
import { occupiedBytes } from '../harness/probe.js';
import { figure, speedUp } from '../harness/rows.js';
import { stowage, t } from '../harness/stowage.js';

const STEPS_PER_LIVE_BLOCK = 10;
const SMALLEST = 8;
const LARGEST = 1024;

/** The sizes of the first blocks, and for each step the block to free and the size to put in its place. */
function requests(_, steps) {
  const random = seededRandom(1);
  const live = Math.ceil(steps / STEPS_PER_LIVE_BLOCK);
  const sizes = (length) => Int32Array.from({ length }, () => SMALLEST * (LARGEST / SMALLEST) ** random());
  return { first: sizes(live), slots: Int32Array.from({ length: steps }, () => random.below(live)), sizes: sizes(steps) };
}

/** The end of the highest block, over the most bytes that were asked for at once: headers count as overhead. */
function highWater({ first, slots, sizes }, firstOffsets, offsets) {
  const held = first.slice();
  let live = held.reduce((sum, bytes) => sum + bytes);
  let peak = live;
  let highest = firstOffsets.reduce((most, offset, i) => Math.max(most, offset + first[i]), 0);
  sizes.forEach((bytes, i) => {
    live += bytes - held[slots[i]];
    held[slots[i]] = bytes;
    peak = Math.max(peak, live);
    highest = Math.max(highest, offsets[i] + bytes);
  });
  return highest / peak;
}

const boost = { source: 'boost-allocation', data: ({ first, slots, sizes }) => [first, slots, sizes] };
const STEP = 'free and allocate';

const mixed = {
  name: 'allocation-mixed',
  input: requests,
  stowage: { 'heap segment': (probe, size) => probe.segment(size), file: (probe, size) => probe.mappedFile(size) },
  natives: { managed_heap_memory: boost, managed_mapped_file: { ...boost, args: (probe) => [probe.temporaryPath()] } },
  run(create, input, probe) {
    const { first, slots, sizes } = input;
    const segment = create(probe, sizes.length);
    const firstOffsets = Uint32Array.from(first, (bytes) => segment.allocate(bytes));
    const live = firstOffsets.slice();
    const offsets = new Uint32Array(sizes.length).fill(1);
    probe.time(STEP, sizes.length, () => {
      let total = 0;
      for (let i = 0; i < sizes.length; i++) {
        segment.deallocate(live[slots[i]]);
        offsets[i] = live[slots[i]] = segment.allocate(sizes[i]);
        total += sizes[i];
      }
      return total;
    });
    probe.record('high-water mark', highWater(input, firstOffsets, offsets));
  },
  warmUp: ['allocation-pool'],
  rounds: 3,
  rows: [
    ...speedUp('Mixed sizes, heap segment', STEP, 'heap segment', 'managed_heap_memory', undefined, { [STEP]: 'Allocate and free in a segment' }),
    ...speedUp('Mixed sizes, file', STEP, 'file', 'managed_mapped_file'),
    ...figure('Mixed sizes, over the peak of live bytes', 'high-water mark', 'heap segment', '×', { atMost: 1.25 }),
  ],
};

const NODE_BYTES = 16;
const ON_FRESH_PAGES = 'allocate and free, on fresh pages';

const pool = {
  name: 'allocation-pool',
  element: { type: t.tuple(t.f64, t.f64) },
  input: (_, size) => size,
  stowage: {
    general: PLACEMENTS.segment,
    pool: PLACEMENTS.pooled,
    heap: PLACEMENTS.typed,
    'heap pool': (type) => ({ allocator: new stowage.PoolAllocator(new stowage.StdAllocator(type)) }),
  },
  run(place, size, probe, { type }) {
    const { allocator } = place(type, size, probe);
    const pointers = new Array(size).fill(0);
    const cycle = (metric, whenFull) => {
      const start = performance.now();
      for (let i = 0; i < size; i++) pointers[i] = allocator.allocate(1);
      const filled = performance.now();
      whenFull?.();
      const resumed = performance.now();
      for (let i = 0; i < size; i++) allocator.deallocate(pointers[i], 1);
      allocator.release?.();
      probe.record(metric, ((filled - start + performance.now() - resumed) * 1e6) / size);
    };
    // The first cycle also pays for the kernel's first touch of each page. In both, the pool starts and ends with no blocks.
    cycle(ON_FRESH_PAGES, () => {
      if (allocator.segment) probe.record('overhead', (occupiedBytes(allocator.segment) / (size * NODE_BYTES) - 1) * 100);
    });
    cycle('allocate and free');
  },
  repeats: 5,
  rounds: 3,
  rows: [
    ...speedUp('Private pool, 16-byte nodes', 'allocate and free', 'pool', 'general', 3),
    ...speedUp('Private pool, 16-byte nodes', ON_FRESH_PAGES, 'pool', 'general'),
    ...figure('Private pool, 16-byte nodes', 'overhead', 'pool', '%', { atMost: 2 }, 'general'),
  ],
};

export default [mixed, pool];
