import type { PoolSurvey } from '../../allocators/pools/pool-survey.js';
import { Audit } from '../../memory/audit.js';
import { offsetOf, type Pointer } from '../../memory/pointer.js';

/** Passes claims on to another audit, and requires of those that lie in a pool's block that they are nodes in use. */
export class PoolAudit extends Audit {
  constructor(private readonly outer: Audit, private readonly pools: PoolSurvey) {
    super(outer.space, outer.hasComparators);
  }

  override claim(pointer: Pointer, bytes: number): void {
    this.outer.claim(pointer, bytes);
    this.pools.checkUsed(offsetOf(pointer), bytes);
  }
}
