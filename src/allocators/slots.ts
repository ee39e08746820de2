import type { AddressSpace } from '../memory/address-space.js';
import type { Audit } from '../memory/audit.js';
import type { Cells } from '../memory/cells.js';
import { checkArrayLength } from '../memory/heap-cells.js';
import { Kind, type Stored } from '../memory/layout.js';
import type { Pointer } from '../memory/pointer.js';
import { outOfLine } from '../out-of-line.js';
import { draftOf, writeDraft } from '../types/draft.js';
import { StructPatch } from '../types/patch.js';
import type { Codec, Type } from '../types/type.js';
import { rebound, type Allocator } from './allocator.js';

/**
 * Everything that a structure does with elements, for one allocator: the accessor that lets one implementation serve
 * both address spaces. A change packs the new element first, which is all that can fail, and only then puts it in place.
 *
 * There are no subclasses, so that calls to it are inlined however many element types a process uses.
 */
export class Slots<T = unknown> {
  readonly type: Type<T>;
  readonly space: AddressSpace;
  readonly cells: Cells;
  readonly codec: Codec<T>;
  readonly owning: boolean;
  /** The kind of a plain element, whose check is done in line; else `Record`. */
  readonly plainKind: Kind;
  private readonly nests: boolean;
  readonly cellKind: Kind;
  private readonly derived = new Map<unknown, unknown>();

  constructor(readonly allocator: Allocator<T>) {
    const { type, space } = allocator;
    this.type = type;
    this.space = space;
    this.cells = space.cells(type);
    this.codec = type.bind(allocator);
    this.cellKind = this.cells.kind;
    this.owning = type.owning;
    this.nests = type.nests;
    this.plainKind = type.plain ? type.kind : Kind.Record;
  }

  // These compare numbers, because testing a field for truth takes the engine a dozen instructions.

  /** Whether a run is a plain array that can hold references. */
  get references(): boolean {
    return this.cellKind === Kind.Reference;
  }

  /** Whether an element is stored as the value itself. */
  get plain(): boolean {
    return this.plainKind !== Kind.Record;
  }

  /** Something that depends on the allocator alone, and is worth making only once for all its containers. */
  memo<Result>(key: unknown, create: (slots: this) => Result): Result {
    let result = this.derived.get(key) as Result | undefined;
    if (result === undefined) this.derived.set(key, (result = create(this)));
    return result;
  }

  /** The slots of the allocator rebound to `type`. */
  rebind<U>(type: Type<U>): Slots<U> {
    return this.memo(type, () => new Slots(rebound(this.allocator, type)));
  }

  /** Whether an element stored here may be moved to a slot of `other` as it is. */
  sharesWith(other: Slots): boolean {
    return this === other || (this.type.description === other.type.description && this.allocator.equals(other.allocator));
  }

  pack(value: unknown): Stored {
    const kind = this.plainKind;
    return kind === Kind.Reference || (kind === Kind.F64 && typeof value === 'number') ? value : this.codec.pack(value);
  }

  unpack(stored: Stored): T {
    return this.plain ? (stored as T) : this.codec.unpack(stored);
  }

  /** The value in a form that outlasts the element. */
  copy(stored: Stored): T {
    return this.plain ? (stored as T) : this.codec.copy(stored);
  }

  release(stored: Stored): void {
    if (this.owning === true) this.codec.release(stored);
  }

  peek(run: Pointer, index: number): Stored {
    return this.references ? (run as unknown as Stored[])[index] : this.cells.peek(run, index);
  }

  put(run: Pointer, index: number, stored: Stored): void {
    if (this.references) (run as unknown as Stored[])[index] = stored;
    else this.cells.put(run, index, stored);
  }

  load(run: Pointer, index: number): T {
    outOfLine(this);
    return this.unpack(this.peek(run, index));
  }

  /** Puts `stored` in the place of an element, and frees the old one. */
  replace(run: Pointer, index: number, stored: Stored): void {
    const old = this.owning ? this.peek(run, index) : undefined;
    this.put(run, index, stored);
    this.release(old);
  }

  /**
   * Packs `value` in the place of an element, and frees the old one, but for the containers that `value` writes back to
   * their own places. The caller sees to it that the slot stays where it is.
   */
  overwrite(run: Pointer, index: number, value: unknown): void {
    if (this.nests || value instanceof StructPatch) writeDraft(draftOf(this.codec, value), this.cells, run, index);
    else this.replace(run, index, this.pack(value));
  }

  move(from: Pointer, fromIndex: number, to: Pointer, toIndex: number, count: number): void {
    if (count > 0) this.cells.move(from, fromIndex, to, toIndex, count);
  }

  /** Lets the collector have what vacated slots still refer to. Writing 0 keeps an array of numbers unboxed. */
  forget(run: Pointer, index: number, count: number): void {
    if (this.references) for (let i = 0; i < count; i++) (run as unknown as Stored[])[index + i] = 0;
  }

  /** Frees what some elements own, and vacates their slots. */
  destroy(run: Pointer, index: number, count: number): void {
    if (this.owning) for (let i = 0; i < count; i++) this.codec.release(this.peek(run, index + i));
    this.forget(run, index, count);
  }

  /** Checks and claims what some elements own. */
  audit(run: Pointer, index: number, count: number, audit: Audit): void {
    if (!this.plain) for (let i = 0; i < count; i++) this.codec.audit(this.peek(run, index + i), audit);
  }

  /** Packs all of `values`, or keeps nothing. */
  packAll(values: Iterable<unknown>): Stored[] {
    const packed: Stored[] = [];
    try {
      for (const value of values) {
        checkArrayLength(packed.length + 1);
        packed.push(this.pack(value));
      }
    } catch (error) {
      this.releaseAll(packed);
      throw error;
    }
    return packed;
  }

  releaseAll(packed: readonly Stored[]): void {
    if (this.owning) for (const stored of packed) this.codec.release(stored);
  }
}

const slotsByAllocator = /* @__PURE__ */ new WeakMap<object, Slots>();

/** The slots of an allocator, made once. */
export function slotsOf<T>(allocator: Allocator<T>): Slots<T> {
  let slots = slotsByAllocator.get(allocator);
  if (slots === undefined) slotsByAllocator.set(allocator, (slots = new Slots(allocator)));
  return slots as Slots<T>;
}
