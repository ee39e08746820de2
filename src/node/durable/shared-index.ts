import { constants } from 'node:fs';
import { figure } from '../../checks.js';
import { SegmentFormatError, StowageError } from '../../errors.js';
import { ExclusiveLock } from '../../sync/exclusive-lock.js';
import type { Descriptor } from '../descriptor.js';
import { FileHost } from '../file-host.js';
import { system } from '../system/current.js';
import { Mapping } from '../mapping.js';
import { remove } from '../place.js';
import type { SegmentFile } from '../segment-file.js';
import { Hold } from '../system/system.js';
import { DurableByte, type DataFile } from './data-file.js';
import { createBeside, notOurs, openIfPresent, replacedMeanwhile, startsLike, type SidePlaces } from './side-file.js';
import type { FileState } from './state.js';

// What a file's writable handles must all see at once, in a shared mapping of `<path>-shm`. None of it has to survive:
// the first writer makes it anew. The fields are byte offsets.
const enum Field {
  FileId = 8,
  WriteLock = 16,
  Serials = 36,
  /** How many syncs of the log have failed, and how many had when the log was last written again. */
  Failures = 40,
  Repairs = 44,
  /** An f64: the last commit that is known to be on the device. */
  Synced = 48,
  /** One more than the highest reader slot that was ever taken. */
  SlotsUsed = 56,
  /** The low 32 bits of the last commit's number. With the next field, it is all that a read looks at. */
  Published = 64,
  /** The low 32 bits of the generation of the last state that is on the device. */
  Generation = 68,
  /** A participant table, as in a segment's control area. */
  Participants = 128,
  Slots = 1536,
}

/** A reader slot. It has a cache line to itself. */
const enum Slot {
  Reading = 0,
  /** An f64: the commit that the read sees, or an earlier one while it catches up. */
  Sequence = 8,
  Bytes = 64,
  Count = 1000,
}

const INDEX_BYTES = Field.Slots + Slot.Count * Slot.Bytes;
export const INDEX_MAGIC = /* @__PURE__ */ Buffer.from('STOWSHM\0', 'latin1');

/** Whether any other writable handle has the file open. The answer holds while the caller has the setup lock. */
export function hasOtherWriters({ file }: DataFile): boolean {
  return file.isLockedByOthers(DurableByte.Slots, Slot.Count, Hold.Shared);
}

/** One writable handle's view of the shared index, with its reader slot. */
export class SharedIndex {
  readonly writeLock: ExclusiveLock;
  private readonly mapping: Mapping;
  private readonly i32: Int32Array;
  private readonly f64: Float64Array;
  private readonly slot: number;
  private readonly slotAt: number;
  private known: FileState | undefined = undefined;

  private constructor(private readonly data: DataFile, private readonly file: Descriptor) {
    const mapping = Mapping.of(file, INDEX_BYTES, 'write');
    if (!mapping) throw replacedMeanwhile(file);
    this.mapping = mapping;
    this.i32 = new Int32Array(this.mapping.buffer);
    this.f64 = new Float64Array(this.mapping.buffer);
    this.slot = this.takeSlot();
    this.slotAt = Field.Slots + this.slot * Slot.Bytes;
    this.unpin();
    this.writeLock = new ExclusiveLock(new FileHost(this.i32, Field.Participants, data.file, mapping.address, false), Field.WriteLock);
  }

  /** For the first writer. `state` is on the device. */
  static create(data: DataFile, state: FileState): SharedIndex {
    return SharedIndex.over(data, createBeside(data.file, data.places.index), (file) => {
      const start = Buffer.alloc(Field.Participants);
      INDEX_MAGIC.copy(start);
      start.writeDoubleLE(state.fileId, Field.FileId);
      start.writeDoubleLE(state.folded.sequence, Field.Synced);
      start.writeInt32LE(state.folded.sequence | 0, Field.Published);
      start.writeInt32LE(state.generation | 0, Field.Generation);
      file.reserve(INDEX_BYTES, 0);
      system().write(file.fd, start, 0);
    });
  }

  /** For every later one. */
  static open(data: DataFile, { fileId }: FileState): SharedIndex {
    const { path } = data.places.index;
    const lost = (): Error => new SegmentFormatError(`${path} was removed or replaced while in use. Close every handle on the file first.`);
    const found = openIfPresent(data.places.index, constants.O_RDWR);
    if (!found) throw lost();
    return SharedIndex.over(data, found, (file) => {
      if (file.length < INDEX_BYTES || Buffer.from(file.read(Field.FileId, 8)).readDoubleLE() !== fileId) throw lost();
    });
  }

  private static over(data: DataFile, file: SegmentFile, prepare: (file: SegmentFile) => void): SharedIndex {
    try {
      prepare(file);
      return new SharedIndex(data, file);
    } catch (error) {
      file.close();
      throw error;
    }
  }

  get published(): number {
    return Atomics.load(this.i32, Field.Published / 4);
  }

  /** Call it under the write lock, once the record is whole. */
  publish(sequence: number): void {
    Atomics.store(this.i32, Field.Published / 4, sequence);
  }

  /** The newest state that is on the device. A later one may be in the file, but the log must still serve this one. */
  state(): FileState {
    if (this.known && (this.known.generation | 0) === this.generation) return this.known;
    const states = this.data.slots.readAll();
    const { generation } = this;
    const state = states.find((candidate) => ((candidate.generation - generation) | 0) <= 0);
    if (state) return (this.known = state);
    throw new SegmentFormatError(`${this.data.file.path} was overwritten while it was open.`);
  }

  publishState(state: FileState): void {
    Atomics.store(this.i32, Field.Generation / 4, state.generation);
    this.known = state;
  }

  get synced(): number {
    return this.f64[Field.Synced / 8];
  }

  /** Two handles may race here and leave the lower number, which costs only a needless sync. */
  noteSynced(sequence: number): void {
    if (sequence > this.synced) this.f64[Field.Synced / 8] = sequence;
  }

  get failures(): number {
    return Atomics.load(this.i32, Field.Failures / 4);
  }

  noteFailure(): void {
    Atomics.add(this.i32, Field.Failures / 4, 1);
  }

  get repairs(): number {
    return Atomics.load(this.i32, Field.Repairs / 4);
  }

  set repairs(failures: number) {
    Atomics.store(this.i32, Field.Repairs / 4, failures);
  }

  /** Gives the first of `count` serials. No rollback gives them back, so the counter cannot be in a handle's own pages. */
  takeSerials(count: number): number {
    return Atomics.add(this.i32, Field.Serials / 4, count);
  }

  /** The atomic store comes before the reader's look at `published`. So a checkpoint sees the pin, or the reader sees its commits. */
  pin(sequence: number): void {
    this.f64[(this.slotAt + Slot.Sequence) / 8] = sequence;
    Atomics.store(this.i32, (this.slotAt + Slot.Reading) / 4, 1);
  }

  unpin(): void {
    Atomics.store(this.i32, (this.slotAt + Slot.Reading) / 4, 0);
  }

  /** The oldest commit that a live writable handle is reading, or `last` if that is older. */
  oldestPin(last: number): number {
    let oldest = last;
    for (let slot = Atomics.load(this.i32, Field.SlotsUsed / 4) - 1; slot >= 0; slot--) {
      const at = Field.Slots + slot * Slot.Bytes;
      const sequence = Atomics.load(this.i32, (at + Slot.Reading) / 4) === 0 ? Infinity : this.f64[(at + Slot.Sequence) / 8];
      if (sequence < oldest && this.isTaken(slot)) oldest = sequence;
    }
    return oldest;
  }

  /** Call it under the setup lock. */
  close(last: boolean): void {
    this.writeLock.host.close();
    this.mapping.close();
    try {
      this.data.file.lock(DurableByte.Slots + this.slot, Hold.None);
      if (last && !this.file.removed) remove(this.file.place);
    } finally {
      this.file.close();
    }
  }

  private get generation(): number {
    return Atomics.load(this.i32, Field.Generation / 4);
  }

  private isTaken(slot: number): boolean {
    return slot === this.slot || this.data.file.isLockedByOthers(DurableByte.Slots + slot, 1, Hold.Shared);
  }

  private takeSlot(): number {
    const { file } = this.data;
    for (let slot = 0; slot < Slot.Count; slot++) {
      if (!file.lock(DurableByte.Slots + slot, Hold.Exclusive)) continue;
      if (slot >= this.i32[Field.SlotsUsed / 4]) Atomics.store(this.i32, Field.SlotsUsed / 4, slot + 1);
      return slot;
    }
    this.mapping.close();
    throw new StowageError(`${file.path} has ${figure(Slot.Count)} writable handles already. Close one, or open it with readOnly.`);
  }
}

/** Removes the index that dead writers left, if there is one. */
export function removeStaleIndex({ index }: SidePlaces): void {
  const file = openIfPresent(index, constants.O_RDONLY);
  if (!file) return;
  const ours = startsLike(file, INDEX_MAGIC);
  file.close();
  if (!ours) throw notOurs(index);
  remove(index);
}
