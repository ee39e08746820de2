import type { AddressSpace } from '../memory/address-space.js';
import { createReferences } from '../memory/heap-cells.js';
import { Granule, Kind, type Stored } from '../memory/layout.js';
import type { Pointer } from '../memory/pointer.js';
import { ScalarType, type Type } from './type.js';

/** What a container rebinds its allocator to in order to get a part of itself: a header, a node or a body. */
export class BlockType extends ScalarType<unknown> {
  constructor(
    description: string,
    size: number,
    override readonly createBlock: (count: number) => object,
    override readonly invalidate?: (space: AddressSpace, block: Pointer) => void,
  ) {
    super(description, size, Granule.Bytes, Kind.Record);
  }

  pack(): never {
    throw new TypeError(`A ${this.description} is a part of a container, and holds no value of its own.`);
  }
}

/** A slot that a structure fills by itself, so that nothing needs checking. */
class SlotType<T> extends ScalarType<T> {
  constructor(description: string, size: number, kind: Kind) {
    super(description, size, size, kind);
  }

  override get plain(): boolean {
    return true;
  }

  pack(value: unknown): Stored {
    return value;
  }
}

class NumberType extends SlotType<number> {
  override readonly array = Float64Array;

  /**
   * A small typed array is slow to make, so that is a plain one. It has no holes: moving one would store `undefined`, and
   * from then on the engine would box the numbers in every array that is made here.
   */
  override createBlock(count: number): object {
    const numbers = count <= 4096 ? new Array<number>(count) : createReferences(count);
    for (let i = 0; i < count; i++) numbers[i] = NaN;
    return numbers;
  }
}

/** A number that a structure keeps for itself. */
export const NUMBER: Type<number> = /* @__PURE__ */ new NumberType('number', 8, Kind.Number);

/** A pointer to another part of the same structure. */
export const LINK: Type<Pointer> = /* @__PURE__ */ new SlotType<Pointer>('link', 4, Kind.Link);
