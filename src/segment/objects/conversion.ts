import { figure, show } from '../../checks.js';
import { ContainerType } from '../../containers/container-type.js';
import { ItemStream } from '../../containers/item-stream.js';
import { TypeMismatchError } from '../../errors.js';
import { Kind } from '../../memory/layout.js';
import { ArrayOfType } from '../../types/array-of.js';
import { string } from '../../types/bodies.js';
import { EnumType } from '../../types/enum-type.js';
import { json } from '../../types/json.js';
import { OptionalType, StructType } from '../../types/records.js';
import { TupleType } from '../../types/tuple-type.js';
import type { Type } from '../../types/type.js';
import { ArrayType } from './fixed-array.js';
import { PointerType } from './pointer-type.js';
import { unwrapped } from './wrapper-type.js';

// How `segment.migrate` turns values of one type into values of another. Whether that can lose data is decided from the
// two types alone, before any value is read, so a migration that passes on test data passes on all data. The one exception
// is a target with unique keys or a fixed capacity, whose size is compared once it has been filled.

/** Gives what to write as the new type, for a value that was read as the old one. */
export type Conversion = (value: unknown) => unknown;

const unchanged: Conversion = (value) => value;

/** For each numeric kind, the range in which it holds every whole number. */
const WHOLE_NUMBERS: Partial<Record<Kind, readonly [least: number, greatest: number]>> = {
  [Kind.I8]: [-0x80, 0x7f],
  [Kind.U8]: [0, 0xff],
  [Kind.I16]: [-0x8000, 0x7fff],
  [Kind.U16]: [0, 0xffff],
  [Kind.I32]: [-0x80000000, 0x7fffffff],
  [Kind.U32]: [0, 0xffffffff],
  [Kind.I64]: [-0x8000000000000000, 0x8000000000000000],
  [Kind.U64]: [0, 0x10000000000000000],
  [Kind.F32]: [-0x1000000, 0x1000000],
  [Kind.F64]: [-0x20000000000000, 0x20000000000000],
};

/** What a container, a `t.array` and a `t.arrayOf` have in common. */
interface List {
  readonly element: Type;
  /** Whether the order of its elements is the one that they were written in, and so is data. */
  readonly sequential: boolean;
  /** The number of elements, if the type fixes it. */
  readonly length?: number;
}

function listOf(type: Type): List | undefined {
  if (type instanceof ContainerType) return type;
  if (type instanceof ArrayOfType) return { element: type.element, sequential: true, length: type.length };
  return type instanceof ArrayType ? { element: type.parts[0], sequential: true } : undefined;
}

function isContainer(type: Type): boolean {
  return type instanceof ContainerType || type instanceof ArrayType;
}

/** Whether `absent` is among the values of `type`. */
function canBe(absent: null | undefined, given: Type): boolean {
  const type = unwrapped(given);
  if (type instanceof OptionalType) return type.absent === absent || canBe(absent, type.present);
  return absent === null && (type === json() || type instanceof PointerType);
}

function* converted(elements: Iterable<unknown>, convert: Conversion): Iterable<unknown> {
  for (const element of elements) yield convert(element);
}

/** Finds the conversion for one place in an object, or refuses with the name of that place. */
class Planner {
  /** @param path - The names of the fields that lead to the place. */
  constructor(private readonly name: string, private readonly path: readonly string[] = []) {}

  plan(givenFrom: Type, givenTo: Type): Conversion {
    const [from, to] = [unwrapped(givenFrom), unwrapped(givenTo)];
    if (from.description === to.description) return unchanged;
    if (to instanceof OptionalType) return this.toOptional(from, to);
    if (from instanceof StructType && to instanceof StructType) return this.struct(from, to);
    if (from instanceof TupleType && to instanceof TupleType && from.parts.length <= to.parts.length) return this.tuple(from, to);
    if (from instanceof EnumType && to instanceof EnumType) return this.enum(from, to);
    if (from instanceof EnumType && to === string) return unchanged;
    const [source, target] = [listOf(from), listOf(to)];
    const conversion = source && target ? this.list(source, target) : from.plain && to.plain ? widening(from.kind, to.kind) : undefined;
    return conversion ?? this.refuse(`is ${from.description}, and not all its values fit ${to.description}`);
  }

  /** Converts the elements one at a time, as the new container asks for them. */
  elements(convert: Conversion): Conversion {
    return (value) => {
      const source = value as Iterable<unknown> & { readonly size: number };
      const count = Array.isArray(source) ? source.length : source.size;
      return new ItemStream(converted(source, convert), count, (size) => {
        throw new TypeMismatchError(
          `cannot migrate ${show(this.name)}: ${this.subject} would keep only ${figure(size)} of its ${figure(count)} elements, ` +
            'because keys repeat or there is no room. Remove those that are to go first.',
        );
      });
    };
  }

  private get subject(): string {
    return this.path.length === 0 ? 'it' : `the field ${JSON.stringify(this.path.join('.'))}`;
  }

  private at(field: string): Planner {
    return new Planner(this.name, [...this.path, field]);
  }

  private toOptional(from: Type, to: OptionalType<unknown>): Conversion {
    if (!(from instanceof OptionalType)) return this.plan(from, to.present);
    if (from.absent !== to.absent) {
      if (unwrapped(to.present) instanceof OptionalType) return this.plan(from, to.present);
      if (canBe(to.absent, from.present)) this.refuse(`is ${from.description}, and ${to.description} cannot tell null from undefined`);
    }
    const present = this.plan(from.present, to.present);
    return (value) => (value === from.absent ? to.absent : present(value));
  }

  private struct(from: StructType<unknown>, to: StructType<unknown>): Conversion {
    for (const name of from.names) if (!to.names.includes(name)) this.at(name).refuse('would be dropped');
    const fields = to.names.map((name, i): Conversion => {
      const convert = this.at(name).field(from.parts[from.names.indexOf(name)], to.parts[i]);
      return (record) => convert((record as Record<string, unknown>)[name]);
    });
    return (record) => to.join(fields.map((field) => field(record)));
  }

  private tuple(from: TupleType<unknown[]>, to: TupleType<unknown[]>): Conversion {
    const fields = to.parts.map((part, i) => this.at(String(i)).field(from.parts[i], part));
    return (values) => fields.map((field, i) => field((values as unknown[])[i]));
  }

  /** @param from - Absent if the field is new. */
  private field(from: Type | undefined, to: Type): Conversion {
    if (from) return this.plan(from, to);
    const added = unwrapped(to);
    return added instanceof OptionalType ? () => added.absent : this.refuse('is new, and is neither t.optional nor t.nullable');
  }

  private enum(from: EnumType<string>, to: EnumType<string>): Conversion {
    const kept = new Set(to.names);
    for (const name of from.names) if (!kept.has(name)) this.refuse(`may hold ${show(name)}, which the new enum lacks`);
    return unchanged;
  }

  private list(from: List, to: List): Conversion | undefined {
    if (to.length !== undefined && to.length !== from.length) return undefined;
    if (from.sequential && !to.sequential) this.refuse('would lose the order of its elements');
    return this.elements(isMap(from) && isMap(to) ? this.entry(from.parts, to.parts) : this.plan(from.element, to.element));
  }

  /** A map's value is the record that its user thinks of, so the path names only its fields. */
  private entry([fromKey, fromValue]: readonly Type[], [toKey, toValue]: readonly Type[]): Conversion {
    const [key, value] = [this.at('(key)').plan(fromKey, toKey), this.plan(fromValue, toValue)];
    return (entry) => [key((entry as unknown[])[0]), value((entry as unknown[])[1])];
  }

  private refuse(problem: string): never {
    const subject = this.path.length === 0 ? 'a value in it' : this.subject;
    throw new TypeMismatchError(`cannot migrate ${show(this.name)}: ${subject} ${problem}. Pass a function that converts each element.`);
  }
}

function isMap(list: List): list is List & ContainerType {
  return list instanceof ContainerType && list.parts.length === 2;
}

/** The conversion between two different numeric kinds, if the second holds every value of the first. */
function widening(from: Kind, to: Kind): Conversion | undefined {
  if (from === Kind.F32 || from === Kind.F64) return to === Kind.F64 ? unchanged : undefined;
  const [[least, greatest], [newLeast, newGreatest]] = [WHOLE_NUMBERS[from]!, WHOLE_NUMBERS[to]!];
  if (least < newLeast || greatest > newGreatest) return undefined;
  return to === Kind.I64 || to === Kind.U64 ? (value) => BigInt(value as number) : unchanged;
}

/**
 * The conversion of a whole object. A user's `convert` maps each element if both types are containers, and else the value.
 * @throws TypeMismatchError if there is no `convert`, and the types allow data to be lost.
 */
export function conversionFor(name: string, from: Type, to: Type, convert: Conversion | undefined): Conversion {
  const planner = new Planner(name);
  if (!convert) return planner.plan(from, to);
  return isContainer(unwrapped(from)) && isContainer(unwrapped(to)) ? planner.elements(convert) : convert;
}
