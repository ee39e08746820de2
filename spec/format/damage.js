// Seeded damage to the bytes of a segment.

const EXTREMES = [0, 1, 2, 8, 64, 65, 0xffff, 2 ** 28, 2 ** 30, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1, 0x7ff00000, 0x7ff80000];
const HEADER_WORDS = 40;
const FIRST_BLOCK_WORD = 7;
const ROOTS_WORD = 20;
const SEAL_BIT = 0x40000000;

/** Each changes the word at `at`, or a few from there. A link is an offset in units of two words. */
const BLOWS = [
  function flipBit(words, at, random) {
    words[at] ^= 1 << random.below(32);
  },
  function nudge(words, at, random) {
    words[at] += random.pick([-8, -2, -1, 1, 2, 8]);
  },
  function extreme(words, at, random) {
    words[at] = random.pick(EXTREMES);
  },
  function linkAnywhere(words, at, random) {
    words[at] = random.below(words.length / 2);
  },
  function linkToItself(words, at, random) {
    words[at] = (at >> 1) - random.below(3);
  },
  // A file is mapped up to its maxSize, but the kernel ends a process that reads there.
  function linkPastTheEnd(words, at, random) {
    words[at] = words.length / 2 + random.below(1 << 16);
  },
  function copyNeighbour(words, at, random) {
    words[at] = words[at + random.below(64) - 32];
  },
  function zeroStretch(words, at, random) {
    words.fill(0, at, at + 1 + random.below(128));
  },
  function noise(words, at, random) {
    for (let i = random.below(8); i >= 0; i--) words[at + i] = random.below(2 ** 32);
  },
];

/** The indexes of the words that look like links to a block or a pool's node. */
export function likelyLinks(original) {
  const words = new Uint32Array(original.buffer);
  const firstBlock = words[FIRST_BLOCK_WORD];
  const isTarget = (link) => link > firstBlock && link < words.length / 2 && (words[link * 2 - 1] & SEAL_BIT || words[link * 2 + 2] !== 0);
  return [...words.keys()].filter((at) => at >= ROOTS_WORD && isTarget(words[at]));
}

/** Gives a function that makes a damaged copy of `original`. */
export function damager(original) {
  const pristine = new Uint32Array(original.buffer);
  const places = [...pristine.keys()];
  // Links, sizes and counts are small numbers, and steer the reader. Blows at random would mostly hit spare slots.
  const structural = places.filter((at) => pristine[at] > 0 && pristine[at] < pristine.length / 2);
  const targets = [places.slice(0, HEADER_WORDS), places, places.filter((at) => pristine[at] !== 0), structural, structural, structural];
  return (random) => {
    const words = pristine.slice();
    for (let blows = random.pick([1, 1, 2, 4, 16, 48]); blows > 0; blows--) {
      // A damaged header would mostly keep the reader from the other blows.
      const at = random.pick(random.pick(blows > 1 ? targets.slice(1) : targets));
      random.pick(BLOWS)(words, at, random);
    }
    return new Uint8Array(words.buffer, 0, random() < 0.02 ? random.below(original.length) : original.length);
  };
}

/** Gives a function that makes a copy of `original` in which one to three bytes differ. */
export function flipper(original) {
  const places = [...original.keys()];
  const words = new Uint32Array(original.buffer);
  // A zero word is mostly spare room. A small one is mostly a link, a size or a count, whose low byte does the subtlest harm.
  const inUse = places.filter((at) => words[at >> 2] !== 0);
  const structural = inUse.filter((at) => at % 4 === 0 && words[at >> 2] < words.length);
  return (random) => {
    const bytes = original.slice();
    for (let flips = random.pick([1, 1, 1, 2, 3]); flips > 0; flips--) {
      const at = random.pick(random.pick([places, inUse, inUse, structural, structural, structural]));
      bytes[at] ^= random() < 0.7 ? 1 << random.below(8) : 1 + random.below(255);
    }
    return bytes;
  };
}
