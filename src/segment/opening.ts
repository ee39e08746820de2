import { UnsupportedError } from '../errors.js';
import type { Backing } from './backing.js';
import { SegmentCore } from './core.js';
import { readGeometry, writeGeometry, writeMagic, type Geometry } from './format.js';
import { At } from './header.js';

/** Makes a new segment. Its magic number is written last, so that nobody opens it half made. */
export function formatSegment(backing: Backing, geometry: Geometry): SegmentCore {
  backing.extend(geometry.size);
  writeGeometry(backing.buffer, backing.byteOffset, geometry);
  const core = new SegmentCore(backing, geometry);
  core.heap.format();
  core.extent.growTo(geometry.size);
  writeMagic(backing.buffer, backing.byteOffset);
  return core;
}

/** Opens a segment in O(1), unless it has to be recovered. */
export function openSegment(backing: Backing): SegmentCore {
  const head = new Uint8Array(backing.buffer, backing.byteOffset, Math.min(At.Table, backing.storedBytes()));
  const geometry = readGeometry(head, () => Math.min(backing.byteLength, backing.storedBytes()));
  if (backing.shared && geometry.control === 0) {
    throw new UnsupportedError('this small private segment has no locks yet. Copy it with Segment.restore(bytes, { shared: true }).');
  }
  const core = new SegmentCore(backing, geometry);
  core.settle();
  // Another thread may be moving the end, so a bad one is looked at again under the lock.
  if (!core.extent.endIsInside) core.inspect(() => core.extent.checkEnd());
  return core;
}
