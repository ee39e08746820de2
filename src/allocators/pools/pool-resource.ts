import type { SegmentSpace } from '../../memory/segment-space.js';
import type { Type } from '../../types/type.js';
import type { Allocator } from '../allocator.js';
import { LocalPools, SharedHeapPools } from './local-pools.js';
import { NodeCache } from './node-cache.js';
import type { NodePool, PoolSet, PoolSettings, SharedPoolSet } from './node-pool.js';
import { SharedPool, SharedSegmentPools } from './shared-pools.js';

/**
 * Who can use a pool.
 * - `'private'`: one allocator and its rebinds. It takes no lock.
 * - `'shared'`: every thread and process of a segment, which keeps one pool for each size; or on the heap, the whole thread.
 * - `'cached'`: a shared pool behind a private cache of nodes, so that most calls take no lock.
 * @category Allocators
 */
export type PoolOwnership = 'private' | 'shared' | 'cached';

export const DEFAULT_CACHED_NODES = 64;

/** The pools and caches that a pool allocator shares with its rebinds, as a `std::pmr` allocator shares its resource. */
export class PoolResource {
  readonly pools: PoolSet;
  /** The same as `pools`, unless those are private. */
  readonly shared: SharedPoolSet | undefined;
  maxCachedNodes = DEFAULT_CACHED_NODES;
  /** Whether it is to count itself as a user of the shared pools before it next allocates. */
  mustJoin: boolean;
  private joined = false;
  private readonly caches = new Map<SharedPool, NodeCache>();

  /** @param counted - False if each container counts itself as a user instead, as those that a segment keeps must. */
  constructor(private readonly upstream: Allocator<unknown>, readonly ownership: PoolOwnership, settings: PoolSettings, counted = true) {
    const onHeap = upstream.space.kind === 'heap';
    this.shared = ownership === 'private' ? undefined : onHeap ? new SharedHeapPools(settings) : new SharedSegmentPools(upstream, settings);
    this.pools = this.shared ?? new LocalPools(upstream, settings);
    this.mustJoin = counted && this.shared !== undefined;
  }

  get cachedNodes(): number {
    return [...this.caches.values()].reduce((nodes, cache) => nodes + cache.size, 0);
  }

  poolFor(nodeBytes: number, type: Type, count: number): NodePool {
    const { caches } = this;
    const pool = this.pools.poolFor(nodeBytes, type, count);
    // On the heap there is no lock for a cache to avoid.
    if (this.ownership !== 'cached' || !(pool instanceof SharedPool)) return pool;
    if (!caches.has(pool)) caches.set(pool, new NodeCache(this.upstream.space as SegmentSpace, pool, this));
    return caches.get(pool)!;
  }

  join(): void {
    this.shared!.addUser();
    this.setJoined(true);
  }

  shrinkCaches(size: number): void {
    for (const cache of this.caches.values()) cache.shrinkTo(size);
  }

  /** Gives back all that is not in use, and tells whether there was anything. */
  trim(): boolean {
    const { cachedNodes } = this;
    this.shrinkCaches(0);
    return this.pools.trim() || cachedNodes > 0;
  }

  release(): void {
    this.trim();
    if (!this.joined) return;
    this.shared!.removeUser();
    this.setJoined(false);
  }

  private setJoined(joined: boolean): void {
    this.joined = joined;
    this.mustJoin = !joined;
    this.upstream.space.onRollback(() => Object.assign(this, { joined: !joined, mustJoin: joined }));
  }
}
