import type { Type } from '../../types/type.js';
import { capacityOf, type Allocator } from '../allocator.js';
import { watchArena } from '../arena-link.js';
import { StdAllocator } from '../std-allocator.js';
import { BlockPool } from './block-pool.js';
import { nodesIn, spanFor } from './block-shape.js';
import type { NodePool, PoolSet, PoolSettings, SharedPoolSet, SizeClassStats } from './node-pool.js';
import { Recycler } from './recycler.js';

/** Every node of a block on the heap is made at once, and a larger block would save nothing. */
const USUAL_HEAP_NODES = 32;

/** Pools whose lists this thread alone knows of. */
export class LocalPools implements PoolSet {
  private readonly pools = new Map<number | string, BlockPool | Recycler>();
  private readonly underArena: boolean;

  /** @param limits - Read by the pools on the heap at each free. */
  constructor(
    private readonly upstream: Allocator<unknown>,
    private readonly settings: PoolSettings,
    private readonly limits: { maxFreeBlocks: number } = settings,
  ) {
    this.underArena = watchArena(upstream, () => this.pools.forEach((pool) => pool.forget()));
  }

  /** @param settings - Those of a new pool. */
  poolFor(nodeBytes: number, type: Type, count: number, settings = this.settings): NodePool {
    const { pools, upstream, underArena } = this;
    const onHeap = upstream.space.kind === 'heap';
    // Bytes can hold anything of their size, but an object has a shape.
    const key = onHeap ? `${count} ${type.size} ${type.description}` : nodeBytes;
    let pool = pools.get(key);
    if (pool !== undefined) return pool;
    const span = spanFor(nodeBytes, settings, capacityOf(upstream));
    if (onHeap) {
      const nodes = settings.nodesPerBlock ?? Math.min(USUAL_HEAP_NODES, nodesIn(span, nodeBytes));
      pool = new Recycler(upstream, { nodeBytes, nodes, type, count, underArena }, this.limits);
    } else {
      pool = new BlockPool(upstream, { ...settings, nodeBytes, span }, 0);
    }
    pools.set(key, pool);
    return pool;
  }

  trim(): boolean {
    let any = false;
    for (const pool of this.pools.values()) any = pool.trim() || any;
    return any;
  }

  stats(): SizeClassStats[] {
    return Array.from(this.pools.values(), (pool) => pool.stats());
  }
}

/** What the users of a thread's shared pools on the heap have in common. */
interface ThreadPools {
  readonly pools: LocalPools;
  readonly limits: { maxFreeBlocks: number };
  users: number;
}

/** The plain pools, and the adaptive ones. */
const threadPools: ThreadPools[] = [];

/** One user's view of the shared pools on the heap. */
export class SharedHeapPools implements SharedPoolSet {
  private readonly shared: ThreadPools;

  constructor(private readonly settings: PoolSettings) {
    const limits = { maxFreeBlocks: 0 };
    const kind = Number(settings.adaptive);
    threadPools[kind] ??= { pools: new LocalPools(new StdAllocator(), settings, limits), limits, users: 0 };
    this.shared = threadPools[kind];
  }

  poolFor(nodeBytes: number, type: Type, count: number): NodePool {
    return this.shared.pools.poolFor(nodeBytes, type, count, this.settings);
  }

  trim(): boolean {
    return this.shared.pools.trim();
  }

  stats(): SizeClassStats[] {
    return this.shared.pools.stats();
  }

  addUser(): void {
    if (this.shared.users++ === 0) this.shared.limits.maxFreeBlocks = this.settings.maxFreeBlocks;
  }

  removeUser(): void {
    if (--this.shared.users > 0) return;
    this.shared.limits.maxFreeBlocks = 0;
    this.trim();
  }
}
