import { BitArray } from '#heap/containers/bit-set/bit-array.js';
import type { Allocator } from '../../allocators/allocator.js';
import type { Slots } from '../../allocators/slots.js';
import { checkCount, figure, isIterable, show } from '../../checks.js';
import type { Walk } from '../../iterators/walk.js';
import { Feature } from '../../memory/features.js';
import type { RawOptions } from '../../storage/config.js';
import { Structure } from '../../storage/structure.js';
import { ANY } from '../../types/any.js';
import type { Nested } from '../../types/input.js';
import { bool } from '../../types/numbers.js';
import type { Type } from '../../types/type.js';
import { containerType, type StoredOptions } from '../container-type.js';
import { checkOwnCopy, Container } from '../container.js';
import { copyOf } from '../copying.js';
import { attach, HANDLE, structureOf, type Handle } from '../handle.js';
import { construct, ContainerKind } from '../kind.js';
import { Operation } from './word-loops.js';

function bitSlots(slots: Slots): Slots {
  const { type } = slots;
  if (type === bool) return slots;
  if (type === ANY) return slots.rebind(bool) as Slots;
  throw new TypeError(`The allocator of a BitSet has the type t.bool, not ${type.description}.`);
}

// The words are in a typed array under the default allocator too, so the heap's copy serves that as well.
const BIT_SET = /* @__PURE__ */ new ContainerKind({
  name: 'BitSet', options: ['size'], features: Feature.BitSet, elementSlots: bitSlots, Plain: BitArray, Heap: BitArray, segment: 'BitArray',
});

/**
 * The options of a {@link BitSet}.
 * @category Containers
 */
export interface BitSetOptions<A> {
  /** The number of bits. Those that no item gives are off. */
  readonly size?: number;
  /** Where its memory comes from. The allocator's type is `t.bool`. */
  readonly allocator?: A & Allocator<boolean>;
}

/** Gives a new structure the size that the options ask for, if they do. */
function sized(bits: BitArray, options: unknown): BitArray {
  const size = (options as RawOptions | undefined)?.size as number | undefined;
  if (size === undefined) return bits;
  try {
    checkCount(size, 'size');
    if (size < bits.length) throw new RangeError(`${figure(bits.length)} bits do not fit a BitSet with a size of ${figure(size)}.`);
    bits.resize(size, false);
  } catch (error) {
    bits.destroy();
    throw error;
  }
  return bits;
}

function combine(target: BitSet, operation: Operation, other: BitSet): void {
  const bits = structureOf(target);
  bits.checkIdle();
  if (!(other instanceof BitSet)) {
    checkOwnCopy(other);
    throw new TypeError(`Expected a BitSet, not ${show(other)}.`);
  }
  const { size } = structureOf(other);
  if (size !== bits.length) throw new RangeError(`Cannot combine bit sets of ${figure(bits.length)} and ${figure(size)} bits: resize() one first.`);
  bits.combine(operation, structureOf(other));
}

/**
 * A row of bits, packed 32 to a word, as `boost::dynamic_bitset` is. Its elements are booleans, and `size` counts them
 * whether they are on or off. So `clear()` makes the size 0, as on any container; `fill(false)` turns all bits off.
 *
 * @example
 * ```ts
 * import { BitSet } from 'stowage';
 *
 * const seats = new BitSet({ size: 100 });
 * seats.set(7);
 * seats.set(42);
 * console.log(seats.get(7), seats.count(), seats.nextSet(8), seats.nextSet(43)); // true 2 42 -1
 * ```
 * @category Containers
 */
export class BitSet<A extends Allocator<boolean> = Allocator<boolean>> extends Container<boolean, A> {
  /** @internal */
  declare readonly [HANDLE]: Handle<BitArray>;

  /** A bit set of `size` bits, all off; or of none. */
  constructor(options?: BitSetOptions<A>);
  /** A bit set of `items`, extended to `size` if that is given. */
  constructor(items?: Iterable<boolean> | null, options?: BitSetOptions<A>);
  constructor(first?: unknown, second?: unknown) {
    super();
    const options = isIterable(first) ? second : (first ?? second);
    attach(this, first instanceof Structure ? first : sized(construct(BIT_SET, first, second), options));
  }

  /** The number of bits, on or off. */
  get size(): number {
    return this[HANDLE].structure.size;
  }

  /**
   * Whether the bit at `index` is on.
   * @throws RangeError if there is none.
   */
  get(index: number): boolean {
    return this[HANDLE].structure.get(index);
  }

  /**
   * Turns the bit at `index` on, or off.
   * @throws RangeError if there is none.
   */
  set(index: number, on = true): void {
    this[HANDLE].structure.set(index, on);
  }

  /** Inverts every bit. */
  flip(): void;
  /**
   * Inverts the bit at `index`.
   * @throws RangeError if there is none.
   */
  flip(index: number): void;
  flip(index?: number): void {
    // An index that is undefined by mistake must not invert the whole set.
    if (arguments.length === 0) this[HANDLE].structure.flipAll();
    else this[HANDLE].structure.flip(index!);
  }

  /** Turns every bit on, or off. */
  fill(on: boolean): void {
    structureOf(this).fill(on);
  }

  /** Cuts the set to `size` bits, or extends it with bits that are off, or `on`. If it throws, nothing has changed. */
  resize(size: number, on = false): void {
    checkCount(size, 'size');
    structureOf(this).resize(size, on);
  }

  /** The number of bits that are on. O(n / 32). */
  count(): number {
    return this[HANDLE].structure.count();
  }

  /** The index of the first bit at or after `from` that is on, or -1 if there is none. */
  nextSet(from = 0): number {
    if (from >>> 0 !== from) checkCount(from, 'from');
    return this[HANDLE].structure.nextSet(from);
  }

  /**
   * Leaves on only the bits that are on in `other` too. O(n / 32).
   * @throws RangeError if the sizes differ.
   */
  and(other: BitSet): this {
    combine(this, Operation.And, other);
    return this;
  }

  /**
   * Turns on the bits that are on in `other`. O(n / 32).
   * @throws RangeError if the sizes differ.
   */
  or(other: BitSet): this {
    combine(this, Operation.Or, other);
    return this;
  }

  /**
   * Inverts the bits that are on in `other`. O(n / 32).
   * @throws RangeError if the sizes differ.
   */
  xor(other: BitSet): this {
    combine(this, Operation.Xor, other);
    return this;
  }

  /** Gives back the memory that the bits do not need. */
  shrinkToFit(): void {
    structureOf(this).shrinkToFit();
  }

  [Symbol.iterator](): Walk<boolean> {
    return this[HANDLE].structure[Symbol.iterator]();
  }

  /** A copy, with the same allocator unless `options` gives another. A `size` extends it. */
  clone<B extends Allocator<boolean> = A>(options?: BitSetOptions<B>): BitSet<B> {
    return new BitSet(sized(copyOf(structureOf(this), options), options));
  }

  override swap(other: BitSet): void {
    super.swap(other);
  }
}

/**
 * A nested or named {@link BitSet}. It is written from booleans, and `resize` gives it its size.
 * @category Element types
 */
export function bitSet(options?: StoredOptions): Type<BitSet & Nested> {
  return containerType<BitSet>('bitSet', BitSet, BIT_SET, [], options, undefined, { element: bool });
}
