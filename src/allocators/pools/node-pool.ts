import type { Pointer } from '../../memory/pointer.js';
import { BlockType } from '../../types/block-type.js';
import type { Type } from '../../types/type.js';

/**
 * The figures of the pool for one size of node.
 * @category Allocators
 */
export interface SizeClassStats {
  /** The size of a node. */
  readonly nodeBytes: number;
  /** The nodes in each block. */
  readonly nodesPerBlock: number;
  /** The blocks that it has from its upstream. */
  readonly blocks: number;
  /** The nodes that are allocated, or in a cache. */
  readonly usedNodes: number;
  /** The nodes that it can hand out without another block. */
  readonly freeNodes: number;
}

/** A source of nodes of one size. */
export interface NodePool {
  take(): Pointer;
  give(node: Pointer): void;
}

/** The pools for every size, of an allocator and its rebinds. */
export interface PoolSet {
  /** The pool for blocks of `count` elements of `type`, which take `nodeBytes`. It allocates nothing. */
  poolFor(nodeBytes: number, type: Type, count: number): NodePool;
  /** Returns every empty block upstream, and tells whether there was any. */
  trim(): boolean;
  stats(): SizeClassStats[];
}

/** Pools that many users share. Once they have no user, they keep no empty block. */
export interface SharedPoolSet extends PoolSet {
  addUser(): void;
  removeUser(): void;
}

/** How a pool is to size and keep its blocks. What is undefined is chosen to suit the node and the upstream. */
export interface PoolSettings {
  readonly adaptive: boolean;
  readonly nodesPerBlock: number | undefined;
  readonly overheadPercent: number | undefined;
  readonly maxFreeBlocks: number;
}

/** A pool passes on any request that is aligned beyond a granule. */
export const UNPOOLED_ALIGNMENT = 16;

/** What a pool or an arena asks its upstream for. */
export class AlignedBlockType extends BlockType {
  constructor(
    description: string,
    size: number,
    override readonly alignment: number,
    createBlock: (count: number) => object = (count) => new Uint8Array(count * size),
    invalidate?: BlockType['invalidate'],
  ) {
    super(description, size, createBlock, invalidate);
  }
}
