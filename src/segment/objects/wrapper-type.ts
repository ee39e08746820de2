import type { Layout } from '../../memory/layout.js';
import { Type, ValueKind } from '../../types/type.js';

/** A type that has the values of another. */
export abstract class WrapperType<T> extends Type<T> {
  constructor(description: string, layout: Layout, readonly inner: Type<T>) {
    super(description, layout.size, layout.alignment, layout.kind, [inner]);
  }

  override get valueKind(): ValueKind {
    return ValueKind.Wrapped;
  }

  override rounded(value: T): T {
    return this.inner.rounded(value);
  }

  override equals(a: T, b: T): boolean {
    return this.inner.equals(a, b);
  }
}

/** `type` without the aliases and flyweights around it. */
export function unwrapped(type: Type): Type {
  return type instanceof WrapperType ? unwrapped(type.inner) : type;
}
