import type { Slots } from '../../allocators/slots.js';
import type { Kind, Stored } from '../../memory/layout.js';
import { readNumber } from '../../memory/numeric-access.js';
import type { Pointer } from '../../memory/pointer.js';

/**
 * A run of plain numbers, with its place worked out in advance. The fewer instructions a look-up takes, the more of them
 * the processor has under way while it waits for memory.
 */
export class NumberView {
  private readonly kind: Kind;
  readonly #array: Stored[];
  private readonly start: number;

  private constructor({ cells }: Slots, run: Pointer) {
    this.kind = cells.kind;
    this.#array = cells.array(run);
    this.start = cells.start(run);
  }

  /** `undefined` unless the run holds such numbers. */
  static of(slots: Slots | undefined, run: Pointer): NumberView | undefined {
    return run && slots?.plain && !slots.references ? new NumberView(slots, run) : undefined;
  }

  at(index: number): Stored {
    return readNumber(this.kind, this.#array, this.start + index);
  }
}
