import type { Slots } from '../../allocators/slots.js';
import { checkFunction, show } from '../../checks.js';
import type { Stored } from '../../memory/layout.js';
import type { Pointer } from '../../memory/pointer.js';
import type { RawOptions } from '../../storage/config.js';
import { hashAny, hasherFor, type Hasher } from './hashers.js';

/** How a hash container tells keys apart. */
export interface KeyRules {
  readonly hash: Hasher;
  /** Whether a stored key equals `key`, which may be anything. */
  readonly matches: (stored: Stored, key: unknown) => boolean;
  /** The user's `hash` and `equals`, if these are their rules. */
  readonly custom: RawOptions | undefined;
}

function checkHash(hash: unknown): unknown {
  if (typeof hash === 'number' || typeof hash === 'string' || typeof hash === 'bigint') return hash;
  throw new TypeError(`hash returned ${show(hash)}, but must return a number, a string or a bigint, as (user) => user.id does.`);
}

function checkEquality(equal: unknown): boolean {
  if (typeof equal === 'boolean') return equal;
  throw new TypeError(`equals returned ${show(equal)}, but must return true or false, as (a, b) => a.id === b.id does.`);
}

/** The rules of the key type, or those of the `hash` and `equals` options, which it checks. */
export function keyRules(keys: Slots, options: RawOptions): KeyRules {
  const { type, space } = keys;
  const { hash, equals } = options as { hash?: (key: unknown) => unknown; equals?: (a: unknown, b: unknown) => unknown };
  if (hash === undefined && equals === undefined) {
    const matches: KeyRules['matches'] = type.text
      ? (body, key) => typeof key === 'string' && space.compareText(body as Pointer, key, 0) === 0
      : (stored, key) => type.equals(keys.unpack(stored), key);
    return { hash: hasherFor(type), matches, custom: undefined };
  }
  checkFunction(hash, 'hash, which goes with equals,');
  checkFunction(equals, 'equals, which goes with hash,');
  return {
    // Hashing the result once more spreads a poor one, and brings in the seed.
    hash: (key, seed0, seed1) => hashAny(checkHash(hash!(key)), seed0, seed1),
    matches: (stored, key) => checkEquality(equals!(keys.unpack(stored), key)),
    custom: { hash, equals },
  };
}
