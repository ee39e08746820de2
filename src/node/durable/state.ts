import { randomInt } from 'node:crypto';
import { SegmentFormatError } from '../../errors.js';
import { system } from '../system/current.js';
import type { SegmentFile } from '../segment-file.js';
import { crc32 } from './pages.js';
import { readInto } from './read-into.js';
import type { Position } from './record.js';

// A durable file keeps no locks in its control area, and has two slots for its state there instead.
// A slot:  | magic | generation | file id | log id | log needed | sequence | offset | checksum | size | folding | table | CRC | zero |
// 1. Each new state goes in the slot of its generation's parity, and only once the other slot has been synced. So a power
//    cut can tear only one of them.
// 2. The slots are more than a sector apart.
const MAGIC = /* @__PURE__ */ Buffer.from('STOWDUR\0', 'latin1');
const FIELDS = 10;
const CRC_AT = 8 + FIELDS * 8;
const SLOT_BYTES = CRC_AT + 8;
const SLOT_STRIDE = 1024;

/** What a durable file says about itself and its log. */
export interface FileState {
  /** Counts the states that the file has had. */
  readonly generation: number;
  /** Random, and chosen when the file is made. */
  readonly fileId: number;
  /** Random, and chosen for each log. It stays after the log has gone. */
  readonly logId: number;
  readonly logNeeded: boolean;
  /** The last commit that the file's pages hold in full. */
  readonly folded: Position;
  /** The last commit that a checkpoint has begun to write. Pages that commits after `folded` and up to it change may be torn. */
  readonly folding: number;
  /** The offset of the table of checksums. */
  readonly tableAt: number;
}

export function randomId(): number {
  return randomInt(1, 2 ** 48);
}

function encode({ generation, fileId, logId, logNeeded, folded, folding, tableAt }: FileState): Buffer {
  const slot = Buffer.alloc(SLOT_BYTES);
  const { sequence, offset, checksum, size } = folded;
  const fields = [generation, fileId, logId, Number(logNeeded), sequence, offset, checksum, size, folding, tableAt];
  MAGIC.copy(slot);
  fields.forEach((field, index) => slot.writeDoubleLE(field, MAGIC.length + index * 8));
  slot.writeUInt32LE(crc32(slot.subarray(0, CRC_AT)), CRC_AT);
  return slot;
}

function decode(slot: Buffer): FileState | undefined {
  const fields = Array.from({ length: FIELDS }, (_, index) => slot.readDoubleLE(MAGIC.length + index * 8));
  const [generation, fileId, logId, logNeeded, sequence, offset, checksum, size, folding, tableAt] = fields;
  const state = { generation, fileId, logId, logNeeded: logNeeded === 1, folded: { sequence, offset, checksum, size }, folding, tableAt };
  return slot.equals(encode(state)) && fields.every((field) => Number.isSafeInteger(field) && field >= 0) ? state : undefined;
}

/** The two slots of one file. */
export class StateSlots {
  private readonly bytes = Buffer.alloc(SLOT_STRIDE + SLOT_BYTES);
  /** What `bytes` held when `states` was decoded. A read-only handle looks at the slots twice in every read. */
  private readonly decoded = Buffer.alloc(this.bytes.length);
  private states: FileState[] = [];

  /** @param control - The offset of the control area. */
  constructor(private readonly file: SegmentFile, private readonly control: number) {}

  /** Whether the control area is that of a durable file, whatever the header's flags say. */
  get present(): boolean {
    return MAGIC.equals(this.file.read(this.control, MAGIC.length));
  }

  /** The states that are whole, the newest first. */
  readAll(): readonly FileState[] {
    const { bytes } = this;
    readInto(this.file, bytes, this.control);
    if (!bytes.equals(this.decoded)) {
      bytes.copy(this.decoded);
      const slots = [0, SLOT_STRIDE].map((at) => decode(bytes.subarray(at, at + SLOT_BYTES)));
      this.states = slots.filter((state) => state !== undefined).sort((a, b) => b.generation - a.generation);
    }
    if (this.states.length > 0) return this.states;
    throw new SegmentFormatError(`${this.file.path} is damaged or truncated: neither copy of its state can be read. Restore a backup.`);
  }

  read(): FileState {
    return this.readAll()[0];
  }

  /** The caller syncs it. */
  write(state: FileState): void {
    system().write(this.file.fd, encode(state), this.control + (state.generation % 2) * SLOT_STRIDE);
  }

  /** A page as its checksum covers it: with zeros in the place of the slots, which have checksums of their own. */
  masked(page: Uint8Array, offset: number): Uint8Array {
    const first = this.control - offset;
    if (first >= page.length || first + this.bytes.length <= 0) return page;
    const copy = page.slice();
    for (const at of [first, first + SLOT_STRIDE]) copy.fill(0, Math.max(at, 0), Math.max(at + SLOT_BYTES, 0));
    return copy;
  }
}
