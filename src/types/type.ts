import type { AddressSpace } from '../memory/address-space.js';
import type { Audit } from '../memory/audit.js';
import { Feature } from '../memory/features.js';
import { createReferences } from '../memory/heap-cells.js';
import type { Field, Kind, NumericArrayClass, Stored } from '../memory/layout.js';
import type { Pointer } from '../memory/pointer.js';
import type { Nested } from './input.js';
import type { Changes } from './patch.js';

declare const element: unique symbol;

/** The part of an allocator that an element needs in order to own blocks. */
export interface BlockSource {
  readonly space: AddressSpace;
  rebind<U>(type: Type<U>): {
    allocate(count: number): Pointer<U>;
    deallocate(pointer: Pointer<U>, count: number): void;
  };
}

/** What the values of a type are, as far as hashing them is concerned. */
export const enum ValueKind {
  /** Told apart as the keys of a `Map` are. */
  Primitive,
  Date,
  Bytes,
  Json,
  /** A struct, tuple, optional or nullable: the type is a `RecordType`. */
  Record,
  /** An array of the type's one part. */
  Array,
  /** Those of the type's one part: an alias or a flyweight. */
  Wrapped,
  /** Live handles: a container, a lock or a queue. */
  Handle,
}

/**
 * A value on its way into a slot that already holds an element, of which some parts may stay: the fields that a patch does
 * not name, and the containers that are written back to their own places.
 *
 * Making a draft runs the value's getters and iterators, which may change anything, and so it never looks at the slot.
 * Its user then finds the slot and calls `writeDraft`, or `discard` if the slot is gone.
 */
export interface Draft {
  /** The element to store in the place of `old`, which is `undefined` for an empty slot. */
  settle(old: Stored): Stored;
  /** Frees what `old` owns and the new element does not. */
  releaseOld(old: Stored): void;
  /** Frees what the draft has allocated. */
  discard(): void;
}

/** Turns values of one type into stored elements and back, with blocks from one allocator. */
export interface Codec<T> {
  /** Checks `value` and allocates what it will own. If it throws, it has kept nothing. */
  pack(value: unknown): Stored;
  /** As `pack`, for a slot of which parts may stay. Present where the element can hold a container: see `draftOf`. */
  draft?(value: unknown): Draft | undefined;
  /** Present for a struct: a draft that writes these fields and leaves the others. See `StructPatch`. */
  draftPatch?(fields: Changes): Draft;
  /** The value, in which a nested container is a live handle. */
  unpack(stored: Stored): T;
  /** The value in a form that outlasts the element: a nested container is copied to the heap. */
  copy(stored: Stored): T;
  /** Frees what the element owns. */
  release(stored: Stored): void;
  /** Checks that the element can be read, and claims what it owns. */
  audit(stored: Stored, audit: Audit): void;
}

/**
 * What C++ learns from a template argument: the size and alignment of a `T`, and how to read, write and destroy one.
 * Get one from `stowage/types`.
 * @category Element types
 */
export abstract class Type<T = unknown> {
  /** @hidden */
  declare readonly [element]: T;

  /** @internal The typed array of a numeric kind. */
  readonly array: NumericArrayClass | undefined = undefined;
  /** @internal The fields of a record. */
  readonly fields: readonly Field[] | undefined = undefined;

  /** @internal */
  protected constructor(
    /** The type in full, such as `vector(f64)`. Two types are the same if their descriptions are. */
    readonly description: string,
    /** The bytes that one element takes in a segment, without what it owns. */
    readonly size: number,
    /** The alignment of an element in a segment, in bytes. */
    readonly alignment: number,
    /** @internal */
    readonly kind: Kind,
    /** @internal The types that this one is made of. */
    readonly parts: readonly Type[] = [],
  ) {}

  /** @internal The flags that a segment needs in order to hold it. A type that format 1 lacks adds its own. */
  get features(): Feature {
    return this.parts.reduce((features, part) => features | part.features, Feature.None);
  }

  /** @internal Whether an element is stored as the value itself. */
  get plain(): boolean {
    return false;
  }

  /** @internal */
  get valueKind(): ValueKind {
    return this.plain ? ValueKind.Primitive : ValueKind.Handle;
  }

  /** @internal Whether it is `t.string` itself, whose keys a container can compare without reading them out. */
  get text(): boolean {
    return false;
  }

  /** @internal Whether an element may own blocks, which `release` must free. */
  get owning(): boolean {
    return this.parts.some((part) => part.owning);
  }

  /** @internal Whether an element may hold a container, which an overwrite must keep if it is written back: see `Draft`. */
  get nests(): boolean {
    return this.parts.some((part) => part.nests);
  }

  /** @internal Whether a segment can hold it. */
  get portable(): boolean {
    return this.parts.every((part) => part.portable);
  }

  /** @internal Whether `rounded` can change a value. */
  get rounds(): boolean {
    return this.parts.some((part) => part.rounds);
  }

  /** @internal */
  abstract bind(owner: BlockSource): Codec<T>;

  /** @internal What `value` would read back as; a value that does not fit is passed through. A key is placed by this. */
  rounded(value: T): T {
    return value;
  }

  /** @internal Value equality, which either argument may fail by not being a `T` at all. */
  equals(a: T, b: T): boolean {
    return sameValueZero(a, b);
  }

  /** @internal The type whose `equals` to use between two containers: one that compares by value, if either does. */
  forComparingWith(other: Type<T>): Type<T> {
    return this.portable || other.plain ? this : other;
  }

  /** @internal A block of `count` slots on the heap. */
  createBlock(count: number): object {
    return this.array ? new this.array(count) : createReferences(count);
  }

  /** @internal Makes every handle on a block stale, for an allocator that frees it behind its container's back. */
  invalidate?(space: AddressSpace, block: Pointer): void;

  /** The description. */
  toString(): string {
    return this.description;
  }
}

/**
 * The TypeScript type of the values of an element type. For the type of a container it is the container's class, so that
 * it takes a named, a nested and a heap container alike.
 * @category Element types
 */
export type Infer<X extends Type> = X extends Type<infer T> ? ([T] extends [infer Own & Nested] ? Own : T) : never;

/** Equality as in `Map`: NaN equals NaN, -0 equals 0, and an object equals only itself. */
export function sameValueZero(a: unknown, b: unknown): boolean {
  return a === b || (a !== a && b !== b);
}

/** A type whose elements own nothing, and which is therefore its own codec. */
export abstract class ScalarType<T> extends Type<T> implements Codec<T> {
  abstract pack(value: unknown): Stored;

  override get valueKind(): ValueKind {
    return ValueKind.Primitive;
  }

  bind(): Codec<T> {
    return this;
  }

  unpack(stored: Stored): T {
    return stored as T;
  }

  copy(stored: Stored): T {
    return this.unpack(stored);
  }

  release(): void {}

  audit(_stored: Stored, _audit: Audit): void {}
}
