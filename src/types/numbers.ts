import { show } from '../checks.js';
import type { Audit } from '../memory/audit.js';
import { Kind, type NumericArrayClass, type Stored } from '../memory/layout.js';
import { isDate } from '../realms.js';
import { ScalarType, ValueKind, type Type } from './type.js';

/** A type that is held in a typed array. */
abstract class TypedArrayType<T> extends ScalarType<T> {
  constructor(name: string, kind: Kind, override readonly array: NumericArrayClass) {
    super(name, array.BYTES_PER_ELEMENT, array.BYTES_PER_ELEMENT, kind);
  }

  protected refuse(value: unknown, rightKind: boolean, expected: string): never {
    throw new (rightKind ? RangeError : TypeError)(`Cannot store ${show(value)} as ${this.description}: it takes ${expected}.`);
  }
}

/** A type whose values are what its typed array holds. */
abstract class NumericType<T> extends TypedArrayType<T> {
  override get plain(): boolean {
    return true;
  }
}

class IntegerType extends NumericType<number> {
  constructor(name: string, kind: Kind, array: NumericArrayClass, private readonly min: number, private readonly max: number) {
    super(name, kind, array);
  }

  pack(value: unknown): Stored {
    if (typeof value === 'number' && value >= this.min && value <= this.max && Math.floor(value) === value) return value;
    return this.refuse(value, typeof value === 'number', `a whole number from ${this.min} to ${this.max}`);
  }
}

class BigIntegerType extends NumericType<bigint> {
  constructor(name: string, kind: Kind, array: NumericArrayClass, private readonly min: bigint, private readonly max: bigint) {
    super(name, kind, array);
  }

  pack(value: unknown): Stored {
    if (typeof value === 'bigint' && value >= this.min && value <= this.max) return value;
    return this.refuse(value, typeof value === 'bigint', `a bigint from ${this.min}n to ${this.max}n`);
  }
}

class DoubleType extends NumericType<number> {
  pack(value: unknown): Stored {
    return typeof value === 'number' ? value : this.refuse(value, false, 'a number');
  }
}

class FloatType extends NumericType<number> {
  override get rounds(): boolean {
    return true;
  }

  override rounded(value: number): number {
    return typeof value === 'number' && Number.isFinite(Math.fround(value)) ? Math.fround(value) : value;
  }

  pack(value: unknown): Stored {
    if (typeof value === 'number' && Number.isFinite(Math.fround(value)) === Number.isFinite(value)) return Math.fround(value);
    return this.refuse(value, typeof value === 'number', 'a number within about ±3.4e38');
  }
}

class BoolType extends TypedArrayType<boolean> {
  pack(value: unknown): Stored {
    return typeof value === 'boolean' ? +value : this.refuse(value, false, 'true or false');
  }

  override unpack(stored: Stored): boolean {
    return stored !== 0;
  }
}

class DateType extends TypedArrayType<Date> {
  override get valueKind(): ValueKind {
    return ValueKind.Date;
  }

  pack(value: unknown): Stored {
    if (isDate(value) && !Number.isNaN(value.getTime())) return value.getTime();
    return this.refuse(value, isDate(value), 'a valid Date');
  }

  override unpack(stored: Stored): Date {
    return new Date(stored as number);
  }

  override audit(stored: Stored, audit: Audit): void {
    const time = stored as number;
    if (new Date(time).getTime() !== time) throw audit.space.damaged('a date element holds no valid time.');
  }

  override equals(a: Date, b: Date): boolean {
    return isDate(a) && isDate(b) && a.getTime() === b.getTime();
  }
}

/** Whole numbers from -128 to 127. @category Element types */
export const i8: Type<number> = /* @__PURE__ */ new IntegerType('i8', Kind.I8, Int8Array, -128, 127);
/** Whole numbers from 0 to 255. @category Element types */
export const u8: Type<number> = /* @__PURE__ */ new IntegerType('u8', Kind.U8, Uint8Array, 0, 255);
/** Whole numbers from -32,768 to 32,767. @category Element types */
export const i16: Type<number> = /* @__PURE__ */ new IntegerType('i16', Kind.I16, Int16Array, -32768, 32767);
/** Whole numbers from 0 to 65,535. @category Element types */
export const u16: Type<number> = /* @__PURE__ */ new IntegerType('u16', Kind.U16, Uint16Array, 0, 65535);
/** Whole numbers from -2^31 to 2^31 - 1. @category Element types */
export const i32: Type<number> = /* @__PURE__ */ new IntegerType('i32', Kind.I32, Int32Array, -0x80000000, 0x7fffffff);
/** Whole numbers from 0 to 2^32 - 1. @category Element types */
export const u32: Type<number> = /* @__PURE__ */ new IntegerType('u32', Kind.U32, Uint32Array, 0, 0xffffffff);
/** Single-precision numbers. It is the one type that rounds what is written to it. @category Element types */
export const f32: Type<number> = /* @__PURE__ */ new FloatType('f32', Kind.F32, Float32Array);
/** Any JavaScript number. @category Element types */
export const f64: Type<number> = /* @__PURE__ */ new DoubleType('f64', Kind.F64, Float64Array);
/** Bigints from -2^63 to 2^63 - 1. @category Element types */
export const i64: Type<bigint> =
  /* @__PURE__ */ new BigIntegerType('i64', Kind.I64, BigInt64Array, -0x8000000000000000n, 0x7fffffffffffffffn);
/** Bigints from 0 to 2^64 - 1. @category Element types */
export const u64: Type<bigint> = /* @__PURE__ */ new BigIntegerType('u64', Kind.U64, BigUint64Array, 0n, 0xffffffffffffffffn);
/** `true` or `false`, in one byte. @category Element types */
export const bool: Type<boolean> = /* @__PURE__ */ new BoolType('bool', Kind.U8, Uint8Array);
/** A valid `Date`. It reads as a copy. @category Element types */
export const date: Type<Date> = /* @__PURE__ */ new DateType('date', Kind.F64, Float64Array);
