import { constants } from 'node:fs';
import { SegmentFormatError, UnsupportedError } from '../errors.js';
import { Feature } from '../memory/features.js';
import type { SegmentCore } from '../segment/core.js';
import { isBlank, readGeometry, type Geometry } from '../segment/format.js';
import { At, Version } from '../segment/header.js';
import type { CustomAlgorithm } from '../segment/memory/custom-fit.js';
import { formatSegment, openSegment } from '../segment/opening.js';
import { pause } from '../sync/memory-host.js';
import { timedOut } from '../sync/waiting.js';
import { abandonMapping } from './closing.js';
import { isDurable } from './durable/data-file.js';
import { createDurable, openDurable } from './durable/opening.js';
import { FileBacking } from './file-backing.js';
import { checkMappable, Mapping } from './mapping.js';
import { OWNER_ONLY, setMode } from './mode.js';
import { remove, type Place } from './place.js';
import { LockByte, SegmentFile } from './segment-file.js';
import { system } from './system/current.js';
import { hasCode, systemError } from './system/errors.js';
import { Hold } from './system/system.js';

// 1. A file is formatted under an exclusive hold on `LockByte.Attached`, and looked at under a shared one. So a file that
//    is found unfinished has no creator at work, unless that one has only just made it.
// 2. Nothing is written to a file until its header has been checked, or it has been found to hold nothing.

/** How to make a file. */
export interface Creation {
  readonly geometry: Geometry;
  readonly mode: number;
  /** Whether it is an error that the file exists. */
  readonly exclusive: boolean;
  /** Constructs the objects that the segment must have before another handle may open it. */
  populate?(core: SegmentCore): void;
}

/** How long a creator may take from making an empty file to locking it. */
const GRACE_MS = 250;
/** How long a file is left closed for another process to replace it. */
const RENAME_MS = 50;
/** How long a live creator may take to format it. */
const PATIENCE_MS = 30_000;

/** Whether the file holds nothing, or only what a creator writes before the magic number. */
function isUnfinished(file: SegmentFile): boolean {
  const head = file.read(0, At.Table);
  if (!isBlank(head)) return false;
  const header = new DataView(head.buffer);
  const version = header.getUint32(At.Version, true);
  const begun = version >= Version.Original && version <= Version.Flagged && header.getUint32(At.Used, true) === 0;
  return begun || file.isAllZeros();
}

function wantsDurable({ features }: Geometry): boolean {
  return (features & Feature.Durable) !== 0;
}

/** One call's work of opening or making the file of a segment. */
class Opening {
  private readonly since = performance.now();
  private readonly access: number;
  private file: SegmentFile | undefined = undefined;
  private mapping: Mapping | undefined = undefined;
  /** Whether this call made `file`. */
  private made = false;

  constructor(
    private readonly place: Place,
    private readonly readOnly: boolean,
    private readonly algorithm: CustomAlgorithm | undefined,
    private readonly creation?: Creation,
  ) {
    this.access = readOnly ? constants.O_RDONLY : constants.O_RDWR;
  }

  run(): SegmentCore {
    if (this.creation) checkMappable(this.creation.geometry.maxSize);
    try {
      for (;;) {
        const core = this.attempt((this.file ??= this.openFile()));
        if (core) return core;
        if (this.elapsed > PATIENCE_MS) throw timedOut(`the creator of ${this.place.path}`, PATIENCE_MS);
        // Rivals that tried at the same moment try next at different ones.
        pause(Math.random() * 2);
      }
    } catch (error) {
      this.file?.close();
      throw error;
    }
  }

  private get elapsed(): number {
    return performance.now() - this.since;
  }

  private openFile(): SegmentFile {
    const { place, access, creation } = this;
    this.made = false;
    if (!creation) return new SegmentFile(place, access);
    try {
      const file = new SegmentFile(place, access | constants.O_CREAT | constants.O_EXCL, creation.mode | OWNER_ONLY);
      this.made = true;
      return file;
    } catch (error) {
      if (creation.exclusive || !hasCode(error, 'EEXIST')) throw error;
      // With O_CREAT, the kernel can refuse a file that another user has planted in a shared directory.
      return new SegmentFile(place, access | constants.O_CREAT, creation.mode | OWNER_ONLY);
    }
  }

  private attempt(file: SegmentFile): SegmentCore | undefined {
    const { creation } = this;
    if (!file.isRegular) throw new SegmentFormatError(`${file.path} is not a regular file, so it cannot hold a segment.`);
    if (!file.lock(LockByte.Attached, Hold.Shared)) return undefined;
    if (system().isBeingReplaced(file.identity)) return this.standAside();
    if (!isUnfinished(file)) {
      if (creation?.exclusive) throw systemError('EEXIST', 'open', file.path);
      // This call made the file, and a rival formatted it.
      if (creation && this.made) return this.openWithMode(file, creation.mode);
      return this.open(file);
    }
    if (file.removed) return this.startOver();
    // A rival may have formatted it between the shared lock and the exclusive one.
    if (creation && file.lock(LockByte.Attached, Hold.Exclusive) && isUnfinished(file)) return this.format(file, creation);
    if (!creation && (file.length > 0 || this.elapsed > GRACE_MS)) return this.open(file);
    file.lock(LockByte.Attached, Hold.None);
    return undefined;
  }

  private open(file: SegmentFile): SegmentCore | undefined {
    if (isDurable(file)) return openDurable(file, this.readOnly, this.algorithm) ?? this.startOver();
    const { size, maxSize } = readGeometry(file.read(0, At.Table), () => file.length);
    if (this.creation && wantsDurable(this.creation.geometry)) {
      throw new UnsupportedError(`${file.path} exists, and is not durable. Convert it with MappedFile.compact(path, { durable: true }).`);
    }
    const { length } = file;
    try {
      const backing = this.map(file, maxSize);
      if (backing && !this.readOnly) file.fillHoles(size);
      return backing && openSegment(backing, this.algorithm);
    } catch (error) {
      if (this.mapping) abandonMapping(file, this.mapping, length);
      throw error;
    }
  }

  private openWithMode(file: SegmentFile, mode: number): SegmentCore | undefined {
    const core = this.open(file);
    if (core) setMode(file, mode);
    return core;
  }

  private format(file: SegmentFile, { geometry, mode, populate }: Creation): SegmentCore | undefined {
    try {
      file.cutTo(0);
      // The file is opened again to be mapped, which `mode` itself may forbid.
      if (this.made) setMode(file, mode | OWNER_ONLY);
      const core = wantsDurable(geometry) ? createDurable(file, geometry) : this.formatOrdinary(file, geometry);
      if (!core) return this.startOver();
      if (this.made && (mode | OWNER_ONLY) !== mode) setMode(file, mode);
      populate?.(core);
      file.lock(LockByte.Attached, Hold.Shared);
      return core;
    } catch (error) {
      this.mapping?.close();
      file.cutTo(0);
      if (this.made && !file.removed) remove(this.place);
      throw error;
    }
  }

  private formatOrdinary(file: SegmentFile, geometry: Geometry): SegmentCore | undefined {
    const backing = this.map(file, geometry.maxSize);
    return backing && formatSegment(backing, geometry);
  }

  private map(file: SegmentFile, bytes: number): FileBacking | undefined {
    this.mapping = Mapping.of(file, bytes, this.readOnly ? 'read' : 'write');
    return this.mapping ? new FileBacking(file, this.mapping, this.readOnly) : this.startOver();
  }

  /** The rename fails for as long as this has the file open. */
  private standAside(): undefined {
    this.startOver();
    pause(RENAME_MS);
  }

  /** The path no longer leads to the file that was opened. */
  private startOver(): undefined {
    this.file?.close();
    this.file = undefined;
  }
}

export function openCore(place: Place, readOnly: boolean, algorithm?: CustomAlgorithm): SegmentCore {
  return new Opening(place, readOnly, algorithm).run();
}

export function createCore(place: Place, creation: Creation): SegmentCore {
  return new Opening(place, false, creation.geometry.custom, creation).run();
}
