import type { AddressSpace } from '../../memory/address-space.js';
import { Kind, type Stored } from '../../memory/layout.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import { checkLimits, checkPortable, checkType } from '../../types/check-type.js';
import { ScalarType, type BlockSource, type Codec, type Type } from '../../types/type.js';
import { aliasPrefix } from './alias-type.js';
import { checkHandle, danglingError, objectFor, TypeCheck } from './object-layout.js';

/** Above 0 while this thread copies stored elements, whose pointers may have been dangling before. */
let copying = 0;

/** Runs `copy`, during which a dangling handle may be written. */
export function keepingDanglingPointers<Result>(copy: () => Result): Result {
  copying++;
  try {
    return copy();
  } finally {
    copying--;
  }
}

/** Its element is a handle as an f64, or 0 for null. On the heap it is its own codec, with no target to check. */
export class PointerType extends ScalarType<number | null> {
  override readonly array = Float64Array;

  /** @param accepts - Tests the description of a target, which must otherwise equal `target`. */
  constructor(private readonly target: string, parts: readonly Type[], private readonly accepts?: (description: string) => boolean) {
    super(`pointer(${target})`, 8, 8, Kind.F64, parts);
  }

  override get owning(): boolean {
    return false;
  }

  override get rounds(): boolean {
    return false;
  }

  pack(handle: unknown): Stored {
    if (handle === null) return 0;
    checkHandle(handle);
    return handle;
  }

  override unpack(stored: Stored): number | null {
    return stored === 0 ? null : (stored as number);
  }

  override bind(owner?: BlockSource): Codec<number | null> {
    const space: AddressSpace = owner!.space;
    return space.kind === 'segment' ? this.checkedIn(space as SegmentSpace) : this;
  }

  private checkedIn(space: SegmentSpace): Codec<number | null> {
    const targets = new TypeCheck(space, this.target, this.accepts);
    const unpack = (stored: Stored): number | null => {
      if (Number.isSafeInteger(stored) && (stored as number) >= 0) return this.unpack(stored);
      throw space.damaged('a pointer holds no handle.');
    };
    return {
      pack: (value) => {
        const handle = this.pack(value) as number;
        if (handle === 0) return 0;
        const object = objectFor(space, handle);
        if (object !== 0) targets.check(object);
        else if (copying === 0) throw danglingError(handle);
        return handle;
      },
      unpack,
      copy: unpack,
      release() {},
      audit: unpack,
    };
  }
}

/**
 * The handle of another object in the same segment, or `null`. It does not own its target. Writing one checks that the
 * target lives and is of the right type, and `segment.fromHandle` checks again when it follows one.
 *
 * @example
 * ```ts
 * import { Segment } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const Stop = t.alias('Stop', t.struct({ name: t.string, next: t.pointer('Stop') }));
 * const segment = Segment.heap({ size: 1 << 16 });
 * const last = segment.constructAnonymous(Stop, { name: 'Harbour', next: null });
 * const first = segment.construct('route', Stop, { name: 'Market', next: segment.handleOf(last) });
 * segment.fromHandle(first.value.next!, Stop).value.name; // => 'Harbour'
 * ```
 * @param target - The type of the target, or the name that {@link alias} gives it.
 * @category Element types
 */
export function pointer(target: Type | string): Type<number | null> {
  if (typeof target === 'string') {
    const prefix = aliasPrefix(target);
    return checkLimits(new PointerType(JSON.stringify(target), [], (description) => description.startsWith(prefix)));
  }
  checkType(target, 'The argument of t.pointer, unless it is the name from a t.alias,');
  checkPortable(target);
  return checkLimits(new PointerType(target.description, [target]));
}
