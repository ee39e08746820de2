import { show } from '../../checks.js';
import type { Field, NumericArrayClass } from '../../memory/layout.js';
import { checkLimits, checkType } from '../../types/check-type.js';
import type { BlockSource, Codec, Type } from '../../types/type.js';
import { WrapperType } from './wrapper-type.js';

/** How the description of every type with this alias starts. */
export function aliasPrefix(name: unknown): string {
  if (typeof name !== 'string' || name === '') throw new TypeError(`The alias of a type is a name such as 'Node', not ${show(name)}.`);
  return `alias(${JSON.stringify(name)}, `;
}

class AliasType<T> extends WrapperType<T> {
  override readonly array: NumericArrayClass | undefined;
  override readonly fields: readonly Field[] | undefined;

  constructor(name: string, inner: Type<T>) {
    super(`${aliasPrefix(name)}${inner.description})`, inner, inner);
    this.array = inner.array;
    this.fields = inner.fields;
  }

  override get plain(): boolean {
    return this.inner.plain;
  }

  bind(owner: BlockSource): Codec<T> {
    return this.inner.bind(owner);
  }
}

/**
 * `type` under a name, which makes it a type of its own. `t.pointer(name)` points to it, so types can point to
 * themselves and to each other. It also tells apart unique objects that would otherwise have the same type.
 *
 * @example
 * ```ts
 * import * as t from 'stowage/types';
 *
 * const Person = t.alias('Person', t.struct({ name: t.string, friends: t.vector(t.pointer('Person')) }));
 * ```
 * @category Element types
 */
export function alias<T>(name: string, type: Type<T>): Type<T> {
  checkType(type, 'The second argument of t.alias');
  return checkLimits(new AliasType(name, type));
}
