// Segments whose blocks lie at offsets that do not fit in 32 bits. What lies below is allocated and never touched, so it
// costs address space alone.
import { Segment } from 'stowage';

export const GIB = 2 ** 30;
/** Where an offset, or the index of a byte, a UTF-16 unit, a word or a granule, outgrows a signed or an unsigned word. */
export const BOUNDARIES = [2, 4, 8, 16];
/** One of `BOUNDARIES`, if the model suites are to run beyond it: see large-offsets.check.js. */
export const HEAP_START = Number(process.env.STOWAGE_HEAP_START ?? 0);

const ROOM = 2 ** 26;
/** Thousands of such buffers would use up the address space before they were collected, so each is formatted again. */
const spareBuffers = { heap: [], shared: [] };

/** A segment that is full up to `HEAP_START`, and a function that frees the filler and gives the buffer back. */
export function highSegment(kind, algorithm) {
  const spare = spareBuffers[kind];
  const buffer = spare.pop() ?? new (kind === 'shared' ? SharedArrayBuffer : ArrayBuffer)(HEAP_START * GIB + ROOM);
  const segment = Segment.external(buffer, { algorithm });
  const filler = segment.allocate(HEAP_START * GIB);
  const release = () => {
    segment.deallocate(filler);
    spare.push(buffer);
  };
  return { segment, release };
}
