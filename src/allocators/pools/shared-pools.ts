import type { Pointer } from '../../memory/pointer.js';
import type { SegmentServices } from '../../memory/segment-bytes.js';
import { capacityOf, type Allocator } from '../allocator.js';
import { badFreeError } from '../misuse.js';
import type { BlockPool } from './block-pool.js';
import { spanFor } from './block-shape.js';
import type { NodePool, PoolSettings, SharedPoolSet, SizeClassStats } from './node-pool.js';
import { PoolTable } from './pool-table.js';

// Every change to a shared pool is an atomic section, so a thread that dies in one leaves the pool as it was. A section
// changes one block at most, so that the journal's first chunk holds it, and freeing works on a full segment.
const NODES_PER_SECTION = 32;

/** One thread's handle on the shared pool for one size. The pool itself comes with its first node and goes with its last block. */
export class SharedPool implements NodePool {
  private readonly services: SegmentServices;
  /** The pool and its record, as they were at `version` of the table. */
  private pool: BlockPool | undefined = undefined;
  private record = 0;
  private version = 0;

  constructor(
    private readonly table: PoolTable,
    private readonly nodeBytes: number,
    private readonly span: number,
    private readonly maxFreeBlocks: number,
  ) {
    this.services = table.space.services;
  }

  take(): Pointer {
    let thrown: unknown;
    this.services.beginAtomic();
    try {
      return this.takeInSection();
    } catch (error) {
      throw (thrown = error);
    } finally {
      this.services.endAtomic(thrown);
    }
  }

  give(node: Pointer): void {
    let thrown: unknown;
    this.services.beginAtomic();
    try {
      const pool = this.ownerOf(node);
      const { emptyBlocks } = pool;
      pool.give(node);
      if (pool.emptyBlocks > emptyBlocks) this.dropExcess(pool);
    } catch (error) {
      throw (thrown = error);
    } finally {
      this.services.endAtomic(thrown);
    }
  }

  /** From 1 to `most` nodes, in one turn at the lock. */
  takeSome(most: number): Pointer[] {
    return this.services.atomically(() => {
      const nodes = [this.takeInSection()];
      const pool = this.pool!;
      const total = Math.min(most, NODES_PER_SECTION, 1 + pool.freeIn(pool.blockOf(nodes[0])));
      while (nodes.length < total) nodes.push(pool.take());
      return nodes;
    });
  }

  /** Takes one turn at the lock for each run of nodes that lie in one block. */
  giveAll(nodes: readonly Pointer[]): void {
    for (let next = 0; next < nodes.length; ) {
      this.services.atomically(() => {
        const end = Math.min(nodes.length, next + NODES_PER_SECTION);
        const pool = this.ownerOf(nodes[next]);
        pool.give(nodes[next]);
        const block = pool.blockOf(nodes[next]);
        while (++next < end && pool.blockOf(nodes[next]) === block) pool.give(nodes[next]);
        this.dropExcess(pool);
      });
    }
  }

  /** Throws unless `node` is in use. It mostly needs no lock, since no other thread changes the bit of a node that this one has. */
  checkUsed(node: Pointer): void {
    if (this.pool === undefined || this.table.version !== this.version || this.pool.usedNodeAt(node) < 0) this.checkUsedUnderLock(node);
  }

  /** Returns one empty block to the segment, and tells whether there was one. */
  dropEmptyBlock(): boolean {
    return this.services.atomically(() => {
      const pool = this.current();
      const dropped = pool?.dropEmptyBlock() ?? false;
      if (!pool?.hasBlocks) this.table.prune(this.nodeBytes);
      return dropped;
    });
  }

  private checkUsedUnderLock(node: Pointer): void {
    if (this.services.atomically(() => this.ownerOf(node).usedNodeAt(node)) < 0) throw badFreeError(node, 'pool');
  }

  private current(): BlockPool | undefined {
    const { table } = this;
    const { version } = table;
    if (version === this.version) return this.pool;
    const record = table.find(this.nodeBytes);
    this.pool = record === 0 ? undefined : table.open(record);
    this.record = record;
    this.version = version;
    return this.pool;
  }

  private takeInSection(): Pointer {
    try {
      return (this.current() ?? this.create()).take();
    } catch (error) {
      this.table.prune(this.nodeBytes);
      throw error;
    }
  }

  private create(): BlockPool {
    this.table.add(this.nodeBytes, this.span, this.maxFreeBlocks);
    return this.current()!;
  }

  /** The pool that `node` is to go back to. */
  private ownerOf(node: Pointer): BlockPool {
    const pool = this.current();
    if (pool === undefined) throw badFreeError(node, 'pool');
    return pool;
  }

  private dropExcess(pool: BlockPool): void {
    if (pool.emptyBlocks > this.table.maxFreeBlocksOf(this.record)) this.dropEmptyBlock();
  }
}

/** One user's view of the pools that are kept in a segment. */
export class SharedSegmentPools implements SharedPoolSet {
  private readonly table: PoolTable;
  private readonly services: SegmentServices;
  private readonly pools = new Map<number, SharedPool>();

  constructor(private readonly general: Allocator<unknown>, private readonly settings: PoolSettings) {
    this.table = new PoolTable(general, settings.adaptive);
    this.services = this.table.space.services;
  }

  poolFor(nodeBytes: number): SharedPool {
    const { pools, settings } = this;
    if (!pools.has(nodeBytes)) {
      const span = spanFor(nodeBytes, settings, capacityOf(this.general));
      pools.set(nodeBytes, new SharedPool(this.table, nodeBytes, span, settings.maxFreeBlocks));
    }
    return pools.get(nodeBytes)!;
  }

  trim(): boolean {
    const { table } = this;
    let any = false;
    for (const nodeBytes of this.services.atomically(() => table.records().map((record) => table.nodeBytesOf(record)))) {
      while (this.poolFor(nodeBytes).dropEmptyBlock()) any = true;
    }
    return any;
  }

  stats(): SizeClassStats[] {
    const { table } = this;
    return this.services.inspect(() => table.records().map((record) => table.open(record).stats()));
  }

  addUser(): void {
    this.services.atomically(() => this.table.users++);
  }

  removeUser(): void {
    const { table } = this;
    const left = this.services.atomically(() => {
      table.space.expect(table.users > 0, 'Pool table', 4, 'a user is not counted');
      if (--table.users === 0) table.prune();
      return table.users;
    });
    if (left === 0) this.trim();
  }
}
