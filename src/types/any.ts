import { Kind, type Stored } from '../memory/layout.js';
import { ScalarType, type Type } from './type.js';

class AnyType extends ScalarType<unknown> {
  constructor() {
    super('any', 8, 8, Kind.Reference);
  }

  override get plain(): boolean {
    return true;
  }

  override get portable(): boolean {
    return false;
  }

  pack(value: unknown): Stored {
    return value;
  }
}

export const ANY: Type = /* @__PURE__ */ new AnyType();

/**
 * Any JavaScript value, held by reference. It is the default, and only the heap can hold it.
 * @category Element types
 */
export function any<T = unknown>(): Type<T> {
  return ANY as Type<T>;
}
