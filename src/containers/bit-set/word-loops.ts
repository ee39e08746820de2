// Loops over the words of a bit set, which start at `words[start]`. In a segment an index may pass 2^31, so it is never cut to 32 bits.

/** How two sets are combined. */
export const enum Operation {
  And,
  Or,
  Xor,
}

/** The number of bits that are set. */
export function countBits(words: Int32Array, start: number, count: number): number {
  let total = 0;
  for (let at = start, end = start + count; at < end; at++) {
    // Each step adds neighbouring counts: of 2 bits, of 4, of 8, and then all four bytes.
    let word = words[at];
    word = (word - ((word >>> 1) & 0x55555555)) | 0;
    word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
    total += Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return total;
}

/** Combines `count` words of `source` into those of `target`. */
export function combine(operation: Operation, target: Int32Array, to: number, source: Int32Array, from: number, count: number): void {
  if (operation === Operation.And) for (let i = 0; i < count; i++) target[to + i] &= source[from + i];
  else if (operation === Operation.Or) for (let i = 0; i < count; i++) target[to + i] |= source[from + i];
  else for (let i = 0; i < count; i++) target[to + i] ^= source[from + i];
}
