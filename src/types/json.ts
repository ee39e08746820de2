import { figure, show } from '../checks.js';
import type { AddressSpace } from '../memory/address-space.js';
import type { Pointer } from '../memory/pointer.js';
import { isPlainObject } from '../realms.js';
import { BodyType } from './bodies.js';
import { ValueKind, type Type } from './type.js';

/** The most levels of arrays and objects. Writing, comparing and hashing recurse, and the stack ends near twice this. */
const MAX_JSON_DEPTH = 1000;

function survivesJson(value: unknown): boolean {
  if (typeof value === 'object') return value === null || Array.isArray(value) || isPlainObject(value);
  return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
}

/** Stops at whatever `JSON.stringify` would change or drop, except a property set to `undefined`. */
function refuseLoss(holder: Record<string, unknown>, key: string, converted: unknown): unknown {
  const value = holder[key];
  if (value === undefined && !Array.isArray(holder)) return undefined;
  if (survivesJson(value) && value === converted) return value;
  throw new TypeError(
    `Cannot store ${show(value)}${key === '' ? '' : ` (at ${show(key)})`} as json: ` +
      'it takes null, booleans, finite numbers, strings, arrays and plain objects.',
  );
}

/** Throws unless a value that is being written nests within the limit. `within` holds the arrays and objects around it. */
function checkDepth(within: object[], holder: object, value: object): void {
  while (within.length > 0 && within.at(-1) !== holder) within.pop();
  if (within.push(value) > MAX_JSON_DEPTH) throw new RangeError(`A json value may nest ${figure(MAX_JSON_DEPTH)} deep at most.`);
}

function nestsWithin(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return true;
  if (levels === 0) return false;
  for (const member of Array.isArray(value) ? value : Object.values(value)) if (!nestsWithin(member, levels - 1)) return false;
  return true;
}

/** `JSON.parse` reads `1e999` as `Infinity`, which could not be stored again. */
function isFiniteThroughout(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'number' || Number.isFinite(value);
  return Object.values(value).every(isFiniteThroughout);
}

function equalJson(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a === b;
  if (Array.isArray(a) !== Array.isArray(b) || !survivesJson(a) || !survivesJson(b)) return false;
  const [left, right] = [a, b].map((side) => new Map(Object.entries(side).filter(([, value]) => value !== undefined)));
  return left.size === right.size && [...left].every(([key, value]) => equalJson(value, right.get(key)));
}

class JsonType extends BodyType<unknown> {
  override get valueKind(): ValueKind {
    return ValueKind.Json;
  }

  encode(value: unknown): string {
    if (value === undefined) throw new TypeError('Cannot store undefined as json. Use null, or t.optional(t.json()).');
    const within: object[] = [];
    return JSON.stringify(value, function (this: Record<string, unknown>, key, converted: unknown) {
      if (typeof converted === 'object' && converted !== null) checkDepth(within, this, converted);
      return refuseLoss(this, key, converted);
    });
  }

  decode(space: AddressSpace, body: Pointer): unknown {
    const text = space.readText(body);
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      throw space.damaged(`a json element holds ${show(text)}, which is not JSON.`);
    }
    // Each level takes two brackets, so a short text needs no walk.
    if (text.length <= 2 * MAX_JSON_DEPTH || nestsWithin(value, MAX_JSON_DEPTH)) return value;
    throw space.damaged(`a json element nests more than ${figure(MAX_JSON_DEPTH)} deep.`);
  }

  protected override checkBody(space: AddressSpace, body: Pointer): void {
    if (!isFiniteThroughout(this.decode(space, body))) throw space.damaged('a json element holds a number that is too large.');
  }

  override equals(a: unknown, b: unknown): boolean {
    return equalJson(a, b);
  }
}

const JSON_TYPE = /* @__PURE__ */ new JsonType('json');

/**
 * Any value that JSON holds without loss, stored as text. It reads as a copy. A `Date`, a `Map` or NaN is refused;
 * a property that is `undefined` counts as absent, and -0 reads as 0. Arrays and objects may nest 1,000 deep.
 * @category Element types
 */
export function json<T = unknown>(): Type<T> {
  return JSON_TYPE as Type<T>;
}
