import { lowestBit } from '../../memory/layout.js';

// Segregated storage: a block is cut into nodes of one size, and a map says which of them are in use. Every pool that
// divides bytes does it through these functions, whether it keeps its maps in a segment or on the heap.
//
// A map, in 32-bit words:  | free | hint | bits … |
// 1. Bit `i % 32` of word `i / 32` of the bits is set exactly if node `i` is in use, and `free` counts the other nodes.
// 2. Every word of the bits before word `hint` is full.
//
// Unlike a chain through the free nodes, a map sees every double free, hands nodes out in the order of their addresses,
// and cannot be damaged by a write to a freed node.

export const enum MapWord {
  Free = 0,
  Hint = 1,
  Bits = 2,
}

/** The words in a map of `nodes` nodes. The number is even, so that a map fills whole granules. */
export function mapWords(nodes: number): number {
  return MapWord.Bits + Math.ceil(nodes / 64) * 2;
}

/** The index of the word that holds a node's bit. */
export function wordOf(map: number, node: number): number {
  return map + MapWord.Bits + (node >> 5);
}

export function isUsed(words: Int32Array, map: number, node: number): boolean {
  return (words[wordOf(map, node)] & (1 << node)) !== 0;
}

/** The lowest free node. If there is none, the result is `nodes` or more. */
export function lowestFree(words: Int32Array, map: number, nodes: number): number {
  for (let word = words[map + MapWord.Hint]; word >= 0 && word * 32 < nodes; word++) {
    const free = ~words[map + MapWord.Bits + word];
    if (free !== 0) return word * 32 + lowestBit(free);
  }
  return nodes;
}

/** The first of the lowest `count` free nodes in a row, or `nodes` if there are none. */
export function lowestRun(words: Int32Array, map: number, nodes: number, count: number): number {
  let first = lowestFree(words, map, nodes);
  for (let node = first; node < first + count; node++) {
    if (first + count > nodes) return nodes;
    if (isUsed(words, map, node)) first = node + 1;
  }
  return first;
}

/** Marks a free node as used. No node below `lowest` may be free. */
export function occupy(words: Int32Array, map: number, node: number, lowest: number): void {
  words[wordOf(map, node)] |= 1 << node;
  words[map + MapWord.Free]--;
  words[map + MapWord.Hint] = lowest >> 5;
}

/** Marks a used node as free. */
export function vacate(words: Int32Array, map: number, node: number): void {
  words[wordOf(map, node)] &= ~(1 << node);
  words[map + MapWord.Free]++;
  if (node >> 5 < words[map + MapWord.Hint]) words[map + MapWord.Hint] = node >> 5;
}

/** The number of the invariant that a map breaks, or 0. */
export function brokenInMap(words: Int32Array, map: number, nodes: number): number {
  let free = 0;
  let firstFree = nodes;
  for (let node = nodes - 1; node >= 0; node--) {
    if (isUsed(words, map, node)) continue;
    free++;
    firstFree = node;
  }
  if (free !== words[map + MapWord.Free]) return 1;
  return words[map + MapWord.Hint] >>> 0 > firstFree >> 5 ? 2 : 0;
}
