// Where a Stowage container lives. Each gives the options for a container of `type` that is to hold `size` elements.
import { stowage } from './stowage.js';

const inSegment = (type, size, probe) => new stowage.SegmentAllocator(probe.segment(size), type);

export const PLACEMENTS = {
  default: () => ({}),
  typed: (type) => ({ allocator: new stowage.StdAllocator(type) }),
  segment: (type, size, probe) => ({ allocator: inSegment(type, size, probe) }),
  pooled: (type, size, probe) => ({ allocator: new stowage.PoolAllocator(inSegment(type, size, probe)) }),
};

/** One contestant for each of the named placements. */
export function placed(contestantFor, names = ['default', 'typed', 'segment']) {
  return Object.fromEntries(names.map((name) => [name, contestantFor(PLACEMENTS[name])]));
}

/** The `compare` option, for an element that the default order refuses. */
export const orderOf = (element) => (element.needsComparator ? { compare: element.compare } : {});
