import { offsetOf, type Pointer } from '../../memory/pointer.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import { badFreeError } from '../misuse.js';
import type { NodePool } from './node-pool.js';
import type { SharedPool } from './shared-pools.js';

/** A freed node carries this in its second word while it is cached, so only a likely double free costs a search. */
const enum Mark {
  Offset = 4,
  Cached = -0x35_4c_a1_7d,
}

/** Nodes that one thread has taken from a shared pool and not yet used, so that most calls need no lock. */
export class NodeCache implements NodePool {
  private nodes: Pointer[] = [];

  constructor(
    private readonly space: SegmentSpace,
    private readonly pool: SharedPool,
    private readonly limits: { readonly maxCachedNodes: number },
  ) {}

  get size(): number {
    return this.nodes.length;
  }

  take(): Pointer {
    const { space } = this;
    if (this.nodes.length === 0) this.refill();
    const node = this.nodes[this.nodes.length - 1];
    space.setWord(offsetOf(node) + Mark.Offset, 0);
    if (space.inTransaction) this.pushOnRollback(node);
    return this.nodes.pop()!;
  }

  give(node: Pointer): void {
    const { space, limits } = this;
    this.pool.checkUsed(node);
    const mark = offsetOf(node) + Mark.Offset;
    if (space.word(mark) === (Mark.Cached as number) && this.nodes.includes(node)) throw badFreeError(node, 'pool');
    space.setWord(mark, Mark.Cached);
    if (space.inTransaction) this.popOnRollback();
    if (this.nodes.push(node) > limits.maxCachedNodes) this.shrinkTo(Math.floor(limits.maxCachedNodes / 2));
  }

  /** Gives the nodes that have been here longest back to the pool. */
  shrinkTo(size: number): void {
    const excess = this.nodes.length - size;
    if (excess <= 0) return;
    const leaving = this.nodes.slice(0, excess);
    this.replace(this.nodes.slice(excess));
    this.pool.giveAll(leaving);
  }

  // A function that makes a closure allocates its context on every call, so the hot paths leave that to these two.
  private pushOnRollback(node: Pointer): void {
    this.space.onRollback(() => this.nodes.push(node));
  }

  private popOnRollback(): void {
    this.space.onRollback(() => this.nodes.pop());
  }

  private refill(): void {
    const nodes = this.pool.takeSome(Math.floor(this.limits.maxCachedNodes / 2) + 1).reverse();
    this.replace(nodes);
    for (const node of nodes) this.space.setWord(offsetOf(node) + Mark.Offset, Mark.Cached);
  }

  private replace(nodes: Pointer[]): void {
    const previous = this.nodes;
    this.space.onRollback(() => (this.nodes = previous));
    this.nodes = nodes;
  }
}
