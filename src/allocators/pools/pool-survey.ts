import { figure } from '../../checks.js';
import type { Audit } from '../../memory/audit.js';
import { alignUp, Granule } from '../../memory/layout.js';
import { pointerAt } from '../../memory/pointer.js';
import type { Allocator } from '../allocator.js';
import type { AllocatorChoice } from '../placement.js';
import type { BlockPool } from './block-pool.js';
import { blockBytes } from './block-shape.js';
import { Bytes, PoolTable } from './pool-table.js';

/** A block of the segment that belongs to its shared pools. */
export interface PooledBlock {
  readonly offset: number;
  readonly bytes: number;
  readonly adaptive: boolean;
  /** This and the next two are 0 for a table or a record. */
  readonly nodeBytes: number;
  readonly nodes: number;
  readonly freeNodes: number;
}

/** A check of a segment's shared pools, which keeps their blocks, to check claims against. Make and use it under the lock. */
export class PoolSurvey {
  readonly blocks: PooledBlock[] = [];
  /** How many users each table counts. */
  readonly users = { pool: 0, adaptive: 0 };
  private readonly poolsByBlock = new Map<number, BlockPool>();
  private readonly spans = new Set<number>();

  /** @param general - The segment's general allocator, for any type. */
  constructor(general: Allocator<unknown>) {
    for (const adaptive of [false, true]) {
      const table = new PoolTable(general, adaptive);
      const bookkeeping = { adaptive, nodeBytes: 0, nodes: 0, freeNodes: 0 };
      table.checkUsers();
      this.users[adaptive ? 'adaptive' : 'pool'] = table.users;
      if (table.address !== 0) this.blocks.push({ offset: table.address, bytes: Bytes.Table, ...bookkeeping });
      for (const record of table.records()) {
        this.blocks.push({ offset: record, bytes: Bytes.Record, ...bookkeeping });
        this.addPool(table.open(record));
      }
    }
  }

  /** Claims the pools' own blocks. No node starts where its block does, so the owners of nodes can claim them too. */
  claimBlocks(audit: Audit): void {
    for (const { offset, bytes } of this.blocks) audit.claim(pointerAt(offset), bytes);
  }

  /** What is wrong with a claim on a node, or `undefined` if it is exactly one used node of the pools of `allocator`. */
  problemWithNode(address: number, bytes: number, allocator: AllocatorChoice): string | undefined {
    const pool = this.poolAround(address);
    if (pool === undefined) return 'which no used block holds';
    if (pool.usedNodeAt(pointerAt(address)) < 0) return 'which no used pool node holds';
    if (allocator !== (pool.adaptive ? 'adaptive' : 'pool')) return 'which is in a pool that it does not use';
    // The size says which pool a node goes back to.
    return alignUp(Math.max(1, bytes), Granule.Bytes) === pool.nodeBytes ? undefined : `but the pool node there has ${figure(pool.nodeBytes)}`;
  }

  private poolAround(address: number): BlockPool | undefined {
    for (const span of this.spans) {
      const pool = this.poolsByBlock.get(address - (address % span));
      if (pool?.span === span) return pool;
    }
    return undefined;
  }

  private addPool(pool: BlockPool): void {
    const { span, nodeBytes, nodes, adaptive } = pool;
    pool.validate();
    this.spans.add(span);
    for (const [block] of pool.blocks()) {
      const offset = block * Granule.Bytes;
      this.poolsByBlock.set(offset, pool);
      this.blocks.push({ offset, bytes: blockBytes(span), adaptive, nodeBytes, nodes, freeNodes: pool.freeIn(block) });
    }
  }
}
