import type { SegmentCore } from '../../segment/core.js';
import type { Geometry } from '../../segment/format.js';
import type { CustomAlgorithm } from '../../segment/memory/custom-fit.js';
import { Mapping } from '../mapping.js';
import { remove } from '../place.js';
import type { SegmentFile } from '../segment-file.js';
import { DurableBacking } from './backing.js';
import { formatDurable } from './creation.js';
import { DataFile } from './data-file.js';
import { hasLeftoverLog } from './log.js';
import { sidePlaces } from './side-file.js';

function attach(data: DataFile, mapping: Mapping, readOnly: boolean, algorithm: CustomAlgorithm | undefined): SegmentCore {
  const backing = new DurableBacking(data, mapping, readOnly);
  try {
    return backing.attach(algorithm);
  } catch (error) {
    backing.detach();
    throw error;
  }
}

/** Gives `undefined` if the path no longer leads to `file`. */
export function openDurable(file: SegmentFile, readOnly: boolean, algorithm: CustomAlgorithm | undefined): SegmentCore | undefined {
  const data = new DataFile(file);
  const mapping = Mapping.of(file, data.geometry.maxSize, 'private');
  try {
    return mapping && attach(data, mapping, readOnly, algorithm);
  } catch (error) {
    mapping?.close();
    throw error;
  }
}

/** As `openDurable`, for an empty file that nobody else can open meanwhile. */
export function createDurable(file: SegmentFile, geometry: Geometry): SegmentCore | undefined {
  const { log } = sidePlaces(file.path);
  // This throws for the log of a file that was here before, which may be all that is left of its last commits.
  hasLeftoverLog(log, undefined);
  const mapping = Mapping.of(file, geometry.maxSize, 'private');
  if (!mapping) return undefined;
  try {
    formatDurable(file, mapping, geometry);
    return attach(new DataFile(file), mapping, false, geometry.custom);
  } catch (error) {
    mapping.close();
    remove(log);
    throw error;
  }
}
