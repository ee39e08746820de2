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

/** The fields of a patch, by name. */
export type Changes = Readonly<Record<string, unknown>>;

/** Stands in the place of a value in an overwrite, which then writes only these fields of a struct. */
export class StructPatch {
  constructor(readonly changes: Changes) {}
}

function isRecord(value: unknown): value is Changes {
  return typeof value === 'object' && value !== null && isPlainObject(value);
}

/** Checks the argument of `patch`, and runs its getters. Call it before looking for the element. */
export function changesOf(fields: unknown): Changes {
  if (isRecord(fields)) return { ...fields };
  throw new TypeError(`patch takes a plain object of the fields to write, such as { stock: 3 }, not ${show(fields)}.`);
}

/**
 * What to overwrite an element with in order to patch it. A record that is not stored field by field, such as one of
 * `t.any` or `t.json`, is replaced by a changed copy.
 * @param read - Gives the element's value.
 */
export function patchOf(codec: { readonly draftPatch?: unknown }, changes: Changes, read: () => unknown): unknown {
  if (codec.draftPatch) return new StructPatch(changes);
  const record = read();
  if (isRecord(record)) return { ...record, ...changes };
  throw new TypeError(`patch takes an element that is a struct or a plain object, not ${show(record)}. Write it whole.`);
}
