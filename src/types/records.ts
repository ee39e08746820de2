import { show } from '../checks.js';
import { Feature } from '../memory/features.js';
import type { Stored } from '../memory/layout.js';
import { checkLimits, checkType, prefixMessage } from './check-type.js';
import { CompositeDraft, draftOf } from './draft.js';
import { bool } from './numbers.js';
import type { Changes } from './patch.js';
import { RecordCodec, RecordType } from './record-type.js';
import { readerFor, type StructReader } from './struct-readers.js';
import { TupleType } from './tuple-type.js';
import type { BlockSource, Codec, Draft, Infer, Type } from './type.js';

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

export class StructType<T> extends RecordType<T> {
  constructor(readonly names: readonly string[], parts: readonly Type[]) {
    const labels = names.map((name, i) => `${IDENTIFIER.test(name) ? name : JSON.stringify(name)}: ${parts[i].description}`);
    super(`struct({ ${labels.join(', ')} })`, parts);
  }

  split(value: unknown): readonly unknown[] | undefined {
    if (typeof value !== 'object' || value === null) return undefined;
    const { names } = this;
    const fields = value as Record<string, unknown>;
    const values = new Array<unknown>(names.length);
    let read = 0;
    // Properties nearly always come in the order of the fields, and V8 reads those of a for…in loop without a look-up.
    for (const name in fields) {
      if (name !== names[read]) {
        if (this.unknownField(value) !== undefined) return undefined;
        break;
      }
      values[read++] = fields[name];
    }
    for (; read < names.length; read++) values[read] = fields[names[read]];
    return values;
  }

  join(values: unknown[]): T {
    const value: Record<string, unknown> = {};
    for (let i = 0; i < values.length; i++) value[this.names[i]] = values[i];
    return Object.freeze(value) as T;
  }

  override bind(owner: BlockSource): Codec<T> {
    return new StructCodec(this, owner);
  }

  override expectedShape(value: unknown): string {
    return typeof value === 'object' && value !== null ? `it has no field ${show(this.unknownField(value))}` : 'it takes an object';
  }

  override explain(error: unknown, index: number): void {
    prefixMessage(error, `Field ${show(this.names[index])}`);
  }

  /** The first property of `value` that is not a field of the struct, and that a write would therefore lose. */
  unknownField(value: object): string | undefined {
    const { names } = this;
    const keys = Object.keys(value);
    for (let i = 0; i < keys.length; i++) if (keys[i] !== names[i] && !names.includes(keys[i])) return keys[i];
    return undefined;
  }
}

/** A field that a patch does not name. On the heap a record is replaced whole; a segment's cells skip an `undefined` field. */
const KEPT_ON_HEAP: Draft = { settle: (old) => old, releaseOld() {}, discard() {} };
const KEPT_IN_SEGMENT: Draft = { settle: () => undefined, releaseOld() {}, discard() {} };

class StructCodec<T> extends RecordCodec<T> {
  private readonly kept: Draft;
  private reader: StructReader | undefined = undefined;

  constructor(override readonly type: StructType<T>, owner: BlockSource) {
    super(type, owner);
    this.kept = owner.space.kind === 'segment' ? KEPT_IN_SEGMENT : KEPT_ON_HEAP;
  }

  override unpack(record: Stored[]): T {
    const { names } = this.type;
    return (this.reader ??= readerFor(names))(names, this.codecs, record) as T;
  }

  draftPatch(fields: Changes): Draft {
    const { codecs, kept, type } = this;
    const { names } = type;
    if (type.unknownField(fields) !== undefined) throw new TypeError(`Cannot patch ${type.description}: ${type.expectedShape(fields)}.`);
    return new CompositeDraft(this, names.length, (i) => (Object.hasOwn(fields, names[i]) ? draftOf(codecs[i], fields[names[i]]) : kept));
  }
}

/** `t.optional` and `t.nullable`: a flag, and a value if the flag is set. They differ in what stands for no value. */
export class OptionalType<T, Absent extends null | undefined = null | undefined> extends RecordType<T | Absent> {
  constructor(readonly present: Type<T>, readonly absent: Absent) {
    super(`${absent === null ? 'nullable' : 'optional'}(${present.description})`, [bool, present]);
  }

  override get features(): Feature {
    return super.features | (this.absent === null ? Feature.Nullable : Feature.None);
  }

  split(value: unknown): readonly unknown[] {
    return value === this.absent ? [false] : [true, value];
  }

  join(values: unknown[]): T | Absent {
    return values.length > 1 ? (values[1] as T) : this.absent;
  }

  override used(record: Stored[]): number {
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
  return checkLimits(new OptionalType(type, undefined));
}

/**
 * A value of `type`, or `null`. As a key, `null` comes before every other value. Unlike an optional one, a field of this
 * type may not be left out.
 * @category Element types
 */
export function nullable<T>(type: Type<T>): Type<T | null> {
  checkType(type, 'The argument of t.nullable');
  return checkLimits(new OptionalType(type, null));
}
