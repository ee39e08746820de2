import type { Allocator } from '../allocators/allocator.js';
import type { Slots } from '../allocators/slots.js';
import type { Pointer } from '../memory/pointer.js';
import { BlockType } from '../types/block-type.js';
import type { Config, HeaderLayout, Variant } from './config.js';
import { deferredFrees, freeDeferred } from './reentrancy.js';
import { Structure } from './structure.js';

/** The lock count of a structure that was disposed of. It stays negative whatever locks are still to be released. */
const DISPOSED = -0x20000000;

/** The header of plain storage is the structure itself. All handles on a container share it, and it is never reused. */
export abstract class ObjectHeader<T = unknown, Shared = unknown> extends Structure<T, Shared> {
  declare length: number;

  static headersFor(slots: Slots, _layout: HeaderLayout, _variant: Variant): Allocator<unknown> {
    return slots.allocator;
  }

  static open(_config: Config, header: Pointer): Structure {
    return header as unknown as Structure;
  }

  get pointer(): Pointer {
    return this as unknown as Pointer;
  }

  get alive(): boolean {
    return this.locks >= 0;
  }

  get locked(): boolean {
    return this.locks > 0;
  }

  checkLive(): void {
    if (this.locks < 0) this.refuse();
  }

  checkIdle(): void {
    if (this.locks !== 0) this.refuse();
  }

  lock(): void {
    this.locks++;
  }

  unlock(): void {
    this.locks--;
    if (deferredFrees.length !== 0) freeDeferred();
  }

  isSame(other: object): boolean {
    return other === this;
  }

  /** Makes every handle stale, and lets the collector have the elements. */
  invalidate(): void {
    this.reset();
    this.locks = DISPOSED;
  }

  protected freeHeader(): void {
    this.invalidate();
  }
}

/** What the allocator gives for a header on the heap. Through it, an arena can end the containers whose memory it takes back. */
interface HeaderBlock extends Pointer {
  structure: ObjectHeader | undefined;
}

/** The header of heap storage. The state is still in the structure, but the allocator sees a block for it. */
export abstract class AllocatedHeader<T = unknown, Shared = unknown> extends ObjectHeader<T, Shared> {
  private readonly block: HeaderBlock;

  constructor(config: Config<Shared>, header: Pointer) {
    super(config, header);
    this.disposeByOwner = undefined;
    this.block = config.headers.allocate(1) as HeaderBlock;
    this.block.structure = this;
  }

  static override headersFor(slots: Slots, { bytes }: HeaderLayout, { name }: Variant): Allocator<unknown> {
    const invalidate = (_space: unknown, block: Pointer): void => (block as HeaderBlock).structure?.invalidate();
    return slots.rebind(new BlockType(`${name} header`, bytes, () => ({ structure: undefined }), invalidate)).allocator;
  }

  static override open(_config: Config, header: Pointer): Structure {
    return (header as HeaderBlock).structure!;
  }

  override get pointer(): Pointer {
    return this.block;
  }

  protected override freeHeader(): void {
    this.invalidate();
    this.config.headers.deallocate(this.block, 1);
  }
}
