/** How one element is represented. The numeric kinds come first, so that they can index a table. */
export const enum Kind {
  I8,
  U8,
  I16,
  U16,
  I32,
  U32,
  F32,
  F64,
  I64,
  U64,
  /** Numbers that a structure keeps for itself: a plain array on the heap, where a small one is cheap; else `F64`. */
  Number,
  /** Any JavaScript value, in a plain array. On the heap, links and records are kept this way too. */
  Reference,
  /** A pointer to a block that the element owns. */
  Link,
  /** Several fields. */
  Record,
}

/**
 * An element as its container holds it: a number, a pointer, an array of fields or a reference.
 * Moving it from one slot to another moves the element, with all that it owns, and copies nothing.
 */
export type Stored = unknown;

/**
 * Any typed array.
 * @category Containers
 */
export type NumericArray =
  | Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array
  | Float32Array | Float64Array | BigInt64Array | BigUint64Array;

/** The constructor of a typed array. */
export interface NumericArrayClass {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): NumericArray;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): NumericArray;
}

/** One field of a record. */
export interface Field {
  readonly offset: number;
  readonly layout: Layout;
}

/** What an address space needs to know of a type in order to hold it. */
export interface Layout {
  readonly size: number;
  readonly alignment: number;
  readonly kind: Kind;
  /** Present for the numeric kinds. */
  readonly array?: NumericArrayClass;
  /** Present for records. */
  readonly fields?: readonly Field[];
}

/** Every block in a segment starts at a multiple of this, so a 32-bit link can address 32 GiB. */
export const enum Granule {
  Bytes = 8,
}

/** Rounds `bytes` up to a multiple of `alignment`; exact beyond 2^32 too. */
export function alignUp(bytes: number, alignment: number): number {
  return Math.ceil(bytes / alignment) * alignment;
}

/** The least power of two not below `count`, up to 2^31. V8 keeps the result of `**` as a double, and so each index made from it. */
export function powerOfTwo(count: number): number {
  return count > 1 ? (1 << (31 - Math.clz32(count - 1))) * 2 : count;
}

/** The position of the lowest bit that is set. In the shorter `bits & -bits`, the top bit alone would overflow to a double. */
export function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits ^ (bits & ((bits - 1) | 0)));
}
