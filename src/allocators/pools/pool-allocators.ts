import { checkCount, checkOptions, show } from '../../checks.js';
import type { Type } from '../../types/type.js';
import { AllocatorAdaptor, type Upstream } from '../allocator-adaptor.js';
import type { Allocator } from '../allocator.js';
import { BaseAllocator } from '../base-allocator.js';
import { checkBetween } from '../misuse.js';
import { BasePoolAllocator } from './base-pool-allocator.js';
import { Limit } from './block-shape.js';
import type { PoolSettings } from './node-pool.js';
import { DEFAULT_CACHED_NODES, PoolResource, type PoolOwnership } from './pool-resource.js';

/**
 * The options of a pool. A shared pool keeps the sizes and limits of the user that first needed it.
 * @category Allocators
 */
export interface PoolOptions {
  /** Who can use it; `'private'` by default. A shared or cached pool needs a `SegmentAllocator` or `StdAllocator` upstream. */
  readonly ownership?: PoolOwnership;
  /**
   * The least number of nodes in a block, from 1 to 65,536. In a segment a block is then filled up to a power of two. By
   * default a block takes about 4 KiB, and less in a small segment or budget.
   */
  readonly nodesPerBlock?: number;
  /** For a cached pool, the most nodes of each size that it keeps to itself; 64 by default. */
  readonly maxCachedNodes?: number;
}

/**
 * The options of an adaptive pool.
 * @category Allocators
 */
export interface AdaptivePoolOptions extends PoolOptions {
  /** The most empty blocks that it keeps for each size; 2 by default. */
  readonly maxFreeBlocks?: number;
  /** In a segment, the most of a block, from 1 to 100 percent, that may go to other things than its nodes and their one bit each. */
  readonly overheadPercent?: number;
}

const OWNERSHIPS: readonly PoolOwnership[] = ['private', 'shared', 'cached'];
const POOL_OPTIONS = ['ownership', 'nodesPerBlock', 'maxCachedNodes'];
const DEFAULT_FREE_BLOCKS = 2;

/** Whether `allocator` is the general allocator of a segment or of the heap. */
export function isGeneral(allocator: Allocator<unknown>): boolean {
  return allocator instanceof BaseAllocator && !(allocator instanceof AllocatorAdaptor);
}

export function settingsFor(adaptive: boolean, options: AdaptivePoolOptions = {}): PoolSettings {
  const { nodesPerBlock, overheadPercent, maxFreeBlocks = DEFAULT_FREE_BLOCKS } = options;
  if (nodesPerBlock !== undefined) checkBetween(nodesPerBlock, 'nodesPerBlock', 1, Limit.NodesPerBlock);
  if (overheadPercent !== undefined) checkBetween(overheadPercent, 'overheadPercent', 1, 100);
  checkCount(maxFreeBlocks, 'maxFreeBlocks');
  return { adaptive, nodesPerBlock, overheadPercent, maxFreeBlocks: adaptive ? maxFreeBlocks : Infinity };
}

/** A rebind passes its resource in the place of the options. */
function resourceFor(upstream: Allocator<unknown>, adaptive: boolean, options: AdaptivePoolOptions | undefined): PoolResource {
  if (options instanceof PoolResource) return options;
  if (adaptive) checkOptions(options, [...POOL_OPTIONS, 'maxFreeBlocks', 'overheadPercent'], 'new AdaptivePoolAllocator(upstream, OPTIONS)');
  else checkOptions(options, POOL_OPTIONS, 'new PoolAllocator(upstream, OPTIONS)');
  const { ownership = 'private', maxCachedNodes = DEFAULT_CACHED_NODES } = options ?? {};
  if (!OWNERSHIPS.includes(ownership)) throw new RangeError(`ownership must be 'private', 'shared' or 'cached', not ${show(ownership)}.`);
  checkCount(maxCachedNodes, 'maxCachedNodes');
  if (options?.maxCachedNodes !== undefined && ownership !== 'cached') throw new RangeError('maxCachedNodes needs { ownership: \'cached\' }.');
  if (ownership !== 'private' && !isGeneral(upstream)) {
    throw new TypeError(
      `The blocks of a ${ownership} pool belong to all its users, so its upstream must be a SegmentAllocator or a StdAllocator. ` +
        'Put a tracker, a budget or an allocator of your own over the pool, not under it.',
    );
  }
  const resource = new PoolResource(upstream, ownership, settingsFor(adaptive, options));
  resource.maxCachedNodes = maxCachedNodes;
  return resource;
}

/**
 * Serves small requests from a pool for each size, which gets its nodes from the upstream a block at a time, and keeps
 * them until `release()`. On the heap it recycles node objects.
 *
 * @example
 * ```ts
 * import { List, PoolAllocator, Segment, SegmentAllocator } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const segment = Segment.heap({ size: 1 << 20 });
 * const allocator = new PoolAllocator(new SegmentAllocator(segment, t.f64));
 * new List([1, 2, 3], { allocator }).dispose();
 * allocator.release();
 * segment.stats().usedBytes; // => 0
 * ```
 * @typeParam S - The class of its segment.
 * @category Allocators
 */
export class PoolAllocator<T = unknown, S = unknown> extends BasePoolAllocator<T, S> {
  constructor(upstream: Upstream<T, S>, options?: PoolOptions) {
    super(upstream, () => resourceFor(upstream, false, options));
  }

  rebind<U>(type: Type<U>): PoolAllocator<U, S> {
    return new PoolAllocator<U, S>(this.upstream.rebind(type), this.resource);
  }
}

/**
 * A pool that takes each node from one of its fullest blocks, so that the others drain, and returns empty blocks to the
 * upstream by itself. Allocating and freeing are O(1).
 *
 * @example
 * ```ts
 * import { AdaptivePoolAllocator, List, Segment, SegmentAllocator } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const segment = Segment.heap({ size: 1 << 20 });
 * const allocator = new AdaptivePoolAllocator(new SegmentAllocator(segment, t.f64), { maxFreeBlocks: 0 });
 * new List([1, 2, 3], { allocator }).dispose();
 * segment.stats().usedBytes; // => 0
 * ```
 * @typeParam S - The class of its segment.
 * @category Allocators
 */
export class AdaptivePoolAllocator<T = unknown, S = unknown> extends BasePoolAllocator<T, S> {
  constructor(upstream: Upstream<T, S>, options?: AdaptivePoolOptions) {
    super(upstream, () => resourceFor(upstream, true, options));
  }

  rebind<U>(type: Type<U>): AdaptivePoolAllocator<U, S> {
    return new AdaptivePoolAllocator<U, S>(this.upstream.rebind(type), this.resource);
  }
}
