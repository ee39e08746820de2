// A segment:  | header | free-list table | control area | first journal chunk | block | block | … | end mark | reserve |
// docs/format/segment.md specifies every byte.

/** The byte offsets of the header's fields. Fields that the journal restores share no granule with those it must not. */
export const enum At {
  Magic = 0,
  Version = 8,
  Algorithm = 12,
  Index = 16,
  /** A link to the locks and the participant table; null in a small segment that was never shared. */
  Control = 20,
  /** A link to the first journal chunk, which ends where the blocks start. */
  Journal = 24,
  /** A link to the first block. */
  Blocks = 28,
  /** The granules just below `maxSize` that only the journal may use. */
  Reserve = 32,
  /** Zero, but for the instant in which a thread tests whether two buffers are the same memory. */
  Probe = 36,
  MaxSize = 40,
  Size = 48,
  /** A link to the end mark. */
  End = 56,
  /** The granules in used blocks. */
  Used = 60,
  /** A link to the end of the journal's last record. */
  JournalTop = 64,
  JournalPhase = 68,
  Serials = 72,
  /** Counts the turns taken at the allocator lock, for readers that cannot take it. */
  Turns = 76,
  /** Eight links, one for each `Root`. */
  Roots = 80,
  /** Eight words for the index of named objects. */
  Objects = 112,
  /** Two words of flags, one bit for each `Feature`. Zero in format 1. */
  Features = 144,
  /** Zero. */
  Spare = 152,
  Table = 160,
}

/** What the journal's records and the marks of deferred frees mean to whoever finds them. */
export const enum Phase {
  /** The records are to be undone. No block is marked. */
  Idle,
  /** The records are to be undone and the marks cleared. */
  Deferring,
  /** The records are void. The heap is being changed without them, and is to be rebuilt with the marked blocks free. */
  Unjournalled,
  /** There are no records and the heap is whole, but the marked blocks are to be freed. */
  Caching,
}

/**
 * How a segment picks a free block. `'tlsf'` (two-level segregated fit) takes constant time. `'sequential'` takes the
 * lowest block that fits, in time linear in the free blocks, and has a smaller table.
 * @category Segments
 */
export type MemoryAlgorithm = 'tlsf' | 'sequential';

/**
 * The container in which a segment keeps the names of its objects.
 * @category Segments
 */
export type NameIndex = 'tree' | 'flat' | 'hash';

/** The header records a choice as its position in one of these. */
export const ALGORITHMS: readonly MemoryAlgorithm[] = ['tlsf', 'sequential'];
export const INDEXES: readonly NameIndex[] = ['tree', 'flat', 'hash'];

export const enum Version {
  /** What release 1.0.0 reads. */
  Original = 1,
  /** The same, with a flag for each addition that is in use. */
  Flagged = 2,
}

/** "STOWAGE" and a zero byte, as two little-endian words. */
export const MAGIC: readonly number[] = [0x574f5453, 0x00454741];
/** What a 32-bit link can reach. */
export const MAX_SEGMENT_BYTES = 2 ** 35;

/** The parts of the control area, as offsets into it. No part of it is ever journalled. */
export const enum Control {
  AllocatorLock = 0,
  TransactionLock = 16,
  Participants = 592,
  Bytes = 1624,
}
