import type { Allocator } from '../allocators/allocator.js';
import type { Slots } from '../allocators/slots.js';
import { offsetOf, type Pointer } from '../memory/pointer.js';
import type { SegmentSpace } from '../memory/segment-space.js';
import { BlockType } from '../types/block-type.js';
import type { Config, HeaderLayout, Variant } from './config.js';
import { deferredFrees, freeDeferred } from './reentrancy.js';
import { Structure } from './structure.js';

// A header in a segment:  | serial | length | the fields of the structure's layout … |
// The serial is unique to the container while it lives, and 0 afterwards. Each handle compares it with its own copy.
export const LENGTH_OFFSET = 4;

/** The header of segment storage. It keeps no copy of a field, so every handle in every thread sees the same container. */
export abstract class SegmentHeader<T = unknown, Shared = unknown> extends Structure<T, Shared> {
  declare length: number;
  readonly segment: SegmentSpace;
  /** The index of the header's first word. */
  readonly firstWord: number;
  readonly serial: number;

  constructor(config: Config<Shared>, header: Pointer) {
    super(config);
    const segment = (this.segment = config.slots.space as SegmentSpace);
    const address = offsetOf(header || config.headers.allocate(1));
    if (header) {
      segment.checkRange(address, config.layout.bytes);
    } else {
      segment.fillBytes(address, config.layout.bytes, 0);
      segment.setWord(address, segment.newSerial());
    }
    this.disposeByOwner = undefined;
    this.firstWord = address / 4;
    this.serial = segment.word(address) || -1;
  }

  /** It also gives the structure's class an accessor for each field of the layout. */
  static headersFor(slots: Slots, layout: HeaderLayout, { name }: Variant): Allocator<unknown> {
    const define = (offsets: HeaderLayout['words'], accessor: (offset: number) => PropertyDescriptor): void => {
      for (const field in offsets) {
        if (!Object.hasOwn(this.prototype, field)) Object.defineProperty(this.prototype, field, accessor(offsets[field]));
      }
    };
    define({ length: LENGTH_OFFSET, ...layout.words }, wordAccessor);
    define(layout.links, linkAccessor);
    define(layout.doubles, doubleAccessor);
    const invalidate = (space: unknown, block: Pointer): void => (space as SegmentSpace).fillBytes(offsetOf(block), layout.bytes, 0);
    return slots.rebind(new BlockType(`${name} header`, layout.bytes, Object, invalidate)).allocator;
  }

  static open(config: Config, header: Pointer): Structure {
    const structure = new config.Class(config as never, header) as Structure;
    structure.checkLive();
    structure.checkHeader();
    return structure;
  }

  get pointer(): Pointer {
    return (this.firstWord * 4) as unknown as Pointer;
  }

  get alive(): boolean {
    this.segment.beforeUse?.();
    return this.segment.i32[this.firstWord] === this.serial;
  }

  get locked(): boolean {
    const { lockedHeaders, lockDepth } = this.segment;
    return lockDepth !== 0 && lockedHeaders.lastIndexOf(this.firstWord, lockDepth - 1) >= 0;
  }

  checkLive(): void {
    if (!this.alive) this.refuse();
  }

  checkIdle(): void {
    if (!this.alive || (this.segment.lockDepth !== 0 && this.locked)) this.refuse();
  }

  lock(): void {
    const { segment } = this;
    segment.lockedHeaders[segment.lockDepth++] = this.firstWord;
  }

  unlock(): void {
    this.segment.lockDepth--;
    if (deferredFrees.length !== 0) freeDeferred();
  }

  isSame(other: object): boolean {
    const { firstWord, serial, segment } = other as SegmentHeader;
    return firstWord === this.firstWord && serial === this.serial && segment === this.segment;
  }

  protected freeHeader(): void {
    const { headers, layout } = this.config;
    this.segment.fillBytes(this.firstWord * 4, layout.bytes, 0);
    headers.deallocate(this.pointer, 1);
  }
}

// All structures share the code of these accessors. They are so short that the engine always inlines them.

function wordAccessor(offset: number): PropertyDescriptor & ThisType<SegmentHeader> {
  const word = offset >> 2;
  return {
    get(): number {
      return this.segment.i32[this.firstWord + word];
    },
    set(value: number): void {
      this.segment.setWordAt(this.firstWord + word, value);
    },
  };
}

function linkAccessor(offset: number): PropertyDescriptor & ThisType<SegmentHeader> {
  const word = offset >> 2;
  return {
    get(): number {
      return this.segment.linkAt(this.firstWord + word);
    },
    set(address: number): void {
      this.segment.setLink((this.firstWord + word) * 4, address);
    },
  };
}

function doubleAccessor(offset: number): PropertyDescriptor & ThisType<SegmentHeader> {
  return {
    get(): number {
      return this.segment.f64[(this.firstWord * 4 + offset) / 8];
    },
    set(value: number): void {
      const address = this.firstWord * 4 + offset;
      this.segment.touch(address, 8);
      this.segment.f64[address / 8] = value;
    },
  };
}
