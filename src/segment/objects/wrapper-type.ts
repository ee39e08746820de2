import { Type } from '../../types/type.js';
import type { Layout } from '../../memory/layout.js';

/** A type that has the values of another. */
export abstract class WrapperType<T> extends Type<T> {
  constructor(description: string, layout: Layout, readonly inner: Type<T>) {
    super(description, layout.size, layout.alignment, layout.kind, [inner]);
  }

  override rounded(value: T): T {
    return this.inner.rounded(value);
  }

  override equals(a: T, b: T): boolean {
    return this.inner.equals(a, b);
  }
}
