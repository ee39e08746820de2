import { PLAIN, runIn, SEGMENT } from '#storage';
import type { AddressSpace } from '../../memory/address-space.js';
import { offsetOf, type Pointer } from '../../memory/pointer.js';
import type { SegmentSpace } from '../../memory/segment-space.js';

/** A part of a table that consists of 32-bit words. It has a view of its own, so its indexes are small wherever the table lies. */
export class WordRun {
  /** A tool that walks fields, such as `structuredClone`, must not find a view of a segment: see hide-fields.ts. */
  readonly #words: Int32Array;
  readonly space: AddressSpace;
  private readonly address: number;

  /** The part of `block` that is called `name` on the heap, and lies at `offset` in a segment. */
  constructor(space: AddressSpace, block: Pointer, name: string, offset: number, length: number) {
    const address = SEGMENT ? offsetOf(block) + offset : 0;
    if (SEGMENT) this.#words = (space as SegmentSpace).i32.subarray(address / 4, address / 4 + length);
    else this.#words = PLAIN ? new Int32Array(length) : (runIn(block, name, offset) as unknown as Int32Array);
    this.space = space;
    this.address = address;
  }

  get words(): Int32Array {
    return this.#words;
  }

  /** Announces that `count` words are about to be written. */
  touch(at: number, count: number): void {
    if (SEGMENT) (this.space as SegmentSpace).touch(this.address + at * 4, count * 4);
  }

  write(at: number, word: number): void {
    this.touch(at, 1);
    this.words[at] = word;
  }

  zero(from: number, to: number): void {
    this.touch(from, to - from);
    this.words.fill(0, from, to);
  }

  /** Copies `count` words to `target`, as `memmove` does. Within one run they must move down. */
  copyTo(target: WordRun, from: number, to: number, count: number): void {
    target.touch(to, count);
    // A short loop beats the fixed cost of a call into the runtime.
    if (count <= 32 && (!SEGMENT || target === this)) for (let i = 0; i < count; i++) target.words[to + i] = this.words[from + i];
    else target.words.set(this.words.subarray(from, from + count), to);
  }
}
