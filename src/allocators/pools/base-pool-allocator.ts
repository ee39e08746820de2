import { checkCount } from '../../checks.js';
import { OutOfMemoryError } from '../../errors.js';
import { alignUp, Granule } from '../../memory/layout.js';
import type { Pointer } from '../../memory/pointer.js';
import { AllocatorAdaptor, type Upstream } from '../allocator-adaptor.js';
import type { Allocator } from '../allocator.js';
import { allocateEach, checkBurst, checkList, checkResize } from '../bursts.js';
import { Limit } from './block-shape.js';
import type { NodePool, SizeClassStats } from './node-pool.js';
import type { PoolResource, PoolOwnership } from './pool-resource.js';
import { SharedPool } from './shared-pools.js';

/**
 * The figures of a pool allocator. Those of a shared pool cover all its users.
 * @category Allocators
 */
export interface PoolStats {
  /** The blocks that the pools have from the upstream. */
  readonly blocks: number;
  /** The nodes that are allocated, or in a cache. */
  readonly usedNodes: number;
  /** The nodes that can be handed out without another block. */
  readonly freeNodes: number;
  /** The nodes in the cache of this allocator and its rebinds. */
  readonly cachedNodes: number;
  /** The figures of each pool that has blocks, smallest nodes first. */
  readonly sizeClasses: readonly SizeClassStats[];
}

/**
 * What {@link PoolAllocator} and {@link AdaptivePoolAllocator} have in common. They pool single elements of up to 4,096
 * bytes and runs of up to 128 bytes, in sizes that are multiples of 8, and pass larger requests upstream.
 * @category Allocators
 */
export abstract class BasePoolAllocator<T, S> extends AllocatorAdaptor<T, S> {
  /** @internal */
  readonly resource: PoolResource;
  /** @internal The pool for one element, which is what node containers ask for. */
  private readonly single: NodePool | undefined;
  /** @internal The pools for runs, by their count. */
  private readonly runs: NodePool[] = [];
  /** @internal The longest run that is pooled, or -1. */
  private readonly longestRun: number;

  /** @internal */
  protected constructor(upstream: Upstream<T, S>, resourceFor: () => PoolResource) {
    super(upstream);
    const { size, alignment } = this.type;
    const pooled = size > 0 && size <= (Limit.NodeBytes as number) && alignment <= (Granule.Bytes as number);
    this.resource = resourceFor();
    this.longestRun = pooled ? Math.max(1, Math.floor(Limit.RunBytes / size)) : -1;
    this.single = pooled ? this.resource.poolFor(this.nodeBytes(1), this.type, 1) : undefined;
  }

  /** Who can use its pools. */
  get ownership(): PoolOwnership {
    return this.resource.ownership;
  }

  /** The most nodes of each size that a cached pool keeps to itself. Lowering it gives the excess back at once. */
  get maxCachedNodes(): number {
    return this.ownership === 'cached' ? this.resource.maxCachedNodes : 0;
  }

  set maxCachedNodes(nodes: number) {
    checkCount(nodes, 'maxCachedNodes');
    if (this.ownership !== 'cached') throw new RangeError(`maxCachedNodes needs { ownership: 'cached' }; this pool is ${this.ownership}.`);
    this.resource.maxCachedNodes = nodes;
    this.resource.shrinkCaches(nodes);
  }

  /** If the upstream runs out, the pools of every size give back their empty blocks, and it tries again. */
  override allocate(count: number): Pointer<T> {
    try {
      return this.take(count);
    } catch (error) {
      if (!(error instanceof OutOfMemoryError && this.resource.trim())) throw error;
      return this.take(count);
    }
  }

  override deallocate(pointer: Pointer<T>, count: number): void {
    const pool = count === 1 ? this.single : this.runPool(count);
    if (pool === undefined) this.upstream.deallocate(pointer, count);
    else pool.give(pointer);
  }

  /** A private pool equals only itself and its rebinds. Shared and cached pools of one class over one segment are equal. */
  override equals(other: Allocator<unknown>): boolean {
    if (!(other instanceof BasePoolAllocator)) return false;
    if (this.ownership === 'private' || other.ownership === 'private') return other.resource === this.resource;
    return other.constructor === this.constructor && this.upstream.equals(other.upstream);
  }

  /** How many elements really fit in a block that was allocated with `count`. */
  usableCount(pointer: Pointer<T>, count: number): number {
    if (this.runPool(count) === undefined) return this.upstream.usableCount?.(pointer, count) ?? count;
    return this.space.kind === 'heap' ? count : Math.floor(this.nodeBytes(count) / this.type.size);
  }

  /** Resizes a node within its size class, and a larger block if the upstream can: see {@link Allocator.resizeInPlace}. */
  resizeInPlace(pointer: Pointer<T>, count: number, least: number, preferred: number): number | undefined {
    checkResize(least, preferred);
    const pool = this.runPool(count);
    if (pool === undefined) {
      // The count says where a block goes back to, so it must not become one that is pooled.
      if (preferred <= this.longestRun) return undefined;
      return this.upstream.resizeInPlace?.(pointer, count, Math.max(least, this.longestRun + 1), preferred);
    }
    const received = Math.min(preferred, this.usableCount(pointer, count));
    return received >= least && this.runPool(received) === pool ? received : undefined;
  }

  /** Allocates a block for each of `counts`, all or none. A shared pool takes its lock once for many single elements. */
  allocateMany(counts: readonly number[]): Pointer<T>[] {
    checkList(counts, 'counts');
    const { single } = this;
    if (!(single instanceof SharedPool && counts.every(isOne))) return allocateEach(this, counts);
    const nodes: Pointer[] = [];
    try {
      if (this.resource.mustJoin) this.resource.join();
      while (nodes.length < counts.length) nodes.push(...single.takeSome(counts.length - nodes.length));
      return nodes as Pointer<T>[];
    } catch (error) {
      single.giveAll(nodes);
      if (error instanceof OutOfMemoryError && this.resource.trim()) return allocateEach(this, counts);
      throw error;
    }
  }

  /** Frees many blocks. A shared pool takes its lock once for many single elements. */
  deallocateMany(pointers: readonly Pointer<T>[], counts: readonly number[]): void {
    checkBurst(pointers, counts);
    if (this.single instanceof SharedPool && counts.every(isOne)) this.single.giveAll(pointers);
    else for (let i = 0; i < pointers.length; i++) this.deallocate(pointers[i], counts[i]);
  }

  /** Gives the nodes in the cache back to the shared pool. Call it, or {@link release}, before a thread ends. */
  flush(): void {
    this.resource.shrinkCaches(0);
  }

  /**
   * Flushes the cache and returns every empty block to the upstream. Nodes in use stay valid, and the allocator can be
   * used again. An allocator is a user of its shared pools from its first allocation until this call.
   */
  release(): void {
    this.resource.release();
  }

  /** The same as {@link release}, for `using`. */
  [Symbol.dispose](): void {
    this.release();
  }

  /** The figures as they are now, in time linear in the blocks. */
  stats(): PoolStats {
    const sizeClasses = this.resource.pools.stats().filter(({ blocks }) => blocks > 0).sort((a, b) => a.nodeBytes - b.nodeBytes);
    const total = (figure: keyof SizeClassStats): number => sizeClasses.reduce((sum, pool) => sum + pool[figure], 0);
    const { cachedNodes } = this.resource;
    return { blocks: total('blocks'), usedNodes: total('usedNodes'), freeNodes: total('freeNodes'), cachedNodes, sizeClasses };
  }

  /** @internal */
  private take(count: number): Pointer<T> {
    const pool = count === 1 ? this.single : this.runPool(count);
    if (pool === undefined) return this.upstream.allocate(count);
    if (this.resource.mustJoin) this.resource.join();
    return pool.take() as Pointer<T>;
  }

  /** @internal */
  private runPool(count: number): NodePool | undefined {
    checkCount(count, 'count');
    if (count > this.longestRun) return undefined;
    return (this.runs[count] ??= this.resource.poolFor(this.nodeBytes(count), this.type, count));
  }

  /** @internal */
  private nodeBytes(count: number): number {
    return alignUp(Math.max(1, count * this.type.size), Granule.Bytes);
  }
}

function isOne(count: number): boolean {
  return count === 1;
}
