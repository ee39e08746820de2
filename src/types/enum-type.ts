import { show } from '../checks.js';
import { Feature } from '../memory/features.js';
import { Kind, type NumericArrayClass } from '../memory/layout.js';
import { checkLimits } from './check-type.js';
import { Type, ValueKind, type BlockSource, type Codec } from './type.js';

/** The most names that an error lists. */
const NAMES_SHOWN = 8;

/** An element is the position of its string among `names`. */
export class EnumType<T extends string> extends Type<T> {
  override readonly array: NumericArrayClass;
  private readonly positions: ReadonlyMap<unknown, number>;

  constructor(readonly names: readonly T[]) {
    const size = names.length <= 256 ? 1 : 2;
    super(`enum([${names.map((name) => JSON.stringify(name)).join(', ')}])`, size, size, size === 1 ? Kind.U8 : Kind.U16);
    this.array = size === 1 ? Uint8Array : Uint16Array;
    this.positions = new Map(names.map((name, position) => [name, position]));
  }

  override get features(): Feature {
    return super.features | Feature.Enum;
  }

  override get valueKind(): ValueKind {
    return ValueKind.Primitive;
  }

  bind({ space }: BlockSource): Codec<T> {
    const { names, positions } = this;
    const unpack = (position: number): T => {
      if (position < names.length) return names[position];
      throw space.damaged(`an enum of ${names.length} strings holds the position ${position}.`);
    };
    return {
      pack: (value) => positions.get(value) ?? this.refuse(value),
      unpack,
      copy: unpack,
      release() {},
      audit: unpack,
    };
  }

  private refuse(value: unknown): never {
    const { names } = this;
    const choices = names.slice(0, NAMES_SHOWN).map(show).join(', ') + (names.length > NAMES_SHOWN ? ', …' : '');
    throw new (typeof value === 'string' ? RangeError : TypeError)(`Cannot store ${show(value)} as an enum: it takes one of ${choices}.`);
  }
}

/**
 * One of a fixed list of strings, in one byte, or in two if there are more than 256. As a key it is ordered as its strings
 * are. The order of the list is part of the type.
 *
 * @example
 * ```ts
 * import * as t from 'stowage/types';
 *
 * const State = t.enum(['new', 'sold']);
 * const state: t.Infer<typeof State> = 'sold'; // 'new' | 'sold'
 * ```
 * @category Element types
 */
export function enumOf<const Name extends string>(names: readonly Name[]): Type<Name> {
  if (!Array.isArray(names) || names.length === 0) {
    throw new TypeError('t.enum takes an array of at least one string, as in t.enum([\'new\', \'sold\']).');
  }
  const seen = new Set<Name>();
  for (const name of names as readonly Name[]) {
    if (typeof name !== 'string') throw new TypeError(`t.enum takes strings, not ${show(name)}.`);
    if (seen.has(name)) throw new TypeError(`t.enum was given ${show(name)} twice.`);
    seen.add(name);
  }
  // The limit on a description keeps the list far below the 65,536 positions that two bytes can hold.
  return checkLimits(new EnumType([...seen]));
}
