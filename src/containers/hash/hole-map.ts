import { lowestBit } from '../../memory/layout.js';
import type { HashIndex } from './hash-index.js';

// Which entries of a table with an index are holes: a bit for each, 32 to a word. It is small enough to stay in a cache, so
// an erase does not wait for its entry. A level of more than one word is followed by another, with a bit for each of its
// words that is set if the word is full. So any stretch of holes is skipped in at most six levels.
const enum Word {
  Bits = 32,
  Shift = 5,
  Full = -1,
}

export function isMarked({ words, holes }: HashIndex, entry: number): boolean {
  return isSet(words, holes, entry);
}

export function markHole(index: HashIndex, entry: number): void {
  for (let level = index.holes, bits = index.capacity, bit = entry; ; level += bits >>= Word.Shift, bit >>= Word.Shift) {
    const at = level + (bit >> Word.Shift);
    const word = index.words[at] | (1 << bit);
    index.write(at, word);
    if (word !== (Word.Full as number) || bits <= (Word.Bits as number)) return;
  }
}

/** The first entry from `entry` on that is not marked, or the capacity. */
export function nextUnmarked({ words, holes, capacity }: HashIndex, entry: number): number {
  return nextClearBit(words, holes, capacity, entry);
}

/** Whether each level agrees with the one below it, and no entry from `used` on is marked. */
export function isHoleMapSound(index: HashIndex, used: number): boolean {
  const { words, capacity } = index;
  for (let entry = used; entry < Math.max(capacity, Word.Bits); entry++) if (isMarked(index, entry)) return false;
  for (let level = index.holes, count = capacity >> Word.Shift; count > 1; level += count, count >>= Word.Shift) {
    for (let i = 0; i < Math.max(count, Word.Bits); i++) {
      if (isSet(words, level + count, i) !== (i < count && words[level + i] === (Word.Full as number))) return false;
    }
  }
  return true;
}

function isSet(words: Int32Array, level: number, bit: number): boolean {
  return (words[level + (bit >> Word.Shift)] & (1 << bit)) !== 0;
}

function nextClearBit(words: Int32Array, level: number, bits: number, from: number): number {
  if (from >= bits) return bits;
  const clear = ~words[level + (from >> Word.Shift)] & (Word.Full << from);
  if (clear !== 0) return (from & -Word.Bits) + lowestBit(clear);
  const count = bits >> Word.Shift;
  const word = count > 1 ? nextClearBit(words, level + count, count, (from >> Word.Shift) + 1) : count;
  return word < count ? word * Word.Bits + lowestBit(~words[level + word]) : bits;
}
