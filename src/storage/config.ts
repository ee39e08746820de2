import type { Allocator } from '../allocators/allocator.js';
import type { Slots } from '../allocators/slots.js';
import type { Pointer } from '../memory/pointer.js';

/** Options as they arrive from a user, of whatever container. */
export interface RawOptions {
  readonly allocator?: Allocator<unknown>;
  readonly [name: string]: unknown;
}

/**
 * The fields of a structure, with their byte offsets in a segment. Every header starts `| serial | length |`, which the
 * layout leaves out. Swapping two containers exchanges exactly these fields and the length.
 */
export interface HeaderLayout {
  readonly bytes: number;
  /** Signed 32-bit words. */
  readonly words?: Readonly<Record<string, number>>;
  readonly links?: Readonly<Record<string, number>>;
  readonly doubles?: Readonly<Record<string, number>>;
}

/** What tells apart the container classes that one structure serves. */
export interface Variant {
  /** The name of the class. */
  readonly name: string;
  readonly isMap?: boolean;
  /** Whether keys may repeat. */
  readonly multi?: boolean;
  /** Whether the order of a walk means nothing. */
  readonly unordered?: boolean;
  /** The slots of a node or a chunk, where it is not the structure's own choice. Small ones reach every case in a few steps. */
  readonly blockSlots?: number;
}

/** What all containers of one class and allocator share, so that each of them stays small. */
export interface Config<Shared = unknown> {
  readonly variant: Variant;
  readonly Class: StructureClass;
  readonly layout: HeaderLayout;
  readonly allocator: Allocator<unknown>;
  /** The slots of the element type. */
  readonly slots: Slots;
  /** The allocator, rebound to give headers. */
  readonly headers: Allocator<unknown>;
  /** What the structure's `prepare` gave. */
  readonly shared: Shared;
}

/** One copy of a structure. */
export interface StructureClass<S = unknown> {
  readonly prototype: S;
  /** @param header - That of a container which is in a segment already; `NULL` to make an empty one. */
  new (config: never, header: Pointer): S;
  layout(variant: Variant): HeaderLayout;
  /** Works out, once for each allocator, what does not change: slots of other types, sizes, limits. It allocates nothing. */
  prepare?(slots: Slots, variant: Variant): unknown;
  /** The allocator of its headers. It is the storage's, and is called before the first is made. */
  headersFor(slots: Slots, layout: HeaderLayout, variant: Variant): Allocator<unknown>;
  /** The structure whose header is `header`. It is the storage's. */
  open(config: Config, header: Pointer): unknown;
}
