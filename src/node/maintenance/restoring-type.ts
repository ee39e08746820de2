import { figure, isIterable } from '../../checks.js';
import { ContainerType, type ContainerCodec } from '../../containers/container-type.js';
import type { Container } from '../../containers/container.js';
import { structureOf } from '../../containers/handle.js';
import { PriorityMap } from '../../containers/priority-map/priority-map.js';
import { UnsupportedError } from '../../errors.js';
import type { Stored } from '../../memory/layout.js';
import { ArrayType, FixedArray } from '../../segment/objects/fixed-array.js';
import { parseType } from '../../segment/objects/parse-type.js';
import { PointerType } from '../../segment/objects/pointer-type.js';
import { PrimitiveType } from '../../sync/primitive-type.js';
import type { Primitive } from '../../sync/primitive.js';
import type { BlockSource, Codec, Type } from '../../types/type.js';

/** The members by which any container is filled. One that keeps an order has `push` or `insert`. */
interface Fillable {
  readonly size: number;
  push?(element: unknown): void;
  insert?(element: unknown): void;
}

/** A structure that may be able to make room in advance. */
interface Reservable {
  reserve?(count: number): void;
}

/** What compaction and loading do differently. */
export interface RestoreRules {
  /** Stores a lock or a queue, in the state that `value` stands for. */
  packPrimitive(value: unknown, codec: Codec<Primitive>, type: Type): Stored;
  /** Whether a handle is to be stored although it leads to no object. */
  keepsDangling(handle: number): boolean;
  /** Throws unless elements of this type can be trusted to arrive in the order of the program's own comparator. */
  checkOwnOrder(type: Type): void;
  /** Is called after every few hundred elements. */
  advance?(): void;
}

const REPORT_STEP = 256;

/** `type`, with `pack` in the place of its codec's own. */
function withPack(type: Type, pack: (value: unknown, codec: Codec<never>, owner: BlockSource) => Stored): Type {
  const bind = (owner: BlockSource): Codec<unknown> => {
    const codec = type.bind(owner) as ContainerCodec<never>;
    return {
      pack: (value) => pack(value, codec, owner),
      unpack: (stored) => codec.unpack(stored),
      copy: (stored) => codec.copy(stored),
      release: (stored) => codec.release(stored),
      audit: (stored, audit) => codec.audit(stored, audit),
      ...('open' in codec && { open: codec.open.bind(codec) }),
    };
  };
  return Object.create(type, { bind: { value: bind } }) as Type;
}

/** Makes room for all elements at once where their number is known, since growing step by step leaves spare capacity. */
function reserveFor(container: Fillable, elements: Iterable<unknown>): void {
  const { size, length } = elements as { size?: number; length?: number };
  const count = size ?? length;
  if (count) (structureOf(container as unknown as Container<unknown>) as Reservable).reserve?.(count);
}

/**
 * Rebuilds types from their descriptions, such that values which were read from a segment can be written back without
 * the program that made them. They have the layout of the originals, and also take:
 * 1. the elements of a container with a comparator of the program's own, which keep the order that they arrive in;
 * 2. a pointer that dangles;
 * 3. a lock or a queue with its state.
 */
export class TypeRestorer {
  /** The types with a comparator of the program's own. */
  private readonly ownOrders = new WeakSet<Type>();
  /** Tells the key that is being inserted from those that are there already. */
  private isNewest: (key: unknown) => boolean = () => false;
  private count = 0;

  constructor(private readonly rules: RestoreRules) {}

  parse(description: string): Type {
    return parseType(description, {
      // The newest key comes after all others, so each insert appends.
      compare: (a, b) => Number(this.isNewest(a)) - Number(this.isNewest(b)),
      adapt: (type, hasOwnOrder) => this.adapt(type, hasOwnOrder),
    });
  }

  hasOwnOrder(type: Type): boolean {
    return this.ownOrders.has(type);
  }

  /** Adds elements to a container of a type that {@link parse} gave. */
  fill(container: unknown, type: Type, elements: Iterable<unknown>, owner: BlockSource): void {
    if (this.hasOwnOrder(type)) this.appendEach(container as Fillable, type, elements, owner);
    else structureOf(container as Container<unknown>).addAll(elements);
  }

  private adapt(type: Type, hasOwnOrder: boolean): Type {
    const { rules } = this;
    if (type instanceof PrimitiveType) return withPack(type, (value, codec) => rules.packPrimitive(value, codec, type));
    if (type instanceof PointerType) {
      return withPack(type, (value, codec) => (typeof value === 'number' && rules.keepsDangling(value) ? type : codec).pack(value));
    }
    if (!(type instanceof ContainerType || type instanceof ArrayType)) return type;
    // A failure leaves a part of the container behind. The callers roll back, or discard the whole file.
    const adapted: Type = withPack(type, (elements, codec, owner) => {
      if (!isIterable(elements)) return codec.pack(elements);
      const stored = codec.pack([]);
      const handle: unknown = codec.unpack(stored);
      const container = (handle instanceof FixedArray ? handle.elements : handle) as unknown as Fillable;
      reserveFor(container, elements);
      this.fill(container, adapted, this.reporting(elements), owner);
      return stored;
    });
    if (hasOwnOrder) this.ownOrders.add(adapted);
    return adapted;
  }

  private *reporting(elements: Iterable<unknown>): Generator<unknown> {
    for (const element of elements) {
      if (++this.count % REPORT_STEP === 0) this.rules.advance?.();
      yield element;
    }
  }

  private appendEach(container: Fillable, type: Type, elements: Iterable<unknown>, owner: BlockSource): void {
    const [keyType, valueType] = type.parts;
    const keys = keyType.bind(owner);
    const outer = this.isNewest;
    for (const element of elements) {
      const { size } = container;
      if (size > 0) this.rules.checkOwnOrder(type);
      if (valueType && !(Array.isArray(element) && element.length === 2)) throw new TypeError('A map takes [key, value] pairs.');
      const [given, value] = (valueType ? element : [element]) as unknown[];
      // The comparator may get the key as it reads back, so it is inserted in that form.
      const stored = keys.pack(given);
      const key = keys.unpack(stored);
      if (container instanceof PriorityMap) {
        // Its comparator gets priorities. If all are level, each stays where it arrives.
        this.isNewest = () => false;
        container.set(key, value);
      } else {
        this.isNewest = (other) => keyType.equals(key, other);
        (container.push ?? container.insert)!.call(container, valueType ? [key, value] : key);
      }
      keys.release(stored);
      if (container.size > size) continue;
      throw new UnsupportedError(`cannot rebuild ${type.description} without its comparator: key ${figure(size + 1)} equals an earlier one.`);
    }
    this.isNewest = outer;
  }
}
