import { show } from '../checks.js';
import type { Stored } from '../memory/layout.js';
import { checkLimits, checkType } from './check-type.js';
import { bool } from './numbers.js';
import { RecordType } from './record-type.js';
import { TupleType } from './tuple-type.js';
import type { Infer, Type } from './type.js';

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

export class StructType<T> extends RecordType<T> {
  constructor(readonly names: readonly string[], parts: readonly Type[]) {
    const labels = names.map((name, i) => `${IDENTIFIER.test(name) ? name : JSON.stringify(name)}: ${parts[i].description}`);
    super(`struct({ ${labels.join(', ')} })`, parts);
  }

  split(value: unknown): readonly unknown[] | undefined {
    if (typeof value !== 'object' || value === null || this.strayField(value) !== undefined) return undefined;
    return this.names.map((name) => (value as Record<string, unknown>)[name]);
  }

  join(values: unknown[]): T {
    const value: Record<string, unknown> = {};
    for (let i = 0; i < values.length; i++) value[this.names[i]] = values[i];
    return Object.freeze(value) as T;
  }

  protected override misfit(value: unknown): string {
    return typeof value === 'object' && value !== null ? `it has no field ${show(this.strayField(value))}` : 'it takes an object';
  }

  protected override blame(error: unknown, index: number): void {
    if ((error instanceof TypeError || error instanceof RangeError) && !Object.isFrozen(error)) {
      error.message = `Field ${show(this.names[index])}: ${error.message}`;
    }
  }

  /** A property that the struct has no room for, and that a write would therefore lose. */
  private strayField(value: object): string | undefined {
    return Object.keys(value).find((key, i) => key !== this.names[i] && !this.names.includes(key));
  }
}

export class OptionalType<T> extends RecordType<T | undefined> {
  constructor(type: Type<T>) {
    super(`optional(${type.description})`, [bool, type]);
  }

  split(value: unknown): readonly unknown[] {
    return value === undefined ? [false] : [true, value];
  }

  join(values: unknown[]): T | undefined {
    return values[1] as T | undefined;
  }

  protected override used(record: Stored[]): number {
    return record[0] === 0 ? 1 : 2;
  }
}

/**
 * An object with fixed fields, stored in place. It reads as a frozen copy. A write with a missing or an unknown field
 * is refused. The order of the fields is part of the type.
 *
 * @example
 * ```ts
 * import * as t from 'stowage/types';
 *
 * const Point = t.struct({ x: t.f64, y: t.f64, label: t.optional(t.string) });
 * const origin: t.Infer<typeof Point> = { x: 0, y: 0 };
 * ```
 * @category Element types
 */
export function struct<Fields extends Record<string, Type>>(fields: Fields): Type<StructOf<Fields>> {
  const names = typeof fields === 'object' && fields !== null && !Array.isArray(fields) ? Object.keys(fields) : [];
  if (names.length === 0) throw new TypeError('t.struct takes an object of at least one field, as in t.struct({ x: t.f64 }).');
  if (names.includes('__proto__')) throw new TypeError('A struct cannot have a field named "__proto__".');
  for (const name of names) checkType(fields[name], `The field ${show(name)}`);
  return checkLimits(new StructType<StructOf<Fields>>(names, Object.values(fields)));
}

/**
 * The value of a struct with these fields. Those of `t.optional` type may be left out.
 * @category Element types
 */
export type StructOf<Fields extends Record<string, Type>> = {
  readonly [Name in keyof Fields as undefined extends Infer<Fields[Name]> ? never : Name]: Fields[Name] extends Type<infer T> ? T : never;
} & {
  readonly [Name in keyof Fields as undefined extends Infer<Fields[Name]> ? Name : never]?: Fields[Name] extends Type<infer T> ? T : never;
} extends infer Both
  ? { [Name in keyof Both]: Both[Name] }
  : never;

/**
 * An array of fixed length, with a type for each place. It reads as a frozen copy, and is ordered place by place.
 * `t.tuple(key, value)` is the element type of a map.
 * @category Element types
 */
export function tuple<Values extends [unknown, ...unknown[]]>(
  ...types: { [Index in keyof Values]: Type<Values[Index]> }
): Type<Readonly<Values>> {
  if (types.length === 0) throw new TypeError('t.tuple takes at least one type, as in t.tuple(t.string, t.f64).');
  for (const type of types) checkType(type, 'Each argument of t.tuple');
  return checkLimits(new TupleType<Readonly<Values>>(types));
}

/**
 * A value of `type`, or `undefined`.
 * @category Element types
 */
export function optional<T>(type: Type<T>): Type<T | undefined> {
  checkType(type, 'The argument of t.optional');
  return checkLimits(new OptionalType(type));
}
