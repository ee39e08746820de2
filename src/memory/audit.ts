import type { AddressSpace } from './address-space.js';
import type { Pointer } from './pointer.js';

/** One walk over a structure and all that it owns. No block may turn up twice, so the walk ends on damaged links too. */
export class Audit {
  /** The size of the blocks seen so far. */
  bytes = 0;
  /** Several sets, because one holds at most 2^24 entries. */
  private readonly seen = [new Set<Pointer>()];

  /** @param hasComparators - False if types were rebuilt from their descriptions, so that a user's order cannot be checked. */
  constructor(readonly space: AddressSpace, readonly hasComparators = true) {}

  /**
   * Records that the structure owns a block.
   * @param bytes - What it asked for, and will say when it frees the block.
   * @param _resizable - False if the block is never resized in place, so that its size can be checked more closely.
   */
  claim(pointer: Pointer, bytes: number, _resizable?: boolean): void {
    const { seen, space } = this;
    space.checkBlock(pointer, bytes);
    if (seen.some((blocks) => blocks.has(pointer))) throw this.claimedTwice();
    if (seen[0].add(pointer).size === 2 ** 23) seen.unshift(new Set());
    this.bytes += bytes;
  }

  /** Runs `walk` over one stored value that names its own allocator. Without a name, it has that of its owner. */
  within(_allocator: 'segment' | 'pool' | 'adaptive' | undefined, walk: () => void): void {
    walk();
  }

  protected claimedTwice(): Error {
    return this.space.damaged('a block has two owners, or links form a cycle.');
  }
}
