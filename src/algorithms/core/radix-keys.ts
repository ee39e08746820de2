// Sorts 64-bit keys in place, most significant digit first. A key is two signed 32-bit words, and the high one counts first.
//
// A digit is not a fixed group of bits: it is cut from the span between the least and the greatest word of its bucket,
// and is as wide as the bucket is long. So bits that all keys share cost nothing, and two rounds do for most inputs.

/** Which of a key's two words is the high one on this machine. */
export const HIGH = /* @__PURE__ */ (() => new Uint8Array(Uint16Array.of(1).buffer)[0])();

/** A shorter bucket is left to the insertion sort at the end. */
const MIN_BUCKET = 24;
/** With more buckets than this allows, the places being written no longer fit the cache. */
const MAX_DIGIT_BITS = 13;
/** Spare room for every key would cost more in page faults than the sort takes. A longer bucket is permuted in place. */
const MAX_SPARE_KEYS = 1 << 15;

/** Every position in it counts words, not keys. */
class KeySort {
  private readonly spare: Int32Array;
  /** For each depth, where the next key of each bucket goes. */
  private readonly tables: Int32Array[] = [];

  constructor(private readonly words: Int32Array) {
    this.spare = new Int32Array(Math.min(words.length, 2 * MAX_SPARE_KEYS));
  }

  /** Distributes the keys from `from` up to `to` by the word at `part`, and goes on with each bucket. */
  distribute(from: number, to: number, part: number, depth: number): void {
    const { words, tables } = this;
    let least = words[from + part];
    let greatest = least;
    for (let i = from + part; i < to; i += 2) {
      const word = words[i];
      if (word < least) least = word;
      if (word > greatest) greatest = word;
    }
    if (least === greatest) {
      if (part === HIGH) this.distribute(from, to, 1 - HIGH, depth);
      return;
    }

    const bits = Math.min(MAX_DIGIT_BITS, 31 - Math.clz32(to - from));
    const shift = Math.max(0, 32 - Math.clz32(greatest - least) - bits);
    const buckets = ((greatest - least) >>> shift) + 1;
    if (depth === tables.length || tables[depth].length < buckets) tables[depth] = new Int32Array(1 << bits);
    const places = tables[depth].fill(0, 0, buckets);
    const longest = this.layOut(from, to, part, least, shift, places, buckets);
    if (to - from <= this.spare.length) this.scatterByCopying(from, to, part, least, shift, places);
    else this.scatterInPlace(from, to, part, least, shift, places, buckets);

    if (longest < 2 * MIN_BUCKET) return;
    for (let bucket = 0, start = from; bucket < buckets; start = places[bucket++]) {
      if (places[bucket] - start >= 2 * MIN_BUCKET) this.distribute(start, places[bucket], part, depth + 1);
    }
  }

  /** Sets `places` to where each bucket starts, and returns the length of the longest. Scattering moves them to the ends. */
  private layOut(from: number, to: number, part: number, least: number, shift: number, places: Int32Array, buckets: number): number {
    const { words } = this;
    for (let i = from + part; i < to; i += 2) places[(words[i] - least) >>> shift] += 2;
    let longest = 0;
    for (let bucket = 0, start = from; bucket < buckets; bucket++) {
      const length = places[bucket];
      places[bucket] = start;
      start += length;
      if (length > longest) longest = length;
    }
    return longest;
  }

  private scatterByCopying(from: number, to: number, part: number, least: number, shift: number, places: Int32Array): void {
    const { words, spare } = this;
    spare.set(words.subarray(from, to));
    for (let i = 0; i < to - from; i += 2) {
      const bucket = (spare[i + part] - least) >>> shift;
      const at = places[bucket];
      places[bucket] = at + 2;
      words[at] = spare[i];
      words[at + 1] = spare[i + 1];
    }
  }

  /** Each swap puts one key in its bucket. The key that it displaces waits for the next round, so no swap waits for the one before. */
  private scatterInPlace(from: number, to: number, part: number, least: number, shift: number, places: Int32Array, buckets: number): void {
    const { words } = this;
    const starts = places.slice(0, buckets);
    for (let remaining = to - from; remaining > 0;) {
      for (let bucket = 0; bucket < buckets; bucket++) {
        const end = bucket + 1 < buckets ? starts[bucket + 1] : to;
        for (let i = places[bucket]; i < end; i += 2, remaining -= 2) {
          const first = words[i];
          const second = words[i + 1];
          const home = ((part === 0 ? first : second) - least) >>> shift;
          const at = places[home];
          places[home] = at + 2;
          words[i] = words[at];
          words[i + 1] = words[at + 1];
          words[at] = first;
          words[at + 1] = second;
        }
      }
    }
  }
}

function insertionSort(words: Int32Array): void {
  const highPart = HIGH;
  const lowPart = 1 - HIGH;
  for (let next = 2; next < words.length; next += 2) {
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

/** Sorts the keys in `words`, in O(n) time and O(1) extra memory. */
export function sortKeys(words: Int32Array): void {
  new KeySort(words).distribute(0, words.length, HIGH, 0);
  insertionSort(words);
}
