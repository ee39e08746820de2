import type { AddressSpace } from '../memory/address-space.js';
import { offsetOf, type Pointer } from '../memory/pointer.js';

/** A `Map` holds at most 2^24 entries, and a stretch of a segment this long has fewer blocks. */
const BYTES_PER_MAP = 2 ** 26;

/** The size of each block that is in use. On the heap it keeps no block alive. A rollback restores it. */
export class Ledger {
  private objects = new WeakMap<Pointer, number>();
  private offsets: Map<Pointer, number>[] = [];

  constructor(private readonly space: AddressSpace) {}

  /** The size of a block, or `undefined` if it is not in use. */
  get(pointer: Pointer): number | undefined {
    return typeof pointer === 'number' ? this.offsets[mapIndex(pointer)]?.get(pointer) : this.objects.get(pointer);
  }

  /** Enters a block, or with `undefined` removes it. */
  set(pointer: Pointer, bytes: number | undefined): void {
    if (this.space.inTransaction) {
      const previous = this.get(pointer);
      this.space.onRollback(() => this.write(pointer, previous));
    }
    this.write(pointer, bytes);
  }

  clear(): void {
    const { objects, offsets } = this;
    this.space.onRollback(() => Object.assign(this, { objects, offsets }));
    this.objects = new WeakMap();
    this.offsets = [];
  }

  private write(pointer: Pointer, bytes: number | undefined): void {
    const sizes = typeof pointer === 'number' ? (this.offsets[mapIndex(pointer)] ??= new Map()) : this.objects;
    if (bytes === undefined) sizes.delete(pointer);
    else sizes.set(pointer, bytes);
  }
}

function mapIndex(pointer: Pointer): number {
  return Math.floor(offsetOf(pointer) / BYTES_PER_MAP);
}
