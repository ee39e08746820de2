import { checkCount, checkOptions, figure, show } from '../checks.js';
import { Audit } from '../memory/audit.js';
import { Granule } from '../memory/layout.js';
import { offsetOf, type Pointer } from '../memory/pointer.js';
import type { SegmentSpace } from '../memory/segment-space.js';
import type { SegmentCore } from './core.js';
import type { MemoryAlgorithm, NameIndex } from './header.js';
import type { BlockInfo } from './memory/blocks.js';
import { blocksOf, Survey } from './memory/survey.js';
import type { SegmentStats } from './storage.js';

/**
 * The options of `segment.allocate`.
 * @category Segments
 */
export interface AllocateOptions {
  /** A power of two that the offset will be a multiple of. Every offset is a multiple of 8. */
  readonly alignment?: number;
  /** Whether to fill the block with zeros. */
  readonly zero?: boolean;
}

/** An audit that also requires each block to be allocated. */
class SegmentAudit extends Audit {
  constructor(space: SegmentSpace, private readonly survey: Survey) {
    super(space);
  }

  override claim(pointer: Pointer, bytes: number): void {
    super.claim(pointer, bytes);
    this.survey.checkUsed(offsetOf(pointer), bytes);
  }
}

/**
 * The memory of a segment and its transactions: all of {@link Segment} but its named objects.
 * @category Segments
 */
export abstract class BaseSegment {
  /** @internal */
  readonly core: SegmentCore;

  /** @internal */
  protected constructor(core: SegmentCore) {
    this.core = core;
  }

  /** The memory that holds the segment. Send a shared one to a worker, which passes it to `Segment.attach`. */
  get buffer(): ArrayBufferLike {
    this.core.checkOpen();
    return this.core.backing.buffer;
  }

  /** Where the segment starts in {@link buffer}. Offsets in the segment count from here. */
  get byteOffset(): number {
    return this.core.backing.byteOffset;
  }

  /** Whether it was opened for reading only. */
  get readOnly(): boolean {
    return this.core.readOnly;
  }

  /** The memory algorithm that it was made with. */
  get algorithm(): MemoryAlgorithm {
    return this.core.geometry.algorithm;
  }

  /** The name index that it was made with. */
  get index(): NameIndex {
    return this.core.geometry.index;
  }

  /**
   * Allocates raw bytes, from any thread, and returns their offset in the segment. Transactions do not see what you
   * write to them through a view of your own.
   *
   * @throws {@link OutOfMemoryError} if no free block can hold them and the segment cannot grow.
   */
  allocate(bytes: number, options?: AllocateOptions): number {
    checkCount(bytes, 'bytes');
    if (options === undefined) return this.core.allocate(bytes);
    checkOptions(options, ['alignment', 'zero'], 'segment.allocate(bytes, OPTIONS)');
    const { alignment = Granule.Bytes, zero = false } = options;
    checkCount(alignment, 'alignment', 1);
    if (2 ** Math.round(Math.log2(alignment)) !== alignment) throw new RangeError(`alignment must be a power of two, not ${alignment}.`);
    if (typeof zero !== 'boolean') throw new TypeError(`zero must be true or false, not ${show(zero)}.`);
    const offset = this.core.allocate(bytes, alignment);
    // The block was free when any open transaction began, so there is nothing to journal.
    if (zero) this.core.space.u8.fill(0, offset, offset + bytes);
    return offset;
  }

  /**
   * Frees what {@link allocate} returned.
   *
   * @throws RangeError if no block starts at `offset`, or it is free already.
   */
  deallocate(offset: number): void {
    this.core.deallocate(offset);
  }

  /** How its memory is used. */
  stats(): SegmentStats {
    return this.core.inspect(() => this.core.storage.stats());
  }

  /**
   * Adds `bytes` to its size now, rather than on demand.
   *
   * @throws RangeError if that would exceed its `maxSize`.
   */
  grow(bytes: number): void {
    checkCount(bytes, 'bytes');
    const { storage } = this.core;
    this.core.atomically(() => {
      const { size, maxSize } = storage;
      if (size + bytes > maxSize) {
        throw new RangeError(`Cannot add ${figure(bytes)} bytes to ${figure(size)}: the segment's maxSize is ${figure(maxSize)}.`);
      }
      storage.growTo(size + bytes);
    });
  }

  /** Cuts off the free memory at its end, which shortens a snapshot or a file. No block moves, and it can grow again. */
  shrinkToFit(): void {
    const { storage, backing } = this.core;
    this.core.atomically(() => storage.shrink());
    backing.truncate(storage.size);
  }

  /** Overwrites free memory and the journal with zeros, so that a copy holds no deleted data and compresses well. */
  zeroFreeMemory(): void {
    this.core.atomically(() => this.core.storage.zeroFree());
  }

  /** A copy of its bytes, for `Segment.restore` or a file. It waits for an open transaction to end. */
  snapshot(): Uint8Array {
    const { core } = this;
    return core.inspectAll(() => core.space.u8.slice(0, core.size));
  }

  /**
   * Checks every block and every named object.
   *
   * @throws {@link SegmentFormatError}, which names the broken invariant.
   */
  validate(): void {
    const { core } = this;
    core.inspectAll(() => {
      core.storage.checkEnd();
      this.auditObjects(new SegmentAudit(core.space, new Survey(core.heap, core.inTransaction)));
    });
  }

  /** @internal Every block, in the order of addresses. Walk them inside `core.inspect`. */
  blocks(): Iterable<BlockInfo> {
    return blocksOf(this.core.heap);
  }

  /** @internal Checks and claims all that the segment's header leads to. */
  protected abstract auditObjects(audit: Audit): void;
}
