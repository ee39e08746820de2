import { figure } from '../checks.js';
import { Kind, type NumericArray, type Stored } from '../memory/layout.js';
import { readNumber, writeNumber } from '../memory/numeric-access.js';
import { f32, f64, i16, i32, i64, i8, u16, u32, u64, u8 } from '../types/numbers.js';
import type { ScalarType, Type } from '../types/type.js';
import type { MutableIndexed, Span } from './indexed.js';

/** An iterator keeps its position in a signed 32-bit word. */
const MAX_LENGTH = 0x7fffffff;

/** By name rather than by class, so that a `Buffer` and an array from another realm are known too. */
const ELEMENT_TYPES: Readonly<Record<string, Type | undefined>> = {
  Int8Array: i8, Uint8Array: u8, Uint8ClampedArray: u8, Int16Array: i16, Uint16Array: u16, Int32Array: i32, Uint32Array: u32,
  Float32Array: f32, Float64Array: f64, BigInt64Array: i64, BigUint64Array: u64,
};

export function isNativeArray(value: unknown): value is unknown[] {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** An array or a typed array as a sequence. A typed array refuses what does not fit, as a `Vector` of its type does. */
export class ArraySource<T> implements MutableIndexed<T> {
  readonly origin = 0;
  readonly slots = undefined;
  readonly type: Type | undefined;
  private readonly kind: Kind;

  constructor(private readonly array: T[]) {
    if (array.length > MAX_LENGTH) {
      throw new RangeError(`Iterators reach ${figure(MAX_LENGTH)} elements, not ${figure(array.length)}: work on a part at a time.`);
    }
    this.type = Array.isArray(array) ? undefined : ELEMENT_TYPES[(array as Uint8Array)[Symbol.toStringTag]];
    this.kind = this.type?.kind ?? Kind.Reference;
  }

  get size(): number {
    return this.array.length;
  }

  loadAt(index: number): T {
    return this.kind === Kind.Reference ? this.array[index] : (readNumber(this.kind, this.array, index) as T);
  }

  set(index: number, value: unknown): void {
    this.putAt(index, this.type ? (this.type as ScalarType<unknown>).pack(value) : value);
  }

  peekAt(index: number): Stored {
    return this.loadAt(index);
  }

  putAt(index: number, stored: Stored): void {
    if (this.kind === Kind.Reference) this.array[index] = stored as T;
    else writeNumber(this.kind, this.array, index, stored);
  }

  isSame(other: object): boolean {
    return other instanceof ArraySource && other.array === this.array;
  }

  /** A kind of typed array that is newer than the table above has none. */
  span(index: number): Span | undefined {
    const { array, type, kind } = this;
    if (!type) return Array.isArray(array) ? { kind, array, start: index } : undefined;
    if (array.constructor === type.array) return { kind, array, start: index };
    // A subclass may give methods another meaning: the slice of a Buffer is no copy.
    const { buffer, byteOffset, length } = array as unknown as NumericArray;
    return { kind, array: new type.array!(buffer, byteOffset, length) as unknown as Stored[], start: index };
  }
}
