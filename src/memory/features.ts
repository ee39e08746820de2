/**
 * The flags of format 2, one for each thing that format 1 cannot hold. A segment that has none of them is in format 1.
 * They are stored, so a bit never changes its meaning: see docs/format.md.
 */
export const enum Feature {
  None = 0,
  Durable = 1 << 0,
  CustomAlgorithm = 1 << 1,
  ArrayOf = 1 << 2,
  Enum = 1 << 3,
  Nullable = 1 << 4,
  HashMulti = 1 << 5,
  ForwardList = 1 << 6,
  PriorityMap = 1 << 7,
  RingBuffer = 1 << 8,
  BitSet = 1 << 9,
  /** All that this release knows. */
  Known = (1 << 10) - 1,
  /** Those that a segment has from its creation or never. */
  FromCreation = Durable | CustomAlgorithm,
}
