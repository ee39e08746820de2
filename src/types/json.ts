import { show } from '../checks.js';
import type { AddressSpace } from '../memory/address-space.js';
import type { Pointer } from '../memory/pointer.js';
import { BodyType } from './bodies.js';
import type { Type } from './type.js';

function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function survivesJson(value: unknown): boolean {
  if (typeof value === 'object') return value === null || Array.isArray(value) || isPlainObject(value);
  return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
}

/** A replacer that stops at whatever `JSON.stringify` would change or drop, except a property set to `undefined`. */
function refuseLoss(this: Record<string, unknown>, key: string, converted: unknown): unknown {
  const value = this[key];
  if (value === undefined && !Array.isArray(this)) return undefined;
  if (survivesJson(value) && value === converted) return value;
  throw new TypeError(
    `Cannot store ${show(value)}${key === '' ? '' : ` (at ${show(key)})`} as json: ` +
      'it takes null, booleans, finite numbers, strings, arrays and plain objects.',
  );
}

function equalJson(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a === b;
  if (Array.isArray(a) !== Array.isArray(b) || !survivesJson(a) || !survivesJson(b)) return false;
  const [left, right] = [a, b].map((side) => new Map(Object.entries(side).filter(([, value]) => value !== undefined)));
  return left.size === right.size && [...left].every(([key, value]) => equalJson(value, right.get(key)));
}

class JsonType extends BodyType<unknown> {
  encode(value: unknown): string {
    if (value === undefined) throw new TypeError('Cannot store undefined as json. Use null, or t.optional(t.json()).');
    return JSON.stringify(value, refuseLoss);
  }

  decode(space: AddressSpace, body: Pointer): unknown {
    const text = space.readText(body);
    try {
      return JSON.parse(text);
    } catch {
      throw space.damaged(`a json element holds ${show(text)}, which is not JSON.`);
    }
  }

  override equals(a: unknown, b: unknown): boolean {
    return equalJson(a, b);
  }
}

const JSON_TYPE = /* @__PURE__ */ new JsonType('json');

/**
 * Any value that JSON holds without loss, stored as text. It reads as a copy. A `Date`, a `Map` or NaN is refused;
 * a property that is `undefined` counts as absent.
 * @category Element types
 */
export function json<T = unknown>(): Type<T> {
  return JSON_TYPE as Type<T>;
}
