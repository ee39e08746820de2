import assert from 'node:assert/strict';
import { suite } from 'uvu';
import { List, OutOfMemoryError, Segment, SegmentAllocator, TreeMap, Vector } from 'stowage';
import * as t from 'stowage/types';
import { seededRandom } from '../support/random.js';
import { assertOneFreeBlock, exhaust, on, rollBack, segmentKinds, untilFull } from './support.js';

const test = suite('allocation in a segment');

const HEADER_BYTES = 8;
const LEAST_BLOCK = 24;
const blockBytes = (bytes) => Math.max(LEAST_BLOCK, Math.ceil(bytes / 8) * 8 + HEADER_BYTES);

/** A fixed-size heap as a sorted array of used stretches. It knows nothing of lists or tags. */
class HeapModel {
  used = [];

  constructor(segment) {
    const offset = segment.allocate(0);
    segment.deallocate(offset);
    this.start = offset - HEADER_BYTES;
    this.end = offset + segment.stats().freeBytes;
  }

  get gaps() {
    const ends = [this.start, ...this.used.map(({ end }) => end)];
    return ends.map((start, i) => ({ start, end: this.used[i]?.start ?? this.end })).filter(({ start, end }) => end > start);
  }

  /** The lowest place for a block, which leaves either nothing or a whole block before it. */
  firstFit(bytes, alignment) {
    for (const gap of this.gaps) {
      let start = Math.ceil((gap.start + HEADER_BYTES) / alignment) * alignment - HEADER_BYTES;
      while (start > gap.start && start - gap.start < LEAST_BLOCK) start += alignment;
      if (start + blockBytes(bytes) <= gap.end) return start;
    }
    return undefined;
  }

  add(offset, bytes, mark) {
    const start = offset - HEADER_BYTES;
    const end = start + blockBytes(bytes);
    const gap = this.gaps.find((free) => free.start <= start && end <= free.end);
    assert.ok(gap, `${bytes} bytes at ${offset} overlap another block`);
    this.used.push({ start, end: gap.end - end < LEAST_BLOCK ? gap.end : end, offset, bytes, mark });
    this.used.sort((a, b) => a.start - b.start);
  }

  get stats() {
    const usedBytes = this.used.reduce((sum, { start, end }) => sum + end - start, 0);
    return {
      usedBytes,
      freeBytes: Math.max(0, this.end - this.start - usedBytes - HEADER_BYTES),
      largestFreeBlock: Math.max(0, ...this.gaps.map(({ start, end }) => end - start - HEADER_BYTES)),
    };
  }
}

for (const [kind, create] of segmentKinds) {
  test(`random requests agree with a model, and fail only if nothing fits (${kind})`, () => {
    const random = seededRandom(2);
    const segment = create({ size: 1 << 15 });
    const bytesOf = ({ offset, bytes }) => new Uint8Array(segment.buffer, offset, bytes);
    const model = new HeapModel(segment);
    let refusals = 0;
    for (let step = 0; step < 4000; step++) {
      if (model.used.length > 0 && random() < 0.42) {
        const [block] = model.used.splice(random.below(model.used.length), 1);
        assert.ok(bytesOf(block).every((byte) => byte === block.mark));
        segment.deallocate(block.offset);
      } else {
        const bytes = Math.floor(4000 ** random()) - 1;
        const alignment = random() < 0.25 ? 2 ** random.below(11) : 1;
        const fit = model.firstFit(bytes, Math.max(alignment, 8));
        if (fit === undefined) {
          assert.throws(() => segment.allocate(bytes, { alignment }), OutOfMemoryError);
          refusals++;
          continue;
        }
        const offset = segment.allocate(bytes, { alignment });
        assert.equal(offset % Math.max(alignment, 8), 0);
        if (segment.algorithm === 'sequential' && alignment <= 8) assert.equal(offset, fit + HEADER_BYTES);
        if (segment.customAlgorithm && alignment <= 8) {
          const fitting = model.gaps.filter(({ start, end }) => end - start >= blockBytes(bytes));
          const taken = fitting.find(({ start }) => start + HEADER_BYTES === offset);
          assert.ok(fitting.every(({ start, end }) => end - start >= taken.end - taken.start), 'best fit takes the smallest gap');
        }
        model.add(offset, bytes, step % 256);
        bytesOf({ offset, bytes }).fill(step % 256);
      }
      assert.deepEqual(segment.stats(), { size: 1 << 15, maxSize: 1 << 15, ...model.stats });
      if (step % 50 === 0) segment.validate();
    }
    assert.ok(refusals > 100);
  });

  test(`after exhaustion, freeing in any order leaves one free block (${kind})`, () => {
    const segment = create({ size: 1 << 16 });
    const { freeBytes } = segment.stats();
    const orders = [(all) => all, (all) => all.reverse(), (all) => [1, 0, 2].flatMap((rest) => all.filter((_, i) => i % 3 === rest))];
    for (const order of orders) {
      const offsets = [];
      untilFull((i) => offsets.push(segment.allocate(i % 200)));
      for (const offset of order([...offsets, ...exhaust(segment)])) segment.deallocate(offset);
      assertOneFreeBlock(segment);
      segment.deallocate(segment.allocate(freeBytes));
      assert.throws(() => segment.allocate(freeBytes + 1), OutOfMemoryError);
    }
  });

  test(`it grows on demand, up to maxSize and no further (${kind})`, () => {
    const segment = create({ size: 1, maxSize: 1_000_003 });
    const sizes = new Set();
    const count = untilFull((i) => sizes.add((segment.allocate(1000, { alignment: i % 7 === 0 ? 256 : 8 }), segment.stats().size)));
    assert.ok(count > 900 && sizes.size > 4 && sizes.size < 12, `${count} blocks, in ${sizes.size} sizes`);
    assert.equal(segment.stats().size, 1_000_003);
    const message = /cannot allocate 65,536 bytes aligned to 64: the largest free block is \d+ bytes .* reached its maxSize of 1,000,003/;
    assert.throws(() => segment.allocate(65_536, { alignment: 64 }), { code: 'ERR_OUT_OF_MEMORY', message });
    segment.validate();
  });

  test(`a request that can never fit changes nothing, and the largest that can succeeds (${kind})`, () => {
    const segment = create({ size: 8192, maxSize: 1 << 20 });
    const before = segment.stats();
    const most = new SegmentAllocator(segment, t.u8).maxSize();
    for (const bytes of [most + 1, 2 ** 31, 2 ** 32, 2 ** 35 + 16, Number.MAX_SAFE_INTEGER]) {
      for (const alignment of [8, 64]) assert.throws(() => segment.allocate(bytes, { alignment }), /would outgrow its maxSize/);
    }
    assert.throws(() => segment.allocate(1, { alignment: 2 ** 40 }), OutOfMemoryError);
    assert.deepEqual(segment.stats(), before);
    segment.deallocate(segment.allocate(most));
    assertOneFreeBlock(segment);
  });

  test(`grow and shrinkToFit change the size and move nothing (${kind})`, () => {
    const segment = create({ size: 8192, maxSize: 1 << 20 });
    const vector = new Vector(['kept'], on(segment, t.string));
    segment.grow(100_000);
    assert.equal(segment.stats().size, 108_192);
    assert.throws(() => segment.grow(1 << 20), { name: 'RangeError', message: /maxSize is 1,048,576/ });
    segment.shrinkToFit();
    assert.deepEqual([segment.stats().freeBytes, segment.stats().size < 8192], [0, true]);
    for (const bytes of [0, 1, 7, 8, 8, 8]) {
      segment.grow(bytes);
      Segment.restore(segment.snapshot(), { algorithm: segment.customAlgorithm }).validate();
    }
    vector.resize(1000, 'more');
    assert.equal(vector.front(), 'kept');
    vector.dispose();
    segment.shrinkToFit();
    assertOneFreeBlock(Segment.restore(segment.snapshot(), { algorithm: segment.customAlgorithm }));
    segment.deallocate(segment.allocate(5000));
    assertOneFreeBlock(segment);
  });

  test(`zeroFreeMemory leaves no trace of deleted data, in free blocks or the journal (${kind})`, () => {
    const segment = create({ size: 1 << 16 });
    const words = segment.construct('words', t.list(t.string));
    for (let i = 0; i < 100; i++) words.pushBack(i % 2 ? 'kept' : `SECRET${'-SECRET'.repeat(i % 7)}`);
    const letters = new Vector(Buffer.from('SECRET'.repeat(500)), on(segment, t.u8));
    exhaust(segment);
    segment.transaction(() => letters.data().fill(0));
    words.eraseIf((word) => word !== 'kept');
    const holdsSecret = () => Buffer.from(segment.snapshot()).includes('CRET');
    assert.ok(holdsSecret());
    segment.zeroFreeMemory();
    assert.ok(!holdsSecret());
    assert.deepEqual(words.toArray(), Array(50).fill('kept'));
    segment.validate();
  });

  test(`a block is resized in place as far as its neighbour allows (${kind})`, () => {
    const segment = create({ size: 1 << 16 });
    const allocator = new SegmentAllocator(segment, t.f64);
    const [block, neighbour, wall] = allocator.allocateMany([10, 20, 1]);
    allocator.construct(block, 9, 2.5);
    assert.deepEqual([allocator.usableCount(block, 10), allocator.usableCount(wall, 1)], [10, 2]);
    assert.equal(allocator.resizeInPlace(block, 10, 11, 12), undefined);
    allocator.deallocate(neighbour, 20);
    assert.equal(allocator.resizeInPlace(block, 10, 32, 40), undefined);
    assert.equal(allocator.resizeInPlace(block, 10, 11, 12), 12);
    const before = segment.stats();
    rollBack(segment, () => assert.equal(allocator.resizeInPlace(block, 12, 13, 25), 25));
    rollBack(segment, () => assert.equal(allocator.resizeInPlace(block, 12, 2, 2), 2));
    assert.deepEqual(segment.stats(), before);
    assert.equal(allocator.resizeInPlace(block, 12, 13, 100), 31);
    assert.equal(allocator.load(block, 9), 2.5);
    assert.equal(segment.transaction(() => allocator.resizeInPlace(block, 31, 20, 20)), 20);
    assert.equal(allocator.resizeInPlace(block, 20, 0, 4), 4);
    assert.equal(segment.stats().usedBytes, blockBytes(32) + blockBytes(8));
    allocator.deallocateMany([wall, block], [1, 4]);
    assertOneFreeBlock(segment);
  });

  test(`the segment grows for its last block, unless a free one has room or a transaction is open (${kind})`, () => {
    const segment = create({ size: 1 << 13, maxSize: 1 << 17 });
    const allocator = new SegmentAllocator(segment, t.u8);
    const [front, last] = [3000, 100].map((count) => allocator.allocate(count));
    assert.equal(segment.transaction(() => allocator.resizeInPlace(last, 100, 20_000, 20_000)), undefined);
    assert.equal(allocator.resizeInPlace(front, 3000, 20_000, 20_000), undefined);
    assert.equal(segment.stats().size, 1 << 13);
    assert.equal(allocator.resizeInPlace(last, 100, 60_000, 60_000), 60_000);
    assert.equal(allocator.resizeInPlace(last, 60_000, 1 << 17, 1 << 17), undefined);
    const { size, largestFreeBlock } = segment.stats();
    const tail = allocator.allocate(largestFreeBlock - 500);
    allocator.deallocate(last, 60_000);
    assert.equal(allocator.resizeInPlace(tail, largestFreeBlock - 500, 50_000, 50_000), undefined);
    assert.equal(segment.stats().size, size);
    segment.validate();
  });

  test(`containers work across offsets 2^31 and up to 2^32 (${kind})`, () => {
    const segment = create({ size: 1 << 16, maxSize: 2 ** 32 });
    const entries = Array.from({ length: 300 }, (_, i) => [`key ${1000 + i}`, i]);
    const fillers = [];
    for (const edge of [2 ** 31 - 4000, 2 ** 32 - 2 ** 19]) {
      const next = segment.allocate(1 << 17);
      segment.deallocate(next);
      fillers.push(segment.allocate(edge - next));
      const map = new TreeMap(entries, on(segment, t.tuple(t.string, t.u16)));
      const list = new List(entries, on(segment, t.tuple(t.string, t.f64)));
      const bytes = new Vector([1, 2, 3], on(segment, t.u8));
      assert.ok(bytes.data().byteOffset > edge + 4000);
      rollBack(segment, () => [map.eraseIf(([, i]) => i % 2 === 0), list.reverse(), bytes.data().fill(9), segment.allocate(50_000)]);
      assert.deepEqual([map.toArray(), list.toArray(), bytes.toArray()], [entries, entries, [1, 2, 3]]);
      segment.transaction(() => [map, list, bytes].forEach((container) => (container.validate(), container.dispose())));
    }
    assert.equal(segment.stats().size, 2 ** 32);
    for (const offset of fillers) segment.deallocate(offset);
    assertOneFreeBlock(segment);
  });

  test(`a double free or a foreign offset is refused, and harms nothing (${kind})`, () => {
    const segment = create({ size: 1 << 16 });
    const [first, second, third, kept] = [100, 100, 100, 100].map((bytes) => segment.allocate(bytes, { zero: true }));
    for (const offset of [first, third, second]) segment.deallocate(offset);
    for (const offset of [first, second, third]) assert.throws(() => segment.deallocate(offset), /freed already/);
    for (const offset of [0, 8, -8, kept + 1, kept + 8, kept + 0.5, kept + 2 ** 35, 1 << 20, NaN]) {
      assert.throws(() => segment.deallocate(offset), { name: 'RangeError', message: /No block/ });
    }
    for (const offset of [undefined, String(kept), BigInt(kept), {}]) {
      assert.throws(() => segment.deallocate(offset), { name: 'TypeError', message: /Expected an offset/ });
    }
    assert.throws(() => new SegmentAllocator(segment, t.f64).deallocate(kept, 14), /smaller than 112 bytes/);
    segment.deallocate(kept);
    assertOneFreeBlock(segment);
  });
}

test('a burst that does not fit allocates nothing', () => {
  const segment = Segment.shared({ size: 1 << 16 });
  const allocator = new SegmentAllocator(segment, t.u8);
  assert.throws(() => allocator.allocateMany([10, 30_000, 40_000]), OutOfMemoryError);
  assert.throws(() => allocator.allocateMany([10, -1]), RangeError);
  assertOneFreeBlock(segment);
});

test('a vector grows in place while free memory follows it', () => {
  const vector = new Vector([1], on(Segment.heap({ size: 1 << 16 }), t.f64));
  const { byteOffset } = vector.data();
  while (vector.size < 7000) vector.pushBack(2);
  assert.equal(vector.data().byteOffset, byteOffset);
});

test('zero clears a block that was used before', () => {
  const segment = Segment.heap({ size: 1 << 16 });
  const offset = segment.allocate(100);
  const bytes = new Uint8Array(segment.buffer, offset, 100).fill(7);
  segment.deallocate(offset);
  assert.equal(segment.allocate(100, { zero: true }), offset);
  assert.deepEqual(bytes, new Uint8Array(100));
});

test('at a steady live size, the high-water mark stays within 1.25 times the peak of live bytes', () => {
  const random = seededRandom(3);
  const segment = Segment.heap({ size: 1 << 16, maxSize: 1 << 26 });
  const blocks = [];
  let [live, peak, highest] = [0, 0, 0];
  for (let step = 0; step < 200_000; step++) {
    const slot = step < 10_000 ? step : random.below(10_000);
    if (blocks[slot]) segment.deallocate(blocks[slot].offset);
    const bytes = Math.floor(8 * 128 ** random());
    peak = Math.max(peak, (live += bytes - (blocks[slot]?.bytes ?? 0)));
    blocks[slot] = { offset: segment.allocate(bytes), bytes };
    highest = Math.max(highest, blocks[slot].offset + bytes);
  }
  assert.ok(highest <= 1.25 * peak, `${highest / peak} times`);
});

test('in a large private heap, blocks that wait for reuse are free to every observer', () => {
  const segment = Segment.heap({ size: 1 << 21 });
  const offsets = [];
  untilFull((i) => offsets.push(segment.allocate(200 + (i % 8) * 100)));
  exhaust(segment);
  /** Frees the next ten neighbours, and gives what one block in their place could hold. */
  const freeTen = () => {
    const bytes = offsets[10] - offsets[0] - HEADER_BYTES;
    const freed = offsets.splice(0, 10);
    for (const offset of freed) segment.deallocate(offset);
    assert.throws(() => segment.deallocate(freed[4]), /freed already/);
    return bytes;
  };
  segment.deallocate(offsets[100]);
  segment.deallocate(offsets[101]);
  assert.deepEqual([segment.allocate(700), segment.allocate(600)], [offsets[101], offsets[100]]);
  const observers = [
    () => {},
    (bytes) => assert.equal(segment.stats().largestFreeBlock, bytes),
    (bytes) => rollBack(segment, () => segment.allocate(bytes - 4000)),
    (bytes) => assert.equal(Segment.attach(segment.buffer).stats().largestFreeBlock, bytes),
    (bytes) => assert.equal(Segment.attach(segment.buffer.slice()).stats().largestFreeBlock, bytes),
    (bytes) => assert.equal(Segment.restore(segment.buffer, { shared: true }).stats().largestFreeBlock, bytes),
  ];
  for (const observe of observers) {
    const bytes = freeTen();
    observe(bytes);
    segment.allocate(bytes);
    segment.validate();
  }
});

test('bad counts and options are refused', () => {
  const segment = Segment.heap({ size: 1 << 16 });
  const allocator = new SegmentAllocator(segment, t.u8);
  const block = allocator.allocate(8);
  for (const count of [-1, 1.5, NaN, 2 ** 53]) {
    for (const call of [segment.allocate.bind(segment), segment.grow.bind(segment), allocator.allocate.bind(allocator)]) {
      assert.throws(() => call(count), RangeError);
    }
  }
  for (const alignment of [0, 3, 24, 2 ** 52 + 1]) assert.throws(() => segment.allocate(8, { alignment }), RangeError);
  for (const options of [16, { align: 16 }, { zero: 1 }]) assert.throws(() => segment.allocate(8, options), TypeError);
  assert.throws(() => allocator.resizeInPlace(block, 8, 20, 10), RangeError);
  assert.throws(() => allocator.allocateMany(3), TypeError);
  assert.throws(() => allocator.deallocateMany([block], []), RangeError);
  allocator.deallocate(block, 8);
  assertOneFreeBlock(segment);
});

test.run();
