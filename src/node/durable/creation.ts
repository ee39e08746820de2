import { Feature } from '../../memory/features.js';
import { Granule } from '../../memory/layout.js';
import { bufferBacking } from '../../segment/backing.js';
import type { Geometry } from '../../segment/format.js';
import { At, Control, Version } from '../../segment/header.js';
import { formatSegment } from '../../segment/opening.js';
import type { Mapping } from '../mapping.js';
import { syncName } from '../place.js';
import type { SegmentFile } from '../segment-file.js';
import { system } from '../system/current.js';
import { ChecksumTable, lengthWithTable, tableFor } from './checksums.js';
import { LOG_HEADER_BYTES } from './log.js';
import { Page, pagesIn } from './pages.js';
import { randomId, StateSlots, type FileState } from './state.js';

/** Gives a file that holds a segment of `size` bytes the state of a closed durable file with an identity of its own. */
function writeFirstState(slots: StateSlots, size: number): void {
  const folded = { sequence: 0, offset: LOG_HEADER_BYTES, checksum: 0, size };
  const state: FileState = { generation: 0, fileId: randomId(), logId: 0, logNeeded: false, folded, folding: 0, tableAt: tableFor(size) };
  slots.write(state);
  slots.write({ ...state, generation: 1 });
}

/**
 * Formats an empty file, through a private mapping of it. A power cut leaves it whole, or in a condition that
 * `openOrCreate` takes for unfinished: the version reaches the device first, and the magic number last.
 */
export function formatDurable(file: SegmentFile, mapping: Mapping, geometry: Geometry): void {
  const { size, blocks, control } = geometry;
  const tableAt = tableFor(size);
  file.reserve(lengthWithTable(tableAt), 0);
  const { space, heap } = formatSegment(bufferBacking(mapping.buffer, 0, mapping.bytes), geometry);
  const image = new Uint8Array(space.buffer, 0, mapping.bytes);
  const write = (start: number, end: number): void => system().write(file.fd, image.subarray(start, end), start);
  write(At.Version, At.Algorithm);
  system().syncData(file.fd);

  const slots = new StateSlots(file, control);
  const table = new ChecksumTable(file, slots, tableAt);
  const content = new Uint8Array(Page.Bytes);
  // All else is zeros: the heap is one free block, of which only the two ends are written.
  const ends = [[0, blocks + 2 * Granule.Bytes], [(heap.end - 1) * Granule.Bytes, (heap.end + 1) * Granule.Bytes]];
  for (const [start, end] of ends) {
    for (let page = Math.floor(start / Page.Bytes); page < pagesIn(end); page++) {
      content.fill(0).set(image.subarray(page * Page.Bytes, (page + 1) * Page.Bytes));
      table.set(page, content, 0);
      write(Math.max(At.Version, page * Page.Bytes), (page + 1) * Page.Bytes);
    }
  }
  table.save();
  writeFirstState(slots, size);
  system().syncData(file.fd);
  // Otherwise a power cut could keep the log's name and lose the file's.
  syncName(file.path);
  // The first writer syncs this before it makes the log.
  write(At.Magic, At.Version);
}

/** Turns a file that holds a whole segment, and that nobody else knows of yet, into a durable one, and syncs it. */
export function makeDurable(file: SegmentFile): void {
  const head = Buffer.from(file.read(0, At.Table));
  const size = head.readDoubleLE(At.Size);
  const control = head.readUInt32LE(At.Control) * Granule.Bytes;
  head.writeUInt32LE(Version.Flagged, At.Version);
  head.writeUInt32LE((head.readUInt32LE(At.Features) | Feature.Durable) >>> 0, At.Features);
  system().write(file.fd, head, 0);
  system().write(file.fd, new Uint8Array(Control.Bytes), control);
  file.reserve(lengthWithTable(tableFor(size)), size);
  const slots = new StateSlots(file, control);
  const table = new ChecksumTable(file, slots, tableFor(size));
  table.accept(0, pagesIn(size));
  table.save();
  writeFirstState(slots, size);
  system().syncData(file.fd);
}
