import { Container } from '../../containers/container.js';
import { isPlainObject } from '../../realms.js';
import type { Primitive } from '../../sync/primitive.js';
import { FixedArray } from './fixed-array.js';
import { Ref } from './ref.js';

/**
 * What {@link toPlain} makes of a `T`.
 * @category Element types
 */
export type Plain<T> = T extends Date | Uint8Array | Primitive | ((...parameters: never[]) => unknown)
  ? T
  : T extends Ref<infer Value>
    ? Plain<Value>
    : T extends readonly unknown[]
      ? { -readonly [Index in keyof T]: Plain<T[Index]> }
      : T extends Record<'toArray', () => (infer Element)[]> | Map<unknown, unknown> | Set<unknown>
        ? T extends Record<'has' | 'set', unknown> & Iterable<readonly [infer Key, infer Value]>
          ? Map<Plain<Key>, Plain<Value>>
          : T extends Record<'add', unknown> & Iterable<infer Key> ? Set<Plain<Key>> : Plain<Element>[]
        : T extends object ? { -readonly [Name in keyof T]: Plain<T[Name]> } : T;

/** The copies of the values that enclose the one being copied, by which a cycle through `t.any` is closed. */
type Enclosing = Map<object, unknown>;

/** A container has the interface of the built-in collection that can hold its elements. Repeated keys need an array. */
function emptyCopyOf(value: object): object | undefined {
  if (Array.isArray(value) || value instanceof FixedArray) return [];
  if (!(value instanceof Container || value instanceof Map || value instanceof Set)) return isPlainObject(value) ? {} : undefined;
  if ('has' in value && 'set' in value) return new Map();
  return 'add' in value ? new Set() : [];
}

function copyInto(copy: object, value: object, enclosing: Enclosing): void {
  if (Array.isArray(copy)) {
    for (const element of value as Iterable<unknown>) copy.push(copyOf(element, enclosing));
  } else if (copy instanceof Set) {
    for (const key of value as Iterable<unknown>) copy.add(copyOf(key, enclosing));
  } else if (copy instanceof Map) {
    for (const [key, mapped] of value as Iterable<unknown[]>) copy.set(copyOf(key, enclosing), copyOf(mapped, enclosing));
  } else {
    const fields = copy as Record<string, unknown>;
    for (const name of Object.keys(value)) {
      // JSON may have a member of this name, and assigning to it would set the prototype.
      if (name === '__proto__') Object.defineProperty(fields, name, { writable: true, enumerable: true, configurable: true });
      fields[name] = copyOf((value as Record<string, unknown>)[name], enclosing);
    }
  }
}

function copyOf(value: unknown, enclosing: Enclosing): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Ref) return copyOf(value.value, enclosing);
  if (enclosing.has(value)) return enclosing.get(value);
  const copy = emptyCopyOf(value);
  if (!copy) return value;
  enclosing.set(value, copy);
  copyInto(copy, value, enclosing);
  enclosing.delete(value);
  return copy;
}

/**
 * A deep copy of `value` in which no container is left, so that it may leave a `read` or a transaction. Maps become
 * `Map`s and sets `Set`s. Every other container becomes an array, a multi map one of `[key, value]` pairs. A {@link Ref}
 * gives its value. Arrays and plain objects are copied, and are not frozen. Anything else, such as a lock, stays as it is.
 *
 * @example
 * ```ts
 * import { Segment, toPlain } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const segment = Segment.heap({ size: 1 << 16 });
 * const orders = segment.construct('orders', t.treeMap(t.string, t.struct({ lines: t.vector(t.u32) })), [['ada', { lines: [3, 4] }]]);
 * segment.read(() => toPlain(orders.get('ada'))); // => { lines: [3, 4] }
 * ```
 * @category Element types
 */
export function toPlain<T>(value: T): Plain<T> {
  return copyOf(value, new Map()) as Plain<T>;
}
