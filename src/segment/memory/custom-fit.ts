import { show } from '../../checks.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import { payloadBytes, payloadOf } from './blocks.js';
import { Tlsf } from './tlsf.js';

/**
 * A free block that a {@link CustomAlgorithm} can choose.
 * @category Segments
 */
export interface FreeBlock {
  /** The offset that the allocation would have. */
  readonly offset: number;
  /** How many bytes it can hold. */
  readonly bytes: number;
}

/**
 * Your own policy for which free block an allocation is cut from. The segment still splits, merges, locks and recovers,
 * so a policy can waste time or space, and cannot damage anything.
 *
 * @example
 * ```ts
 * import { Segment, type CustomAlgorithm } from 'stowage';
 *
 * const highestFit: CustomAlgorithm = {
 *   name: 'highest-fit',
 *   choose: (candidates) => [...candidates].reduce((a, b) => (a.offset > b.offset ? a : b)),
 * };
 * const segment = Segment.shared({ size: 1 << 16, algorithm: highestFit });
 * Segment.attach(segment.buffer, { algorithm: highestFit }).customAlgorithm?.name; // => 'highest-fit'
 * ```
 * @category Segments
 */
export interface CustomAlgorithm {
  /** It is stored in the segment, which opens only with an algorithm of this name: 1 to 64 printable ASCII characters. */
  readonly name: string;
  /**
   * Returns one of `candidates`. It runs under the segment's lock, and may not use the segment.
   *
   * @param candidates - Every free block that is large enough, in no promised order. There is at least one. They are
   * found as you iterate, so stopping early saves time.
   * @param bytes - What the block must hold, after rounding.
   */
  choose(candidates: Iterable<FreeBlock>, bytes: number): FreeBlock;
}

/** Calls a user's code, and refuses every use of the segment meanwhile. */
export type Isolate = <Result>(call: () => Result) => Result;

/** Keeps the free lists of TLSF, so that freeing takes constant time, and lets a user's algorithm choose from them. */
export class CustomFit extends Tlsf {
  constructor(space: SegmentSpace, private readonly algorithm: CustomAlgorithm, private readonly isolate: Isolate) {
    super(space);
  }

  protected override find(size: number): number {
    if (super.find(size) === 0) return 0;
    const offered = new Map<FreeBlock, number>();
    let choosing = true;
    const candidates = { [Symbol.iterator]: () => this.offer(size, offered, () => choosing) };
    try {
      const choice = this.isolate(() => this.algorithm.choose(candidates, payloadBytes(size)));
      const block = offered.get(choice);
      if (block !== undefined) return block;
      throw new TypeError(`The memory algorithm ${show(this.algorithm.name)} must return one of its candidates, not ${show(choice)}.`);
    } finally {
      choosing = false;
    }
  }

  /** @param offered - Receives the block behind each candidate, so that nothing else can be chosen. */
  private *offer(size: number, offered: Map<FreeBlock, number>, choosing: () => boolean): Generator<FreeBlock, void> {
    for (let list = this.listFor(size); list < this.lists && choosing(); list++) {
      for (let block = this.firstOn(list); block !== 0; block = choosing() ? this.nextOn(block) : 0) {
        if (this.sizeOf(block) < size) continue;
        const candidate = { offset: payloadOf(block), bytes: payloadBytes(this.sizeOf(block)) };
        offered.set(candidate, block);
        yield candidate;
      }
    }
  }
}
