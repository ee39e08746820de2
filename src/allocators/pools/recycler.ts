import type { AddressSpace } from '../../memory/address-space.js';
import type { Pointer } from '../../memory/pointer.js';
import type { Type } from '../../types/type.js';
import type { Allocator } from '../allocator.js';
import { badFreeError } from '../misuse.js';
import { StdAllocator } from '../std-allocator.js';
import { AlignedBlockType, UNPOOLED_ALIGNMENT, type NodePool, type SizeClassStats } from './node-pool.js';

export interface RecyclerConfig {
  readonly nodeBytes: number;
  readonly nodes: number;
  /** A node is a block of `count` elements of `type`. */
  readonly type: Type;
  readonly count: number;
  readonly underArena: boolean;
}

/**
 * The node objects of one shape on the heap. A block is an array of new nodes, which the upstream counts as one
 * allocation. Objects have no address, so any block's worth of free nodes makes an empty block. It keeps no node that is
 * in use, so a container that is dropped without `dispose()` can be collected.
 */
export class Recycler implements NodePool {
  private readonly upstream: Allocator<unknown>;
  private readonly free: Pointer[] = [];
  /** What is owed to the upstream. A `StdAllocator` is owed nothing, so that dropped containers leave no trace. */
  private readonly receipts: Pointer[] | undefined;
  private blocks = 0;

  constructor(
    upstream: Allocator<unknown>,
    private readonly config: RecyclerConfig,
    private readonly limits: { readonly maxFreeBlocks: number },
  ) {
    const { nodeBytes, nodes, type, count } = config;
    const create = (): object => Array.from({ length: nodes }, () => type.createBlock(count));
    const invalidate = (space: AddressSpace, block: Pointer): void => nodesOf(block).forEach((node) => type.invalidate?.(space, node));
    const blockType = new AlignedBlockType(`pool block(${nodeBytes})`, nodes * nodeBytes, UNPOOLED_ALIGNMENT, create, invalidate);
    this.upstream = upstream.rebind(blockType);
    this.receipts = upstream instanceof StdAllocator ? undefined : [];
  }

  take(): Pointer {
    if (this.free.length === 0) this.addBlock();
    return this.free.pop()!;
  }

  give(node: Pointer): void {
    const { free, config: { nodes } } = this;
    // Telling every double free would take a set of the free nodes, which costs more than the pool saves.
    const plausible = typeof node === 'object' && node !== null && free.length < this.blocks * nodes;
    if (!plausible || (free.length > 0 && node === free[free.length - 1])) throw badFreeError(node, 'pool');
    if (Array.isArray(node)) node.fill(0);
    if (free.push(node) >= (this.limits.maxFreeBlocks + 1) * nodes) this.dropBlock();
  }

  trim(): boolean {
    const { blocks } = this;
    while (this.free.length >= this.config.nodes) this.dropBlock();
    return this.blocks < blocks;
  }

  /** Lets go of every block, which an arena is about to free. */
  forget(): void {
    this.blocks = this.free.length = 0;
    this.receipts?.splice(0);
  }

  stats(): SizeClassStats {
    const { blocks, free, config: { nodeBytes, nodes } } = this;
    return { nodeBytes, nodesPerBlock: nodes, blocks, usedNodes: blocks * nodes - free.length, freeNodes: free.length };
  }

  private addBlock(): void {
    const block = this.upstream.allocate(1);
    const nodes = nodesOf(block);
    for (let i = nodes.length - 1; i >= 0; i--) this.free.push(nodes[i]);
    // An arena finds the containers that it must dispose of through the block.
    if (!this.config.underArena) nodes.length = 0;
    this.receipts?.push(block);
    this.blocks++;
  }

  private dropBlock(): void {
    this.free.length -= this.config.nodes;
    this.blocks--;
    if (this.receipts) this.upstream.deallocate(this.receipts.pop()!, 1);
  }
}

function nodesOf(block: Pointer): Pointer[] {
  return block as unknown as Pointer[];
}
