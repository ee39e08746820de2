import { Audit } from '../../memory/audit.js';
import { Granule } from '../../memory/layout.js';
import { offsetOf, type Pointer } from '../../memory/pointer.js';
import type { Segment } from '../../segment/segment.js';

/** Notes where each thing that an object owns starts, with a bit for each granule. */
class ReachAudit extends Audit {
  private readonly starts: Uint8Array;

  constructor({ core }: Segment, private readonly onClaim: (claimedBytes: number) => void) {
    super(core.space, false);
    this.starts = new Uint8Array(Math.ceil(core.size / Granule.Bytes / 8));
  }

  override claim(pointer: Pointer, bytes: number): void {
    const granule = Math.floor(offsetOf(pointer) / Granule.Bytes);
    this.starts[Math.floor(granule / 8)] |= 1 << granule % 8;
    this.onClaim((this.bytes += bytes));
  }

  startsAt(offset: number): boolean {
    const granule = offset / Granule.Bytes;
    return (this.starts[Math.floor(granule / 8)] & (1 << granule % 8)) !== 0;
  }

  /** How many claims start inside a pool's block. The one at its very start is the pool's own. */
  nodesIn(offset: number, bytes: number): number {
    let count = 0;
    for (let node = offset + Granule.Bytes; node < offset + bytes; node += Granule.Bytes) if (this.startsAt(node)) count++;
    return count;
  }
}

/**
 * Counts the blocks and pool nodes that are in use although no object leads to them: those from `allocate`, those of a
 * container made with `new`, and leaks. The segment must have been validated, since this walk would not notice a cycle.
 */
export function countUnreachable(segment: Segment, onClaim: (claimedBytes: number) => void): { blocks: number; bytes: number } {
  const { core, store } = segment;
  return core.inspectAll(() => {
    const audit = new ReachAudit(segment, onClaim);
    const unreachable = { blocks: 0, bytes: 0 };
    store.audit(audit);
    for (const { offset, bytes, free } of segment.blocks()) {
      // A segment that began as a small private one has its control area in a block.
      if (free || audit.startsAt(offset) || offset === core.geometry.control) continue;
      unreachable.blocks++;
      unreachable.bytes += bytes;
    }
    for (const { offset, bytes, nodes, freeNodes, nodeBytes } of store.surveyPools().blocks) {
      const lost = nodes - freeNodes - audit.nodesIn(offset, bytes);
      unreachable.blocks += lost;
      unreachable.bytes += lost * nodeBytes;
    }
    return unreachable;
  });
}
