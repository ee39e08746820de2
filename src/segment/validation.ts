import type { AllocatorChoice } from '../allocators/placement.js';
import { Limit } from '../allocators/pools/block-shape.js';
import type { PoolSurvey } from '../allocators/pools/pool-survey.js';
import { figure } from '../checks.js';
import { Audit } from '../memory/audit.js';
import { Feature } from '../memory/features.js';
import { Granule } from '../memory/layout.js';
import { offsetOf, pointerAt, type Pointer } from '../memory/pointer.js';
import type { SegmentCore } from './core.js';
import { At, Control, Version } from './header.js';
import { payloadBytes, Size, sizeFor } from './memory/blocks.js';
import { Survey } from './memory/survey.js';
import { GranuleSet } from './transactions/granule-set.js';

/** What a segment's header leads to. */
export interface Contents {
  /** Checks the shared pools, and lists their blocks. */
  surveyPools(): PoolSurvey;
  /** Checks every object, flyweight and shared pool, and claims their blocks. */
  audit(audit: Audit, pools: PoolSurvey): void;
}

/** An audit in which each claim must be exactly one used block or one used pool node, that nothing else has claimed. */
class SegmentAudit extends Audit {
  private readonly claimed = new GranuleSet();
  /** Where the value that is being walked will free its blocks. */
  private allocator: AllocatorChoice = 'segment';
  private readonly users = { pool: 0, adaptive: 0 };

  constructor(
    core: SegmentCore,
    private readonly blocks: Survey,
    private readonly pools: PoolSurvey,
    private readonly onClaim?: (claimedBytes: number) => void,
  ) {
    // Types are rebuilt from their descriptions, which hold no comparator of a user's.
    super(core.space, false);
  }

  override claim(pointer: Pointer, bytes: number, resizable = true): void {
    const address = offsetOf(pointer);
    this.space.checkBlock(pointer, bytes);
    const problem = this.problemWith(address, bytes, resizable);
    if (problem) throw this.space.damaged(`an object owns ${figure(bytes)} bytes at offset ${figure(address)}, ${problem}.`);
    const granule = address / Granule.Bytes;
    if (this.claimed.has(granule)) throw this.claimedTwice();
    this.claimed.add(granule, granule + 1);
    this.bytes += bytes;
    this.onClaim?.(this.bytes);
  }

  override within(allocator: AllocatorChoice | undefined, walk: () => void): void {
    const outer = this.allocator;
    if (allocator === 'pool' || allocator === 'adaptive') {
      this.space.expect(++this.users[allocator] <= this.pools.users[allocator], 'Pool table', 4, 'a user is not counted');
    }
    this.allocator = allocator ?? outer;
    walk();
    this.allocator = outer;
  }

  private problemWith(address: number, bytes: number, resizable: boolean): string | undefined {
    const size = this.blocks.usedSizeAt(address);
    if (size === 0) return this.pools.problemWithNode(address, bytes, this.allocator);
    if (payloadBytes(size) < bytes) return 'which no used block holds';
    const pooled = this.allocator !== 'segment';
    if (pooled && bytes > 0 && bytes <= (Limit.RunBytes as number)) return 'which it would free into a pool, although it is no pool node';
    // A block exceeds its request by a remainder too small to be a block. If it grew in place, it may also end with part
    // of an element. It has one whole element at least, and under a pool two, since a single one would be a node.
    const most = resizable ? bytes + bytes / (pooled ? 2 : 1) : bytes;
    return size < sizeFor(most) + Size.Least ? undefined : `but the block there has ${figure(payloadBytes(size))}`;
  }
}

function checkFlags({ space, flags }: SegmentCore): void {
  const allowed = flags.version === Version.Flagged ? Feature.Known : Feature.None;
  if ((flags.features & ~allowed) === 0 && space.word(At.Features + 4) === 0) return;
  throw space.damaged(`its header has flags that format ${flags.version} does not have in this release.`);
}

/** Checks a whole segment, in time linear in its blocks and elements. The caller keeps every writer out. */
export function validateSegment(core: SegmentCore, contents: Contents, onClaim?: (claimedBytes: number) => void): void {
  const { control, blocks } = core.geometry;
  core.extent.checkEnd();
  checkFlags(core);
  const survey = new Survey(core.heap, core.scopes.marking);
  const pools = contents.surveyPools();
  const audit = new SegmentAudit(core, survey, pools, onClaim);
  // A segment that began as a small private one has its control area in a block.
  if (control > blocks) audit.claim(pointerAt(control), Control.Bytes);
  contents.audit(audit, pools);
}
