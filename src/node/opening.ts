import { constants, fchmodSync } from 'node:fs';
import { show } from '../checks.js';
import { SegmentFormatError } from '../errors.js';
import type { SegmentCore } from '../segment/core.js';
import { isBlank, readGeometry, type Geometry } from '../segment/format.js';
import { At, Version } from '../segment/header.js';
import type { CustomAlgorithm } from '../segment/memory/custom-fit.js';
import { formatSegment, openSegment } from '../segment/opening.js';
import { pause } from '../sync/memory-host.js';
import { timedOut } from '../sync/waiting.js';
import { Descriptor } from './descriptor.js';
import { FileBacking } from './file-backing.js';
import { system, systemError } from './linux.js';
import { checkMappable, Mapping } from './mapping.js';
import { hasCode, remove, type Place } from './place.js';
import { Mark, SegmentFile } from './segment-file.js';
import { Hold } from './system.js';

// 1. A file is formatted under an exclusive hold on `Mark.Attached`, and looked at under a shared one. So a file that
//    is found unfinished has no creator at work, unless that one has only just made it.
// 2. Nothing is written to a file until its header has been checked, or it has been found to hold nothing.

/** How to make a file. */
export interface Blueprint {
  readonly geometry: Geometry;
  readonly mode: number;
  /** Whether it is an error that the file exists. */
  readonly exclusive: boolean;
  /** Adds what nobody is to find the segment without. */
  furnish?(core: SegmentCore): void;
}

const OWNER_ONLY = 0o600;
/** How long a creator may take from making an empty file to marking it. */
const GRACE_MS = 250;
/** How long a live creator may take to format it. */
const PATIENCE_MS = 30_000;

export function checkMode(mode: number = OWNER_ONLY): number {
  if (Number.isInteger(mode) && mode >= 0 && mode <= 0o777) return mode;
  const Problem = typeof mode === 'number' ? RangeError : TypeError;
  throw new Problem(`mode must be permission bits from 0 to 0o777, such as 0o660, not ${show(mode)}.`);
}

/** Whether the file holds nothing, or only what a creator writes before the magic number. */
function isUnfinished(file: SegmentFile): boolean {
  const head = file.read(0, At.Table);
  if (!isBlank(head)) return false;
  const header = new DataView(head.buffer);
  const version = header.getUint32(At.Version, true);
  const begun = version >= Version.Original && version <= Version.Flagged && header.getUint32(At.Used, true) === 0;
  return begun || file.isAllZeros();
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
    private readonly blueprint?: Blueprint,
  ) {
    this.access = readOnly ? constants.O_RDONLY : constants.O_RDWR;
  }

  run(): SegmentCore {
    // Nothing is to be made where it could not be mapped.
    system();
    if (this.blueprint) checkMappable(this.blueprint.geometry.maxSize);
    try {
      for (;;) {
        const core = this.attempt((this.file ??= this.openFile()));
        if (core) return core;
        if (this.elapsed > PATIENCE_MS) throw timedOut(`the creator of ${this.place.path}`, PATIENCE_MS);
        // Rivals that tried at the same moment try next at different ones.
        pause(Math.random() * 2);
      }
    } catch (error) {
      this.mapping?.close();
      this.file?.close();
      throw error;
    }
  }

  private get elapsed(): number {
    return performance.now() - this.since;
  }

  private openFile(): SegmentFile {
    const { place, access, blueprint } = this;
    this.made = false;
    if (!blueprint) return new SegmentFile(place, access);
    try {
      const file = new SegmentFile(place, access | constants.O_CREAT | constants.O_EXCL, blueprint.mode | OWNER_ONLY);
      this.made = true;
      return file;
    } catch (error) {
      if (blueprint.exclusive || !hasCode(error, 'EEXIST')) throw error;
      // With O_CREAT, the kernel can refuse a file that another user has planted in a shared directory.
      return new SegmentFile(place, access | constants.O_CREAT, blueprint.mode | OWNER_ONLY);
    }
  }

  private attempt(file: SegmentFile): SegmentCore | undefined {
    const { blueprint } = this;
    if (!file.isRegular) throw new SegmentFormatError(`${file.path} is not a regular file, so it cannot hold a segment.`);
    if (!file.mark(Mark.Attached, Hold.Shared)) return undefined;
    if (!isUnfinished(file)) {
      if (blueprint?.exclusive) throw systemError('EEXIST', 'open', file.path);
      return this.open(file);
    }
    if (file.removed) return this.startOver();
    if (blueprint && file.mark(Mark.Attached, Hold.Exclusive)) return this.format(file, blueprint);
    if (!blueprint && (file.length > 0 || this.elapsed > GRACE_MS)) return this.open(file);
    file.mark(Mark.Attached, Hold.None);
    return undefined;
  }

  private open(file: SegmentFile): SegmentCore | undefined {
    const { size, maxSize } = readGeometry(file.read(0, At.Table), () => file.length);
    const backing = this.map(file, maxSize);
    if (backing && !this.readOnly) file.fillHoles(size);
    return backing && openSegment(backing, this.algorithm);
  }

  private format(file: SegmentFile, { geometry, mode, furnish }: Blueprint): SegmentCore | undefined {
    try {
      const backing = this.map(file, geometry.maxSize);
      if (!backing) return undefined;
      fchmodSync(file.fd, mode);
      file.cutTo(0);
      const core = formatSegment(backing, geometry);
      furnish?.(core);
      file.mark(Mark.Attached, Hold.Shared);
      return core;
    } catch (error) {
      file.cutTo(0);
      if (this.made && !file.removed) remove(this.place);
      throw error;
    }
  }

  /** A mapping keeps the locks of its descriptor for as long as it lasts, even past a worker's end. So it gets its own. */
  private map(file: SegmentFile, bytes: number): FileBacking | undefined {
    let twin: Descriptor | undefined;
    try {
      twin = new Descriptor(this.place, this.access);
      if (!file.siblings.has(twin)) return this.startOver();
      this.mapping = new Mapping(twin.fd, bytes, this.readOnly);
      return new FileBacking(file, this.mapping, this.readOnly);
    } catch (error) {
      if (hasCode(error, 'ENOENT')) return this.startOver();
      throw error;
    } finally {
      twin?.close();
    }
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

export function createCore(place: Place, blueprint: Blueprint): SegmentCore {
  return new Opening(place, false, blueprint.geometry.custom, blueprint).run();
}
