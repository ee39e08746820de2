import { figure } from '../checks.js';
import { isBytes, isDate, isPlainObject } from '../realms.js';
import { sameValueZero } from '../types/type.js';
import { identityOf } from './hash/identity.js';

/** Hashing and comparing recurse, so a cycle has to be stopped before the stack ends. */
const MAX_DEPTH = 500;

type Members = Record<string, unknown>;

function deeper(depth: number): number {
  if (depth < MAX_DEPTH) return depth + 1;
  throw new RangeError(`byValue cannot take a key that contains itself, or that nests more than ${figure(MAX_DEPTH)} deep.`);
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** A text that two values share exactly if they are equal. The table hashes it with its own seed, so collisions cannot be chosen. */
function encode(value: unknown, depth: number): string {
  if (typeof value === 'string') return `${value.length}"${value}`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return `#${identityOf(value)}`;
  if (typeof value === 'symbol') {
    const name = Symbol.keyFor(value);
    return name === undefined ? `#${identityOf(value)}` : `@${encode(name, depth)}`;
  }
  if (!isObject(value)) return String(value);
  if (Array.isArray(value)) {
    let text = '[';
    for (const element of value) text += `${encode(element, deeper(depth))},`;
    return `${text}]`;
  }
  if (isDate(value)) return `D${value.getTime()}`;
  if (isBytes(value)) return `<${value.join()}>`;
  if (!isPlainObject(value)) return `#${identityOf(value)}`;
  let text = '{';
  for (const name of Object.keys(value).sort()) text += `${encode(name, depth)}:${encode((value as Members)[name], deeper(depth))},`;
  return `${text}}`;
}

function equalElements(a: ArrayLike<unknown>, b: ArrayLike<unknown>, depth: number): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!equal(a[i], b[i], deeper(depth))) return false;
  return true;
}

function equal(a: unknown, b: unknown, depth: number): boolean {
  if (a === b || !isObject(a) || !isObject(b)) return sameValueZero(a, b);
  if (Array.isArray(a)) return Array.isArray(b) && equalElements(a, b, depth);
  if (isDate(a)) return isDate(b) && sameValueZero(a.getTime(), b.getTime());
  if (isBytes(a)) return isBytes(b) && equalElements(a, b, depth);
  if (!isPlainObject(a) || !isPlainObject(b)) return false;
  const names = Object.keys(a);
  return names.length === Object.keys(b).length && names.every((name) =>
    Object.prototype.propertyIsEnumerable.call(b, name) && equal((a as Members)[name], (b as Members)[name], deeper(depth)));
}

/**
 * The `hash` and `equals` of a hash container whose keys are arrays, dates, byte arrays or plain objects, and count as the
 * same if their contents do. The order of an object's properties does not matter. Anything else, such as an instance of a
 * class, is compared as in a `Map`. Do not change a key while it is in the container.
 *
 * @example
 * ```ts
 * import { byValue, HashSet } from 'stowage';
 *
 * const visited = new HashSet([{ x: 1, y: 2 }], byValue);
 * console.log(visited.has({ y: 2, x: 1 })); // true
 * ```
 * @category Containers
 */
export const byValue: {
  /** A text that equal keys share. It throws a `RangeError` for a key that contains itself or nests over 500 deep. */
  readonly hash: <T>(key: T) => string;
  /** Whether two keys have equal contents. */
  readonly equals: <T>(a: T, b: T) => boolean;
} = /* @__PURE__ */ Object.freeze({
  hash: (key: unknown): string => encode(key, 0),
  equals: (a: unknown, b: unknown): boolean => equal(a, b, 0),
});
