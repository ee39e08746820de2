// In a large tree of strings in a segment, a look-up would meet one cache miss after another in its leaf: the count, the
// hints, the key's link, the key, and the value. Asking for them early lets the misses overlap.

import '#storage';
import { offsetOf, type Pointer } from '../../memory/pointer.js';
import type { SegmentSpace } from '../../memory/segment-space.js';
import type { NodeShape } from './node-shape.js';

/** The entries of a leaf that `prefetchKeys` is written for. It reads one word of each 64 bytes that the first 48 take. */
const CAPACITY = 64;

/** JavaScript cannot ask for a prefetch. A load does the same, as long as its result is stored somewhere. */
const prefetched = /* @__PURE__ */ new Int32Array(1);

/** Starts to load the count, the key links and the hints of a leaf that a link has just led to. */
export function prefetchKeys(shape: NodeShape, leaf: Pointer): void {
  if (shape.capacity !== CAPACITY) return;
  const space = shape.space as SegmentSpace;
  const words = space.i32;
  const links = offsetOf(leaf) / 4;
  const hints = offsetOf(shape.hintRun(leaf)) / 4;
  space.checkRange(offsetOf(leaf), shape.bytes);
  prefetched[0] = words[links] ^ words[links + 16] ^ words[links + 32] ^ words[links + 48] ^
    words[hints] ^ words[hints + 16] ^ words[hints + 32] ^ words[hints + 48] ^ words[hints + 64] ^ words[hints + 80];
}

/** Starts to load a value while its key is still being compared. `index` may be the capacity, since the hints follow the values. */
export function prefetchValue(shape: NodeShape, leaf: Pointer, index: number): void {
  const { payload } = shape;
  if (payload !== undefined) prefetched[0] = (shape.space as SegmentSpace).u8[offsetOf(shape.payloadRun(leaf)) + index * payload.type.size];
}
