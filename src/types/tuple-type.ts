import { RecordType } from './record-type.js';
import type { Type } from './type.js';

export class TupleType<T extends readonly unknown[]> extends RecordType<T> {
  constructor(parts: readonly Type[]) {
    super(`tuple(${parts.join(', ')})`, parts);
  }

  split(value: unknown): readonly unknown[] | undefined {
    return Array.isArray(value) && value.length === this.parts.length ? value : undefined;
  }

  join(values: unknown[]): T {
    return Object.freeze(values) as T;
  }
}
