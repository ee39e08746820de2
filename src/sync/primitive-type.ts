import type { Allocator } from '../allocators/allocator.js';
import { place } from '../allocators/placement.js';
import { show } from '../checks.js';
import type { ContainerCodec } from '../containers/container-type.js';
import { UnsupportedError } from '../errors.js';
import type { Audit } from '../memory/audit.js';
import { Kind } from '../memory/layout.js';
import { offsetOf, pointerAt, type Pointer } from '../memory/pointer.js';
import { SegmentSpace } from '../memory/segment-space.js';
import { BlockType } from '../types/block-type.js';
import { Type, type BlockSource, type Codec } from '../types/type.js';
import { Primitive } from './primitive.js';
import { SyncBlock, SyncOffset } from './sync-block.js';

/** What one kind of primitive does with the body of its sync blocks, in one segment. */
export interface Body<P> {
  /** Makes a handle. */
  open(block: SyncBlock): P;
  /** Checks what a user wrote in order to get a new one, and fills a zeroed body. Without it, a user writes nothing. */
  create?(body: number, seed: unknown): void;
  /** Frees what the body owns. */
  release?(body: number): void;
  audit?(body: number, audit: Audit): void;
}

/** How many links an audit has met to each block that has several. */
const linksSeen = /* @__PURE__ */ new WeakMap<Audit, Map<number, number>>();

function refuseDispose(): never {
  throw new TypeError('A lock or queue that is part of an element ends with it. To unlock a lock, dispose of its guard.');
}

/**
 * The type of a lock, condition, semaphore or queue. Its element is a counted link to a sync block, so that a struct
 * which is read, changed and written back keeps the lock that its writer holds and others wait for.
 */
export class PrimitiveType<P extends Primitive> extends Type<P> {
  /** @param bodyFor - Is given a segment, and the allocator of the sync blocks. */
  constructor(
    description: string,
    private readonly bodyBytes: number,
    private readonly bodyFor: (space: SegmentSpace, blocks: Allocator<unknown>) => Body<P>,
    parts: readonly Type[] = [],
  ) {
    super(description, 4, 4, Kind.Link, parts);
  }

  override get owning(): boolean {
    return true;
  }

  override equals(a: P, b: P): boolean {
    const [left, right] = [this.blockOf(a), this.blockOf(b)];
    return left !== undefined && left.space === right?.space && left.serial === right.serial;
  }

  bind(owner: BlockSource): Codec<P> {
    const { space } = owner;
    if (!(space instanceof SegmentSpace)) return this.byReference();
    space.services.refuseLiveWords?.(this.description);
    const invalidate = (_: unknown, block: Pointer): void => space.setWord(offsetOf(block) + SyncOffset.Serial, 0);
    const blockType = new BlockType(this.description, SyncOffset.Body + this.bodyBytes, () => ({}), invalidate);
    // Passing over the segment's pools lets all its objects link to the same block.
    const { allocator } = place(owner as Allocator<unknown>, 'segment', blockType);
    return new BlockCodec(this, space, allocator, this.bodyFor(space, allocator));
  }

  /** The block of a handle of this type. */
  blockOf(value: unknown): SyncBlock | undefined {
    const life = value instanceof Primitive ? value.life : undefined;
    return life instanceof SyncBlock && life.description === this.description ? life : undefined;
  }

  /** A heap copy of a container holds handles on the originals. */
  private byReference(): Codec<P> {
    const same = (handle: unknown): P => handle as P;
    const pack = (value: unknown): unknown => {
      if (this.blockOf(value)) return value;
      throw new UnsupportedError(`a ${this.description} lives in a segment, not on the JavaScript heap. Use Segment.heap().`);
    };
    return { pack, unpack: same, copy: same, release() {}, audit() {} };
  }
}

class BlockCodec<P extends Primitive> implements ContainerCodec<P> {
  constructor(
    private readonly type: PrimitiveType<P>,
    private readonly space: SegmentSpace,
    private readonly blocks: Allocator<unknown>,
    private readonly body: Body<P>,
  ) {}

  pack(value: unknown): number {
    const block = this.type.blockOf(value);
    return block ? this.share(block) : this.create(value ?? undefined);
  }

  open(address: unknown, dispose: () => void): P {
    this.space.checkRange(address as number, this.blocks.type.size);
    return this.body.open(new SyncBlock(this.blocks, address as number, dispose));
  }

  unpack(address: number): P {
    return this.open(address, refuseDispose);
  }

  /** There is no copy of a lock, so this handle lasts only as long as some element links to the block. */
  copy(address: number): P {
    return this.unpack(address);
  }

  release(address: number): void {
    if (this.count(address, -1) > 0) return;
    this.body.release?.(address + SyncOffset.Body);
    this.blocks.deallocate(pointerAt(address), 1);
  }

  audit(address: number, audit: Audit): void {
    const references = this.referencesTo(address);
    if (references > 1) {
      const seen = linksSeen.get(audit) ?? new Map<number, number>();
      const links = (seen.get(address) ?? 0) + 1;
      linksSeen.set(audit, seen.set(address, links));
      this.space.expect(links <= references, 'Sync block', 2, 'more elements link to it than it counts');
      if (links > 1) return;
    }
    audit.within('segment', () => {
      audit.claim(pointerAt(address), this.blocks.type.size, false);
      this.body.audit?.(address + SyncOffset.Body, audit);
    });
  }

  private create(seed: unknown): number {
    const { space, blocks, body, type } = this;
    if (seed !== undefined && !body.create) throw misfit(seed, type.description);
    const address = offsetOf(blocks.allocate(1));
    try {
      space.fillBytes(address, blocks.type.size, 0);
      space.setWord(address + SyncOffset.References, 1);
      body.create?.(address + SyncOffset.Body, seed);
      space.setWord(address + SyncOffset.Serial, space.newSerial());
    } catch (error) {
      blocks.deallocate(pointerAt(address), 1);
      throw error;
    }
    return address;
  }

  private share(block: SyncBlock): number {
    if (!this.blocks.equals(block.allocator)) {
      throw new TypeError(`A ${block.description} cannot be copied to another segment or allocator. Write null for a new one.`);
    }
    this.count(block.address, 1, block);
    return block.address;
  }

  /** Changes the number of references, and gives the new one. At 0 every handle is stale. */
  private count(address: number, change: number, through?: SyncBlock): number {
    const { space } = this;
    return space.services.atomically(() => {
      through?.check();
      const references = this.referencesTo(address) + change;
      space.setWord(address + SyncOffset.References, references);
      if (references === 0) space.setWord(address + SyncOffset.Serial, 0);
      return references;
    });
  }

  private referencesTo(address: number): number {
    const { space } = this;
    space.checkRange(address, this.blocks.type.size);
    const references = space.word(address + SyncOffset.References);
    space.expect(space.word(address + SyncOffset.Serial) !== 0, 'Sync block', 1, 'an element links to one that has ended');
    space.expect(references > 0, 'Sync block', 2, 'it counts no reference');
    return references;
  }
}

export function misfit(seed: unknown, description: string): TypeError {
  return new TypeError(`Cannot store ${show(seed)} as ${description}: it takes null for a new one, or a handle of that type.`);
}
