// Sorts 64-bit keys, most significant digit first. A key is two signed 32-bit words, and the high one counts first.
//
// `words`:  | key | key | … | as much again, as spare room |
//
// A digit is not a fixed group of bits: it is cut from the span between the least and the greatest word of its bucket,
// and is as wide as the bucket is long. So bits that all keys share cost nothing, and two rounds do for most inputs.

/** Which of a key's two words is the high one on this machine. */
export const HIGH = /* @__PURE__ */ (() => new Uint8Array(Uint16Array.of(1).buffer)[0])();

/** A shorter bucket is left to the insertion sort at the end. */
const MIN_BUCKET = 24;
/** With more buckets than this allows, the places being written no longer fit the cache. */
const MAX_DIGIT_BITS = 12;

/** Distributes the keys from word `from` up to word `to` by the word at `part`. `tables` has one table for each depth. */
function distribute(words: Int32Array, from: number, to: number, part: number, tables: Uint32Array[], depth: number): void {
  let least = words[from + part];
  let greatest = least;
  for (let i = from + part; i < to; i += 2) {
    const word = words[i];
    if (word < least) least = word;
    if (word > greatest) greatest = word;
  }
  if (least === greatest) {
    if (part === HIGH) distribute(words, from, to, 1 - HIGH, tables, depth);
    return;
  }

  const bits = Math.min(MAX_DIGIT_BITS, 31 - Math.clz32(to - from));
  const shift = Math.max(0, 32 - Math.clz32(greatest - least) - bits);
  const buckets = ((greatest - least) >>> shift) + 1;
  if (depth === tables.length || tables[depth].length < buckets) tables[depth] = new Uint32Array(1 << bits);
  const ends = tables[depth].fill(0, 0, buckets);
  for (let i = from + part; i < to; i += 2) ends[(words[i] - least) >>> shift] += 2;
  const spare = words.length / 2;
  let longest = 0;
  for (let bucket = 0, start = spare; bucket < buckets; bucket++) {
    const length = ends[bucket];
    ends[bucket] = start;
    start += length;
    if (length > longest) longest = length;
  }
  for (let i = from; i < to; i += 2) {
    const bucket = (words[i + part] - least) >>> shift;
    const at = ends[bucket];
    ends[bucket] = at + 2;
    words[at] = words[i];
    words[at + 1] = words[i + 1];
  }
  words.copyWithin(from, spare, spare + to - from);

  if (longest < 2 * MIN_BUCKET) return;
  for (let bucket = 0, start = from; bucket < buckets; bucket++) {
    const end = ends[bucket] - spare + from;
    if (end - start >= 2 * MIN_BUCKET) distribute(words, start, end, part, tables, depth + 1);
    start = end;
  }
}

function insertionSort(words: Int32Array, to: number): void {
  const highPart = HIGH;
  const lowPart = 1 - HIGH;
  for (let next = 2; next < to; next += 2) {
    const high = words[next + highPart];
    const low = words[next + lowPart];
    let at = next;
    for (; at > 0; at -= 2) {
      const before = words[at - 2 + highPart];
      if (before < high || (before === high && words[at - 2 + lowPart] <= low)) break;
      words[at + highPart] = before;
      words[at + lowPart] = words[at - 2 + lowPart];
    }
    words[at + highPart] = high;
    words[at + lowPart] = low;
  }
}

/** Sorts the keys in the first half of `words`, in O(n). */
export function sortKeys(words: Int32Array): void {
  distribute(words, 0, words.length / 2, HIGH, [], 0);
  insertionSort(words, words.length / 2);
}
