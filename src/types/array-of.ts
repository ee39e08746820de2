import { checkCount, checkOptions, figure, isIterable, show } from '../checks.js';
import type { AddressSpace } from '../memory/address-space.js';
import type { Audit } from '../memory/audit.js';
import { Feature } from '../memory/features.js';
import { Kind, type Stored } from '../memory/layout.js';
import type { Pointer } from '../memory/pointer.js';
import { ArrayBodies, MAX_ARRAY_LENGTH } from './array-bodies.js';
import { checkLimits, checkType, prefixMessage } from './check-type.js';
import { CompositeDraft, draftOf, type Composite } from './draft.js';
import { Type, ValueKind, type BlockSource, type Codec, type Draft } from './type.js';

/**
 * The options of `t.arrayOf`.
 * @category Element types
 */
export interface ArrayOfOptions {
  /** The number of elements that every array must have. Without it, any number will do. */
  readonly length?: number;
}

const EMPTY: readonly never[] = /* @__PURE__ */ Object.freeze([]);

/** A string is iterable too, but whoever writes one where a list belongs has left out the brackets. */
function isList(value: unknown): value is Iterable<unknown> {
  return typeof value === 'object' && isIterable(value) && !(value instanceof String);
}

/** An element is a link to a body that holds the array's elements: see array-bodies.ts. */
export class ArrayOfType<T> extends Type<readonly T[]> {
  constructor(readonly element: Type<T>, readonly length: number | undefined) {
    super(`arrayOf(${element.description}${length === undefined ? '' : `, { length: ${length} }`})`, 4, 4, Kind.Link, [element]);
  }

  override get owning(): boolean {
    return true;
  }

  override get features(): Feature {
    return super.features | Feature.ArrayOf;
  }

  override get valueKind(): ValueKind {
    return ValueKind.Array;
  }

  /** Any iterable may be written, and only an array can be ordered or hashed. */
  override get rounds(): boolean {
    return true;
  }

  override rounded(value: readonly T[]): readonly T[] {
    if (!isList(value)) return value;
    const elements = this.elementsOf(value) as readonly T[];
    return this.element.rounds ? elements.map((element) => this.element.rounded(element)) : elements;
  }

  override equals(a: readonly T[], b: readonly T[]): boolean {
    if (!Array.isArray(a) || !Array.isArray(b) || a.length !== b.length) return false;
    for (let i = 0; i < a.length; i++) if (!this.element.equals(a[i], b[i])) return false;
    return true;
  }

  bind(owner: BlockSource): Codec<readonly T[]> {
    return new ArrayCodec(this, owner);
  }

  /** The elements of a value that is being written, once their number has been checked. */
  elementsOf(value: unknown): readonly unknown[] {
    if (!isList(value)) throw new TypeError(`Cannot store ${show(value)} as ${this.description}: it takes an array.`);
    const most = this.length ?? MAX_ARRAY_LENGTH;
    const elements: unknown[] = Array.isArray(value) ? value : [];
    // Stopping one past the limit ends an endless iterable too.
    if (elements !== value) for (const element of value) if (elements.push(element) > most) break;
    if (elements.length <= most && elements.length >= (this.length ?? 0)) return elements;
    const expected = `${this.length === undefined ? 'at most' : 'exactly'} ${figure(most)} elements`;
    const Problem = this.length === undefined ? RangeError : TypeError;
    throw new Problem(`Cannot store ${show(value)} as ${this.description}: it takes ${expected}.`);
  }
}

class ArrayCodec<T> implements Codec<readonly T[]>, Composite {
  private readonly space: AddressSpace;
  private readonly elements: Codec<T>;
  private readonly bodies: ArrayBodies;
  private readonly elementsOwn: boolean;

  constructor(private readonly type: ArrayOfType<T>, owner: BlockSource) {
    this.space = owner.space;
    this.elements = type.element.bind(owner);
    this.bodies = new ArrayBodies(owner, type.element);
    this.elementsOwn = type.element.owning;
  }

  pack(value: unknown): Stored {
    const values = this.type.elementsOf(value);
    const { length } = values;
    const parts: Stored[] = [];
    try {
      for (let i = 0; i < length; i++) parts.push(this.elements.pack(values[i]));
      return this.bodies.create(parts);
    } catch (error) {
      for (const part of parts) this.elements.release(part);
      if (parts.length < length) this.explain(error, parts.length);
      throw error;
    }
  }

  draft(value: unknown): Draft {
    const values = this.type.elementsOf(value);
    return new CompositeDraft(this, values.length, (i) => draftOf(this.elements, values[i]));
  }

  unpack(body: Pointer): readonly T[] {
    const parts = this.partsOf(body);
    if (parts.length === 0) return EMPTY;
    for (let i = 0; i < parts.length; i++) parts[i] = this.elements.unpack(parts[i]);
    return Object.freeze(parts as T[]);
  }

  copy(body: Pointer): readonly T[] {
    return Object.freeze(this.partsOf(body).map((part) => this.elements.copy(part)));
  }

  release(body: Pointer): void {
    if (this.elementsOwn) for (const part of this.partsOf(body)) this.elements.release(part);
    this.bodies.free(body);
  }

  audit(body: Pointer, audit: Audit): void {
    this.bodies.claim(body, audit);
    for (const part of this.partsOf(body)) this.elements.audit(part, audit);
  }

  codecAt(): Codec<T> {
    return this.elements;
  }

  partsOf(body: Pointer): Stored[] {
    const parts = this.bodies.read(body);
    if (parts.length === (this.type.length ?? parts.length)) return parts;
    throw this.space.damaged(`an element of ${this.type.description} holds ${figure(parts.length)} elements.`);
  }

  assemble(parts: Stored[]): Stored {
    return this.bodies.create(parts);
  }

  disassemble(body: Pointer): void {
    this.bodies.free(body);
  }

  explain(error: unknown, index: number): void {
    prefixMessage(error, `Element ${index}`);
  }
}

/**
 * A list of values that reads as a frozen plain array, which stays valid wherever it is taken. Any iterable but a string
 * may be written, and is copied. As a key it is ordered element by element.
 *
 * Reading or writing one takes time in proportion to its length. For a long list that changes in place, use `t.vector`.
 *
 * @example
 * ```ts
 * import { Segment } from 'stowage';
 * import * as t from 'stowage/types';
 *
 * const Product = t.struct({ tags: t.arrayOf(t.string), size: t.arrayOf(t.f32, { length: 3 }) });
 * const lamp = Segment.heap({ size: 1 << 16 }).construct('lamp', Product, { tags: ['desk', 'brass'], size: [20, 20, 45] });
 * lamp.value.tags; // => ['desk', 'brass']
 * ```
 * @category Element types
 */
export function arrayOf<T>(element: Type<T>, options?: ArrayOfOptions): Type<readonly T[]> {
  checkType(element, 'The first argument of t.arrayOf');
  checkOptions(options, ['length'], 't.arrayOf(element, OPTIONS)');
  const length = options?.length;
  if (length !== undefined) {
    checkCount(length, 'length');
    if (length > MAX_ARRAY_LENGTH) throw new RangeError(`length may be ${figure(MAX_ARRAY_LENGTH)} at most, not ${figure(length)}.`);
  }
  return checkLimits(new ArrayOfType(element, length));
}
