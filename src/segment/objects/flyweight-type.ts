import type { Allocator } from '../../allocators/allocator.js';
import { arenaOf } from '../../allocators/arena-link.js';
import { StdAllocator } from '../../allocators/std-allocator.js';
import { hasherFor } from '../../containers/hash/hashers.js';
import { LINK } from '../../types/block-type.js';
import { checkLimits, checkPortable, checkType } from '../../types/check-type.js';
import type { BlockSource, Codec, Type } from '../../types/type.js';
import { Flyweights } from './flyweights.js';
import { WrapperType } from './wrapper-type.js';

class FlyweightType<T> extends WrapperType<T> {
  constructor(inner: Type<T>) {
    super(`flyweight(${inner.description})`, LINK, inner);
  }

  override get owning(): boolean {
    return true;
  }

  bind(owner: BlockSource): Codec<T> {
    const flyweights = Flyweights.of(owner.space);
    if (!flyweights) return this.inner.bind(owner);
    const table = flyweights.tableFor(this.inner);
    const onHeap = this.inner.bind(new StdAllocator());
    const read = (entry: number): T => table.read(entry) as T;
    // An arena frees its elements without visiting them, so it counts their references and gives them back itself.
    const arena = arenaOf(owner as Allocator<unknown>);
    const hold = (entry: number, change: number): number => {
      arena?.hold(entry, change, () => table.release(entry));
      return entry;
    };
    return {
      // A round trip on the heap checks and rounds the value, and runs its getters before any lock is taken.
      pack: (value) => hold(table.retain(onHeap.unpack(onHeap.pack(value))), 1),
      unpack: read,
      copy: read,
      release: (entry: number) => table.release(hold(entry, -1)),
      audit: (entry: number) => flyweights.auditUser(table, entry),
    };
  }
}

/**
 * Values of `type`, of which equal ones are stored once per segment, counted, and freed with their last user. An
 * element takes 4 bytes. Any thread may write one, and it can be a key. On the heap it is the same as `type`.
 *
 * @example
 * ```ts
 * import { Segment } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const segment = Segment.heap({ size: 1 << 16 });
 * const countries = segment.construct('countries', t.vector(t.flyweight(t.string)));
 * countries.resize(5000, 'Saint Vincent and the Grenadines'); // one copy of the text
 * ```
 * @param type - Any type that reads as a value: no container, array or lock, and not `t.any`.
 * @category Element types
 */
export function flyweight<T>(type: Type<T>): Type<T> {
  checkType(type, 'The argument of t.flyweight');
  checkPortable(type);
  try {
    hasherFor(type);
  } catch (cause) {
    const message = `A flyweight is shared and cannot change, so it cannot be ${type.description}. Use t.json() or a struct.`;
    throw new TypeError(message, { cause });
  }
  return checkLimits(new FlyweightType(type));
}
