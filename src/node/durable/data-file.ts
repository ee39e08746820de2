import { figure } from '../../checks.js';
import { SegmentFormatError } from '../../errors.js';
import { Feature } from '../../memory/features.js';
import { Granule } from '../../memory/layout.js';
import { readGeometry, type Geometry } from '../../segment/format.js';
import { At } from '../../segment/header.js';
import { pause } from '../../sync/memory-host.js';
import { timedOut } from '../../sync/waiting.js';
import type { SegmentFile } from '../segment-file.js';
import { Hold } from '../system/system.js';
import { ChecksumTable, lengthWithTable } from './checksums.js';
import { hasLeftoverLog } from './log.js';
import { Page, pagesIn } from './pages.js';
import { sidePlaces, type SidePlaces } from './side-file.js';
import { StateSlots, type FileState } from './state.js';

/** The kernel's locks on a durable file, beside those of `LockByte`. */
export const enum DurableByte {
  /** Exclusive while a writable handle opens or closes. */
  Setup = 2 ** 43,
  /** Exclusive during a checkpoint. */
  Checkpoint,
  /** A writable handle has the byte at this offset plus the number of its reader slot. */
  Slots = 2 ** 43 + 2 ** 10,
  /** A read-only handle that is reading shares the byte at this offset plus the commit that it sees. */
  Pins = 2 ** 44,
}

/** How long another handle may take to open or close, which includes folding a log of any length. */
const SETUP_PATIENCE_MS = 120_000;

function slotsOf(file: SegmentFile, head: Buffer): StateSlots {
  return new StateSlots(file, head.readUInt32LE(At.Control) * Granule.Bytes);
}

/** Whether a file is durable. Either of two signs will do, so that one damaged byte cannot switch the checksums off. */
export function isDurable(file: SegmentFile): boolean {
  const head = Buffer.from(file.read(0, At.Table));
  if (head.length < At.Table || head.toString('latin1', At.Magic, At.Version) !== 'STOWAGE\0') return false;
  return (head.readUInt32LE(At.Features) & Feature.Durable) !== 0 || slotsOf(file, head).present;
}

/** The main file of a durable segment, as one handle has it open. */
export class DataFile {
  readonly slots: StateSlots;
  readonly geometry: Geometry;
  readonly places: SidePlaces;

  constructor(readonly file: SegmentFile) {
    const head = Buffer.from(file.read(0, At.Table));
    this.slots = slotsOf(file, head);
    const state = this.slots.read();
    // A checkpoint may be writing the header's own size, or have torn it.
    head.writeDoubleLE(state.folded.size, At.Size);
    this.geometry = readGeometry(head, () => file.length);
    if ((this.geometry.features & Feature.Durable) === 0) throw new SegmentFormatError(`${file.path} is damaged: it has lost its flag as a durable file.`);
    if (file.length < lengthWithTable(state.tableAt)) {
      const needed = figure(lengthWithTable(state.tableAt));
      throw new SegmentFormatError(`${file.path} is truncated: it needs ${needed} bytes and has ${figure(file.length)}. Use a complete copy.`);
    }
    this.places = sidePlaces(file.path);
  }

  /** Runs `action` while no other writable handle opens or closes. */
  whileSettingUp<Result>(action: () => Result): Result {
    const { file } = this;
    for (const deadline = performance.now() + SETUP_PATIENCE_MS; !file.lock(DurableByte.Setup, Hold.Exclusive); pause(Math.random() * 2)) {
      if (performance.now() > deadline) throw timedOut(`another handle to open or close ${file.path}`, SETUP_PATIENCE_MS);
    }
    try {
      return action();
    } finally {
      file.lock(DurableByte.Setup, Hold.None);
    }
  }

  /** The oldest commit that a read-only handle is reading, or `last` if that is older. Any below `least` is given as `least - 1`. */
  oldestPin(least: number, last: number): number {
    const pinnedBelow = (end: number): boolean => this.file.isLockedByOthers(DurableByte.Pins, end, Hold.Exclusive);
    if (!pinnedBelow(last)) return last;
    if (pinnedBelow(least)) return least - 1;
    let free = least;
    for (let pinned = last; pinned - free > 1; ) {
      const middle = Math.floor((free + pinned) / 2);
      if (pinnedBelow(middle)) pinned = middle;
      else free = middle;
    }
    return free;
  }

  /**
   * Checks the file's pages against their checksums. Call it in a read.
   * @param logged - The pages that the log changes, which a checkpoint may be writing.
   */
  verify(logged: ReadonlySet<number>): void {
    for (;;) {
      const states = this.slots.readAll();
      const problem = this.findDamage(states, logged);
      if (problem === undefined) return;
      // Otherwise a writer has come or gone meanwhile, or a checkpoint has moved the table.
      if (this.slots.readAll() === states) throw new SegmentFormatError(`the segment is damaged: ${problem}`);
    }
  }

  private findDamage(states: readonly FileState[], logged: ReadonlySet<number>): string | undefined {
    const [state] = states;
    // A power cut can tear a slot only while there is a log.
    if (states.length === 1 && !state.logNeeded && !hasLeftoverLog(this.places.log, state)) return 'one copy of its state fails its checksum.';
    const page = new ChecksumTable(this.file, this.slots, state.tableAt).findDamage(pagesIn(state.folded.size), logged);
    return page < 0 ? undefined : `the page at offset ${figure(page * Page.Bytes)} fails its checksum.`;
  }
}
