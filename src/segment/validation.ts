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

  private problemWith(address: number, bytes: number, resizable: boolean): string | undefined {
    const size = this.blocks.usedSizeAt(address);
    if (size === 0) return this.pools.problemWithNode(address, bytes);
    if (payloadBytes(size) < bytes) return 'which no used block holds';
    // A block is larger than its request by a remainder too small to be a block, and by less than one element if it grew in place.
    return size < sizeFor(resizable ? 2 * bytes : bytes) + Size.Least ? undefined : `but the block there has ${figure(payloadBytes(size))}`;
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
