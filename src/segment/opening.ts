import { UnsupportedError } from '../errors.js';
import { Feature } from '../memory/features.js';
import { checkAlgorithmName } from './algorithm-name.js';
import type { Backing } from './backing.js';
import { SegmentCore } from './core.js';
import { readGeometry, writeGeometry, writeMagic, type Geometry } from './format.js';
import { At } from './header.js';
import type { CustomAlgorithm } from './memory/custom-fit.js';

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

/** Gives `given` if the segment was made with it, and nothing if the segment has a built-in algorithm. Else it throws. */
export function customAlgorithmOf(backing: Backing, geometry: Geometry, given: CustomAlgorithm | undefined): CustomAlgorithm | undefined {
  if ((geometry.features & Feature.CustomAlgorithm) === 0) return undefined;
  checkAlgorithmName(backing.buffer, backing.byteOffset, geometry.maxSize, given);
  return given;
}

/** The bytes of a durable file may lack commits that are in its log, or hold a part of them. */
export function refuseDurable({ features }: Geometry): void {
  if ((features & Feature.Durable) === 0) return;
  throw new UnsupportedError('these are the bytes of a durable file. Open it with MappedFile.open, and take a snapshot() of that.');
}

/** Opens a segment in O(1), unless it has to be recovered. */
export function openSegment(backing: Backing, algorithm?: CustomAlgorithm): SegmentCore {
  const head = new Uint8Array(backing.buffer, backing.byteOffset, Math.min(At.Table, backing.storedBytes()));
  const geometry = readGeometry(head, () => Math.min(backing.byteLength, backing.storedBytes()));
  if (backing.shared && geometry.control === 0) {
    throw new UnsupportedError('this small private segment has no locks yet. Copy it with Segment.restore(bytes, { shared: true }).');
  }
  refuseDurable(geometry);
  const core = new SegmentCore(backing, { ...geometry, custom: customAlgorithmOf(backing, geometry, algorithm) });
  core.settle();
  // Another thread may be moving the end, so a bad one is looked at again under the lock.
  if (!core.extent.endIsInside) core.inspect(() => core.extent.checkEnd());
  return core;
}
