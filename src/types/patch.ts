import { show } from '../checks.js';
import { isPlainObject } from '../realms.js';
import type { Input } from './input.js';

/**
 * What `patch` takes for a record of the type `T`: any of its fields.
 * @category Element types
 */
export type Patch<T> = T extends Iterable<unknown> | Date
  ? never
  : T extends object ? { readonly [Name in keyof T]?: Input<T[Name]> } : never;

/** The fields of a patch, which have been read once. */
export type Changes = Readonly<Record<string, unknown>>;

/** Checks the argument of `patch`, and runs its getters. Call it before looking for the element. */
export function changesOf(fields: unknown): Changes {
  if (typeof fields === 'object' && fields !== null && isPlainObject(fields)) return { ...fields };
  throw new TypeError(`patch takes a plain object of the fields to write, such as { stock: 3 }, not ${show(fields)}.`);
}

/** A copy of `record` with other fields. It is how a value that is not stored field by field is patched. */
export function patched(record: unknown, fields: Changes): unknown {
  if (typeof record === 'object' && record !== null && isPlainObject(record)) return { ...record, ...fields };
  throw new TypeError(`patch changes the fields of a struct or a plain object, but the element is ${show(record)}. Write it whole.`);
}
