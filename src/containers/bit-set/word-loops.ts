// Loops over the first `count` words of an array.

/** How two sets are combined. */
export const enum Operation {
  And,
  Or,
  Xor,
}

/** Each step adds neighbouring counts: of 2 bits, of 4, and of 8. Each byte of the result counts the bits of that byte. */
function countByBytes(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = ((pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333)) | 0;
  return (nibbles + (nibbles >>> 4)) & 0x0f0f0f0f;
}

/** The bits in which two words differ, or those that both have, or both kinds, as the masks say. */
function merge(a: number, b: number, differing: number, common: number): number {
  return ((a ^ b) & differing) | (a & b & common);
}

// These take four words a turn, because V8 checks each array anew in every turn.

/** The number of bits that are set. */
export function countBits(words: Int32Array, count: number): number {
  let total = 0;
  let i = 0;
  for (const end = count & ~3; i < end; i += 4) {
    const bytes = countByBytes(words[i | 3]) + countByBytes(words[i | 2]) + countByBytes(words[i | 1]) + countByBytes(words[i]);
    total += Math.imul(bytes, 0x01010101) >>> 24;
  }
  for (; i < count; i++) total += Math.imul(countByBytes(words[i]), 0x01010101) >>> 24;
  return total;
}

/** Combines the words of `source` into those of `target`. */
export function combine(operation: Operation, target: Int32Array, source: Int32Array, count: number): void {
  const differing = operation === Operation.And ? 0 : -1;
  const common = operation === Operation.Xor ? 0 : -1;
  let i = 0;
  for (const end = count & ~3; i < end; i += 4) {
    target[i] = merge(target[i], source[i], differing, common);
    target[i | 1] = merge(target[i | 1], source[i | 1], differing, common);
    target[i | 2] = merge(target[i | 2], source[i | 2], differing, common);
    target[i | 3] = merge(target[i | 3], source[i | 3], differing, common);
  }
  for (; i < count; i++) target[i] = merge(target[i], source[i], differing, common);
}
