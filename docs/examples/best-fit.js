/** Takes the smallest block that fits, which keeps large blocks whole. */
export const bestFit = {
  name: 'best-fit',
  choose(candidates, bytes) {
    let best;
    for (const block of candidates) {
      if (block.bytes === bytes) return block;
      if (best === undefined || block.bytes < best.bytes) best = block;
    }
    return best;
  },
};
