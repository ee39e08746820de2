import type { Type } from './type.js';

/** What a container tells any copy of this package, of whatever version, under `Symbol.for('stowage.container')`. */
export interface Traits<T = unknown> {
  readonly type: Type<T>;
  /** Whether the order of a walk means nothing, so that it has an `equals` of its own. */
  readonly unordered: boolean;
}

/** The traits of a container of any copy of the package; `undefined` for anything else. */
export function findTraits<T>(value: unknown): Traits<T> | undefined {
  return (value as Record<symbol, Traits<T> | undefined> | undefined)?.[Symbol.for('stowage.container')];
}
