import { checkCount, figure, show } from '../../checks.js';
import { alignUp, Granule } from '../../memory/layout.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import { f64 } from '../../types/numbers.js';
import { checkAllocator, type Allocator } from '../allocator.js';
import { StdAllocator } from '../std-allocator.js';
import { Chunks, growthOf, unlessOutOfMemory, type ChunkStats, type GrowthOptions } from './chunks.js';

/**
 * The options of a {@link Pool}.
 * @category Allocators
 */
export interface ChunkOptions extends GrowthOptions {
  /** The size of a chunk. It is rounded up to a multiple of 8, which every chunk is aligned to. */
  readonly chunkBytes: number;
}

/**
 * Raw chunks of one size, for one thread. A chunk is a number: its offset in a segment, and on the heap an address that
 * is made up. Allocation is ordered: it always takes the lowest chunks that are free.
 *
 * @example
 * ```ts
 * import { Pool, Segment, SegmentAllocator } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const buffer = new ArrayBuffer(1 << 16);
 * const pool = new Pool(new SegmentAllocator(Segment.external(buffer), t.u8), { chunkBytes: 64 });
 * const chunk = pool.allocate();
 * pool.bytes(chunk).fill(7);
 * new Uint8Array(buffer)[chunk + 63]; // => 7
 * pool.deallocate(chunk);
 * ```
 * @category Allocators
 */
export class Pool {
  /** Where its blocks come from. */
  readonly upstream: Allocator<unknown>;
  /** The size of a chunk, a multiple of 8. */
  readonly chunkBytes: number;
  /** @internal */
  private readonly chunks: Chunks;

  /** @param upstream - Any allocator; its element type does not matter. */
  constructor(upstream: Allocator<unknown>, options: ChunkOptions) {
    checkAllocator(upstream, 'The upstream of Pool');
    const growth = growthOf(options ?? null, ['chunkBytes'], 'new Pool(upstream, OPTIONS)');
    checkCount(options.chunkBytes, 'chunkBytes', 1);
    this.upstream = upstream;
    this.chunkBytes = alignUp(options.chunkBytes, Granule.Bytes);
    this.chunks = new Chunks(upstream.rebind(f64), this.chunkBytes / f64.size, growth, 'Pool');
  }

  /**
   * Allocates `count` chunks in a row, and gives the first.
   * @throws {@link OutOfMemoryError}
   */
  allocate(count = 1): number {
    return this.chunks.take(count);
  }

  /** As {@link allocate}, but gives `undefined` if memory runs out. */
  tryAllocate(count = 1): number | undefined {
    return unlessOutOfMemory(() => this.allocate(count));
  }

  /**
   * Frees `count` chunks in a row, which need not have been allocated together.
   * @throws RangeError, and frees none, if one of them is not in use.
   */
  deallocate(chunk: number, count = 1): void {
    this.chunks.give(chunk, count);
  }

  /** A view of `count` chunks in a row, valid until they are freed. Taken in a transaction, it is covered by the rollback. */
  bytes(chunk: number, count = 1): Uint8Array {
    const { space } = this.upstream;
    const block = this.chunks.usedBlockAt(chunk, count);
    if (block === undefined) throw new RangeError(`This Pool has no run of ${figure(count)} in use at ${show(chunk)}.`);
    const length = count * this.chunkBytes;
    if (space.kind === 'segment') return space.expose((space as SegmentSpace).u8.subarray(chunk, chunk + length)) as Uint8Array;
    const { buffer, byteOffset } = block.pointer as unknown as Float64Array;
    return new Uint8Array(buffer, byteOffset + chunk - block.address, length);
  }

  /** Whether `chunk` is one of its chunks, in use or free. */
  isFrom(chunk: number): boolean {
    return this.chunks.blockAt(chunk) !== undefined;
  }

  /** Returns every empty block to the upstream, and tells whether there was any. The growth starts again. */
  release(): boolean {
    return this.chunks.release(false);
  }

  /** Returns every block to the upstream, with the chunks that are in use, and tells whether there was any. */
  purge(): boolean {
    return this.chunks.release(true);
  }

  /** The same as {@link purge}, for `using`. */
  [Symbol.dispose](): void {
    this.purge();
  }

  /** The figures as they are now. */
  stats(): ChunkStats {
    return this.chunks.stats();
  }
}

/**
 * The options of {@link singletonPool}. The growth is that of the first call.
 * @category Allocators
 */
export interface SingletonPoolOptions extends GrowthOptions {
  /** Where its blocks come from; the heap by default. A later call may leave it out, but cannot change it. */
  readonly upstream?: Allocator<unknown>;
}

const singletons = /* @__PURE__ */ new Map<string | symbol, Map<number, Pool>>();

/**
 * This thread's one {@link Pool} for a tag and a size, which the first call makes.
 *
 * @example
 * ```ts
 * import { singletonPool } from 'stowage';
 *
 * const chunk = singletonPool('packets', 1500).allocate();
 * singletonPool('packets', 1500).isFrom(chunk); // => true
 * singletonPool('frames', 1500).isFrom(chunk); // => false
 * ```
 * @category Allocators
 */
export function singletonPool(tag: string | symbol, chunkBytes: number, options?: SingletonPoolOptions): Pool {
  if (typeof tag !== 'string' && typeof tag !== 'symbol') throw new TypeError(`The tag must be a string or a symbol, not ${show(tag)}.`);
  const growth = growthOf(options, ['upstream'], 'singletonPool(tag, chunkBytes, OPTIONS)');
  const upstream = options?.upstream;
  const pools = singletons.get(tag) ?? new Map<number, Pool>();
  const pool = pools.get(chunkBytes) ?? new Pool(upstream ?? new StdAllocator(), { chunkBytes, ...growth });
  if (upstream !== undefined && !pool.upstream.equals(upstream)) {
    throw new TypeError(`The pool for ${show(tag)} and ${figure(chunkBytes)} bytes has another upstream already. Use another tag.`);
  }
  singletons.set(tag, pools.set(chunkBytes, pool));
  return pool;
}
